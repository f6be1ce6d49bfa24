"""The Dickey–Fuller regression with ρ held at each of several null values. Results have a row per value."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.regression import AdfRegression, to_ar
from bayes_ur.frequentist.fits.scores import ScoreFunction

_MOST_ITERATIONS = 200
_CONVERGED = 1e-4  # the largest change in a residual, over the residuals' scale
_SMALLEST_RESIDUAL = 1e-3  # in the weights ψ(x)/x, which for least absolute deviations have no bound


class NullFit(NamedTuple):
    """The residuals and the coefficients of the lagged differences, with a row for each null value."""

    residuals: Floats
    short_run: Floats


@dataclass(frozen=True, eq=False)
class NullRegression:
    """Regressions of y[t] − ρ₀·y[t−1] on the deterministic terms and the lagged differences."""

    fit: AdfRegression
    to_short_run: Floats  # from coefficients of `fit.basis` to those of the lagged differences
    drift: Floats  # the change in those, as ρ₀ falls by 1

    @classmethod
    def of(cls, fit: AdfRegression) -> "NullRegression":
        """Derive the restricted regressions from the unrestricted least-squares `fit`."""
        lags = slice(-fit.order, -1)
        inverse = np.linalg.inv(fit.triangle[lags, lags]).astype(float, copy=False)
        return cls(fit, inverse, inverse @ fit.triangle[lags, -1])

    def short_run(self, rho: Floats) -> Floats:
        """The least-squares coefficients of the lagged differences. They are linear in ρ₀."""
        return self.fit.short_run + (self.fit.rho - rho)[:, None] * self.drift

    def ar(self, rho: Floats) -> Floats:
        """The least-squares AR coefficients in levels."""
        return to_ar(rho, self.short_run(rho))

    def least_squares(self, rho: Floats) -> NullFit:
        """The least-squares residuals and short-run coefficients under each null value."""
        return NullFit(self.fit.residuals + (self.fit.rho - rho)[:, None] * self.fit.lagged_level, self.short_run(rho))

    def robust(self, rho: Floats, score: ScoreFunction, tie: float) -> NullFit:
        """The M-estimates, by reweighted least squares, with the scale taken afresh at each step."""
        residuals, short_run = self.least_squares(rho)
        basis, active = self.fit.basis[:, :-1], np.arange(len(rho))
        for _ in range(_MOST_ITERATIONS):
            scale = robust_scale(residuals[active], tie)
            size = np.maximum(abs(residuals[active]) / scale, _SMALLEST_RESIDUAL)
            weighted = basis.T * (score.psi(size) / size)[:, None, :]
            step = np.linalg.solve(weighted @ basis, weighted @ residuals[active, :, None])[..., 0]
            change = step @ basis.T
            residuals[active] -= change
            short_run[active] += step[:, basis.shape[1] - len(self.drift) :] @ self.to_short_run.T
            active = active[(abs(change) > _CONVERGED * scale).any(axis=1)]
            if not active.size:
                break
        return NullFit(residuals, short_run)


def robust_scale(residuals: Floats, tie: float) -> Floats:
    """The median size of each row over that of a standard normal, as a column.

    Where most residuals can be fitted exactly the median falls to zero, so it is held to a share of the mean size.
    """
    size = abs(residuals)
    floor = np.maximum(0.01 * size.mean(axis=1, keepdims=True), tie)
    return np.maximum(np.median(size, axis=1, keepdims=True) / 0.6745, floor)
