"""Why a sampler could not explore a posterior, and what to do about it."""

import numpy as np

from bayes_ur.core.notes import codes
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.screens.series import series_doubts

INSTEAD = "The methods rlrt, chr and grid_bootstrap need no sampler."
_LONG_STANDSTILL, _MANY_TIES = 6, 0.15  # periods in a row without a change, and a share of all the changes
_FEW_PER_LAG = 8  # observations
# The findings on a series that can defeat a sampler, by their notes' codes, the likeliest first.
_CAUSES = {
    "seasonal": "it is seasonal, which the model does not allow for. Give seasonal=True (--seasonal)",
    "fixed_cycle": "it has a fixed cycle. Give the cycle's length as seasonal (--seasonal), or remove the cycle",
    "unit_cycle": "it has a cycle that never dies out. Remove the cycle",
    "explosive_cycle": "it has a cycle that grows. Remove the cycle",
    "explosive": "it grows explosively. Take logs, or use bayes_regression",
    "twice_integrated": "it is twice integrated. Analyse its differences (--diff)",
    "wild_value": "some of its values are wild. Correct them, or exclude their dates (--exclude)",
}


def likely_cause(sample: Sample) -> str:
    """Two sentences: the likeliest cause, and the way out."""
    still = np.diff(sample.values) == 0
    edges = np.flatnonzero(np.diff(np.concatenate([[0], still, [0]]))).reshape(-1, 2)
    start, end = max(edges.tolist(), key=lambda run: run[1] - run[0], default=(0, 0))
    found = codes((*sample.notes, *series_doubts(sample)))
    if end - start >= _LONG_STANDSTILL or still.mean() > _MANY_TIES:
        cause = (
            f"it has ties: {still.sum()} of its changes are exactly zero, as from {sample.label(start)} to "
            f"{sample.label(end)}. Leave out the spells in which it was fixed, or give its recording step as resolution"
        )
    elif known := [words for code, words in _CAUSES.items() if code in found]:
        cause = known[0]
    elif sample.n < _FEW_PER_LAG * sample.order:
        cause = f"{sample.order} lags are too many for its {sample.n} values. Lower the order"
    else:
        cause = "the model does not suit it. Look for a break or a spell with hardly any change, or try another order"
    return f"The likely cause is that {cause}."
