"""What the kernels of one series read. A `Layout` packs it into one flat array, and the kernel unpacks it."""

from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.models.fast.coordinates import next_array

# The bounded parameters are the partial autocorrelations and then these, whose rows count from the end.
SCALARS = ("theta", "nu", "reaction", "memory", "outlier_share")
THETA, NU, REACTION, MEMORY, SHARE = range(-len(SCALARS), 0)
LOWER, UPPER, STRETCH, PLACE = 0, 1, 9, 10  # in a row of laws: a `Shape`, its coordinate's stretch, and its place
ABSENT = -1  # the place of a parameter that the model lacks
RIDGE_NODES = 161
_NONE = np.zeros(0)


class Places(NamedTuple):
    """Where the parameters other than the bounded ones stand in a point, or where each begins."""

    skew: int
    first_variance: int
    omega: int
    sigma: int
    terms: int
    presample: int
    gaps: int


class Constants(NamedTuple):
    """The single numbers that define a model."""

    order: int
    floor: float  # σ's lower bound
    wide_start: bool = False
    skew_scale: float = 0.0  # of the skew's prior
    skew_degrees: float = 0.0  # of freedom, likewise
    least_gap: float = 0.0  # the least that a prior on ρ lets 1 − ρ be
    reach: float = 0.0  # and the most
    first_error: float = 0.0  # by how much the first value seems to be misrecorded, which only shapes u[0]'s coordinate
    omega_scale: float = 0.0  # of ω's prior


class Inputs(NamedTuple):
    """A model and a series. The arrays are flat, but for `laws`, `gaps` and `ridge`."""

    constants: Constants
    at: Places
    laws: Floats  # a row for each bounded parameter
    head: Floats  # the first `order` values of each term and of the series
    lags: Floats  # their `lag_coordinates`
    gaps: Floats  # the rows of a `Bridge`
    nu_table: Floats  # the `table` of ν's law
    basis: Floats = _NONE  # of those coordinates, by period. The plain kernel reads this, and the general one the rest.
    terms: Floats = _NONE  # each term by period
    series: Floats = _NONE
    suspect: Floats = _NONE  # for each step of the filter, 1 if the value may be a recording error
    rho_table: Floats = _NONE  # a prior on ρ: a table of its log weight, by the logit of 1 − ρ within its range
    waves: Floats = _NONE  # each cosine of the path of φ₁, by period
    ridge: Floats = _NONE  # for each φᵢ, a table of how its coordinate moves with θ's


@jit
def unpack(data: Floats) -> Inputs:
    """The inverse of `pack(*inputs)`."""
    (order, floor, wide_start, scale, degrees, least_gap, reach, first_error, omega_scale), rest = next_array(data)
    (skew, first_variance, omega, sigma, first_term, presample, first_gap), rest = next_array(rest)
    laws, rest = next_array(rest)
    head, rest = next_array(rest)
    lags, rest = next_array(rest)
    gaps, rest = next_array(rest)
    nu_table, rest = next_array(rest)
    basis, rest = next_array(rest)
    terms, rest = next_array(rest)
    series, rest = next_array(rest)
    suspect, rest = next_array(rest)
    rho_table, rest = next_array(rest)
    waves, rest = next_array(rest)
    ridge, rest = next_array(rest)
    constants = Constants(int(order), floor, wide_start > 0, scale, degrees, least_gap, reach, first_error, omega_scale)
    at = Places(int(skew), int(first_variance), int(omega), int(sigma), int(first_term), int(presample), int(first_gap))
    laws, gaps = laws.reshape((-1, PLACE + 1)), gaps.reshape((-1, int(order) + 2))
    return Inputs(
        constants, at, laws, head, lags, gaps, nu_table, basis, terms, series, suspect, rho_table, waves,
        ridge.reshape((-1, 2 * RIDGE_NODES)),
    )  # fmt: skip
