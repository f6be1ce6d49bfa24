"""Linear regression by the Student-t pseudo-likelihood, with ν fixed or estimated (Lucas, section 4.3)."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit

Nu = float | Literal["estimate"]

_ROUGH, _FINE = 1e-2, 1e-8  # steps at which a search and a final fit stop, in units of about a standard error
_MAX_STEPS = 5000
_SUBSETS = 8
_COLLAPSED = 1e-4  # a scale this far below that of the shocks has collapsed
_NORMAL_NU = 1000.0  # an estimate beyond this is reported as infinite


@dataclass(frozen=True, eq=False)
class StudentRegression:
    """The fit. `weights` is 1 for a residual of zero and falls to 0 for a wild one; `covariance` is the sandwich.

    `collapsed` says that the likelihood rose without bound as the scale fell, as it does when a share of
    ν/(ν + 1) of the observations can be fitted exactly. The scale was then held at that of the other residuals.
    """

    coefficients: Floats
    scale: float
    nu: float
    residuals: Floats
    weights: Floats
    covariance: Floats
    converged: bool
    collapsed: bool


@dataclass(frozen=True, eq=False)
class _Mode:
    residuals: Floats
    scale: float
    nu: float
    log_likelihood: float
    converged: bool

    @cached_property
    def weights(self) -> Floats:
        return 1 / (1 + (self.residuals / self.scale) ** 2 / self.nu)


_height = attrgetter("log_likelihood")


def student_regression(design: Floats, response: Floats, nu: Nu = 3.0, *, shock: float = math.inf) -> StudentRegression:
    """Maximise the likelihood by reweighted least squares from several starts, and keep the highest mode.

    One start is all coefficients zero, so regress the changes of a series, not its levels: the random walk is then
    a start that no outlier can spoil. `shock` is a robust size of a typical residual, if one is known; without it
    an outlier of 10,000 times the others can pass for a collapse. An estimated ν is at least 1.
    """
    rows, columns = design.shape
    basis = np.ascontiguousarray(np.linalg.qr(design)[0].T)
    least_squares = response - (basis @ response) @ basis
    floor = _COLLAPSED * min(shock, math.sqrt(least_squares @ least_squares / rows))
    if nu == "estimate":
        # Any `columns` points can be fitted exactly: stay well clear of the ν at which that alone is a collapse.
        lowest = max(1.0, 2 * columns / (rows - columns))
        mode = _best_nu(basis, _best_mode(basis, response, least_squares, max(3.0, lowest), floor), lowest, floor)
    else:
        mode = _best_mode(basis, response, least_squares, nu, floor)
    mode = _climb(basis, mode.residuals, mode.scale, mode.nu, floor, _FINE)
    if collapsed := mode.scale <= floor:
        sizes = np.abs(mode.residuals)
        held = float(np.median(sizes[sizes > min(10 * floor, sizes.max() / 2)])) / 0.6745
        mode = _climb(basis, mode.residuals, held, mode.nu, held, _FINE)

    # In a basis that is orthonormal under the weights, even a wild regressor leaves the sandwich well conditioned.
    root = np.sqrt(mode.weights)
    weighted, triangle = np.linalg.qr(design * root[:, None])
    inverse = np.linalg.inv(triangle)
    coefficients = inverse @ (weighted.T @ (root * response))
    influence = inverse @ _influence(weighted, mode, held_scale=collapsed)
    covariance = influence @ influence.T
    return StudentRegression(
        coefficients, mode.scale, mode.nu, mode.residuals, mode.weights, covariance, mode.converged, collapsed
    )


def _influence(weighted: Floats, mode: _Mode, *, held_scale: bool) -> Floats:
    """Each row's effect on the coefficients in the weighted basis: the inverse Hessian times its score.

    The scale is a parameter like the others. Only so do Lucas's standard errors replicate when errors are skewed.
    """
    shrunk = np.sqrt(mode.weights) * mode.residuals / mode.scale
    terms = np.vstack([weighted.T, shrunk])
    hessian = (terms * (2 * mode.weights - 1)) @ terms.T  # ψ′ is proportional to w(2w − 1)
    hessian[-1, -1] += shrunk @ shrunk
    scores = terms * shrunk
    scores[-1] -= 1 / (1 + 1 / mode.nu)
    free = slice(-1 if held_scale else None)
    return mode.scale * np.linalg.solve(hessian[free, free], scores[free])[: weighted.shape[1]]


def _best_mode(basis: Floats, response: Floats, least_squares: Floats, nu: float, floor: float) -> _Mode:
    """The highest mode reached from least squares, from zero and, if need be, from fits to a few of the rows."""
    columns, rows = basis.shape
    middle = (rows + columns) // 2

    def climb(start: Floats) -> _Mode:
        return _climb(basis, start, np.partition(np.abs(start), middle)[middle], nu, floor, _ROUGH)

    best = max(climb(least_squares), climb(response), key=_height)
    # Modes multiply when some rows are all but ignored, which takes outliers or a small ν.
    if np.count_nonzero(best.weights < 0.1) > rows // 500:
        subsets = _subsets(rows, columns + 1)
        fits = np.linalg.pinv(basis.T[subsets]) @ least_squares[subsets, None]
        best = max(best, *map(climb, least_squares - fits[..., 0] @ basis), key=_height)
    return best


@lru_cache(maxsize=32)
def _subsets(rows: int, size: int) -> NDArray[np.intp]:
    """Scattered sets of rows. They are the same at every call, so that the estimate is a function of the data."""
    return np.random.default_rng(0).random((_SUBSETS, rows)).argpartition(size - 1)[:, :size]


def _best_nu(basis: Floats, start: _Mode, lowest: float, floor: float) -> _Mode:
    """Maximise the profile likelihood over 1/ν."""
    from scipy.optimize import minimize_scalar

    modes = [start]

    def loss(inverse_nu: float) -> float:
        modes.append(_climb(basis, modes[-1].residuals, modes[-1].scale, 1 / inverse_nu, floor, _ROUGH**2))
        return -modes[-1].log_likelihood

    minimize_scalar(loss, bounds=(0, 1 / lowest), method="bounded", options={"xatol": 1e-4})
    best = max(modes, key=_height)
    return best if best.nu < _NORMAL_NU else _climb(basis, best.residuals, best.scale, math.inf, floor, _FINE)


def _climb(basis: Floats, start: Floats, scale: float, nu: float, floor: float, tolerance: float) -> _Mode:
    """The mode above the fit whose residuals are `start`."""
    residuals = start.copy()
    scale, converged = _reweight(basis.copy(), residuals, max(scale, floor), 1 / nu, floor, tolerance)
    squares = (residuals / scale) ** 2
    if nu > _NORMAL_NU**2:
        density = -0.5 * (math.log(2 * math.pi) * len(start) + squares.sum())
    else:
        constant = math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2) - 0.5 * math.log(nu * math.pi)
        density = constant * len(start) - (nu + 1) / 2 * np.log1p(squares / nu).sum()
    return _Mode(residuals, scale, nu, density - len(start) * math.log(scale), converged)


@jit
def _reweight(
    basis: Floats, residuals: Floats, scale: float, inverse_nu: float, floor: float, tolerance: float
) -> tuple[float, bool]:
    """Reweighted least squares in place. Returns the scale, and whether the steps fell below `tolerance`.

    Each pass makes the basis orthonormal under the new weights, and projects it out of the residuals. Dividing
    by the sum of the weights gives the same scale in the end as dividing by n, in fewer passes.
    """
    columns, rows = basis.shape
    weights = np.empty(rows)
    for _ in range(_MAX_STEPS):
        steepness, moved, total = inverse_nu / scale**2, 0.0, 0.0
        for t in range(rows):
            weights[t] = 1 / (1 + steepness * residuals[t] ** 2)
            total += weights[t]
        for j in range(columns):
            column = basis[j]
            for i in range(j):
                project_out(basis[i], column, weights)
            shrink = 1 / math.sqrt(inner(column, column, weights))
            for t in range(rows):
                column[t] *= shrink
            moved += project_out(column, residuals, weights) ** 2
        previous, scale = scale, max(floor, math.sqrt(inner(residuals, residuals, weights) / total))
        if moved + total * (scale - previous) ** 2 < (tolerance * scale) ** 2:
            return scale, True
    return scale, False


@jit
def project_out(unit: Floats, target: Floats, weights: Floats) -> float:
    """Take from `target`, in place, its component along a weighted unit vector. Returns that component."""
    share = inner(unit, target, weights)
    for t in range(len(target)):
        target[t] -= share * unit[t]
    return share


@jit
def inner(left: Floats, right: Floats, weights: Floats) -> float:
    """The weighted inner product."""
    total = 0.0
    for t in range(len(weights)):
        total += left[t] * right[t] * weights[t]
    return total
