"""The restricted likelihood ratio test of a unit root (Chen and Deo)."""

import math
from dataclasses import replace

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.fits.profile import unit_root_ratio
from bayes_ur.frequentist.laws.null_laws import EXPLOSIVE, PROBABILITIES, NullLaw, surface, tabulated_law

ZERO = 1e-8  # a ratio below this is rounding error in the two maxima


def rlrt_test(sample: Sample) -> UnitRootTest:
    """Twice the fall in the restricted log likelihood from its maximum to ρ = 1. Large values reject.

    The interval uses χ²(1) at every ρ. At the unit root that is a little conservative, so the test has its own law.
    """
    estimate, ratio = unit_root_ratio(sample)
    law = _null_law(sample.n, sample.order, sample.trend)
    # The likelihood stops at 1. It imitates growth by two roots just below that, and may then reject.
    fit = least_squares(sample)
    notes = [EXPLOSIVE] if fit.rho > 1 + 1.5 * fit.std_error or (fit.rho > 1 and ratio > law.point(0.10)) else []
    return law.test(sample, ratio if ratio > ZERO else 0.0, method="rlrt", estimate=estimate, notes=notes)


def null_draws(rng: np.random.Generator, count: int, n: int, order: int, trend: str) -> Floats:
    """Draws of the restricted likelihood ratio for Gaussian random walks."""
    walks = (rng.standard_normal(n).cumsum() for _ in range(count))
    return np.array([unit_root_ratio(make_sample(y, order=order, trend=trend))[1] for y in walks])


def surface_terms(n: int, order: int) -> Floats:
    """The functions of the design in which the surface is linear.

    Chen and Deo use the law of order 1 at every order. These terms leave it only as the lags crowd the sample.
    """
    lags = (order - 1) / n
    return np.array([1, 10 / n, lags, lags**2])


def _null_law(n: int, order: int, trend: str) -> NullLaw:
    """The null law of the ratio. It has an atom at zero, which is the ratio whenever the estimate is 1.

    The surface holds the probability of a positive ratio, and then the quantiles of the square root of such a ratio.
    """
    positive, *roots = surface_terms(n, order) @ surface("rlrt", trend)
    law = tabulated_law(np.append(np.sort(np.abs(roots))[::-1], 0.0), positive * np.append(PROBABILITIES, 1.0))
    return replace(
        law,
        tail=lambda ratio: law.tail(math.sqrt(ratio)) if ratio else 1.0,
        point=lambda probability: law.point(probability) ** 2,
        reach=(PROBABILITIES[0], math.inf),
    )
