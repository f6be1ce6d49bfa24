"""What is read off the sampler's named draws: the breaks' share of the mean, and what its diagnostics watch."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from bayes_ur.core.arrays import Floats

NamedDraws = Mapping[str, np.ndarray]


def flattened(draws: NamedDraws, most: int | None = None) -> dict[str, np.ndarray]:
    """A row for each draw, whether they come by chain or not, and at most `most` of them, evenly spaced."""
    counts = draws["break_count"]
    step = -(-counts.size // (most or counts.size))
    return {name: values.reshape(counts.size, *values.shape[counts.ndim :])[::step] for name, values in draws.items()}


def watched(draws: NamedDraws) -> list[Floats]:
    """By chain and draw, the quantities beside ρ whose R-hat shows chains that disagree on the breaks.

    They are the count, the first date and the last. Noise of less than one breaks their ties, since R-hat is undefined
    for a quantity that never changes, as a clear break's date may not.
    """
    counts, positions, rng = draws["break_count"], draws["break_position"], np.random.default_rng(0)
    last = np.take_along_axis(positions, np.maximum(counts.astype(int) - 1, 0)[..., None], axis=-1)[..., 0]
    return [values + rng.random(counts.shape) for values in (counts, positions[..., 0], last)]


def break_means(draws: NamedDraws, times: ArrayLike) -> Floats:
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
