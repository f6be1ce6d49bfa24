"""The general kernel's path of φ₁, which `models.path` defines.

ω = scale·softplus(x). The weight of a cosine is its coordinate times about its posterior sd given ω, which leaves no
funnel as ω nears 0, and none where the data pin the path down.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.core.whitening import add_scaled, dot
from bayes_ur.models.fast.coordinates import softplus
from bayes_ur.models.fast.inputs import ABSENT
from bayes_ur.models.fast.priors import Bounded
from bayes_ur.models.path import WAVES, ar_by_step, ar_slopes

_INFORMATION = 0.7  # that one period has of s


class Course(NamedTuple):
    """s(t) in each period, and the `slopes` of the AR coefficients in φ₁. For each step, how far φ₁ `moves`."""

    distances: Floats
    slopes: Floats
    moves: Floats


@register_jitable
def firmness(omega: Any, length: int, k: Any) -> Any:
    """The posterior precision of z[k + 1] over its prior one, roughly. It takes numbers and arrays."""
    return 1 + _INFORMATION * 6 * length * (omega / (math.pi * (k + 1))) ** 2


@jit
def path_parameters(point: Floats, at: int, scale: float, length: int, natural: Floats) -> float:
    """Fill in ω, which stands at `at`, and the weights z after it. Return their log prior with its Jacobian."""
    if at == ABSENT:
        return 0.0
    size = softplus(point[at])
    natural[at], total = scale * size, point[at] - size - size * size / 2
    for k in range(WAVES):
        precision = firmness(natural[at], length, k)
        z = natural[at + 1 + k] = point[at + 1 + k] / math.sqrt(precision)
        total -= (z * z + math.log(precision)) / 2
    return total


@jit
def follow_path(at: int, natural: Floats, waves: Floats, own: Bounded, ar: Floats, steps: int) -> tuple[Floats, Course]:
    """The filter's coefficients, which are `ar` itself if there is no path, and what their derivatives need."""
    if at == ABSENT:
        return ar, Course(waves, ar, waves)
    length, slopes = len(waves) // WAVES, ar_slopes(own.values[: ar.shape[1]])
    distances, moves = np.full(length, 2 * math.sqrt(own.above[0] / own.below[0])), np.zeros(steps)
    for k in range(WAVES):
        add_scaled(distances, natural[at] * natural[at + 1 + k], waves[k * length :])
    for t in range(length):
        s = distances[t] = max(distances[t], 0.0)
        moves[steps - length + t] = own.above[0] - 2 * s * s / (4 + s * s)
    return ar_by_step(ar, slopes[-1], moves), Course(distances, slopes, moves)


@jit
def back_through_path(
    point: Floats, at: int, natural: Floats, waves: Floats, own: Bounded, course: Course,
    by_ar: Floats, by_values: Floats, gradient: Floats,
) -> None:  # fmt: skip
    """Carry derivatives back to ω, z and each φ. Those of the later steps are added to row `order` of `by_ar`."""
    if at == ABSENT:
        return
    (distances, slopes, moves), order = course, by_ar.shape[1]
    length, by_slopes = len(distances), np.zeros(slopes.shape)
    by_distances, by_centre = np.zeros(length), 0.0
    for step in range(order, len(moves)):
        by_move, t = 0.0, step - len(moves) + length
        for j in range(order):
            by_move += by_ar[step, j] * slopes[-1, j]
            by_slopes[-1, j] += by_ar[step, j] * moves[step]
            if step > order:
                by_ar[order, j] += by_ar[step, j]
        by_distances[t] = -by_move * 16 * distances[t] / (4 + distances[t] ** 2) ** 2
        by_values[0], by_centre = by_values[0] - by_move, by_centre + by_distances[t]
    by_values[0] -= by_centre * 2 / (own.below[0] * math.sqrt(own.below[0] * own.above[0]))
    for k in range(order - 1, 0, -1):
        for j in range(k):
            by_values[k] -= by_slopes[k, j] * slopes[k - 1, k - 1 - j]
            by_slopes[k - 1, j] += by_slopes[k, j]
            by_slopes[k - 1, k - 1 - j] -= by_slopes[k, j] * own.values[k]

    omega, by_log_omega = natural[at], 0.0
    for k in range(WAVES):
        precision, z = firmness(omega, length, k), natural[at + 1 + k]
        by_z = omega * dot(by_distances, waves[k * length :])
        gradient[at + 1 + k] = (by_z - z) / math.sqrt(precision)
        by_log_omega += by_z * z - (1 + (by_z - z) * z) * (1 - 1 / precision)
    size = softplus(point[at])
    sigmoid = math.exp(point[at] - size)
    gradient[at] = 1 - sigmoid + sigmoid * (by_log_omega / size - size)
