"""What a posterior says at the edges of its range, where no draw lies: ρ = 1, and ν = ν*."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bayes_ur.core.checks import check_number
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, warn_of
from bayes_ur.core.sample import Sample
from bayes_ur.models.fast.layout import Problem, make_problem
from bayes_ur.models.posterior.density import highest_density, smooth_density
from bayes_ur.models.posterior.evidence import Curves, Evidence
from bayes_ur.models.posterior.parameters import Parameters
from bayes_ur.models.priors import PacfPrior, UniformNu
from bayes_ur.models.specification import Specification

# The draws that a density at an edge averages over. A long series needs fewer, since its curves are much alike.
_FEWEST_CURVES, _CURVES, _MOST_CURVES = 250, 2000, 10_000
_CURVE_WORK = 3_000_000  # draws times observations
_PRECISE, _ROUGH = 0.04, 0.2  # relative errors of a Bayes factor: one to stop at, and one that deserves a warning
_DECISIVE = 1e-3  # below this, only a Bayes factor's order of magnitude matters


class Ends(NamedTuple):
    """The interval for ρ, and whether its reaching 1 or not was within Monte Carlo error."""

    lower: float
    upper: float
    close_call: bool = False


class Edges:
    """The costly parts are worked out when first needed, and kept."""

    def __init__(self, sample: Sample, model: Specification, parameters: Parameters, sigma_floor: float) -> None:
        self._sample, self._model, self._parameters, self._floor = sample, model, parameters, sigma_floor
        self._kept: dict[tuple[str, int], Curves] = {}
        self._precise: dict[str, Curves] = {}

    def bounds(self, name: str) -> tuple[float, float]:
        """The range that the prior leaves to "rho" or "nu"."""
        if name == "nu" and self._model.nu_prior:
            return self._model.nu_prior._form[:2]
        if self._model.pacf_prior:
            return 1 - (1 - self._model.pacf_prior.lower) * 2.0 ** (self._sample.order - 1), 1.0
        return -math.inf, math.inf

    def rho_interval(self, level: float) -> Ends:
        """The highest-density interval. Where the smooth density cannot tell if it reaches 1, the exact one does."""
        rho, bounds, prior = self._parameters.rho, self.bounds("rho"), self._model.pacf_prior
        grid, heights = smooth_density(rho, *bounds)
        if not prior or grid[-1] < 1:
            return Ends(*highest_density(rho, level, *bounds))
        lower, (a, b) = float(np.quantile(rho, 1 - level)), prior._shapes(1)[0]
        if b != 1:  # the prior's density at 1 is infinite or zero
            return Ends(lower, 1.0) if b < 1 else Ends(*highest_density(rho, level, *bounds, at_upper=0.0))
        threshold = np.interp(lower, grid, heights)
        if not threshold / 2.5 < heights[-1] < 2.5 * threshold:
            return Ends(*highest_density(rho, level, *bounds))
        curves = self._curves("pacf", _CURVES)
        stretch = (1 - curves.natural_at_top[:, 1 : self._sample.order]).prod(axis=1)  # from φ₁ to ρ
        at_one = float(np.mean(np.exp(curves.log_ratios) / stretch)) * a / (1 - prior.lower)
        return Ends(*highest_density(rho, level, *bounds, at_upper=at_one), 0.8 < at_one / threshold < 1.05)

    def unit_root(self, alternative: PacfPrior, prior_probability: float = 0.5) -> Evidence:
        """The evidence for φ₁ = 1 against this prior for φ₁."""
        if not self._model.pacf_prior:
            raise InputError(
                "The regression's flat prior gives no Bayes factor. Use probability_explosive, which is P(ρ ≥ 1), "
                'or fit with parametrisation="pacf".'
            )
        factor = self._precise_curves("pacf", -1.0).bayes_factor(alternative.lower, *alternative._shapes(1)[0])
        return _evidence("a unit root", str(alternative), factor, prior_probability)

    def normal_tails(self, prior_probability: float) -> Evidence:
        """The evidence for ν = ν* against its prior."""
        if not isinstance(prior := self._model.nu_prior, UniformNu):
            raise InputError("The evidence for normal tails needs Student-t errors with a uniform prior on ν.")
        factor = self._precise_curves("nu", prior.lower).bayes_factor(prior.lower)
        return _evidence(f"normal tails (ν = {prior.upper:g})", str(prior), factor, prior_probability)

    def _precise_curves(self, name: str, lower: float) -> Curves:
        """With very heavy tails a few draws can dominate the average, and then more are taken."""
        if name not in self._precise:
            factor, error = self._curves(name, _CURVES).bayes_factor(lower)
            enough = error < _PRECISE * factor or factor < _DECISIVE
            self._precise[name] = self._curves(name, _CURVES if enough else _MOST_CURVES)
        return self._precise[name]

    def _curves(self, name: str, count: int) -> Curves:
        count = min(count, max(_FEWEST_CURVES, _CURVE_WORK // self._sample.n))
        if (name, count) not in self._kept:
            natural = self._parameters.thinned(count).to_natural(self._model)
            # Far below the draws of ν, tied data would lead the path to a collapsed σ.
            lowest = -1.0 if name == "pacf" else max(self.bounds("nu")[0], natural[:, -1].min() / 2)
            position = 0 if name == "pacf" else self._problem.scale + 1
            self._kept[name, count] = Curves(self._problem, natural, position, lowest)
        return self._kept[name, count]

    @cached_property
    def _problem(self) -> Problem:
        return make_problem(self._sample, self._model, self._floor)


def _evidence(hypothesis: str, alternative: str, factor: tuple[float, float], prior_probability: float) -> Evidence:
    found = Evidence(hypothesis, alternative, *factor, check_number("prior_probability", prior_probability, 0, 1))
    if found.bayes_factor_error > _ROUGH * found.bayes_factor and found.bayes_factor > _DECISIVE:
        warn_of([Doubt(f"The Bayes factor for {hypothesis} rests on a few draws. Trust only its order of magnitude.")])
    return found
