"""Five looks at the least-squares residuals, for the faults that decide which intervals to trust."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.special import chdtrc, ndtr, ndtri

from bayes_ur.core.arrays import Floats
from bayes_ur.core.regression import AdfRegression, adf_regression, least_squares, to_ar
from bayes_ur.core.sample import Sample, per_sample

SIZE = 0.01  # of each test, so that a clean series seldom raises any of them
_FEWEST = 20  # residuals, below which the tests' large-sample laws fail
_VOLATILITY_LAGS = 5
_AUTOCORRELATION_LAGS = 4
_MOST_OUTLIERS = 25
_JUMP = 3.0  # robust standard deviations
_NU = 4
_NEIGHBOURS = 6
_MARGIN = 1.5  # in log likelihood, beyond the log n that pays for searching every date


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
    # A residual that a break's pulse has fitted exactly says nothing about the errors.
    free = np.einsum("ij,ij->i", fit.basis, fit.basis) < 1 - 1e-8
    residuals = fit.residuals[free]
    if min(len(residuals), 2 * fit.degrees_of_freedom) < _FEWEST:
        return ResidualChecks()
    additive, shocks, cleaned = _outliers(sample, free)
    kurtosis = float(np.mean(residuals**4) / np.mean(residuals**2) ** 2)
    lags = min(max(_AUTOCORRELATION_LAGS, sample.terms.seasons), fit.degrees_of_freedom // 4)
    return ResidualChecks(
        kurtosis=kurtosis,
        tails_pvalue=kurtosis_pvalue(kurtosis, len(residuals)),
        skewness_pvalue=skewness_pvalue(residuals),
        # An additive outlier leaves a run of large residuals, which would pass for a cluster.
        volatility_pvalue=clustering_pvalue(cleaned),
        autocorrelation_pvalue=autocorrelation_pvalue(fit.residuals, fit.basis, lags),
        additive_outliers=additive,
        large_shocks=shocks,
    )


def kurtosis_pvalue(kurtosis: float, n: int) -> float:
    """The chance of so high a kurtosis in n normal values, by the Anscombe–Glynn approximation."""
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
    centred = (residuals - residuals.mean()) / _scale(residuals)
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


def autocorrelation_pvalue(residuals: Floats, basis: Floats, lags: int) -> float:
    """The Breusch–Godfrey test, in a form that changing volatility does not fool. `basis` spans the regressors."""
    past = np.column_stack([np.r_[np.zeros(lag), residuals[:-lag]] for lag in range(1, lags + 1)])
    moments = (past - basis @ (basis.T @ past)) * residuals[:, None]
    ones = np.ones(len(residuals))
    coefficients, _, rank, _ = np.linalg.lstsq(moments, ones)
    return float(chdtrc(max(rank, 1), max(ones @ moments @ coefficients, 0)))


def _outliers(sample: Sample, free: NDArray[np.bool_]) -> tuple[tuple[int, ...], tuple[int, ...], Floats]:
    """Positions of additive outliers and of large shocks, and the residuals that remain without the former.

    A shock leaves one large residual. An additive outlier leaves the pattern of the whole AR polynomial. Take out
    the clearest of those, fit again, and repeat.
    """
    y, order, fit = sample.standardised.copy(), sample.order, least_squares(sample)
    additive: list[int] = []
    while len(additive) < _MOST_OUTLIERS:
        sizes, evidence = _additive_evidence(_without_jumps(fit, y), free)
        evidence[~free] = evidence[[position - order for position in additive]] = 0
        row = int(np.argmax(evidence))
        if evidence[row] < math.log(len(free)) + _MARGIN:
            break
        y[row + order] -= sizes[row]
        additive.append(row + order)
        try:
            fit = adf_regression(y, order, sample.terms)
        except np.linalg.LinAlgError:  # nothing else ever moved
            break
    limit = -ndtri(0.05 / (2 * len(free))) * _scale(fit.residuals[free])  # passed in one normal series of twenty
    shocks = {int(row) + order for row in np.flatnonzero(np.abs(fit.residuals) > limit)} - set(additive)
    return tuple(sorted(additive)), tuple(sorted(shocks)), fit.residuals[free]


def _without_jumps(fit: AdfRegression, y: Floats) -> AdfRegression:
    """The fit to the rows that hold no extreme change, since outliers bend least squares until it hides them."""
    change = np.diff(y)
    jumps = np.abs(change - np.median(change)) > _JUMP * _scale(change)
    calm = ~sliding_window_view(jumps, fit.order).any(axis=1)
    step, _, rank, _ = np.linalg.lstsq(fit.design[calm], fit.residuals[calm])
    if rank < len(step) or calm.mean() < 0.5:
        return fit
    return replace(fit, coefficients=fit.coefficients + step, residuals=fit.residuals - fit.design @ step)


def _additive_evidence(fit: AdfRegression, free: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """For each row, the size of an additive outlier there, and the log likelihood that taking it out would gain.

    The errors count as Student-t, with a scale that rises where the neighbours are volatile. Otherwise two large
    shocks of opposite sign, which heavy tails and volatile spells often bring, would pass for an outlier.
    """
    pattern = np.r_[1, -to_ar(fit.rho, fit.short_run)]
    windows = sliding_window_view(np.r_[fit.residuals, np.zeros(fit.order)], len(pattern))
    sizes = windows @ pattern / (pattern @ pattern)
    around = sliding_window_view(np.pad(np.abs(fit.residuals), _NEIGHBOURS, mode="reflect"), 2 * _NEIGHBOURS + 1)
    local = np.maximum(_scale(fit.residuals[free]), np.median(around, axis=1) / 0.6745)[:, None]

    def loss(errors: Floats) -> Floats:
        return (_NU + 1) / 2 * np.log1p((errors / local) ** 2 / _NU)

    gains = loss(windows) - loss(windows - sizes[:, None] * pattern)
    # One residual alone, however large, is a shock: the others must speak for the outlier too.
    return sizes, np.where(gains.sum(axis=1) - gains.max(axis=1) > _MARGIN, gains.sum(axis=1), 0)


def _scale(residuals: Floats) -> float:
    """A standard deviation that a few outliers do not inflate, and that many ties do not shrink to nothing."""
    size = np.abs(residuals - np.median(residuals))
    return float(max(np.median(size) / 0.6745, np.mean(size), np.finfo(float).eps))
