"""A study's results as tables and a picture, as in `result.study.to_frame()` and `result.study.plot()`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray as xr

from bayes_ur.core.checks import check_choice
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.interval import percent
from bayes_ur.core.terms import TREND_WORDS
from bayes_ur.monte_carlo.summary import doubts
from bayes_ur.render.exports import deliver
from bayes_ur.render.files import PathLike
from bayes_ur.render.result import Result, View
from bayes_ur.render.tables import Block, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MEASURES = {
    "coverage": "Coverage",
    "miss_below": "Share of sets wholly below the truth",
    "miss_above": "Share of sets wholly above the truth",
    "length": "Mean length within [−1, 1]",
    "bias": "Bias of the estimate",
    "rejection": "Rate of rejecting a unit root",
}
COUNTS = ("failed", "empty", "doubted")
_SETTINGS = ("order", "trend", "level", "replications", "seed", "breaks", "slope_breaks")
_KEY = "Monte Carlo standard errors are in brackets."


class StudyViews(Result):
    """The views of a study's dataset, or of a selection from it, which it has as its attribute `study`."""

    def __init__(self, result: xr.Dataset) -> None:
        if "coverage_se" not in result:
            raise InputError("This dataset is not the result of bayes_ur.study.")
        # Selecting one design or method drops its dimension.
        self._result = result.expand_dims([name for name in ("design", "method") if name not in result.dims])

    def table(self) -> pd.DataFrame:
        """A tidy table with a row for each design and method."""
        measures = [f"{name}{suffix}" for name in MEASURES for suffix in ("", "_se")]
        values = [*measures, *COUNTS, "reason"]
        frame = self._result[values].to_dataframe(dim_order=["design", "method"]).reset_index()
        return frame[["design", "n", "rho", "largest_root", "method", "kind", "target", *values]]

    def to_frame(self) -> pd.DataFrame:
        """`table()` with the study's settings in every row, so that a file of it keeps the seed."""
        settings = self._result.attrs
        return self.table().assign(**{name: settings[name] for name in _SETTINGS if name in settings})

    def to_latex(self, path: PathLike | None = None, *, measures: str | Sequence[str] = ()) -> str:
        """A LaTeX table of each measure by design and method, which is also written to `path` if one is given.

        The measures are by default those of `plot`. The tables need only the booktabs package.
        """
        tables = []
        for name, values in self._by_measure([measures] if isinstance(measures, str) else measures).items():
            errors = self._grid(f"{name}_se")[values.columns]
            rows = [[design, *map(_with_error, values.loc[design], errors.loc[design])] for design in values.index]
            key = [_KEY, *["The figures of a method marked * are for the largest root."] * self._has_root(values)]
            headings = [label + "*" * self._has_root(values[[label]]) for label in values.columns]
            tables.append(Table(["design", *headings], rows, headings, key, caption=MEASURES[name]))
        return deliver(replace(self.view(), blocks=tables).latex(), path)

    def view(self) -> View:
        """A table for each design, and the heat maps."""
        notes = doubts(self._result)
        if releases := self._result.attrs.get("checkpoint_version"):
            notes.append(Doubt(f"Its checkpoint held results of bayes-ur {releases}.", "checkpoint_release"))
        has_figures = self._result["rejection"].notnull().any()
        figures = {"Each measure by design and method": self.plot} if has_figures else {}
        return View("Monte Carlo study", self.describe(), [_KEY, *self._by_design()], notes, figures)

    def plot(self, *measures: str) -> "Figure":
        """A heat map of each measure by design and method: by default coverage and length, or tests' rejections."""
        from bayes_ur.plots.heat_map import HeatMap, heat_maps

        aims = {"coverage": self._result.attrs["level"], "bias": 0.0}
        panels = [
            HeatMap(MEASURES[name], values, aims.get(name)) for name, values in self._by_measure(measures).items()
        ]
        return heat_maps(panels, title=self.describe())

    def describe(self) -> str:
        """The study's settings, in a line."""
        settings = self._result.attrs
        order = "default order" if settings["order"] == "default" else f"order {settings['order']}"
        breaks = "".join(f"{name} {settings[name]}, " for name in ("breaks", "slope_breaks") if name in settings)
        return (
            f"Level {percent(settings['level'])}, {order}, {TREND_WORDS[settings['trend']]}, {breaks}"
            f"{settings['replications']:,} replications, seed {settings['seed']}"
        )

    def _grid(self, name: str) -> pd.DataFrame:
        return pd.DataFrame(self._result[name].transpose("design", "method").to_pandas())

    def _has_root(self, grid: pd.DataFrame) -> bool:
        targets = dict(zip(self._result["method"].values, np.atleast_1d(self._result["target"]), strict=True))
        return any(targets[label] == "largest_root" for label in grid.columns)

    def _by_measure(self, measures: Sequence[str]) -> dict[str, pd.DataFrame]:
        """Each measure by design and method, without the methods that lack it."""
        kinds, grids = np.atleast_1d(self._result["kind"]), {}
        defaults = ("coverage", "length") * ("interval" in kinds) + ("rejection",) * ("test" in kinds)
        for name in measures or defaults:
            check_choice("measure", name, MEASURES)
            if (values := self._grid(name).dropna(axis="columns", how="all")).size:
                grids[name] = values
            elif measures:
                raise InputError(f"No method of this study has a {name}.")
        if not grids:
            raise InputError("There is nothing to show: the selection holds no design, or no method with figures.")
        return grids

    def _by_design(self) -> Iterator[Block]:
        table = self.table()
        measures = [name for name in MEASURES if table[name].notna().any()]
        counts = [name for name in COUNTS if table[name].any()]
        for design, rows in table.groupby("design", sort=False):
            truth = f"ρ = {rows['rho'].iloc[0]:.6g}"
            if (rows["target"] == "largest_root").any():
                truth += f", largest root = {rows['largest_root'].iloc[0]:.6g}"
            shown = [map(_with_error, rows[name], rows[f"{name}_se"]) for name in measures]
            cells = list(zip(rows["method"], *shown, *(rows[name].astype(str) for name in counts), strict=True))
            yield f"{design} (true {truth})"
            yield Table(["method", *measures, *counts], cells, measures + counts)


def _with_error(value: float, error: float) -> str:
    if math.isnan(value):
        return "–"
    return f"{value:z.3f}" if math.isnan(error) else f"{value:z.3f} ({error:.3f})"
