"""From a family of tests to a confidence set: the values that are not rejected."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt
from bayes_ur.core.pacf import stable_range
from bayes_ur.core.regression import AdfRegression
from bayes_ur.frequentist.laws.gaps import periods
from bayes_ur.frequentist.laws.local_to_unity import local_parameter

# For each null value: the statistic, and the lower and upper critical values, all on the scale of a t-ratio.
Test = Callable[[Floats], tuple[Floats, Floats | float, Floats | float]]
Pieces = list[tuple[float, float]]

OUTSIDE_STABLE_RANGE = (
    "Every ρ of a stable or unit root process is rejected. That happens by chance to a few series with a unit root, "
    "and to most explosive ones: grid_bootstrap and the aligned intervals go beyond 1."
)

_TOLERANCE = 0.01  # a change in a statistic that is too small to matter: about the error of a critical value
# A cell is settled when the product of the margins at its ends is small, since interpolation errs in proportion.
# After four rounds, a small change that remains is a step of a rank statistic, and has been located well enough.
_SETTLED = [3e-4] * 4 + [0.1] * 4
_THRIFTY_ROUNDS = 3  # the rounds of few cuts that a costly test gets first
_BLOCK = 2**17  # null values times `size` in one call of a test, which bounds its memory

# Where a cell is cut, in shares of its width from the interpolated crossing, wrapping round at its ends.
_FEW_CUTS = np.array([-0.012, 0.012])
_MANY_CUTS = np.array([-0.4, -0.2, -0.09, -0.035, -0.01, 0.01, 0.035, 0.09, 0.2, 0.4])

_OUTWARD = np.concatenate([np.arange(1.0, 6), [6.5, 9], 4.0 ** np.arange(2, 11)])
_IN_STANDARD_ERRORS = np.concatenate([-_OUTWARD, [0], _OUTWARD])
# Critical values move fastest near the unit root, and that is where a set can come apart.
_NEAR_UNITY = np.array([-10, -6, -4, -2.5, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 7])


class Inversion(NamedTuple):
    """The accepted values, and the value at which the statistic is zero (or comes nearest to it)."""

    pieces: Pieces
    zero: float


def search_grid(fit: AdfRegression, *, stable: bool, costly: bool = False) -> Floats:
    """Null values of ρ, dense near the estimate and near 1: those of a stable or unit root process, or all.

    A `costly` test of the least-squares t-ratio is spared the values near 1 where that ratio is huge.
    """
    bounds = stable_range(fit.order) if stable else (-np.inf, np.inf)
    near_unity = 1 + _NEAR_UNITY / local_parameter(2.0, periods(fit), fit.short_run.sum())
    if costly:
        near_unity = near_unity[(abs(near_unity - fit.rho) < 6 * fit.std_error) | (near_unity == 1)]
    values = np.concatenate([fit.rho + fit.std_error * _IN_STANDARD_ERRORS, near_unity, bounds])
    values = np.sort(np.minimum(np.maximum(values, bounds[0]), bounds[1]))
    return values[np.concatenate([[True], values[1:] > values[:-1]])]


def invert(
    test: Test, grid: Floats, *, size: int = 1, costly: bool = False, find_zero: bool = False, noise: float = 0.0
) -> Inversion:
    """The values between the ends of `grid` whose statistic lies between its critical values.

    The statistic's crossings of each critical value are found separately, so a set that lies wholly between two
    grid points is found too. A cell with a crossing is cut again and again: in many places if the test's cost is
    mostly per call, and in two if each value is `costly`. `size` is that of the arrays that the test needs per value.
    An infinite end of the grid shares the verdict of its neighbour. `noise` is the error of simulated critical values.
    """

    def margins(values: Floats) -> Floats:
        found, step = np.empty((3, len(values))), max(1, _BLOCK // size)
        for first in range(0, len(values), step):
            statistic, lower, upper = test(values[first : first + step])
            found[:, first : first + step] = statistic - lower, upper - statistic, statistic
        return np.minimum(np.fmax(found, -1e6), 1e6)  # finite, and a statistic that is undefined rejects

    values = grid[np.isfinite(grid)]
    curves, sought = margins(values), 3 if find_zero else 2
    thrifty = [(_SETTLED[0], _FEW_CUTS)] * (_THRIFTY_ROUNDS if costly else 0)
    for settled, offsets in thrifty + [(settled, _MANY_CUTS) for settled in _SETTLED]:
        curve, cell = (curves[:sought, :-1] * curves[:sought, 1:] < -settled).nonzero()
        if not cell.size:
            break
        left, start = curves[curve, cell], values[cell]
        crossing = left / (left - curves[curve, cell + 1])
        cuts = (crossing + offsets[:, None]) % 1
        new = (start + (values[cell + 1] - start) * cuts).ravel()
        values, curves = np.concatenate([values, new]), np.concatenate([curves, margins(new)], axis=1)
        order = values.argsort()
        values, curves = values[order], curves[:, order]
    return Inversion(_pieces(values, curves, grid, noise), _zero(values, curves[2]) if find_zero else math.nan)


def unbounded(method: str, pieces: Pieces) -> list[str]:
    """A doubt if a two-sided confidence set reaches to infinity."""
    if pieces and math.isinf(pieces[-1][1] - pieces[0][0]):
        return [
            Doubt(
                f"The {method} set is unbounded: the series is too short for this level, order and score.",
                "unbounded",
                method,
            )
        ]
    return []


def _pieces(values: Floats, curves: Floats, grid: Floats, noise: float) -> Pieces:
    """The pieces of the set: each run of accepted values, extended to where the test starts to reject."""
    pieces: Pieces = []
    for first, stop in _runs(values, np.minimum(curves[0], curves[1]), noise):
        # An end lies on the curve that rejects the neighbour.
        lower = _crossing(values, curves[int(curves[0, first - 1] >= 0)], first - 1) if first else grid[0]
        upper = _crossing(values, curves[int(curves[0, stop] >= 0)], stop - 1) if stop < len(values) else grid[-1]
        pieces.append((float(lower), float(upper)))
    return pieces


def _runs(values: Floats, margin: Floats, noise: float) -> list[tuple[int, int]]:
    """Where each run of accepted values starts and stops, without the gaps and the islands that are only noise.

    A gap that is rejected by less than the noise is closed. If it holds 1, an island beside it that is accepted by
    less than the noise goes instead, which leaves the verdict on a unit root to its own test.
    """
    accepted = np.concatenate([[False], margin >= 0, [False]])
    edges = (accepted[1:] != accepted[:-1]).nonzero()[0].tolist()
    runs = list(zip(edges[::2], edges[1::2], strict=True))
    if len(runs) < 2:
        return runs

    def joined(runs: list[tuple[int, int]], *, across_one: bool) -> list[tuple[int, int]]:
        kept = runs[:1]
        for first, stop in runs[1:]:
            gap = slice(kept[-1][1], first)
            closes = margin[gap].min() > -max(noise, _TOLERANCE) and (across_one or 1 not in values[gap])
            kept.append((kept.pop()[0] if closes else first, stop))
        return kept

    runs = joined(runs, across_one=False)
    strong = min(noise, margin.max())
    runs = [run for run in runs if margin[slice(*run)].max() >= strong or 1 in values[slice(*run)]]
    return joined(runs, across_one=True)


def _zero(values: Floats, statistic: Floats) -> float:
    """Where a falling statistic meets zero: the middle, if it stays there or comes back."""
    above, below = (statistic > 0).nonzero()[0], (statistic < 0).nonzero()[0]
    if not below.size or not above.size:
        return float(values[-1 if above.size else 0])
    cells = {max(below[0] - 1, 0), min(above[-1], len(values) - 2)}
    return sum(_crossing(values, statistic, cell) for cell in cells) / len(cells)


def _crossing(values: Floats, curve: Floats, cell: int) -> float:
    """Where the line through the ends of a cell meets zero, or the nearest point of the cell."""
    (start, stop), (left, right) = values[cell : cell + 2].tolist(), curve[cell : cell + 2].tolist()
    return min(max(start + (stop - start) * left / (left - right or 1), start), stop)
