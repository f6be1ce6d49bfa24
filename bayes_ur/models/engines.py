"""The samplers. Each turns a model into named draws, and says what the posterior is where no draw lies."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.special import logsumexp

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import InputError
from bayes_ur.core.sample import Sample
from bayes_ur.models.breaks.sampling import sample_breaks
from bayes_ur.models.breaks.unit_root import UnitRootEvidence
from bayes_ur.models.compatibility import arviz
from bayes_ur.models.curves import LikelihoodCurves
from bayes_ur.models.draws import Draws
from bayes_ur.models.fast.general_layout import GeneralLayout
from bayes_ur.models.fast.layout import Layout
from bayes_ur.models.fast.paths import follow
from bayes_ur.models.fast.plain_layout import PlainLayout
from bayes_ur.models.fast.sampling import sample_layout
from bayes_ur.models.laws import Beta, fixed
from bayes_ur.models.persistence import Persistence, RhoPersistence
from bayes_ur.models.specification import Sampler, Specification

Figure = tuple[float, float]  # a value and its Monte Carlo error
Statistics = dict[str, np.ndarray]  # by chain and draw

# The draws that a density at an edge averages over. A long series needs fewer, since its curves are much alike.
_FEWEST_CURVES, _CURVES, _MOST_CURVES = 250, 2000, 10_000
_CURVE_WORK = 3_000_000  # draws times observations, for the plain kernel
_PRECISE = 0.04  # the relative error of a Bayes factor at which to stop
DECISIVE = 1e-3  # below this, only a Bayes factor's order of magnitude matters
_WIDEST = Beta(-1, 1)


@dataclass(frozen=True, eq=False)
class Nuts:
    """NUTS on the quickest kernel that has the model's density. `floor` is σ's bound, for the standardised series."""

    sample: Sample
    model: Specification
    floor: float

    library = "nutpie"

    @cached_property
    def layout(self) -> Layout:
        """What the kernel reads."""
        kind = PlainLayout if PlainLayout.serves(self.sample, self.model) else GeneralLayout
        return kind.of(self.sample, self.model, self.floor)

    def run(self, sampler: Sampler, seed: int) -> tuple[Draws, Statistics]:
        """The draws, one chain after another."""
        chains = sample_layout(self.layout, sampler, seed)
        return self.layout.draws(np.concatenate(chains.points)), chains.statistics

    def evidence(self, draws: Draws, seed: int) -> "CurveEvidence":
        """What these draws say at ρ = 1 and at ν = ν*."""
        return CurveEvidence(self, draws)


class CurveEvidence:
    """Averages over the draws' likelihood curves, which are worked out when first needed, and kept."""

    def __init__(self, engine: Nuts, draws: Draws) -> None:
        self._engine, self._draws = engine, draws
        self._kept: dict[tuple[str, int], tuple[LikelihoodCurves, Floats]] = {}
        self._counts: dict[str, int] = {}

    def density_at_one(self) -> Figure:
        """The posterior density of ρ at 1."""
        curves, sampled = self._curves("pacf", _CURVES)
        heights = np.exp(curves.logs[0] - sampled) * self._prior("pacf").rho_density_at_one(curves.stretches[0])
        return float(heights.mean()), float(heights.std() / math.sqrt(len(heights)))

    def unit_root(self, alternative: Persistence) -> Figure:
        """The Bayes factor for φ₁ = 1 against this prior."""
        return self._bayes_factor("pacf", alternative, self._enough("pacf", Persistence(_WIDEST, (), fixed(0))))

    def normal_tails(self) -> Figure:
        """The Bayes factor for ν = ν* against its prior."""
        return self._bayes_factor("nu", self._prior("nu"), self._enough("nu", self._prior("nu")))

    def _prior(self, name: str) -> Persistence:
        sample, model = self._engine.sample, self._engine.model
        return (name == "pacf" and model.persistence(sample)) or Persistence(model.laws[name], (), fixed(0))

    def _enough(self, name: str, alternative: Persistence) -> int:
        """With very heavy tails a few draws can dominate the average, and then more are taken."""
        if name not in self._counts:
            factor, error = self._bayes_factor(name, alternative, _CURVES)
            precise = error < _PRECISE * self._engine.layout.cost * factor or factor < DECISIVE
            self._counts[name] = _CURVES if precise else _MOST_CURVES
        return self._counts[name]

    def _bayes_factor(self, name: str, alternative: Persistence, count: int) -> Figure:
        curves, sampled = self._curves(name, count)
        logs = np.array([curves.logs[0], _log_means(curves, alternative)]) - sampled
        totals = logsumexp(logs, axis=1)
        influence = np.subtract(*np.exp(logs - totals[:, None])) * logs.shape[1]
        factor, spread = math.exp(totals[0] - totals[1]), float(influence.std())
        return factor, factor * spread / math.sqrt(arviz.ess(influence[None], method="mean")) if spread else 0.0

    def _curves(self, name: str, count: int) -> tuple[LikelihoodCurves, Floats]:
        """The curves, and the log of each one's mean under the prior that was sampled."""
        layout, law = self._engine.layout, self._prior(name).law
        count = max(_FEWEST_CURVES, min(count, _CURVE_WORK // self._engine.sample.length) // layout.cost)
        if (name, count) not in self._kept:
            draws = self._draws.thinned(count)
            # Far below the draws of ν, tied data would lead the path to a collapsed σ.
            lowest = -1.0 if name == "pacf" else max(law.lower, draws["nu"].min() / 2)
            curves = follow(layout, draws, name, lowest, law.upper)
            self._kept[name, count] = curves, _log_means(curves, self._prior(name))
        return self._kept[name, count]


def _log_means(curves: LikelihoodCurves, prior: Persistence) -> Floats:
    first = prior.pacf_laws[0]
    return curves.log_means(prior.masses, first.upper - first.lower)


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
        found = sample_breaks(self.sample, self._prior, **self._priors(), **settings, seed=seed)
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
            "nu": nu and (nu.lower, nu.upper, 1 + nu.shape.power, nu.shape.rate),
            "sigma_floor": self.floor,
        }


@dataclass(frozen=True, eq=False)
class BreakEvidence:
    """The same questions, for a posterior with breaks at unknown dates."""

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
        """Refused."""
        raise InputError("With breaks at unknown dates there is no Bayes factor for normal tails. Use tail_weight().")


def engine_for(sample: Sample, model: Specification, sigma_floor: float) -> Nuts | Gibbs:
    """The sampler of this model. `sigma_floor` is in the units of the series."""
    return (Gibbs if model.breaks else Nuts)(sample, model, sigma_floor / sample.scale)
