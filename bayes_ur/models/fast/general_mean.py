"""The general kernel's coefficients of the terms: a weighted least-squares fit at φ, plus z in an orthonormal basis.

That removes the funnel which opens as φ₁ → 1, where the data say nothing of the constant.
"""

import math

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.core.whitening import add_scaled, dot
from bayes_ur.models.fast.coordinates import back_through_orthonormalise, orthonormalise

_LEAST_SPREAD = 0.2  # of the terms, beside 1 + θ


@jit
def remove_mean(
    z: Floats, theta: float, white: Floats, terms: Floats, coefficients: Floats, u: Floats
) -> tuple[float, Floats]:
    """Fill in the `coefficients`, and take the mean that they give from `u`.

    `white` holds the whitened terms and series. It orthonormalises them, and returns the log Jacobian and their
    triangular factor.
    """
    total, factor, size = 0.0, orthonormalise(white), math.hypot(1 + theta, _LEAST_SPREAD)
    for i in range(len(z) - 1, -1, -1):
        coefficients[i] = factor[len(z), i] + size * z[i]
        for j in range(i + 1, len(z)):
            coefficients[i] -= factor[j, i] * coefficients[j]
        coefficients[i] /= factor[i, i]
        total += math.log(size / factor[i, i])
        add_scaled(u, -coefficients[i], terms[i * len(u) :])
    return total, factor


@jit
def back_through_mean(
    z: Floats, theta: float, white: Floats, terms: Floats, coefficients: Floats, factor: Floats,
    by_u: Floats, by_z: Floats,
) -> tuple[float, Floats]:  # fmt: skip
    """Carry derivatives back through `remove_mean`: to z, in place, and to θ and `white`."""
    by_theta, by_factor, size = 0.0, np.zeros(factor.shape), math.hypot(1 + theta, _LEAST_SPREAD)
    for i in range(len(z)):
        by_centre = -dot(by_u, terms[i * len(by_u) :])
        for j in range(i):
            by_centre -= factor[i, j] * by_factor[len(z), j]
        by_centre = by_factor[len(z), i] = by_centre / factor[i, i]
        by_z[i] = size * by_centre
        by_theta += (z[i] * by_centre + 1 / size) * (1 + theta) / size
        for j in range(i, len(z)):
            by_factor[j, i] -= coefficients[j] * by_centre
        by_factor[i, i] = by_factor[i, i] * factor[i, i] - 1
    by_white = np.zeros(white.shape)
    back_through_orthonormalise(white, factor, by_white, by_factor)
    return by_theta, by_white
