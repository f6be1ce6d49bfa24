"""Priors for the parts of the robust model. Their defaults are that model's."""

from dataclasses import dataclass

from bayes_ur.models.priors.base import SHAPES, Prior


@dataclass(frozen=True)
class ThetaPrior(Prior):
    """(1 + θ)/2 ~ Beta(`a`, `b`), for the moving-average term θ. The default leans to negative values."""

    a: float = 2.0
    b: float = 4.0

    def __post_init__(self) -> None:
        self._check("a", *SHAPES)
        self._check("b", *SHAPES)

    def __str__(self) -> str:
        return f"(1 + θ)/2 ~ Beta({self.a:g}, {self.b:g})"


@dataclass(frozen=True)
class SkewPrior(Prior):
    """The skew is λ = 0.98·tanh x, where x is Student's t around zero with this `scale`."""

    scale: float = 0.5
    degrees_of_freedom: float = 3.0

    def __post_init__(self) -> None:
        self._check("scale", 0.001, 10)
        self._check("degrees_of_freedom", 1, 1000)

    def __str__(self) -> str:
        return f"λ = 0.98·tanh x, x ~ t({self.degrees_of_freedom:g}, scale {self.scale:g})"


@dataclass(frozen=True)
class VolatilityPrior(Prior):
    """Beta shapes for α, the `reaction` of the variance to a shock, and for β, its `memory`."""

    reaction: tuple[float, float] = (1.0, 6.0)
    memory: tuple[float, float] = (8.0, 1.5)

    def __post_init__(self) -> None:
        self._check_pair("reaction", *SHAPES, "Beta shapes, as in (1, 6)")
        self._check_pair("memory", *SHAPES, "Beta shapes, as in (8, 1.5)")

    def __str__(self) -> str:
        return "α ~ Beta({:g}, {:g}), β ~ Beta({:g}, {:g})".format(*self.reaction, *self.memory)


@dataclass(frozen=True)
class OutlierPrior(Prior):
    """π ~ Beta(`a`, `b`), for the share of values that are recording errors. The default expects one in 31."""

    a: float = 1.0
    b: float = 30.0

    def __post_init__(self) -> None:
        self._check("a", *SHAPES)
        self._check("b", *SHAPES)

    def __str__(self) -> str:
        return f"π ~ Beta({self.a:g}, {self.b:g})"
