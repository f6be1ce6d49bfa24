"""The plain models' log density and its gradient, in the coordinates that NUTS moves in.

One function serves every order, trend and Beta prior, with normal or Student-t errors, so it is compiled once. It
reads them all from its `Inputs`, which `plain_layout` makes. A point is (x for each φᵢ, z for each term, τ,
x for ν if it is estimated, a step for each gap):

- The terms' coefficients are their least-squares values at φ, plus σ·z in an orthonormal basis. That removes the
  funnel which opens as φ₁ → 1.
- σ = floor + exp(τ)·sqrt(RSS(φ)/n)·ν/(ν + 1), which makes τ nearly independent of φ and of ν.

Lucas's regression is the case of no φ at all, with every regressor as a term.
"""

import math

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.core.whitening import add_scaled, dot, prediction_filters
from bayes_ur.models.fast import coordinates
from bayes_ur.models.fast.inputs import NU, unpack
from bayes_ur.models.fast.priors import back_to_bounded, bounded_parameters


@jit
def log_density(point: Floats, data: Floats, gradient: Floats, natural: Floats, wanted: int) -> float:
    """The log density at `point`. As far as `wanted`, fills `natural` with the parameters, and `gradient`."""
    constants, at, laws, head, lags, gaps, nu_table, basis = unpack(data)[:8]
    total, own = bounded_parameters(point, laws, nu_table, gradient, natural)
    order, terms, scale, nu = constants.order, at.sigma - at.terms, at.sigma, own.values[NU]
    below, above, first_gap = own.below[:order], own.above[:order], len(point) - len(gaps)
    filters, weights = prediction_filters(below, above)
    white = coordinates.whiten_columns(filters, weights, head, lags, terms + 1)
    triangle = coordinates.orthonormalise(white)
    n = order + len(basis) // (white.shape[1] - order)
    excess = math.exp(point[scale]) * triangle[terms, terms] / math.sqrt(n) / (1 + 1 / nu)
    sigma = natural[scale] = constants.floor + excess
    total += math.log(excess) + (terms - n - 1) * math.log(sigma)
    for k in range(order):
        total, natural[k] = total + math.log(weights[k]), 1 - above[k]
    errors = np.zeros(white.shape[1])
    add_scaled(errors, triangle[terms, terms] / sigma, white[terms])
    for i in range(terms - 1, -1, -1):
        total -= math.log(triangle[i, i])
        add_scaled(errors, -point[order + i], white[i])
        coefficient = triangle[terms, i] + sigma * point[order + i]
        for j in range(i + 1, terms):
            coefficient -= triangle[j, i] * natural[order + j]
        natural[order + i] = coefficient / triangle[i, i]
    missing, scores = coordinates.gap_values(point[first_gap:], gaps), np.zeros(n if len(gaps) or nu < math.inf else 0)
    for i in range(len(gaps)):
        natural[first_gap + i] = missing[i]
    if wanted == coordinates.PARAMETERS:
        return math.nan
    _add_gaps(missing, gaps, filters, weights, sigma, scores)
    likelihood, by_errors, by_nu = _likelihood(errors, scores, basis, order, n - order, nu)
    if wanted == coordinates.VALUE:
        return total + likelihood

    # From here on, by_x is the derivative of the log density with respect to x.
    by_filters, by_weights = _by_gaps(missing, gaps, filters, weights, sigma, scores, gradient[first_gap:])
    along_gaps = dot(missing, gradient[first_gap:])
    coordinates.back_to_gap_steps(gradient[first_gap:], gaps)
    by_white, by_triangle = np.zeros(white.shape), np.zeros(triangle.shape)
    for i in range(terms):
        gradient[order + i], by_triangle[i, i] = -dot(by_errors, white[i]), -1.0
        add_scaled(by_white[i], -point[order + i], by_errors)
    add_scaled(by_white[terms], triangle[terms, terms] / sigma, by_errors)
    along = dot(by_white[terms], white[terms])
    gradient[scale] = 1 + (terms - n - 1 - along - along_gaps) * excess / sigma
    by_triangle[terms, terms] = along + gradient[scale]
    coordinates.back_through_orthonormalise(white, triangle, by_white, by_triangle)
    for k in range(order):
        by_weights[k] += 1.0  # from log|W|
    by_pacf = coordinates.back_to_pacf(
        filters, weights, below, above, head, lags, white, by_white, by_filters, by_weights
    )
    by_values = np.zeros(len(laws))
    by_values[NU] = by_nu + gradient[scale] / (nu * (nu + 1))
    add_scaled(by_values[:order], 1.0, by_pacf)
    back_to_bounded(laws, own.slopes, by_values, gradient)
    return total + likelihood


@jit
def _add_gaps(values: Floats, gaps: Floats, filters: Floats, weights: Floats, sigma: float, errors: Floats) -> None:
    """Add what the missing values' distances from their centres give to the standardised errors."""
    order = len(weights) - 1
    for i in range(len(values)):
        at = int(gaps[i, 0])
        for t in range(at, min(at + order + 1, len(errors))):
            errors[t] += weights[min(t, order)] * filters[min(t, order), t - at] * values[i] / sigma


@jit
def _by_gaps(
    values: Floats, gaps: Floats, filters: Floats, weights: Floats, sigma: float, scores: Floats, by_values: Floats
) -> tuple[Floats, Floats]:
    """Carry derivatives back through `_add_gaps`: to the values, in place, and to the filters and the log weights."""
    order = len(weights) - 1
    by_filters, by_weights = np.zeros(filters.shape), np.zeros(order + 1)
    for i in range(len(values)):
        at, by_values[i] = int(gaps[i, 0]), 0.0
        for t in range(at, min(at + order + 1, len(scores))):
            k = min(t, order)
            pull = scores[t] * weights[k] / sigma
            by_values[i] += pull * filters[k, t - at]
            by_filters[k, t - at] += pull * values[i]
            by_weights[k] += pull * filters[k, t - at] * values[i]
    return by_filters, by_weights


@jit
def _likelihood(
    coordinates: Floats, errors: Floats, basis: Floats, order: int, rows: int, nu: float
) -> tuple[float, Floats, float]:
    """The log density of the standardised errors, and its derivatives with respect to their coordinates and ν.

    `errors` comes with what the gaps add to each, and leaves with the derivatives with respect to that.
    """
    by_coordinates, n = np.zeros(len(coordinates)), order + rows
    if not len(errors):  # normal, without gaps: the basis is orthonormal, so the cost does not grow with the series
        add_scaled(by_coordinates, -1.0, coordinates)
        return -0.5 * dot(coordinates, coordinates), by_coordinates, 0.0
    add_scaled(errors[:order], 1.0, coordinates)
    for k in range(len(coordinates) - order):
        add_scaled(errors[order:], coordinates[order + k], basis[k * rows :])
    total, by_nu = _normal(errors) if nu == math.inf else _student(errors, n, nu)
    add_scaled(by_coordinates[:order], 1.0, errors)
    for k in range(len(coordinates) - order):
        by_coordinates[order + k] = dot(errors[order:], basis[k * rows :])
    return total, by_coordinates, by_nu


@jit
def _normal(errors: Floats) -> tuple[float, float]:
    for t in range(len(errors)):
        errors[t] = -errors[t]
    return -0.5 * dot(errors, errors), 0.0


@jit
def _student(errors: Floats, n: int, nu: float) -> tuple[float, float]:
    """The log density and its derivative with respect to ν. Each error gives way to its own derivative."""
    logs, product, shrunk, inverse = 0.0, 1.0, 0.0, 1 / nu
    for t in range(n):  # one logarithm serves many factors
        product *= 1 + errors[t] * errors[t] * inverse
        if product > 1e100:
            logs, product = logs + math.log(product), 1.0
    logs += math.log(product)
    for t in range(n):
        score = -(nu + 1) * errors[t] / (nu + errors[t] * errors[t])
        shrunk -= score * errors[t]
        errors[t] = score
    constant, by_constant = _normaliser(nu)
    return n * constant - (nu + 1) / 2 * logs, n * by_constant + (shrunk * inverse - logs) / 2


@jit
def _normaliser(nu: float) -> tuple[float, float]:
    """log Γ((ν + 1)/2) − log Γ(ν/2) − ½ log(ν/2) and its derivative, by a recurrence and then Stirling's series."""
    x, ratio, slope = nu, 1.0, -0.5 / nu
    while x < 16:
        ratio, slope, x = ratio * x / (x + 1), slope + 1 / (x * (x + 1)), x + 2
    u = 1 / (x * x)
    value = math.log(ratio * math.sqrt(x / nu)) + (-1 / 4 + u * (1 / 24 + u * (-1 / 20 + u * 17 / 112))) / x
    return value, slope + 0.5 / x + u * (1 / 4 + u * (-1 / 8 + u * (1 / 4 - u * 17 / 16)))
