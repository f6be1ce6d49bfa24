"""Grid bootstraps: the t-ratio for each ρ is compared with its law in series resampled at that ρ."""

from functools import partial

import numpy as np

from bayes_ur.core.arrays import Bools, Floats
from bayes_ur.core.checks import check_choice
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.regression import AdfRegression, least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.refit import LANES
from bayes_ur.frequentist.fits.sandwich import COVARIANCES, std_error
from bayes_ur.frequentist.intervals.resampled import ResampledTest
from bayes_ur.frequentist.intervals.sides import SIDES
from bayes_ur.frequentist.laws.gaps import periods
from bayes_ur.frequentist.laws.resampled_law import Draw, Shocks, kept_periods, resample_count, resampled_law

_RESAMPLES = 999


def grid_bootstrap_interval(
    sample: Sample, *, level: float, seed: int, side: str = "two-sided", resamples: int | None = None
) -> Interval:
    """Hansen's (1999) grid-t interval, for independent errors of any law with a variance. It may reach beyond 1."""
    fit = least_squares(sample)
    shocks = partial(_resampled_shocks, _shown_shocks(fit), periods(fit))
    return _grid_t("grid_bootstrap", sample, shocks, "homoskedastic", level, seed, side, resamples)


def chr_wild_interval(
    sample: Sample,
    *,
    level: float,
    seed: int,
    side: str = "two-sided",
    covariance: str = "hc5",
    resamples: int | None = None,
) -> Interval:
    """`chr` with recursive wild bootstrap quantiles: each residual keeps its date, and takes a random sign."""
    check_choice("covariance", covariance, COVARIANCES)
    fit = least_squares(sample)
    shocks = partial(_wild_shocks, fit.residuals, _shown_shocks(fit), kept_periods(fit))
    return _grid_t("chr_wild", sample, shocks, covariance, level, seed, side, resamples)


def _shown_shocks(fit: AdfRegression) -> Floats:
    """The residuals, less those of periods with a dummy of their own, which show no shock."""
    terms = fit.basis[:, : -fit.order]
    return fit.residuals[np.vecdot(terms, terms) < 1 - 1e-8]


def _resampled_shocks(pool: Floats, count: int, rng: np.random.Generator) -> Floats:
    return pool.take(rng.integers(len(pool), size=(count, LANES), dtype=np.int32))


def _wild_shocks(residuals: Floats, pool: Floats, kept: Bools, rng: np.random.Generator) -> Floats:
    """A period that touches a gap has no residual of its own, and draws one."""
    shocks = np.empty((len(kept), LANES))
    shocks[kept] = residuals[:, None] * (2 * rng.integers(2, size=(len(residuals), LANES), dtype=np.int8) - 1)
    shocks[~kept] = _resampled_shocks(pool, len(kept) - len(residuals), rng)
    return shocks


def _grid_t(
    method: str,
    sample: Sample,
    shocks: Shocks,
    covariance: str,
    level: float,
    seed: int,
    side: str,
    resamples: int | None,
) -> Interval:
    check_choice("side", side, SIDES)
    count, fit = resample_count(resamples, level, _RESAMPLES), least_squares(sample)
    error, observed = std_error(fit, covariance), sample.standardised[fit.rows[0] - fit.order : fit.rows[0]]

    def sampler(rho: Floats, _: Floats) -> Draw:
        # From 1 on there is no mean from which to measure the first values, so the level starts at zero.
        first = np.repeat((observed - observed[-1] * (rho[:, None] >= 1))[..., None], LANES, axis=-1)
        return lambda rng: (first, shocks(rng))

    def simulate(rho: Floats) -> tuple[Floats, Floats]:
        law = resampled_law(fit, rho, sampler, resamples=count, seed=seed, covariance=covariance)
        return (fit.rho - rho) / error, law.ratios

    options = {"side": side, "resamples": count} | ({"covariance": covariance} if method == "chr_wild" else {})
    return ResampledTest(simulate, shocks, count, seed, side).interval(
        sample, method=method, level=level, options=options
    )
