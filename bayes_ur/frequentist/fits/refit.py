"""Compiled loops that simulate an autoregression and fit it again, for `LANES` series side by side.

A row of the regression is (terms, lagged differences, level, shock), with the series along the last axis so that
the innermost loops vectorise. The shock is regressed in place of y[t], which leaves the same residuals and the
coefficient ρ̂ − ρ₀. Only cross-products are kept, so memory does not grow with the length of the series.

`terms` has orthonormal columns, `slopes` holds the coefficients of Δy[t] on the lagged differences and the level,
and `start` holds those regressors in the first period. The process runs through every period, but only those that
are `kept` count in the regression.
"""

import math

import numpy as np

from bayes_ur.core.arrays import Bools, Floats
from bayes_ur.core.jit import jit

LANES = 64


@jit
def cholesky_factor(terms: Floats, kept: Bools, slopes: Floats, start: Floats, shocks: Floats, factor: Floats) -> None:
    """Turn `factor`, all zeros, into the lower Cholesky factor of the cross-products, less the terms' rows."""
    fixed, size = terms.shape[1], len(factor)
    row = np.empty((size + 1, LANES))
    for t in range(len(terms)):
        _next_row(row, t, terms, slopes, start, shocks)
        if not kept[t]:
            continue
        for i in range(fixed, size):
            for j in range(i + 1):
                for lane in range(LANES):
                    factor[i, j, lane] += row[i, lane] * row[j, lane]
    for i in range(fixed, size):
        for j in range(fixed, i + 1):
            for k in range(j):
                for lane in range(LANES):
                    factor[i, j, lane] -= factor[i, k, lane] * factor[j, k, lane]
            for lane in range(LANES):
                rest = factor[i, j, lane]
                factor[i, j, lane] = math.sqrt(rest) if i == j else rest / factor[j, j, lane]


@jit
def sandwich_scale(
    terms: Floats, kept: Bools, slopes: Floats, start: Floats, shocks: Floats, factor: Floats, cap: float
) -> Floats:
    """What replaces the residual standard deviation in a robust t-ratio whose leverages stop at `cap`."""
    fixed, size = terms.shape[1], len(factor)
    row, rotated = np.empty((size + 1, LANES)), np.empty((size, LANES))
    inverse, leverage, meat = np.empty((size, LANES)), np.empty(LANES), np.empty(LANES)
    for lane in range(LANES):
        meat[lane] = 0.0
        for i in range(size):
            inverse[i, lane] = 1 / factor[i, i, lane] if fixed <= i < size - 1 else 1.0
    for t in range(len(terms)):
        _next_row(row, t, terms, slopes, start, shocks)
        if not kept[t]:
            continue
        for lane in range(LANES):
            leverage[lane] = 0.0
        for i in range(size):  # the row in an orthonormal basis, and then its residual
            for lane in range(LANES):
                rotated[i, lane] = row[i, lane]
            for j in range(i if i >= fixed else 0):
                for lane in range(LANES):
                    rotated[i, lane] -= factor[i, j, lane] * rotated[j, lane]
            if i < size - 1:
                for lane in range(LANES):
                    rotated[i, lane] *= inverse[i, lane]
                    leverage[lane] += rotated[i, lane] * rotated[i, lane]
        for lane in range(LANES):
            part = rotated[size - 2, lane] * rotated[size - 1, lane] / (1 - min(leverage[lane], cap))
            meat[lane] += part * part
    return np.sqrt(meat)


@jit
def _next_row(row: Floats, t: int, terms: Floats, slopes: Floats, start: Floats, shocks: Floats) -> None:
    """Move `row` on to period t. Its last line, beyond the shock, carries Δy from one period to the next."""
    fixed = terms.shape[1]
    level = fixed + len(slopes) - 1
    shock, change = level + 1, level + 2
    if t == 0:
        for i in range(len(slopes)):
            for lane in range(LANES):
                row[fixed + i, lane] = start[i, lane]
    else:
        for i in range(level - 1, fixed - 1, -1):
            source = i - 1 if i > fixed else change
            for lane in range(LANES):
                row[i, lane] = row[source, lane]
        for lane in range(LANES):
            row[level, lane] += row[change, lane]
    for i in range(fixed):
        term = terms[t, i]
        for lane in range(LANES):
            row[i, lane] = term
    for lane in range(LANES):
        row[shock, lane] = row[change, lane] = shocks[t, lane]
    for i in range(len(slopes)):
        slope = slopes[i]
        for lane in range(LANES):
            row[change, lane] += slope * row[fixed + i, lane]
