"""What a part of a model can say and do."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample
from bayes_ur.models.draws import Draws
from bayes_ur.models.history import History
from bayes_ur.models.laws import Law

# The mean over the draws of something that each period of a `History` has.
Average = Callable[[Callable[[History], Floats]], Floats]


class Variable(NamedTuple):
    """A parameter in the posterior group. One that has `words` is shown in the table of a fit."""

    name: str
    words: str = ""
    dimension: str | None = None
    in_units: bool = False  # of the series


@dataclass
class Paths:
    """A simulated future for each draw, as it passes through the parts in one period.

    `lags` holds u, latest first, and `previous` the u before this period's.
    """

    lags: Floats
    variance: Floats
    mean: Floats
    shock: Floats
    previous: Floats
    value: Floats


@dataclass(frozen=True)
class Part:
    """A part owns its parameters, their priors, its words, its share of the PyMC graph and its step in a simulation.

    This class itself is the part that is switched off, and is false.
    """

    variables: ClassVar[tuple[Variable, ...]] = ()
    traits: ClassVar[Traits] = Traits.NONE
    remembers: ClassVar[bool] = False  # whether a period depends on more than the last `order` values

    def __bool__(self) -> bool:
        return type(self) is not Part

    def keywords(self) -> dict[str, Any]:
        """The keywords of `fit` that give this part."""
        return {}

    def laws(self) -> dict[str, Law]:
        """The prior of each of its scalar parameters that has one of its own."""
        return {}

    def graph(self) -> dict[str, Any]:
        """Its variables in the current PyMC model."""
        return {name: law.lower if law.is_fixed else law.variable(name) for name, law in self.laws().items()}

    def mean(self, draws: Draws, times: np.ndarray) -> Floats | float:
        """What it adds to each draw's mean at these positions."""
        return 0.0

    def step(self, paths: Paths, draws: Draws, rng: np.random.Generator) -> None:
        """Do its share of a period."""

    def watched(self, draws: Draws) -> list[Floats]:
        """The quantities whose chains must agree."""
        return [draws[name] for name, law in self.laws().items() if not law.is_fixed]

    def doubts(self, sample: Sample) -> tuple[Doubt, ...]:
        """Where it does not suit the series."""
        return ()

    def findings(self, sample: Sample, draws: Draws, average: Average) -> dict[str, str]:
        """What the data asked of this part, if anything: the feature's name, and a phrase on it."""
        return {}


def excludes_zero(values: Floats) -> bool:
    """Whether the central 95% of the draws lie on one side of zero."""
    lower, upper = np.quantile(values, [0.025, 0.975])
    return bool(lower > 0 or upper < 0)


def signed(value: float) -> str:
    """Two decimals, with a true minus sign."""
    return f"{value:.2f}".replace("-", "−")
