"""What the kernels share: the maps from the coordinates that NUTS moves in to the parameters, and their data's form."""

import math

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.core.whitening import add_scaled, dot

PARAMETERS, VALUE, GRADIENT = 0, 1, 2  # how much is wanted of a kernel


@jit
def softplus(x: float) -> float:
    """log(1 + exp x), without overflow."""
    return max(x, 0.0) + math.log1p(math.exp(-abs(x)))


def inverse_softplus(value: Floats) -> Floats:
    """The x at which log(1 + exp x) has this value."""
    return value + np.log(-np.expm1(-value))


def coordinate(value: Floats, lower: Floats | float, upper: Floats | float, stretch: Floats | float) -> Floats:
    """The x at which a bounded parameter has this value."""
    return inverse_softplus(-np.log(np.clip((value - lower) / (upper - lower), 1e-300, 1 - 1e-16)) / stretch)


@jit
def whiten_columns(filters: Floats, weights: Floats, head: Floats, lags: Floats, count: int) -> Floats:
    """Whiten `count` rows, the terms and the series: the first values, then the rest as coordinates in a basis."""
    order = len(weights) - 1
    width = len(lags) // (count * (order + 1))
    white = np.zeros((count, order + width))
    for row in range(count):
        for t in range(order):
            for j in range(t + 1):
                white[row, t] += weights[t] * filters[t, j] * head[row * order + t - j]
        for j in range(order + 1):
            at = (row * (order + 1) + j) * width
            for k in range(width):
                white[row, order + k] += filters[order, j] * lags[at + k]
    return white


@jit
def back_to_pacf(
    filters: Floats,
    weights: Floats,
    below: Floats,
    above: Floats,
    head: Floats,
    lags: Floats,
    white: Floats,
    by_white: Floats,
    by_filters: Floats,
    by_weights: Floats,
) -> Floats:
    """Carry derivatives back through `whiten_columns` and the Durbin–Levinson recursion.

    `by_filters` and `by_weights`, which is with respect to their logarithms, bring those that arose elsewhere.
    """
    order = len(below)
    width = white.shape[1] - order
    by_pacf, by_log_weights = np.empty(order), 0.0
    for t in range(order):
        by_log_weights += by_weights[t]
        for row in range(len(white)):
            by_log_weights += by_white[row, t] * white[row, t]
            for j in range(t + 1):
                by_filters[t, j] += by_white[row, t] * weights[t] * head[row * order + t - j]
        by_pacf[t] = by_log_weights * (above[t] - 1) / (below[t] * above[t])
    for row in range(len(white)):
        for j in range(1, order + 1):
            at = (row * (order + 1) + j) * width
            for k in range(width):
                by_filters[order, j] += by_white[row, order + k] * lags[at + k]
    for k in range(order, 0, -1):
        by_pacf[k - 1] -= by_filters[k, k]
        for j in range(1, k):
            by_pacf[k - 1] -= by_filters[k, j] * filters[k - 1, k - j]
            by_filters[k - 1, j] += by_filters[k, j]
            by_filters[k - 1, k - j] -= by_filters[k, j] * (1 - above[k - 1])
    return by_pacf


@jit
def orthonormalise(rows: Floats) -> Floats:
    """Modified Gram–Schmidt in place. The rows as they were are the returned triangle times the new ones."""
    triangle = np.zeros((len(rows), len(rows)))
    for i in range(len(rows)):
        for j in range(i):
            triangle[i, j] = dot(rows[i], rows[j])
            add_scaled(rows[i], -triangle[i, j], rows[j])
        triangle[i, i] = math.sqrt(dot(rows[i], rows[i]))
        for k in range(rows.shape[1]):
            rows[i, k] /= triangle[i, i]
    return triangle


@jit
def back_through_orthonormalise(rows: Floats, triangle: Floats, by_rows: Floats, by_triangle: Floats) -> None:
    """Restore `rows`, and carry derivatives back to them. `by_triangle`'s diagonal is with respect to logarithms."""
    for i in range(len(rows) - 1, -1, -1):
        add_scaled(by_rows[i], by_triangle[i, i] - dot(by_rows[i], rows[i]), rows[i])
        for k in range(rows.shape[1]):
            by_rows[i, k] /= triangle[i, i]
            rows[i, k] *= triangle[i, i]
        for j in range(i - 1, -1, -1):
            add_scaled(rows[i], triangle[i, j], rows[j])
            along = dot(by_rows[i], rows[j]) - by_triangle[i, j]
            add_scaled(by_rows[j], -triangle[i, j], by_rows[i])
            add_scaled(by_rows[j], -along, rows[i])
            add_scaled(by_rows[i], -along, rows[j])


@jit
def gap_values(steps: Floats, gaps: Floats) -> Floats:
    """How far each missing value lies from its centre, given standardised `steps`.

    `gaps` has a row for each: its position, then its row of an upper triangular band, from the diagonal on.
    """
    values = np.empty(len(steps))
    for i in range(len(steps) - 1, -1, -1):
        total = steps[i]
        for j in range(1, min(gaps.shape[1] - 1, len(steps) - i)):
            total -= gaps[i, 1 + j] * values[i + j]
        values[i] = total / gaps[i, 1]
    return values


@jit
def back_to_gap_steps(by_values: Floats, gaps: Floats) -> None:
    """Turn derivatives with respect to `gap_values` into those with respect to its steps, in place."""
    for i in range(len(by_values)):
        by_values[i] /= gaps[i, 1]
        for j in range(1, min(gaps.shape[1] - 1, len(by_values) - i)):
            by_values[i + j] -= gaps[i, 1 + j] * by_values[i]


def pack(*arrays: object) -> Floats:
    """The arrays as one flat array for a kernel, each after its length."""
    return np.concatenate([np.append(np.size(array), array) for array in map(np.asarray, arrays)], dtype=float)


@jit
def next_array(data: Floats) -> tuple[Floats, Floats]:
    """The first of the arrays that `pack` joined, flat, and the rest of the data."""
    end = 1 + int(data[0])
    return data[1:end], data[end:]
