"""Why a sampler could not explore a posterior, and what to do about it."""

import numpy as np

from bayes_ur.advice.remedies import with_remedies
from bayes_ur.core.notes import code_of
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.screens.series import NOT_STATIONARY, series_doubts

INSTEAD = "The methods rlrt, chr and grid_bootstrap need no sampler."
_LONG_STANDSTILL, _MANY_TIES = 6, 0.15  # periods in a row without a change, and a share of all the changes
_FEW_PER_LAG = 8  # observations
# The codes of the findings on a series that can defeat a sampler.
_CAUSES = NOT_STATIONARY | {"wild_value"}


def likely_cause(sample: Sample) -> str:
    """The likeliest cause, and the way out. If a screen has found it, this is the screen's note with its remedy."""
    still = np.diff(sample.values) == 0
    edges = np.flatnonzero(np.diff(np.concatenate([[0], still, [0]]))).reshape(-1, 2)
    start, end = max(edges.tolist(), key=lambda run: run[1] - run[0], default=(0, 0))
    if end - start >= _LONG_STANDSTILL or still.mean() > _MANY_TIES:
        cause = (
            f"it has ties: {still.sum()} of its changes are exactly zero, as from {sample.label(start)} to "
            f"{sample.label(end)}. Leave out the spells in which it was fixed, or give its recording step as resolution"
        )
    elif found := [note for note in (*sample.notes, *series_doubts(sample)) if code_of(note) in _CAUSES]:
        return with_remedies(found, sample, robust="")[0]
    elif sample.n < _FEW_PER_LAG * sample.order:
        cause = f"{sample.order} lags are too many for its {sample.n} values. Lower the order"
    else:
        cause = "the model does not suit it. Look for a break or a spell with hardly any change, or try another order"
    return f"The likely cause is that {cause}."
