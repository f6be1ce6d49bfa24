"""Priors for ν, the degrees of freedom of the errors."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import InputError
from bayes_ur.models import laws
from bayes_ur.models.priors.base import Prior, Within

LARGEST_NU = 1e6  # no series can tell such errors from normal ones


class NuPrior(Prior):
    """A prior for ν, the degrees of freedom of the errors."""

    @property
    def law(self) -> laws.Law:
        """Its law."""
        raise NotImplementedError

    def density(self, nu: Any) -> Floats:
        """The prior density at each `nu`."""
        law, nu = self.law, np.asarray(nu, dtype=float)
        if law.is_fixed:
            raise InputError("A fixed ν has no density.")
        return np.where(nu > law.lower, np.exp(law.log_density(nu)), 0.0)


@dataclass(frozen=True)
class UniformNu(NuPrior):
    """ν ~ Uniform(`lower`, `upper`]. The default, with Lucas's ν* = 20."""

    upper: Annotated[float, Within(0.5, LARGEST_NU)] = 20.0
    lower: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("lower", Within(0, self.upper, "[)"))

    @property
    def law(self) -> laws.Law:
        return laws.Beta(self.lower, self.upper)

    def __str__(self) -> str:
        return f"ν ~ Uniform({self.lower:g}, {self.upper:g}]"


@dataclass(frozen=True)
class ExponentialNu(NuPrior):
    """Geweke's exponential prior, with this `mean`. It leans towards heavy tails."""

    mean: Annotated[float, Within(0.1, 1e4)] = 10.0

    @property
    def law(self) -> laws.Law:
        return laws.Gamma(0.0, LARGEST_NU, 1.0, 1 / self.mean)

    def __str__(self) -> str:
        return f"ν ~ Exponential(mean {self.mean:g})"


@dataclass(frozen=True)
class GammaNu(NuPrior):
    """ν ~ Gamma(`shape`, `rate`). The default has its mode at 10 and its mean at 20."""

    shape: Annotated[float, Within(0.1, 1e3)] = 2.0
    rate: float = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check("rate", Within(max(self.shape, 1) * 1e-4, 1e3))  # keeps all the mass below the largest ν

    @property
    def law(self) -> laws.Law:
        return laws.Gamma(0.0, LARGEST_NU, self.shape, self.rate)

    def __str__(self) -> str:
        return f"ν ~ Gamma({self.shape:g}, {self.rate:g})"


@dataclass(frozen=True)
class FixedNu(NuPrior):
    """ν is known to be `value`."""

    value: Annotated[float, Within(0.5, LARGEST_NU)]

    @property
    def law(self) -> laws.Law:
        return laws.fixed(self.value)

    def __str__(self) -> str:
        return f"ν = {self.value:g}"
