"""The log density of any model of partial autocorrelations, and its gradient, in the coordinates that NUTS moves in.

It reads the parts, the priors and the series from its `Inputs`, so it is compiled once. A point holds, in this
order, whichever of these the model has:

- x for each φᵢ, θ, ν, α, β and π, which are bounded, and x for the skew. With θ, the φᵢ follow a ridge.
- x for ζ, the standardised log v[0], in units of about its posterior sd, which shrinks as v[0]'s prior widens.
- x for ω, and one for each cosine of the path of φ₁.
- τ, about the logarithm of the first period's scale. As β nears 1 the data say little of σ, so that is derived.
  A long series does pin σ down, so there τ is nearer to log σ.
- z for each term.
- x for u[0], in steps from the value that the first observation suggests.
- A step for each gap.

The density is built in stages, and each stage has a twin that carries derivatives back through it. Throughout, by_x is
the derivative of the log density with respect to x.
"""

import math
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.core.whitening import add_scaled, dot, prediction_filters
from bayes_ur.models.fast import coordinates
from bayes_ur.models.fast.general_mean import back_through_mean, remove_mean
from bayes_ur.models.fast.general_path import back_through_path, follow_path, path_parameters
from bayes_ur.models.fast.general_ridge import back_through_ridge, move_along_ridge
from bayes_ur.models.fast.inputs import ABSENT, MEMORY, NU, REACTION, SHARE, THETA, Places, unpack
from bayes_ur.models.fast.priors import (
    Bounded,
    back_through_rho,
    back_to_bounded,
    bounded_parameters,
    skew_parameter,
    weigh_rho,
)
from bayes_ur.models.filtering import Process, backward, forward, predictors

_START_PULL = 0.25  # the share of its normal prior precision that u[0]'s coordinate allows for
FIRST_VARIANCE_PULL = 0.8  # about the precision that the data give to log v[0]
_SHORT = 500  # periods, up to which τ stands wholly for the first scale


class Scale(NamedTuple):
    """σ and its `excess` over its floor, and the first `variance` v[0] = exp(ζ·spread)."""

    sigma: float
    excess: float
    variance: float
    zeta: float
    spread: float
    precision: float  # of ζ, as its coordinate assumes
    lean: float  # the share of v[0] that is in τ


@jit
def log_density(point: Floats, data: Floats, gradient: Floats, natural: Floats, wanted: int) -> float:
    """The log density at `point`. As far as `wanted`, fills `natural` with the parameters, and `gradient`."""
    constants, at, laws, head, lags, gaps, nu_table, _, terms, series, suspect, rho_table, waves, ridge = unpack(data)
    order, first = constants.order, int(at.presample != ABSENT)  # the filter's step for the first period
    of_terms, of_gaps = slice(at.terms, at.terms + len(terms) // len(series)), slice(at.gaps, at.gaps + len(gaps))

    log_ridge, moved = move_along_ridge(point, ridge)
    log_bounded, own = bounded_parameters(moved, laws, nu_table, gradient, natural)
    rho_weight = weigh_rho(rho_table, constants, own, natural)
    log_skew, skew, skew_slope = skew_parameter(point, at.skew, constants, gradient, natural)
    log_scale, scale = _scale(point, at, constants.floor, len(series), own, natural)
    log_path = path_parameters(point, at.omega, constants.omega_scale, len(series), natural)
    (theta, nu, reaction, memory, share), below, above = own.values[THETA:], own.below[:order], own.above[:order]
    filters, weights = prediction_filters(below, above)
    # The first values pin the mean more firmly if the first scale is small. `head` holds the other half of that weight.
    firm = weights * math.exp(-point[at.sigma] / 2)
    white, u = coordinates.whiten_columns(filters, firm, head, lags, len(head) // order), np.zeros(len(suspect))
    add_scaled(u[first:], 1.0, series)
    log_mean, factor = remove_mean(point[of_terms], theta, white, terms, natural[of_terms], u[first:])
    _fill_gaps(point[of_gaps], gaps, natural[of_gaps], u[first:])
    log_presample = _presample(point, at.presample, own, scale, natural, u, constants.first_error)
    if wanted == coordinates.PARAMETERS:
        return math.nan

    process = Process(theta, nu, skew, reaction, memory, share, scale.variance, first > 0, constants.wide_start)
    ar, widths = predictors(filters, weights, scale.sigma)
    ar, course = follow_path(at.omega, natural, waves, own, ar, len(u))
    likelihood, tape = forward(u, suspect, ar, widths, process)
    log_priors = log_ridge + log_bounded + rho_weight.log_weight + log_skew + log_scale + log_path
    total = log_priors + log_mean + log_presample + likelihood
    if wanted == coordinates.VALUE:
        return total

    by_u, by_ar, by_widths, by = backward(u, suspect, ar, widths, process, tape)
    by_values = np.zeros(len(laws))
    by_values[THETA], by_values[NU], by_values[SHARE] = by.theta, by.nu, by.share
    by_values[REACTION], by_values[MEMORY] = by.reaction, by.memory
    back_through_path(point, at.omega, natural, waves, own, course, by_ar, by_values, gradient)
    by_filters, by_weights, by_log_sigma = _back_through_predictors(widths, by_ar, by_widths)
    cleaned = u[first] - constants.first_error
    by_log_step = _back_through_presample(point, at.presample, own, scale, cleaned, by_u, by_values, gradient)
    _back_through_gaps(gaps, by_u[first:], gradient[of_gaps])
    by_theta, by_white = back_through_mean(
        point[of_terms], theta, white, terms, natural[of_terms], factor, by_u[first:], gradient[of_terms]
    )
    by_values[THETA] += by_theta
    by_pacf = coordinates.back_to_pacf(filters, firm, below, above, head, lags, white, by_white, by_filters, by_weights)
    add_scaled(by_values[:order], 1.0, by_pacf)
    by_log_variance = by.variance * scale.variance + by_log_step / 2
    _back_through_scale(at, own, scale, by_log_sigma + by_log_step, by_log_variance, by_values, gradient)
    for row in range(len(white)):
        gradient[at.sigma] -= dot(by_white[row, :order], white[row]) / 2
    if at.skew != ABSENT:
        gradient[at.skew] += by.skew * skew_slope
    if len(rho_table):
        back_through_rho(rho_weight, order, own, by_values)
    back_to_bounded(laws, own.slopes, by_values, gradient)
    back_through_ridge(point, ridge, gradient)
    return total


@jit
def _scale(point: Floats, at: Places, floor: float, length: int, own: Bounded, natural: Floats) -> tuple[float, Scale]:
    """The log prior of σ and v[0] with its Jacobian, and the two."""
    zeta, spread, precision, lean = 0.0, 0.0, 1.0, min(1.0, _SHORT / length)
    if at.first_variance != ABSENT:
        reaction, memory = own.values[REACTION], own.values[MEMORY]
        spread = 2 * reaction * memory / math.sqrt(own.above[MEMORY] * (1 + memory))
        precision += FIRST_VARIANCE_PULL * spread * spread
        zeta = point[at.first_variance] / math.sqrt(precision)
        natural[at.first_variance] = math.exp(zeta * spread)
    excess = math.exp(point[at.sigma] - lean * zeta * spread / 2) / (1 + 1 / own.values[NU])
    sigma = natural[at.sigma] = floor + excess
    log_prior = math.log(excess / sigma / math.sqrt(precision)) - zeta * zeta / 2
    return log_prior, Scale(sigma, excess, math.exp(zeta * spread), zeta, spread, precision, lean)


@jit
def _back_through_scale(
    at: Places, own: Bounded, scale: Scale, by_log_sigma: float, by_log_variance: float,
    by_values: Floats, gradient: Floats,
) -> None:  # fmt: skip
    nu, reaction, memory = own.values[NU], own.values[REACTION], own.values[MEMORY]
    by_log_excess = gradient[at.sigma] = 1 + (by_log_sigma - 1) * scale.excess / scale.sigma
    by_values[NU] += by_log_excess / (nu * (nu + 1))
    if at.first_variance != ABSENT:
        by_log_variance -= scale.lean * by_log_excess / 2
        by_zeta = by_log_variance * scale.spread - scale.zeta
        gradient[at.first_variance] = by_zeta / math.sqrt(scale.precision)
        by_log_spread = by_log_variance * scale.zeta * scale.spread
        by_log_spread -= (1 + by_zeta * scale.zeta) * (1 - 1 / scale.precision)
        by_values[REACTION] += by_log_spread / reaction
        by_values[MEMORY] += by_log_spread / (memory * own.above[MEMORY] * (1 + memory))


@jit
def _fill_gaps(steps: Floats, gaps: Floats, distances: Floats, u: Floats) -> None:
    """Fill in each missing value's distance from its centre, and add it to `u`."""
    for i, distance in enumerate(coordinates.gap_values(steps, gaps)):
        distances[i] = distance
        u[int(gaps[i, 0])] += distance


@jit
def _back_through_gaps(gaps: Floats, by_u: Floats, by_steps: Floats) -> None:
    for i in range(len(gaps)):
        by_steps[i] = by_u[int(gaps[i, 0])]
    coordinates.back_to_gap_steps(by_steps, gaps)


@jit
def _presample(point: Floats, at: int, own: Bounded, scale: Scale, natural: Floats, u: Floats, error: float) -> float:
    """Fill in u[0], and return the log Jacobian."""
    if at == ABSENT:
        return 0.0
    psi, pull, step = _presample_guess(own, scale)
    u[0] = natural[at] = psi * (u[1] - error) / pull + step * point[at]
    return math.log(step)


@jit
def _back_through_presample(
    point: Floats, at: int, own: Bounded, scale: Scale, first: float, by_u: Floats, by_values: Floats, gradient: Floats
) -> float:
    """`first` is the first u less its error. It returns the derivative with respect to the logarithm of the step."""
    if at == ABSENT:
        return 0.0
    psi, pull, step = _presample_guess(own, scale)
    gradient[at], by_log_step = by_u[0] * step, 1 + by_u[0] * step * point[at]
    by_pull = -(by_u[0] * psi * first / pull + by_log_step / 2) / pull
    by_psi = by_u[0] * first / pull + 2 * psi * by_pull
    by_u[1] += by_u[0] * psi / pull
    by_values[0] += by_psi - 2 * _START_PULL * own.values[0] * by_pull
    by_values[THETA] += by_psi
    return by_log_step


@jit
def _presample_guess(own: Bounded, scale: Scale) -> tuple[float, float, float]:
    """The weight ψ of u[0] in the first observation, its precision in units of the first scale, and so its sd."""
    psi = own.values[THETA] + own.values[0]
    pull = _START_PULL * own.below[0] * own.above[0] + psi * psi
    return psi, pull, scale.sigma * math.sqrt(scale.variance / pull)


@jit
def _back_through_predictors(widths: Floats, by_ar: Floats, by_widths: Floats) -> tuple[Floats, Floats, float]:
    """Carry derivatives back through `predictors`: to the filters, and to the logarithms of the weights and of σ."""
    by_filters, by_weights, by_log_sigma = np.zeros((len(widths), len(widths))), np.empty(len(widths)), 0.0
    for k in range(len(widths)):
        by_weights[k] = -2 * by_widths[k] * widths[k]
        by_log_sigma -= by_weights[k]
        for j in range(k):
            by_filters[k, j + 1] = -by_ar[k, j]
    return by_filters, by_weights, by_log_sigma
