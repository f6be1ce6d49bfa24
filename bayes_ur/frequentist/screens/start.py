"""A screen for a series that starts far from its mean and then settles, as after a war or a hyperinflation.

A likelihood with a stationary start can explain so far a value only by a ρ near 1.
"""

import numpy as np

from bayes_ur.core.notes import Doubt
from bayes_ur.core.order import select_order
from bayes_ur.core.regression import adf_regression, least_squares
from bayes_ur.core.sample import Sample, per_sample
from bayes_ur.frequentist.screens.measures import deviations, leverage, robust_scale

_FEWEST = 25  # observations
_FAR = 3.8  # standard deviations of the settled series
_SETTLES = {"c": -3.4, "ct": -4.1, "ctt": -4.5}  # Dickey–Fuller t-ratios: a random walk also strays from its start
_SURPRISE = 4.0  # standard deviations of the first shock


@per_sample
def far_start(sample: Sample) -> tuple[Doubt, ...]:
    """The doubt that the first value is no draw from the law of the later ones."""
    if sample.n < _FEWEST or abs(distance := _distance(sample)) < _FAR or not _settles(sample):
        return ()
    centre = "trend" if sample.terms.degree > 0 else "mean"
    text = (
        f"{sample.name} starts far out, {abs(distance):.0f} standard deviations {'above' if distance > 0 else 'below'} "
        f"its later {centre}, and then settles. A method that takes the first value for a typical one overstates ρ."
    )
    return (Doubt(text, "far_start", sample.name, distance=distance),)


def _distance(sample: Sample) -> float:
    """From the mean or trend of the last four fifths to the first value, in their standard deviations."""
    y = deviations(sample)
    time = np.flatnonzero(sample.observed)[sample.n // 5 :]
    powers = np.vander(time / time[-1], sample.terms.degree + 1, increasing=True)
    coefficients = np.linalg.solve(powers.T @ powers, powers.T @ y[time])
    rest = y[time] - powers @ coefficients
    return float((y[0] - coefficients[0]) / max(np.sqrt(rest @ rest / len(rest)), sample.rounding))


def _settles(sample: Sample) -> bool:
    """Whether the series comes back from its start by its own dynamics, in a way that a unit root cannot explain."""
    # Each lag that is not needed would drop one of the first rows, which say the most.
    order = select_order(sample.standardised, sample.terms, "bic", sample.order)
    fit = least_squares(sample) if order == sample.order else adf_regression(sample.standardised, order, sample.terms)
    # A first value that is merely wrong is gone at once, and the other rows do not predict that.
    surprise = abs(fit.residuals[0]) / np.sqrt(max(1 - leverage(fit)[0], 1e-8)) / robust_scale(fit.residuals)
    return bool(fit.rho - 1 < _SETTLES[sample.trend] * fit.std_error and surprise < _SURPRISE)
