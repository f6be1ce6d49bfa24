"""One replication: simulate a series, give it to every method, and score what they say."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from bayes_ur.core.errors import Declined, InputError, reraise_interrupt
from bayes_ur.core.notes import Doubt, hushed
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.sample import Order, Sample
from bayes_ur.core.samples.door import make_sample
from bayes_ur.core.terms import TRENDS
from bayes_ur.monte_carlo.competitors import CompetingMethod, FittedBreaks
from bayes_ur.monte_carlo.design import Design, simulate, stream


class TrialScore(NamedTuple):
    """How one method did on one series. A field is 0 or 1, or else NaN where it does not apply."""

    failed: float = 0
    empty: float = 0
    doubted: float = 0
    covers: float = 0
    rejects: float = 0
    for_largest_root: float = 0
    estimate: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    length: float = math.nan
    statistic: float = math.nan
    pvalue: float = math.nan
    declined: float = 0  # a failure that the method announced. Checkpoints hold the fields in this order


Outcome = list[tuple[TrialScore, str]]  # for each method, its score and the reason why it failed, if it did


@dataclass(frozen=True)
class StudyPlan:
    """Everything that the numbers of a study depend on."""

    designs: tuple[Design, ...]
    competitors: tuple[CompetingMethod, ...]
    order: Order
    trend: str
    level: float
    replications: int
    seed: int
    breaks: FittedBreaks

    @property
    def size(self) -> int:
        """The number of trials. The designs take turns, so that every stretch of trials costs about the same."""
        return self.replications * len(self.designs)

    def sample(self, design: Design, replication: int, own_breaks: FittedBreaks | None = None) -> Sample:
        """The checked series of a replication, with the study's breaks unless a method has its own."""
        trends = ("n", *TRENDS) if all(competitor.is_test for competitor in self.competitors) else TRENDS
        y = simulate(design, seed=self.seed, replication=replication)
        breaks, slope_breaks = own_breaks or self.breaks
        return make_sample(
            y, order=self.order, trend=self.trend, breaks=breaks, slope_breaks=slope_breaks, trends=trends,
            missing="span" if design.missing or design.missing_block else None,
        )  # fmt: skip

    def run(self, trial: int) -> Outcome:
        """The outcome of a trial, which depends on nothing but the plan's seed and its design and replication."""
        replication, position = divmod(trial, len(self.designs))
        design = self.designs[position]
        samples = cache(partial(self.sample, design, replication))
        seed = int(stream(self.seed, replication, "methods").generate_state(1)[0] >> 1)
        with hushed():  # the doubts are counted instead
            return [self._attempt(competitor, design, samples, seed) for competitor in self.competitors]

    def _attempt(
        self, competitor: CompetingMethod, design: Design, samples: Callable[..., Sample], seed: int
    ) -> tuple[TrialScore, str]:
        try:
            sample = samples(competitor.own_breaks)
        except InputError as error:
            return TrialScore(failed=1), str(error)
        try:
            returned = competitor.run(sample, level=self.level, seed=seed)
        except Declined as refusal:
            return TrialScore(failed=1, declined=1), str(refusal)
        except (ImportError, MemoryError):  # the machine's fault, which another worker would not share
            raise
        except Exception as error:
            reraise_interrupt(error)
            return TrialScore(failed=1), f"{type(error).__name__}: {error}"
        result = competitor.read(returned, sample, level=self.level)
        score = _score_interval(result, design) if isinstance(result, Interval) else _score_test(result, self.level)
        notes = getattr(result, "notes", ())
        if score.failed:
            return score, str(notes[-1]) if notes else "It returned NaN."
        return score._replace(doubted=float(any(isinstance(note, Doubt) for note in notes))), ""


def _score_interval(result: Interval, design: Design) -> TrialScore:
    if result.status == "failed" or np.isnan(result.pieces).any():
        return TrialScore(failed=1)
    for_root = result.target == "largest_root"
    return TrialScore(
        empty=float(not result.pieces),
        covers=float((design.largest_root if for_root else design.rho) in result),
        rejects=float(bool(result.pieces) and 1.0 not in result),
        for_largest_root=float(for_root),
        estimate=result.estimate,
        lower=result.lower,
        upper=result.upper,
        length=sum(max(0.0, min(upper, 1) - max(lower, -1)) for lower, upper in result.pieces),
    )


def _score_test(result: UnitRootTest | float, level: float) -> TrialScore:
    if isinstance(result, UnitRootTest):
        score = TrialScore(**{name: float(getattr(result, name)) for name in ("estimate", "statistic", "pvalue")})
    else:
        score = TrialScore(pvalue=float(result))
    if math.isnan(score.pvalue):
        return TrialScore(failed=1)
    return score._replace(rejects=float(score.pvalue <= round(1 - level, 12)))
