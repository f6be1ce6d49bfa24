"""A study's results as a table and a picture: `result.study.table()` and `result.study.plot()`."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray as xr

from bayes_ur.core.checks import check_choice
from bayes_ur.core.errors import InputError
from bayes_ur.core.records.interval import percent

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


class StudyViews:
    """The views of a study's dataset, or of a selection from it."""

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

    def plot(self, *measures: str) -> "Figure":
        """A heat map of each measure by design and method: by default coverage and length, or tests' rejections."""
        from bayes_ur.plots.heat_map import Panel, heat_maps

        result, panels = self._result, []
        kinds = np.atleast_1d(result["kind"])
        defaults = ("coverage", "length") * ("interval" in kinds) + ("rejection",) * ("test" in kinds)
        for name in measures or defaults:
            check_choice("measure", name, MEASURES)
            values = result[name].transpose("design", "method").dropna("method", how="all").to_pandas()
            if not values.size and measures:
                raise InputError(f"No method of this study has a {name}.")
            if values.size:
                aim = {"coverage": result.attrs["level"], "bias": 0.0}.get(name)
                panels.append(Panel(MEASURES[name], pd.DataFrame(values), aim))
        if not panels:
            raise InputError("There is nothing to plot: the selection holds no design or no method.")
        return heat_maps(panels, title=self.describe())

    def describe(self) -> str:
        """The study's settings, in a line."""
        settings = self._result.attrs
        order = "default order" if settings["order"] == "default" else f"order {settings['order']}"
        breaks = "".join(f"{name} {settings[name]}, " for name in ("breaks", "slope_breaks") if name in settings)
        return (
            f"Level {percent(settings['level'])}, {order}, trend {settings['trend']!r}, {breaks}"
            f"{settings['replications']:,} replications, seed {settings['seed']}"
        )
