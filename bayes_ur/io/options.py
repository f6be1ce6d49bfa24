"""The keywords of `read_series`, checked."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from bayes_ur.core.checks import check_choice
from bayes_ur.core.dates.exclusions import Range, excluded_ranges
from bayes_ur.core.dates.forms import cell_text
from bayes_ur.core.dates.gaps import MISSING
from bayes_ur.core.dates.timeline import DUPLICATES
from bayes_ur.core.errors import InputError
from bayes_ur.io.cells.marks import DASH_MEANINGS
from bayes_ur.io.cells.numbers import DECIMALS
from bayes_ur.io.resampling import AGGREGATES, TARGETS

_CHOICES = {
    "frequency": ("annual", "semiannual", "quarterly", "monthly", "weekly", "daily"),
    "decimal": DECIMALS,
    "dash": DASH_MEANINGS,
    "resample": TARGETS,
    "aggregate": AGGREGATES,
}


@dataclass(frozen=True)
class ReadOptions:
    """How to read a series, and what to make of it."""

    log: bool = False
    diff: bool = False
    growth: bool = False
    start: Any = None
    end: Any = None
    missing: str = "refuse"
    exclude: Any = None
    resample: str | None = None
    aggregate: str | None = None
    duplicates: str = "refuse"
    na: str | float | Iterable[str | float] | None = None
    dash: str | None = None
    sheet: str | int | None = None
    frequency: str | None = None
    date_column: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        check_choice("missing", self.missing, MISSING)
        check_choice("duplicates", self.duplicates, DUPLICATES)
        for name, choices in _CHOICES.items():
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name), choices)
        if self.log and self.growth:
            raise InputError("Growth rates are changes in the logarithm already. Leave out --log (log=True).")
        if self.aggregate and not self.resample:
            raise InputError("--aggregate (aggregate=) says how to resample. Give --resample (resample=) too.")

    @cached_property
    def marks(self) -> frozenset[str]:
        """The user's own marks for a missing value."""
        marks = self.na if isinstance(self.na, Iterable) and not isinstance(self.na, str) else [self.na]
        return frozenset(cell_text(mark).strip() for mark in marks if mark is not None)

    @cached_property
    def ranges(self) -> list[Range]:
        """The first and the last date of each excluded range."""
        return excluded_ranges(self.exclude)

    @property
    def changes(self) -> int:
        """How many times the series is differenced."""
        return bool(self.growth) + bool(self.diff)
