"""A series divided into periods, with ρ in each and the differences between them."""

from collections.abc import Mapping, Sequence
from itertools import chain, cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from bayes_ur.core.records.interval import Interval, percent
from bayes_ur.core.sample import Sample
from bayes_ur.plots.labels import headline, short
from bayes_ur.plots.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, new_figure
from bayes_ur.plots.time_axis import label_times, times

Figures = Sequence[float]  # starts with an estimate and the ends of its interval


def periods(
    sample: Sample,
    parts: Sequence[Sample],
    intervals: Sequence[Mapping[str, Interval]],
    changes: Mapping[tuple[int, int], Mapping[str, Figures]],
    level: float,
) -> Figure:
    """`intervals` holds each period's by method, the recommended one first, and `changes` those of pairs of periods."""
    heights = [1.4, 2.0, 0.4 + 0.17 * len(changes) * (1 + len(intervals[0]))]
    figure, (top, middle, bottom) = new_figure(7.2, sum(heights) + 1.5, 3, height_ratios=heights)
    middle.sharex(top)
    time = times(sample.index)
    colours = dict(zip(intervals[0], chain(["black"], cycle([BLUE, ORANGE, GREEN, PURPLE])), strict=False))
    top.plot(time, sample.values, color=GREY, linewidth=0.9)
    for part, own in zip(parts, intervals, strict=True):
        first, last = time[sample.index.get_indexer(part.index[[0, -1]])]
        for place, (label, interval) in enumerate(own.items(), 1):
            at = first + (last - first) * place / (len(own) + 1)
            middle.plot([at, at], np.clip([interval.lower, interval.upper], -1.5, 1.5), color=colours[label], lw=2)
            middle.plot(at, interval.estimate, "o", color=colours[label], markersize=5, label=short(label))
        for panel in (top, middle) if part is not parts[0] else ():
            panel.axvline(first, color=GREY, linestyle=":", linewidth=1)
    middle.axhline(1, color=RED, linestyle="--", linewidth=1)
    middle.set_title(f"ρ in each period, with {percent(level)} intervals", loc="left", size=9.5)
    label_times(middle, sample.index)
    _differences(bottom, parts, changes, colours)
    handles, names = (items[: len(colours)] for items in middle.get_legend_handles_labels())
    figure.legend(handles, names, loc="outside lower center", ncols=min(len(names), 4), frameon=False, fontsize=9)
    headline(figure, sample.describe())
    return figure


def _differences(
    panel: Any,
    parts: Sequence[Sample],
    changes: Mapping[tuple[int, int], Mapping[str, Figures]],
    colours: Mapping[str, str],
) -> None:
    for row, own in enumerate(changes.values()):
        for place, (label, (estimate, lower, upper, *_)) in enumerate(own.items(), 1):
            at = row - 0.5 + place / (len(own) + 1)
            panel.plot(np.clip([lower, upper], -2, 2), [at, at], color=colours[label], linewidth=2)
            panel.plot(estimate, at, "o", color=colours[label], markersize=5)
    names = [f"from {parts[later].label(0)}\nless from {parts[earlier].label(0)}" for earlier, later in changes]
    panel.set_yticks(range(len(names)), names, fontsize=8)
    panel.set_ylim(len(names) - 0.5, -0.5)
    panel.tick_params(axis="y", length=0)
    panel.spines["left"].set_visible(False)
    panel.axvline(0, color=RED, linestyle="--", linewidth=1)
    panel.set_title("The later ρ less the earlier", loc="left", size=9.5)
