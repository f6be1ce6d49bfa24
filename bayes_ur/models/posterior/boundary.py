"""What a posterior says at the edges of its range, where no draw lies: ρ = 1, and ν = ν*."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bayes_ur.core.checks import check_number
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, warn_of
from bayes_ur.core.records.interval import Estimate
from bayes_ur.core.sample import Sample
from bayes_ur.models.density import highest_density, smooth_density
from bayes_ur.models.draws import Draws, Figure
from bayes_ur.models.engines import engine_for
from bayes_ur.models.fast.nuts import DECISIVE, CurveEvidence
from bayes_ur.models.gibbs import BreakEvidence
from bayes_ur.models.laws import Beta, fixed
from bayes_ur.models.posterior.evidence import Evidence
from bayes_ur.models.priors import PacfPrior
from bayes_ur.models.specification import Specification

_ROUGH = 0.2  # the relative error of a Bayes factor that deserves a warning
_NEARLY_NORMAL = 20  # the least ν that is called normal
_NO_DENSITY = -10.0  # a log prior density at 1 that counts as none
# Monte Carlo errors, times the root of the ESS: of an interval's end in sds, and of the density there as a share.
_END_ERROR, _HEIGHT_ERROR = 3.5, 3.0
# The data allow ν* if they leave the top fifth of its range at least half of its prior probability.
_TOP, _ALLOWED = 0.2, 0.5


class Ends(NamedTuple):
    """The interval for ρ, and whether its holding 1 or not was within Monte Carlo error, or decided by the prior."""

    lower: float
    upper: float
    close_call: bool = False
    by_prior: bool = False


@dataclass(frozen=True, eq=False)
class Boundary:
    """`extended` says that the draws are of a model that a user has added to, whose density is not known here."""

    sample: Sample
    model: Specification
    draws: Draws
    sigma_floor: float
    seed: int
    ess: float
    extended: bool
    _intervals: dict[float, Ends] = field(default_factory=dict, init=False)

    def bounds(self, name: str) -> tuple[float, float]:
        """The range that the prior leaves to "rho" or to a scalar parameter."""
        if name != "rho":
            return self.model.laws[name].lower, self.model.laws[name].upper
        prior = self.model.persistence(self.sample)
        return (prior.lowest_rho(), prior.law.upper) if prior else (-math.inf, math.inf)

    def rho_interval(self, level: float) -> Ends:
        """The highest-density interval. Where the smooth density cannot tell if it reaches 1, the exact one does."""
        if level not in self._intervals:
            self._intervals[level] = self._find_interval(level)
        return self._intervals[level]

    def _find_interval(self, level: float) -> Ends:
        rho, bounds, prior = self.draws.rho, self.bounds("rho"), self.model.persistence(self.sample)
        grid, heights = smooth_density(rho, *bounds)
        if not prior:
            ends = highest_density(rho, level)
            return Ends(
                *ends, bool(min(abs(end - 1) for end in ends) < 2 * _END_ERROR * rho.std() / math.sqrt(self.ess))
            )
        if grid[-1] < 1:
            return Ends(*highest_density(rho, level, *bounds), by_prior=bounds[1] < 1)
        lower, prior_at_one = float(np.quantile(rho, 1 - level)), prior.law.log_density(1.0)
        if prior_at_one == math.inf:
            return Ends(lower, 1.0, by_prior=True)
        if prior_at_one < _NO_DENSITY:
            return Ends(*highest_density(rho, level, *bounds, at_upper=0.0), by_prior=True)
        threshold = np.interp(lower, grid, heights)
        if not threshold / 2.5 < heights[-1] < 2.5 * threshold:
            return Ends(*highest_density(rho, level, *bounds))
        at_one, error = (heights[-1], 0.2 * heights[-1]) if self.extended else self._evidence.density_at_one()
        # Within two errors of the threshold; a dip between the bulk and 1 makes the lower side less sure still.
        margin = 2 * math.hypot(error / threshold, _HEIGHT_ERROR / math.sqrt(self.ess))
        close_call = -max(margin, 0.2) < at_one / threshold - 1 < margin
        return Ends(*highest_density(rho, level, *bounds, at_upper=at_one), bool(close_call))

    def tail_weight(self, level: float) -> Estimate | None:
        """ν, if the shocks have one. Its interval is equal-tailed, until the data come to allow ν's upper bound.

        The density of ν is often nearly flat, and the ends of a highest-density interval would then jump with the seed.
        """
        if not (law := self.model.laws.get("nu")):
            return None
        nu = self.draws["nu"]
        support = np.mean(nu > law.quantile(1 - _TOP)) / _TOP if isinstance(law, Beta) else 0.0
        above = (1 - level) / 2 * max(0.0, 1 - support / _ALLOWED)
        lower, upper = np.quantile(nu, [1 - level - above, 1 - above]).tolist()
        return Estimate("tail weight ν", float(np.median(nu)), lower, upper if above else law.upper, level)

    def unit_root(self, alternative: PacfPrior, prior_probability: float) -> Evidence:
        """The evidence for φ₁ = 1 against this prior."""
        if not self.model.persistence(self.sample):
            raise InputError(
                "The regression's flat prior gives no Bayes factor. Use probability_explosive, which is P(ρ ≥ 1), "
                'or fit with parametrisation="pacf".'
            )
        against = alternative.persistence(self.sample.order, self.sample.n, self.model.laws.get("theta", fixed(0)))
        return _evidence("a unit root", str(alternative), self._evidence.unit_root(against), prior_probability)

    def normal_tails(self, prior_probability: float) -> Evidence:
        """The evidence for ν = ν* against its prior."""
        if not isinstance(law := self.model.laws.get("nu"), Beta) or law.is_fixed:
            raise InputError("The evidence for normal tails needs Student-t errors with a uniform prior on ν.")
        alternative = str(self.model.keywords()["nu_prior"])
        tails = "normal tails" if law.upper >= _NEARLY_NORMAL else "the lightest tails allowed"
        return _evidence(f"{tails} (ν = {law.upper:g})", alternative, self._evidence.normal_tails(), prior_probability)

    @cached_property
    def _evidence(self) -> CurveEvidence | BreakEvidence:
        if self.extended:
            raise InputError(
                "A Bayes factor needs the model's density, which is not known for a model that was extended in PyMC. "
                "If these draws are of post.model as it was, give from_pymc extended=False."
            )
        return engine_for(self.sample, self.model, self.sigma_floor).evidence(self.draws, self.seed)


def _evidence(hypothesis: str, alternative: str, factor: Figure, prior_probability: float) -> Evidence:
    found = Evidence(hypothesis, alternative, *factor, check_number("prior_probability", prior_probability, 0, 1))
    if found.bayes_factor_error > _ROUGH * found.bayes_factor and found.bayes_factor > DECISIVE:
        text = f"The Bayes factor for {hypothesis} rests on a few draws. Trust only its order of magnitude."
        warn_of([Doubt(text, "rough_bayes_factor")])
    return found
