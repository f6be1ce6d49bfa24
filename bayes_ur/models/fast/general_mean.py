"""The general kernel's coefficients of the terms: a weighted least-squares fit at φ, plus z in an orthonormal basis.

That removes the funnel which opens as φ₁ → 1, where the data say nothing of the constant. The constant comes last, so
that its z alone bears the heavy tails of the first value's law, and that z is stretched by a sinh.
"""

import math

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.core.whitening import add_scaled, dot
from bayes_ur.models.fast.coordinates import back_through_orthonormalise, orthonormalise

_LEAST_SPREAD = 0.2  # of the terms, beside 1 + θ
# Of the mean from the standardised series. Further out, rounding would erase the series and leave a perfect fit.
_FARTHEST = 1e12
TAIL = 3.0  # the constant's z is TAIL·sinh(x/TAIL)


@jit
def remove_mean(
    x: Floats, theta: float, white: Floats, terms: Floats, coefficients: Floats, u: Floats
) -> tuple[float, Floats]:
    """Fill in the `coefficients`, and take the mean that they give from `u`.

    `white` holds the whitened terms and series. It orthonormalises them, and returns the log Jacobian and their
    triangular factor.
    """
    total, factor, size = 0.0, orthonormalise(white), math.hypot(1 + theta, _LEAST_SPREAD)
    for i in range(len(x) - 1, -1, -1):
        z, slope = _stretched(x[i], i == len(x) - 1)
        coefficients[i] = factor[len(x), i] + size * z
        for j in range(i + 1, len(x)):
            coefficients[i] -= factor[j, i] * coefficients[j]
        coefficients[i] /= factor[i, i]
        total += math.log(size * slope / factor[i, i])
        add_scaled(u, -coefficients[i], terms[i * len(u) :])
    return total if abs(u[0]) < _FARTHEST else -math.inf, factor


@jit
def back_through_mean(
    x: Floats, theta: float, white: Floats, terms: Floats, coefficients: Floats, factor: Floats,
    by_u: Floats, by_x: Floats,
) -> tuple[float, Floats]:  # fmt: skip
    """Carry derivatives back through `remove_mean`: to x, in place, and to θ and `white`."""
    by_theta, by_factor, size = 0.0, np.zeros(factor.shape), math.hypot(1 + theta, _LEAST_SPREAD)
    for i in range(len(x)):
        by_centre = -dot(by_u, terms[i * len(by_u) :])
        for j in range(i):
            by_centre -= factor[i, j] * by_factor[len(x), j]
        by_centre = by_factor[len(x), i] = by_centre / factor[i, i]
        z, slope = _stretched(x[i], i == len(x) - 1)
        by_x[i] = size * by_centre * slope + (z / (slope * TAIL**2) if i == len(x) - 1 else 0.0)
        by_theta += (z * by_centre + 1 / size) * (1 + theta) / size
        for j in range(i, len(x)):
            by_factor[j, i] -= coefficients[j] * by_centre
        by_factor[i, i] = by_factor[i, i] * factor[i, i] - 1
    by_white = np.zeros(white.shape)
    back_through_orthonormalise(white, factor, by_white, by_factor)
    return by_theta, by_white


@jit
def _stretched(x: float, is_constant: bool) -> tuple[float, float]:
    """z, and its slope in x."""
    return (TAIL * math.sinh(x / TAIL), math.cosh(x / TAIL)) if is_constant else (x, 1.0)
