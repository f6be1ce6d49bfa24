"""Tools for the robust regressions of Δy: polynomial trends, and a search that starts at the random walk."""

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.regression import AdfRegression
from bayes_ur.frequentist.fits.student_regression import Nu, StudentRegression, student_regression


def fit_changes(regression: AdfRegression, trend: str, nu: Nu) -> StudentRegression:
    """The regression of Δy, whose last coefficient is ρ − 1, for a series whose changes have a scale of about 1."""
    change = centred(regression.response - regression.design[:, -1], constant=trend != "n")
    return student_regression(regression.design, change, nu, shock=1.0)


def centred(change: Floats, *, constant: bool) -> Floats:
    """Δy, less its median where a constant is fitted, so that zero coefficients are a random walk with its drift."""
    return change - np.partition(change, len(change) // 2)[len(change) // 2] if constant else change


def polynomials(rows: int, degree: int) -> Floats:
    """Well-conditioned columns that span 1, t … t^degree."""
    legendre = np.polynomial.legendre.legvander(np.linspace(-1, 1, rows), max(degree, 0))
    return np.asarray(legendre[:, : degree + 1], dtype=float)
