"""The compiled search for an M-estimate of a regression whose errors are a moving average.

`rows` holds the regressors and then the response, and `point` their coefficients and then the MA ones. One loss
covers all scores: its weight ψ(u)/u is min(1, `bend`/|u|) / (1 + `inverse_nu`·u²), with at most one of the two active.
"""

import math

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.frequentist.fits.student_regression import inner, project_out

LARGEST_MA_ROOT = 0.99
_TOLERANCE = 1e-6  # of a step, in units of about a standard error
_MAX_STEPS = 2000


@jit
def descend(rows: Floats, point: Floats, scale: float, inverse_nu: float, bend: float) -> bool:
    """Move `point` to a minimum by reweighted Gauss–Newton steps, and say whether they converged."""
    columns, trial = len(rows) - 1, point.copy()
    errors = residuals(rows, point)
    value = loss(errors, scale, inverse_nu, bend)
    for _ in range(_MAX_STEPS):
        slopes, weights = gradients(rows, point, errors), np.empty(len(errors))
        for t in range(len(errors)):
            size = abs(errors[t]) / scale
            weights[t] = (1.0 if size <= bend else bend / size) / (1 + inverse_nu * size**2)
        triangle = _orthogonalise(slopes, errors, weights)
        step, size = _solve(triangle, len(point))
        _advance(trial, point, step, 1e-6)
        if not roots_within(trial[columns:], LARGEST_MA_ROOT):  # on the edge, and pressing outwards
            step, size = _solve(triangle, columns)
        length, reached = 2.0, math.inf
        while not reached < value:
            length /= 2
            if not length * size > _TOLERANCE * scale:
                return math.isfinite(size)
            _advance(trial, point, step, length)
            _draw_in(trial[columns:])
            errors = residuals(rows, trial)
            reached = loss(errors, scale, inverse_nu, bend)
        _advance(point, trial, step, 0.0)
        value = reached
    return False


@jit
def loss(errors: Floats, scale: float, inverse_nu: float, bend: float) -> float:
    """Σ δ(e/scale), where δ′ = ψ."""
    total = 0.0
    for error in errors:
        size = abs(error) / scale
        inside = min(size, bend)
        total += math.log1p(inverse_nu * size**2) / (2 * inverse_nu) if inverse_nu else inside * (size - inside / 2)
    return total


@jit
def residuals(rows: Floats, point: Floats) -> Floats:
    """The shocks that `point` implies, when those before the first row are zero."""
    columns = len(rows) - 1
    errors = rows[columns].copy()
    for i in range(columns):
        for t in range(len(errors)):
            errors[t] -= point[i] * rows[i, t]
    _divide(errors, point[columns:])
    return errors


@jit
def gradients(rows: Floats, point: Floats, errors: Floats) -> Floats:
    """Minus the derivatives of the residuals, with a row for each parameter."""
    columns, slopes = len(rows) - 1, np.zeros((len(point), len(errors)))
    for i in range(len(point)):
        lag, source = (0, rows[i]) if i < columns else (i - columns + 1, errors)
        for t in range(lag, len(errors)):
            slopes[i, t] = source[t - lag]
        _divide(slopes[i], point[columns:])
    return slopes


@jit
def roots_within(ma: Floats, radius: float) -> bool:
    """Whether all roots of z^q + θ₁z^(q−1) + … + θ_q lie within `radius`, by the Schur–Cohn recursion."""
    terms = ma.copy()
    for j in range(len(ma)):
        terms[j] /= radius ** (j + 1)
    for k in range(len(ma) - 1, -1, -1):
        if not abs(terms[k]) < 1:
            return False
        before = terms.copy()
        for j in range(k):
            terms[j] = (before[j] - before[k] * before[k - 1 - j]) / (1 - before[k] ** 2)
    return True


@jit
def _draw_in(ma: Floats) -> None:
    """Shrink all roots in place, just so far that none exceeds `LARGEST_MA_ROOT`."""
    if roots_within(ma, LARGEST_MA_ROOT):
        return
    factor, change = 0.0, 1.0
    for _ in range(45):
        change /= 2
        if roots_within(ma, LARGEST_MA_ROOT / (factor + change)):
            factor += change
    for j in range(len(ma)):
        ma[j] *= factor ** (j + 1)


@jit
def _divide(series: Floats, ma: Floats) -> None:
    """Apply 1/θ(L) in place."""
    for t in range(len(series)):
        for j in range(min(t, len(ma))):
            series[t] -= ma[j] * series[t - 1 - j]


@jit
def _advance(out: Floats, point: Floats, step: Floats, length: float) -> None:
    for i in range(len(out)):
        out[i] = point[i] + length * step[i]


@jit
def _orthogonalise(slopes: Floats, errors: Floats, weights: Floats) -> Floats:
    """The triangle of weighted Gram–Schmidt, in place, with the errors last. A dependent slope gets a row of zeros."""
    triangle = np.zeros((len(slopes), len(slopes) + 1))
    for j in range(len(slopes)):
        slope = slopes[j]
        before = inner(slope, slope, weights)
        for i in range(j):
            triangle[i, j] = project_out(slopes[i], slope, weights)
        after = inner(slope, slope, weights)
        triangle[j, j] = math.sqrt(after) if after > 1e-26 * before else 0.0
        shrink = 1 / triangle[j, j] if triangle[j, j] else 0.0
        for t in range(len(slope)):
            slope[t] *= shrink
        triangle[j, -1] = project_out(slope, errors, weights)
    return triangle


@jit
def _solve(triangle: Floats, free: int) -> tuple[Floats, float]:
    """The least-squares step in the first `free` parameters, and how far it moves the weighted residuals."""
    step, moved = np.zeros(len(triangle)), 0.0
    for i in range(free - 1, -1, -1):
        rest = triangle[i, -1]
        moved += rest**2
        for j in range(i + 1, free):
            rest -= triangle[i, j] * step[j]
        step[i] = rest / triangle[i, i] if triangle[i, i] else 0.0
    return step, math.sqrt(moved)
