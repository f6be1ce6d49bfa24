"""What the results of `compare`, `compare_many` and `rolling` share: their plain data, and how they show."""

from abc import ABC, abstractmethod
from typing import Any

import pandas as pd

from bayes_ur.comparison.plan import Plan
from bayes_ur.core.records.interval import Interval
from bayes_ur.render.exports import csv_table, deliver
from bayes_ur.render.files import PathLike
from bayes_ur.render.tables import Block, as_html, as_text

_FIELDS = ("method", "kind", "target", "status", "estimate", "lower", "upper")
_COLUMNS = (
    "series", "method", "estimate", "lower", "upper", "holds_one", "kind", "target", "status", "level", "pieces", "n",
    "start", "end", "order", "trend", "breaks", "seasons", "seed", "notes",
)  # fmt: skip


def interval_record(interval: Interval, shared_notes: tuple[str, ...] = ()) -> dict[str, Any]:
    """An interval as plain data, with its own notes after those on its series."""
    return {
        **{name: getattr(interval, name) for name in _FIELDS},
        "pieces": [list(piece) for piece in interval.pieces],
        "holds_one": 1 in interval if interval.pieces else None,
        "options": dict(interval.options),
        "notes": list(map(str, dict.fromkeys((*shared_notes, *interval.notes)))),
    }


class Tabular(ABC):
    """A result that is a table of intervals."""

    _plan: Plan

    @property
    def level(self) -> float:
        """The probability of each interval by itself."""
        return self._plan.level

    @property
    def seed(self) -> int:
        """The seed that gives these numbers again."""
        return self._plan.seed

    @abstractmethod
    def _records(self) -> list[dict[str, Any]]:
        """The model and the intervals of each series or window."""

    @abstractmethod
    def _blocks(self, width: int | None) -> list[Block]:
        """What it shows of itself, with tables no wider than `width` where that can be helped."""

    @abstractmethod
    def _latex(self) -> str:
        """Its tables in LaTeX."""

    def to_records(self) -> list[dict[str, Any]]:
        """Plain data for each series or window, as under "results" in the command's JSON."""
        return self._records()

    def to_frame(self) -> pd.DataFrame:
        """A tidy table, with a row for each interval."""
        rows = [
            record | interval | {
                "pieces": tuple(map(tuple, interval["pieces"])),
                "breaks": ", ".join(record["breaks"]),
                "notes": " ".join(interval["notes"]),
            }
            for record in self._records()
            for interval in record["intervals"]
        ]  # fmt: skip
        frame = pd.DataFrame(rows, columns=_COLUMNS)
        counts = {name: "Int64" for name in ("n", "order", "seasons") if frame[name].isna().any()}
        return frame.astype({"holds_one": "boolean", **counts})

    def to_csv(self, path: PathLike | None = None) -> str:
        """`to_frame()` as CSV text, which is also written to `path` if one is given."""
        return deliver(csv_table(self.to_frame()), path)

    def to_latex(self, path: PathLike | None = None) -> str:
        """LaTeX tables that need only the booktabs package, which are also written to `path` if one is given."""
        return deliver(self._latex(), path)

    def __repr__(self) -> str:
        return as_text(self._blocks(80))

    def _repr_html_(self) -> str:
        return as_html(self._blocks(None))
