"""The augmented Dickey–Fuller test, the baseline for the others."""

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.laws.null_laws import across_gaps, surface, tabulated_law


def adf_test(sample: Sample) -> UnitRootTest:
    """The least-squares t-ratio for ρ = 1, against the Dickey–Fuller law at the regression's number of rows."""
    fit = least_squares(sample)
    law = across_gaps(tabulated_law(surface_terms(len(fit.residuals)) @ surface("adf", sample.trend)), sample)
    return law.test(sample, (fit.rho - 1) / fit.std_error, method="adf", estimate=fit.rho, std_error=fit.std_error)


def surface_terms(rows: int) -> Floats:
    """The functions of the number of rows in which the quantiles are linear."""
    return (10 / rows) ** np.arange(4, dtype=float)
