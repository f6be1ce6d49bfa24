"""The law of one parameter, as the samplers, the summaries and the PyMC model each need it.

A prior is what the user writes. It turns into laws once the order and the length of the series are known.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from bayes_ur.core.arrays import Floats

MOST_SKEW = 0.98


class Shape(NamedTuple):
    """A density ∝ (x − lower)^(a − 1) · (upper − x)^(b − 1) · x^power · exp(−rate·x) · (base + bend·x²)^−fall.

    With its `table`, every bounded law is one, so a single kernel serves them all. Equal bounds fix the parameter.
    """

    lower: float
    upper: float
    a: float = 1.0
    b: float = 1.0
    power: float = 0.0
    rate: float = 0.0
    base: float = 1.0
    bend: float = 0.0
    fall: float = 0.0


@dataclass(frozen=True)
class Law(ABC):
    """A law from `lower` to `upper`."""

    lower: float
    upper: float

    @property
    def is_fixed(self) -> bool:
        """Whether it leaves only one value."""
        return self.lower == self.upper

    @property
    def shape(self) -> Shape:
        """Its density, for a kernel."""
        return Shape(self.lower, self.upper)

    @property
    def table(self) -> Floats:
        """What a sampler adds to the log of `shape`: a row of nodes, and a row of values there. Most laws have none."""
        return np.empty((2, 0))

    @abstractmethod
    def log_density(self, x: Any) -> Floats:
        """The log density, which is −∞ outside the range."""

    @abstractmethod
    def quantile(self, share: Any) -> Floats:
        """The value with this share of the mass below it."""

    def mass_near_top(self, distance: Floats) -> Floats:
        """The probability of lying within `distance` of `upper`."""
        shares = np.linspace(1, 0, 4001)
        return np.interp(distance, self.upper - self.quantile(shares), 1 - shares)

    def draw(self, rng: np.random.Generator, size: Any) -> Floats:
        """Independent draws."""
        return self.quantile(rng.random(size))

    def symbolic(self, x: Any) -> Any:
        """The log density of a PyTensor variable within the range."""
        raise NotImplementedError

    def variable(self, name: str) -> Any:
        """A free variable with this law in the current PyMC model."""
        import pymc as pm

        return pm.CustomDist(
            name,
            logp=lambda x: pm.math.switch((self.lower <= x) & (x <= self.upper), self.symbolic(x), -np.inf),
            random=lambda rng=None, size=None: np.asarray(self.draw(rng, size)),
            support_point=lambda value, *_: value.zeros_like() + float(self.quantile(0.5)),
            default_transform=pm.distributions.transforms.Interval(self.lower, self.upper),
        )

    def _within(self, x: Floats, logs: Floats) -> Floats:
        return np.where((self.lower <= x) & (x <= self.upper), logs, -np.inf)


@dataclass(frozen=True)
class Beta(Law):
    """A Beta(a, b), stretched over the range."""

    a: float = 1.0
    b: float = 1.0

    @property
    def shape(self) -> Shape:
        return Shape(self.lower, self.upper, self.a, self.b)

    def log_density(self, x: Any) -> Floats:
        span = self.upper - self.lower
        share = np.clip((x - self.lower) / span, 0, 1)
        logs = special.xlogy(self.a - 1, share) + special.xlog1py(self.b - 1, -share)
        return self._within(x, logs - special.betaln(self.a, self.b) - math.log(span))

    def quantile(self, share: Any) -> Floats:
        return self.lower + (self.upper - self.lower) * special.betaincinv(self.a, self.b, share)

    def mass_near_top(self, distance: Floats) -> Floats:
        return special.betainc(self.b, self.a, np.minimum(distance / (self.upper - self.lower), 1))

    def draw(self, rng: np.random.Generator, size: Any) -> Floats:
        return self.upper - (self.upper - self.lower) * rng.beta(self.b, self.a, size)

    def symbolic(self, x: Any) -> Any:
        import pymc as pm

        span = self.upper - self.lower
        return pm.logp(pm.Beta.dist(self.a, self.b), (x - self.lower) / span) - math.log(span)

    def variable(self, name: str) -> Any:
        import pymc as pm

        if self.a == self.b == 1:
            return pm.Uniform(name, self.lower, self.upper)
        return pm.Beta(name, self.a, self.b) if (self.lower, self.upper) == (0, 1) else super().variable(name)


@dataclass(frozen=True)
class Gamma(Law):
    """A Gamma(a, rate), cut below at `lower`. None of its mass lies beyond `upper`."""

    a: float
    rate: float

    @property
    def shape(self) -> Shape:
        return Shape(self.lower, self.upper, power=self.a - 1, rate=self.rate)

    @property
    def _kept(self) -> float:
        return float(special.gammaincc(self.a, self.rate * self.lower))

    def log_density(self, x: Any) -> Floats:
        scaled = self.rate * np.abs(x)
        constant = math.log(self.rate / self._kept) - math.lgamma(self.a)
        return self._within(x, special.xlogy(self.a - 1, scaled) - scaled + constant)

    def quantile(self, share: Any) -> Floats:
        return special.gammainccinv(self.a, (1 - share) * self._kept) / self.rate

    def variable(self, name: str) -> Any:
        import pymc as pm

        if not self.lower:
            return pm.Gamma(name, self.a, self.rate)
        return pm.Truncated(name, pm.Gamma.dist(self.a, self.rate), lower=self.lower)


@dataclass(frozen=True)
class Cauchy(Law):
    """A Cauchy(0, scale), cut to the range."""

    scale: float

    @property
    def shape(self) -> Shape:
        return Shape(self.lower, self.upper, base=self.scale**2, bend=1.0, fall=1.0)

    @property
    def _angles(self) -> tuple[float, float]:
        return math.atan(self.lower / self.scale), math.atan(self.upper / self.scale)

    def log_density(self, x: Any) -> Floats:
        return self._within(x, self.symbolic(x))

    def symbolic(self, x: Any) -> Any:
        return -np.log((self.scale + x**2 / self.scale) * float(np.ptp(self._angles)))

    def quantile(self, share: Any) -> Floats:
        return self.scale * np.tan(self._angles[0] + share * np.ptp(self._angles))


@dataclass(frozen=True)
class Arcsine(Law):
    """A density ∝ (radius² − x²)^−½, for a radius beyond the range."""

    radius: float

    @property
    def shape(self) -> Shape:
        return Shape(self.lower, self.upper, base=self.radius**2, bend=-1.0, fall=0.5)

    @property
    def _angles(self) -> tuple[float, float]:
        return math.asin(self.lower / self.radius), math.asin(self.upper / self.radius)

    def log_density(self, x: Any) -> Floats:
        return self._within(x, self.symbolic(np.clip(x, self.lower, self.upper)))

    def symbolic(self, x: Any) -> Any:
        return -np.log(self.radius**2 - x**2) / 2 - math.log(np.ptp(self._angles))

    def quantile(self, share: Any) -> Floats:
        return self.radius * np.sin(self._angles[0] + share * np.ptp(self._angles))

    def mass_near_top(self, distance: Floats) -> Floats:
        angles = np.arcsin(np.maximum(self.upper - distance, self.lower) / self.radius)
        return (self._angles[1] - angles) / np.ptp(self._angles)


@dataclass(frozen=True)
class TanhStudent(Law):
    """upper·tanh(x), where x is Student's t with this scale."""

    degrees_of_freedom: float
    scale: float

    def log_density(self, x: Any) -> Floats:
        return self._within(x, self.symbolic(np.clip(x, self.lower * (1 - 1e-15), self.upper * (1 - 1e-15))))

    def symbolic(self, x: Any) -> Any:
        df, share = self.degrees_of_freedom, x / self.upper
        constant = -special.betaln(df / 2, 0.5) - math.log(math.sqrt(df) * self.scale * self.upper)
        return -(df + 1) / 2 * np.log1p((np.arctanh(share) / self.scale) ** 2 / df) - np.log1p(-(share**2)) + constant

    def quantile(self, share: Any) -> Floats:
        return self.upper * np.tanh(self.scale * special.stdtrit(self.degrees_of_freedom, share))


@dataclass(frozen=True)
class LogNormal(Law):
    """exp(spread·z), where z is standard normal. `spread` may be a tensor, or an array with a value for each draw."""

    spread: Any

    def log_density(self, x: Any) -> Floats:
        return -((np.log(x) / self.spread) ** 2) / 2 - np.log(x) - np.log(self.spread * math.sqrt(2 * math.pi))

    def quantile(self, share: Any) -> Floats:
        return np.exp(np.clip(self.spread * special.ndtri(share), -700, 700))

    def variable(self, name: str) -> Any:
        import pymc as pm

        from bayes_ur.models.transforms import StandardisedLog

        return pm.LogNormal(name, 0, self.spread, default_transform=StandardisedLog())


@dataclass(frozen=True)
class HalvingRate(Law):
    """The ρ in (0, 1) whose half-life, log ½ / log ρ, is log-logistic with this median and sharpness."""

    median: float
    sharpness: float

    def log_density(self, x: Any) -> Floats:
        return self._within(x, self.symbolic(np.clip(x, 1e-300, 1 - 1e-16)))

    def symbolic(self, x: Any) -> Any:
        odds = (-np.log(x) * self.median / math.log(2)) ** self.sharpness  # of a longer half-life
        return np.log(self.sharpness * odds / -np.log(x)) - 2 * np.log1p(odds) - np.log(x)

    def quantile(self, share: Any) -> Floats:
        return 0.5 ** (np.exp(-special.logit(share) / self.sharpness) / self.median)

    def mass_near_top(self, distance: Floats) -> Floats:
        odds = (-np.log1p(-np.minimum(distance, 1 - 1e-16)) * self.median / math.log(2)) ** self.sharpness
        return odds / (1 + odds)


def fixed(value: float) -> Law:
    """The law of a parameter that is known."""
    return Beta(value, value)
