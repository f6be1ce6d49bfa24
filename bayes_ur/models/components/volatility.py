"""Volatility that changes."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample
from bayes_ur.models.components.base import Average, Part, Paths, Variable
from bayes_ur.models.draws import Draws
from bayes_ur.models.laws import Beta, Law
from bayes_ur.models.priors import VolatilityPrior

# Volatility is said to change when the data make the lowest tenth of α's prior five times less likely.
_NEAR_ZERO, _ODDS = 0.1, 5
_LEAST_SWING = 1.5  # and the highest scale is at least this many times the lowest


@dataclass(frozen=True)
class Garch(Part):
    """A shock's scale is σ·√v[t], where v[t + 1] = 1 − β + β·v[t]·(1 − α + α·e[t]²)."""

    prior: VolatilityPrior

    variables: ClassVar[tuple[Variable, ...]] = (
        Variable("reaction", "volatility's reaction α"),
        Variable("memory", "volatility's memory β"),
        Variable("first_variance"),
    )
    traits: ClassVar[Traits] = Traits.RESISTS_VOLATILITY
    remembers: ClassVar[bool] = True

    def keywords(self) -> dict[str, Any]:
        return {"volatility": "garch", "volatility_prior": self.prior}

    def laws(self) -> dict[str, Law]:
        return {"reaction": Beta(0, 1, *self.prior.reaction), "memory": Beta(0, 1, *self.prior.memory)}

    def graph(self) -> dict[str, Any]:
        import pymc as pm

        found = super().graph()
        spread = 2 * found["reaction"] * found["memory"] / pm.math.sqrt(1 - found["memory"] ** 2)
        first = pm.math.exp(spread * pm.Normal("first_variance_step"))
        return found | {"first_variance": pm.Deterministic("first_variance", first)}

    def step(self, paths: Paths, draws: Draws, rng: np.random.Generator) -> None:
        growth = 1 + draws["reaction"] * (paths.shock**2 - 1)
        paths.shock = paths.shock * np.sqrt(paths.variance)
        paths.variance = np.minimum(1 - draws["memory"] + draws["memory"] * paths.variance * growth, 1e100)

    def findings(self, sample: Sample, draws: Draws, average: Average) -> dict[str, str]:
        if np.mean(draws["reaction"] < self.laws()["reaction"].quantile(_NEAR_ZERO)) > _NEAR_ZERO / _ODDS:
            return {}
        logs = np.where(sample.observed, average(lambda history: np.log(history.variances) / 2), np.nan)
        peak, swing = int(np.nanargmax(logs)), np.exp(np.nanmax(logs) - np.nanmin(logs))
        if swing < _LEAST_SWING:
            return {}
        words = f"changing volatility (highest in {sample.label(peak)}, at {float(f'{swing:.2g}'):g} times its lowest)"
        return {"volatility clustering": words}

    def __str__(self) -> str:
        return "GARCH volatility"
