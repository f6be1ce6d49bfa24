"""A series beside what a posterior says of each of its dates."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.records.interval import format_rho, percent
from bayes_ur.core.sample import Sample
from bayes_ur.plots.labels import headline
from bayes_ur.plots.posterior import plain_log_ticks
from bayes_ur.plots.style import BLUE, GREY, ORANGE, RED, new_figure
from bayes_ur.plots.time_axis import label_times, times

OUTLIER_WEIGHT = 0.5
_WIDE_SWING = 10
_MOST_DATED, _APART = 4, 0.12  # labels, and the share of the axis between two


def weighted_series(sample: Sample, rows: Positions, weights: Floats) -> Figure:
    """The series over the `weights` of its `rows`. The lightest are marked, and up to four of them dated."""
    light = weights < OUTLIER_WEIGHT
    figure, top, bottom, time = _panels(sample, f"{light.sum()} shocks with a posterior weight below {OUTLIER_WEIGHT}")
    _mark(top, sample, time, rows[np.argsort(weights)[: light.sum()]])
    bottom.vlines(time[rows], 1, weights, colors=np.where(light, RED, GREY), linewidth=1)
    bottom.axhline(1, color=GREY, linewidth=0.5)
    bottom.set(ylabel="weight", ylim=(0, None))
    return figure


def volatility(sample: Sample, band: pd.DataFrame, level: float) -> Figure:
    """The series over the scale of its shocks."""
    figure, _, bottom, time = _panels(sample, f"the scale of its shocks, with a {percent(level)} band", 1)
    _scale_band(bottom, time, band, "scale")
    return figure


def rho_path(
    sample: Sample, band: pd.DataFrame, constant: float, scales: Mapping[str, pd.DataFrame], level: float, verdict: str
) -> Figure:
    """The series, over the path of ρ and its `constant` estimate, over any `scales` by their names."""
    heights = [1, 1.7] + [0.8] * len(scales)
    figure, (top, middle, *others) = new_figure(
        7.2, 1 + 1.4 * sum(heights), len(heights), sharex=True, height_ratios=heights
    )
    time = times(sample.index)
    _series(top, sample, time)
    top.set_ylabel("series")
    middle.plot(time, band["estimate"], color=BLUE, label="ρ by date")
    middle.fill_between(time, band["lower"], band["upper"], color=BLUE, alpha=0.2, lw=0, label=f"{percent(level)} band")
    middle.axhline(constant, color=ORANGE, linestyle="--", linewidth=1.2, label=f"constant ρ, {format_rho(constant)}")
    middle.axhline(1, color=RED, linestyle=":", linewidth=1.2, label="unit root")
    middle.set_ylabel("ρ")
    middle.ticklabel_format(axis="y", useOffset=False)
    for panel, (name, scale) in zip(others, scales.items(), strict=True):
        _scale_band(panel, time, scale, name)
    label_times(figure.axes[-1], sample.index)
    figure.align_ylabels()
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    headline(figure, f"{sample.title}: {verdict}")
    return figure


def recording_errors(sample: Sample, table: pd.DataFrame, likely: float) -> Figure:
    """The series with the values whose probability of being an error exceeds `likely`, over each date's."""
    rows, chances = np.flatnonzero(sample.observed), table["probability"].to_numpy()
    wrong = np.argsort(-chances)[: np.count_nonzero(chances > likely)]
    found = f"{len(wrong) or 'no'} likely one-off spike{'s' * (len(wrong) != 1)}"
    figure, top, bottom, time = _panels(sample, found)
    _mark(top, sample, time, rows[wrong], "as recorded")
    if len(wrong):
        top.plot(time[rows[wrong]], table["cleaned"].iloc[wrong], "D", color=BLUE, markersize=4, label="cleaned")
        figure.legend(loc="outside lower center", ncols=2, frameon=False)
    bottom.vlines(time[rows], 0, chances, colors=np.where(chances > likely, RED, GREY), linewidth=1)
    bottom.set(ylabel="probability", ylim=(0, 1.05))
    return figure


def missing_values(sample: Sample, band: pd.DataFrame, level: float) -> Figure:
    """The series, with a band from the value before each gap to the one after it."""
    figure, panel = new_figure(7.2, 3.2)
    after = band.index[np.count_nonzero(~sample.observed) :]  # the dates that were excluded at the end
    index, values = sample.index.append(after), np.append(sample.values, np.full(len(after), np.nan))
    time, gaps, lines = times(index), np.isnan(values), np.tile(values, (3, 1))
    lines[:, gaps] = band[["estimate", "lower", "upper"]].to_numpy().T
    beside = np.convolve(gaps, [1, 1, 1], "same") > 0
    panel.fill_between(time, *lines[1:], where=beside, color=BLUE, alpha=0.25, lw=0)
    panel.plot(time, np.where(beside, lines[0], np.nan), color=BLUE, linewidth=1)
    _series(panel, sample, time[: sample.length])
    label_times(panel, index)
    headline(
        figure, f"{sample.title}: {gaps.sum()} unknown value{'s' * int(gaps.sum() != 1)}, with a {percent(level)} band"
    )
    return figure


def _scale_band(panel: Any, time: Any, band: pd.DataFrame, name: str) -> None:
    """A positive quantity with its band, on a logarithmic axis if it swings widely."""
    panel.fill_between(time, band["lower"], band["upper"], color=BLUE, alpha=0.2, lw=0)
    panel.plot(time, band["estimate"], color=BLUE, linewidth=1.1)
    if band["estimate"].max() > _WIDE_SWING * band["estimate"].min():
        panel.set(yscale="log", ylabel=f"{name} (log axis)")
        plain_log_ticks(panel.yaxis)
    else:
        panel.set(ylabel=name, ylim=(0, min(band["upper"].max(), 2 * band["estimate"].max()) * 1.05))


def _panels(sample: Sample, finding: str, height: float = 2.2) -> tuple[Figure, Any, Any, Any]:
    figure, (top, bottom) = new_figure(7.2, 4.1, 2, sharex=True, height_ratios=[height, 1])
    time = times(sample.index)
    _series(top, sample, time)
    top.margins(y=0.12)
    label_times(bottom, sample.index)
    headline(figure, f"{sample.title}: {finding}")
    return figure, top, bottom, time


def _series(panel: Any, sample: Sample, time: Any) -> None:
    alone = sample.observed & (np.convolve(sample.observed, [1, 0, 1], "same") == 0)
    panel.plot(time, sample.values, color="#222222", linewidth=1.1, marker=".", markersize=3, markevery=alone.tolist())


def _mark(panel: Any, sample: Sample, time: Any, rows: Positions, name: str | None = None) -> None:
    """Mark the rows, which come most extreme first, and date those whose labels have room."""
    panel.plot(time[rows], sample.values[rows], "o", color=RED, markersize=4.5, label=name)
    dated: list[int] = []
    for row in rows:
        room = max(_APART, 0.014 * len(sample.label(row))) * sample.length
        if len(dated) < _MOST_DATED and all(abs(row - other) > room for other in dated):
            dated.append(row)
            place = {"xytext": (0, 7), "textcoords": "offset points", "ha": "center", "parse_math": False}
            box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.5}
            panel.annotate(sample.label(row), (time[row], sample.values[row]), color=RED, size=8.5, bbox=box, **place)
