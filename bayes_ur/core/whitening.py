"""Prediction errors of an autoregression, written in its partial autocorrelations φ.

With k = min(t, p) past values at hand, (Wx)[t] = w[k] · Σⱼ filters[k, j] · x[t − j]. W turns a stationary
autoregression into independent shocks of equal scale, from its first observation on.
"""

import math

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit


@jit
def prediction_filters(below: Floats, above: Floats) -> tuple[Floats, Floats]:
    """The filters (1, −a₁, …, −aₖ) and weights w[k] of orders k = 0 to p, by the Durbin–Levinson recursion.

    φ arrives as `below` = 1 + φ and `above` = 1 − φ, which keep their precision at the ends of its range.
    """
    order = len(below)
    filters, weights = np.empty((order + 1, order + 1)), np.empty(order + 1)
    filters[0, 0] = weights[order] = 1.0
    for k in range(1, order + 1):
        pacf = 1.0 - above[k - 1]
        filters[k, 0], filters[k, k] = 1.0, -pacf
        for j in range(1, k):
            filters[k, j] = filters[k - 1, j] - pacf * filters[k - 1, k - j]
    for k in range(order - 1, -1, -1):
        weights[k] = weights[k + 1] * math.sqrt(below[k] * above[k])
    return filters, weights


@jit
def whiten(filters: Floats, weights: Floats, rows: Floats) -> Floats:
    """W applied to each row of `rows`."""
    order, n = len(weights) - 1, rows.shape[1]
    white = np.empty((len(rows), n))
    for row in range(len(rows)):
        for t in range(min(order, n)):
            total = 0.0
            for j in range(t + 1):
                total += filters[t, j] * rows[row, t - j]
            white[row, t] = weights[t] * total
        out = white[row, order:]
        for t in range(n - order):
            out[t] = 0.0
        for j in range(order + 1):
            add_scaled(out, filters[order, j], rows[row, order - j :])
    return white


@jit
def add_scaled(out: Floats, factor: float, x: Floats) -> None:
    """out += factor · x, over the length of `out`, without a temporary array."""
    for t in range(len(out)):
        out[t] += factor * x[t]


@jit
def dot(x: Floats, y: Floats) -> float:
    """The inner product over the length of `x`. On short vectors this beats a call to BLAS."""
    total = 0.0
    for t in range(len(x)):
        total += x[t] * y[t]
    return total
