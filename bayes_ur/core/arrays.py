"""The array types of the package."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Positions = NDArray[np.intp]


def interpolated(values: Floats) -> Floats:
    """`values` with straight lines in place of NaN."""
    known = ~np.isnan(values)
    return values if known.all() else np.interp(np.arange(len(values)), np.flatnonzero(known), values[known])
