"""The restricted likelihood of an autoregression, profiled over everything but ρ (Chen and Deo, section 6).

With Z the whitened deterministic terms (r columns) and J = ½ log(1 + φ₁) + ½ Σ i · log(1 − φᵢ²) over i ≥ 2,

    log L = J − ½ log|Z′Z| − ½ (n − r) log RSS(Wy on Z).

The whitened constant vanishes at φ₁ = 1, so Z holds it divided by √(1 − φ₁), which J makes up for.
"""

import math
from bisect import bisect, insort

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.core.pacf import stable_pacf
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.core.whitening import add_scaled, dot, prediction_filters, whiten

_STEP = 1e-5  # of the central differences
_GAIN = 1e-9  # the search ends when a Newton step promises less log likelihood than this


class Profile:
    """The profile log likelihood of ρ. Each search starts from the nearest one before it."""

    def __init__(self, sample: Sample) -> None:
        order, fit = sample.order, least_squares(sample)
        rows = np.vstack([sample.terms.matrix(sample.n).T, sample.standardised])
        # Every lag of every row lies in the span of the regression and its residuals. In that basis the sums
        # over time cost nothing, and keep the precision that cross-products would lose.
        basis = np.column_stack([fit.basis, fit.residuals / np.linalg.norm(fit.residuals)])
        lags = np.array([rows[:, order - j : sample.n - j] @ basis for j in range(order + 1)])
        self._data = (np.ascontiguousarray(rows[:, :order]), lags, float(sample.n))
        # At a unit root, φ₂…φₚ are minus the partial autocorrelations of the differences.
        self._start = (-np.arctanh(stable_pacf(fit.short_run, 0.95)), np.eye(order - 1) / sample.n)
        self._visited: list[float] = []
        self._found: dict[float, tuple[float, Floats, Floats]] = {}

    def __call__(self, rho: float) -> float:
        if rho not in self._found:
            point, curvature = self._start
            if self._visited:
                at = bisect(self._visited, rho)
                nearest = min(self._visited[max(at - 1, 0) : at + 1], key=lambda other: abs(other - rho))
                _, point, curvature = self._found[nearest]
            point, curvature = point.copy(), curvature.copy()
            self._found[rho] = (_maximise(1.0 - rho, point, curvature, *self._data), point, curvature)
            insort(self._visited, rho)
        return self._found[rho][0]


@jit
def log_likelihood(gap: float, point: Floats, head: Floats, lags: Floats, n: float) -> float:
    """At 1 − ρ = `gap` and φ₂…φₚ = tanh(`point`). φ₁ follows from 1 − ρ = ∏(1 − φᵢ)."""
    rows, order = head.shape
    below, above = np.empty(order), np.empty(order)
    above[0], total = gap, 0.0
    for i in range(1, order):
        odds = math.exp(2 * point[i - 1])
        above[i] = 2 / (1 + odds)
        below[i] = above[i] * odds
        above[0] /= above[i]
        total += (i + 1) * math.log(below[i] * above[i])
    below[0] = 2 - above[0]
    if not below[0] > 0:
        return -math.inf
    filters, weights = prediction_filters(below, above)

    start, white = whiten(filters, weights, head), np.zeros((rows, order + lags.shape[2]))
    for row in range(1, rows):
        add_scaled(white[row, :order], 1.0, start[row])
        for j in range(order + 1):
            add_scaled(white[row, order:], filters[order, j], lags[j, row])
    white[0, 0], constant = math.sqrt(below[0]) * weights[1], math.sqrt(above[0])
    for k in range(1, order):
        white[0, k] = constant * weights[k]
        constant *= above[k]
    add_scaled(white[0, order:], constant, lags[0, 0])

    for row in range(rows):  # Gram–Schmidt gives the determinant and then the residual sum of squares
        size = dot(white[row], white[row])
        total -= math.log(size) * (1.0 if row < rows - 1 else n - rows + 1)
        for later in range(row + 1, rows):
            add_scaled(white[later], -dot(white[later], white[row]) / size, white[row])
    return 0.5 * (total + math.log(below[0]))


@jit
def _gradient(gap: float, point: Floats, head: Floats, lags: Floats, n: float) -> Floats:
    gradient = np.empty(len(point))
    for i in range(len(point)):
        centre, step = point[i], _STEP
        for _ in range(4):  # a step may cross φ₁ = −1
            point[i] = centre + step
            ahead = log_likelihood(gap, point, head, lags, n)
            point[i] = centre - step
            gradient[i] = (ahead - log_likelihood(gap, point, head, lags, n)) / (2 * step)
            if math.isfinite(gradient[i]):
                break
            step /= 30
        point[i] = centre
    return gradient


@jit
def _maximise(gap: float, point: Floats, curvature: Floats, head: Floats, lags: Floats, n: float) -> float:
    """The maximum over `point` by BFGS. Leaves the maximiser in `point`, and its inverse Hessian in `curvature`."""
    size = len(point)
    value = log_likelihood(gap, point, head, lags, n)
    for _ in range(100):  # lowering φ₂…φₚ raises φ₁ into its range
        if math.isfinite(value):
            break
        for i in range(size):
            point[i] -= 0.1
        value = log_likelihood(gap, point, head, lags, n)
    if not math.isfinite(value):
        return -math.inf
    gradient, step, trial = _gradient(gap, point, head, lags, n), np.empty(size), np.empty(size)
    for _ in range(200 + 20 * size):
        for i in range(size):
            step[i] = dot(curvature[i], gradient)
        promise = dot(step, gradient)
        if not promise > 2 * _GAIN:
            break
        length, better = min(1.0, 1 / math.sqrt(dot(step, step))), -math.inf
        while length > 1e-12:
            for i in range(size):
                trial[i] = point[i] + length * step[i]
            better = log_likelihood(gap, trial, head, lags, n)
            if better > value + 1e-4 * length * promise:
                break
            length /= 3
        if not better > value:
            break
        add_scaled(point, length, step)
        value, change = better, gradient
        gradient = _gradient(gap, point, head, lags, n)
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
