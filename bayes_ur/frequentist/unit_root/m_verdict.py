"""From an M-estimator's t-ratio to a verdict, by its limit r·DF + sqrt(1 − r²)·N(0, 1) (Shin and Lee, Theorem 1)."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.changes import DEGREES
from bayes_ur.frequentist.fits.m_estimation import MFit
from bayes_ur.frequentist.laws.null_laws import SEED, NullLaw, mixed_law, quantiles, tabulated_law
from bayes_ur.frequentist.unit_root.adf import dickey_fuller_draws
from bayes_ur.frequentist.unit_root.mlt import small_sample_shift, tie_doubts

_BATCHES, _BATCH, _STEPS = 25, 2000, 500


def m_verdict(
    sample: Sample, fit: MFit, statistic: float, correlation: float, *, degree: int, notes: list[str], **figures: Any
) -> UnitRootTest:
    """Judge an M-estimator's t-ratio. `correlation` is r, between shocks and scores; `figures` go into the record."""
    rows, trend = len(fit.residuals), list(DEGREES)[min(degree, 1) + 1]
    test = limit_law(degree, float(np.clip(correlation, 0, 1))).test(
        sample,
        statistic,
        estimate=fit.rho,
        nu=fit.criterion.options.get("nu"),
        weights=pd.Series(fit.weights, index=sample.index[-rows:], name="weight"),
        converged=fit.converged,
        trend=trend,
        notes=[*notes, *tie_doubts(sample, figures["method"])],
        **figures,
    )
    if not test.rejects(0.05):
        return test
    stricter = test.critical_values[0.05] + small_sample_shift(rows, sample.n - rows, trend, fit.criterion.nu)
    if statistic < stricter:
        return test
    doubt = Doubt(
        f"{test.method} rejects at 5% only by its large-sample law, which rejects too often. With {sample.n} "
        f"observations the critical value is nearer {stricter:.2f}, and the statistic is {statistic:.2f}.",
        "limit_law",
        test.method,
    )
    return replace(test, notes=(*test.notes, doubt))


def limit_law(degree: int, correlation: float) -> NullLaw:
    """The t-ratio's limit with a polynomial trend of this degree: from tables up to a line, and simulated beyond."""
    if degree <= 1:
        return mixed_law(list(DEGREES)[degree + 1], correlation)
    dickey_fuller, normal = _draws(degree)
    return tabulated_law(quantiles(correlation * dickey_fuller + math.sqrt(1 - correlation**2) * normal))


@lru_cache(maxsize=8)
def _draws(degree: int) -> tuple[Floats, Floats]:
    rng = np.random.default_rng(SEED)
    draws = np.concatenate([dickey_fuller_draws(rng, _BATCH, _STEPS, degree) for _ in range(_BATCHES)])
    return draws, rng.standard_normal(len(draws))
