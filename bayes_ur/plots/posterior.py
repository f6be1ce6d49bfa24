"""Pictures of a posterior's parameters and of what follows from them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter
from scipy.ndimage import gaussian_filter

from bayes_ur.core.arrays import Floats
from bayes_ur.core.dates.units import Unit
from bayes_ur.core.records.interval import Estimate, percent
from bayes_ur.plots.labels import headline
from bayes_ur.plots.style import BLUE, GREY, ORANGE, RED, new_figure
from bayes_ur.plots.time_axis import label_times, times

RHO, NU = "ρ, the sum of the AR coefficients", "ν (smaller means heavier tails)"
_MASSES = (0.95, 0.8, 0.5)


class Marginal(NamedTuple):
    """A parameter's posterior density on a grid, its interval, and its prior density unless that is flat."""

    name: str
    grid: Floats
    density: Floats
    interval: Estimate
    prior: Floats | None


def marginals(panels: Sequence[Marginal], *, title: str) -> Figure:
    """Each posterior beside its prior, with its interval shaded."""
    figure, axes = new_figure(7.2, 3.2, 1, len(panels), squeeze=False)
    for panel, (name, grid, density, interval, prior) in zip(axes[0], panels, strict=True):
        panel.plot(grid, density, color=BLUE, label="posterior")
        inside = (interval.lower <= grid) & (grid <= interval.upper)
        panel.fill_between(grid, density, where=inside, color=BLUE, alpha=0.16, lw=0, label=percent(interval.level))
        if prior is not None:
            panel.plot(grid, prior, color=ORANGE, linestyle="--", label="prior")
        if name == RHO and grid[-1] > 1 - 0.2 * np.ptp(grid) and grid[0] < 1:
            panel.axvline(1, color=RED, linestyle=":", linewidth=1.2, label="unit root")
        panel.set(xlabel=name, ylim=(0, 1.1 * density.max()))
        panel.ticklabel_format(axis="x", useOffset=False)
        panel.locator_params(axis="x", nbins=5)
    axes[0, 0].set_ylabel("density")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    headline(figure, title)
    return figure


def joint(rho: Floats, nu: Floats, *, title: str) -> Figure:
    """The regions of highest joint density. Smoothing reflects at the edges, where the priors may cut the draws off."""
    figure, panel = new_figure(5.6, 4.2)
    ranges = np.quantile([rho, nu], [0.0002, 0.9998 if nu.max() < 20 * np.median(nu) else 0.995], axis=1).T
    ranges[:, 0] -= 0.05 * np.ptp(ranges, axis=1)
    counts, across, up = np.histogram2d(rho, nu, 80, ranges)
    spreads = np.subtract(*np.quantile([rho, nu], [0.75, 0.25], axis=1)) / 1.349
    density = gaussian_filter(counts, 80 * 1.1 * spreads * len(rho) ** (-1 / 6) / np.ptp(ranges, axis=1))
    ranked = np.sort(density, axis=None)[::-1]
    levels = [*ranked[np.searchsorted(ranked.cumsum() / ranked.sum(), _MASSES)], np.inf]
    grid = np.linspace(across[0], across[-1], 80), np.linspace(up[0], up[-1], 80)
    filled = panel.contourf(*grid, density.T, levels, colors=["#CCE3F0", "#80B8D8", BLUE])
    panel.legend(filled.legend_elements()[0], map(percent, _MASSES), title="Posterior mass", frameon=False)
    if ranges[0, 0] < 1 < ranges[0, 1] + 0.1 * np.ptp(ranges[0]):
        panel.axvline(1, color=RED, linestyle=":", linewidth=1.2)
        panel.set_xlim(right=max(ranges[0, 1], 1) + 0.02 * np.ptp(ranges[0]))
    panel.set(xlabel=RHO, ylabel=NU)
    panel.ticklabel_format(useOffset=False)
    headline(figure, f"{title}: correlation of ρ and ν {np.corrcoef(rho, nu)[0, 1]:.2f}".replace(" -0.", " −0."))
    return figure


def impulse_response(band: pd.DataFrame, unit: Unit, *, title: str) -> Figure:
    """The median response and its band."""
    figure, panel = new_figure(7.2, 3.2)
    panel.fill_between(band.index, band["lower"], band["upper"], color=BLUE, alpha=0.16, lw=0)
    panel.plot(band.index, band["estimate"], color=BLUE)
    panel.axhline(0, color=GREY, linewidth=0.6)
    panel.axhline(0.5, color=GREY, linewidth=0.8, linestyle=":")
    panel.set(
        xlabel=f"{unit.name if unit.size == 1 else 'period'}s after a shock of size 1",
        ylabel="response",
        xlim=(0, band.index[-1]),
    )
    panel.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    headline(figure, title)
    return figure


def forecast(past: pd.Series, band: pd.DataFrame, *, title: str) -> Figure:
    """The last values, and the band that opens from them."""
    figure, panel = new_figure(7.2, 3.2)
    dated = band.index.name != "steps_ahead"
    index = past.index.append(band.index) if dated else pd.RangeIndex(1 - len(past), len(band) + 1)
    time = times(index)
    panel.plot(time[: len(past)], past.to_numpy(), color="#222222", linewidth=1.1)
    estimate, lower, upper = (np.append(past.iloc[-1], band[name]) for name in ("estimate", "lower", "upper"))
    panel.fill_between(time[len(past) - 1 :], lower, upper, color=BLUE, alpha=0.16, lw=0)
    panel.plot(time[len(past) - 1 :], estimate, color=BLUE)
    panel.set_xlabel("" if dated else "steps ahead")
    label_times(panel, index)
    headline(figure, title)
    return figure


def bayes_factors(lowers: Floats, factors: Floats, errors: Floats, *, title: str) -> Figure:
    """The Bayes factor for a unit root, within two Monte Carlo errors, against its alternative's lower bound."""
    figure, panel = new_figure(7.2, 3.2)
    shown = np.maximum(factors, 1e-12)
    spread = np.exp(2 * errors / shown)
    panel.fill_between(lowers, shown / spread, shown * spread, color=BLUE, alpha=0.16, lw=0)
    panel.plot(lowers, shown, color=BLUE)
    panel.axhline(1, color=GREY, linewidth=0.8)
    for text, shift, anchor in (("favours a unit root", 3, "bottom"), ("favours stationarity", -4, "top")):
        panel.annotate(text, (-1, 1), (5, shift), textcoords="offset points", va=anchor, color=GREY, size=9)
    panel.set(yscale="log", xlim=(-1, 1), ylim=(min(shown.min(), 0.5) / 1.5, max(shown.max(), 2) * 1.5))
    panel.set(xlabel="lower, where the alternative is φ₁ ~ Uniform(lower, 1)", ylabel="Bayes factor")
    plain_log_ticks(panel.yaxis)
    headline(figure, title)
    return figure


def prior_rows(
    table: pd.DataFrame,
    labels: Sequence[str],
    *,
    title: str,
    quantity: str = RHO,
    null: float = 1,
    hypothesis: str = "a unit root",
) -> Figure:
    """A row for each prior: its interval beside the `null` value, and its Bayes factor. The first is the baseline."""
    figure, (left, right) = new_figure(7.6, 1.5 + 0.27 * len(table), 1, 2, sharey=True, width_ratios=[2, 1])
    rows, colours = np.arange(len(table)), [BLUE] + [GREY] * (len(table) - 1)
    left.hlines(rows, table["lower"], table["upper"], colors=colours, linewidth=2)
    left.scatter(table["estimate"], rows, 24, colours, zorder=3)
    right.scatter(np.maximum(table["bayes_factor"], 1e-12), rows, 24, colours, zorder=3)
    right.set(xscale="log", xlabel=f"Bayes factor for\n{hypothesis}")
    right.set_xlim(min(right.get_xlim()[0], 1) / 2, max(right.get_xlim()[1], 1) * 2)
    plain_log_ticks(right.xaxis)
    left.set_yticks(rows, labels, fontsize=9)
    left.set(xlabel=quantity, ylim=(len(table) - 0.4, -0.6))
    left.ticklabel_format(axis="x", useOffset=False)
    for panel, line in ((left, null), (right, 1)):
        panel.axvline(line, color=RED, linestyle="--", linewidth=1)
        panel.grid(axis="y", color="#EEEEEE")
        panel.set_axisbelow(True)
        panel.tick_params(axis="y", length=0)
    headline(figure, title)
    return figure


def plain_log_ticks(axis: Any) -> None:
    """Label a logarithmic axis with ordinary numbers."""
    if np.ptp(np.log10(axis.get_view_interval())) < 2.2:
        axis.set_major_locator(LogLocator(subs=(1, 3)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())
