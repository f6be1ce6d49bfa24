"""Priors on persistence: for the partial autocorrelations, or for ρ or the half-life directly."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_count, resolve_seed
from bayes_ur.core.order import MAX_ORDER
from bayes_ur.models import laws
from bayes_ur.models.persistence import Persistence, RhoPersistence
from bayes_ur.models.priors.base import SHAPES, BetaShape, Prior, Within

NO_THETA = laws.fixed(0.0)

LowerBound = Annotated[float, Within(-1, 0.9999)]
Scales = Annotated[
    tuple[float, float] | None, Within(0.005, 100, pair="Cauchy scales, as in (0.3, 0.1)", optional=True)
]


class PacfPrior(Prior):
    """A prior for the partial autocorrelations φ, and so for ρ."""

    lower: float

    def persistence(self, order: int, n: int, theta: laws.Law = NO_THETA) -> Persistence:
        """Its laws, for a series of `n` values."""
        raise NotImplementedError

    def implied_rho(self, order: int, *, draws: int = 100_000, seed: int | None = 0, n: int = 100) -> Floats:
        """Draws of ρ = 1 − ∏(1 − φᵢ) from this prior. One that is uniform in φ leans towards 1 as the order grows.

        `n` is the length of the series, on which only `ArcsinePacf` depends.

        >>> [round(float((UniformPacf().implied_rho(order) > 0.9).mean()), 2) for order in (1, 3)]
        [0.05, 0.19]
        """
        found = self.persistence(check_count("order", order, 1, MAX_ORDER), check_count("n", n, 1))
        return found.draw_rho(np.random.default_rng(resolve_seed(seed)), check_count("draws", draws, 1, 10**8))


@dataclass(frozen=True)
class UniformPacf(PacfPrior):
    """Uniform partial autocorrelations, the plain model's default. `lower` bounds the first one, not ρ."""

    lower: LowerBound = -1.0

    def persistence(self, order: int, n: int, theta: laws.Law = NO_THETA) -> Persistence:
        return Persistence(laws.Beta(self.lower, 1), [laws.Beta(-1, 1)] * (order - 1), theta)

    def __str__(self) -> str:
        return f"φ₁ ~ Uniform({self.lower:g}, 1)"


@dataclass(frozen=True)
class BetaPacf(PacfPrior):
    """φ₁ ~ Beta(`a`, `b`), stretched over (`lower`, 1); `a` above `b` favours persistence.

    The later ones have the shapes `others`: (1, 1) is uniform, and (3, 3) draws them towards zero.
    """

    a: BetaShape
    b: BetaShape
    lower: LowerBound = -1.0
    others: Annotated[tuple[float, float], Within(*SHAPES, pair="Beta shapes, as in (3, 3)")] = (1.0, 1.0)

    def persistence(self, order: int, n: int, theta: laws.Law = NO_THETA) -> Persistence:
        return Persistence(
            laws.Beta(self.lower, 1, self.a, self.b), [laws.Beta(-1, 1, *self.others)] * (order - 1), theta
        )

    def __str__(self) -> str:
        others = "" if self.others == (1, 1) else ", others Beta({:g}, {:g})".format(*self.others)
        return f"φ₁ ~ Beta({self.a:g}, {self.b:g}) on ({self.lower:g}, 1){others}"


class ShrinkingPrior(PacfPrior):
    """A prior whose later φ are uniform, or Cauchy around zero with the scales `shrink`: φ₂'s, then the rest's."""

    shrink: Scales

    def _later(self, order: int) -> list[laws.Law]:
        if self.shrink is None:
            return [laws.Beta(-1, 1)] * (order - 1)
        return [laws.Cauchy(-1, 1, self.shrink[lag > 2]) for lag in range(2, order + 1)]

    def _later_words(self) -> str:
        return "" if self.shrink is None else ", later φ ~ Cauchy({:g}, then {:g})".format(*self.shrink)


@dataclass(frozen=True)
class ArcsinePacf(ShrinkingPrior):
    """φ₁ ∝ (1 − φ₁² + `offset`/n)^−½ on (`lower`, 1), the robust model's default. It gives 1 a fair hearing.

    φ₂ is Cauchy with the first scale of `shrink`, and later ones with the second. None leaves them uniform.
    """

    lower: LowerBound = -1.0
    offset: Annotated[float, Within(0.01, 1e6)] = 10.0
    shrink: Scales = (0.3, 0.1)

    def persistence(self, order: int, n: int, theta: laws.Law = NO_THETA) -> Persistence:
        return Persistence(laws.Arcsine(self.lower, 1, math.sqrt(1 + self.offset / n)), self._later(order), theta)

    def __str__(self) -> str:
        bound = f" above {self.lower:g}" * (self.lower > -1)
        return f"φ₁ ∝ (1 − φ₁² + {self.offset:g}/n)^−½{bound}{self._later_words()}"


@dataclass(frozen=True)
class UniformRho(ShrinkingPrior):
    """ρ itself is uniform on (`lower`, 1), at any order. `shrink` means what it does in `ArcsinePacf`."""

    lower: LowerBound = -1.0
    shrink: Scales = None

    def persistence(self, order: int, n: int, theta: laws.Law = NO_THETA) -> Persistence:
        return RhoPersistence(laws.Beta(self.lower, 1), self._later(order), theta)

    def __str__(self) -> str:
        return f"ρ ~ Uniform({self.lower:g}, 1){self._later_words()}"


@dataclass(frozen=True)
class BetaRho(ShrinkingPrior):
    """ρ itself is Beta(`a`, `b`), stretched over (`lower`, 1), at any order."""

    a: BetaShape
    b: BetaShape
    lower: LowerBound = 0.0
    shrink: Scales = None

    def persistence(self, order: int, n: int, theta: laws.Law = NO_THETA) -> Persistence:
        return RhoPersistence(laws.Beta(self.lower, 1, self.a, self.b), self._later(order), theta)

    def __str__(self) -> str:
        return f"ρ ~ Beta({self.a:g}, {self.b:g}) on ({self.lower:g}, 1){self._later_words()}"


@dataclass(frozen=True)
class HalfLife(ShrinkingPrior):
    """The half-life that ρ implies, log ½ / log ρ, has this `median` in periods, and is log-logistic.

    At a `sharpness` of 1 its quartiles are a third of the median and three times it, and the density of ρ at 1 is
    finite. A higher one narrows it, and rules out a unit root. Above order 1 the impulse response's own half-life
    also depends on the other lags.
    """

    median: Annotated[float, Within(0.2, 1e5)]
    sharpness: Annotated[float, Within(1, 15)] = 1.0
    shrink: Scales = None
    lower = 0.0

    def persistence(self, order: int, n: int, theta: laws.Law = NO_THETA) -> Persistence:
        return RhoPersistence(laws.HalvingRate(0, 1, self.median, self.sharpness), self._later(order), theta)

    def __str__(self) -> str:
        sharpness = f", sharpness {self.sharpness:g}" * (self.sharpness != 1)
        return f"half-life ~ Log-logistic(median {self.median:g}{sharpness}){self._later_words()}"
