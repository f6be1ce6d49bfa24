"""The methods, level and seed of a comparison, and running them so that one failure stops nothing else."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from bayes_ur.comparison.intervals import screened_interval, traits_of, with_max_breaks
from bayes_ur.comparison.method import Method, Methods, resolve_methods
from bayes_ur.comparison.options import IntervalOptions
from bayes_ur.comparison.registry import INTERVALS
from bayes_ur.core.checks import check_level, resolve_seed
from bayes_ur.core.errors import Declined, FailedRun, InputError, reraise_interrupt
from bayes_ur.core.notes import Doubt, Note
from bayes_ur.core.options import pick
from bayes_ur.core.records.interval import Estimate, Interval
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample

if TYPE_CHECKING:
    from bayes_ur.models.posterior.result import Posterior


@dataclass(frozen=True)
class Row:
    """What one method made of one sample.

    If it gave no interval, `reason` says why, in words that follow its label, and `declined` names the part of the
    model that it does not take, if that was why.
    """

    method: Method
    interval: Interval
    posterior: "Posterior | None" = None
    reason: str = ""
    declined: str = ""
    kept_half_life: Estimate | None = None  # that of a posterior which has been let go

    @cached_property
    def half_life(self) -> Estimate | None:
        """The periods until a shock has halved, if the method can tell."""
        if self.posterior:
            return self.posterior.half_life(self.interval.level)
        return self.kept_half_life or (self.interval.half_life if self.interval.has_half_life else None)

    def without_draws(self) -> "Row":
        """The row without its posterior, which is too large to keep for every window."""
        return replace(self, posterior=None, kept_half_life=self.half_life) if self.posterior else self

    @property
    def label(self) -> str:
        """The method's label."""
        return self.method.label

    @property
    def traits(self) -> Traits:
        """What the method resists and what misleads it, under its options."""
        return traits_of(self.method, self.posterior)


@dataclass(frozen=True)
class Plan:
    """Checked arguments. Every method, series and window gets the same seed, so none depends on its company."""

    methods: tuple[Method, ...]
    level: float
    seed: int

    @classmethod
    def checked(cls, methods: Methods, options: Mapping[str, Any]) -> "Plan":
        """The plan for a user's methods and `IntervalOptions`."""
        given = pick(IntervalOptions, options)
        chosen = with_max_breaks(resolve_methods(methods, INTERVALS), given)
        return cls(chosen, check_level(given["level"]), resolve_seed(given["seed"]))

    def attempt(self, method: Method, sample: Sample) -> Row:
        """A method's row, which has the reason if it cannot run."""
        model = {"n": sample.n, "order": sample.order, "trend": sample.trend}
        try:
            return Row(method, *screened_interval(method, sample, level=self.level, seed=self.seed))
        except Declined as refusal:
            return self.failed(method, refusal.reason, model, declined=refusal.what)
        except Exception as error:
            reraise_interrupt(error)
            return self.failed(method, f"failed: {explain(error)}", model)

    def failed(self, method: Method, reason: str, model: Mapping[str, Any], declined: str = "") -> Row:
        """The row of a method that gave no interval. `model` holds `n`, `order` and `trend`."""
        entry = INTERVALS[method.name]
        note = Doubt(f"{method.label} {reason}", "declined" if declined else "failed", method.label)
        interval = Interval(
            method=method.label, kind=entry.kind, target=entry.target, level=self.level, estimate=math.nan,
            lower=math.nan, upper=math.nan, pieces=(), status="failed", seed=self.seed, options=dict(method.options),
            notes=(note,), **model,
        )  # fmt: skip
        return Row(method, interval, None, reason, declined)


def explain(error: Exception) -> str:
    """Why something failed. A fault that is not the input's keeps its type, for whoever has to mend it."""
    if isinstance(error, FailedRun):
        # A comparison gives the notes on the series itself, and has its own answer to put instead.
        return " ".join(reason for reason in error.args[:-1] if not isinstance(reason, Note))
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
