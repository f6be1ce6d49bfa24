"""How a shock works through an autoregression. Each function takes a row of AR coefficients for each draw."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from bayes_ur.core.arrays import Floats

_FOLLOWED = 1000  # periods; after them only the largest root is left, and the response is geometric
_HUGE = 1e100


def impulse_responses(ar: Floats, horizon: int) -> Iterator[Floats]:
    """The response of each draw to a unit shock, at horizons 0 to `horizon`."""

    def responses() -> Iterator[Floats]:
        recent = np.tile(np.eye(1, ar.shape[1]), (len(ar), 1))
        while True:
            yield recent[:, 0]
            recent = _advance(ar, recent)

    return islice(responses(), horizon + 1)


def half_lives(ar: Floats) -> Floats:
    """When the size of the response first falls to a half, or infinity if it never does.

    Between two periods it is interpolated geometrically, so that order 1 gives log(½)/log|ρ| exactly.
    """
    lives, waiting = np.full(len(ar), np.inf), np.arange(len(ar))
    recent = np.tile(np.eye(1, ar.shape[1]), (len(ar), 1))
    for period in range(_FOLLOWED):
        before, recent = np.abs(recent[:, 0]), _advance(ar, recent)
        after = np.abs(recent[:, 0])
        done = after <= 0.5 if period < _FOLLOWED - 1 else after < before * (1 - 1e-12)
        if done.any():
            with np.errstate(divide="ignore"):
                lives[waiting[done]] = period + np.log(0.5 / before[done]) / np.log(after[done] / before[done])
            waiting, ar, recent = waiting[~done], ar[~done], recent[~done]
        if not waiting.size:
            break
    return lives


def _advance(ar: Floats, recent: Floats) -> Floats:
    """The last `order` responses, latest first, one period on."""
    return np.column_stack([np.clip(np.einsum("ij,ij->i", ar, recent), -_HUGE, _HUGE), recent[:, :-1]])
