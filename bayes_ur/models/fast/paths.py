"""Likelihood curves from a kernel.

For each draw the likelihood is followed along the whole range of a parameter, while the other coordinates move with
their most likely values. Any such path gives the right answer; this one gives it with little noise even where no draw
has been.
"""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.special import logit

from bayes_ur.core.arrays import Floats
from bayes_ur.models.curves import LikelihoodCurves, nodes_for
from bayes_ur.models.draws import Draws
from bayes_ur.models.fast.coordinates import VALUE
from bayes_ur.models.fast.layout import Layout, first_place
from bayes_ur.models.fast.peaks import peak
from bayes_ur.models.persistence import stretch

_NEGLIGIBLE, _SPARSE = 25.0, 4  # after this fall in the log density, only one node in so many is kept
_THREADS = 4  # as many as the usual chains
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
    fair = points if followed is draws else flat.points(draws)
    nodes, path = _path(flat, fair, position, distance(draws), nodes, narrowed)
    own = points - np.column_stack([np.interp(distance(followed), nodes, moves) for moves in path.T])

    def at_node(node: float, offset: Floats) -> tuple[Floats, Floats]:
        moved = own + offset
        moved[:, position] = logit(node)
        values, natural = flat.evaluate(moved, VALUE)
        later = natural[:, slots.get("pacf", slice(0))][:, 1:]
        theta = np.maximum(natural[:, slots["theta"]], 1e-12 - 1) if "theta" in slots else 0
        return values - math.log(node * (1 - node)), stretch(later, theta)

    with ThreadPoolExecutor(_THREADS) as threads:  # a kernel runs without Python's lock
        logs, stretches = np.stack(list(threads.map(at_node, nodes, path)), axis=1)
    return LikelihoodCurves(top - lowest, nodes, logs, stretches)


def _path(
    flat: Layout, points: Floats, position: int, distance: Floats, nodes: Floats, narrowed: bool
) -> tuple[Floats, Floats]:
    """The nodes that matter, and how far the other coordinates have moved at each.

    In the draws' bulk they follow their regression on the distance, and outside it their conditional mode. Where a
    prior on ρ has `narrowed` the draws, that regression would hold ρ still, so the modes set the bulk's slopes too.
    """
    centred, spread = distance - distance.mean(), points.std(axis=0) + 1e-12
    slopes = centred @ points / (centred @ centred + 1e-300)
    slopes[position] = spread[position] = 0
    near, far = np.clip(np.quantile(distance, _BULK), nodes[0], nodes[-1])

    def peak_at(start: Floats, node: float) -> tuple[Floats, float]:
        return peak(flat, np.where(spread > 0, start, logit(node)), spread)

    if narrowed:
        ends = [peak_at(points.mean(axis=0), end)[0] for end in (near, far)]
        slopes = np.where(spread > 0, ends[1] - ends[0], 0) / (far - near + 1e-300)
    path = np.outer(np.clip(nodes, near, far) - distance.mean(), slopes)
    kept = np.ones(len(nodes), dtype=bool)
    for end, outside in ((near, np.flatnonzero(nodes < near)[::-1]), (far, np.flatnonzero(nodes > far))):
        anchor, height = peak_at(points.mean(axis=0) + (end - distance.mean()) * slopes, end)
        mode, last, fall = anchor, end, 0.0
        for at in outside:
            if nodes[at] > end and fall > _NEGLIGIBLE:
                kept[at] = (len(nodes) - 1 - at) % _SPARSE == 0
            elif abs(nodes[at] - last) > 0.2 * distance.std():
                last = nodes[at]
                mode, found = peak_at(mode, last)
                fall = height - found
            path[at] += mode - anchor
    return nodes[kept], path[kept]
