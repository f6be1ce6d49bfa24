"""A file's cells as a rectangle, before anything is known of what they mean."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from bayes_ur.core.dates.calendar import MAX_OBSERVATIONS
from bayes_ur.core.dates.forms import cell_text
from bayes_ur.core.errors import InputError

MAX_BYTES = 100 * 2**20
MOST_ROWS = MAX_OBSERVATIONS + 1000  # with room for titles and footnotes
HEAD = 500  # rows that show whether a long table is in long form
MAX_CELLS = MAX_BYTES // 2  # a value and its separator take two bytes at least

_FREE_CELLS = 4_000_000  # which cost little even if all are blank

Cell = str | float  # a float where the format stores numbers as such, so that no decimal mark need be guessed
Item = TypeVar("Item")


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells, with "" for a blank, and the numbers that their rows and columns have in the file.

    `separator` is that of a text file, and `lengths` counts the cells of its first rows. `headed` says that the first
    row, and only that, is known to hold names. `turned` says that the file's rows are the columns here.
    """

    cells: NDArray[np.object_]
    name: str
    row_numbers: NDArray[Any]
    column_numbers: NDArray[Any]
    separator: str = ""
    lengths: tuple[int, ...] = ()
    headed: bool = False
    turned: bool = False
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, rows: Sequence[Sequence[Cell]], name: str, numbers: Sequence[int] = (), **facts: Any) -> "Grid":
        """The grid of rows that may differ in length, without the columns that are empty throughout."""
        width = max(map(len, rows), default=0)
        if len(rows) * width > _FREE_CELLS:
            rows = [_without_trailing_blanks(row) for row in rows]
            width = max(map(len, rows))
            check_filling(len(rows), width, sum(len(row) - row.count("") for row in rows), name, f"{width:,}")
        cells = np.full((len(rows), width), "", dtype=object)
        for at, row in enumerate(rows):
            cells[at, : len(row)] = row
        used = np.flatnonzero((cells != "").any(axis=0))
        row_numbers = np.array(numbers) if len(numbers) else np.arange(1, len(rows) + 1)
        return cls(cells if len(used) == width else cells[:, used], name, row_numbers, used + 1, **facts)

    @property
    def height(self) -> int:
        """The number of rows."""
        return len(self.cells)

    @property
    def width(self) -> int:
        """The number of columns."""
        return int(self.cells.shape[1])

    def texts(self, column: int, rows: Any = slice(None)) -> list[str]:
        """A column's cells as text."""
        return [cell_text(cell) for cell in self.cells[rows, column]]

    def place(self, row: int) -> str:
        """Where the user finds a row of this grid."""
        return f"{'column' if self.turned else 'row'} {self.row_numbers[row]}"

    def title(self, column: int) -> str:
        """What to call a column that has no name."""
        return f"{'row' if self.turned else 'column'} {self.column_numbers[column]}"

    def transposed(self) -> "Grid":
        """The grid with its rows as columns."""
        numbers = {"row_numbers": self.column_numbers, "column_numbers": self.row_numbers}
        return replace(self, cells=self.cells.T, turned=not self.turned, headed=False, **numbers)  # type: ignore[arg-type]

    def between(self, first: int, stop: int) -> "Grid":
        """Some neighbouring columns."""
        return replace(self, cells=self.cells[:, first:stop], column_numbers=self.column_numbers[first:stop])


def check_size(size: int, name: str, state: str = "") -> None:
    """Refuse a file that is past the limit."""
    if size > MAX_BYTES:
        raise InputError(f"{name} is larger than the limit of 100 MB{state}. Save the series that you need apart.")


def check_area(cells: int, name: str) -> None:
    """Refuse a table that is small on disk only because most of it is blank or repeated."""
    if cells > MAX_CELLS:
        raise InputError(
            f"{name} spans more than the limit of {MAX_CELLS:,} cells. Save the series that you need apart."
        )


def check_filling(height: int, width: int, filled: int, name: str, last_column: str) -> None:
    """Refuse a table whose rectangle would cost far more than its `filled` cells."""
    if height * width > _FREE_CELLS + 100 * filled or height > MOST_ROWS + 2 * filled:
        raise InputError(
            f"{name} reaches row {height:,} and column {last_column}, though only {filled:,} cells hold anything. "
            "Delete the stray cells that lie so far out."
        )
    check_area(height * width, name)


def _without_trailing_blanks(row: Sequence[Cell]) -> Sequence[Cell]:
    return row[: next((at for at in range(len(row), 0, -1) if row[at - 1] != ""), 0)]


def spread(items: Sequence[Item] | NDArray[Any], count: int) -> list[Item]:
    """At most `count` items, from all over."""
    if len(items) <= count:
        return list(items)
    return [items[at * (len(items) - 1) // (count - 1)] for at in range(count)]


def share(truths: Iterable[object]) -> float:
    """The fraction that is true, and 0 of none."""
    votes = [bool(truth) for truth in truths]
    return sum(votes) / max(len(votes), 1)
