"""Pictures of a panel: each series alone and pooled, and the typical ρ under each prior."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bayes_ur.core.records.interval import Interval
from bayes_ur.plots.labels import headline, short
from bayes_ur.plots.style import BLUE, GREY, ORANGE, RED, new_figure

_TALLEST = 200  # inches, which keeps a picture within what Matplotlib can draw
_PALE = "#999999"


def pooled_forest(
    typical: Interval, pooled: Mapping[str, Interval], alone: Mapping[str, Interval], *, title: str
) -> Figure:
    """Two intervals for each series, the most persistent first, over a band for the typical ρ."""
    names = sorted(pooled, key=lambda name: (-pooled[name].estimate, -pooled[name].lower))
    figure, panel = new_figure(7.2, min(0.3 * len(names) + 1.6, _TALLEST))
    rows = np.arange(len(names))
    band = panel.axvspan(typical.lower, typical.upper, color=ORANGE, alpha=0.22, linewidth=0)
    middle = panel.axvline(typical.estimate, color=ORANGE, linewidth=1.2, zorder=1)
    keys = [
        _lines(panel, rows + shift, np.array([_ends(intervals[name]) for name in names]), colour, width)
        for intervals, shift, colour, width in ((alone, -0.17, _PALE, 1.3), (pooled, 0.17, BLUE, 2.2))
    ]
    unit_root = panel.axvline(1, color=RED, linestyle="--", linewidth=1, zorder=1.5)
    _label_rows(panel, names)
    panel.set_xlabel("ρ, the sum of the AR coefficients")
    labels = ["alone (rlrt)", "pooled", "typical ρ", "unit root"]
    handles: list[Any] = [*keys, (band, middle), unit_root]
    figure.legend(handles, labels, loc="outside lower center", ncols=4, frameon=False)
    headline(figure, title)
    return figure


def priors_forest(table: pd.DataFrame, labels: Sequence[str], *, title: str) -> Figure:
    """The typical ρ under each prior, beside the probability of its unit root before and after the data."""
    figure, (left, right) = new_figure(8, min(0.3 * len(table) + 1.6, _TALLEST), 1, 2, sharey=True, width_ratios=[3, 2])
    rows, before, after = np.arange(len(table)), table["prior_probability"], table["probability"]
    _lines(left, rows, table[["estimate", "lower", "upper"]].to_numpy(), BLUE, 2.2)
    left.axvline(1, color=RED, linestyle="--", linewidth=1, zorder=1)
    left.set_xlabel("typical ρ")
    right.hlines(rows, before, after, color=_PALE, linewidth=1)
    right.plot(before, rows, "o", color=GREY, markerfacecolor="white", label="prior", clip_on=False)
    right.plot(after, rows, "o", color=BLUE, label="posterior", clip_on=False)
    right.set(xlim=(-0.03, 1.03), xlabel="probability of a unit root")
    for panel in (right, left):
        _label_rows(panel, labels)
    figure.legend(loc="outside lower right", ncols=2, frameon=False)
    headline(figure, title)
    return figure


def _ends(interval: Interval) -> tuple[float, float, float]:
    return interval.estimate, interval.lower, interval.upper


def _lines(panel: Any, rows: np.ndarray, ends: np.ndarray, colour: str, width: float) -> Any:
    """A dot and a line for each row of `ends`. It returns their key for a legend."""
    panel.hlines(rows, ends[:, 1], ends[:, 2], color=colour, linewidth=width)
    panel.scatter(ends[:, 0], rows, 10 * width, color=colour, zorder=3)
    return panel.plot([], [], "o-", color=colour, linewidth=width, markersize=4)[0]


def _label_rows(panel: Any, labels: Sequence[str]) -> None:
    panel.set_yticks(range(len(labels)), map(short, labels))
    panel.set_ylim(len(labels) - 0.4, -0.6)
    panel.spines["left"].set_visible(False)
    panel.tick_params(axis="y", length=0)
    panel.ticklabel_format(axis="x", useOffset=False)
