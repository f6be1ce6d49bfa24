"""The restricted likelihood of an autoregression (Chen and Deo, section 6).

With Z the whitened deterministic terms (r columns) and J = ½ log(1 + φ₁) + ½ Σ i · log(1 − φᵢ²) over i ≥ 2,

    log L = J − ½ log|Z′Z| − ½ (n − r) log RSS(Wy on Z).

The whitened constant vanishes at φ₁ = 1, so Z holds it divided by √(1 − φ₁), which J makes up for.

A missing value is the same as any value with a pulse among the terms. The whitened pulses' cross-products are the
precision of the missing values, which is banded, so they are projected out without ever being formed.
"""

import math
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.jit import inlined, jit
from bayes_ur.core.regression import adf_regression, least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.core.whitening import add_scaled, dot, prediction_filters, whiten

_STEP = 1e-5  # of the central differences
_GAIN = 1e-9  # the search ends when a Newton step promises less log likelihood than this
_HOPELESS = 1e-4  # or less than this share of what is lacking to the floor


class LikelihoodInputs(NamedTuple):
    """The arrays from which the restricted likelihood of one sample is evaluated.

    `rows` holds the terms and then the series, and `head` their first periods. `lags[j]` holds their j-th lags over
    the later periods, in an orthonormal basis.
    """

    rows: Floats
    head: Floats
    lags: Floats
    gaps: Positions


def prepare(sample: Sample) -> LikelihoodInputs:
    """Reduce the sample, so that evaluating its likelihood costs time in proportion to its gaps, not its length."""
    order, length, y = sample.order, sample.length, sample.filled
    fit = adf_regression(y, order, sample.terms) if sample.has_gaps else least_squares(sample)
    rows = np.ascontiguousarray(np.vstack([sample.terms.matrix(length).T, y]))
    # Every lag of every row lies in the span of the regression and its residuals. In that basis the sums
    # over time cost nothing, and keep the precision that cross-products would lose.
    basis = np.column_stack([fit.basis, fit.residuals / np.linalg.norm(fit.residuals)])
    lags = np.array([rows[:, order - j : length - j] @ basis for j in range(order + 1)])
    return LikelihoodInputs(rows, np.ascontiguousarray(rows[:, :order]), lags, np.flatnonzero(~sample.observed))


@jit
def log_likelihood(below: Floats, above: Floats, rows: Floats, head: Floats, lags: Floats, gaps: Positions) -> float:
    """The restricted log likelihood at 1 + φ = `below` and 1 − φ = `above`, given the `LikelihoodInputs`."""
    count, order = head.shape
    filters, weights = prediction_filters(below, above)
    total = math.log(below[0])
    for i in range(1, order):
        total += (i + 1) * math.log(below[i] * above[i])

    start, white = whiten(filters, weights, head), np.zeros((count, order + lags.shape[2]))
    for row in range(1, count):
        add_scaled(white[row, :order], 1.0, start[row])
        for j in range(order + 1):
            add_scaled(white[row, order:], filters[order, j], lags[j, row])
    white[0, 0], constant = math.sqrt(below[0]) * weights[1], math.sqrt(above[0])
    for k in range(1, order):
        white[0, k] = constant * weights[k]
        constant *= above[k]
    add_scaled(white[0, order:], constant, lags[0, 0])

    pulsed = np.empty((count, len(gaps)))
    if len(gaps):
        total -= _along_pulses(filters[order], constant, rows, gaps, pulsed)
    for row in range(count):  # Gram–Schmidt gives the determinant and then the residual sum of squares
        size = dot(white[row], white[row]) - dot(pulsed[row], pulsed[row])
        total -= math.log(size) * (1.0 if row < count - 1 else rows.shape[1] - len(gaps) - row)
        for later in range(row + 1, count):
            share = (dot(white[later], white[row]) - dot(pulsed[later], pulsed[row])) / size
            add_scaled(white[later], -share, white[row])
            add_scaled(pulsed[later], -share, pulsed[row])
    return 0.5 * total if math.isfinite(total) else -math.inf


@jit
def _along_pulses(taps: Floats, constant: float, rows: Floats, gaps: Positions, out: Floats) -> float:
    """Fill `out` with the whitened rows in an orthonormal basis of the whitened pulses P. Returns log|P′P|.

    W′W is banded. Its entry d places off the diagonal is Σ taps[k]·taps[k + d], where k stops early at the distance
    from the nearer end of the series. `constant` is the whitened constant after the first periods.
    """
    order, last = len(taps) - 1, rows.shape[1] - 1
    entry, summed = np.zeros((order + 1, order + 1)), np.empty(order + 1)  # both by that distance
    for k in range(order + 1):
        summed[k] = taps[k] + (summed[k - 1] if k else 0.0)
        for d in range(order + 1):
            entry[k, d] = (taps[k] * taps[k + d] if k + d <= order else 0.0) + (entry[k - 1, d] if k else 0.0)

    # Row i of the Cholesky factor, from its diagonal leftwards. The diagonal is held as its reciprocal.
    factor, first, product, total = np.empty((len(gaps), order + 1)), 0, 1.0, 0.0
    for i in range(len(gaps)):
        at = gaps[i]
        edge = min(at, last - at, order)
        out[0, i] = constant * summed[edge]
        for row in range(1, len(rows)):
            crossed = 0.0
            for t in range(max(at - order, 0), min(at + order, last) + 1):
                near = order if edge == order else min(edge, t, last - t)
                crossed += entry[near, abs(at - t)] * rows[row, t]
            out[row, i] = crossed

        while at - gaps[first] > order:
            first += 1
        pivot = entry[edge, 0]
        for j in range(first, i):
            value = entry[min(edge, gaps[j]), at - gaps[j]]
            for k in range(first, j):
                value -= factor[i, i - k] * factor[j, j - k]
            value = factor[i, i - j] = value * factor[j, 0]
            pivot -= value * value
            for row in range(len(rows)):
                out[row, i] -= value * out[row, j]
        factor[i, 0] = 1 / math.sqrt(pivot)
        for row in range(len(rows)):
            out[row, i] *= factor[i, 0]
        product *= pivot
        if not 1e-100 < product < 1e100:  # a logarithm for each gap would cost as much as all the rest
            total, product = total + math.log(product), 1.0
    return total + math.log(product)


@jit
def margins(gap: float, point: Floats) -> tuple[Floats, Floats]:
    """1 + φ and 1 − φ, for the process that has 1 − ρ = `gap` and the coordinates `point`.

    The halves (1 − φᵢ)/2 lie in (0, 1) and have a given product. From the last lag down, each coordinate places one
    of them on a logistic scale between that product and 1, and φ₁ takes what is left. So every point is a valid
    process, and a search can follow a ridge along φ₁ = −1. At a unit root, φ₂…φₚ are simply tanh(`point`).
    """
    order = len(point) + 1
    below, above = np.empty(order), np.empty(order)
    product = gap / 2.0**order
    room = 1 - product
    for i in range(order - 1, 0, -1):
        odds = math.exp(2 * point[i - 1])
        room /= 1 + odds
        half = product + room
        below[i], above[i] = 2 * room * odds, 2 * half
        product, room = product / half, room / half
    below[0], above[0] = 2 * room, 2 * product
    return below, above


@jit
def coordinates(pacf: Floats) -> tuple[float, Floats]:
    """The inverse of `margins`, from partial autocorrelations: 1 − ρ and the point."""
    point, product = np.empty(len(pacf) - 1), (1 - pacf[0]) / 2
    for i in range(1, len(pacf)):
        point[i - 1] = 0.5 * math.log((1 + pacf[i]) / ((1 - pacf[i]) * (1 - product)))
        product *= (1 - pacf[i]) / 2
    return product * 2.0 ** len(pacf), point


@inlined
@jit
def height(gap: float, point: Floats, rows: Floats, head: Floats, lags: Floats, gaps: Positions) -> float:
    """The log likelihood in the coordinates of `margins`."""
    below, above = margins(gap, point)
    return log_likelihood(below, above, rows, head, lags, gaps)


@jit
def _gradient(gap: float, point: Floats, rows: Floats, head: Floats, lags: Floats, gaps: Positions) -> Floats:
    gradient = np.empty(len(point))
    for i in range(len(point)):
        centre = point[i]
        point[i] = centre + _STEP
        ahead = height(gap, point, rows, head, lags, gaps)
        point[i] = centre - _STEP
        gradient[i] = (ahead - height(gap, point, rows, head, lags, gaps)) / (2 * _STEP)
        point[i] = centre
    return gradient


@jit
def maximise(
    gap: float,
    point: Floats,
    curvature: Floats,
    floor: float,
    rows: Floats,
    head: Floats,
    lags: Floats,
    gaps: Positions,
) -> float:
    """Maximise the log likelihood over `point` by BFGS. The search stops early where it lies far below `floor`.

    Leaves the maximiser in `point`, and its inverse Hessian in `curvature`.
    """
    size, value = len(point), height(gap, point, rows, head, lags, gaps)
    if not math.isfinite(value):
        return -math.inf
    gradient, step, trial = _gradient(gap, point, rows, head, lags, gaps), np.empty(size), np.empty(size)
    for _ in range(200 + 20 * size):
        for i in range(size):
            step[i] = dot(curvature[i], gradient)
        promise = dot(step, gradient)
        if not promise > 2 * max(_GAIN, _HOPELESS * (floor - value)):
            break
        length, better = min(1.0, 1 / math.sqrt(dot(step, step))), -math.inf
        while length * promise > _GAIN / 10:
            for i in range(size):
                trial[i] = point[i] + length * step[i]
            better = height(gap, trial, rows, head, lags, gaps)
            if better > value + 1e-4 * length * promise:
                break
            length /= 3
        if not better > value + 1e-4 * length * promise:
            break
        add_scaled(point, length, step)
        value, change = better, gradient
        gradient = _gradient(gap, point, rows, head, lags, gaps)
        add_scaled(change, -1.0, gradient)
        bend = length * dot(step, change)
        if bend > 0:
            for i in range(size):
                step[i] *= length / bend
                trial[i] = dot(curvature[i], change)
            along = bend + dot(change, trial)
            for i in range(size):
                add_scaled(curvature[i], along * step[i] - trial[i], step)
                add_scaled(curvature[i], -step[i], trial)
    return value
