"""The augmented Dickey–Fuller regression that the methods share."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.sample import Sample, per_sample
from bayes_ur.core.terms import Terms, independent


def lagged_differences(y: Floats, order: int) -> Floats:
    """The columns Δy[t−1] … Δy[t−order+1], for t from `order` on."""
    change, n = np.diff(y), len(y)
    return np.array([change[order - 1 - lag : n - 1 - lag] for lag in range(1, order)]).reshape(-1, n - order).T


def complete_rows(y: Floats, order: int) -> Positions:
    """The positions whose value is observed, as are the `order` before it."""
    absent = np.isnan(y)
    if not absent.any():
        return np.arange(order, len(y))
    return order + np.flatnonzero(~sliding_window_view(absent, order + 1).any(axis=1))


def adf_design(y: Floats, order: int, terms: Terms) -> tuple[Positions, Floats, Floats]:
    """The regression's rows, its deterministic terms there, and its lagged differences."""
    rows, fixed, changes = complete_rows(y, order), terms.filtered(len(y), order), lagged_differences(y, order)
    if len(rows) < len(fixed):
        fixed, changes = fixed[rows - order], changes[rows - order]
        fixed = fixed[:, independent(fixed)]
    return rows, fixed, changes


def triangular_factor(columns: Floats) -> Floats:
    """R of the QR factorisation, for a matrix or a stack of them."""
    return np.asarray(np.linalg.qr(columns, mode="r"))


@dataclass(frozen=True, eq=False)
class AdfRegression:
    """Least squares of y[t] on the deterministic terms, the lagged differences and y[t−1], in that order.

    The coefficient of y[t−1] is ρ. `basis @ triangle` is the QR factorisation of `design`. `rows` holds each
    row's t: a row that touches a gap is left out.
    """

    response: Floats
    design: Floats
    basis: Floats
    triangle: Floats
    coefficients: Floats
    residuals: Floats
    order: int
    rows: Positions

    @property
    def rho(self) -> float:
        """The least-squares estimate of the sum of the AR coefficients."""
        return float(self.coefficients[-1])

    @property
    def short_run(self) -> Floats:
        """The coefficients of the lagged differences."""
        return self.coefficients[-self.order : -1]

    @property
    def lagged_level(self) -> Floats:
        """y[t−1], less its projection on the other regressors."""
        return self.basis[:, -1] * self.triangle[-1, -1]

    @property
    def degrees_of_freedom(self) -> int:
        """Observations less regressors."""
        return self.design.shape[0] - self.design.shape[1]

    @property
    def std_error(self) -> float:
        """The textbook standard error of `rho`."""
        return float(np.sqrt(self.residuals @ self.residuals / self.degrees_of_freedom) / abs(self.triangle[-1, -1]))


def adf_regression(y: Floats, order: int, terms: Terms) -> AdfRegression:
    """Fit the Dickey–Fuller regression. Raises `numpy.linalg.LinAlgError` if the regressors are exactly dependent."""
    rows, fixed, changes = adf_design(y, order, terms)
    response, design = y[rows], np.column_stack([fixed, changes, y[rows - 1]])
    basis, triangle = np.linalg.qr(design)
    rotated = basis.T @ response
    coefficients = np.linalg.solve(triangle, rotated)
    return AdfRegression(response, design, basis, triangle, coefficients, response - basis @ rotated, order, rows)


@per_sample
def least_squares(sample: Sample) -> AdfRegression:
    """The augmented Dickey–Fuller regression of the sample's standardised series."""
    return adf_regression(sample.standardised, sample.order, sample.terms)


def to_ar(rho: Floats | float, short_run: Floats) -> Floats:
    """AR coefficients in levels, from ρ and the coefficients of the lagged differences along the last axis."""
    level = np.asarray(rho, dtype=float)[..., None]
    return np.diff(np.concatenate([-level, short_run, np.zeros_like(level)], axis=-1))
