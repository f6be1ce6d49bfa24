"""Numbers that follow from the draws alone: intervals, half-lives and the like."""

import math
from collections.abc import Iterator

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.pacf import pacf_to_ar
from bayes_ur.core.records.interval import Estimate
from bayes_ur.frequentist.half_lives.response import half_lives
from bayes_ur.models.draws import Draws

_ENOUGH = 2000  # draws, for a quantile of the half-life
_SHORTEST_HORIZON, _LONGEST_HORIZON = 20, 6000


def estimate(quantity: str, values: Floats, level: float, at_unit_root: float | None = None) -> Estimate:
    """An equal-tailed interval, or a one-sided one that reaches the value `at_unit_root`."""
    shares = [0.5, (1 - level) / 2, (1 + level) / 2, 1 - level]
    median, lower, upper, one_sided = np.quantile(values, shares, method="nearest").tolist()
    if at_unit_root is not None:
        lower, upper = one_sided, max(float(values.max()), at_unit_root)
    return Estimate(quantity, median, lower, upper, level)


def impulse_responses(draws: Draws, horizon: int) -> Iterator[Floats]:
    """The response of each draw to a unit shock, at horizons 0 to `horizon`."""
    ar, push = draws["ar"], draws["theta"]
    recent = np.tile(np.eye(1, ar.shape[1]), (len(ar), 1))
    for period in range(horizon + 1):
        yield recent[:, 0]
        latest = np.einsum("ij,ij->i", ar, recent) + (0 if period else push)
        recent = np.column_stack([np.clip(latest, -1e100, 1e100), recent[:, :-1]])


def half_life_at_unit_root(draws: Draws, level: float) -> float:
    """The upper end of the half-life, were φ₁ exactly 1."""
    some = draws.take(slice(None, None, 1 + draws.count // _ENOUGH))
    pacf = np.column_stack([np.ones(some.count), some["pacf"][:, 1:]])
    return float(np.quantile(half_lives(pacf_to_ar(pacf), some["theta"]), level, method="nearest"))


def horizon(draws: Draws) -> int:
    """A horizon by which the median response has halved, if it ever does."""
    some = draws.thinned(_ENOUGH)
    life = np.median(half_lives(some["ar"], some["theta"]))
    return (
        int(np.clip(1.5 * life + 1, _SHORTEST_HORIZON, _LONGEST_HORIZON)) if life < math.inf else 3 * _SHORTEST_HORIZON
    )
