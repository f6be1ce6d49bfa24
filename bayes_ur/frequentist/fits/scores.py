"""Score functions ψ: those of M-estimators, and those of ranks (Thompson 2001, Table 1)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from bayes_ur.core.arrays import Floats

M_SCORES = ("ls", "huber", "t", "lad")
RANK_SCORES = ("wilcoxon", "normal", "sign")
HUBER_CONSTANT = 1.345  # 95% efficiency under normal errors


@dataclass(frozen=True)
class ScoreFunction:
    """ψ and its derivative, as functions of residuals that the caller has divided by their scale."""

    psi: Callable[[Floats], Floats]
    derivative: Callable[[Floats], Floats]


def m_score(name: str, *, huber_constant: float = HUBER_CONSTANT, nu: float = 3.0) -> ScoreFunction:
    """The score function of the M-estimator with this name, which is one of `M_SCORES`.

    The Student-t score is scaled to have slope 1 at zero, so that `nu=inf` is least squares. The derivative of the
    LAD score is zero wherever it exists: its mean is twice a density, which the caller must estimate.
    """
    return {
        "ls": ScoreFunction(lambda x: x, np.ones_like),
        "huber": ScoreFunction(
            lambda x: np.clip(x, -huber_constant, huber_constant), lambda x: (abs(x) <= huber_constant).astype(float)
        ),
        "t": ScoreFunction(lambda x: x / (1 + x**2 / nu), lambda x: (1 - x**2 / nu) / (1 + x**2 / nu) ** 2),
        "lad": ScoreFunction(np.sign, np.zeros_like),
    }[name]


def rank_scores(name: str, residuals: Floats, tie: float = 0.0) -> Floats:
    """One of `RANK_SCORES` at the mid-ranks of `residuals` along the last axis. Values within `tie` are tied."""
    n = residuals.shape[-1]
    order = (residuals.reshape(-1, n).argsort() + np.arange(0, residuals.size, n)[:, None]).ravel()
    ordered = residuals.ravel()[order]
    opens_run = np.empty(residuals.size, dtype=bool)
    opens_run[1:] = ordered[1:] - ordered[:-1] > tie
    opens_run[::n] = True
    table = _at_half_ranks(name, n)
    scores = np.empty(residuals.size)
    if opens_run.all():
        scores[order.reshape(-1, n)] = table[::2]
    else:
        first = np.flatnonzero(opens_run)
        length = np.diff(first, append=residuals.size)
        scores[order] = np.repeat(table[2 * (first % n) + length - 1], length)
    return scores.reshape(residuals.shape)


@lru_cache(maxsize=8)
def normal_scores(count: int) -> Floats:
    """The standard normal quantiles at 1, 2 … `count` over `count` + 1."""
    return np.array([*map(NormalDist().inv_cdf, (np.arange(1, count + 1) / (count + 1)).tolist())])


@lru_cache(maxsize=8)
def _at_half_ranks(name: str, n: int) -> Floats:
    """The score at each rank 1, 1½, 2 … n, as a function of (rank − ½)/n."""
    if name == "normal":
        return normal_scores(2 * n - 1)
    centred = (np.arange(1, 2 * n) - n) / (2 * n)
    return {"wilcoxon": centred, "sign": np.sign(centred) / 2}[name]
