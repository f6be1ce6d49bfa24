"""One replication: simulate a series, give it to every method, and score what they say."""

import math
import warnings
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bayes_ur.core.door import make_sample
from bayes_ur.core.errors import InferenceWarning, InputError, reraise_interrupt
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.sample import Order, Sample
from bayes_ur.monte_carlo.competitors import CompetingMethod
from bayes_ur.monte_carlo.design import Design, simulate


class Score(NamedTuple):
    """How one method did on one series. The first fields are 0 or 1; the others are NaN where they do not apply."""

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


Outcome = list[tuple[Score, str]]  # for each method, its score and the reason why it failed, if it did


@dataclass(frozen=True)
class Plan:
    """Everything that the numbers of a study depend on."""

    designs: tuple[Design, ...]
    competitors: tuple[CompetingMethod, ...]
    order: Order
    trend: str
    level: float
    replications: int
    seed: int

    @property
    def size(self) -> int:
        """The number of trials. The designs take turns, so that every stretch of trials costs about the same."""
        return self.replications * len(self.designs)

    def sample(self, design: Design, replication: int) -> Sample:
        """The checked series of a replication."""
        trends = ("n", "c", "ct") if all(competitor.is_test for competitor in self.competitors) else ("c", "ct")
        y = simulate(design, seed=self.seed, replication=replication)
        return make_sample(y, order=self.order, trend=self.trend, trends=trends)

    def run(self, trial: int) -> Outcome:
        """The outcome of a trial, which depends on nothing but the plan's seed and its design and replication."""
        replication, position = divmod(trial, len(self.designs))
        design = self.designs[position]
        try:
            sample = self.sample(design, replication)
        except InputError as error:
            return [(Score(failed=1), str(error))] * len(self.competitors)
        # The series has the stream (replication, 0).
        seed = int(np.random.SeedSequence(self.seed, spawn_key=(replication, 1)).generate_state(1)[0] >> 1)
        with warnings.catch_warnings(action="ignore", category=InferenceWarning):
            return [self._attempt(competitor, design, sample, seed) for competitor in self.competitors]

    def _attempt(self, competitor: CompetingMethod, design: Design, sample: Sample, seed: int) -> tuple[Score, str]:
        try:
            returned = competitor.run(sample, level=self.level, seed=seed)
        except (ImportError, MemoryError):  # the machine's fault, which another worker would not share
            raise
        except Exception as error:
            reraise_interrupt(error)
            return Score(failed=1), f"{type(error).__name__}: {error}"
        result = competitor.read(returned, sample, level=self.level)
        score = _score_interval(result, design) if isinstance(result, Interval) else _score_test(result, self.level)
        notes = getattr(result, "notes", ())
        if score.failed:
            return score, str(notes[-1]) if notes else "It returned NaN."
        return score._replace(doubted=float(any(isinstance(note, Doubt) for note in notes))), ""


def _score_interval(result: Interval, design: Design) -> Score:
    if result.status == "failed" or np.isnan(result.pieces).any():
        return Score(failed=1)
    for_root = result.target == "largest_root"
    return Score(
        empty=float(not result.pieces),
        covers=float((design.largest_root if for_root else design.rho) in result),
        rejects=float(bool(result.pieces) and 1.0 not in result),
        for_largest_root=float(for_root),
        estimate=result.estimate,
        lower=result.lower,
        upper=result.upper,
        length=sum(max(0.0, min(upper, 1) - max(lower, -1)) for lower, upper in result.pieces),
    )


def _score_test(result: UnitRootTest | float, level: float) -> Score:
    if isinstance(result, UnitRootTest):
        score = Score(estimate=float(result.estimate), statistic=float(result.statistic), pvalue=float(result.pvalue))
    else:
        score = Score(pvalue=float(result))
    if math.isnan(score.pvalue):
        return Score(failed=1)
    return score._replace(rejects=float(score.pvalue <= round(1 - level, 12)))
