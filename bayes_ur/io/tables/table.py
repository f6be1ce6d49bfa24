"""A table whose dates and numbers have been found, and where each of its series lies."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Positions
from bayes_ur.core.dates.forms import cell_text, take_apart
from bayes_ur.core.dates.words import words
from bayes_ur.io.cells.grid import Grid, spread
from bayes_ur.io.cells.marks import DOTS
from bayes_ur.io.cells.numbers import shown_mark
from bayes_ur.io.tables.axis import Axis
from bayes_ur.io.tables.body import Body

_LAST_ACTUAL = re.compile(r"(?:estimate|forecast|projection)s? (?:start|begin)s? after|(?:last|latest) actual")


@dataclass(frozen=True, eq=False)
class ParsedTable:
    """A grid whose data rows, dates and columns of numbers are known. An undated one may have a `counter` of time.

    A `minor` table, such as that of annual means beside the months, is read only if asked for.
    """

    grid: Grid
    body: Body
    axis: Axis | None
    numeric: list[int]
    counter: pd.Series | None = None
    minor: bool = False

    @cached_property
    def decimal_mark(self) -> str:
        """The decimal mark that the table as a whole shows, or ""."""
        return shown_mark(self.grid.cells[np.ix_(spread(self.body.rows, 100), spread(self.numeric, 50))].ravel())

    @cached_property
    def is_dotted(self) -> bool:
        """Whether dots stand anywhere for no value."""
        return any(not DOTS.isdisjoint(self.grid.cells[self.body.rows, column]) for column in self.numeric)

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
