"""What every prior shares: checks of its settings, whose ranges stand in their annotations."""

from dataclasses import fields
from typing import Annotated, Any, NamedTuple, get_args

import numpy as np

from bayes_ur.core.checks import check_number
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt


class Within(NamedTuple):
    """The range of a setting. One that is a `pair` of numbers says of what, with an example."""

    low: float
    high: float
    ends: str = "[]"
    pair: str = ""
    optional: bool = False


SHAPES = (0.25, 1e4)
BetaShape = Annotated[float, Within(*SHAPES)]


class Prior:
    """A frozen dataclass that checks its fields, and stores them as floats."""

    def __post_init__(self: Any) -> None:
        for field in fields(self):
            for limits in get_args(field.type)[1:]:
                self._check(field.name, limits)

    def doubts(self) -> tuple[Doubt, ...]:
        """What a fit under it must warn of. This is for the package's own use, and may change."""
        return ()

    def _check(self, name: str, limits: Within) -> None:
        (low, high, ends, pair, optional), value = limits, getattr(self, name)
        if not pair:
            value = check_number(f"{name} of {type(self).__name__}", value, low, high, ends=ends)
        elif np.shape(value) == (2,):
            value = tuple(check_number(f"each of {name}", each, low, high, ends=ends) for each in value)
        elif not (optional and value is None):
            raise InputError(f"{name} is a pair of {pair}, not {value!r}.")
        object.__setattr__(self, name, value)
