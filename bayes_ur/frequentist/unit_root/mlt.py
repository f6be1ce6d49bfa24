"""Lucas's unit root test: the t-ratio of the Student-t pseudo-likelihood estimator."""

import math
from functools import lru_cache

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_choice, check_number
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, Note
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.regression import adf_regression, least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.core.terms import DEGREES, Terms
from bayes_ur.frequentist.fits.changes import fit_changes
from bayes_ur.frequentist.fits.student_regression import Nu, StudentRegression
from bayes_ur.frequentist.laws.null_laws import SEED, NullLaw, across_gaps, quantiles, surface, tabulated_law

FEWEST_ROWS, _MOST_CROWDED = 18, 0.35  # beyond these, the law is simulated at the call
_MOST_SIMULATED_ROWS = 1000
_MOST_TIES = 0.4  # as a share of the changes


def mlt_test(sample: Sample, *, nu: Nu = 3.0) -> UnitRootTest:
    """Test ρ = 1 in the Dickey–Fuller regression, fitted as if its errors were Student-t (Lucas, section 4.3).

    `nu` is a tuning constant: the smaller, the less an outlier counts. Infinity gives least squares with White's
    standard errors, and "estimate" the maximum likelihood ν. The statistic is compared with its own law for
    Gaussian random walks of this length.
    """
    if isinstance(nu, str):
        check_choice("nu, if not a number,", nu, ["estimate"])
    else:
        nu = check_number("nu", nu, 0, math.inf, ends="(]")
    rows, columns = least_squares(sample).design.shape
    if nu != "estimate" and crowding(rows, columns, nu) >= 1:
        raise InputError(
            f"nu={nu:g} is too small for {columns} coefficients and {rows} observations: the likelihood has no "
            f"maximum. Use a nu well above {columns / (rows - columns):.2g}, or a lower order."
        )
    fit = fit_changes(least_squares(sample), sample.trend, nu)
    law, notes = _null_law(rows, sample.order, sample.trend, nu)
    return across_gaps(law, sample).test(
        sample,
        t_ratio(fit),
        method="mlt",
        estimate=1 + float(fit.coefficients[-1]),
        std_error=math.sqrt(fit.covariance[-1, -1]),
        nu=float(fit.nu),
        weights=pd.Series(fit.weights, index=sample.index[least_squares(sample).rows], name="weight"),
        converged=fit.converged,
        options={"nu": nu},
        notes=notes + tie_doubts(sample, "mlt", collapsed=fit.collapsed),
    )


def t_ratio(fit: StudentRegression) -> float:
    """(ρ̂ − 1) over its sandwich standard error."""
    return float(fit.coefficients[-1] / np.sqrt(fit.covariance[-1, -1]))


def null_draws(rng: np.random.Generator, count: int, rows: int, order: int, trend: str, nu: Nu) -> Floats:
    """Draws of the mlt t-ratio for Gaussian random walks from zero."""
    walks = (rng.standard_normal(rows + order).cumsum() for _ in range(count))
    return np.array([t_ratio(fit_changes(adf_regression(y, order, Terms(trend)), trend, nu)) for y in walks])


def crowding(rows: int, columns: int, nu: float) -> float:
    """The share of the rows that can be fitted exactly, over the share at which the scale collapses."""
    return columns / rows * (1 + 1 / nu)


def _lowest(nu: Nu) -> float:
    """The least ν that the fit may take, which decides how crowded a design is."""
    return 1.0 if nu == "estimate" else nu


def on_surface(rows: int, order: int, trend: str, nu: Nu) -> bool:
    """Whether the design lies where the response surface was fitted."""
    crowded = crowding(rows, order + DEGREES[trend] + 1, _lowest(nu)) > _MOST_CROWDED
    return DEGREES[trend] <= 1 and _lowest(nu) >= 1 and rows >= FEWEST_ROWS and not crowded


def surface_terms(rows: int, order: int, nu: Nu) -> Floats:
    """The functions of the design in which the inverse hyperbolic sine of each quantile is linear."""
    tuning = _lowest(nu)
    short, lags = 10 * crowding(rows, 1, tuning), 3 * crowding(rows, order - 1, tuning)
    sizes = np.array([1, short, lags, short**2, short * lags, lags**2])
    return sizes if nu == "estimate" else np.outer(sizes, (2 / (1 + tuning)) ** np.arange(3)).ravel()


@lru_cache(maxsize=256)
def _null_law(rows: int, order: int, trend: str, nu: Nu) -> tuple[NullLaw, tuple[str, ...]]:
    """The t-ratio's null law, and a note if it was simulated. The seed is fixed, so a study simulates it once."""
    if on_surface(rows, order, trend, nu):
        coefficients = surface("mlt_estimate" if nu == "estimate" else "mlt", trend)
        return tabulated_law(np.sort(np.sinh(surface_terms(rows, order, nu) @ coefficients))), ()
    rows = min(rows, _MOST_SIMULATED_ROWS)
    count = 4999 if rows * order <= 500 else 1999
    draws = null_draws(np.random.default_rng(SEED), count, rows, order, trend, nu)
    note = f"The p-value of mlt comes from {count:,} simulated random walks of length {rows + order:,}."
    return tabulated_law(quantiles(draws)), (Note(note, "simulated_law", "mlt"),)


def small_sample_shift(rows: int, order: int, trend: str, nu: float) -> float:
    """How far the 5% point lies from its limit. Other M-estimators with a sandwich t-ratio are shifted much alike."""
    nu = max(nu, 1.0)
    return _null_law(rows, order, trend, nu)[0].point(0.05) - _null_law(10**9, 1, trend, nu)[0].point(0.05)


def tie_doubts(sample: Sample, method: str, *, collapsed: bool = False) -> tuple[Doubt, ...]:
    """A doubt if the series often stands still: a robust fit takes its few moves for outliers, and hardly rejects."""
    changes = np.diff(sample.values)
    ties, known = np.count_nonzero(changes == 0), np.count_nonzero(~np.isnan(changes))
    count = f" ({ties} of its {known} changes are zero)" if ties else ""
    if collapsed:
        cause = (
            f"So much of {sample.name} can be fitted exactly{count} that the Student-t scale of {method} collapses. It "
            "was held at the size of the other residuals, and the p-value is rough."
        )
    elif ties > _MOST_TIES * (known + 1):
        cause = f"{sample.name} has so many ties{count} that the p-value of {method} is rough."
    else:
        return ()
    return (Doubt(f"{cause} Use the chr test, which needs no robust scale.", "tied_scale", method),)
