"""Priors for the parts of the robust model, whose defaults are that model's, and for a ρ that varies."""

from dataclasses import dataclass
from typing import Annotated

from bayes_ur.models.priors.base import SHAPES, BetaShape, Prior, Within


@dataclass(frozen=True)
class ThetaPrior(Prior):
    """(1 + θ)/2 ~ Beta(`a`, `b`), for the moving-average term θ. The default leans to negative values."""

    a: BetaShape = 2.0
    b: BetaShape = 4.0

    def __str__(self) -> str:
        return f"(1 + θ)/2 ~ Beta({self.a:g}, {self.b:g})"


@dataclass(frozen=True)
class SkewPrior(Prior):
    """The skew is λ = 0.98·tanh x, where x is Student's t around zero with this `scale`."""

    scale: Annotated[float, Within(0.001, 10)] = 0.5
    degrees_of_freedom: Annotated[float, Within(1, 1000)] = 3.0

    def __str__(self) -> str:
        return f"λ = 0.98·tanh x, x ~ t({self.degrees_of_freedom:g}, scale {self.scale:g})"


@dataclass(frozen=True)
class VolatilityPrior(Prior):
    """Beta shapes for α, the `reaction` of the variance to a shock, and for β, its `memory`."""

    reaction: Annotated[tuple[float, float], Within(*SHAPES, pair="Beta shapes, as in (1, 6)")] = (1.0, 6.0)
    memory: Annotated[tuple[float, float], Within(*SHAPES, pair="Beta shapes, as in (8, 1.5)")] = (8.0, 1.5)

    def __str__(self) -> str:
        return "α ~ Beta({:g}, {:g}), β ~ Beta({:g}, {:g})".format(*self.reaction, *self.memory)


@dataclass(frozen=True)
class OutlierPrior(Prior):
    """π ~ Beta(`a`, `b`), for the share of values that are recording errors. The default expects one in 31."""

    a: BetaShape = 1.0
    b: BetaShape = 30.0

    def __str__(self) -> str:
        return f"π ~ Beta({self.a:g}, {self.b:g})"


@dataclass(frozen=True)
class OmegaPrior(Prior):
    """ω ~ HalfNormal(`scale`), for the size of the changes in a ρ that varies.

    ω is about the sd of the path over the sample, on a scale where ρ = 1, 0.9 and 0.5 lie at 0, 0.46 and 1.15.
    """

    scale: Annotated[float, Within(1e-6, 3)] = 0.3

    def __str__(self) -> str:
        return f"ω ~ HalfNormal({self.scale:g})"
