"""The result of `compare_periods`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from bayes_ur.advice.adviser import NAME
from bayes_ur.advice.answer import HALF_LIFE_KEYS, half_life_record
from bayes_ur.comparison.periods import view
from bayes_ur.comparison.periods.changes import Change, change, shown_rows
from bayes_ur.comparison.periods.outcome import Divided
from bayes_ur.comparison.side_by_side import Comparison
from bayes_ur.comparison.table import IntervalTable
from bayes_ur.core.checks import check_choice, check_count
from bayes_ur.core.dates.units import period_unit
from bayes_ur.core.errors import InputError
from bayes_ur.core.records.interval import Estimate
from bayes_ur.core.version import __version__
from bayes_ur.render.exports import sample_record
from bayes_ur.render.result import View

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

_COLUMNS = (
    "series", "quantity", "period", "earlier_period", "method", "estimate", "lower", "upper", "probability_of_fall",
    *HALF_LIFE_KEYS, "half_life_unit", "level", "order", "trend", "seed",
)  # fmt: skip


@dataclass(frozen=True, eq=False, repr=False)
class Periods(IntervalTable[Divided], Sequence[Comparison]):
    """A `Comparison` for each period, oldest first, and the differences between their ρ."""

    @cached_property
    def _comparisons(self) -> tuple[Comparison, ...]:
        return tuple(map(Comparison, self.outcome.periods))

    def __getitem__(self, position: Any) -> Any:
        return self._comparisons[position]

    def __len__(self) -> int:
        return len(self._comparisons)

    @property
    def order(self) -> int:
        """The AR order of every period."""
        return self.outcome.sample.order

    def difference(self, earlier: int = 0, later: int = 1, method: str = NAME) -> Estimate:
        """The later period's ρ less the earlier one's, by the recommended interval or by a method that was run.

        For a posterior it is the difference of independent draws, with an equal-tailed interval. Other intervals are
        joined by the rule of Zou and Donner (2008). It is NaN if either period has no sound interval.
        """
        first, second = (self.outcome.names[at] for at in self._positions(earlier, later))
        return Estimate(f"ρ in {second} less ρ in {first}", *self._change(earlier, later, method)[:3], self.level)

    def probability_of_fall(self, earlier: int = 0, later: int = 1, method: str | None = None) -> float:
        """The posterior probability that ρ is lower in the later period. By default it is the first posterior's."""
        return self._change(earlier, later, self._posterior(method)).probability_of_fall

    def plot(self) -> "Figure":
        """The series with its periods, each period's intervals for ρ, and those for the differences."""
        from bayes_ur.plots.periods import periods

        divided = self.outcome
        intervals = [{label: row.interval for label, row in shown_rows(one).items()} for one in divided.periods]
        samples = [period.sample for period in divided.periods]
        return periods(divided.sample, samples, intervals, divided.changes, self.level)

    def to_dict(self) -> dict[str, Any]:
        """Plain data: the series, each period as `Comparison.to_dict` gives it, and the differences."""
        return self._heading() | {
            "notes": list(map(str, self.notes)),
            "reading": " ".join(view.answers(self.outcome)),
            "periods": [period.to_dict() for period in self],
            "differences": self._differences(),
        }

    def to_records(self) -> list[dict[str, Any]]:
        """`to_dict()` in a list, as under "results" in the command's JSON."""
        return [self.to_dict()]

    def to_frame(self) -> pd.DataFrame:
        """A row for each method's "rho" in each period, and then for each of its "difference"s, as `quantity` says."""
        names, unit = self.outcome.names, period_unit(self.outcome.sample.series.spacing)
        rows = [
            {"quantity": "rho", "period": name, "method": label, "half_life_unit": unit.name}
            | {end: getattr(row.interval, end) for end in ("estimate", "lower", "upper")}
            | half_life_record(row.half_life, unit)
            for name, period in zip(names, self.outcome.periods, strict=True)
            for label, row in shown_rows(period).items()
        ]
        rows += [
            row | {"quantity": "difference", "period": names[row["later"]], "earlier_period": names[row["earlier"]]}
            for row in self._differences()
        ]
        return pd.DataFrame([self._heading() | row for row in rows], columns=_COLUMNS)

    def to_datatree(self, posterior: str | None = None) -> "xr.DataTree":
        """ArviZ's groups of a posterior, by default the first: `rho` by period, and its `change` from the one before.

        Each period gives as many draws as the one with the fewest. `periods[0].to_datatree()` has all of one period.
        """
        import xarray as xr

        label = self._posterior(posterior)
        fits, names = [period.posteriors[label].idata for period in self], pd.Index(self.outcome.names, name="period")
        count = min(fit["posterior"].sizes["draw"] for fit in fits)

        def by_period(group: str, name: str) -> "xr.DataArray":
            # The periods share a seed. Starting each at another draw keeps their random numbers apart.
            cut = [fit[group].to_dataset()[name].isel(draw=slice(count)) for fit in fits]
            own = [values.roll(draw=at * count // len(fits)) for at, values in enumerate(cut)]
            return xr.concat(own, names).transpose(..., "period")

        rho = by_period("posterior", "rho")
        draws = xr.Dataset({"rho": rho, "change": rho.diff("period").rename(period="later_period")})
        statistics = xr.Dataset({"lp": by_period("sample_stats", "lp").sum("period")})
        if "diverging" in fits[0]["sample_stats"]:
            statistics["diverging"] = by_period("sample_stats", "diverging").any("period")
        tree = xr.DataTree.from_dict({"posterior": draws, "sample_stats": statistics})
        tree.attrs.update(bayes_ur_version=__version__, posterior=label)
        return tree

    def view(self) -> View:
        return replace(
            view.view(self.outcome), figures={"The series, ρ in each period, and the differences": self.plot}
        )

    def _positions(self, earlier: int, later: int) -> tuple[int, int]:
        first, second = (check_count("A period", at, -len(self), len(self) - 1) % len(self) for at in (earlier, later))
        if first == second:
            raise InputError(f"Name two different periods, as in difference(0, 1), not ({earlier}, {later}).")
        return first, second

    def _change(self, earlier: int, later: int, method: str) -> Change:
        check_choice("method", method, self.outcome.labels)
        first, second = (self.outcome.periods[at] for at in self._positions(earlier, later))
        return change(first, second, method)

    def _posterior(self, label: str | None) -> str:
        """The label of a Bayesian method that gave draws in every period."""
        labels = [name for name in self[0].posteriors if all(name in period.posteriors for period in self)]
        if not labels:
            raise InputError("These periods have no posterior. Add a Bayesian method, such as 'bayes_robust'.")
        check_choice("The posterior", label or labels[0], labels)
        return label or labels[0]

    def _heading(self) -> dict[str, Any]:
        return sample_record(self.outcome.sample) | {"level": self.level, "seed": self.seed}

    def _differences(self) -> list[dict[str, Any]]:
        return [
            {"earlier": earlier, "later": later, "method": label, **found._asdict()}
            for (earlier, later), changes in self.outcome.changes.items()
            for label, found in changes.items()
        ]
