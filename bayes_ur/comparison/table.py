"""What the results of `compare`, `compare_many`, `rolling` and `compare_periods` share."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

from bayes_ur.comparison.plan import Plan
from bayes_ur.comparison.records import Record
from bayes_ur.render.result import Result


class Planned(Protocol):
    """What the record behind every table has."""

    @property
    def plan(self) -> Plan:
        """Its methods, level and seed."""

    @property
    def notes(self) -> tuple[str, ...]:
        """Each of its notes, once."""


Outcome = TypeVar("Outcome", bound=Planned)


@dataclass(frozen=True, eq=False, repr=False)
class IntervalTable(Result, Generic[Outcome]):
    """A table of intervals. `outcome` is the plain record that its views render, for the package's own use."""

    outcome: Outcome

    @property
    def level(self) -> float:
        """The probability of each interval by itself."""
        return self.outcome.plan.level

    @property
    def seed(self) -> int:
        """The seed that gives these numbers again."""
        return self.outcome.plan.seed

    @property
    def notes(self) -> tuple[str, ...]:
        """Every note once, after the names of the methods, series or windows that it is about."""
        return self.outcome.notes

    @abstractmethod
    def to_records(self) -> list[Record]:
        """Plain data for each series or window, as under "results" in the command's JSON."""
