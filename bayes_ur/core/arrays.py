"""The array types of the package, and small tools for series with gaps."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Bools = NDArray[np.bool_]
Positions = NDArray[np.intp]


def interpolated(values: Floats) -> Floats:
    """`values` with straight lines in place of NaN."""
    known = ~np.isnan(values)
    return values if known.all() else np.interp(np.arange(len(values)), np.flatnonzero(known), values[known])


def runs(chosen: Bools) -> Positions:
    """The start and the stop of each run of chosen positions, in a row each.

    >>> runs(np.array([True, False, True, True])).tolist()
    [[0, 1], [2, 4]]
    """
    return np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)


def upper_median(values: Floats) -> float:
    """A median that is always one of the values, and far quicker than `np.median` on a short array."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])
