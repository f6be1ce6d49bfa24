"""The prior of the pooled model."""

from dataclasses import dataclass, fields
from statistics import NormalDist

from bayes_ur.core.checks import check_number

_RANGES = {
    "mean": (-2, 1.4),  # beyond √2, the typical ρ would be below −1
    "sd": (0.001, 10),
    "spread": (0.001, 10),
    "loading": (0.001, 100),
    "loading_spread": (0.001, 100),
    "nu_max": (2.5, 1e4),
}


@dataclass(frozen=True)
class PoolPrior:
    """The prior of `pool`. Series i has ρ = 1 − max(0, m + τ·z[i])² and the loading c + w·x[i] on the common shock.

        m ~ Normal(mean, sd)       τ ~ HalfNormal(spread)              z and x are standard normal
        c ~ HalfNormal(loading)    w ~ HalfNormal(loading_spread)      ν ~ Uniform(2, nu_max)

    >>> round(PoolPrior().unit_root, 2), PoolPrior(mean=0).unit_root
    (0.31, 0.5)
    """

    mean: float = 0.2
    sd: float = 0.4
    spread: float = 0.1
    loading: float = 1.5
    loading_spread: float = 0.5
    nu_max: float = 20.0

    def __post_init__(self) -> None:
        for name, (low, high) in _RANGES.items():
            value = check_number(f"{name} of PoolPrior", getattr(self, name), low, high, ends="[]")
            object.__setattr__(self, name, value)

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
