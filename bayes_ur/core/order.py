"""Choosing the order of the autoregression."""

import numpy as np

from bayes_ur.core.arrays import Floats, Positions, interpolated, runs
from bayes_ur.core.regression import adf_design, complete_rows, to_ar, triangular_factor
from bayes_ur.core.terms import Terms

CRITERIA = ("aic", "bic", "maic")
MAX_ORDER = 60
# Information criteria pick too few lags under moving-average errors, and intervals then cover far too rarely.
DEFAULT_MIN_ORDER = 3
_LONGEST_BRIDGE = 3  # a longer gap costs few rows beyond its own
_FILLING_STEPS = 4
_PLENTY = 2000  # rows without a gap, from which filling is not worth its time


def select_order(y: Floats, terms: Terms, criterion: str, highest: int) -> int:
    """The order from 1 to `highest` that minimises the criterion, all fitted to the same observations.

    "maic" is the modified AIC of Ng and Perron (2001). The caller has detrended the series, and the regression has no
    deterministic terms. Short gaps are filled, since each would cost all the orders `highest` rows.
    """
    terms = Terms("n") if criterion == "maic" else terms
    scarce = np.isnan(y).any() and len(complete_rows(y, highest)) < _PLENTY
    versions = _completions(y, terms, highest) if scarce else [y]
    at, triangle = _factor(versions, terms, highest)
    # The regressions are nested, so one triangular factor holds them all.
    triangle = triangle[-highest - 1 :, -highest - 1 :]
    # A filled value is no evidence, so only the changes that were observed count.
    rows, orders = max(int(np.count_nonzero(~np.isnan(y[at] - y[at - 1]))), 2), np.arange(1, highest + 1)
    variance = np.cumsum(triangle[::-1, -1] ** 2)[::-1][1:] / rows + np.finfo(float).tiny
    penalty = orders * (np.log(rows) if criterion == "bic" else 2.0)
    if criterion == "maic":
        slopes = np.cumsum(_first_row_of_inverse(triangle[:-1, :-1]) * triangle[:-1, -1])
        penalty += 2 * (slopes * triangle[0, 0]) ** 2 / variance
    return int(orders[np.argmin(np.log(variance) + penalty / rows)])


def _factor(versions: list[Floats], terms: Terms, order: int) -> tuple[Positions, Floats]:
    """The regression's rows, and R of its terms, y[t−1], the lagged differences and Δy[t], for all the versions."""
    blocks = []
    for y in versions:
        at, fixed, changes = adf_design(y, order, terms)
        blocks.append(np.column_stack([fixed, y[at - 1], changes, y[at] - y[at - 1]]))
    return at, triangular_factor(np.vstack(blocks))


def _completions(y: Floats, terms: Terms, order: int) -> list[Floats]:
    """The series with its short gaps filled by the EM algorithm, under an autoregression of this order.

    There are two versions, at the expected values plus and minus an error of the right covariance. Expected values
    alone would be too smooth, which the search would take for further lags.
    """
    from scipy.linalg import cho_solve_banded, cholesky_banded, solve_banded

    gaps = np.array([at for start, stop in runs(np.isnan(y)) if stop - start <= _LONGEST_BRIDGE
                     for at in range(start, stop)], dtype=int)  # fmt: skip
    if not len(gaps):
        return [y]
    filled, error = y.copy(), np.zeros(len(y))
    filled[gaps] = interpolated(y)[gaps]
    at, fixed, _ = adf_design(filled, order, terms)
    signs = np.random.default_rng(0).choice([-1.0, 1.0], len(gaps))  # fixed, so that the data alone decide the order
    width = min(order, len(gaps) - 1)
    distances = np.array([gaps - np.roll(gaps, offset) for offset in range(width, -1, -1)]).clip(0, order + 1)
    for _ in range(_FILLING_STEPS):
        triangle = _factor([filled + error, filled - error], terms, order)[1]
        sizes = np.abs(triangle[:-1, :-1]).max(axis=0) + np.finfo(float).tiny
        fitted = np.linalg.lstsq(triangle[:-1, :-1] / sizes, triangle[:-1, -1])[0] / sizes
        polynomial = np.r_[1, -to_ar(1 + fitted[-order], fitted[len(fitted) - order + 1 :])]
        residuals = np.zeros(len(y) + order)
        residuals[at] = np.convolve(np.nan_to_num(filled), polynomial)[at] - fixed @ fitted[:-order]
        # The precision of the missing values is banded: two of them meet only within `order` periods.
        products = np.r_[np.correlate(polynomial, polynomial, "full")[order:], 0]
        products[0] *= 1 + 1e-9
        root = cholesky_banded(products[distances])
        filled[gaps] -= cho_solve_banded((root, False), np.correlate(residuals, polynomial)[gaps])
        error[gaps] = solve_banded((0, width), root, signs) * abs(triangle[-1, -1]) / np.sqrt(2 * len(at))
    return [filled + error, filled - error]


def _first_row_of_inverse(triangle: Floats) -> Floats:
    """The first row of a triangular matrix's inverse. A column that depends on those before it gets a zero."""
    row, pivots = np.zeros(len(triangle)), triangle.diagonal()
    for j in np.flatnonzero(abs(pivots) > 1e-13 * abs(triangle).max(axis=0)):
        row[j] = ((j == 0) - row[:j] @ triangle[:j, j]) / pivots[j]
    return row
