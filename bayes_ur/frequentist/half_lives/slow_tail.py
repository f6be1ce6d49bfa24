"""The note on a half-life that misleads, because the response halves at once and the rest of it lasts."""

import math

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.dates.units import duration
from bayes_ur.core.notes import Note
from bayes_ur.core.pacf import largest_root
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.half_lives.response import half_lives, responses

_SLOWER = 5  # how many times as long as the first halving the later ones must take
_STILL_THERE = 0.05  # the share of a shock that must be left by then
_LONGEST_HORIZON = 600


def slow_tail(sample: Sample, ar: Floats, ma: Floats | float = 0.0) -> list[Note]:
    """A note if much of a shock outlasts its half-life. `ar` has one row for an estimate, or a row for each draw."""
    root, first = (float(np.sort(values)[len(ar) // 2]) for values in (largest_root(ar), half_lives(ar, ma)))
    slow = math.inf if root > 1 - 1e-9 else math.log(0.5) / math.log(root) if root else 0.0
    if first == math.inf or slow < _SLOWER * max(first, 1):
        return []
    later = math.ceil(min(_SLOWER * max(first, 1), _LONGEST_HORIZON))
    if np.median(responses(ar, 2 * later, ma)[:, later:], axis=0).mean() < _STILL_THERE:
        return []
    pace = f"takes {duration(slow, sample.series.spacing)} to halve again" if slow < math.inf else "does not die out"
    text = (
        f"The half-life hides a slow tail: what then remains of a shock {pace} (the largest root is {root:.3f}). "
        "Report both, or the impulse response."
    )
    return [Note(text, "slow_tail")]
