"""The prior of the pooled model."""

from dataclasses import dataclass, fields
from statistics import NormalDist
from typing import Annotated

from bayes_ur.models.priors.base import Prior, Within


@dataclass(frozen=True)
class PoolPrior(Prior):
    """The prior of `pool`. Series i has ρ = 1 − max(0, m + τ·z[i])² and the loading c + w·x[i] on the common shock.

        m ~ Normal(mean, sd)       τ ~ HalfNormal(spread)              z and x are standard normal
        c ~ HalfNormal(loading)    w ~ HalfNormal(loading_spread)      ν ~ Uniform(2, nu_max)

    >>> round(PoolPrior().unit_root, 2), PoolPrior(mean=0).unit_root
    (0.31, 0.5)
    """

    mean: Annotated[float, Within(-2, 1.4)] = 0.2  # beyond √2, the typical ρ would be below −1
    sd: Annotated[float, Within(0.001, 10)] = 0.4
    spread: Annotated[float, Within(0.001, 10)] = 0.1
    loading: Annotated[float, Within(0.001, 100)] = 1.5
    loading_spread: Annotated[float, Within(0.001, 100)] = 0.5
    nu_max: Annotated[float, Within(2.5, 1e4)] = 20.0

    @property
    def unit_root(self) -> float:
        """The prior probability that the typical series has a unit root."""
        return NormalDist(self.mean, self.sd).cdf(0)

    @property
    def series_unit_root(self) -> float:
        """The prior probability that a given series has one, which is also the share of them that is expected to."""
        normal, points = NormalDist(), 2000
        taus = (self.spread * normal.inv_cdf(0.5 + (k + 0.5) / points / 2) for k in range(points))
        return sum(normal.cdf(-self.mean / (self.sd**2 + tau**2) ** 0.5) for tau in taus) / points

    def __str__(self) -> str:
        changed = (field.name for field in fields(self) if getattr(self, field.name) != field.default)
        return ", ".join(f"{name}={getattr(self, name):g}" for name in changed) or "default"
