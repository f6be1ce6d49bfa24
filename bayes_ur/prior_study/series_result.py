"""The result of a sensitivity study of one series, and its verdict."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from bayes_ur.core.notes import listed
from bayes_ur.core.records.interval import format_rho, percent
from bayes_ur.core.sample import Sample
from bayes_ur.models.posterior.result import Posterior
from bayes_ur.prior_study.refits import PriorStudy
from bayes_ur.render.result import View
from bayes_ur.render.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CONTRADICTED, BY_PRIOR, CLOSE = "contradicted", "prior decides at 1", "close call"
_MARKS = {
    CONTRADICTED: ("†", "The data contradict this row's prior or model, so it has no say in the verdict."),
    BY_PRIOR: ("‡", "This prior's density at 1 is infinite or zero, so whether the interval holds 1 is no evidence."),
    CLOSE: ("?", "Whether this interval holds 1 is a close call, and has no say in the verdict."),
}


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(PriorStudy[Posterior]):
    """A posterior for each prior, part and order. The first is the baseline with which the others are compared."""

    _sample: Sample
    _defaults: str  # the model, where a row does not change it

    @property
    def conclusion_changes(self) -> bool:
        """Whether the rows that have a say disagree: on whether the interval holds 1, or the Bayes factor exceeds 1."""
        return any(verdicts.nunique() > 1 for verdicts in self._verdicts)

    @property
    def conclusion(self) -> str:
        """Whether and how the conclusion about the unit root changes, in words."""
        table, (holds, favoured) = self._table[~self._table["contradicted"]], self._verdicts
        fits = "fits" if len(holds) == len(favoured) == len(self._table) else "fits that have a say"
        odd = holds.index[holds != holds.iloc[0]] if len(holds) else []
        which = f" It differs from the first of them for {listed([self._labels[at] for at in odd], most=3)}." * bool(
            len(odd)
        )
        factors = table["bayes_factor"].dropna()
        span = f"from {factors.min():.3g} to {factors.max():.3g}"
        evidence = f" The Bayes factor favours a unit root in {_share(favoured)} ({span})." if len(factors) else ""
        return (
            f"The conclusion about the unit root {self._verdict(table)}. The {percent(self.level)} interval holds "
            f"1 in {_share(holds)} {fits}.{which}{evidence} The estimate of ρ runs from "
            f"{format_rho(table['estimate'].min())} to {format_rho(table['estimate'].max())}."
        )

    def plot(self) -> "Figure":
        """Each row's interval for ρ, and its Bayes factor."""
        from bayes_ur.plots.posterior import prior_rows

        title = f"{self._sample.title}: {percent(self.level)} intervals under each prior"
        return prior_rows(self._table, self._labels, title=title)

    def view(self) -> View:
        """What it shows of itself. This is for the package's own use, and may change."""
        rows = [
            [
                label,
                format_rho(row.estimate),
                f"[{format_rho(row.lower)}, {format_rho(row.upper)}]",
                ("yes" if row.holds_unit_root else "no") + (f" {_MARKS[row.remark][0]}" if row.remark else ""),
                "–" if pd.isna(row.nu) else f"{row.nu:.1f} [{row.nu_lower:.1f}, {row.nu_upper:.1f}]",
                "–" if pd.isna(row.bayes_factor) else f"{row.bayes_factor:.3g}",
            ]
            for label, row in zip(self._labels, self._table.itertuples(), strict=True)
        ]
        key = [
            f"What a row does not name is at its default: {self._defaults}. BF is the Bayes factor for a unit root "
            "against the row's own prior on persistence. φ₁ is the first partial autocorrelation.",
            *(" ".join(mark) for remark, mark in _MARKS.items() if remark in set(self._table["remark"])),
        ]
        table = Table(["prior", "ρ", f"{percent(self.level)} interval", "holds 1", "ν", "BF"], rows, ["ρ", "BF"], key)
        figures = {"The interval and the Bayes factor of each row": self.plot}
        return View("Sensitivity", self._sample.describe(), [self.conclusion, table], self.notes, figures, self.seed)

    @property
    def _verdicts(self) -> tuple[pd.Series, pd.Series]:
        """What is stable: the intervals that bear no remark, and the Bayes factors that lie clear of 1."""
        table = self._table
        clear = ~table["contradicted"] & ((table["bayes_factor"] - 1).abs() > 2 * table["bayes_factor_error"])
        return table["holds_unit_root"][table["remark"] == ""], table["bayes_factor"][clear] > 1


def _share(verdicts: pd.Series) -> str:
    count, total = int(verdicts.sum()), len(verdicts)
    return {0: f"none of the {total}", total: f"all {total}"}.get(count, f"{count} of the {total}")
