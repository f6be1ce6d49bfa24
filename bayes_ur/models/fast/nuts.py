"""NUTS on a kernel, and the Bayes factors that the kernel gives."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import logsumexp

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.sample import Sample
from bayes_ur.models.compatibility import arviz
from bayes_ur.models.curves import LikelihoodCurves
from bayes_ur.models.diagnostics import shortfall
from bayes_ur.models.draws import Draws, Figure, Statistics
from bayes_ur.models.fast.general_layout import GeneralLayout
from bayes_ur.models.fast.layout import Layout
from bayes_ur.models.fast.paths import follow
from bayes_ur.models.fast.peaks import start_at_peak
from bayes_ur.models.fast.plain_layout import PlainLayout
from bayes_ur.models.fast.sampling import run_chains
from bayes_ur.models.laws import Beta, fixed
from bayes_ur.models.persistence import Persistence
from bayes_ur.models.specification import Sampler, Specification

# For a short series tuning and the diagnostics cost as much as the first draws, so more come almost free.
_MOST_CHEAP_DRAWS, _CHEAP_WORK = 1000, 120_000  # of a chain; and draws times periods
# The draws that a density at an edge averages over. A long series needs fewer, since its curves are much alike.
# The first count is tried first. ν's curves are broad, and need fewer.
_CURVES, _FEWEST_CURVES = {"pacf": (1800, 4000), "nu": (600, 2000)}, 200
_CURVE_WORK = 900_000  # draws times observations, for the plain kernel
_PRECISE = 0.04  # the relative error of a Bayes factor at which to stop
DECISIVE = 1e-3  # below this, only a Bayes factor's order of magnitude matters
_LONG = 500  # periods, beyond which the general kernel's chains start near the peak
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
        if sampler.open_ended:
            cheap = min(_MOST_CHEAP_DRAWS, _CHEAP_WORK // self.sample.length)
            sampler = replace(sampler, draws=max(sampler.draws, cheap))
        correlated = isinstance(self.layout, GeneralLayout)
        from_peak = correlated and self.sample.length > _LONG
        layout, scatter = start_at_peak(self.layout) if from_peak else (self.layout, 1.0)
        chains = run_chains(
            layout, sampler, seed, scatter, correlated=correlated, from_peak=from_peak, shortfall=self._shortfall
        )
        return self.layout.draws(np.concatenate(chains.points)), chains.statistics

    def evidence(self, draws: Draws, seed: int) -> "CurveEvidence":
        """What these draws say at ρ = 1 and at ν = ν*."""
        return CurveEvidence(self, draws)

    def _shortfall(self, points: Floats) -> float:
        if not self.model.remembers:  # such a model asks for several times the draws that it needs
            return 0.0
        watched = self.model.watched(self.layout.draws(np.concatenate(points)))
        return shortfall([values.reshape(len(points), -1) for values in watched])


class CurveEvidence:
    """Averages over the draws' likelihood curves, which are worked out when first needed, and kept."""

    def __init__(self, engine: Nuts, draws: Draws) -> None:
        self._engine, self._draws = engine, draws
        self._kept: dict[tuple[str, int], tuple[LikelihoodCurves, Floats]] = {}
        self._counts: dict[str, int] = {}

    def density_at_one(self) -> Figure:
        """The posterior density of ρ at 1."""
        curves, sampled = self._curves("pacf", _CURVES["pacf"][0])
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
            usual, most = _CURVES[name]
            factor, error = self._bayes_factor(name, alternative, usual)
            precise = error < _PRECISE * self._engine.layout.cost * factor or factor < DECISIVE
            self._counts[name] = usual if precise else most
        return self._counts[name]

    def _bayes_factor(self, name: str, alternative: Persistence, count: int) -> Figure:
        curves, sampled = self._curves(name, count)
        logs = np.array([curves.logs[0], _log_means(curves, alternative)]) - sampled
        totals = logsumexp(logs, axis=1)
        influence = np.subtract(*np.exp(logs - totals[:, None])) * logs.shape[1]
        factor, spread = math.exp(totals[0] - totals[1]), float(influence.std())
        return factor, factor * spread / math.sqrt(arviz.ess(influence[None], method="mean")) if spread else 0.0

    def _curves(self, name: str, count: int) -> tuple[LikelihoodCurves, Floats]:
        """The curves, and the log of each one's mean under the prior that was sampled, less that of its weight."""
        layout, law = self._engine.layout, self._prior(name).pacf_laws[0]
        count = max(_FEWEST_CURVES, min(count, _CURVE_WORK // self._engine.sample.length) // layout.cost)
        if (name, count) not in self._kept:
            draws = self._draws.thinned(count)
            rows, weights = _mostly_near_top(self._draws[name], count) if layout.cost > 1 else (None, 1.0)
            # Far below the draws of ν, tied data would lead the path to a collapsed σ.
            lowest = -1.0 if name == "pacf" else max(law.lower, draws["nu"].min() / 2)
            curves = follow(layout, draws, draws if rows is None else self._draws.take(rows), name, lowest, law.upper)
            self._kept[name, count] = curves, _log_means(curves, self._prior(name)) - np.log(weights)
        return self._kept[name, count]


def _mostly_near_top(values: Floats, count: int) -> tuple[Positions, Floats]:
    """About `count` draws, of which half are those nearest the top, and weights that make up for that.

    With many parameters a curve is narrow, and only a draw that is already near the top says much of it.
    """
    ranked = np.argsort(-values.reshape(len(values), -1)[:, 0])
    near, rest = ranked[: count // 2], np.sort(ranked[count // 2 :])
    far = rest[:: max(1, 2 * len(rest) // count)]
    rows = np.sort(np.concatenate([near, far]))
    weights = np.where(np.isin(rows, near), 1.0, len(rest) / max(len(far), 1))
    return rows, weights / weights.mean()


def _log_means(curves: LikelihoodCurves, prior: Persistence) -> Floats:
    first = prior.pacf_laws[0]
    return curves.log_means(prior.masses, first.upper - first.lower)
