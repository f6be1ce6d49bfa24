"""M-estimation of a Dickey–Fuller regression with moving-average errors (Shin and Lee 2002, eq. 2.2).

    Δy[t] = trend + Σ φ[j]·Δy[t−j] + (ρ − 1)·y[t−1] + e[t] + Σ θ[j]·e[t−j],    e = 0 before the first row.

The estimate minimises Σ δ(e[t]/σ̃), where δ′ is the score ψ and σ̃ comes from a Gaussian fit.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_choice, check_number
from bayes_ur.core.regression import lagged_differences
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits import arma_descent
from bayes_ur.frequentist.fits.changes import centred, polynomials
from bayes_ur.frequentist.fits.scores import ScoreFunction, m_score

SCORES = ("normal", "huber", "t")
HUBER_CONSTANT = 2.5  # Shin and Lee's
_LARGEST_SCALE = 1.25  # in units of the robust scale of the changes
_NEARLY_CANCELLING = -0.7  # a start for the first MA coefficient
WILD = 4.0  # in units of the scale


@dataclass(frozen=True)
class Criterion:
    """The loss that is minimised: Student-t if `nu` is finite, Huber's if `bend` is, and otherwise least squares."""

    nu: float = math.inf
    bend: float = math.inf

    @classmethod
    def named(cls, score: str, nu: float, huber_constant: float) -> "Criterion":
        """The criterion that a test's options ask for."""
        check_choice("score", score, SCORES)
        nu, bend = check_number("nu", nu, 0, math.inf, ends="(]"), check_number("huber_constant", huber_constant, 0)
        return cls(nu if score == "t" else math.inf, bend if score == "huber" else math.inf)

    @property
    def options(self) -> dict[str, Any]:
        """The options of a test that select this criterion."""
        if self.nu < math.inf:
            return {"score": "t", "nu": self.nu}
        return {"score": "huber", "huber_constant": self.bend} if self.bend < math.inf else {"score": "normal"}

    @cached_property
    def score(self) -> ScoreFunction:
        """The score function ψ of this criterion, with its derivative."""
        return m_score("t", nu=self.nu) if self.nu < math.inf else m_score("huber", huber_constant=self.bend)

    def loss(self, residuals: Floats, scale: float) -> float:
        """The total loss Σ δ(residual/scale), where δ′ = ψ."""
        return arma_descent.loss(residuals, scale, 1 / self.nu, self.bend)


@dataclass(frozen=True, eq=False)
class MFit:
    """An M-estimate. `gradients` are minus the residuals' derivatives by the regression's coefficients, then by `ma`.

    The last coefficients of the regression are those of the lagged changes and, at the very end, ρ.
    """

    criterion: Criterion
    coefficients: Floats
    ma: Floats
    scale: float
    residuals: Floats
    gradients: Floats
    converged: bool

    @property
    def rho(self) -> float:
        """The estimate of ρ."""
        return 1 + float(self.coefficients[-1])

    @property
    def level_at(self) -> int:
        """The position of ρ among the parameters."""
        return len(self.coefficients) - 1

    @property
    def at_boundary(self) -> bool:
        """Whether the MA part is held at the edge of invertibility."""
        return not arma_descent.roots_within(self.ma, arma_descent.LARGEST_MA_ROOT - 1e-5)

    @cached_property
    def scaled(self) -> Floats:
        """The residuals in units of the scale."""
        return self.residuals / self.scale

    @cached_property
    def weights(self) -> Floats:
        """The weight ψ(u)/u of each scaled residual u, which is 1 at zero."""
        scaled = self.scaled
        return np.divide(self.criterion.score.psi(scaled), scaled, out=np.ones_like(scaled), where=scaled != 0)

    def std_errors(self, only: list[int] | None = None) -> Floats:
        """The coefficients' standard errors, by Shin and Lee's sandwich (2.3) with ψ² in the middle.

        The sandwich spans all parameters, or `only` those at these positions, as if the others were known.
        """
        gradients, root = self.gradients[slice(None) if only is None else only], np.sqrt(self.weights)
        # Orthonormal under the weights, so that a wild regressor leaves the bread well conditioned.
        weighted, triangle = np.linalg.qr((gradients * root).T)
        bread = (weighted.T * (self.criterion.score.derivative(self.scaled) / self.weights)) @ weighted
        directions = np.linalg.solve(bread, np.linalg.inv(triangle)[: len(self.coefficients)].T)
        return np.linalg.norm(directions.T @ weighted.T * root * self.residuals, axis=1)

    def shocks_and_scores(self) -> tuple[Floats, Floats]:
        """The scaled residuals and their ψ, with zero for the wild ones that leave the level where it was.

        These are a pair of opposite signs, which is a recording error, and one at either end. Counted as shocks,
        they would lower the correlation with the scores, and so pull the critical values towards the normal ones.
        """
        wild, signs = np.abs(self.scaled) > WILD, np.sign(self.scaled)
        pairs = wild[:-1] & wild[1:] & (signs[:-1] != signs[1:])
        shocks = np.where(np.append(pairs, wild[-1]) | np.append(wild[0], pairs), 0.0, self.scaled)
        return shocks, self.criterion.score.psi(shocks)


def m_fit(sample: Sample, criterion: Criterion, *, order: int, degree: int, ma: int = 0) -> MFit:
    """The best of the minima reached from the Gaussian fit and from random walks, which no outlier can spoil."""
    y = sample.standardised
    change = centred(np.diff(y)[order - 1 :], constant=degree >= 0)
    rows = np.vstack([polynomials(len(change), degree).T, lagged_differences(y, order).T, y[order - 1 : -1], change])
    rows, columns = np.ascontiguousarray(rows), len(rows) - 1

    def minimum(criterion: Criterion, scale: float, start: Floats) -> tuple[Floats, Floats, bool]:
        point = start.copy()
        converged = arma_descent.descend(rows, point, scale, 1 / criterion.nu, criterion.bend)
        return point, arma_descent.residuals(rows, point), converged

    def lowest(criterion: Criterion, scale: float, starts: list[Floats]) -> tuple[Floats, Floats, bool]:
        minima = (minimum(criterion, scale, start) for start in starts)
        return min(minima, key=lambda found: criterion.loss(found[1], scale))

    walks = [np.zeros(columns + ma)]
    if ma:  # where the AR and MA roots nearly cancel, there is a minimum at either end of the ridge
        walks.append(_NEARLY_CANCELLING * np.eye(1, columns + ma, columns)[0])
    point, residuals, converged = lowest(Criterion(), 1.0, walks)
    scale = _scale(residuals, moved=np.diff(sample.values)[order - 1 :] != 0)
    if criterion != Criterion():
        point, residuals, converged = lowest(criterion, scale, [point, *walks])
    gradients = arma_descent.gradients(rows, point, residuals)
    return MFit(criterion, point[:columns], point[columns:], scale, residuals, gradients, converged)


def _scale(residuals: Floats, moved: np.ndarray) -> float:
    """The paper's median absolute residual, with two guards.

    Ties would shrink it to nothing, so only periods in which the series moved count. And an outlier can spoil the
    whole Gaussian fit, although shocks are never much larger than the changes.
    """
    sizes = np.abs(residuals)
    counted = sizes[moved] if moved.any() else sizes
    return min(_LARGEST_SCALE, max(float(np.median(counted)) / 0.6745, 1e-3 * float(sizes.mean())))
