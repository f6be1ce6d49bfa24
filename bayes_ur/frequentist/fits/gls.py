"""GLS detrending and the autoregression that goes with it (Elliott, Rothenberg and Stock 1996)."""

from collections.abc import Callable

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt
from bayes_ur.core.order import select_order
from bayes_ur.core.regression import AdfRegression, adf_regression, triangular_factor
from bayes_ur.core.sample import Sample
from bayes_ur.core.terms import Terms

# The c against which the point-optimal unit root test has power one half.
HALF_POWER = {"c": -7.0, "ct": -13.5}
_BAD_FIT = 1.5  # the residual variance after GLS detrending, over that with the terms in the regression


def quasi_differences(columns: Floats, root: float) -> Floats:
    """x[t] − root·x[t−1] down each column, from a start at zero."""
    return np.concatenate([columns[:1], columns[1:] - root * columns[:-1]])


def gls_detrended(sample: Sample) -> Floats:
    """The series less its terms, fitted as if the root were 1 + c/n at the `HALF_POWER` c."""
    y, terms, root = sample.standardised, sample.terms.matrix(sample.n), 1 + HALF_POWER[sample.trend] / sample.n
    return y - terms @ np.linalg.lstsq(quasi_differences(terms, root), quasi_differences(y, root))[0]


def maic_order(sample: Sample, max_lags: int) -> int:
    """The order that Ng and Perron's (2001) MAIC picks for the GLS-detrended series."""
    highest = max(1, min(max_lags + 1, sample.n // 5, (sample.n - 7) // 2))
    return select_order(gls_detrended(sample), Terms("n"), "maic", highest)


def gls_regression(sample: Sample, order: int, method: str) -> tuple[AdfRegression, list[str]]:
    """The autoregression of the GLS-detrended series, and a doubt if the detrending has left a trend in it."""
    fit = adf_regression(gls_detrended(sample), order, Terms("n"))
    with_terms = adf_regression(sample.standardised, order, sample.terms)
    variance, best = (each.residuals @ each.residuals / each.degrees_of_freedom for each in (fit, with_terms))
    doubt = Doubt(
        f"GLS detrending fits this series badly, as when it is explosive or starts far from its trend, so {method} "
        "can miss badly. Use an interval for ρ, such as grid_bootstrap.",
        "gls_misfit",
        method,
    )
    return fit, [doubt] if variance > _BAD_FIT * best else []


def quasi_difference_squares(sample: Sample) -> Callable[[Floats], Floats]:
    """A function that gives, for each root, the residual sum of squares of GLS detrending at that root."""
    columns = np.column_stack([sample.terms.matrix(sample.n), sample.standardised])
    change = quasi_differences(columns, 1.0)
    # A quasi-difference is the change plus (1 − root) times the lag. Rotated, these have only a few rows.
    change, lag = np.hsplit(triangular_factor(np.hstack([change, columns - change])), 2)
    return lambda roots: triangular_factor(change + (1 - roots)[:, None, None] * lag)[:, -1, -1] ** 2
