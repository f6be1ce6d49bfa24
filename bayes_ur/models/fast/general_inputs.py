"""What the general kernel reads. `general_layout` packs it into one flat array, and the kernel unpacks it."""

from typing import NamedTuple

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.models.fast.coordinates import next_array

# The bounded parameters are the partial autocorrelations and then these, whose rows count from the end.
SCALARS = ("theta", "nu", "reaction", "memory", "outlier_share")
THETA, NU, REACTION, MEMORY, SHARE = range(-len(SCALARS), 0)
LAW = 10  # the entries in a row of laws: a `Shape`, and then the coordinate's stretch
TABLE_END = 20.0
ABSENT = -1  # the place of a parameter that the model lacks


class Places(NamedTuple):
    """Where the parameters that follow the bounded ones stand in a point, or where each begins."""

    skew: int
    first_variance: int
    sigma: int
    terms: int
    presample: int
    gaps: int


class Constants(NamedTuple):
    """The single numbers that define a model."""

    order: int
    floor: float  # σ's lower bound
    wide_start: bool
    skew_scale: float  # of the skew's prior
    skew_degrees: float  # of freedom, likewise
    reach: float  # the most that a prior on ρ lets 1 − ρ be


class GeneralInputs(NamedTuple):
    """A model and a series. The arrays are flat, but for `laws` and `gaps`."""

    constants: Constants
    at: Places
    laws: Floats  # a row for each bounded parameter
    rho_table: Floats  # the log weight of a prior on ρ, if any, at even steps of logit((1 − ρ)/reach) within ±TABLE_END
    head: Floats  # the first `order` values of each term and of the series
    lags: Floats  # their `lag_coordinates`
    terms: Floats  # each term by period
    series: Floats
    suspect: Floats  # for each step of the filter, 1 if the value may be a recording error
    gaps: Floats  # the rows of a `Bridge`


@jit
def unpack(data: Floats) -> GeneralInputs:
    """The inverse of `pack(*inputs)`."""
    (order, floor, wide_start, skew_scale, skew_degrees, reach), rest = next_array(data)
    (skew, first_variance, sigma, first_term, presample, first_gap), rest = next_array(rest)
    laws, rest = next_array(rest)
    rho_table, rest = next_array(rest)
    head, rest = next_array(rest)
    lags, rest = next_array(rest)
    terms, rest = next_array(rest)
    series, rest = next_array(rest)
    suspect, rest = next_array(rest)
    gaps = next_array(rest)[0].reshape(-1, int(order) + 2)
    constants = Constants(int(order), floor, wide_start > 0, skew_scale, skew_degrees, reach)
    at = Places(int(skew), int(first_variance), int(sigma), int(first_term), int(presample), int(first_gap))
    return GeneralInputs(constants, at, laws.reshape(-1, LAW), rho_table, head, lags, terms, series, suspect, gaps)
