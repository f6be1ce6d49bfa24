"""Densities, intervals and bands from draws, which may pile up against a bound."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_level

_BINS = 512
_FAR = 150  # bandwidths from the median, beyond which stray draws are left off the grid


def smooth_density(draws: Floats, lower: float = -np.inf, upper: float = np.inf) -> tuple[Floats, Floats]:
    """A grid and a local-linear kernel estimate on it, which unlike a plain one is not pulled down at a bound.

    The grid ends exactly at a bound that the draws come near.
    """
    middle, width = np.median(draws), _bandwidth(draws)
    start = max(draws.min() - 2 * width, middle - _FAR * width, lower)
    stop = min(draws.max() + 2 * width, middle + _FAR * width, upper)
    counts, grid = np.histogram(draws, _BINS, (start, stop))
    step = grid[1] - grid[0]
    offsets = (np.arange(-_BINS, _BINS) + 0.5) * step  # from a point of the grid to the middle of a bin
    kernel = np.exp(-0.5 * (offsets / max(width, step)) ** 2)

    def moment(values: Floats, power: int) -> Floats:
        return np.correlate(kernel * offsets**power, values, "valid")[::-1]

    s0, s1, s2 = (moment(np.ones(_BINS), power) for power in range(3))
    heights = counts / (len(draws) * step)
    return grid, np.maximum((s2 * moment(heights, 0) - s1 * moment(heights, 1)) / (s0 * s2 - s1**2), 0)


def highest_density(
    draws: Floats, level: float, lower: float = -np.inf, upper: float = np.inf, at_upper: float | None = None
) -> tuple[float, float]:
    """The highest-density interval. The smooth density places it, and its ends are quantiles of the draws or bounds.

    It is closed at the upper bound if the density there is as high as at its lower end.
    `at_upper` is the density at the upper bound, if it is known better than the draws tell it.
    """
    grid, heights = smooth_density(draws, lower, upper)
    if at_upper is not None:
        fade = np.exp(-0.5 * ((upper - grid) / _bandwidth(draws)) ** 2)
        heights = heights * (1 - fade) + at_upper * fade
    cdf = np.concatenate([[0], np.cumsum(heights[1:] + heights[:-1] + 1e-12 * heights.max())])
    cdf, shares = cdf / cdf[-1], np.linspace(0, 1 - level, 201)
    below = shares[np.argmin(np.interp(shares + level, cdf, grid) - np.interp(shares, cdf, grid))]
    if grid[-1] == upper and heights[-1] >= np.interp(below, cdf, heights):  # a dip may lie between
        below = 1 - level
    start, stop = np.quantile(draws, [below, min(below + level, 1)])
    reaches_lower, reaches_upper = below == 0 and grid[0] == lower, below == 1 - level and grid[-1] == upper
    return float(lower if reaches_lower else start), float(upper if reaches_upper else stop)


def band(values: Iterable[Floats], level: float, index: pd.Index) -> pd.DataFrame:
    """The median and an equal-tailed interval of each array of draws."""
    level = check_level(level)
    rows = [np.quantile(draws, [0.5, (1 - level) / 2, (1 + level) / 2]) for draws in values]
    return pd.DataFrame(np.reshape(rows, (-1, 3)), index=index, columns=["estimate", "lower", "upper"])


def _bandwidth(draws: Floats) -> float:
    left, right = np.quantile(draws, [0.25, 0.75])
    return 1.2 * max(min(draws.std(), (right - left) / 1.349), 1e-12) * len(draws) ** -0.2
