"""Choosing the order of the autoregression."""

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.regression import adf_design, triangular_factor
from bayes_ur.core.terms import Terms

CRITERIA = ("aic", "bic", "maic")
MAX_ORDER = 60
# Information criteria pick too few lags under moving-average errors, and intervals then cover far too rarely.
DEFAULT_MIN_ORDER = 3


def select_order(y: Floats, terms: Terms, criterion: str, highest: int) -> int:
    """The order from 1 to `highest` that minimises the criterion, all fitted to the same observations.

    "maic" is the modified AIC of Ng and Perron (2001), on a series that the caller has detrended.
    """
    at, fixed, changes = adf_design(y, highest, terms)
    change = y[at] - y[at - 1]
    columns = np.column_stack([fixed, y[at - 1], changes, change])
    # The regressions are nested, so one triangular factor holds them all.
    triangle = triangular_factor(columns)[fixed.shape[1] :, fixed.shape[1] :]
    rows, orders = len(change), np.arange(1, highest + 1)
    variance = np.cumsum(triangle[::-1, -1] ** 2)[::-1][1:] / rows + np.finfo(float).tiny
    penalty = orders * (np.log(rows) if criterion == "bic" else 2.0)
    if criterion == "maic":
        slopes = np.cumsum(_first_row_of_inverse(triangle[:-1, :-1]) * triangle[:-1, -1])
        penalty += 2 * (slopes * triangle[0, 0]) ** 2 / variance
    return int(orders[np.argmin(np.log(variance) + penalty / rows)])


def _first_row_of_inverse(triangle: Floats) -> Floats:
    """By substitution. A column that depends on those before it gets a zero, and so no coefficient."""
    row, pivots = np.zeros(len(triangle)), triangle.diagonal()
    for j in np.flatnonzero(abs(pivots) > 1e-13 * abs(triangle).max(axis=0)):
        row[j] = ((j == 0) - row[:j] @ triangle[:j, j]) / pivots[j]
    return row
