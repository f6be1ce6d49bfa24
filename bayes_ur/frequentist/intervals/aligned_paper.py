"""Thompson's (2001) section 4 as printed. It covers too rarely away from the unit root; `aligned` has the repair."""

import math
from dataclasses import replace
from functools import cache, lru_cache
from statistics import NormalDist
from typing import Any

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Note
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.regression import AdfRegression, adf_regression
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.gls import gls_regression, maic_order
from bayes_ur.frequentist.fits.null_fit import NullRegression
from bayes_ur.frequentist.intervals.aligned_score import AlignedScore
from bayes_ur.frequentist.intervals.largest_root import root_interval
from bayes_ur.frequentist.laws.local_to_unity import PROBITS, along_c, short_run_gain, table

_LOWEST_C = -60


def paper_interval(
    aligned: AlignedScore,
    sample: Sample,
    level: float,
    max_lags: int,
    *,
    method: str,
    options: dict[str, Any],
    notes: list[str],
) -> Interval:
    """The interval for the largest root. Γ(1), σ_ψ and the correlation come once from the GLS-detrended series."""
    nuisance, fit, doubts = _regressions(sample, max_lags)
    order, residuals = fit.order, nuisance.residuals[None]
    scale, (_, norm, correlation) = aligned.scale(residuals), aligned.apply(residuals)
    regression, gain = NullRegression.of(fit), short_run_gain(nuisance.short_run.sum())
    direction = fit.lagged_level * math.sqrt(sample.n) / abs(fit.triangle[-1, -1]) / norm

    def test(c: Floats) -> tuple[Floats, Floats, Floats]:
        scores = aligned.apply(aligned.align(regression, 1 + gain * c / sample.n).residuals, scale).scores
        lower, upper = cornish_fisher(level, sample.trend, c, correlation.item())
        return scores @ direction, lower, upper

    notes = notes + doubts
    if order != sample.order:
        text = f"The paper's variant chooses its own order by MAIC: {order}, in place of {sample.order}."
        notes.append(Note(text, "own_order"))
    options = {**options, "max_lags": max_lags}
    found = root_interval(
        test,
        sample,
        method=method,
        level=level,
        lowest_c=_LOWEST_C,
        size=aligned.size(fit),
        options=options,
        notes=notes,
    )
    return replace(found, order=order)


@lru_cache(maxsize=1)  # a comparison or a study runs several scores on one sample
def _regressions(sample: Sample, max_lags: int) -> tuple[AdfRegression, AdfRegression, list[str]]:
    """The GLS-detrended and the ordinary regression at the order that MAIC picks, and any doubt about the first."""
    order = maic_order(sample, max_lags)
    nuisance, doubts = gls_regression(sample, order, "Thompson's interval")
    return nuisance, adf_regression(sample.standardised, order, sample.terms), doubts


def cornish_fisher(level: float, trend: str, c: Floats, correlation: float) -> tuple[Floats, Floats]:
    """The equal-tailed quantiles of r·DF(c) + sqrt(1 − r²)·N(0, 1), from its first three moments."""
    mean, variance, third = moments(trend)
    z, spread = NormalDist().inv_cdf((1 + level) / 2), 1 + correlation**2 * (variance - 1)
    centre, reach = correlation * mean + correlation**3 * third / spread * (z * z - 1) / 6, np.sqrt(spread) * z
    return along_c(centre - reach, c), along_c(centre + reach, c)


@cache
def moments(trend: str) -> tuple[Floats, Floats, Floats]:
    """The mean, variance and third central moment of DF(c) at each of the table's c."""
    quantiles, weights = table(f"zero_{trend}")[:, -1], np.exp(-(PROBITS**2) / 2)
    mean = np.average(quantiles, axis=1, weights=weights)
    variance, third = (np.average((quantiles - mean[:, None]) ** k, axis=1, weights=weights) for k in (2, 3))
    return mean, variance, third
