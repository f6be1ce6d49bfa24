"""The result of `pool`, with its tables and its exports."""

import math
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from bayes_ur.core.dates.units import Unit, period_unit
from bayes_ur.core.records.interval import Estimate, Interval, format_rho, percent
from bayes_ur.models.priors.pool import PoolPrior
from bayes_ur.pooling import answer, storage
from bayes_ur.pooling.estimates import PooledEstimates
from bayes_ur.render.exports import interval_record, sample_record
from bayes_ur.render.files import PathLike
from bayes_ur.render.result import View
from bayes_ur.render.tables import Block, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Pooled(PooledEstimates):
    """The `recommended` interval of a panel, its pooled posterior, and a mapping from each name to its `Interval`.

    `idata` is the DataTree for ArviZ, and `notes` holds every reason for doubt. An estimate is a posterior median, and
    an interval is equal-tailed. Wherever `level` is left out, it is the one that `pool` was given.
    """

    def to_dict(self) -> dict[str, Any]:
        """The results as plain data, as under "results" in the command's JSON. Half-lives are in periods."""
        each_prior, shares = self.prior.series_unit_root, np.median(self._common_shares, axis=0).tolist()
        members = [
            sample_record(sample) | _numbers(self[name]) | _unit_root(self.unit_root_probability(name), each_prior)
            | {"common_share": share, "alone": {"method": self.alone[name].method, **_numbers(self.alone[name])}}
            for name, sample, share in zip(self, self._panel.samples, shares, strict=True)
        ]  # fmt: skip
        reason, group = {"reason": self._answer[-1]}, self.mean_group
        return {
            "recommended": {"method": self.recommended.method} | _numbers(self.recommended) | reason,
            "method": "pool",
            "order": self.order,
            "trend": self.trend,
            "typical": _numbers(self.interval()) | _unit_root(self.unit_root_probability(), self.prior.unit_root),
            "mean_group": interval_record(group) | _numbers(group) | {"test": self.test().to_dict()},
            "spread": _ends(self.spread()),
            "unit_root_share": _ends(self.unit_root_share()) | {"prior": each_prior},
            "common_share": _ends(self.common_share()),
            "nu": None if self.likelihood == "gaussian" else _ends(self.tail_weight()),
            "series": members,
            "failures": self.failures,
            "prior": asdict(self.prior),
            **{name: getattr(self, name) for name in ("likelihood", "level", "seed")},
            "notes": list(self.notes),
            "diagnostics": asdict(self.diagnostics),
        }

    def to_records(self) -> list[dict[str, Any]]:
        """`to_dict()` in a list."""
        return [self.to_dict()]

    def to_frame(self) -> pd.DataFrame:
        """A row for each series that was pooled, with what it says alone, and the panel's answers after that."""
        data = self.to_dict()
        columns = ["series", "n", "start", "end", "order", "trend", *data["typical"], "common_share"]
        alone = pd.DataFrame([row["alone"] for row in data["series"]]).add_prefix("alone_")
        shared = {f"typical_{name}": value for name, value in data["typical"].items()}
        shared |= {"level": self.level, "seed": self.seed, "recommended_method": self.recommended.method}
        for prefix, interval in (("recommended", self.recommended), ("mean_group", self.mean_group)):
            shared |= {f"{prefix}_{name}": value for name, value in _numbers(interval).items()}
        return pd.DataFrame(data["series"])[columns].join(alone).assign(**shared, mean_group_pvalue=self.test().pvalue)

    def plot(self) -> "Figure":
        """The panel's two intervals and each series', alone and pooled, over a band for the recommended one."""
        from bayes_ur.plots.pooled import pooled_forest

        title = f"{self._panel.describe()}. Estimates and {percent(self.level)} intervals"
        title += f". {self._reason}" * bool(self._reason)
        return pooled_forest(self._both, self, self.alone, title=title)

    def view(self) -> View:
        """What it shows of itself. This is for the package's own use, and may change."""
        errors = "Gaussian errors" if self.likelihood == "gaussian" else "Student-t errors"
        title = f"{self._panel.describe()}; {errors}" + f"; prior {self.prior}" * (self.prior != PoolPrior())
        blocks: list[Block] = [self._typical_table(), self._model_table(), self._series_table()]
        blocks.append(f"Sampler: {self.diagnostics}.")
        notes = (*self.notes, *(self.mean_group.notes if self.mean_group.pieces else ()))
        figures = {"Alone and pooled": self.plot}
        return View("Pooled persistence", title, blocks, notes, figures, self.seed, self._answer)

    def save(self, path: PathLike) -> None:
        """Write a netCDF file that `bayes_ur.load` opens. A write that fails leaves an existing file whole."""
        storage.write(vars(self), path)

    @property
    def _answer(self) -> tuple[str, ...]:
        return answer.sentences(self.recommended, self.mean_group, self._reason, self._panel.samples[0])

    @property
    def _both(self) -> dict[str, Interval]:
        """The panel's two intervals by their names, the recommended one first."""
        both = {"pooled posterior": self.interval(), "mean group": self.mean_group}
        return dict(reversed(both.items())) if self._reason else both

    def _typical_table(self) -> Table:
        test, prior = self.test(), format_probability(self.prior.unit_root)
        probability = format_probability(self.unit_root_probability())
        evidence = {"pool": f"probability {probability}", "mean_group": f"p-value {test.format_pvalue()}"}
        rows = [
            [name, *self._cells(found), evidence[found.method]] if found.pieces else [name, "declined"]
            for name, found in self._both.items()
        ]
        key = (
            f"Estimates and {percent(self.level)} intervals, the recommended one first. The probability is the "
            f"pooled model's that the typical series has a unit root, and is {prior} under its prior."
        ) + " The p-value is that of a unit root in every series." * (test.status == "ok")
        headings = ["method", "typical ρ", f"half-life, in {self._unit.name}s", "unit root"]
        return Table(headings, rows, key=[key], caption="The typical series")

    def _model_table(self) -> Table:
        shown = [(self.spread(), ".3f"), (self.unit_root_share(), ".0%"), (self.common_share(), ".0%")]
        shown += [] if self.likelihood == "gaussian" else [(self.tail_weight(), ".1f")]
        rows = [
            [value.quantity, f"{value.estimate:{form}}", f"[{value.lower:{form}}, {value.upper:{form}}]"]
            for value, form in shown
        ]
        key = f"The prior expects {self.prior.series_unit_root:.0%} of the series to have a unit root."
        headings = ["in the pooled model", "estimate", f"{percent(self.level)} interval"]
        return Table(headings, rows, ["estimate"], [key], "The panel")

    def _series_table(self) -> Table:
        headings = ["series", "pooled ρ", "half-life", "P(ρ = 1)", "ρ alone", "half-life alone"]
        chances = {name: format_probability(self.unit_root_probability(name)) for name in self}
        rows = [[name, *self._cells(self[name]), chances[name], *self._cells(self.alone[name])] for name in self]
        key = (
            f"Estimates and {percent(self.level)} intervals, with half-lives in {self._unit.name}s. Alone is rlrt on "
            f"that series only. Under the prior, P(ρ = 1) is {format_probability(self.prior.series_unit_root)}."
        )
        key += " The pooled columns share the fault of the pooled posterior." * bool(self._reason)
        full = Table(headings, rows, ["P(ρ = 1)"], [key], "Each series")
        brief = [[*row[:4], format_rho(own.estimate)] for row, own in zip(rows, self.alone.values(), strict=True)]
        narrowest = replace(full, headings=headings[:-1], rows=brief)
        return replace(full, narrower=replace(narrowest, rows=[row[:-1] for row in rows], narrower=narrowest))

    def _cells(self, interval: Interval) -> tuple[str, str]:
        """ρ and the half-life, each with its interval."""
        estimate = "1.000" if interval.estimate == 1 else interval.format_estimate()
        rho = f"{estimate} {interval.format_pieces()}" if interval.pieces else "–"
        if not interval.has_half_life:
            return rho, "–"
        return rho, "{} [{}, {}]".format(*map(self._length, _ends(interval.half_life).values()))

    def _length(self, periods: float) -> str:
        return "–" if math.isnan(periods) else self._unit.format(periods).partition(" ")[0]

    @property
    def _unit(self) -> Unit:
        return period_unit(self._panel.samples[0].series.spacing)


def _numbers(interval: Interval) -> dict[str, float]:
    names = ("half_life", "half_life_lower", "half_life_upper")
    life = _ends(interval.half_life).values() if interval.has_half_life else [math.nan] * 3
    return _ends(interval) | dict(zip(names, life, strict=True))


def _ends(found: Interval | Estimate) -> dict[str, float]:
    return {"estimate": found.estimate, "lower": found.lower, "upper": found.upper}


def _unit_root(probability: float, prior: float) -> dict[str, float]:
    return {"unit_root_probability": probability, "prior_unit_root_probability": prior}


def format_probability(probability: float) -> str:
    """Two decimals. Draws cannot show that anything is impossible or certain.

    >>> [format_probability(p) for p in (0, 0.314, 1)]
    ['<0.01', '0.31', '>0.99']
    """
    return "<0.01" if probability < 0.01 else ">0.99" if probability > 0.99 else f"{probability:.2f}"
