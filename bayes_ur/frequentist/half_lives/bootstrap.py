"""The half-life's interval from a grid bootstrap.

The grid's one-sided p-values make a confidence distribution for ρ, which is valid up to the unit root. The other
coefficients are well behaved once ρ is given. So draw ρ from that distribution, bootstrap the others under it, and
take percentiles of the half-lives.
"""

import math

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.regression import least_squares, to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.null_fit import NullRegression
from bayes_ur.frequentist.fits.refit import LANES
from bayes_ur.frequentist.half_lives.response import half_lives
from bayes_ur.frequentist.laws.resampled_law import Shocks, kept_periods


def bootstrap_half_life(
    sample: Sample, estimate: float, rho: Floats, shocks: Shocks, tails: tuple[float, float], seed: int
) -> tuple[float, float, float]:
    """The half-life at the `estimate` of ρ, and the ends that leave `tails` of the draws out below and above.

    `rho` holds evenly spaced quantiles of the confidence distribution.
    """
    fit, rng = least_squares(sample), np.random.default_rng(seed)
    regression, kept, lags = NullRegression.of(fit), kept_periods(fit), fit.basis[:, -fit.order : -1]
    errors = np.concatenate([shocks(rng)[kept].T @ lags for _ in range(0, len(rho), LANES)])[: len(rho)]
    errors *= math.sqrt(len(fit.rows) / fit.degrees_of_freedom)  # residuals are smaller than shocks
    lives = np.sort(half_lives(to_ar(rho, regression.short_run(rho) - errors @ regression.to_short_run.T)))
    centre = half_lives(regression.ar(np.array([estimate])))
    below, above = (max(math.floor(tail * (len(lives) + 1) + 1e-9) - 1, 0) for tail in tails)
    return (
        float(centre[0]),
        float(lives[below]) if tails[0] else 0.0,
        float(lives[-1 - above]) if tails[1] else math.inf,
    )
