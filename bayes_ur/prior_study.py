"""How much of a result is the prior's doing: the same series, refitted under each prior."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from bayes_ur.core.checks import check_level, resolve_seed
from bayes_ur.core.door import make_sample
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, warn_of
from bayes_ur.core.records.interval import format_rho, percent
from bayes_ur.core.sample import Order
from bayes_ur.models.fitting import sample_posterior
from bayes_ur.models.posterior.result import Posterior
from bayes_ur.models.priors import BetaPacf, ExponentialNu, FixedNu, GammaNu, NuPrior, PacfPrior, UniformNu, UniformPacf
from bayes_ur.models.specification import Sampler, Specification, specify
from bayes_ur.render.progress import reporting
from bayes_ur.render.tables import Block, Table, as_html, as_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Prior = NuPrior | PacfPrior | tuple[NuPrior, PacfPrior]

_DEFAULT_PRIORS = (
    *(UniformNu(upper) for upper in (20, 5, 10, 50, 100)),
    ExponentialNu(),
    GammaNu(),
    FixedNu(4),
    *(UniformPacf(lower) for lower in (0, 0.5, 0.8)),
    BetaPacf(5, 1),
    BetaPacf(0.5, 0.5),
)


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity:
    """A posterior for each prior and order. The first is the baseline with which the others are compared."""

    posteriors: tuple[Posterior, ...]
    level: float
    seed: int
    notes: tuple[str, ...]
    _table: pd.DataFrame = field(compare=False)

    def to_frame(self) -> pd.DataFrame:
        """A row for each prior and order. Its Bayes factor is for a unit root against its own prior for φ₁."""
        return self._table.copy()

    @property
    def conclusion_changes(self) -> bool:
        """Whether the rows disagree on a unit root: on whether the interval holds 1, or the Bayes factor exceeds 1."""
        return any(verdicts.nunique() > 1 for verdicts in self._verdicts)

    @property
    def conclusion(self) -> str:
        """Whether and how the conclusion about the unit root changes, in words."""
        table, (holds, favoured) = self._table, self._verdicts
        varied = "prior or the order" if table["order"].nunique() > 1 else "prior"
        verdict = "changes" if self.conclusion_changes else "does not change"
        return (
            f"The conclusion about the unit root {verdict} with the {varied}. The {percent(self.level)} interval holds "
            f"1 in {_share(holds)} fits, and the Bayes factor favours a unit root in {_share(favoured)} (from "
            f"{table['bayes_factor'].min():.3g} to {table['bayes_factor'].max():.3g}). The estimate of ρ runs from "
            f"{format_rho(table['estimate'].min())} to {format_rho(table['estimate'].max())}."
        )

    def plot(self) -> "Figure":
        """Each row's interval for ρ, and its Bayes factor."""
        from bayes_ur.plots.posterior import prior_rows

        title = f"{self.posteriors[0]._sample.name}: {percent(self.level)} intervals under each prior"
        return prior_rows(self._table, self._labels, title=title)

    def __repr__(self) -> str:
        return as_text([*self._blocks(), list(self.notes)])

    def _repr_html_(self) -> str:
        return as_html([*self._blocks(), list(self.notes)])

    @property
    def _verdicts(self) -> tuple[pd.Series, pd.Series]:
        return self._table["holds_unit_root"], self._table["bayes_factor"] > 1

    @property
    def _labels(self) -> list[str]:
        several = self._table["order"].nunique() > 1
        return [row.prior + f", order {row.order}" * several for row in self._table.itertuples()]

    def _blocks(self) -> list[Block]:
        headings = ["prior", "ρ", f"{percent(self.level)} interval", "holds 1", "ν", "BF"]
        rows = [
            [
                label,
                format_rho(row.estimate),
                f"[{format_rho(row.lower)}, {format_rho(row.upper)}]",
                "yes" if row.holds_unit_root else "no",
                f"{row.nu:.1f}",
                f"{row.bayes_factor:.3g}",
            ]
            for label, row in zip(self._labels, self._table.itertuples(), strict=True)
        ]
        key = (
            f"What a row does not name is at its default: {specify().nu_prior}, {specify().pacf_prior}. BF is the "
            "Bayes factor for a unit root against the row's own prior for φ₁, the first partial autocorrelation."
        )
        title = f"{self.posteriors[0]._sample.describe()}; seed {self.seed}"
        return [title, Table(headings, rows, ["ρ", "ν", "BF"]), key, self.conclusion]


def sensitivity(
    y: Any,
    *,
    priors: Iterable[Prior] | None = None,
    order: Order = None,
    orders: Iterable[int] | None = None,
    trend: str = "c",
    level: float = 0.95,
    resolution: float | None = None,
    breaks: Any = None,
    seasonal: bool | int = False,
    seed: int | None = None,
    draws: int = Sampler.draws,
    tune: int = Sampler.tune,
    chains: int = Sampler.chains,
    target_accept: float = Sampler.target_accept,
    cores: int | None = None,
    progress: bool | None = None,
) -> Sensitivity:
    """Refit the Student-t model under each prior, and say whether the conclusion about the unit root changes.

    Each of `priors` is a prior for ν, one for the partial autocorrelations, or a pair of both. By default they are
    ν* = 20, 5, 10, 50 and 100, the other priors for ν, and five for persistence. `orders` adds a fit under the first
    prior at each further order. The other arguments are those of `fit`, and each row is what `fit` gives.
    """
    level, seed = check_level(level), resolve_seed(seed)
    sampler = replace(Sampler(draws, tune, chains, target_accept, cores, progress), progress=False)
    listed = _DEFAULT_PRIORS if priors is None else _listed(priors)
    if not listed:
        raise InputError("priors is empty. Name at least one, or leave it out for the default list.")
    models = [_labelled_model(prior, resolution) for prior in listed]
    chosen = [order, *(() if orders is None else _listed(orders))]
    first, *others = (make_sample(y, order=p, trend=trend, breaks=breaks, seasonal=seasonal) for p in chosen)
    further = {sample.order: sample for sample in others if sample.order != first.order}
    fits = [(first, *model) for model in models] + [(sample, *models[0]) for sample in further.values()]
    posteriors, rows = [], []
    with reporting("Priors", len(fits), progress) as advance:
        for sample, label, model in fits:
            posteriors.append(sample_posterior(sample, model, sampler, seed))
            rows.append(_row(label, posteriors[-1], level))
            advance()
    notes = _notes(posteriors, [f"{row['prior']}, order {row['order']}" for row in rows])
    warn_of(notes)
    return Sensitivity(tuple(posteriors), level, seed, notes, pd.DataFrame(rows))


def _listed(values: Any) -> list[Any]:
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]


def _labelled_model(prior: Any, resolution: float | None) -> tuple[str, Specification]:
    parts = _listed(prior)
    kinds = {"nu_prior": NuPrior, "pacf_prior": PacfPrior}
    given: dict[str, Any] = {name: part for name, kind in kinds.items() for part in parts if isinstance(part, kind)}
    if not parts or len(given) < len(parts):
        raise InputError(
            "Each of priors must be a prior from bayes_ur.priors, such as UniformNu(50), or a pair of one for ν and "
            f"one for the partial autocorrelations, not {prior!r}."
        )
    return "; ".join(map(str, given.values())), specify(**given, resolution=resolution)


def _row(label: str, post: Posterior, level: float) -> dict[str, Any]:
    assert post.pacf_prior
    rho, evidence = post.interval(level), post._edges.unit_root(post.pacf_prior)
    return {
        "prior": label,
        "order": post.order,
        "estimate": rho.estimate,
        "lower": rho.lower,
        "upper": rho.upper,
        "holds_unit_root": 1 in rho,
        "nu": post.tail_weight().estimate,
        "bayes_factor": evidence.bayes_factor,
        "bayes_factor_error": evidence.bayes_factor_error,
        "probability": evidence.probability,
        "r_hat": post.diagnostics.r_hat,
        "ess_bulk": post.diagnostics.ess_bulk,
        "divergences": post.diagnostics.divergences,
    }


def _notes(posteriors: list[Posterior], labels: list[str]) -> tuple[str, ...]:
    """The baseline's notes, and what each other fit adds to them, under its label."""
    shared = posteriors[0].notes
    own = ((label, note) for post, label in zip(posteriors, labels, strict=True) for note in post.notes)
    return (*shared, *(Doubt(f"With {label}: {note}") for label, note in own if note not in shared))


def _share(verdicts: pd.Series) -> str:
    count, total = int(verdicts.sum()), len(verdicts)
    return {0: f"none of the {total}", total: f"all {total}"}.get(count, f"{count} of the {total}")
