"""Lucas's unit root test (Shin and Lee 2002, eq. 3.1): Phillips and Perron's correction of an M-estimator."""

import math

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_number
from bayes_ur.core.notes import Doubt, Note
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.changes import polynomials
from bayes_ur.frequentist.fits.m_estimation import HUBER_CONSTANT, WILD, Criterion, m_fit
from bayes_ur.frequentist.unit_root.m_verdict import m_verdict

_LARGEST_AUTOCORRELATION = 0.97  # at 1 the plug-in bandwidth is infinite
_HARMLESS = -0.1  # a coefficient of the lagged change that does little to the size


def semiparametric_m_test(
    sample: Sample,
    *,
    score: str = "t",
    nu: float = 3.0,
    huber_constant: float = HUBER_CONSTANT,
    bandwidth: float | None = None,
) -> UnitRootTest:
    """Test ρ = 1 by an M-regression on y[t−1] and the trend alone, corrected for autocorrelation by a Parzen kernel.

    The order plays no part. `bandwidth` is Andrews's (1991) unless given. Under negatively correlated errors the
    test rejects far too often, and it warns of them.
    """
    criterion, degree = Criterion.named(score, nu, huber_constant), sample.terms.degree
    fit = m_fit(sample, criterion, order=1, degree=degree)
    width = andrews_bandwidth(fit.scaled) if bandwidth is None else check_number("bandwidth", bandwidth, 0, ends="[)")
    kernel, error = parzen(width, len(fit.scaled)), float(fit.std_errors()[-1])

    level = sample.standardised[:-1] / fit.scale
    terms = np.linalg.qr(polynomials(len(level), degree))[0]
    level -= terms @ (terms.T @ level)
    shocks, scores = fit.scaled.copy(), criterion.score.psi(fit.scaled)
    # A wild last value never enters the level, so nothing else would bound its part in the correction.
    if abs(shocks[-1]) > WILD > abs(shocks[-2]):
        shocks[-1] = scores[-1]
    statistic = corrected((fit.rho - 1) / error, shocks, scores, level, kernel)
    shocks, scores = fit.shocks_and_scores()
    spread = long_run(shocks, shocks, kernel) * long_run(scores, scores, kernel)
    return m_verdict(
        sample,
        fit,
        statistic,
        long_run(shocks, scores, kernel) / np.sqrt(spread),
        degree=degree,
        notes=_notes(sample, criterion, degree),
        method="semiparametric_m",
        std_error=error,
        options={"bandwidth": width, **criterion.options},
    )


def corrected(t_ratio: float, shocks: Floats, scores: Floats, level: Floats, kernel: Floats) -> float:
    """The statistic (3.1), with the scores' sds where the paper prints variances. `level` is y[t−1], detrended."""
    rows, spread = len(shocks), np.sqrt(long_run(scores, scores, kernel))
    bias = (long_run(shocks, scores, kernel) - shocks @ scores / rows) / 2
    return float((np.sqrt(scores @ scores / rows) * t_ratio - bias * rows / np.linalg.norm(level)) / spread)


def long_run(first: Floats, second: Floats, kernel: Floats) -> float:
    """The sum of the cross-covariances at all leads and lags, weighted by `kernel`, which starts at lag 0."""
    both_sides = np.append(kernel[:0:-1], kernel)
    return float(first @ np.convolve(second, both_sides)[len(kernel) - 1 :][: len(first)]) / len(first)


def parzen(bandwidth: float, rows: int) -> Floats:
    """The Parzen weights, as far as they are positive."""
    x = np.arange(min(math.ceil(max(bandwidth, 1)), rows)) / max(bandwidth, 1)
    return np.where(x <= 0.5, 1 - 6 * x**2 + 6 * x**3, 2 * (1 - x) ** 3)


def andrews_bandwidth(shocks: Floats) -> float:
    """The best Parzen bandwidth if the shocks were the AR(1) that fits them best."""
    ar = min(float(shocks[1:] @ shocks[:-1] / (shocks[:-1] @ shocks[:-1])), _LARGEST_AUTOCORRELATION)
    return float(2.6614 * (4 * ar**2 / (1 - ar) ** 4 * len(shocks)) ** 0.2)


def _notes(sample: Sample, criterion: Criterion, degree: int) -> list[str]:
    """The test's notes. Negative correlation hides from the residuals, so an added lagged change looks for it."""
    text = "semiparametric_m fits no lags, so its estimate is the slope on y[t−1] alone."
    notes: list[str] = [Note(text, "no_lags", "semiparametric_m")] * (sample.order > 1)
    lagged = m_fit(sample, criterion, order=2, degree=degree)
    if lagged.coefficients[-2] < min(_HARMLESS, -2 * lagged.std_errors()[-2]):
        notes.append(
            Doubt(
                f"The errors of {sample.name} are negatively correlated (the lagged change has a coefficient of "
                f"{lagged.coefficients[-2]:.2f}). semiparametric_m then rejects a true unit root far too often, in "
                "bad cases more than 80% of the time. Use arma_m.",
                "negative_correlation",
                "semiparametric_m",
            )
        )
    return notes
