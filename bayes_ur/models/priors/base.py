"""What every prior shares: checks of its settings."""

import numpy as np

from bayes_ur.core.checks import check_number
from bayes_ur.core.errors import InputError

SHAPES = (0.25, 1e4)  # the range of a Beta's shape


class Prior:
    """A frozen dataclass that checks its fields, and stores them as floats."""

    def _check(self, name: str, low: float, high: float, ends: str = "[]") -> None:
        value = check_number(f"{name} of {type(self).__name__}", getattr(self, name), low, high, ends=ends)
        object.__setattr__(self, name, value)

    def _check_pair(self, name: str, low: float, high: float, what: str) -> None:
        if np.shape(pair := getattr(self, name)) != (2,):
            raise InputError(f"{name} is a pair of {what}, not {pair!r}.")
        values = (check_number(f"each of {name}", value, low, high, ends="[]") for value in pair)
        object.__setattr__(self, name, tuple(values))
