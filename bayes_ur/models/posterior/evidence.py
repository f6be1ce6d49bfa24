"""Bayes factors for a parameter at the top of its range: φ₁ = 1, a unit root, and ν = ν*, normal tails.

No draw lies there, so the posterior density is found as an average of conditional ones (Savage and Dickey's ratio,
Rao–Blackwellised). For each draw the likelihood is followed along the whole range of the parameter, while the other
coordinates move with their most likely values. Any such path gives the right answer; this one gives it with little
noise even where no draw has been.
"""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import minimize
from scipy.special import betainc, exprel, logit, logsumexp, ndtr

from bayes_ur.core.arrays import Floats
from bayes_ur.models.compatibility import arviz
from bayes_ur.models.fast.kernel import evaluate
from bayes_ur.models.fast.layout import Problem

_TOP = 1e-14  # as near the top as the density is evaluated, as a share of the range
_NEGLIGIBLE = 40.0  # a fall in the log density
_BULK = (0.1, 0.9)
_CELLS = 5  # of the quadrature, between two nodes


@dataclass(frozen=True)
class Evidence:
    """How the data weigh a `hypothesis` against an `alternative`. The errors are Monte Carlo standard errors."""

    hypothesis: str
    alternative: str
    bayes_factor: float
    bayes_factor_error: float
    prior_probability: float

    @property
    def probability(self) -> float:
        """The posterior probability of the hypothesis."""
        weight = self.prior_probability * self.bayes_factor
        return weight / (weight + 1 - self.prior_probability)

    @property
    def probability_error(self) -> float:
        """The Monte Carlo error of `probability`."""
        prior = self.prior_probability
        return self.bayes_factor_error * prior * (1 - prior) / (prior * self.bayes_factor + 1 - prior) ** 2

    def to_dict(self) -> dict[str, Any]:
        """The evidence as plain data."""
        return asdict(self) | {"probability": self.probability, "probability_error": self.probability_error}

    def __repr__(self) -> str:
        return (
            f"Bayes factor for {self.hypothesis} against {self.alternative}: {self.bayes_factor:.3g} "
            f"(Monte Carlo error {self.bayes_factor_error:.2g}); probability {self.probability:.3g}, "
            f"from a prior one of {self.prior_probability:g}"
        )


class Curves:
    """For each draw, the likelihood of one bounded parameter, by its distance from the top of its range.

    `position` is the parameter's place in a point, and the curves reach down to `lowest`.
    """

    def __init__(self, problem: Problem, natural: Floats, position: int, lowest: float) -> None:
        flat = problem.flattened(position, lowest)
        lower, self._top, _, a, b = problem.prior(position)
        self._span = self._top - lowest
        points, distance = flat.points(natural), np.maximum(self._top - natural[:, position], 0) / self._span
        self._nodes = _nodes(distance)
        path, at_draws = _path(flat, points, position, distance, self._nodes)
        logs = []
        for node, offset in zip(self._nodes, path, strict=True):
            moved = points - at_draws + offset
            moved[:, position] = logit(node)
            values, _, parameters = evaluate(moved, flat.data)
            logs.append(np.nan_to_num(values - math.log(node * (1 - node)), nan=-1e15, neginf=-1e15))
            if len(logs) == 1:
                self.natural_at_top = parameters
        self._logs = PchipInterpolator(np.sqrt(self._nodes), logs)
        self._evidence = self._log_mean(lower, a, b if position < problem.order else 1)
        #: For each draw, the log of the likelihood at the top over its mean under the prior that was sampled.
        self.log_ratios = logs[0] - self._evidence

    def bayes_factor(self, lower: float, a: float = 1, b: float = 1) -> tuple[float, float]:
        """The top against a Beta(a, b) prior from `lower` to the top, and the Monte Carlo error of that."""
        logs = np.array([self.log_ratios, self._log_mean(lower, a, b) - self._evidence])
        totals = logsumexp(logs, axis=1)
        influence = np.subtract(*np.exp(logs - totals[:, None])) * logs.shape[1]
        factor, spread = math.exp(totals[0] - totals[1]), float(influence.std())
        return factor, factor * spread / math.sqrt(arviz.ess(influence[None], method="mean")) if spread else 0.0

    def _log_mean(self, lower: float, a: float, b: float) -> Floats:
        """The log of each curve's mean under the prior. Within a cell the curve is taken as exponential."""
        reach = (self._top - lower) / self._span
        knots = np.append(self._nodes[self._nodes < reach], min(reach, self._nodes[-1]))
        edges = np.interp(np.linspace(0, len(knots) - 1, _CELLS * (len(knots) - 1) + 1), range(len(knots)), knots)
        masses = np.diff(np.append(0, betainc(b, a, np.minimum(edges[1:] / reach, 1))))
        logs = self._logs(np.sqrt(edges))
        means = np.maximum(logs[1:], logs[:-1]) + np.log(exprel(-np.abs(np.diff(logs, axis=0))))
        return logsumexp(means, b=np.maximum(masses, 0)[:, None], axis=0)


def _nodes(distance: Floats) -> Floats:
    """Distances that resolve the draws' bulk, the approach to the top, and the rest of the range."""
    bulk = np.quantile(distance, ndtr(np.linspace(-2.5, 2.5, 13)))
    beyond = np.array([0.5, 1, 1.5, 2.25, 3.5, 6]) * distance.std()
    approach = np.geomspace(max(1e-3 * bulk[6], 10 * _TOP), 1, 14)
    nodes = np.concatenate([bulk, bulk[0] - beyond, bulk[-1] + beyond, approach, np.linspace(0, 1, 11), [0.98]])
    return np.unique(np.clip(nodes, _TOP, 1 - 1e-6))


def _path(flat: Problem, points: Floats, position: int, distance: Floats, nodes: Floats) -> tuple[Floats, Floats]:
    """How far the other coordinates have moved, at each node and at each draw.

    In the draws' bulk they follow their regression on the distance, and outside it their conditional mode.
    """
    centred, spread = distance - distance.mean(), points.std(axis=0) + 1e-12
    slopes = centred @ points / (centred @ centred + 1e-300)
    slopes[position] = spread[position] = 0
    near, far = np.clip(np.quantile(distance, _BULK), nodes[0], nodes[-1])
    path = np.outer(np.clip(nodes, near, far) - distance.mean(), slopes)

    def peak(start: Floats, node: float) -> tuple[Floats, float]:
        start = np.where(spread > 0, start, logit(node))

        def loss(steps: Floats) -> tuple[float, Floats]:
            (value,), (gradient,), _ = evaluate((start + spread * steps)[None], flat.data)
            return (-value, -gradient * spread) if np.isfinite(value + gradient.sum()) else (1e300, 0 * steps)

        found = minimize(loss, np.zeros(len(start)), jac=True, method="L-BFGS-B", options={"gtol": 0.03, "ftol": 0})
        return start + spread * found.x, -found.fun

    for end, outside in ((near, np.flatnonzero(nodes < near)[::-1]), (far, np.flatnonzero(nodes > far))):
        anchor, height = peak(points.mean(axis=0) + (end - distance.mean()) * slopes, end)
        mode, last, fall = anchor, end, 0.0
        for at in outside:
            if abs(nodes[at] - last) > 0.2 * distance.std() and (nodes[at] < end or fall < _NEGLIGIBLE):
                last = nodes[at]
                mode, found = peak(mode, last)
                fall = height - found
            path[at] += mode - anchor
    return path, np.column_stack([np.interp(distance, nodes, moves) for moves in path.T])
