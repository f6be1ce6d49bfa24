"""The impulse response, and the half-life of a shock."""

import math

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit

_FOLLOWED = 1000  # periods; after them only the largest root is left, and the response is geometric
_HUGE = 1e100


def half_lives(ar: Floats, ma: Floats | float = 0.0) -> Floats:
    """When the size of the response first falls to a half, or infinity if it never does.

    `ar` has a row of coefficients for each process, and `ma` the coefficient of its one moving-average term. Between
    two periods the response is interpolated geometrically, so that order 1 gives log(½)/log|ρ| exactly.

    >>> half_lives(np.array([[0.5, 0.0], [0.0, 0.5], [1.5, -0.5]]))
    array([ 1.,  0., inf])
    """
    return _half_lives(np.array(ar, dtype=float, order="C"), np.full(len(ar), ma, dtype=float))


def responses(ar: Floats, horizon: int, ma: Floats | float = 0.0) -> Floats:
    """The response of each process to a unit shock, as a row for the horizons 0 to `horizon`."""
    return _responses(np.array(ar, dtype=float, order="C"), np.full(len(ar), ma, dtype=float), horizon)


@jit
def _responses(ar: Floats, ma: Floats, horizon: int) -> Floats:
    paths = np.ones((len(ar), horizon + 1))
    for row in range(len(ar)):
        for period in range(1, horizon + 1):
            _advance(paths[row], period, ar[row], ma[row])
    return paths


@jit
def _advance(response: Floats, period: int, ar: Floats, ma: float) -> None:
    total = ma if period == 1 else 0.0
    for lag in range(min(period, len(ar))):
        total += ar[lag] * response[period - 1 - lag]
    response[period] = min(max(total, -_HUGE), _HUGE)


@jit
def _half_lives(ar: Floats, ma: Floats) -> Floats:
    lives, response = np.empty(len(ar)), np.empty(_FOLLOWED + 1)
    response[0] = 1.0
    for row in range(len(ar)):
        lives[row] = math.inf
        for period in range(1, _FOLLOWED + 1):
            _advance(response, period, ar[row], ma[row])
            before, after = abs(response[period - 1]), abs(response[period])
            if after <= 0.5 or (period == _FOLLOWED and after < before * (1 - 1e-12)):
                lives[row] = period - 1 + math.log(0.5 / before) / math.log(after / before)
                break
    return lives
