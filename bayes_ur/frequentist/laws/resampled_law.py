"""The law of the least-squares estimate and its t-ratio under each null value, by simulating the null model."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Bools, Floats
from bayes_ur.core.checks import check_count
from bayes_ur.core.errors import InputError
from bayes_ur.core.pacf import largest_root
from bayes_ur.core.regression import AdfRegression, to_ar
from bayes_ur.frequentist.fits.null_fit import NullRegression
from bayes_ur.frequentist.fits.refit import LANES, cholesky_factor, sandwich_scale
from bayes_ur.frequentist.fits.sandwich import leverage_cap
from bayes_ur.frequentist.fits.scores import normal_scores
from bayes_ur.frequentist.laws.gaps import periods

# A series that grows by more than this has collinear regressors, and a t-ratio that is close to its normal limit.
_MOST_GROWTH = 1e6

# From a generator: the first `order` values of `LANES` series for each null model, and their later shocks,
# one for each of the regression's `periods`.
Draw = Callable[[np.random.Generator], tuple[Floats, Floats]]
# From a generator: shocks alone.
Shocks = Callable[[np.random.Generator], Floats]
# From the null values and their AR coefficients.
Sampler = Callable[[Floats, Floats], Draw]


class ResampledLaw(NamedTuple):
    """Sorted draws of ρ̂ − ρ₀ and of its t-ratio, with a row per null value."""

    errors: Floats
    ratios: Floats


def resample_count(resamples: int | None, level: float, usual: int) -> int:
    """The checked number of resamples: by default `usual`, or more if the tails would hold under 20 in all."""
    if resamples is None:
        return max(usual, round(20 / (1 - level)))
    if check_count("resamples", resamples, 1, 1_000_000) < (fewest := round(2 / (1 - level)) - 1):
        raise InputError(f"{resamples} resamples cannot show the tails at level {level:g}. Use at least {fewest}.")
    return int(resamples)


def resampled_law(
    fit: AdfRegression, rho: Floats, sampler: Sampler, *, resamples: int, seed: int, covariance: str = "homoskedastic"
) -> ResampledLaw:
    """Simulate the model at each ρ₀, with the other coefficients fitted under that null, and fit it again.

    The same `seed` gives every null value the same random numbers. Neither statistic depends on the deterministic
    terms' coefficients, so the simulated series have none. They have the same gaps as the data.
    """
    short_run = NullRegression.of(fit).short_run(rho)
    ar = to_ar(rho, short_run)
    tame = largest_root(ar) < _MOST_GROWTH ** (1 / periods(fit))
    law = np.empty((2, len(rho), resamples))
    if not tame.all():
        law[0], law[1] = fit.std_error * normal_scores(resamples), normal_scores(resamples)
    if tame.any():
        rng, draw = np.random.default_rng(seed), sampler(rho[tame], ar[tame])
        kept, slopes = kept_periods(fit), np.column_stack([short_run, rho - 1])[tame]
        terms = np.zeros((len(kept), fit.basis.shape[1] - fit.order))
        terms[kept] = fit.basis[:, : -fit.order]
        blocks = [_refit(terms, kept, slopes, *draw(rng), covariance) for _ in range(0, resamples, LANES)]
        # A resample without any variation has no t-ratio, and counts as no evidence either way.
        law[:, tame] = np.sort(np.nan_to_num(np.concatenate(blocks, axis=-1)[..., :resamples], posinf=1e9, neginf=-1e9))
    return ResampledLaw(*law)


def kept_periods(fit: AdfRegression) -> Bools:
    """Whether each period is a row of the regression, from its first row to its last."""
    kept = np.zeros(periods(fit), dtype=bool)
    kept[fit.rows - fit.rows[0]] = True
    return kept


def _refit(terms: Floats, kept: Bools, slopes: Floats, first: Floats, shocks: Floats, covariance: str) -> Floats:
    """ρ̂ − ρ₀ and its t-ratio, by null model and series."""
    rows, size = int(kept.sum()), terms.shape[1] + slopes.shape[1] + 1
    starts = np.ascontiguousarray(np.concatenate([(first[:, 1:] - first[:, :-1])[:, ::-1], first[:, -1:]], axis=1))
    corners, robust = np.empty((len(slopes), 2, 2, LANES)), covariance != "homoskedastic"
    for corner, model, start in zip(corners, slopes, starts, strict=True):
        factor = np.zeros((size, size, LANES))
        cholesky_factor(terms, kept, model, start, shocks, factor)
        corner[:] = factor[-2:, -2:]
        if robust:
            corner[1, 1] = sandwich_scale(terms, kept, model, start, shocks, factor, leverage_cap(covariance, rows))
    scale = corners[:, 1, 1] if robust else corners[:, 1, 1] / np.sqrt(rows - size + 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        return corners[:, 1, 0] / np.array([corners[:, 0, 0], scale])
