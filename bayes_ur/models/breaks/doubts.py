"""A doubt about a step in the series that is too large for the prior on the shifts."""

import numpy as np

from bayes_ur.core.notes import Doubt
from bayes_ur.core.sample import Sample
from bayes_ur.models.breaks.prior import BreakPrior

_BEYOND = 5.0  # prior standard deviations
_CANDIDATES = 5


def step_doubts(sample: Sample, prior: BreakPrior) -> tuple[Doubt, ...]:
    """A doubt if the series makes a lasting step that the model would rather call a shock at a unit root.

    The normal prior all but rules out such a shift, whereas Student-t errors allow a shock of any size.
    """
    times = np.flatnonzero(sample.observed)
    y, regime = sample.standardised[times], prior.regime_length(sample.n)
    changes = np.diff(y)
    drift = float(np.median(changes))
    y, steps = y - drift * times, changes - drift * np.diff(times)
    for at in np.argsort(-np.abs(steps))[:_CANDIDATES] + 1:
        step = steps[at - 1]
        if abs(step) < _BEYOND * prior.shift_sd * np.sqrt(times[at] - times[at - 1]):
            continue
        if (
            regime <= at <= len(y) - regime
            and (np.median(y[at : at + regime]) - np.median(y[at - regime : at])) / step > 0.5
        ):
            text = (
                f"{sample.name} makes a lasting step at {sample.label(times[at])}, {abs(step):,.0f} times its usual "
                "change. That is far beyond the prior on the shifts, so the search may take it for a shock and "
                "overstate ρ. If it is a break, give its date, or raise the shift_sd of a BreakPrior."
            )
            return (Doubt(text, "huge_step", sample.name),)
    return ()
