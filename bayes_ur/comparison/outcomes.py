"""The plain records behind the results of `compare`, `compare_many` and `rolling`."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from bayes_ur.comparison.method import Method
from bayes_ur.comparison.notes import attributed, prefixed
from bayes_ur.comparison.plan import Plan, Row
from bayes_ur.core.notes import Doubt, code_of, codes, listed
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Order, Sample
from bayes_ur.frequentist.screens.residual_checks import ResidualChecks, check_residuals
from bayes_ur.frequentist.screens.series import IMMUNITY, doubts_for, touches

_IN_THE_WEAK_SPOT = "rlrt"  # it keeps its level under strong skew with changing volatility


def refusals(rows: Iterable[Row]) -> list[Doubt]:
    """One doubt for all the methods that declined, if any did. Each row has its own reason."""
    declined = [row for row in rows if row.declined]
    if len(declined) < 2:
        return [Doubt(f"{row.label} {row.reason}", "declined", row.label) for row in declined]
    labels = listed([row.label for row in declined])
    parts = " or ".join(dict.fromkeys(row.declined for row in declined))
    return [Doubt(f"{labels} decline {parts}, for the reasons in their rows.", "declined", labels)]


@dataclass(frozen=True, eq=False)
class Compared:
    """A sample, a row for each method, and the `doubts` that the screens raised about the series."""

    sample: Sample
    plan: Plan
    rows: tuple[Row, ...]
    doubts: tuple[Doubt, ...]
    missing: str | None = None  # as it was asked for

    @cached_property
    def checks(self) -> ResidualChecks:
        """What the residuals show."""
        return check_residuals(self.sample)

    @property
    def valid(self) -> list[Row]:
        """The rows that have a say: their set is not empty, and their method is valid near 1."""
        return [row for row in self.rows if row.interval.pieces and Traits.INVALID_NEAR_ONE not in row.traits]

    @cached_property
    def series_notes(self) -> tuple[str, ...]:
        """The notes that are about the series, and about no method in particular."""
        return tuple(dict.fromkeys((*self.sample.notes, *self.doubts)))

    def own_notes(self, row: Row) -> list[str]:
        """A row's notes, without those about the series."""
        # A row also has the doubts of the quick screens, which the full ones may have traced to another cause.
        shared = (*self.series_notes, *doubts_for(self.sample, row.traits, quick=True))
        return [note for note in row.interval.notes if note not in shared]

    def in_doubt(self, row: Row) -> bool:
        """Whether a row has a doubt of its own."""
        return any(isinstance(note, Doubt) for note in self.own_notes(row))

    def doubts_about(self, row: Row) -> list[Doubt]:
        """A row's own doubts, and those about the series that touch its method."""
        notes = (*self.series_notes, *self.own_notes(row))
        return [note for note in notes if isinstance(note, Doubt) and touches(note, row.traits)]

    @property
    def skew_misleads(self) -> bool:
        """Whether skewed shocks pass for a drift, which a Student-t model without a trend fits only with ρ below 1."""
        return self.sample.trend == "c" and "skewness" in self.checks.found

    def misled(self, row: Row) -> bool:
        """Whether this row's method warns that the skew may have misled it."""
        return "skewness" in codes(row.interval.notes)

    @cached_property
    def lead(self) -> Row | None:
        """The row to read first, if any has a say. It is chosen by the faults of the series, and never by its answer.

        That is the robust posterior, or rlrt in its weak spot. Without them, it is the first with nothing against it.
        """
        weak_spot = any("weak_spot" in codes(row.interval.notes) for row in self.valid)

        def rank(row: Row) -> tuple[bool, ...]:
            preferred = row.method.name == _IN_THE_WEAK_SPOT if weak_spot else row.robust
            touched = any(doubt.code in IMMUNITY for doubt in self.doubts_about(row))
            return (
                row.unreliable,
                not preferred,
                row.interval.target != "sum",
                self.misled(row),
                touched,
                self.in_doubt(row),
            )

        return min(self.valid, key=rank, default=None)

    @property
    def doubtful(self) -> bool:
        """Whether there is a doubt about the leading interval, or about the series if none leads."""
        return any(
            isinstance(note, Doubt) for note in (self.doubts_about(self.lead) if self.lead else self.series_notes)
        )

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Every note on the series and on its intervals, each once. A method's own names it."""
        sources: dict[str, list[str]] = {}
        for row in self.rows:
            for note in () if row.declined else self.own_notes(row):
                sources.setdefault(note, []).append(row.label)
        # Every method sees the same slow tail, in figures of its own.
        tails = [note for note in sources if code_of(note) == "slow_tail"]
        tails.sort(key=lambda note: not (self.lead and self.lead.label in sources[note]))
        own = (attributed(note, labels) for note, labels in sources.items() if note not in tails[1:])
        return (*self.series_notes, *own, *refusals(self.rows))


@dataclass(frozen=True, eq=False)
class ManyCompared:
    """Each of `names` is in `usable`, or has its reason in `failures`. `order` and `missing` are as given."""

    names: tuple[str, ...]
    usable: Mapping[str, Compared]
    failures: Mapping[str, str]
    plan: Plan
    order: Order
    missing: str | None

    @property
    def first(self) -> Sample:
        """The first series that could be used. The others have the same kinds of terms."""
        return next(iter(self.usable.values())).sample

    @property
    def methods_by_lead(self) -> list[Method]:
        """The methods, with the one that leads for the most series first."""
        leads = Counter(compared.lead.label for compared in self.usable.values() if compared.lead)
        first = max(self.plan.methods, key=lambda method: leads[method.label])
        return sorted(self.plan.methods, key=lambda method: method is not first)

    def rows(self, name: str) -> tuple[Row, ...]:
        """A series' rows, all failed if the series did."""
        if name in self.usable:
            return self.usable[name].rows
        model = {"n": 0, "order": 0, "trend": self.first.trend}
        return tuple(self.plan.failed(method, f"failed: {self.failures[name]}", model) for method in self.plan.methods)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Every failure and note, each once, after the names of the series that it is about."""
        sources: dict[str, list[str]] = {}
        for name in self.names:
            for note in self.usable[name].notes if name in self.usable else [Doubt(self.failures[name], "unusable")]:
                sources.setdefault(note, []).append(name)
        return tuple(
            prefixed("All series", note) if len(names) == len(self.names) > 2 else attributed(note, names)
            for note, names in sources.items()
        )


class Window(NamedTuple):
    """The periods from `start` up to `stop`, and a row for each method."""

    start: int
    stop: int
    rows: tuple[Row, ...]


@dataclass(frozen=True, eq=False)
class Rolled:
    """The windows of a sample, oldest first."""

    sample: Sample
    plan: Plan
    expanding: bool
    windows: tuple[Window, ...]

    def dates(self, window: Window) -> tuple[str, str]:
        """The first and the last date of a window."""
        return self.sample.label(window.start), self.sample.label(window.stop - 1)

    def describe(self) -> str:
        """The series, its model and its windows, in a line."""
        length = self.windows[0].stop
        kind = f"expanding windows of {length} or more" if self.expanding else f"moving windows of {length}"
        return f"{self.sample.describe()}, in {kind}"

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """The series' notes, and the first note of each kind on the windows, with the number that have one."""
        kinds: dict[tuple[str, str], tuple[str, dict[int, None]]] = {}
        for position, window in enumerate(self.windows):
            notes = [note for row in window.rows if not row.declined for note in row.interval.notes]
            for note in (note for note in (*notes, *refusals(window.rows)) if note not in self.sample.notes):
                kind = (code_of(note) or note, getattr(note, "about", ""))
                kinds.setdefault(kind, (note, {}))[1][position] = None
        total = len(self.windows)
        counted = (
            prefixed(f"In {len(at)} of {total} windows, first {' to '.join(self.dates(self.windows[min(at)]))}", note)
            for note, at in kinds.values()
        )
        return (*self.sample.notes, *counted)
