"""Coordinates that follow the ridge along which an MA root cancels an AR root.

If the series is about the autoregression π(L), then for any θ it is also about the ARMA whose AR side is
(1 + θL)·π(L). With lags to spare the posterior lies along that curve, and ever closer to it as the series grows, so
that no fixed metric fits. A point therefore holds each φᵢ as it would be at θ = 0, and is moved along the curve.

A `ridge` has a table for each φᵢ, by θ's coordinate, which follows theirs in a point. The later φᵢ have their x
shifted. 1 − φ₁ changes by a factor, and so does its spread, so its table has the log of the factor on softplus(x).
"""

import math

import numpy as np
from scipy.special import expit

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.core.pacf import pacf_to_ar, stable_pacf
from bayes_ur.models.fast.coordinates import coordinate, inverse_softplus, softplus
from bayes_ur.models.fast.inputs import LOWER, RIDGE_NODES, STRETCH, THETA, UPPER
from bayes_ur.models.interpolation import interpolated

_END = 4.0  # in θ's logit, beyond which the ridge is level
_MARGIN = 0.02  # the share of a φᵢ's range by which the ridge stays above its lower bound


def ridge_tables(pacf: Floats, laws: Floats, *, prior_on_rho: bool) -> Floats:
    """For each φᵢ, a table by θ's coordinate of how far its own moves along the ridge that has `pacf` at θ = 0."""
    nodes, (least, most) = np.linspace(-_END - 1, _END + 1, RIDGE_NODES), laws[THETA, [LOWER, UPPER]]
    thetas = least + (most - least) * expit(-np.clip(nodes, -_END, _END))
    lower, upper, stretches = laws[: len(pacf), [LOWER, UPPER, STRETCH]].T
    curve = np.maximum(np.vstack([pacf, _cancelling_pacf(pacf, thetas)]), lower + _MARGIN * (upper - lower))
    places = coordinate(curve, lower, upper, stretches)
    # Under a prior on ρ, φ₁'s coordinate stands for ρ, which is the same all along the ridge.
    places[:, 0] = 0 if prior_on_rho else np.log(np.logaddexp(0, places[:, 0]))
    return np.hstack([np.tile(nodes, (len(pacf), 1)), (places[1:] - places[0]).T])


def _cancelling_pacf(pacf: Floats, thetas: Floats) -> Floats:
    """For each θ, the first partial autocorrelations of (1 + θL)·π(L), where π has those of `pacf`."""
    polynomial = np.append(1, -pacf_to_ar(pacf))
    return np.array([stable_pacf(-np.convolve([1, theta], polynomial)[1:], 1 - 1e-12)[:-1] for theta in thetas])


@jit
def move_along_ridge(point: Floats, ridge: Floats) -> tuple[float, Floats]:
    """The log Jacobian, and the point with the x of each φᵢ at the point's own θ."""
    moved, log_jacobian = point.copy(), 0.0
    for i in range(len(ridge)):
        move = interpolated(ridge[i], point[len(ridge)])[0]
        if i:
            moved[i] += move
        else:
            moved[0], _, slope = _rescaled(point[0], move)
            log_jacobian = math.log(slope)
    return log_jacobian, moved


def move_back(points: Floats, ridge: Floats) -> None:
    """Undo `move_along_ridge` for each row of `points`, in place."""
    moves = np.column_stack([np.interp(points[:, len(ridge)], *table.reshape(2, -1)) for table in ridge])
    points[:, 0] = inverse_softplus(np.logaddexp(0, points[:, 0]) * np.exp(-moves[:, 0]))
    points[:, 1 : len(ridge)] -= moves[:, 1:]


@jit
def back_through_ridge(point: Floats, ridge: Floats, gradient: Floats) -> None:
    """Carry derivatives back through `move_along_ridge`, in place, and add those of its Jacobian."""
    for i in range(len(ridge)):
        (move, rise), by_move = interpolated(ridge[i], point[len(ridge)]), gradient[i]
        if not i:
            x, slope_in_move, slope = _rescaled(point[0], move)
            by_x = gradient[0] - 1 / (1 + math.exp(x))
            gradient[0], by_move = by_x * slope + 1 / (1 + math.exp(point[0])), by_x * slope_in_move + 1
        gradient[len(ridge)] += by_move * rise


@jit
def _rescaled(z: float, log_factor: float) -> tuple[float, float, float]:
    """The x whose softplus is that of `z` times a factor, and its slopes in the log of the factor and in `z`."""
    before = softplus(z)
    after = before * math.exp(log_factor)
    sigmoid = -math.expm1(-after)
    return after + math.log(sigmoid), after / sigmoid, math.exp(log_factor + z - before) / sigmoid
