"""The log density of any model of partial autocorrelations, and its gradient, in the coordinates that NUTS moves in.

It reads the parts, the priors and the series from one flat array, which `general_layout` lays out, so it is compiled
once. A point holds, in this order, whichever of these the model has:

- x for each φᵢ, θ, ν, α, β and π. Each is bounded as in the plain kernel.
- x for the skew, λ = 0.98·tanh(scale·sinh x), and ζ, the standardised log v[0].
- τ, about the logarithm of the first period's scale s. As β nears 1 the data say little of σ, so that is derived.
- z for each term. The coefficients are a weighted least-squares fit at φ, plus z in an orthonormal basis.
- x for u[0], in steps from the value that the first observation suggests.
- A step for each gap.
"""

import math

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.core.whitening import add_scaled, dot, prediction_filters
from bayes_ur.models.fast.coordinates import (
    PARAMETERS,
    VALUE,
    back_to_gap_steps,
    back_to_pacf,
    bounded,
    gap_rows,
    gap_values,
    whiten_columns,
)
from bayes_ur.models.filtering import Process, backward, forward, predictors
from bayes_ur.models.laws import MOST_SKEW

# The array's length, the order, the terms, the basis' width, the periods, σ's floor, whether the start is wide, the
# skew's scale (0 for none) and degrees of freedom, and for a prior on ρ the reach of 1 − ρ and its table's length.
HEADER = 11
SCALARS = ("theta", "nu", "reaction", "memory", "outlier_share")  # the rows of laws that follow those of φ
LAW = 10  # a `Shape`, and then the stretch
TABLE_END = 20.0  # the table holds a prior's log weight at even steps of logit((1 − ρ)/reach), from minus this to this
_START_PULL = 0.25  # the share of its normal prior precision that u[0]'s coordinate allows for
_LEAST_SPREAD = 0.2  # of the terms, beside 1 + θ


@jit
def log_density(point: Floats, data: Floats, gradient: Floats, natural: Floats, wanted: int) -> float:
    """The log density at `point`. As far as `wanted`, fills `natural` with the parameters, and `gradient`."""
    order, terms, width, n = int(data[1]), int(data[2]), int(data[3]), int(data[4])
    floor, wide, skew_scale, skew_df, reach = data[5], data[6] > 0, data[7], data[8], data[9]
    laws = data[HEADER : HEADER + LAW * (order + 5)].reshape(order + 5, LAW)
    table = data[HEADER + laws.size : HEADER + laws.size + int(data[10])]
    head = data[HEADER + laws.size + len(table) :]
    lags = head[(terms + 1) * order :]
    series = lags[(terms + 1) * (order + 1) * width :]  # each term, then the values, then who may be an error

    total, values, below, above, slopes, at = _bounded_parameters(point, laws, gradient)
    theta, nu, reaction, memory, share = (
        values[order],
        values[order + 1],
        values[order + 2],
        values[order + 3],
        values[-1],
    )
    moving, garch = int(laws[order, 0] < laws[order, 1]), laws[order + 2, 0] < laws[order + 2, 1]
    tilt, bounded_by_rho = 0.0, False
    if len(table):
        weight, tilt, bounded_by_rho = _weigh_rho(table, reach, theta, order, below, above, slopes)
        total, values[0] = total + weight, 1 - above[0]
    for i in range(len(laws)):
        if at[i] < at[i + 1]:
            natural[at[i]] = values[i]
    at_skew = at[-1]
    at_scale = at_skew + int(skew_scale > 0) + int(garch)
    at_start = at_scale + 1 + terms
    skew = skew_slope = zeta = spread = 0.0
    if skew_scale > 0:
        sinh, cosh = math.sinh(point[at_skew]), math.cosh(point[at_skew])
        skew = natural[at_skew] = MOST_SKEW * math.tanh(skew_scale * sinh)
        skew_slope = (MOST_SKEW - skew * skew / MOST_SKEW) * skew_scale * cosh
        total += math.log(cosh) - (skew_df + 1) / 2 * math.log1p(sinh * sinh / skew_df)
        gradient[at_skew] = sinh / cosh - (skew_df + 1) * sinh * cosh / (skew_df + sinh * sinh)
    if garch:
        zeta, spread = point[at_scale - 1], 2 * reaction * memory / math.sqrt(above[order + 3] * (1 + memory))
        natural[at_scale - 1] = math.exp(zeta * spread)
        total -= zeta * zeta / 2
    variance = math.exp(zeta * spread)
    excess = math.exp(point[at_scale] - zeta * spread / 2) / (1 + 1 / nu)
    sigma = natural[at_scale] = floor + excess
    total += math.log(excess / sigma)

    filters, weights = prediction_filters(below[:order], above[:order])
    white = whiten_columns(filters, weights, head, lags, terms + 1, width)
    factor, z, coefficients = _cholesky(white), point[at_scale + 1 : at_start], natural[at_scale + 1 : at_start]
    size = math.hypot(1 + theta, _LEAST_SPREAD)
    u = np.zeros(moving + n)
    add_scaled(u[moving:], 1.0, series[terms * n :])
    for i in range(terms - 1, -1, -1):
        coefficients[i] = factor[terms, i] + size * z[i]
        for j in range(i + 1, terms):
            coefficients[i] -= factor[j, i] * coefficients[j]
        coefficients[i] /= factor[i, i]
        total += math.log(size / factor[i, i])
        add_scaled(u[moving:], -coefficients[i], series[i * n :])
    gaps = gap_rows(data, len(point) - at_start - moving, order)
    missing = gap_values(point[at_start + moving :], gaps)
    for i in range(len(gaps)):
        natural[at_start + moving + i] = missing[i]
        u[moving + int(gaps[i, 0])] += missing[i]
    psi = theta + values[0]
    pull = _START_PULL * below[0] * above[0] + psi * psi
    step = sigma * math.sqrt(variance / pull)
    if moving:
        u[0] = natural[at_start] = psi * u[1] / pull + step * point[at_start]
        total += math.log(step)
    if wanted == PARAMETERS:
        return math.nan

    process = Process(theta, nu, skew, reaction, memory, share, variance, moving > 0, wide)
    ar, widths = predictors(filters, weights, sigma)
    suspect = series[(terms + 1) * n : (terms + 2) * n + moving]
    likelihood, tape = forward(u, suspect, ar, widths, process)
    if wanted == VALUE:
        return total + likelihood

    # From here on, by_x is the derivative of the log density with respect to x.
    by_u, by_ar, by_widths, by = backward(u, suspect, ar, widths, process, tape)
    by_values, by_filters, by_weights = np.zeros(len(laws)), np.zeros(filters.shape), np.empty(order + 1)
    by_theta, by_log_sigma, by_log_variance = by.theta, -1.0, by.variance * variance
    for k in range(order + 1):
        by_weights[k] = -2 * by_widths[k] * widths[k]
        by_log_sigma -= by_weights[k]
        for j in range(k):
            by_filters[k, j + 1] = -by_ar[k, j]
    if moving:
        gradient[at_start], by_log_step = by_u[0] * step, 1 + by_u[0] * step * point[at_start]
        by_pull = -(by_u[0] * psi * u[1] / pull + by_log_step / 2) / pull
        by_psi = by_u[0] * u[1] / pull + 2 * psi * by_pull
        by_u[1] += by_u[0] * psi / pull
        by_values[0], by_theta = by_psi - 2 * _START_PULL * values[0] * by_pull, by_theta + by_psi
        by_log_sigma, by_log_variance = by_log_sigma + by_log_step, by_log_variance + by_log_step / 2
    for i in range(len(gaps)):
        gradient[at_start + moving + i] = by_u[moving + int(gaps[i, 0])]
    back_to_gap_steps(gradient[at_start + moving :], gaps)
    by_factor = np.zeros(factor.shape)
    for i in range(terms):
        by_centre = -dot(by_u[moving:], series[i * n :])
        for j in range(i):
            by_centre -= factor[i, j] * by_factor[terms, j]
        by_centre = by_factor[terms, i] = by_centre / factor[i, i]
        gradient[at_scale + 1 + i] = size * by_centre
        by_theta += (z[i] * by_centre + 1 / size) * (1 + theta) / size
        by_factor[i, i] -= 1 / factor[i, i]
        for j in range(i, terms):
            by_factor[j, i] -= coefficients[j] * by_centre
    by_white = _undo_cholesky(white, factor, by_factor)
    by_pacf = back_to_pacf(
        filters, weights, below[:order], above[:order], head, lags, white, by_white, by_filters, by_weights
    )
    add_scaled(by_values[:order], 1.0, by_pacf)
    gradient[at_scale] = 1 + by_log_sigma * excess / sigma
    by_values[order], by_values[order + 1] = by_theta, by.nu + gradient[at_scale] / (nu * (nu + 1))
    by_values[order + 2], by_values[order + 3], by_values[order + 4] = by.reaction, by.memory, by.share
    if garch:
        by_log_variance -= gradient[at_scale] / 2
        gradient[at_scale - 1] = by_log_variance * spread - zeta
        by_values[order + 2] += by_log_variance * zeta * spread / reaction
        by_values[order + 3] += by_log_variance * zeta * spread / (memory * above[order + 3] * (1 + memory))
    if skew_scale > 0:
        gradient[at_skew] += by.skew * skew_slope
    if len(table):
        by_values[0] -= tilt / above[0]
        by_log_stretch = tilt + (by_values[0] * above[0] if bounded_by_rho else 1.0)
        by_values[order] -= by_log_stretch / (1 + theta)
        for i in range(1, order):
            by_values[i] -= by_log_stretch / above[i]
    for i in range(len(laws)):
        if at[i] < at[i + 1]:
            gradient[at[i]] += slopes[i] * by_values[i]
    return total + likelihood


@jit
def _bounded_parameters(
    point: Floats, laws: Floats, gradient: Floats
) -> tuple[float, Floats, Floats, Floats, Floats, np.ndarray]:
    """Their log prior with its Jacobian, whose slopes go into `gradient`, and five arrays.

    These hold each value, 1 plus it, its distance from its upper bound, its slope, and its place in a point.
    """
    total, found, at = 0.0, np.zeros((4, len(laws))), np.zeros(len(laws) + 1, np.int64)
    for i in range(len(laws)):
        lower, span, a, b = laws[i, 0], laws[i, 1] - laws[i, 0], laws[i, 2], laws[i, 3]
        found[0, i], at[i + 1] = lower, at[i] + int(span > 0)
        if span > 0:
            share, rest, rate, log_jacobian, pull = bounded(point[at[i]], laws[i, LAW - 1])
            value, slope = lower + span * share, span * rate * share
            found[0, i], found[1, i], found[2, i], found[3, i] = value, 1 + lower + span * share, span * rest, slope
            total += log_jacobian
            if a != 1 or b != 1:
                total += (a - 1) * math.log(share) + (b - 1) * math.log(rest)
                pull += rate * (a - 1 - (b - 1) * share / rest)
            power, decay, base, bend, fall = laws[i, 4], laws[i, 5], laws[i, 6], laws[i, 7], laws[i, 8]
            if decay:
                total += power * math.log(value) - decay * value
                pull += slope * (power / value - decay)
            if fall:
                total -= fall * math.log(base + bend * value * value)
                pull -= slope * 2 * fall * bend * value / (base + bend * value * value)
            gradient[at[i]] = pull
    return total, found[0], found[1], found[2], found[3], at


@jit
def _weigh_rho(
    table: Floats, reach: float, theta: float, order: int, below: Floats, above: Floats, slopes: Floats
) -> tuple[float, float, bool]:
    """A prior on ρ: its log weight, the slope of that in log(1 − ρ), and whether ρ's bound has narrowed φ₁'s range."""
    stretch = 1 / (1 + theta)
    for i in range(1, order):
        stretch *= above[i]
    narrowing = min(1.0, reach / (2 * stretch))
    below[0], above[0], slopes[0] = below[0] + above[0] * (1 - narrowing), above[0] * narrowing, slopes[0] * narrowing
    share = min(max(above[0] * stretch / reach, 1e-300), 1 - 1e-15)
    per_step = (len(table) - 1) / (2 * TABLE_END)
    place = (math.log(share / (1 - share)) + TABLE_END) * per_step
    at = int(min(len(table) - 2, place)) if place > 0 else 0
    rise = table[at + 1] - table[at]
    return table[at] + rise * (place - at) + math.log(narrowing * stretch), rise * per_step / (1 - share), narrowing < 1


@jit
def _cholesky(rows: Floats) -> Floats:
    """The lower factor of the rows' inner products, but for its last diagonal entry."""
    factor = np.zeros((len(rows), len(rows) - 1))
    for i in range(len(rows)):
        for j in range(min(i + 1, len(rows) - 1)):
            rest = dot(rows[i], rows[j]) - dot(factor[i, :j], factor[j])
            factor[i, j] = math.sqrt(rest) if i == j else rest / factor[j, j]
    return factor


@jit
def _undo_cholesky(rows: Floats, factor: Floats, by_factor: Floats) -> Floats:
    """Carry derivatives back from the factor to the rows."""
    by_rows = np.zeros(rows.shape)
    for i in range(len(rows) - 1, -1, -1):
        for j in range(min(i, len(rows) - 2), -1, -1):
            by_rest = by_factor[i, j] / factor[j, j] / (2 if i == j else 1)
            if i != j:
                by_factor[j, j] -= by_rest * factor[i, j]
            add_scaled(by_factor[i, :j], -by_rest, factor[j])
            add_scaled(by_factor[j, :j], -by_rest, factor[i])
            add_scaled(by_rows[i], by_rest, rows[j])
            add_scaled(by_rows[j], by_rest, rows[i])
    return by_rows
