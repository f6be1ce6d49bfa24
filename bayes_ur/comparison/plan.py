"""The methods, level and seed of a comparison, and running them so that one failure stops nothing else."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bayes_ur.comparison.intervals import run_interval
from bayes_ur.comparison.method import Method, Methods, resolve_methods
from bayes_ur.comparison.registry import INTERVALS
from bayes_ur.core.checks import check_level, resolve_seed
from bayes_ur.core.errors import Declined, InputError, reraise_interrupt
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.sample import Sample

if TYPE_CHECKING:
    from bayes_ur.models.posterior.result import Posterior


@dataclass(frozen=True)
class Plan:
    """Checked arguments. Every method, series and window gets the same seed, so none depends on its company."""

    methods: tuple[Method, ...]
    level: float
    seed: int

    @classmethod
    def checked(cls, methods: Methods, level: Any, seed: Any) -> "Plan":
        """The plan for a user's arguments."""
        return cls(resolve_methods(methods, INTERVALS), check_level(level), resolve_seed(seed))

    def attempt(self, method: Method, sample: Sample) -> tuple[Interval, "Posterior | None"]:
        """A method's interval and posterior. If it cannot run, a failed interval whose last note is the reason."""
        try:
            return run_interval(method, sample, level=self.level, seed=self.seed)
        except Declined as refusal:
            reason = f"{method.label} {refusal.reason}"
        except Exception as error:
            reraise_interrupt(error)
            reason = f"{method.label} failed: {explain(error)}"
        return self.failed(method, reason, n=sample.n, order=sample.order, trend=sample.trend), None

    def failed(self, method: Method, reason: str, *, n: int, order: int, trend: str) -> Interval:
        """The row of a method that gave no interval."""
        entry = INTERVALS[method.name]
        return Interval(
            method=method.label, kind=entry.kind, target=entry.target, level=self.level, estimate=math.nan,
            lower=math.nan, upper=math.nan, pieces=(), status="failed", n=n, order=order, trend=trend, seed=self.seed,
            options=dict(method.options), notes=(Doubt(reason),),
        )  # fmt: skip


def explain(error: Exception) -> str:
    """Why something failed. A fault that is not the input's keeps its type, for whoever has to mend it."""
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
