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
    typical: Mapping[str, Interval], pooled: Mapping[str, Interval], alone: Mapping[str, Interval], *, title: str
) -> Figure:
    """The panel's intervals, of which the first is recommended and makes a band, above two for each series."""
    names = sorted(pooled, key=lambda name: (-pooled[name].estimate, -pooled[name].lower))
    typical = {name: found for name, found in typical.items() if found.pieces}
    figure, panel = new_figure(7.2, min(0.3 * (len(names) + len(typical)) + 1.8, _TALLEST))
    rows, first = np.arange(len(names)), next(iter(typical.values()))
    band = panel.axvspan(first.lower, first.upper, color=ORANGE, alpha=0.22, linewidth=0)
    keys = [
        _lines(panel, rows + shift, np.array([_ends(intervals[name]) for name in names]), colour, width)
        for intervals, shift, colour, width in ((alone, -0.17, _PALE, 1.3), (pooled, 0.17, BLUE, 2.2))
    ]
    above = np.arange(-len(typical), 0) - 0.5
    for row, found in zip(above, typical.values(), strict=True):
        style = {"color": ORANGE if found is first else GREY, "linewidth": 3, "solid_capstyle": "butt"}
        panel.plot([found.lower, found.estimate, found.upper], [row] * 3, "o-", markevery=[1], **style)
    panel.axhline(-0.75, color=_PALE, linewidth=0.6)
    unit_root = panel.axvline(1, color=RED, linestyle="--", linewidth=1, zorder=1.5)
    _label_rows(panel, names)
    panel.set_yticks(above, list(typical), minor=True, fontweight="bold")
    panel.tick_params(axis="y", which="minor", length=0)
    panel.set(xlabel="ρ, the sum of the AR coefficients", ylim=(len(names) - 0.4, above[0] - 0.6))
    entries: dict[str, Any] = {"recommended": band, "alone (rlrt)": keys[0], "pooled": keys[1], "unit root": unit_root}
    if not any(own.pieces for own in alone.values()):
        del entries["alone (rlrt)"]
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=4, frameon=False)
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
