"""A screen for a negative moving-average term, which makes a very persistent series pass for a stationary one.

A short autoregression cannot imitate the term, and understates ρ (Schwert 1989). The screen asks whether a persistent
model with such a term fits better than every autoregression up to the sample's order. It uses Whittle's likelihood in
the cosine transform, which is exact for a random walk with a moving average, and needs no search.
"""

import math

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample, per_sample
from bayes_ur.frequentist.screens.measures import change_correlation, deviations

_THETAS = np.array([-0.2, -0.35, -0.5, -0.6, -0.7, -0.75, -0.8, -0.85, -0.9])
_FEWEST = 30  # observations
_REVERSAL = -0.2  # the correlation of neighbouring changes, which is θ/(1 + θ²) under a unit root
_PERSISTENT = 0.6  # the least ρ of a stationary rival
_CANCELLING = 5.0  # the further price of an AR term beside the MA term: the two can cancel, and so fit anything
_MILD, _STRONG = -0.6, -0.7  # a mild term matters only where least squares leans against a unit root
_LEFT_OVER = 0.05  # |θ| to the power of the order: the part of the term that the lags leave out


def moving_average(sample: Sample) -> tuple[Doubt, ...]:
    """The doubt that a negative moving-average term hides the series' persistence."""
    fit = least_squares(sample)
    if sample.n < _FEWEST or min(change_correlation(sample), fit.short_run.sum() / 2) > _REVERSAL:
        return ()
    theta, evidence = moving_average_evidence(sample)
    harmful = theta <= (_MILD if fit.rho - 1 < -2 * fit.std_error else _STRONG)
    # In a short series an AR(1) of 0.5 is hard to tell from the rival, so the bar is higher there.
    if not harmful or evidence < 1 + (75 / sample.n) ** 2 or abs(theta) ** sample.order < _LEFT_OVER:
        return ()
    text = (
        f"Much of each shock to {sample.name} seems to be undone a period later, as by a negative moving-average "
        f"term. An AR({sample.order}) then understates ρ, and rejects a true unit root too often."
    )
    return (Doubt(text, "moving_average", sample.name, theta=theta),)


@per_sample
def moving_average_evidence(sample: Sample) -> tuple[float, float]:
    """The best negative θ, and by how much its model beats the best autoregression up to the sample's order, in BIC."""
    y, order = deviations(sample)[sample.observed], sample.order  # closing gaps up keeps the form of both models
    n, lags = len(y), np.arange(max(order, 2) + 1)
    kept = slice(max(sample.terms.degree, 0) + 1, n)  # the lowest frequencies went with the constant and the trend
    power = np.abs(np.fft.rfft(np.r_[y, y[::-1]])[kept]) ** 2
    cosines = np.cos(np.outer(lags, np.arange(n)[kept] * math.pi / n))

    def gain(coefficient: Floats) -> Floats:
        return 1 + coefficient[:, None] ** 2 + 2 * coefficient[:, None] * cosines[1]

    def deviance(spectra: Floats) -> Floats:
        return len(power) * np.log((power / spectra).mean(axis=1)) + np.log(spectra).sum(axis=1)

    # The rows of the inverse Cholesky factor are the Yule–Walker filters of each order.
    filters = np.linalg.inv(np.linalg.cholesky((cosines @ power)[abs(lags[:, None] - lags)]))[1 : order + 1]
    autoregressions = deviance(np.abs(np.fft.rfft(filters, 2 * n)[:, kept]) ** -2) + math.log(n) * lags[:order]

    term = gain(_THETAS)
    variance, first, second = cosines[:3] @ (power / term).T  # autocovariances, with the term filtered out
    integrated, price = term / (2 - 2 * cosines[1]), math.log(n) + _CANCELLING
    of_levels, of_changes = first / variance, (2 * first - variance - second) / (2 * (variance - first))
    persistent = (of_levels + _THETAS) / (1 + _THETAS) > _PERSISTENT
    rivals = np.minimum.reduce([
        deviance(integrated),  # ARIMA(0, 1, 1)
        deviance(integrated / gain(-of_changes)) + price,  # ARIMA(1, 1, 1)
        np.where(persistent, deviance(term / gain(-of_levels)) + price, np.inf),  # ARMA(1, 1)
    ])  # fmt: skip
    return float(_THETAS[rivals.argmin()]), float(autoregressions.min() - rivals.min())
