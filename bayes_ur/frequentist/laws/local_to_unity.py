"""Limit laws of statistics when the largest root is 1 + c/n, read from simulated tables.

The main one is that of r·DF(c) + sqrt(1 − r²)·N(0, 1), where DF(c) is the limit of the t-ratio for the true ρ and r
a correlation (Thompson 2001). With r = 1 and a stationary start it is J_h of Andrews and Guggenberger (2014) at
h = −c; at c = 0 and r = 1 it is the Dickey–Fuller law. `frequentist/simulate_tables.py` makes the tables.
"""

from functools import cache, lru_cache
from pathlib import Path
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from bayes_ur.core.arrays import Floats

TABLES = Path(__file__).with_name("tables")
TABLE_VERSION = 1
STARTS = ("stationary", "zero")
VARIANTS = ("repaired", "paper")  # both papers need a repair to `c` above order 1

# Further out, too few of the simulated draws remain.
SMALLEST_PROBABILITY = 1e-4
LARGEST_PROBABILITY = 1 - SMALLEST_PROBABILITY

# The axes of the tables. Probabilities are spaced as normal quantiles, in which these laws are almost linear.
PROBITS = np.linspace(-3.8, 3.8, 39)
CORRELATIONS = np.linspace(0, 1, 11)
_BELOW = [200, 150, 100, 70, 50, 40, 30, 25, 20, 15, 12.5, 10, 8, 6, 5, 4, 3, 2.5, 2, 1.5, 1, 0.75, 0.5, 0.25, 0.1]
_ABOVE = [0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30]
C_VALUES = np.array([-np.inf, *np.negative(_BELOW), 0, *_ABOVE, np.inf])

_CORNERS = (0, 1, len(CORRELATIONS), len(CORRELATIONS) + 1)  # of a cell, in a flattened table
_NORMAL = NormalDist()
_SMALLEST_GAIN = 0.05


def short_run_gain(short_run_sum: Floats | float) -> Floats:
    """1 − Σψ, where ψ are the coefficients of the lagged differences: Thompson's Γ(1).

    It has a floor, because its estimate crosses zero far from the true ρ and near a second unit root.
    """
    return np.maximum(1 - short_run_sum, _SMALLEST_GAIN)


def local_parameter(rho: Floats | float, rows: float, short_run_sum: Floats | float) -> Floats:
    """The local-to-unity parameter c = n(ρ − 1)/(1 − Σψ), where ψ are the coefficients of the lagged differences."""
    return rows * (rho - 1) / short_run_gain(short_run_sum)


def quantile(
    probability: float, trend: str, *, c: ArrayLike = 0.0, correlation: ArrayLike = 1.0, start: str = "zero"
) -> Floats:
    """A quantile of the mixed law, for each `c` and `correlation`. A stationary start needs a constant and c ≤ 0.

    >>> float(quantile(0.05, "c").round(2))
    -2.86
    """
    return _between(tabulated(f"{start}_{trend}", probability), c, correlation)


def equal_tails(level: float, trend: str, *, c: Floats, correlation: Floats) -> Floats:
    """The quantiles that leave (1 − level)/2 on either side, for a zero start: two rows, each like `c`."""
    return _between(_both_tails(f"zero_{trend}", level), c, correlation)


def cdf(x: float, trend: str, *, c: float = 0.0, correlation: float = 1.0, start: str = "zero") -> float:
    """The probability of `x` or less under the mixed law, kept within the smallest and the largest probability."""
    quantiles = _between(np.moveaxis(table(f"{start}_{trend}"), -1, 0), c, correlation)
    return float(np.clip(_NORMAL.cdf(np.interp(x, quantiles, PROBITS)), SMALLEST_PROBABILITY, LARGEST_PROBABILITY))


def absolute_quantile(probability: float, trend: str, *, c: ArrayLike, start: str, correlation: float = 1.0) -> Floats:
    """A quantile of the size of the mixed law, for each `c`."""
    return along_c(_absolute(f"{start}_{trend}", probability, correlation), c)


def along_c(values: Floats, c: ArrayLike) -> Floats:
    """Interpolate `values`, which hold a figure for each of the first `C_VALUES`."""
    return np.interp(_compressed(c), _C_AXIS[: len(values)], values)


@cache
def table(name: str) -> Floats:
    """Simulated quantiles. The first axis is `C_VALUES`, as far as the law goes, and the last is `PROBITS`."""
    with np.load(TABLES / f"{name}.npz") as stored:
        if stored["version"] != TABLE_VERSION:
            raise RuntimeError(f"The table {name} belongs to another version of bayes-ur. Install the package again.")
        return stored["thousandths"] / 1000


@lru_cache(maxsize=256)
def tabulated(name: str, probability: float) -> Floats:
    """The named table's quantiles at one probability, interpolated between its probits."""
    if not SMALLEST_PROBABILITY <= probability <= LARGEST_PROBABILITY:
        raise ValueError(f"The tables do not reach a probability of {probability}.")
    at, share = _locate(_NORMAL.inv_cdf(probability), PROBITS)
    return (1 - share) * table(name)[..., at] + share * table(name)[..., at + 1]


@lru_cache(maxsize=64)
def _absolute(name: str, probability: float, correlation: float) -> Floats:
    sizes = np.linspace(0, 7, 1401)
    shares = np.array([_NORMAL.cdf(probit) for probit in sizes])

    def inside(quantiles: Floats) -> Floats:
        probits = np.interp([sizes, -sizes], quantiles, PROBITS, left=-7, right=7)
        return np.subtract(*(np.sign(probits) * (np.interp(abs(probits), sizes, shares) - 0.5)))

    at, share = _locate(correlation, CORRELATIONS)
    laws = (1 - share) * table(name)[:, at] + share * table(name)[:, at + 1]
    return np.array([np.interp(probability, inside(quantiles), sizes) for quantiles in laws])


@lru_cache(maxsize=64)
def _both_tails(name: str, level: float) -> Floats:
    return np.array([tabulated(name, (1 - level) / 2), tabulated(name, (1 + level) / 2)])


def _between(values: Floats, c: ArrayLike, correlation: ArrayLike) -> Floats:
    """Interpolate along the last two axes, which are those of c and of the correlation."""
    i, u = _locate(_compressed(c), _C_AXIS[: values.shape[-2]])
    j, v = _locate(correlation, CORRELATIONS)
    flat, at = values.reshape(*values.shape[:-2], -1), i * len(CORRELATIONS) + j
    near, beside, far, across = (flat.take(at + step, axis=-1) for step in _CORNERS)
    near, far = near + v * (beside - near), far + v * (across - far)
    return near + u * (far - near)


def _locate(x: ArrayLike, axis: Floats) -> tuple[np.ndarray, Floats]:
    """The cell of `axis` that holds each `x`, and how far across it lies. Values outside go to the nearer end."""
    position = np.interp(np.asarray(x, dtype=float), axis, np.arange(len(axis), dtype=float))
    cell = np.fmin(position, len(axis) - 2).astype(np.intp)
    return cell, position - cell


def _compressed(c: ArrayLike) -> Floats:
    """Map c to [−1, 1]. The laws near their limits at the rate 1/sqrt|c|, so on this scale they end linearly."""
    return np.copysign(1 - (1 + np.abs(c)) ** -0.5, c)


_C_AXIS = _compressed(C_VALUES)
