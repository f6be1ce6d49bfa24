"""From an M-estimator's t-ratio to a verdict, by its limit r·DF + sqrt(1 − r²)·N(0, 1) (Shin and Lee, Theorem 1)."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.sample import Sample
from bayes_ur.core.terms import DEGREES
from bayes_ur.frequentist.fits.m_estimation import MFit
from bayes_ur.frequentist.laws.null_laws import limit_law
from bayes_ur.frequentist.unit_root.mlt import small_sample_shift, tie_doubts


def m_verdict(
    sample: Sample, fit: MFit, statistic: float, correlation: float, *, degree: int, notes: list[str], **figures: Any
) -> UnitRootTest:
    """Judge an M-estimator's t-ratio. `correlation` is r, between shocks and scores; `figures` go into the record."""
    rows, tabulated = len(fit.residuals), list(DEGREES)[min(degree, 1) + 1]  # the small-sample shift stops at a line
    test = limit_law(degree, float(np.clip(correlation, 0, 1))).test(
        sample,
        statistic,
        estimate=fit.rho,
        nu=fit.criterion.options.get("nu"),
        weights=pd.Series(fit.weights, index=sample.index[-rows:], name="weight"),
        converged=fit.converged,
        trend=max(tabulated, sample.trend, key=DEGREES.__getitem__),
        notes=[*notes, *tie_doubts(sample, figures["method"])],
        **figures,
    )
    if not test.rejects(0.05):
        return test
    stricter = test.critical_values[0.05] + small_sample_shift(rows, sample.n - rows, tabulated, fit.criterion.nu)
    if statistic < stricter:
        return test
    doubt = Doubt(
        f"{test.method} rejects at 5% only by its large-sample law, which rejects too often. With {sample.n} "
        f"observations the critical value is nearer {stricter:.2f}, and the statistic is {statistic:.2f}.",
        "limit_law",
        test.method,
    )
    return replace(test, notes=(*test.notes, doubt))
