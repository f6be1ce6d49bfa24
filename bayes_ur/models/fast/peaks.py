"""Rough searches for the peak of a kernel's density."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from bayes_ur.core.arrays import Floats
from bayes_ur.models.fast.compiled import Density
from bayes_ur.models.fast.layout import Layout

_SEARCH = {"gtol": 0.1, "ftol": 0, "maxfun": 60}  # in units of the spreads
_NUDGE = 1e-4  # of a coordinate, to find its curvature


def peak(density: Density, start: Floats, spreads: Floats) -> tuple[Floats, float]:
    """The highest point that was found, and its log density. A coordinate whose spread is 0 stays where it is."""

    def loss(steps: Floats) -> tuple[float, Floats]:
        (value,), (gradient,) = density.evaluate((start + spreads * steps)[None])
        return (-value, -gradient * spreads) if np.isfinite(value + gradient.sum()) else (1e300, 0 * steps)

    found = minimize(loss, np.zeros(len(start)), jac=True, method="L-BFGS-B", options=_SEARCH)
    return start + spreads * found.x, -found.fun


def start_at_peak(layout: Layout) -> tuple[Layout, Floats]:
    """The layout with its start at the peak, and how far to scatter each coordinate around it.

    A long series has a narrow posterior. Chains that had to travel to it would learn their metric from the journey.
    """
    start = peak(layout, layout.start, _spreads(layout, layout.start))[0]
    return replace(layout, start=start), np.minimum(1, 2 * _spreads(layout, start))


def _spreads(layout: Layout, point: Floats) -> Floats:
    """Each coordinate's sd given the others, by the curvature, and at most 1. The gaps' steps are made to have that."""
    count = len(point) - len(layout.bridge.rows)
    gradients = layout.evaluate(np.vstack([point, point + _NUDGE * np.eye(count, len(point))]))[1]
    curvatures = np.diagonal(gradients[0] - gradients[1:]) / _NUDGE
    return np.append(np.fmax(curvatures, 1) ** -0.5, np.ones(len(point) - count))
