"""The half-life's interval from the profile of the restricted likelihood.

A half-life is accepted if some process that has it passes the likelihood ratio test, so the ends are the least and the
greatest half-life in that region of the coefficients. The half-life jumps where a dip of the response touches a half,
so the search first goes to the region's edge wherever some response is at its extreme, and then climbs from the best.
"""

import math
from statistics import NormalDist

import numpy as np
from scipy.optimize import brentq, minimize

from bayes_ur.core.arrays import Floats
from bayes_ur.core.pacf import pacf_to_ar, stable_pacf
from bayes_ur.core.regression import least_squares, to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits import restricted
from bayes_ur.frequentist.fits.profile import Profile
from bayes_ur.frequentist.half_lives.response import half_lives, responses

_INSIDE = 1 - 1e-15  # the largest partial autocorrelation that is tried
_LONGEST = 1e12  # beyond this, a half-life is the rounding of an infinite one
_FURTHEST = 50.0  # standard errors
_HORIZONS = 12  # the first responses whose extremes are tried, or as many as the order


def likelihood_half_life(sample: Sample, level: float, ends: tuple[float, float]) -> tuple[float, float, float]:
    """The half-life's estimate and its lower and upper end. `ends` are those of the interval for ρ at this level."""
    region = _Region(sample, level)
    starts = [region.at(rho) for rho in ends] + [region.edge(direction) for direction in region.directions()]
    starts.append(peak := np.zeros(sample.order))
    lower, upper = region.extreme(starts, 1), region.extreme(starts, -1)
    estimate, lower, upper = (life if life < _LONGEST else math.inf for life in (region.half_life(peak), lower, upper))
    return estimate, lower, upper


class _Region:
    """The coefficients that the likelihood ratio test accepts. A point is a step from the peak, in standard errors."""

    def __init__(self, sample: Sample, level: float) -> None:
        self._profile, fit, order = Profile(sample), least_squares(sample), sample.order
        self._cut = self._profile(self._profile.estimate) - NormalDist().inv_cdf((1 + level) / 2) ** 2 / 2
        self._peak = self._profile.ar(self._profile.estimate)
        steps = np.linalg.inv(fit.triangle[-order:, -order:]).T * fit.std_error * fit.triangle[-1, -1]
        self._axes = to_ar(steps[:, -1], steps[:, :-1])  # only the last axis moves ρ
        self._unit_root = (1 - self._profile.estimate) / fit.std_error

    def at(self, rho: float) -> Floats:
        """The point of the likeliest process with this ρ."""
        return np.linalg.solve(self._axes.T, self._profile.ar(rho) - self._peak).astype(float)

    def half_life(self, point: Floats) -> float:
        """The half-life of the process at this point."""
        return float(half_lives(pacf_to_ar(self._pacf(point))[None])[0])

    def directions(self) -> list[Floats]:
        """The directions in which each of the first impulse responses rises and falls fastest."""
        order, count = len(self._peak), max(_HORIZONS, len(self._peak))
        response = responses(self._peak[None], count - 1)[0]
        # The derivative of response k by coefficient j is term k − j of the response's convolution with itself.
        twice = np.r_[np.zeros(order - 1), np.convolve(response, response)[:count]]
        slopes = np.array([twice[k : k + order][::-1] for k in range(count)]) @ self._axes.T
        return [sign * slope / size for slope in slopes if (size := np.linalg.norm(slope)) for sign in (1, -1)]

    def edge(self, direction: Floats) -> Floats:
        """Where a ray from the peak leaves the region."""
        reach = 3.0
        while self._margin(reach * direction) > 0:
            if (reach := 2 * reach) > _FURTHEST:
                return reach / 2 * direction
        return brentq(lambda distance: self._margin(distance * direction), 0, reach, xtol=1e-3) * direction

    def extreme(self, starts: list[Floats], sign: int) -> float:
        """The least half-life if `sign` is 1, and the greatest if it is −1."""

        def loss(point: Floats) -> float:
            return sign * math.log1p(min(self.half_life(point), _LONGEST))

        start = min(starts, key=loss)
        found = minimize(
            loss,
            start,
            method="SLSQP",
            bounds=[(None, None)] * (len(start) - 1) + [(None, self._unit_root)],
            constraints={"type": "ineq", "fun": self._margin},
            options={"maxiter": 25, "ftol": 1e-5, "eps": 1e-5},
        ).x
        if not np.isfinite(found).all():
            found = start
        elif self._margin(found) < -1e-4:
            found = self.edge(found / np.linalg.norm(found))
        return self.half_life(min(start, found, key=loss))

    def _pacf(self, point: Floats) -> Floats:
        return stable_pacf(self._peak + point @ self._axes, _INSIDE)

    def _margin(self, point: Floats) -> float:
        """How far the log likelihood lies above the test's limit."""
        if not point.any():
            return self._profile(self._profile.estimate) - self._cut
        pacf = self._pacf(point)
        return max(restricted.log_likelihood(1 + pacf, 1 - pacf, *self._profile.data) - self._cut, -1e6)
