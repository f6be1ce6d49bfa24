"""GARCH(1, 1) variances of a regression's residuals, by Gaussian quasi-maximum likelihood."""

import math

import numpy as np
from scipy.optimize import minimize

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit

# ω for residuals of variance 1, the persistence α + β, and α's share of it.
_BOUNDS = [(1e-3, 2.0), (0.0, 0.999), (0.0, 1.0)]
_STARTS = [[(1 - level, level, share) for share in (0.02, 0.25, 0.8)] for level in (0.3, 0.8, 0.98)]


def garch_variances(residuals: Floats) -> Floats:
    """The conditional variance of each residual, over their mean square, at which the recursion also starts."""
    squares = residuals**2 / np.mean(residuals**2)
    variances = np.empty_like(squares)
    # The likelihood often has a peak at a low persistence and another at a high one, so climb from each.
    starts = (min(map(np.array, row), key=lambda point: _loss(point, squares, variances)[0]) for row in _STARTS)
    peaks = (
        minimize(_loss, start, (squares, variances), method="L-BFGS-B", jac=True, bounds=_BOUNDS) for start in starts
    )
    best = min(peaks, key=lambda peak: peak.fun).x
    _loss(best, squares, variances)
    return variances


@jit
def _loss(point: Floats, squares: Floats, variances: Floats) -> tuple[float, Floats]:
    """Twice the mean negative log likelihood, and its gradient. Leaves the conditional variances in `variances`."""
    omega, persistence, share = point[0], point[1], point[2]
    alpha, beta = persistence * share, persistence * (1 - share)
    square, variance, loss = 1.0, 1.0, 0.0
    by_omega, by_persistence, by_share = 0.0, 0.0, 0.0  # the derivatives of the variance
    gradient, weight = np.zeros(3), 1 / len(squares)
    for t in range(len(squares)):
        by_omega = 1 + beta * by_omega
        by_persistence = share * square + (1 - share) * variance + beta * by_persistence
        by_share = persistence * (square - variance) + beta * by_share
        variance = variances[t] = omega + alpha * square + beta * variance
        square = squares[t]
        loss += weight * (math.log(variance) + square / variance)
        slope = weight * (1 - square / variance) / variance
        gradient[0] += slope * by_omega
        gradient[1] += slope * by_persistence
        gradient[2] += slope * by_share
    return loss, gradient
