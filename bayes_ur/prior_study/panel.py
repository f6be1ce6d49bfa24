"""The sensitivity study of a panel."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from bayes_ur.core.errors import Declined
from bayes_ur.core.notes import listed
from bayes_ur.core.options import DataOptions, pick
from bayes_ur.core.records.interval import format_rho, percent
from bayes_ur.models.options import ModelOptions
from bayes_ur.models.priors.pool import PoolPrior
from bayes_ur.pooling.fitting import checked_prior, pool_panel, pool_sampler
from bayes_ur.pooling.panel import Panel, make_panel
from bayes_ur.pooling.result import Pooled, format_probability
from bayes_ur.prior_study.refits import PriorStudy, interval_columns, refit, sampler_columns
from bayes_ur.render.result import View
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
class PanelSensitivity(PriorStudy[Pooled]):
    """A pooled posterior for each prior and order. The first is the baseline with which the others are compared."""

    _title: str

    @property
    def conclusion_changes(self) -> bool:
        """Whether the rows disagree on whether the typical ρ's interval holds 1, or 1 is more likely than not."""
        table = self._table
        return bool(table["holds_unit_root"].nunique() > 1 or (table["probability"] > 0.5).nunique() > 1)

    @property
    def conclusion(self) -> str:
        """Whether and how the conclusion about the typical series' unit root changes, in words."""
        table = self._table
        least, most = map(format_probability, table["probability"].agg(["min", "max"]))
        return (
            f"The conclusion about the typical series' unit root {self._verdict(table)}. The "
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
        figures = {"Under each prior": self.plot}
        return View("Prior sensitivity", self._title, blocks, self.notes, figures, self.seed, self._answer)

    @property
    def _answer(self) -> tuple[str, ...]:
        """Where the baseline recommends the mean group, that comes before what any prior does to the posterior."""
        if (found := self.posteriors[0].recommended).kind == "credible":
            return ()
        return (found.notes[0], f"It is {found.format()}, and rests on no prior.")

    @property
    def _labels(self) -> list[str]:
        several = len({fit.order for fit in self.posteriors}) > 1
        return [f"{fit.prior}" + f", order {fit.order}" * several for fit in self.posteriors]


def panel_study(
    frame: Any, priors: Any, orders: list[Any] | None, level: float, seed: int, options: Mapping[str, Any]
) -> PanelSensitivity:
    """Pool the panel under each prior, and under the first at each further order. `options` are those of `fit`."""
    model, usual, data = pick(ModelOptions, options), pick(ModelOptions, {}), pick(DataOptions, options)
    likelihood, sampler = model.pop("likelihood") or "student_t", pool_sampler(options)
    if given := [name for name, value in model.items() if value is not False and value != usual[name]]:
        raise Declined("pool", listed(given), "the series of a panel have the plain model, under a PoolPrior.")
    chosen = [checked_prior(prior, likelihood) for prior in priors or _DEFAULT_PRIORS]
    panels = [make_panel(frame, **data | {"order": order}) for order in [data["order"], *(orders or ())]]

    def fit(panel: Panel, prior: PoolPrior) -> Pooled:
        return pool_panel(panel, prior, likelihood, level, replace(sampler, progress=False), seed)

    fits = refit(fit, panels, chosen, sampler.progress)
    subject = {"series": list(fits[0]), "order": fits[0].order, "trend": fits[0].trend}
    return PanelSensitivity(fits, level, seed, pd.DataFrame(map(_row, fits)), subject, panels[0].describe())


def _row(fit: Pooled) -> dict[str, Any]:
    return {
        **interval_columns(str(fit.prior), fit.interval()),
        "probability": fit.unit_root_probability(),
        "prior_probability": fit.prior.unit_root,
        "unit_root_share": fit.unit_root_share().estimate,
        "prior_unit_root_share": fit.prior.series_unit_root,
        "spread": fit.spread().estimate,
        **sampler_columns(fit.diagnostics),
    }
