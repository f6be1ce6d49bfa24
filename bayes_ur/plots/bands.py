"""A series over time: with its outliers, or above the intervals of its windows."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bayes_ur.core.arrays import Bools
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.interval import Interval, percent
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.plots.labels import headline, short
from bayes_ur.plots.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, new_figure
from bayes_ur.plots.time_axis import label_times, times


def series_with_outliers(sample: Sample, *, additive: Sequence[int], shocks: Sequence[int]) -> Figure:
    """The series and its least-squares terms, above its residuals. The arguments are the outliers' positions."""
    figure, (top, bottom) = new_figure(7.2, 4.1, 2, sharex=True, height_ratios=[2.2, 1])
    time, fit = times(sample.index), least_squares(sample)
    _series(top, sample, time)
    if sample.terms.seasons == 1:
        terms = np.where(sample.observed, sample.terms.matrix(sample.length) @ sample.removed, np.nan)
        name = "trend" if sample.terms.degree > 0 else "mean"
        top.plot(time, terms, color=GREY, linewidth=0.8, linestyle=":", label=name)
    residuals = np.full(sample.length, np.nan)
    residuals[fit.rows] = fit.residuals / fit.residuals.std()
    bottom.plot(time, residuals, color=GREY, linewidth=0.8)
    bottom.axhline(0, color=GREY, linewidth=0.4)
    bottom.set_ylabel("residual / sd", fontsize=9)
    for positions, marker, colour, name in [
        (shocks, "o", ORANGE, "large shock"),
        (additive, "D", RED, "one-off spike"),
    ]:
        if at := list(positions):
            style = {"marker": marker, "color": colour, "linestyle": "", "markersize": 5}
            top.plot(time[at], sample.values[at], label=name, **style)
            bottom.plot(time[at], residuals[at], **style)
    _legend(top)
    label_times(bottom, sample.index)
    headline(figure, sample.series.title)
    return figure


def bands(
    sample: Sample,
    ends: pd.Index,
    intervals: Mapping[str, Sequence[Interval]],
    explosive: Mapping[str, Sequence[bool]],
    *,
    title: str,
) -> Figure:
    """The series, and a panel for each method with its windows' intervals at their last dates, `ends`.

    `explosive` says of each method's windows whether they seem so.
    """
    heights = [1.2] + [1.9] * len(intervals)
    figure, axes = new_figure(7.2, sum(heights) + 0.9, len(heights), sharex=True, height_ratios=heights)
    time = times(sample.index)
    _series(axes[0], sample, time)
    _legend(axes[0])
    at = time[sample.index.get_indexer(ends)]
    every = np.array([(item.lower, item.estimate, item.upper, 1) for row in intervals.values() for item in row])
    lowest, highest = every[np.isfinite(every)].min(), every[np.isfinite(every)].max()
    margin = 0.07 * (highest - lowest) or 0.1
    for panel, (label, row) in zip(axes[1:], intervals.items(), strict=True):
        _band(panel, at, row, (lowest - 2 * margin, highest + margin))
        _mark_windows(panel, at, row, np.array(explosive[label]), sample.notes)
        _breaks(panel, sample, time)
        quantity = "ρ" if all(interval.target == "sum" for interval in row) else "the largest root"
        panel.set_title(f"{short(label)}: {percent(row[0].level)} interval for {quantity}", loc="left", size=9.5)
    axes[-1].set_xlabel("last date of the window")
    label_times(axes[-1], sample.index)
    headline(figure, title)
    return figure


def _band(panel: Any, at: Any, intervals: Sequence[Interval], limits: tuple[float, float]) -> None:
    lower, upper = np.clip([(interval.lower, interval.upper) for interval in intervals], *limits).T
    estimates = np.array([interval.estimate for interval in intervals])
    panel.fill_between(at, lower, upper, color=BLUE, alpha=0.2, linewidth=0)
    panel.plot(at, estimates, color=BLUE, linewidth=1.4)
    # A window without neighbours has no band to be part of.
    present = ~np.isnan(lower)
    alone = _isolated(present)
    panel.vlines(at[alone], lower[alone], upper[alone], color=BLUE, alpha=0.4, linewidth=2)
    panel.plot(at[alone], estimates[alone], ".", color=BLUE)
    for position, interval in zip(at, intervals, strict=True):
        for (_, start), (end, _) in pairwise(interval.pieces):
            panel.plot([position] * 2, [start, end], color="white", linewidth=2, solid_capstyle="butt", zorder=1.5)
    panel.axhline(1, color=RED, linestyle="--", linewidth=1)
    panel.text(0.005, 1, "unit root", transform=panel.get_yaxis_transform(), va="bottom", color=RED, size=8.5)
    panel.set_ylim(limits)
    panel.ticklabel_format(axis="y", useOffset=False)


def _mark_windows(panel: Any, at: Any, intervals: Sequence[Interval], explosive: Bools, shared: Sequence[str]) -> None:
    """Marks along the foot of a band, each kind with its count. A doubt about the whole series marks no window."""
    absent = np.array([not interval.pieces for interval in intervals]) & ~explosive
    doubted = np.array(
        [any(isinstance(note, Doubt) and note not in shared for note in each.notes) for each in intervals]
    )
    for name, chosen, marker, colour in [
        ("explosive", explosive, "^", RED),
        ("in doubt", doubted & ~explosive & ~absent, "|", ORANGE),
        ("no interval", absent, "x", GREY),
    ]:
        if count := np.count_nonzero(chosen):
            style = {"transform": panel.get_xaxis_transform(), "color": colour, "markersize": 5}
            panel.plot(at[chosen], np.full(count, 0.045), marker, label=f"{name} ({count})", **style)
    if (explosive | absent | doubted).any():
        spacing = {"borderpad": 0, "handletextpad": 0, "columnspacing": 0.4}
        panel.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=3, frameon=False, fontsize=8.5, **spacing)


def _series(panel: Any, sample: Sample, time: Any) -> None:
    panel.plot(time, sample.values, color="#222222", linewidth=1.1 if sample.length < 1000 else 0.6)
    if len(alone := np.flatnonzero(_isolated(sample.observed))):
        panel.plot(time[alone], sample.values[alone], ".", color="#222222", markersize=2.5)
    panel.margins(x=0.01)
    _breaks(panel, sample, time)
    excluded = sample.series.excluded
    for name, absent, colour in [("missing", ~sample.observed & ~excluded, GREY), ("excluded", excluded, PURPLE)]:
        if absent.any():
            # A gap reaches to the values on either side of it, as the hole in the line does.
            wide = absent | np.r_[absent[1:], False] | np.r_[False, absent[:-1]]
            shading = {"color": colour, "alpha": 0.22, "linewidth": 0, "transform": panel.get_xaxis_transform()}
            panel.fill_between(time, 0, 1, where=wide, label=name, **shading)


def _breaks(panel: Any, sample: Sample, time: Any) -> None:
    for name, starts, line in [("break", sample.terms.breaks, "-"), ("new slope", sample.terms.slope_breaks, "--")]:
        for number, position in enumerate(starts):
            named = number == 0 and panel is panel.figure.axes[0]
            panel.axvline(time[position], color=GREEN, linewidth=0.9, linestyle=line, label=name if named else None)


def _legend(panel: Any) -> None:
    if panel.get_legend_handles_labels()[0]:
        panel.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=5, frameon=False, fontsize=9, borderpad=0)


def _isolated(present: Bools) -> Bools:
    """Whether each place is present while its neighbours are not."""
    padded = np.pad(present, 1)
    return present & ~padded[:-2] & ~padded[2:]
