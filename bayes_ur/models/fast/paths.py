"""Likelihood curves from a kernel.

For each draw the likelihood is followed along the whole range of a parameter, while the other coordinates move with
their most likely values. Any such path gives the right answer; this one gives it with little noise even where no draw
has been.
"""

import math

import numpy as np
from scipy.optimize import minimize
from scipy.special import logit

from bayes_ur.core.arrays import Floats
from bayes_ur.models.curves import LikelihoodCurves, nodes_for
from bayes_ur.models.draws import Draws
from bayes_ur.models.fast.coordinates import VALUE
from bayes_ur.models.fast.layout import Layout, first_place
from bayes_ur.models.persistence import stretch

_NEGLIGIBLE = 40.0  # a fall in the log density
_BULK = (0.1, 0.9)


def follow(layout: Layout, draws: Draws, followed: Draws, name: str, lowest: float, top: float) -> LikelihoodCurves:
    """The curves of φ₁ ("pacf") or "nu" through `followed`, from the `top` of its range down to `lowest`.

    `draws` is a fair sample of the posterior, and sets the path.
    """

    def distance(some: Draws) -> Floats:
        return np.maximum(top - some[name].reshape(some.count, -1)[:, 0], 0) / (top - lowest)

    flat, position, slots = layout.flattened(name, lowest), first_place(layout.slots[name]), layout.slots
    nodes, points = nodes_for(distance(draws)), flat.points(followed)
    narrowed = name == "pacf" and len(layout.inputs.rho_table) > 0
    path = _path(flat, points if followed is draws else flat.points(draws), position, distance(draws), nodes, narrowed)
    at_draws = np.column_stack([np.interp(distance(followed), nodes, moves) for moves in path.T])
    logs, stretches = np.empty((2, len(nodes), followed.count))
    for at, (node, offset) in enumerate(zip(nodes, path, strict=True)):
        moved = points - at_draws + offset
        moved[:, position] = logit(node)
        values, natural = flat.evaluate(moved, VALUE)
        logs[at] = values - math.log(node * (1 - node))
        later = natural[:, slots.get("pacf", slice(0))][:, 1:]
        stretches[at] = stretch(later, np.maximum(natural[:, slots["theta"]], 1e-12 - 1) if "theta" in slots else 0)
    return LikelihoodCurves(top - lowest, nodes, logs, stretches)


def _path(flat: Layout, points: Floats, position: int, distance: Floats, nodes: Floats, narrowed: bool) -> Floats:
    """How far the other coordinates have moved at each node.

    In the draws' bulk they follow their regression on the distance, and outside it their conditional mode. Where a
    prior on ρ has `narrowed` the draws, that regression would hold ρ still, so the modes set the bulk's slopes too.
    """
    centred, spread = distance - distance.mean(), points.std(axis=0) + 1e-12
    slopes = centred @ points / (centred @ centred + 1e-300)
    slopes[position] = spread[position] = 0
    near, far = np.clip(np.quantile(distance, _BULK), nodes[0], nodes[-1])

    def peak(start: Floats, node: float) -> tuple[Floats, float]:
        start = np.where(spread > 0, start, logit(node))

        def loss(steps: Floats) -> tuple[float, Floats]:
            (value,), (gradient,) = flat.evaluate((start + spread * steps)[None])
            return (-value, -gradient * spread) if np.isfinite(value + gradient.sum()) else (1e300, 0 * steps)

        found = minimize(loss, np.zeros(len(start)), jac=True, method="L-BFGS-B", options={"gtol": 0.03, "ftol": 0})
        return start + spread * found.x, -found.fun

    if narrowed:
        ends = [peak(points.mean(axis=0), end)[0] for end in (near, far)]
        slopes = np.where(spread > 0, ends[1] - ends[0], 0) / (far - near + 1e-300)
    path = np.outer(np.clip(nodes, near, far) - distance.mean(), slopes)
    for end, outside in ((near, np.flatnonzero(nodes < near)[::-1]), (far, np.flatnonzero(nodes > far))):
        anchor, height = peak(points.mean(axis=0) + (end - distance.mean()) * slopes, end)
        mode, last, fall = anchor, end, 0.0
        for at in outside:
            if abs(nodes[at] - last) > 0.2 * distance.std() and (nodes[at] < end or fall < _NEGLIGIBLE):
                last = nodes[at]
                mode, found = peak(mode, last)
                fall = height - found
            path[at] += mode - anchor
    return path
