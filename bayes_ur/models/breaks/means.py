"""The breaks' share of the mean."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from bayes_ur.core.arrays import Floats


def break_means(draws: Mapping[str, np.ndarray], times: ArrayLike) -> Floats:
    """What the breaks add to the mean at these positions, which may lie beyond the sample: a row for each draw.

    The draws may be by chain and draw, or flat.

    >>> draws = {"break_position": np.array([[2, 9]]), "break_shift": np.array([[3.0, 0.0]])}
    >>> break_means(draws | {"break_slope": np.array([[0.5, 0.0]])}, range(4))
    array([[0. , 0. , 3.5, 4. ]])
    """
    times, places = np.asarray(times), draws["break_position"].shape[-1]
    positions, shifts = (draws[name].reshape(-1, places) for name in ("break_position", "break_shift"))
    slopes = draws["break_slope"].reshape(-1, places) if "break_slope" in draws else np.zeros(shifts.shape)
    means = np.zeros((len(positions), len(times)))
    for k in range(places):
        age = times - positions[:, k, None] + 1
        means += np.where(age > 0, shifts[:, k, None] + slopes[:, k, None] * age, 0)
    return means
