"""For each draw, the likelihood of one bounded parameter along its whole range: φ₁, or ν.

No draw lies at the top of the range, so the posterior density there is found as an average of conditional ones
(Savage and Dickey's ratio, Rao–Blackwellised).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import BSpline, PchipInterpolator, make_interp_spline
from scipy.special import ndtr

from bayes_ur.core.arrays import Floats

_TOP = 1e-14  # as near the top as the density is evaluated, as a share of the range
_CLOSE = 0.3  # sds
_CELLS = 5  # of the quadrature, between two nodes

# A prior's weight in each cell, from the cells' edges as distances from the top and the draws' stretches there.
Masses = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True, eq=False)
class LikelihoodCurves:
    """`logs` has a row for each of the `nodes`, which are distances from the top as shares of `span`.

    `stretches` is the factor from 1 − φ₁ to 1 − ρ along each curve.
    """

    span: float
    nodes: Floats
    logs: Floats
    stretches: Floats

    def log_means(self, masses: Masses, reach: float) -> Floats:
        """The log of each curve's mean under a prior that reaches so far from the top.

        Within a cell the curve is taken as exponential.
        """
        nodes, reach = self.nodes, reach / self.span
        knots = np.append(nodes[nodes < reach], min(reach, nodes[-1]))
        edges = np.interp(np.linspace(0, len(knots) - 1, _CELLS * (len(knots) - 1) + 1), range(len(knots)), knots)
        stretches = self._stretches_between_nodes(edges)
        weights = np.maximum(masses(np.append(0, edges[1:]) * self.span, stretches), 0)
        logs = self._between_nodes(np.sqrt(edges))
        falls = np.maximum(np.abs(np.diff(logs, axis=0)), 1e-300)
        with np.errstate(divide="ignore"):
            peaks = np.maximum(logs[1:], logs[:-1]) + np.log(weights)
            # SciPy's exprel and logsumexp would make this take twice as long.
            top = np.nan_to_num(peaks.max(axis=0))
            return top + np.log(np.sum(np.exp(peaks - top) * -np.expm1(-falls) / falls, axis=0))

    @cached_property
    def _between_nodes(self) -> PchipInterpolator:
        return PchipInterpolator(np.sqrt(self.nodes), np.nan_to_num(self.logs, nan=-1e15, neginf=-1e15))

    @cached_property
    def _stretches_between_nodes(self) -> BSpline:
        return make_interp_spline(self.nodes, self.stretches, k=1)


def nodes_for(distance: Floats) -> Floats:
    """Nodes that resolve the bulk of the draws' distances, the approach to the top, and the rest of the range."""
    bulk = np.quantile(distance, ndtr(np.linspace(-2.5, 2.5, 13)))
    beyond = np.array([0.5, 1, 1.5, 2.25, 3.5, 6]) * distance.std()
    approach = np.geomspace(max(1e-3 * bulk[6], 10 * _TOP), 1, 14)
    nodes = np.concatenate([bulk, bulk[0] - beyond, bulk[-1] + beyond, approach, np.linspace(0, 1, 11), [0.98]])
    nodes, kept = np.unique(np.clip(nodes, _TOP, 1 - 1e-6)), [_TOP]
    for node in nodes[1:-2]:  # one that lies close behind another adds nothing
        if node - kept[-1] > min(_CLOSE * distance.std(), kept[-1]):
            kept.append(node)
    return np.concatenate([kept, nodes[-2:]])
