"""When things happen in a simulated series: its breaks and its gaps. Positions count from 0."""

import math
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.random import Generator

from bayes_ur.core.arrays import Bools, Floats
from bayes_ur.core.checks import check_choice, check_count
from bayes_ur.core.errors import InputError

When = int | Sequence[int] | Literal["random"] | None


def checked_when(name: str, when: Any, n: float = math.inf, word: str = "random") -> Any:
    """None, `word`, or a tuple of positions after the first."""
    if isinstance(when, str):
        check_choice(f"{name}, unless it holds positions,", when, (word,))
    if when is None or isinstance(when, str):
        return when
    listed = np.array(when, dtype=object, ndmin=1)
    return tuple(check_count(f"{name}, a position counted from 0,", at, 1, n - 1) for at in listed) or None


def check_room(name: str, when: Any, count: int, n: int) -> None:
    """Refuse checked dates that do not go with `count` breaks in `n` periods."""
    if isinstance(when, tuple) and (len(when) != count or sorted(set(when)) != list(when)):
        raise InputError(f"{name} needs one position for each of its {count} break(s), in rising order, not {when}.")
    if n < (count + 1) * (_shortest_regime(n) if when == "random" else 1):
        rule = ", since a random regime has at least a tenth of them" * (when == "random")
        raise InputError(f"{count} break(s) do not fit into {n} periods{rule}.")


def break_positions(rng: Generator, when: Any, count: int, n: int) -> Sequence[int]:
    """The first period of each new regime: as given, evenly spaced for None, or random.

    Random ones are uniform over the sets whose every regime has at least a tenth of the periods.
    """
    if when is None:
        return [n * k // (count + 1) for k in range(1, count + 1)]
    if when != "random":
        return when
    shortest = _shortest_regime(n)
    # Sharing out the spare periods among the regimes is choosing `count` dividers among them.
    dividers = np.sort(rng.choice(n - (count + 1) * shortest + count, count, replace=False))
    return [int(divider) - k + (k + 1) * shortest for k, divider in enumerate(dividers)]


def steps(sizes: Any, starts: Sequence[int], n: int) -> Floats:
    """A path that starts at zero, and rises by each of `sizes` at its start."""
    rises = np.zeros(n)
    rises[list(starts[: len(sizes)])] = sizes
    return rises.cumsum()


def draw_gaps(rng: Generator, n: int, scattered: int, block: int) -> Bools:
    """Which periods are missing: `block` running, and `scattered` others. The first and the last never are."""
    missing = np.zeros(n, dtype=bool)
    start = rng.integers(1, n - block)
    missing[start : start + block] = True
    missing[rng.choice(1 + np.flatnonzero(~missing[1:-1]), scattered, replace=False)] = True
    return missing


def _shortest_regime(n: int) -> int:
    return math.ceil(n / 10)
