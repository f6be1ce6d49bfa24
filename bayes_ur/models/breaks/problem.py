"""A sample and its priors, laid out as the arrays that the compiled sampler reads and writes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.sample import Sample
from bayes_ur.models.breaks.prior import BreakPrior
from bayes_ur.models.laws import Law, fixed

EDGE = 1 - 1e-14  # no partial autocorrelation lies further from zero
_NODES = 4001

LogPacfPrior = Callable[[Floats], Floats]


class BreakModel(NamedTuple):
    """What the likelihood needs.

    `basis` has orthonormal rows that span the terms. `size_sds` holds the prior sd of a shift, and under a trend that
    of a change of slope, in units of σ. `log_set_prior` has an entry for each count of breaks that is allowed.
    """

    basis: Floats
    gaps: Positions
    size_sds: Floats
    log_set_prior: Floats
    regime: int
    sigma_floor: float


class PriorTables(NamedTuple):
    """The log prior of each lag's φ at the nodes of a grid, and ν's lower and upper bounds, shape and rate.

    `nu_table` is the `table` of ν's law, flat. With `holds_first`, φ₁ stays where it starts.
    """

    grid: Floats
    log_densities: Floats
    nu: Floats
    nu_table: Floats
    holds_first: bool = False


class State(NamedTuple):
    """Where a chain stands. It is changed in place.

    `series` is the series with its gaps drawn, less `terms` times the basis. A flat prior does not notice that, and
    it saves the digits that a wild value would cost. `dates` are in order, and padded with the length of the series.
    `roots` are the square roots of the weights that make the normal errors Student-t. `nu` holds one number.
    """

    series: Floats
    terms: Floats
    pacf: Floats
    dates: Positions
    roots: Floats
    nu: Floats

    def copy(self) -> "State":
        """A state that shares nothing with this one."""
        return State._make(part.copy() for part in self)


def make_model(sample: Sample, prior: BreakPrior, sigma_floor: float) -> tuple[BreakModel, Floats]:
    """The model, and the matrix that takes coefficients of its basis to those of `sample.terms.matrix`."""
    matrix = sample.terms.matrix(sample.length)
    sizes = np.abs(matrix).max(axis=0)
    basis, triangle = np.linalg.qr(matrix / sizes)
    basis[:, 0] = basis[0, 0]  # exactly constant, since a root near 1 leaves next to nothing of it
    model = BreakModel(
        np.ascontiguousarray(basis.T),
        np.flatnonzero(~sample.observed),
        np.array([prior.shift_sd, prior.slope_sd] if sample.terms.degree > 0 else [prior.shift_sd]),
        prior.log_set_probabilities(sample.length),
        prior.regime_length(sample.length),
        float(sigma_floor),
    )
    return model, np.linalg.inv(triangle).T / sizes


def tabulate(log_pacf_prior: LogPacfPrior, order: int, nu: Law | None) -> PriorTables:
    """The priors on a grid that is fine near ±1, and has a node at each end of a prior's support."""

    def table(grid: Floats) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.asarray(log_pacf_prior(np.tile(grid[:, None], order)), dtype=float)
        return np.where(np.isfinite(logs), logs, -np.inf)

    grid = np.unique(np.tanh(np.sinh(np.linspace(-1, 1, _NODES) * np.arcsinh(np.arctanh(EDGE)))))
    for _ in range(3):
        ends = np.flatnonzero(np.diff(np.isfinite(table(grid)), axis=0).any(axis=1))
        grid = np.union1d(grid, np.linspace(grid[ends], grid[ends + 1], 100))
    nu = nu or fixed(np.inf)
    form = np.array([nu.lower, nu.upper, 1 + nu.shape.power, nu.shape.rate], dtype=float)
    return PriorTables(grid, np.ascontiguousarray(table(grid).T), form, nu.table.ravel())
