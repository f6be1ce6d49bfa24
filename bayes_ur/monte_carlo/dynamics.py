"""The ARMA filter that turns a design's shocks into its series, and the roots behind it."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit

Roots = NDArray[np.complex128]

CIRCLE = 1 - 1e-12  # complex unit roots, such as seasonal ones, miss modulus 1 by rounding
_FORGOTTEN = 1e-6  # the weight that a stationary start leaves on the time before its run-in


@dataclass(frozen=True, eq=False)
class Filter:
    """An ARMA filter whose AR polynomial is split at the unit circle, since only its stable part can be run in."""

    moving_average: Floats
    stable: Floats
    unstable: Floats
    run_in: int

    def __call__(self, shocks: Floats) -> Floats:
        """The series that these shocks drive, less its first `run_in` periods."""
        errors = np.convolve(shocks, self.moving_average)[: len(shocks)]
        return autoregress(autoregress(errors, self.stable)[self.run_in :], self.unstable)


@lru_cache(maxsize=1024)
def arma_filter(
    ar: tuple[float, ...], error_ar: tuple[float, ...], error_ma: tuple[float, ...], *, stationary: bool
) -> Filter:
    """The filter of an autoregression with ARMA errors, worked out once for all replications."""
    level = roots(ar)
    inside = np.abs(level) < CIRCLE
    stable = np.append(level[inside], roots(error_ar))
    run_in = memory(stable) + len(error_ma) if stationary else 0
    return Filter(np.append(1.0, error_ma), _coefficients(stable), _coefficients(level[~inside]), run_in)


def decay(start: float, ar: tuple[float, ...], n: int) -> Floats:
    """The next `n` values of an autoregression without shocks that has stood at `start` until now."""
    return start + autoregress(np.full(n, start * (sum(ar) - 1)), np.array(ar))


@jit
def autoregress(inputs: Floats, ar: Floats) -> Floats:
    """x[t] = Σ ar[j]·x[t−1−j] + inputs[t], from a start at zero."""
    series = inputs.copy()
    for t in range(len(series)):
        for j in range(min(t, len(ar))):
            series[t] += ar[j] * series[t - 1 - j]
    return series


def roots(ar: Any) -> Roots:
    """The roots of z^p − a₁z^(p−1) − … − aₚ, with those that rounding has moved off a round number put back."""
    found = np.roots(np.append(1.0, np.negative(ar))).astype(complex)
    if len(found) < 2:
        return found
    # A double root is found to eight digits only, and a unit root must be exactly 1.
    return np.where(np.abs(found - found.round(4)) < 1e-7, found.round(4), found)


def memory(stable: Roots) -> int:
    """The periods that it takes a stable autoregression with these roots to forget its start."""
    return sum(math.ceil(math.log(_FORGOTTEN) / math.log(abs(root))) for root in stable if root)


def _coefficients(of: Roots) -> Floats:
    return -np.atleast_1d(np.poly(of)).real[1:]
