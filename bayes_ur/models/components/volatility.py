"""Volatility that changes."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.records.traits import Traits
from bayes_ur.models.components.base import FEW_DRAWS, MANY_DRAWS, Figures, Fitted, Named, Part, Paths, Switch, Variable
from bayes_ur.models.density import band
from bayes_ur.models.laws import Beta, Law, LogNormal
from bayes_ur.models.priors import VolatilityPrior
from bayes_ur.plots import by_date

# Volatility is said to change when the data make the lowest tenth of α's prior five times less likely.
_NEAR_ZERO, _ODDS = 0.1, 5
_LEAST_SWING = 1.5  # and the highest scale is at least this many times the lowest


class Volatility(Part):
    """A shock's scale is σ·√v[t]. A process subclasses this, and gives its parameters and `next_variance`."""

    slot = "volatility"
    traits = Traits.RESISTS_VOLATILITY
    remembers = True
    words, finding = "changing volatility", "volatility clustering"
    absence = 'This model holds the volatility at σ. Fit with robust=True, or volatility="garch".'

    def step(self, paths: Paths, draws: Named, rng: np.random.Generator) -> None:
        following = np.minimum(self.next_variance(draws, paths.variance, paths.shock), 1e100)
        paths.shock, paths.variance = paths.shock * np.sqrt(paths.variance), following

    def table(self, fit: Fitted) -> pd.DataFrame:
        """σ·√v by date and in the units of the series, with its band."""
        scales = [some.draws["sigma"][:, None] * np.sqrt(some.variances) for some in fit.histories(MANY_DRAWS)]
        return band(np.concatenate(scales).T * fit.sample.scale, fit.level, fit.sample.index)

    def plot(self, fit: Fitted) -> Any:
        """The series over that scale."""
        return by_date.volatility(fit.sample, self.table(fit), fit.level)

    def panels(self, fit: Fitted) -> dict[str, Any]:
        return {"scale of\nthe shocks": self.table(fit)}

    def figures(self, fit: Fitted) -> Figures:
        return {"The volatility by date": partial(self.plot, fit)}


@dataclass(frozen=True)
class Garch(Volatility):
    """v[t + 1] = 1 − β + β·v[t]·(1 − α + α·e[t]²)."""

    prior: VolatilityPrior

    switch = Switch("volatility", "garch", "constant")
    prior_keyword, prior_kind = "volatility_prior", VolatilityPrior
    variables = (
        Variable("reaction", "volatility's reaction α", neutral=0.0),
        Variable("memory", "volatility's memory β", neutral=0.0),
        Variable("first_variance", neutral=1.0),
    )

    def laws(self) -> dict[str, Law]:
        return {"reaction": Beta(0, 1, *self.prior.reaction), "memory": Beta(0, 1, *self.prior.memory)}

    def rival_priors(self, *, few: bool) -> dict[Any, str]:
        return {VolatilityPrior((1, 1), (1, 1)): ""}

    def dependent_laws(self, named: Named) -> dict[str, Law]:
        spread = 2 * named["reaction"] * named["memory"] / np.sqrt(1 - named["memory"] ** 2 + 1e-16)
        return {"first_variance": LogNormal(0, np.inf, spread)}

    def next_variance(self, named: Named, variance: Any, shock: Any) -> Any:
        return 1 - named["memory"] + named["memory"] * variance * (1 + named["reaction"] * (shock**2 - 1))

    def findings(self, fit: Fitted) -> dict[str, str]:
        if np.mean(fit.draws["reaction"] < self.laws()["reaction"].quantile(_NEAR_ZERO)) > _NEAR_ZERO / _ODDS:
            return {}
        logs = np.where(fit.sample.observed, fit.average(lambda some: np.log(some.variances) / 2, FEW_DRAWS), np.nan)
        peak, swing = fit.sample.label(int(np.nanargmax(logs))), np.exp(np.nanmax(logs) - np.nanmin(logs))
        if swing < _LEAST_SWING:
            return {}
        return {self.finding: f"{self.words} (highest in {peak}, at {float(f'{swing:.2g}'):g} times its lowest)"}

    def __str__(self) -> str:
        return "GARCH volatility"
