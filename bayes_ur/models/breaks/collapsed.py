"""The likelihood of φ and the dates, given the Student-t weights, with all else integrated out.

Whitened and weighted, the series is a normal regression on the terms, a pulse for each gap, and the breaks' steps and
ramps. The first two have flat priors and the last normal ones in proportion to σ, so the integral is that of a ridge
regression. A pulse touches only order + 1 rows, so the gaps are taken out first, by a banded factorisation.
"""

import math
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.jit import jit
from bayes_ur.core.whitening import dot, prediction_filters, whiten
from bayes_ur.models.breaks.problem import BreakModel


class CollapsedFit(NamedTuple):
    """`white` has a whitened and weighted row for each term, each size and, last, the series.

    `lower` is the Cholesky factor of their products, so its last entry is the root of the residual sum of squares.
    `band` is the factor of the gaps' pulses, by distance from the diagonal, and `loadings` the rows' share in them.
    """

    log_likelihood: float
    white: Floats
    lower: Floats
    band: Floats
    loadings: Floats


@jit
def design(model: BreakModel, series: Floats, dates: Positions) -> Floats:
    """Rows for the terms, for each break's step and ramp, and for the series."""
    (flat, n), width = model.basis.shape, len(model.size_sds)
    rows = np.zeros((flat + width * len(dates) + 1, n))
    for row in range(flat):
        for t in range(n):
            rows[row, t] = model.basis[row, t]
    for k, start in enumerate(dates):
        for t in range(start, n):
            rows[flat + width * k + width - 1, t] = t - start + 1
            rows[flat + width * k, t] = 1.0
    for t in range(n):
        rows[-1, t] = series[t]
    return rows


@jit
def filters_of(pacf: Floats) -> tuple[Floats, Floats]:
    """The prediction filters of these partial autocorrelations, and their weights."""
    return prediction_filters(1.0 + pacf, 1.0 - pacf)


@jit
def log_jacobian(weights: Floats) -> float:
    """The log determinant of the whitening."""
    total = 0.0
    for weight in weights:
        total += math.log(weight)
    return total


@jit
def regress(model: BreakModel, rows: Floats, gaps: Positions, pacf: Floats, roots: Floats) -> CollapsedFit:
    """The regression of the last of `rows` on the others. Its log likelihood is −∞ where rounding defeats it."""
    filters, weights = filters_of(pacf)
    white, (size, n), flat = whiten(filters, weights, rows), rows.shape, len(model.basis)
    for row in range(size):
        for t in range(n):
            white[row, t] *= roots[t]
    band, loadings = _without_gaps(white, gaps, filters, weights, roots)
    total, lower = log_jacobian(weights), np.zeros((size, size))
    for i in range(len(gaps)):
        total -= math.log(band[i, 0])
    for i in range(size):
        for j in range(i + 1):
            rest = dot(white[i], white[j])
            if len(gaps):
                rest -= dot(loadings[i], loadings[j])
            for k in range(j):
                rest -= lower[i, k] * lower[j, k]
            if j < i:
                lower[i, j] = rest / lower[j, j]
            elif i == size - 1:
                lower[i, i] = math.sqrt(max(rest, 1e-300))
            elif i < flat:
                lower[i, i] = math.sqrt(rest)
                total -= math.log(lower[i, i])
            else:
                sd = model.size_sds[(i - flat) % len(model.size_sds)]
                lower[i, i] = math.sqrt(rest + 1 / sd**2)
                total -= math.log(lower[i, i] * sd)
    total += over_sigma(lower[-1, -1] ** 2, n - len(gaps) - flat, model.sigma_floor)
    return CollapsedFit(total if math.isfinite(total) else -math.inf, white, lower, band, loadings)


@jit
def along_first_pacf(
    model: BreakModel, series: Floats, dates: Positions, pacf: Floats, roots: Floats, values: Floats
) -> Floats:
    """The log likelihood as φ₁ runs over `values`."""
    rows, moved, logs = design(model, series, dates), pacf.copy(), np.empty(len(values))
    for i in range(len(values)):
        moved[0] = values[i]
        logs[i] = regress(model, rows, model.gaps, moved, roots).log_likelihood
    return logs


@jit
def _without_gaps(
    white: Floats, gaps: Positions, filters: Floats, weights: Floats, roots: Floats
) -> tuple[Floats, Floats]:
    order, n = len(weights) - 1, len(roots)
    pulses, band = np.zeros((len(gaps), order + 1)), np.zeros((len(gaps), order + 1))
    loadings = np.empty((len(white), len(gaps)))
    for i, at in enumerate(gaps):
        reach, earlier = min(order + 1, n - at), min(order, i)
        for j in range(reach):
            known = min(at + j, order)
            pulses[i, j] = roots[at + j] * weights[known] * filters[known, j]
        for back in range(earlier, -1, -1):
            apart, rest = at - gaps[i - back], 0.0
            for j in range(order + 1 - apart):
                rest += pulses[i, j] * pulses[i - back, j + apart]
            for further in range(back + 1, earlier + 1):
                rest -= band[i, further] * band[i - back, further - back]
            band[i, back] = rest / band[i - back, 0] if back else math.sqrt(rest)
        for row in range(len(white)):
            rest = 0.0
            for j in range(reach):
                rest += pulses[i, j] * white[row, at + j]
            for back in range(1, earlier + 1):
                rest -= band[i, back] * loadings[row, i - back]
            loadings[row, i] = rest / band[i, 0]
    return band, loadings


@jit
def over_sigma(squares: float, freedom: int, floor: float) -> float:
    """log ∫ σ^−(freedom + 1)·exp(−squares/2σ²) dσ above the floor, less a constant."""
    shape, limit = freedom / 2, squares / (2 * floor * floor)
    total = -shape * math.log(squares)
    if not limit < shape + 9 * math.sqrt(shape) + 40:  # the floor cuts off less than 1e-16
        return total
    term = series = 1.0  # of the lower incomplete gamma function
    step = shape
    while term > 1e-16 * series:
        step += 1
        term *= limit / step
        series += term
    return total + shape * math.log(limit) - limit - math.lgamma(shape + 1) + math.log(series)


@jit
def draw_sigma(squares: float, freedom: int, floor: float, rng: np.random.Generator) -> float:
    """A draw from the density that `over_sigma` integrates: squares/2σ² is a Gamma variable below a limit."""
    shape, limit = freedom / 2, squares / (2 * floor * floor)
    while True:
        if not limit < max(shape - 1 - math.sqrt(shape), 0.5 * (shape - 1)):
            value = rng.standard_gamma(shape)
            if not value > limit:
                return math.sqrt(squares / (2 * value))
        else:  # far in the tail, under the tangent to the log density at the limit
            fall = rng.standard_exponential() / (shape - 1 - limit)
            if fall < 1 and -rng.standard_exponential() < (shape - 1) * (math.log1p(-fall) + fall):
                return floor / math.sqrt(1 - fall)


@jit
def draw_coefficients(fit: CollapsedFit, sigma: float, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Draws of the rows' coefficients, and of the gaps' pulses."""
    size, (count, width) = len(fit.lower) - 1, fit.band.shape
    coefficients, pulses = np.empty(size), np.empty(count)
    for i in range(size - 1, -1, -1):
        rest = fit.lower[size, i] + sigma * rng.standard_normal()
        for j in range(i + 1, size):
            rest -= fit.lower[j, i] * coefficients[j]
        coefficients[i] = rest / fit.lower[i, i]
    for i in range(count - 1, -1, -1):
        rest = fit.loadings[size, i] + sigma * rng.standard_normal()
        for j in range(size):
            rest -= fit.loadings[j, i] * coefficients[j]
        for ahead in range(1, min(width, count - i)):
            rest -= fit.band[i + ahead, ahead] * pulses[i + ahead]
        pulses[i] = rest / fit.band[i, 0]
    return coefficients, pulses
