"""Cheap screens for data that lie beyond one unit root, where a model that stops at ρ = 1 misleads."""

import math
from dataclasses import replace

import numpy as np

from bayes_ur.core.notes import Doubt
from bayes_ur.core.regression import AdfRegression, adf_regression, least_squares
from bayes_ur.core.sample import Sample, per_sample
from bayes_ur.frequentist.fits.changes import fit_changes
from bayes_ur.frequentist.fits.student_regression import StudentRegression
from bayes_ur.frequentist.screens.measures import change_correlation

_LIKELY, _CERTAIN = 0.73, 0.995  # the first is 0.75, less the screen's own Monte Carlo error
_SWEEPS = 80
_DICKEY_FULLER_1_PERCENT = {"c": -3.43, "ct": -3.96}
_PERSISTENT_CHANGES = 0.75  # in a short series, the test alone would fail to reject for ordinary changes too


@per_sample
def robust_fit(sample: Sample) -> StudentRegression:
    """The Student-t regression of the changes at ν = 3, whose last coefficient is ρ − 1."""
    return fit_changes(least_squares(sample), sample.trend, 3.0)


@per_sample
def explosive(sample: Sample) -> tuple[Doubt, ...]:
    """The doubt that ρ is above 1."""
    fit = robust_fit(sample)
    if fit.coefficients[-1] < -0.5 * max(least_squares(sample).std_error, math.sqrt(fit.covariance[-1, -1])):
        return ()
    probability = _probability_explosive(least_squares(sample))
    if probability < _LIKELY:
        return ()
    if sample.terms.degree < 1 and probability < _CERTAIN:
        # A drift that was left out passes for a root just above 1, and fitting it brings the root back below.
        trending = adf_regression(sample.standardised, sample.order, replace(sample.terms, trend="ct"))
        if _probability_explosive(trending) < 0.5:
            return ()
    text = (
        f"{sample.name} looks explosive: with Student-t errors and a flat prior, P(ρ ≥ 1) is about {probability:.1f}."
    )
    return (Doubt(text, "explosive", sample.name, probability=probability),)


def _probability_explosive(regression: AdfRegression) -> float:
    """P(ρ ≥ 1) in Lucas's regression with ν at its estimate, from short Gibbs chains with a fixed seed.

    The likelihood's peak will not do: for the bond yield it is a narrow spike below 1, with most of the mass above.
    """
    from scipy.special import ndtr

    fit, rng = fit_changes(regression, "c", "estimate"), np.random.default_rng(0)
    if fit.collapsed:
        return 0.0
    basis, unit, nu = regression.basis, regression.triangle[-1, -1], min(fit.nu, 20.0)
    chains = max(2, min(64, 100_000 // basis.size))
    residuals, excess = np.tile(fit.residuals, (chains, 1)), np.full(chains, fit.coefficients[-1])
    variance, probabilities = np.full((chains, 1), fit.scale**2), []
    for _ in range(_SWEEPS):
        weights = rng.chisquare(nu + 1, residuals.shape) / (nu + residuals**2 / variance)
        variance = (weights * residuals**2).sum(axis=1, keepdims=True) / rng.chisquare(len(basis), (chains, 1))
        weighted = basis.T * (weights / variance)[:, None]
        covariance = np.linalg.inv(weighted @ basis)
        mean = (covariance @ (weighted @ residuals[..., None]))[..., 0]
        probabilities.append(ndtr((excess + mean[:, -1] / unit) * abs(unit) / np.sqrt(covariance[:, -1, -1])))
        step = mean + (np.linalg.cholesky(covariance) @ rng.standard_normal((*mean.shape, 1)))[..., 0]
        residuals, excess = residuals - step @ basis.T, excess + step[:, -1] / unit
    return float(np.mean(probabilities[_SWEEPS // 4 :]))


def twice_integrated(sample: Sample) -> tuple[Doubt, ...]:
    """The doubt that the changes have a unit root too."""
    if max(least_squares(sample).short_run.sum(), change_correlation(sample)) < _PERSISTENT_CHANGES / 2:
        return ()
    change = np.diff(sample.standardised)
    change[[start - 1 for start in sample.terms.breaks]] = np.nan  # a shift leaves a pulse
    terms = sample.terms.of_changes()
    fit = adf_regression(change, max(sample.order - 1, 1), terms)
    if fit.rho < _PERSISTENT_CHANGES or fit.rho - 1 < _DICKEY_FULLER_1_PERCENT[terms.trend] * fit.std_error:
        return ()
    text = (
        f"{sample.name} may be twice integrated: its differences are themselves very persistent (their ρ is "
        f"{fit.rho:.2f}). Every method here allows one unit root at most."
    )
    return (Doubt(text, "twice_integrated", sample.name),)
