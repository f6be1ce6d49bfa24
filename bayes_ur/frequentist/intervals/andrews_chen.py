"""The approximately median-unbiased estimate of Andrews and Chen (1994), and its interval."""

from functools import partial

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import InputError
from bayes_ur.core.pacf import ar_to_pacf
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.core.whitening import prediction_filters
from bayes_ur.frequentist.fits.refit import LANES
from bayes_ur.frequentist.intervals.resampled import ResampledTest
from bayes_ur.frequentist.intervals.sides import order_statistic
from bayes_ur.frequentist.laws.gaps import periods
from bayes_ur.frequentist.laws.resampled_law import Draw, resample_count, resampled_law

_RESAMPLES = 1999


def andrews_chen_interval(sample: Sample, *, level: float, seed: int, resamples: int | None = None) -> Interval:
    """Keeps each ρ ≤ 1 under which the least-squares estimate is not extreme, if the errors are Gaussian.

    The estimate is the ρ under which it is the median. The paper alternates between ρ and the other coefficients;
    fitting those under each null value gives the point at which that iteration rests.
    """
    count, fit = resample_count(resamples, level, _RESAMPLES), least_squares(sample)

    def sampler(_: Floats, ar: Floats) -> Draw:
        loadings = np.array([_stationary_start(row) for row in ar])

        def draw(rng: np.random.Generator) -> tuple[Floats, Floats]:
            noise = rng.standard_normal((fit.order + periods(fit), LANES))
            return loadings @ noise[: fit.order], noise[fit.order :]

        return draw

    def simulate(rho: Floats) -> tuple[Floats, Floats]:
        errors = resampled_law(fit, rho, sampler, resamples=count, seed=seed).errors
        median = order_statistic(errors, 0.5)
        return (fit.rho - rho - median) / fit.std_error, (errors - median[:, None]) / fit.std_error

    shocks = partial(_normal_shocks, float(fit.residuals.std()), periods(fit))
    test = ResampledTest(simulate, shocks, count, seed, stable=True)
    return test.interval(sample, method="andrews_chen", level=level, options={"resamples": count})


def _normal_shocks(scale: float, count: int, rng: np.random.Generator) -> Floats:
    return scale * rng.standard_normal((count, LANES))


def _stationary_start(ar: Floats) -> Floats:
    """The matrix that turns standard normals into the first values of the process.

    With a unit root only the differences are stationary, and the first value is zero. An explosive process has no
    stationary state at all, and starts from zeros.
    """
    order = len(ar)
    try:
        pacf = ar_to_pacf(ar)
    except InputError:
        return np.zeros((order, order))
    filters, weights = prediction_filters(1 + pacf, 1 - pacf)
    loadings = np.diag(np.divide(1, weights[:order], out=np.zeros(order), where=weights[:order] > 0))
    if pacf[0] > 1 - 1e-9:  # the constant absorbs the first value, whose huge variance would only cost digits
        loadings[0, 0] = 0.0
    for t in range(1, order):
        loadings[t] -= filters[t, t:0:-1] @ loadings[:t]
    return loadings
