"""The plain record behind the result of `compare_periods`."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from bayes_ur.comparison.notes import attributed
from bayes_ur.comparison.outcomes import Compared
from bayes_ur.comparison.periods.changes import Change, change, shown_rows
from bayes_ur.comparison.plan import Plan
from bayes_ur.core.notes import Note
from bayes_ur.core.sample import Sample

CHOSEN_DATES = Note(
    "A date that was picked by looking at the data overstates the evidence for a change. varying needs no date.",
    "chosen_dates",
)


@dataclass(frozen=True, eq=False)
class Divided:
    """A whole sample, and the comparison of each of its periods, oldest first."""

    sample: Sample
    plan: Plan
    periods: tuple[Compared, ...]

    @property
    def names(self) -> list[str]:
        """Each period's first and last date."""
        return [f"{period.sample.label(0)} to {period.sample.label(-1)}" for period in self.periods]

    @property
    def labels(self) -> list[str]:
        """The recommended interval, and then the methods."""
        return list(shown_rows(self.periods[0]))

    @cached_property
    def changes(self) -> dict[tuple[int, int], dict[str, Change]]:
        """Each method's change from each period to the next, and from the first to the last."""
        pairs = [*pairwise(range(len(self.periods))), (0, len(self.periods) - 1)]
        return {
            (a, b): {label: change(self.periods[a], self.periods[b], label) for label in self.labels}
            for a, b in dict.fromkeys(pairs)
        }

    def attribute(self, notes: Iterable[Iterable[str]]) -> list[str]:
        """Each period's notes, once each and after the names of their periods, unless the series itself has them."""
        owners: dict[str, list[str]] = {}
        for name, own in zip(self.names, notes, strict=True):
            for note in own:
                owners.setdefault(note, []).append(name)
        return [attributed(note, names) for note, names in owners.items() if note not in self.sample.series.notes]

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Every note on the series and on its periods."""
        return (*self.sample.series.notes, *self.attribute([period.notes for period in self.periods]), CHOSEN_DATES)
