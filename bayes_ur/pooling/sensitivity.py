"""How much of a pooled result is the prior's doing: the same panel, refitted under each prior."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from bayes_ur.comparison.notes import prefixed
from bayes_ur.core.checks import check_level, resolve_seed
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import code_of, warn_of
from bayes_ur.core.records.interval import format_rho, percent
from bayes_ur.core.sample import Order
from bayes_ur.models.priors.pool import PoolPrior
from bayes_ur.models.specification import Sampler
from bayes_ur.pooling.fitting import USUAL, checked_prior, pool_panel
from bayes_ur.pooling.panel import make_panel
from bayes_ur.pooling.result import Pooled
from bayes_ur.pooling.tables import format_probability
from bayes_ur.render.progress import reporting
from bayes_ur.render.result import Result, View
from bayes_ur.render.tables import Block, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DEFAULT_PRIORS = (
    PoolPrior(),
    PoolPrior(mean=0),
    PoolPrior(mean=0.5),
    PoolPrior(sd=0.15),
    PoolPrior(sd=1),
    PoolPrior(spread=0.03),
    PoolPrior(spread=0.3),
)


@dataclass(frozen=True, eq=False, repr=False)
class PanelSensitivity(Result):
    """A pooled posterior for each prior and order. The first is the baseline with which the others are compared."""

    posteriors: tuple[Pooled, ...]
    level: float
    seed: int
    _title: str

    @property
    def notes(self) -> tuple[str, ...]:
        """The baseline's notes, and each other kind of note that a further fit has, under its label."""
        shared = self.posteriors[0].notes
        kinds = {code_of(note) or note for note in shared}
        own = ((label, note) for fit, label in zip(self.posteriors, self._labels, strict=True) for note in fit.notes)
        added = (prefixed(f"With {label}", note) for label, note in own if (code_of(note) or note) not in kinds)
        return (*shared, *added)

    def to_frame(self) -> pd.DataFrame:
        """A row for each prior and order, with the typical ρ and the probability that it is 1."""
        return pd.DataFrame(map(_row, self.posteriors))

    def to_records(self) -> list[dict[str, Any]]:
        """Plain data, as under "results" in the command's JSON."""
        first, findings = self.posteriors[0], {"conclusion_changes": self.conclusion_changes}
        about = {"series": list(first), "order": first.order, "trend": first.trend, "level": self.level}
        rest = {"seed": self.seed, "notes": list(self.notes), "priors": list(map(_row, self.posteriors))}
        return [{**about, **findings, "conclusion": self.conclusion, **rest}]

    @property
    def conclusion_changes(self) -> bool:
        """Whether the rows disagree on whether the typical ρ's interval holds 1, or 1 is more likely than not."""
        table = self.to_frame()
        return bool(table["holds_unit_root"].nunique() > 1 or (table["probability"] > 0.5).nunique() > 1)

    @property
    def conclusion(self) -> str:
        """Whether and how the conclusion about the typical series' unit root changes, in words."""
        table = self.to_frame()
        varied = "prior or the order" if table["order"].nunique() > 1 else "prior"
        verdict = "changes" if self.conclusion_changes else "does not change"
        least, most = map(format_probability, table["probability"].agg(["min", "max"]))
        return (
            f"The conclusion about the typical series' unit root {verdict} with the {varied}. The "
            f"{percent(self.level)} interval holds 1 in {table['holds_unit_root'].sum()} of the {len(table)} fits, and "
            f"a unit root's probability {f'is {least}' if least == most else f'runs from {least} to {most}'}. The "
            f"typical ρ runs from {format_rho(table['estimate'].min())} to {format_rho(table['estimate'].max())}."
        )

    def plot(self) -> "Figure":
        """Each row's interval for the typical ρ, and the probability of a unit root before and after the data."""
        from bayes_ur.plots.pooled import priors_forest

        title = f"{self._title}. {percent(self.level)} intervals under each prior"
        return priors_forest(self.to_frame(), self._labels, title=title)

    def view(self) -> View:
        """What it shows of itself. This is for the package's own use, and may change."""
        headings = ["prior", "typical ρ", f"{percent(self.level)} interval", "P(ρ = 1)", "prior P", "share"]
        rows = [
            [label, format_rho(row.estimate), f"[{format_rho(row.lower)}, {format_rho(row.upper)}]",
             format_probability(row.probability), format_probability(row.prior_probability),
             f"{row.unit_root_share:.0%}"]
            for label, row in zip(self._labels, self.to_frame().itertuples(), strict=True)
        ]  # fmt: skip
        key = (
            f"What a row does not name is at its default: {PoolPrior()!r}. P(ρ = 1) is for the typical series, and "
            "share is that of the series with a unit root."
        )
        blocks: list[Block] = [Table(headings, rows, [headings[1], *headings[3:]], [key]), self.conclusion]
        return View("Prior sensitivity", self._title, blocks, self.notes, {"Under each prior": self.plot}, self.seed)

    @property
    def _labels(self) -> list[str]:
        several = len({fit.order for fit in self.posteriors}) > 1
        return [f"{fit.prior}" + f", order {fit.order}" * several for fit in self.posteriors]


def panel_sensitivity(
    frame: Any,
    *,
    priors: Iterable[PoolPrior] | PoolPrior | None = None,
    order: Order = None,
    orders: Iterable[int] | int | None = None,
    likelihood: str = "student_t",
    level: float = 0.95,
    seed: int | None = None,
    draws: int | None = None,
    tune: int | None = None,
    chains: int | None = None,
    target_accept: float | None = None,
    cores: int | None = None,
    progress: bool | None = None,
    **model: Any,
) -> PanelSensitivity:
    """Pool the panel under each prior, and under the first at each further order. Each row is what `pool` gives.

    `model` holds the keywords of `pool` for the terms and the gaps. A sampler's option that is None is `pool`'s.
    """
    level, seed = check_level(level), resolve_seed(seed)
    given = {"draws": draws, "tune": tune, "chains": chains, "target_accept": target_accept}
    options: dict[str, Any] = {name: getattr(USUAL, name) if value is None else value for name, value in given.items()}
    sampler = Sampler(**options, cores=cores, progress=False)
    chosen = [checked_prior(prior, likelihood) for prior in (_DEFAULT_PRIORS if priors is None else _listed(priors))]
    if not chosen:
        raise InputError("priors is empty. Name at least one, or leave it out for the default list.")
    first, *others = (make_panel(frame, order=p, **model) for p in [order, *_listed([] if orders is None else orders)])
    further = {panel.order: panel for panel in others if panel.order != first.order}
    fits = [(first, prior) for prior in chosen] + [(panel, chosen[0]) for panel in further.values()]
    posteriors = []
    with reporting("Priors", len(fits), progress) as advance:
        for panel, prior in fits:
            posteriors.append(pool_panel(panel, prior, likelihood, level, sampler, seed))
            advance()
    result = PanelSensitivity(tuple(posteriors), level, seed, first.describe())
    warn_of(result.notes)
    return result


def _listed(values: Any) -> list[Any]:
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]


def _row(fit: Pooled) -> dict[str, Any]:
    rho = fit.interval()
    return {
        "prior": str(fit.prior),
        "order": fit.order,
        "estimate": rho.estimate,
        "lower": rho.lower,
        "upper": rho.upper,
        "holds_unit_root": 1 in rho,
        "probability": fit.unit_root_probability(),
        "prior_probability": fit.prior.unit_root,
        "unit_root_share": fit.unit_root_share().estimate,
        "prior_unit_root_share": fit.prior.series_unit_root,
        "spread": fit.spread().estimate,
        "r_hat": fit.diagnostics.r_hat,
        "ess_bulk": fit.diagnostics.ess_bulk,
        "divergences": fit.diagnostics.divergences,
    }
