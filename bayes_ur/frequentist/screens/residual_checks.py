"""Five looks at the least-squares residuals, for the faults that decide which intervals to trust."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.notes import Doubt, listed
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample, per_sample
from bayes_ur.frequentist.screens.measures import free_rows, robust_scale
from bayes_ur.frequentist.screens.outliers import find_outliers

SIZE = 0.01  # of each test, so that a clean series seldom raises any of them
_FEWEST = 20  # residuals, below which the tests' large-sample laws fail
_VOLATILITY_LAGS = 5
_AUTOCORRELATION_LAGS = 4


@dataclass(frozen=True)
class ResidualChecks:
    """What the residuals show. A test's p-value is NaN where there are too few residuals for it.

    `additive_outliers` holds the positions of observations that the series leaves again at once, and `large_shocks`
    those of other extreme residuals.
    """

    kurtosis: float = math.nan
    tails_pvalue: float = math.nan
    skewness_pvalue: float = math.nan
    volatility_pvalue: float = math.nan
    autocorrelation_pvalue: float = math.nan
    additive_outliers: tuple[int, ...] = ()
    large_shocks: tuple[int, ...] = ()

    @property
    def made(self) -> bool:
        """Whether the series was long enough to be checked."""
        return not math.isnan(self.kurtosis)

    @property
    def found(self) -> tuple[str, ...]:
        """Those found of "heavy tails", "skewness", "volatility clustering", "autocorrelation", "additive outliers"."""
        faults = {
            "heavy tails": self.tails_pvalue < SIZE,
            # Heavy tails blunt this test, and are also where skewness does most harm.
            "skewness": self.skewness_pvalue < (5 * SIZE if self.tails_pvalue < SIZE else SIZE),
            "volatility clustering": self.volatility_pvalue < SIZE,
            "autocorrelation": self.autocorrelation_pvalue < SIZE,
            "additive outliers": bool(self.additive_outliers),
        }
        return tuple(fault for fault, present in faults.items() if present)


@per_sample
def check_residuals(sample: Sample) -> ResidualChecks:
    """Check the residuals of the sample's autoregression."""
    fit = least_squares(sample)
    residuals = fit.residuals[free_rows(fit)]
    if min(len(residuals), 2 * fit.degrees_of_freedom) < _FEWEST:
        return ResidualChecks()
    additive, shocks, cleaned = find_outliers(sample)
    kurtosis = float(np.mean(residuals**4) / np.mean(residuals**2) ** 2)
    lags = min(max(_AUTOCORRELATION_LAGS, sample.terms.seasons), fit.degrees_of_freedom // 4)
    return ResidualChecks(
        kurtosis=kurtosis,
        tails_pvalue=kurtosis_pvalue(kurtosis, len(residuals)),
        skewness_pvalue=skewness_pvalue(residuals),
        # An additive outlier leaves a run of large residuals, which would pass for a cluster.
        volatility_pvalue=clustering_pvalue(cleaned),
        autocorrelation_pvalue=autocorrelation_pvalue(fit.residuals, fit.basis, lags, fit.rows),
        additive_outliers=additive,
        large_shocks=shocks,
    )


def residual_doubts(sample: Sample, traits: Traits, method: str) -> list[Doubt]:
    """Doubts about changing volatility and one-off spikes, for a method that does not allow for them."""
    checks, doubts = check_residuals(sample), []
    if "volatility clustering" in checks.found and Traits.RESISTS_VOLATILITY not in traits:
        text = (
            f"The volatility of {sample.name} changes, and {method} holds it constant. Its interval can be too short."
        )
        doubts.append(Doubt(text, "volatility", method))
    if checks.additive_outliers and Traits.RESISTS_RECORDING_ERRORS not in traits:
        dates = [sample.label(at) for at in checks.additive_outliers]
        text = (
            f"{sample.name} jumps and comes straight back in {listed(dates, most=4)}. Such a one-off spike pulls the "
            f"ρ of {method} down."
        )
        doubts.append(Doubt(text, "outliers", method, dates=dates))
    return doubts


def kurtosis_pvalue(kurtosis: float, n: int) -> float:
    """The chance of so high a kurtosis in n normal values, by the Anscombe–Glynn approximation."""
    # This is `scipy.stats.kurtosistest`. It is kept because importing scipy.stats took 0.6 s on top of pandas and
    # scipy.optimize, and a comparison of classical intervals needs it for nothing else.
    mean = 3 * (n - 1) / (n + 1)
    variance = 24 * n * (n - 2) * (n - 3) / ((n + 1) ** 2 * (n + 3) * (n + 5))
    skew = 6 * (n * n - 5 * n + 2) / ((n + 7) * (n + 9)) * math.sqrt(6 * (n + 3) * (n + 5) / (n * (n - 2) * (n - 3)))
    shape = 6 + 8 / skew * (2 / skew + math.sqrt(1 + 4 / skew**2))
    divisor = 1 + (kurtosis - mean) * math.sqrt(2 / (variance * (shape - 4)))
    if divisor <= 0:  # far lighter tails than the approximation covers
        return 1.0
    return float(ndtr((math.cbrt((1 - 2 / shape) / divisor) - 1 + 2 / (9 * shape)) / math.sqrt(2 / (9 * shape))))


def skewness_pvalue(residuals: Floats) -> float:
    """A test that a robust centre of the residuals is their mean, as a Student-t model needs it to be.

    Unlike the third moment, this is not set off by a few large shocks of a symmetric law.
    """
    centred = (residuals - residuals.mean()) / robust_scale(residuals)
    scores = np.tanh(centred)
    influence = scores - np.mean(1 - scores**2) * centred  # the second term is the error of the mean
    error = influence.std(ddof=1) / math.sqrt(len(scores))
    return float(2 * ndtr(-abs(scores.mean()) / error)) if error else 1.0


def clustering_pvalue(residuals: Floats) -> float:
    """A one-sided test that the sizes of neighbouring residuals go together. Ranks keep it valid for any tails."""
    ranks = pd.Series(np.abs(residuals - np.median(residuals))).rank().to_numpy()
    scores, n = ranks - ranks.mean(), len(ranks)
    if not scores.any():
        return 1.0
    lags = np.arange(1, _VOLATILITY_LAGS + 1)
    total = sum(scores[lag:] @ scores[:-lag] for lag in lags) / (scores @ scores)
    # 1 + 2·total estimates a spectrum at frequency zero, so a scaled χ² with its mean and variance is close to its law.
    pairs = np.sum(n - lags)
    degrees_of_freedom = n * (n + 2) / (2 * pairs)
    spectrum = 1 + 2 * (total + pairs / (n * (n - 1)))
    return float(chdtrc(degrees_of_freedom, degrees_of_freedom * max(spectrum, 0)))


def autocorrelation_pvalue(residuals: Floats, basis: Floats, lags: int, rows: Positions | None = None) -> float:
    """The Breusch–Godfrey test, in a form that changing volatility does not fool.

    `basis` spans the regressors, and `rows` holds each residual's period if there are gaps between them.
    """
    at = lags + (np.arange(len(residuals)) if rows is None else rows)
    by_period = np.zeros(at[-1] + 1)
    by_period[at] = residuals
    past = by_period[at[:, None] - np.arange(1, lags + 1)]
    moments = (past - basis @ (basis.T @ past)) * residuals[:, None]
    ones = np.ones(len(residuals))
    coefficients, _, rank, _ = np.linalg.lstsq(moments, ones)
    return float(chdtrc(max(rank, 1), max(ones @ moments @ coefficients, 0)))
