"""The map between partial autocorrelations and AR coefficients, unit root included.

It is one to one on (−1, 1] × (−1, 1)^(p−1) (Chen and Deo, Theorem 2). Both directions work along the last axis.
"""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import InputError

# How far rounding may carry the first partial autocorrelation of a unit root process past 1.
_ROUNDING = 1e-9


def pacf_to_ar(pacf: ArrayLike) -> Floats:
    """AR coefficients with the given partial autocorrelations, by the Durbin–Levinson recursion.

    >>> pacf_to_ar([1.0, -0.5])
    array([ 1.5, -0.5])
    """
    ar = _numbers("partial autocorrelations", pacf)
    if not (np.all((ar[..., 0] > -1) & (ar[..., 0] <= 1)) and np.all(np.abs(ar[..., 1:]) < 1)):
        raise InputError("The first partial autocorrelation must lie in (−1, 1], and the others in (−1, 1).")
    for k in range(1, ar.shape[-1]):
        ar[..., :k] -= ar[..., k, None] * ar[..., k - 1 :: -1]
    return ar


def ar_to_pacf(ar: ArrayLike) -> Floats:
    """Partial autocorrelations of a process that is stationary or has one unit root.

    >>> ar_to_pacf([1.5, -0.5])
    array([ 1. , -0.5])
    """
    pacf = _numbers("AR coefficients", ar)
    with np.errstate(all="ignore"):
        for k in range(pacf.shape[-1] - 1, 0, -1):
            last = pacf[..., k, None]
            pacf[..., :k] = (pacf[..., :k] + last * pacf[..., k - 1 :: -1]) / (1 - last**2)
    if not (np.all((pacf[..., 0] > -1) & (pacf[..., 0] <= 1 + _ROUNDING)) and np.all(np.abs(pacf[..., 1:]) < 1)):
        raise InputError("These AR coefficients have a root on or outside the unit circle, other than a single 1.")
    pacf[..., 0] = np.minimum(pacf[..., 0], 1.0)
    return pacf


def _numbers(name: str, values: ArrayLike) -> Floats:
    """A copy of `values`, as floats with at least one along the last axis."""
    with suppress(TypeError, ValueError):
        if (numbers := np.array(values, dtype=float, ndmin=1)).shape[-1]:
            return numbers
    raise InputError(f"The {name} must be one or more numbers, not {values!r}.")


def stable_pacf(ar: Floats, limit: float) -> Floats:
    """Partial autocorrelations within ±`limit`, near those of `ar`, which need not be stationary."""
    pacf = ar.copy()
    for k in range(len(pacf) - 1, -1, -1):
        last = pacf[k] = min(max(pacf[k], -limit), limit)
        pacf[:k] = (pacf[:k] + last * pacf[:k][::-1]) / (1 - last**2)
    return pacf


def damped_pacf(ar: Floats, limit: float) -> Floats:
    """Partial autocorrelations of `ar`, once its roots are all shrunk by enough to bring the largest within `limit`.

    They suit a sampler's start. Clipping one of them instead, as `stable_pacf` does, can drive all earlier ones to ±1.
    """
    factor = limit / max(float(largest_root(ar)), limit)
    return stable_pacf(ar * factor ** np.arange(1, len(ar) + 1), limit)


def lowest_sum(order: int) -> float:
    """The infimum of ρ over stationary processes of this order: 1 − ρ = ∏(1 − φᵢ) < 2^order."""
    return 1.0 - 2.0**order


def stable_range(order: int) -> tuple[float, float]:
    """The lowest and the highest ρ of a stable or unit root process. The lower bound itself belongs to neither."""
    return lowest_sum(order) * (1 - 1e-9), 1.0


def largest_root(ar: ArrayLike) -> Floats:
    """The largest modulus among the roots of z^p − a₁z^(p−1) − … − aₚ."""
    ar = np.array(ar, dtype=float, ndmin=1)
    order = ar.shape[-1]
    companion = np.zeros((*ar.shape, order))
    companion[..., 0, :] = ar
    companion[..., 1:, :-1] = np.eye(order - 1)
    return np.abs(np.linalg.eigvals(companion)).max(axis=-1)
