"""Intervals as horizontal lines, with the unit root marked."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from bayes_ur.core.arrays import Floats
from bayes_ur.core.records.interval import Interval, percent
from bayes_ur.plots.labels import headline, short
from bayes_ur.plots.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, new_figure

_PANELS_ACROSS = 3
_ANSWER_ROW = -1.3  # above the methods, which count down from 0
_TALLEST = 200  # inches, which keeps a picture within what Matplotlib can draw


def forest(
    intervals: Sequence[Interval],
    densities: Mapping[str, tuple[Floats, Floats]],
    recommended: Interval | None = None,
    *,
    title: str,
) -> Figure:
    """One series' intervals, under the posterior `densities`: a grid and its heights for each Bayesian method."""
    heights = [1.9] * bool(densities) + [0.3 * len(intervals) + (0.6 if recommended else 0.2)]
    figure, axes = new_figure(7.2, sum(heights) + 1, len(heights), sharex=True, squeeze=False, height_ratios=heights)
    top, panel = axes[0, 0], axes[-1, 0]
    colours = dict(zip(densities, cycle([BLUE, ORANGE, GREEN, PURPLE])))
    limits = _limits([*intervals, *filter(None, [recommended])], [_bulk(*density) for density in densities.values()])
    for label, (grid, density) in densities.items():
        top.plot(grid, density, color=colours[label], linewidth=1.6, label=short(label))
        shaded = next(interval for interval in intervals if interval.method == label)
        top.fill_between(grid, density, where=[rho in shaded for rho in grid], color=colours[label], alpha=0.16, lw=0)
    if densities:
        top.set(yticks=[], ylim=(0, 1.08 * top.get_ylim()[1]))
        top.spines["left"].set_visible(False)
        top.tick_params(bottom=False)
        _mark_unit_root(top, limits)
        # The legend stands in the margin, where it hides no density.
        top.legend(
            top.lines[: len(densities)], map(short, densities), title="Posterior density", alignment="left",
            loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9, title_fontsize=9, handlelength=1.2,
        )  # fmt: skip
    if recommended:
        _draw_answer(panel, recommended, limits)
    _draw(panel, intervals, [colours.get(interval.method, GREY) for interval in intervals], limits)
    panel.set_yticks(range(len(intervals)), [short(interval.method) + _mark(interval) for interval in intervals])
    figures = panel.secondary_yaxis("right")
    figures.set_ticks(range(len(intervals)), map(_figures, intervals), fontsize=9, color=GREY)
    if recommended:
        panel.set_ylim(top=_ANSWER_ROW - 0.7)
        for axis, text in ((panel.yaxis, recommended.method), (figures.yaxis, _figures(recommended))):
            axis.set_ticks([_ANSWER_ROW], [text], minor=True, fontsize=9.5, fontweight="bold")
            axis.set_tick_params(which="minor", length=0)
    figures.tick_params(length=0)
    figures.spines["right"].set_visible(False)
    if limits[0] < 1 < limits[1]:
        top.text(1, 1.01, "unit root", transform=top.get_xaxis_transform(), ha="center", va="bottom", color=RED, size=9)
    roots = "\n* for the largest root" if any(map(_mark, intervals)) else ""
    panel.set_xlabel(f"ρ, the sum of the AR coefficients: estimates and {percent(intervals[0].level)} intervals{roots}")
    headline(figure, title)
    return figure


def forests(names: Sequence[str], panels: Mapping[str, Sequence[Interval]], *, title: str) -> Figure:
    """A panel for each method, with an interval for each of the named series."""
    columns = min(len(panels), 2 if len(panels) == 4 else _PANELS_ACROSS)
    rows = math.ceil(len(panels) / columns)
    height = min(rows * (0.21 * len(names) + 0.75) + 0.7, _TALLEST)
    figure, axes = new_figure(max(6.0, 1.7 + 2.5 * columns), height, rows, columns, squeeze=False)
    limits = _limits([interval for intervals in panels.values() for interval in intervals], [])
    for position, (panel, (label, intervals)) in enumerate(zip(axes.flat, panels.items(), strict=False)):
        _draw(panel, intervals, list(map(_side, intervals)), limits, size=0.8)
        panel.set_yticks(*((range(len(names)), map(short, names)) if position % columns == 0 else ([],)))
        panel.set_title(short(label) + " (largest root)" * any(map(_mark, intervals)), fontsize=10)
        panel.tick_params(labelsize=9)
    for panel in axes.flat[len(panels) :]:
        panel.remove()
    keys = [Line2D([], [], color=colour, marker="o", markersize=4) for colour in (GREY, BLUE, ORANGE)]
    keys.append(Line2D([], [], color=RED, linestyle="--", linewidth=1))
    figure.legend(
        keys, ["holds 1", "below 1", "above 1", "unit root"], loc="outside lower center", ncols=4, frameon=False
    )
    headline(figure, title)
    return figure


def _draw_answer(panel: Any, interval: Interval, limits: tuple[float, float]) -> None:
    """A heavy line above the rows, and a pale band behind them."""
    for piece in np.clip(interval.pieces, *limits):
        panel.plot(piece, [_ANSWER_ROW] * 2, color="black", linewidth=3.6, solid_capstyle="butt")
        panel.axvspan(*piece, color="black", alpha=0.05, linewidth=0, zorder=0)
    panel.plot(interval.estimate, _ANSWER_ROW, "D", color="black", markersize=7)


def _draw(
    panel: Any, intervals: Sequence[Interval], colours: Sequence[str], limits: tuple[float, float], size: float = 1
) -> None:
    """A line per piece and a dot per estimate. An arrowhead shows that a piece goes on beyond the axis."""
    pieces = [(row, *piece) for row, interval in enumerate(intervals) for piece in interval.pieces]
    rows, lower, upper = np.reshape(pieces, (-1, 3)).T
    panel.hlines(range(len(intervals)), *limits, color="#EEEEEE", linewidth=0.8, zorder=0)
    inks = [colours[int(row)] for row in rows]
    panel.hlines(rows, np.clip(lower, *limits), np.clip(upper, *limits), colors=inks, linewidth=2.2 * size)
    for beyond, edge, marker in [(lower < limits[0], limits[0], "<"), (upper > limits[1], limits[1], ">")]:
        for piece in np.flatnonzero(beyond):
            panel.plot(edge, rows[piece], marker, color=inks[piece], markersize=6 * size, clip_on=False)
    faces = ["white" if _mark(interval) else colour for interval, colour in zip(intervals, colours, strict=True)]
    estimates = [interval.estimate if interval.pieces else math.nan for interval in intervals]
    panel.scatter(estimates, range(len(intervals)), 36 * size**2, facecolors=faces, edgecolors=colours, zorder=3)
    for row, interval in enumerate(intervals):
        if not interval.pieces:
            word = "empty set" if interval.status == "empty" else "no interval"
            panel.text(0.02, row, word, transform=panel.get_yaxis_transform(), va="center", style="italic", size=8.5)
    panel.set_ylim(len(intervals) - 0.4, -0.6)
    panel.spines["left"].set_visible(False)
    panel.tick_params(axis="y", length=0)
    _mark_unit_root(panel, limits)


def _mark_unit_root(panel: Any, limits: tuple[float, float]) -> None:
    panel.axvline(1, color=RED, linestyle="--", linewidth=1, zorder=1)
    panel.set_xlim(limits)
    panel.ticklabel_format(axis="x", useOffset=False)
    panel.locator_params(axis="x", nbins=6)


def _limits(intervals: Sequence[Interval], ranges: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """The range of the axis: the unit root, every estimate, and every end that is not an outlier among them."""
    estimates = [1.0, *(interval.estimate for interval in intervals if math.isfinite(interval.estimate))]
    ends = [end for interval in intervals for piece in interval.pieces for end in piece]
    lengths = [length for interval in intervals if math.isfinite(length := interval.upper - interval.lower)]
    reach = max(4 * float(np.median(lengths)), float(np.ptp(estimates))) if lengths else 1.0
    shown = [end for end in (*ends, *np.ravel(ranges)) if min(estimates) - reach <= end <= max(estimates) + reach]
    lowest, highest = min(estimates + shown), max(estimates + shown)
    margin = 0.05 * (highest - lowest) or 0.1
    return lowest - margin, highest + margin


def _bulk(grid: Floats, density: Floats) -> tuple[float, float]:
    visible = grid[density > 0.01 * density.max()]
    return visible.min(), visible.max()


def _side(interval: Interval) -> str:
    """The colour that says on which side of 1 an interval lies."""
    return BLUE if interval.upper < 1 else ORANGE if interval.lower > 1 else GREY


def _mark(interval: Interval) -> str:
    return "*" if interval.target != "sum" and interval.status != "failed" else ""


def _figures(interval: Interval) -> str:
    if not interval.pieces:
        return ""
    hull = replace(interval, pieces=((interval.lower, interval.upper),)).format_pieces()
    hull += " with gaps" * (len(interval.pieces) > 1)
    estimate = "1.000" if interval.estimate == 1 else interval.format_estimate()
    return f"{estimate}  {hull}".replace("-", "−").replace("inf", "∞")
