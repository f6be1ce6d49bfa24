"""A checked series with its order and deterministic terms: the record that every method takes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Bools, Floats, interpolated
from bayes_ur.core.dates.index import label, spans
from bayes_ur.core.notes import listed
from bayes_ur.core.series import Observations
from bayes_ur.core.terms import TREND_WORDS, Terms

Order = int | Literal["aic", "bic", "maic"] | None
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Sample:
    """A series of `length` periods, of which `n` are observed. The others are NaN, and never the first or the last.

    Methods work on `standardised`, which is `(values − terms.matrix(length) @ removed) / scale`: the series less its
    least-squares terms, over a robust scale of its changes. That makes them free of the data's units.
    `rounding` is the size, in its units, below which a difference is no difference. `asked_order` is the order as
    the user gave it, which may be a rule for choosing one.
    """

    series: Observations
    order: int
    terms: Terms
    standardised: Floats
    removed: Floats
    scale: float
    rounding: float
    notes: tuple[str, ...]
    asked_order: Order
    memo: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)  # for `per_sample`

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"memo": {}}

    @property
    def values(self) -> Floats:
        """The series in its own units."""
        return self.series.values

    @property
    def index(self) -> pd.Index:
        """The dates of the series, or positions where it has none."""
        return self.series.index

    @property
    def name(self) -> str:
        """The name of the series."""
        return self.series.name

    @property
    def title(self) -> str:
        """The name of the series, with how it was transformed."""
        return self.series.title

    @property
    def trend(self) -> str:
        """The trend terms: "n", "c", "ct" or "ctt"."""
        return self.terms.trend

    @property
    def length(self) -> int:
        """The number of periods, gaps included."""
        return len(self.values)

    @cached_property
    def observed(self) -> Bools:
        """Whether each period has a value."""
        return ~np.isnan(self.values)

    @cached_property
    def n(self) -> int:
        """The number of observed values."""
        return int(np.count_nonzero(self.observed))

    @property
    def has_gaps(self) -> bool:
        """Whether any value is missing or excluded."""
        return self.n < self.length

    @cached_property
    def filled(self) -> Floats:
        """`standardised` with straight lines over its gaps. They are placeholders, and must not count as data."""
        return interpolated(self.standardised)

    @property
    def missing(self) -> tuple[str, ...]:
        """The dates and ranges of dates that have no value, as text."""
        return spans(self.index, ~self.observed & ~self.series.excluded)

    @property
    def excluded(self) -> tuple[str, ...]:
        """The dates and ranges of dates that the user left out, as text."""
        before, after = self.series.excluded_ends
        return tuple(filter(None, (before, *spans(self.index, self.series.excluded), after)))

    def label(self, position: int) -> str:
        """The date of an observation, as text."""
        return label(self.index, position)

    def describe_terms(self) -> str:
        """The deterministic terms, in words."""
        terms, words = self.terms, [TREND_WORDS[self.trend]]
        for what, starts in (("shifts", terms.breaks), ("changes of slope", terms.slope_breaks)):
            if starts:
                words.append(f"{what} at " + " and ".join(map(self.label, starts)))
        if terms.unknown_breaks:
            words.append("breaks at unknown dates")
        if terms.seasons > 1:
            words.append(f"{terms.seasons} seasons")
        if terms.regressors:
            words.append(f"regressor{'s' * (len(terms.regressors.names) > 1)} {listed(terms.regressors.names)}")
        return ", ".join(words)

    def describe_span(self) -> str:
        """The first and last date, the number of values and the gaps, in words."""
        gaps = (("missing", self.missing), ("excluded", self.excluded))
        absent = "".join(f"; {how}: {listed(dates, most=4)}" for how, dates in gaps if dates)
        return f"{self.label(0)} to {self.label(-1)} (n = {self.n}{absent})"

    def describe(self) -> str:
        """The series and its model, in a line."""
        return f"{self.title}, {self.describe_span()}: AR({self.order}) with {self.describe_terms()}"


def per_sample(function: Callable[[Sample], T]) -> Callable[[Sample], T]:
    """Work `function` out once for each sample, however many methods and screens ask for it."""

    @wraps(function)
    def remembered(sample: Sample) -> T:
        if function not in sample.memo:
            sample.memo[function] = function(sample)
        return sample.memo[function]

    return remembered
