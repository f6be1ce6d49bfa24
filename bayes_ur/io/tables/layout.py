"""From a grid of cells to the series that it holds: in columns, in rows, in long form, or years by months."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from bayes_ur.core.arrays import Floats
from bayes_ur.core.dates.forms import MONTHS_IN, part_of_year
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, Note, setting
from bayes_ur.io.cells.grid import Grid, spread
from bayes_ur.io.cells.names import distinguished, find
from bayes_ur.io.cells.numbers import number_in, rough_values
from bayes_ur.io.tables.axis import Axis, axes, heading
from bayes_ur.io.tables.body import (
    counts_rows,
    dated_body,
    holds_numbers,
    refuse_text,
    refuse_unread_dates,
    undated_body,
)
from bayes_ur.io.tables.columns import series_of
from bayes_ur.io.tables.headers import column_names, header_rows
from bayes_ur.io.tables.table import ParsedTable, SeriesEntry


def entries(grid: Grid, *, date_column: str | None, dayfirst: bool | None, na: Collection[str]) -> list[SeriesEntry]:
    """Every series of a grid, each with a name of its own."""
    if not grid.cells.size:
        return []
    found = [entry for table in _tables(grid, date_column, dayfirst, na) for entry in series_of(table)]
    names = distinguished([entry.name for entry in found], [])
    return [
        entry if name == entry.name else replace(entry, name=name, aliases=(*entry.aliases, entry.name))
        for entry, name in zip(found, names, strict=True)
    ]


def _tables(grid: Grid, date_column: str | None, dayfirst: bool | None, na: Collection[str]) -> Iterator[ParsedTable]:
    if date_column is None:
        grid, found = _oriented(grid, dayfirst)
    else:
        found = [] if date_column.lower() == "none" else _chosen_axis(grid, date_column, dayfirst, na)
    if not found:
        yield from _undated(grid, na, check=date_column is None)
    elif starts := _blocks(grid, found):
        for first, stop in pairwise([0, *starts, grid.width]):
            yield from _tables(grid.between(first, stop), None, dayfirst, na)
    elif body := dated_body(grid, found[0]):
        # Other columns of dates are not series, though a column that merely could be dates may be one.
        timed = {column for axis in found if axis is found[0] or not axis.bare for column in axis.columns}
        timed |= {axis.columns[0] for axis in found if _same_periods(axis, found[0])}
        others = [column for column in range(grid.width) if column not in timed]
        numeric = [column for column in others if holds_numbers(grid.cells[body.rows, column], na)]
        # Text may fill most of the only series, as in its early years, and leave the rest of it sound.
        numeric = numeric or [c for c in others if np.isfinite(rough_values(grid.cells[body.rows, c])).sum() > 2]
        if not numeric:
            refuse_text(grid, found[0], na)
        table = ParsedTable(grid, body, found[0], numeric)
        if by_period := _unfolded(table, found[0]):
            yield from _tables(by_period[0], None, dayfirst, na)
            table = replace(table, numeric=[c for c in numeric if c not in by_period[1]], minor=True)
        yield table


def _oriented(grid: Grid, dayfirst: bool | None) -> tuple[Grid, list[Axis]]:
    """The grid with time running down, and its columns of dates."""
    every = axes(grid, dayfirst)
    down = [axis for axis in every if dated_body(grid, axis)]
    if down and down[0].count >= grid.width:
        return grid, down
    turned = grid.transposed()
    numbered = (row for row in range(grid.height) if sum(map(bool, map(number_in, spread(grid.cells[row], 60)))) > 2)
    top = next(numbered, grid.height)  # dates run across above the data, never within it
    across = [axis for axis in axes(turned.between(0, top + 2), dayfirst) if axis.columns[0] <= top and axis.count > 1]
    across = [axis for axis in across if dated_body(turned, axis)]
    if across and (not down or (across[0].count > down[0].count and (down[0].columns[0] > 0 or down[0].count < 3))):
        return turned, across
    if every and not down and every[0].count > 1:
        refuse_text(grid, every[0], ())
    return grid, down


def _chosen_axis(grid: Grid, wanted: str, dayfirst: bool | None, na: Collection[str]) -> list[Axis]:
    found = axes(grid, dayfirst)
    body = (dated_body(grid, found[0]) if found else None) or undated_body(grid, na)
    rows = header_rows(grid, body.start if body else 1)
    names = column_names(grid, rows, range(grid.width), found[0].columns[0] if found else None)
    labels = [[grid.title(column), *(row[column] for row in rows)] for column in range(grid.width)]
    column = find(wanted, names, labels, "column", grid.name)
    if not (chosen := axes(grid, dayfirst, column)):
        raise InputError(f"Cannot read '{names[column]}' of {grid.name} as dates. Write them as 1984Q1 or 1984-01-31.")
    return chosen + [replace(axis, named=False, bare=False) for axis in found if axis.columns[0] != column]


def _same_periods(axis: Axis, main: Axis) -> bool:
    both = axis.dates.found & main.dates.found
    years = [dates.stamps[both].astype("M8[Y]") for dates in (axis.dates, main.dates)]
    return bool(both.any() and (years[0] == years[1]).mean() > 0.9)


def _blocks(grid: Grid, found: list[Axis]) -> list[int]:
    """Where further tables start, when several stand side by side and each has dates of its own."""

    def title(axis: Axis) -> str:
        above = [text for text in grid.texts(axis.columns[0], slice(int(axis.dates.found.argmax()))) if text]
        return "date" if axis.named else "".join(filter(str.isalpha, above[-1])).lower() if above else ""

    main = found[0]
    own = [axis for axis in found if axis.count == axis.dates.found.sum() > 2 and title(axis) == title(main)]
    if main not in own or all(np.array_equal(axis.dates.stamps, main.dates.stamps, equal_nan=True) for axis in own):
        return []
    own.sort(key=lambda axis: axis.columns[0])
    if max(own[-1].columns) == grid.width - 1:
        own.pop()
    return [min(later.columns) for earlier, later in pairwise(own) if min(later.columns) > max(earlier.columns) + 1]


def _unfolded(table: ParsedTable, axis: Axis) -> tuple[Grid, Collection[int]] | None:
    """A table of years by months or quarters as one with a row for each period, and the named columns that it took."""
    grid, rows = table.grid, table.body.rows
    if (axis.dates.grains[rows] != "Y").any():
        return None
    header = header_rows(grid, table.body.start)
    months = named = next(filter(None, map(_named_periods, reversed(header))), {})
    note = Note(f"The table of years by {'quarters' if len(named) == 4 else 'months'} is one series.", "unfolded")
    if not named:
        after = [column for column in table.numeric if column > max(axis.columns)]
        months, values = dict(zip(after, range(1, 13), strict=False)), grid.cells[np.ix_(spread(rows, 60), after[:13])]
        unnamed = all(row[c].lstrip("0") in ("", str(month)) for row in header[-1:] for c, month in months.items())
        if len(months) < 12 or not unnamed or grid.turned:
            return None
        if not _ends_in(np.mean, values):
            if len(after) > 12 and not _ends_in(np.sum, values):
                return None
            way_out = f"If they are series, use {setting('column', 'NAME')}, as with '{grid.title(after[0])}'."
            note = Doubt(f"The twelve columns after the year were read as its months. {way_out}", "unfolded")
    labels = [column for column in range(min(months)) if column not in axis.columns]
    cells = [["date", *(header[-1][column] if header else "" for column in labels), "value"]] + [
        [str(year + np.timedelta64(month - 1, "M")), *grid.cells[at, labels], grid.cells[at, column]]
        for at, year in zip(rows, axis.dates.stamps[rows].astype("M8[M]"), strict=True)
        for column, month in months.items()
    ]
    numbers = [0, *np.repeat(grid.row_numbers[rows], len(months))]
    facts = {"separator": grid.separator, "turned": grid.turned, "notes": (*grid.notes, note)}
    return Grid.of(cells, grid.name, numbers, **facts), {*labels, *named}


def _named_periods(row: list[str]) -> dict[int, int]:
    """The first month of each column, if a row names all twelve months or all four quarters."""
    parts = {column: part for column, text in enumerate(row) if (part := part_of_year(text))}
    for grain in "MQ":
        # Of two columns for one month, the second is a run of months, such as Jan-Dec.
        firsts = {part.month: column for column, part in reversed(parts.items()) if part.kind == grain}
        if sorted(firsts) == list(range(1, 13, MONTHS_IN[grain])):
            return {firsts[month]: month for month in sorted(firsts)}
    return {}


def _ends_in(summary: Callable[[Floats], float], cells: NDArray[np.object_]) -> bool:
    """Whether a thirteenth column differs from this summary of the first twelve by far less than it varies."""
    rows = [row for row in map(rough_values, cells) if len(row) == 13 and np.isfinite(row).all()]
    errors, changes = [row[12] - summary(row[:12]) for row in rows], np.diff([row[12] for row in rows])
    return len(rows) > 1 and bool(np.median(np.abs(errors)) < 0.2 * np.abs(changes).mean())


def _undated(grid: Grid, na: Collection[str], *, check: bool) -> Iterator[ParsedTable]:
    if not (body := undated_body(grid, na)):
        return
    if len(body.rows) == 1 and body.start == 0 and grid.width > 4:
        yield from _undated(grid.transposed(), na, check=check)
        return
    if check:
        refuse_unread_dates(grid, body, na)
    numeric = [column for column in range(grid.width) if holds_numbers(grid.cells[body.rows, column], na)]
    counted = check and len(numeric) > 1 and bool(heading(grid, 0)) and counts_rows(grid, body.rows, 0)
    yield ParsedTable(grid, body, None, numeric[1:] if counted else numeric, counted)
