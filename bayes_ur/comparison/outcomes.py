"""The plain records behind the results of `compare`, `compare_many` and `rolling`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from bayes_ur.advice.adviser import NAME, Advice, Candidate, advise, finding_of
from bayes_ur.advice.remedies import IN_A_COMPARISON, with_remedies
from bayes_ur.comparison.method import Method
from bayes_ur.comparison.notes import attributed, prefixed
from bayes_ur.comparison.plan import Plan, Row
from bayes_ur.core.notes import Doubt, Note, code_of, listed
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.sample import Order, Sample
from bayes_ur.frequentist.screens.residual_checks import ResidualChecks, check_residuals
from bayes_ur.frequentist.screens.series import quick_doubts, touching
from bayes_ur.models.break_search import series_findings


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
    """A sample, a row for each method, and the `findings` of the screens about the series."""

    sample: Sample
    plan: Plan
    rows: tuple[Row, ...]
    findings: tuple[Note, ...]
    missing: str | None = None  # as it was asked for

    @classmethod
    def of(cls, sample: Sample, plan: Plan, rows: Iterable[Row]) -> "Compared":
        """The rows, with those findings that touch any of the methods that ran."""
        rows = tuple(rows)
        ran = [row for row in rows if not row.reason] or rows
        return cls(sample, plan, rows, touching(series_findings(sample), *(row.traits for row in ran)))

    @cached_property
    def checks(self) -> ResidualChecks:
        """What the residuals show."""
        return check_residuals(self.sample)

    def own_notes(self, row: Row) -> list[str]:
        """A row's notes, without those about the series."""
        # A row also has the doubts of the quick screens, which the full ones may have traced to another cause.
        shared = (*self.sample.notes, *self.findings, *quick_doubts(self.sample))
        return [note for note in row.interval.notes if finding_of(note) not in shared]

    def candidate(self, row: Row) -> Candidate:
        """A row as the adviser sees it, with every note that touches it."""
        notes = (*self.sample.notes, *touching(self.findings, row.traits), *self.own_notes(row))
        return Candidate(replace(row.interval, notes=notes), row.traits, row.posterior)

    def doubts_beside(self, row: Row) -> list[Doubt]:
        """The doubts about a row that gave numbers, without those that it shares with the answer."""
        candidate, shared = self.candidate(row), set(map(finding_of, self.recommended.notes))
        doubts = [note for note in candidate.interval.notes if isinstance(note, Doubt) and not row.reason]
        return [doubt for doubt in doubts if finding_of(doubt) not in shared or doubt == candidate.defeat]

    @cached_property
    def _advice(self) -> Advice:
        for position, row in enumerate(self.rows):
            if row.method.name == NAME and row.interval.pieces:  # which has been through the adviser
                return Advice(replace(row.interval, method=NAME), position)
        candidates = [self.candidate(row) for row in self.rows]
        found, lead = advise(self.sample, candidates)
        robust = "" if any(candidate.robust for candidate in candidates) else IN_A_COMPARISON
        notes = with_remedies(found.notes, self.sample, robust, found.options.get("based_on", ""))
        return Advice(replace(found, notes=notes), lead)

    @property
    def recommended(self) -> Interval:
        """The answer. Its notes say what widened it, and hold the doubts that bear on it."""
        return self._advice.recommended

    @property
    def answer_row(self) -> Row:
        """The answer, for a table that shows it as one more row."""
        return Row(Method(NAME), self.recommended)

    @property
    def lead(self) -> Row | None:
        """The row that the answer rests on, if any is sound."""
        return None if self._advice.lead is None else self.rows[self._advice.lead]

    @property
    def summarises(self) -> bool:
        """Whether the answer deserves a line of its own among the rows: it is neither the only row, nor one by name."""
        stands_alone = [row.interval.pieces for row in self.rows] == [self.recommended.pieces]
        return bool(self.recommended.pieces) and not stands_alone and all(row.label != NAME for row in self.rows)

    @property
    def doubtful(self) -> bool:
        """Whether there is a doubt about the answer."""
        return any(isinstance(note, Doubt) for note in self.recommended.notes)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Every note on the series and on its intervals, each once. Only those that bear on the answer have advice."""
        advised = {finding_of(note): note for note in self.recommended.notes}
        sources: dict[str, list[str]] = {}
        for row in self.rows:
            for note in () if row.declined else self.own_notes(row):
                sources.setdefault(advised.get(note, note), []).append(row.label)
        # Every method sees the same slow tail, in figures of its own.
        tails = sorted((note for note in sources if code_of(note) == "slow_tail"), key=lambda note: note not in advised)
        own = (attributed(note, labels) for note, labels in sources.items() if note not in tails[1:])
        series = dict.fromkeys(advised.get(note, note) for note in (*self.sample.notes, *self.findings))
        return (*series, *own, *refusals(self.rows))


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

    @cached_property
    def shown_methods(self) -> tuple[Method, ...]:
        """The columns of a table or a picture: the recommended interval if it adds anything, and then the methods."""
        return (Method(NAME),) * any(compared.summarises for compared in self.usable.values()) + self.plan.methods

    def rows(self, name: str) -> tuple[Row, ...]:
        """A series' rows, all failed if the series did."""
        return self.shown_rows(name)[-len(self.plan.methods) :]

    def shown_rows(self, name: str) -> tuple[Row, ...]:
        """A series' row for each of the `shown_methods`."""
        if compared := self.usable.get(name):
            return (compared.answer_row, *compared.rows)[-len(self.shown_methods) :]
        model = {"n": 0, "order": 0, "trend": self.first.trend}
        return tuple(self.plan.failed(method, f"failed: {self.failures[name]}", model) for method in self.shown_methods)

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
