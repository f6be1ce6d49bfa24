"""A table whose dates and numbers have been found, and where each of its series lies."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayes_ur.core.arrays import Positions
from bayes_ur.core.dates.forms import cell_text, take_apart
from bayes_ur.core.dates.words import words
from bayes_ur.io.cells.grid import Grid, spread
from bayes_ur.io.cells.numbers import number_in
from bayes_ur.io.tables.axis import Axis
from bayes_ur.io.tables.body import Body

_DOTS = frozenset((".", "..", "...", "…"))
_LAST_ACTUAL = re.compile(r"(?:estimate|forecast|projection)s? (?:start|begin)s? after|(?:last|latest) actual")


@dataclass(frozen=True, eq=False)
class ParsedTable:
    """A grid whose data rows, dates and numbers are known. If undated, it may be `counted` by its first column.

    A `minor` table, such as that of annual means beside the months, is read only if asked for.
    """

    grid: Grid
    body: Body
    axis: Axis | None
    numeric: list[int]
    counted: bool = False
    minor: bool = False

    @cached_property
    def decimal_mark(self) -> str:
        """The decimal mark that the table as a whole leaves no doubt of, or ""."""
        cells = self.grid.cells[np.ix_(spread(self.body.rows, 100), spread(self.numeric, 50))].ravel()
        numbers = list(filter(None, map(number_in, cells)))
        points, commas = any(np.isnan(n.comma) for n in numbers), any(np.isnan(n.point) for n in numbers)
        return "" if points == commas else "." if points else ","

    @cached_property
    def is_dotted(self) -> bool:
        """Whether dots stand anywhere for no value."""
        return any(not _DOTS.isdisjoint(self.grid.cells[self.body.rows, column]) for column in self.numeric)

    @cached_property
    def forecast_heading(self) -> tuple[int, int] | None:
        """The row and the column of a heading such as "Estimates Start After"."""
        outside = [*range(self.body.start), *self.body.strays[-20:].tolist()] if self.axis else []
        columns = self.axis.columns if self.axis and self.grid.turned else range(self.grid.width)
        cells = ((row, column) for row in outside[-200:] for column in columns)
        return next((at for at in cells if _LAST_ACTUAL.match(" ".join(words(str(self.grid.cells[at]))))), None)


@dataclass(frozen=True, eq=False)
class SeriesEntry:
    """Where one series lies: its dated `rows`, and its `strays`, which have no date.

    A `minor` one, such as a column of codes or of text, is read only if asked for.
    """

    name: str
    aliases: tuple[str, ...]
    table: ParsedTable
    rows: Positions
    strays: Positions
    column: int
    minor: bool

    @property
    def last_actual(self) -> str:
        """The date after which the file says that the values are forecasts, or ""."""
        if (heading := self.table.forecast_heading) is None:
            return ""
        across = self.table.axis is not None and heading[1] in self.table.axis.columns
        text = cell_text(self.table.grid.cells[(heading[0], self.column) if across else (self.rows[0], heading[1])])
        return text if take_apart(text) else ""
