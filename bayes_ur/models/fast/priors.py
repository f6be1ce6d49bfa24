"""The parameters that have proper priors: the bounded ones and the skew.

Each log prior includes the Jacobian of its coordinate, and puts its own slope into `gradient`.
"""

import math
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.models.fast.coordinates import softplus
from bayes_ur.models.fast.inputs import ABSENT, NU, PLACE, THETA, Constants
from bayes_ur.models.interpolation import interpolated
from bayes_ur.models.laws import MOST_SKEW


class Bounded(NamedTuple):
    """For each row of the laws: the value, 1 plus it, its distance from its upper bound, and its slope in its x."""

    values: Floats
    below: Floats
    above: Floats
    slopes: Floats


class RhoWeight(NamedTuple):
    """What a prior on ρ adds to the log density, and the slope of its table in log(1 − ρ).

    The others are slopes in the log of the stretch: of φ₁ at a fixed coordinate, and of the log Jacobian.
    """

    log_weight: float
    tilt: float
    drift: float
    growth: float


@jit
def bounded_parameters(
    point: Floats, laws: Floats, nu_table: Floats, gradient: Floats, natural: Floats
) -> tuple[float, Bounded]:
    """Their log prior, and the parameters.

    Each is lower + (upper − lower)·share, with share = sigmoid(−x)^stretch. A small stretch makes it linear in x, but
    for a thin layer at its upper end, where φ₁ gathers.
    """
    total, found = 0.0, np.zeros((4, len(laws)))
    values, below, above, slopes = found[0], found[1], found[2], found[3]
    for i in range(len(laws)):
        lower, upper, a, b, power, decay, base, bend, fall, stretch, place = laws[i]
        values[i], span, at = lower, upper - lower, int(place)
        if at != ABSENT:
            share, rest, rate, log_jacobian, pull = _share(point[at], stretch)
            value, slope = lower + span * share, span * rate * share
            values[i], below[i], above[i], slopes[i] = value, 1 + lower + span * share, span * rest, slope
            total += log_jacobian
            if a != 1 or b != 1:
                total += (a - 1) * math.log(share) + (b - 1) * math.log(rest)
                pull += rate * (a - 1 - (b - 1) * share / rest)
            if decay:
                total += power * math.log(value) - decay * value
                pull += slope * (power / value - decay)
            if fall:
                total -= fall * math.log(base + bend * value * value)
                pull -= slope * 2 * fall * bend * value / (base + bend * value * value)
            if i == len(laws) + NU:
                tabulated, rise = interpolated(nu_table, value)
                total, pull = total + tabulated, pull + slope * rise
            natural[at], gradient[at] = value, pull
    return total, Bounded(values, below, above, slopes)


@jit
def _share(x: float, stretch: float) -> tuple[float, float, float, float, float]:
    """s = sigmoid(−x)^stretch, 1 − s, the slope of log s, log|ds/dx| less a constant, and the slope of that."""
    positive = softplus(x)
    sigmoid, log_share = math.exp(x - positive), -stretch * positive
    rate = -stretch * sigmoid
    return math.exp(log_share), -math.expm1(log_share), rate, log_share + x - positive, rate + 1 - sigmoid


@jit
def back_to_bounded(laws: Floats, slopes: Floats, by_values: Floats, gradient: Floats) -> None:
    """Carry derivatives from the bounded parameters to their coordinates."""
    for i in range(len(laws)):
        if laws[i, PLACE] != ABSENT:
            gradient[int(laws[i, PLACE])] += slopes[i] * by_values[i]


@jit
def weigh_rho(table: Floats, constants: Constants, own: Bounded, natural: Floats) -> RhoWeight:
    """Apply a prior on ρ, if there is one. It moves φ₁ into the range that ρ's bounds leave it."""
    if not len(table):
        return RhoWeight(0.0, 0.0, 0.0, 0.0)
    values, below, above, slopes = own
    stretch = 1 / (1 + values[THETA])
    for i in range(1, constants.order):
        stretch *= above[i]
    nearest, farthest, whole = constants.least_gap / stretch, constants.reach / stretch, above[0]  # of 1 − φ₁
    narrowing = max(min(2.0, farthest) - nearest, 1e-300) / 2
    below[0], above[0] = below[0] + whole * (1 - narrowing) - nearest, nearest + whole * narrowing
    values[0] = natural[0] = 1 - above[0]
    slopes[0] *= narrowing
    share = min(max(whole * narrowing / (farthest - nearest), 1e-300), 1 - 1e-15)
    tabulated, rise = interpolated(table, math.log(share / (1 - share)))
    tilt = rise * (1 + nearest / ((farthest - nearest) * share)) / (1 - share)
    drift, growth = (above[0], 0.0) if farthest < 2 else (nearest * (1 - whole / 2), 1 / narrowing)
    return RhoWeight(tabulated + math.log(narrowing * stretch), tilt, drift, growth)


@jit
def back_through_rho(weight: RhoWeight, order: int, own: Bounded, by_values: Floats) -> None:
    """Carry derivatives back through `weigh_rho`, in place."""
    by_values[0] -= weight.tilt / own.above[0]
    by_log_stretch = weight.tilt + by_values[0] * weight.drift + weight.growth
    by_values[THETA] -= by_log_stretch / (1 + own.values[THETA])
    for i in range(1, order):
        by_values[i] -= by_log_stretch / own.above[i]


@jit
def skew_parameter(
    point: Floats, at: int, constants: Constants, gradient: Floats, natural: Floats
) -> tuple[float, float, float]:
    """Its log prior, λ = 0.98·tanh(scale·sinh x), and the slope of λ in x."""
    if at == ABSENT:
        return 0.0, 0.0, 0.0
    scale, degrees, sinh, cosh = (
        constants.skew_scale,
        constants.skew_degrees,
        math.sinh(point[at]),
        math.cosh(point[at]),
    )
    skew = natural[at] = MOST_SKEW * math.tanh(scale * sinh)
    gradient[at] = sinh / cosh - (degrees + 1) * sinh * cosh / (degrees + sinh * sinh)
    log_prior = math.log(cosh) - (degrees + 1) / 2 * math.log1p(sinh * sinh / degrees)
    return log_prior, skew, (MOST_SKEW - skew * skew / MOST_SKEW) * scale * cosh
