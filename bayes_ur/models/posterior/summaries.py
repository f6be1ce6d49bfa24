"""Numbers that follow from the draws alone: bands, half-lives and the like."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_level
from bayes_ur.core.dates.units import duration
from bayes_ur.core.notes import Note
from bayes_ur.core.pacf import largest_root, pacf_to_ar
from bayes_ur.core.records.interval import Estimate
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.half_lives.response import half_lives
from bayes_ur.models.draws import Draws

_AT_UNIT_ROOT, _ROUGHLY = 2000, 200  # draws enough for the half-life at a unit root, and for a median
_SHORTEST_HORIZON, _LONGEST_HORIZON = 20, 600
# A tail is slow if it halves this many times more slowly than the shock first did, and then still holds this share.
_SLOWER, _STILL_THERE = 5, 0.05


def band(values: Iterable[Floats], level: float, index: pd.Index) -> pd.DataFrame:
    """The median and an equal-tailed interval of each array of draws."""
    level = check_level(level)
    rows = [np.quantile(draws, [0.5, (1 - level) / 2, (1 + level) / 2]) for draws in values]
    return pd.DataFrame(np.reshape(rows, (-1, 3)), index=index, columns=["estimate", "lower", "upper"])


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
    some = draws.take(slice(None, None, 1 + draws.count // _AT_UNIT_ROOT))
    pacf = np.column_stack([np.ones(some.count), some["pacf"][:, 1:]])
    return float(np.quantile(half_lives(pacf_to_ar(pacf), some["theta"]), level, method="nearest"))


def horizon(draws: Draws) -> int:
    """A horizon by which the median response has halved, if it ever does."""
    some = draws.thinned(10 * _ROUGHLY)
    life = np.median(half_lives(some["ar"], some["theta"]))
    return (
        int(np.clip(1.5 * life + 1, _SHORTEST_HORIZON, 10 * _LONGEST_HORIZON))
        if life < math.inf
        else 3 * _SHORTEST_HORIZON
    )


def slow_tail(sample: Sample, draws: Draws) -> list[Note]:
    """A note where the response halves at once, and what is left of it lasts."""
    some = draws.thinned(_ROUGHLY)
    root = float(np.median(largest_root(some["ar"])))
    slow = math.log(0.5) / math.log(root) if 0 < root < 1 else math.inf * (root >= 1)
    if not slow > _SLOWER:
        return []
    first = float(np.quantile(half_lives(some["ar"], some["theta"]), 0.5, method="nearest"))
    later = math.ceil(min(_SLOWER * max(first, 1), _LONGEST_HORIZON))
    if slow < _SLOWER * max(first, 1) or first == math.inf:
        return []
    left = np.median(list(impulse_responses(some, 2 * later))[later:], axis=1).mean()
    if left < _STILL_THERE:
        return []
    spacing = sample.series.spacing
    pace = f"takes {duration(slow, spacing)} to halve" if slow < math.inf else "does not die out"
    text = (
        f"The half-life hides a slow tail. A shock halves in {duration(first, spacing)}, but what remains {pace} "
        f"(the largest root is {root:.3f}). Report both, or the impulse response."
    )
    return [Note(text, "slow_tail")]
