"""The pieces of Thompson's (2001) aligned statistic that its two variants share."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.regression import AdfRegression
from bayes_ur.frequentist.fits.null_fit import NullFit, NullRegression, robust_scale
from bayes_ur.frequentist.fits.scores import RANK_SCORES, m_score, rank_scores


class Scored(NamedTuple):
    """For each row of residuals: the centred scores, their norm, and their correlation with the residuals."""

    scores: Floats
    norm: Floats
    correlation: Floats


@dataclass(frozen=True)
class AlignedScore:
    """Thompson's ψ (`score`) and φ (`alignment`). Residuals that differ by `tie` or less count as equal."""

    score: str
    alignment: str
    tuning: dict[str, float]
    tie: float

    def align(self, regression: NullRegression, rho: Floats) -> NullFit:
        """Fit the deterministic terms and the lagged differences under each null value of ρ."""
        if self.alignment == "ls":
            return regression.least_squares(rho)
        return regression.robust(rho, m_score(self.alignment, **self.tuning), self.tie)

    def size(self, fit: AdfRegression) -> int:
        """The size of the arrays that `align` needs for each null value."""
        return fit.residuals.size if self.alignment == "ls" else fit.design.size

    def scale(self, residuals: Floats) -> Floats:
        """The scale of each row of residuals: a robust one if the alignment is robust, and otherwise their sd."""
        if self.alignment == "ls":
            return residuals.std(axis=1, keepdims=True)
        return robust_scale(residuals, self.tie)

    def apply(self, residuals: Floats, scale: Floats | None = None) -> Scored:
        """Score each row of residuals, in units of `scale` or else of its own."""
        if self.score in RANK_SCORES:
            scores = rank_scores(self.score, residuals, self.tie)
        else:
            sizes = residuals * (abs(residuals) > self.tie) / (self.scale(residuals) if scale is None else scale)
            scores = m_score(self.score, **self.tuning).psi(sizes)
        scores, residuals = _centred(scores), _centred(residuals)
        # Scores that are all alike carry no evidence: their statistic is zero, not 0/0.
        norm = np.sqrt(np.vecdot(scores, scores)) + np.finfo(float).tiny
        return Scored(scores, norm, np.vecdot(scores, residuals) / np.sqrt(np.vecdot(residuals, residuals)) / norm)


def _centred(rows: Floats) -> Floats:
    return rows - rows.sum(axis=1, keepdims=True) / rows.shape[1]
