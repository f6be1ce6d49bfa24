"""The sampler of breaks at unknown dates, as the engine of a posterior."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from bayes_ur.core.checks import sampler_seed
from bayes_ur.core.errors import InputError
from bayes_ur.core.sample import Sample
from bayes_ur.models.breaks.sampling import sample_breaks
from bayes_ur.models.breaks.unit_root import UnitRootEvidence
from bayes_ur.models.draws import Draws, Figure, Statistics
from bayes_ur.models.laws import Beta
from bayes_ur.models.persistence import Persistence, RhoPersistence
from bayes_ur.models.specification import Sampler, Specification

_WIDEST = Beta(-1, 1)


@dataclass(frozen=True, eq=False)
class Gibbs:
    """The collapsed Gibbs sampler, which can move the dates of breaks."""

    sample: Sample
    model: Specification
    floor: float

    library = "bayes-ur's collapsed Gibbs sampler"

    def run(self, sampler: Sampler, seed: int) -> tuple[Draws, Statistics]:
        """The draws, one chain after another."""
        settings = {name: getattr(sampler, name) for name in ("draws", "tune", "chains", "cores", "progress")}
        found = sample_breaks(self.sample, self._prior, **self._priors(), **settings, seed=sampler_seed(seed))
        statistics = {name: found.pop(name) for name in ("lp", "rho_without_breaks")}
        return Draws.of_pacf({name: np.concatenate(values) for name, values in found.items()}), statistics

    def evidence(self, draws: Draws, seed: int) -> "BreakEvidence":
        """What these draws say at ρ = 1."""
        return BreakEvidence(partial(UnitRootEvidence, self.sample, self._prior, draws, **self._priors(), seed=seed))

    @property
    def _prior(self) -> Any:
        return self.model.breaks.keywords()["break_prior"]

    def _priors(self) -> dict[str, Any]:
        prior, nu = self.model.persistence(self.sample), self.model.laws.get("nu")
        if not prior or isinstance(prior, RhoPersistence):
            raise InputError(
                "Breaks at unknown dates take a prior on the partial autocorrelations, and not one on ρ or on the "
                "half-life: their sampler moves one lag at a time."
            )
        return {
            "log_pacf_prior": partial(prior.log_density, theta=0.0),
            "nu": nu,
            "sigma_floor": self.floor,
        }


@dataclass(frozen=True, eq=False)
class BreakEvidence:
    """The density at ρ = 1 and the Bayes factors of a posterior with breaks at unknown dates."""

    _make: partial[UnitRootEvidence]

    @cached_property
    def _found(self) -> UnitRootEvidence:
        return self._make()

    def density_at_one(self) -> Figure:
        """The posterior density of ρ at 1, whose relative error is that of a Bayes factor."""
        factor, error = self._found.bayes_factor(_WIDEST.log_density)
        return self._found.density_at_one, self._found.density_at_one * error / max(factor, 1e-300)

    def unit_root(self, alternative: Persistence) -> Figure:
        """The Bayes factor for φ₁ = 1 against this prior."""
        if isinstance(alternative, RhoPersistence):
            raise InputError("With breaks at unknown dates, the alternative must be a prior on φ₁.")
        return self._found.bayes_factor(alternative.law.log_density)

    def normal_tails(self) -> Figure:
        """Raise an error, since this sampler gives no Bayes factor for ν."""
        raise InputError("With breaks at unknown dates there is no Bayes factor for normal tails. Use tail_weight().")
