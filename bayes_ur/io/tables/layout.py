"""From a grid of cells to the series that it holds: in columns, in rows, in long form, or years by months."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Positions
from bayes_ur.core.dates.forms import MONTHS_IN, cell_text, part_of_year
from bayes_ur.core.dates.words import time_unit, words
from bayes_ur.core.errors import InputError
from bayes_ur.io.cells.grid import Grid, spread
from bayes_ur.io.cells.names import distinguished, find, is_wordy
from bayes_ur.io.cells.numbers import is_missing, number_in, shown_mark
from bayes_ur.io.tables.axis import Axis, axes, heading
from bayes_ur.io.tables.body import (
    Body,
    dated_body,
    holds_numbers,
    refuse_overflow,
    refuse_text,
    refuse_unread_dates,
    row_counter,
    undated_body,
)
from bayes_ur.io.tables.headers import column_names, header_rows
from bayes_ur.io.tables.long_form import codes_of, combined, key_columns, label_codes

_ROW_NAMES = {"unnamed 0", "rownames", "index", "obs", "id", "no", "n", "row", "t", "x", "i"}


@dataclass(frozen=True, eq=False)
class Table:
    """A grid whose data rows, dates and columns of numbers are known. An undated one may have a `counter` of time."""

    grid: Grid
    body: Body
    axis: Axis | None
    numeric: list[int]
    counter: pd.Series | None = None

    @cached_property
    def decimal_mark(self) -> str:
        """The decimal mark that the table as a whole shows, or ""."""
        return shown_mark(self.grid.cells[np.ix_(spread(self.body.rows, 100), spread(self.numeric, 50))].ravel())


@dataclass(frozen=True, eq=False)
class Entry:
    """Where one series lies. A `minor` one, such as a column of codes or of text, is read only if asked for."""

    name: str
    aliases: tuple[str, ...]
    table: Table
    rows: Positions
    column: int
    minor: bool

    @property
    def runs_in_time(self) -> bool:
        """Whether it has more than two dates, and hardly ever the same one twice."""
        if self.table.axis is None:
            return False
        dates = self.table.axis.dates
        distinct = len(set(zip(dates.stamps[self.rows].tolist(), dates.grains[self.rows], strict=True)))
        return distinct > max(2, 0.45 * len(self.rows))


def entries(grid: Grid, *, date_column: str | None, dayfirst: bool | None, na: Collection[str]) -> list[Entry]:
    """Every series of a grid, each with a name of its own."""
    if not grid.cells.size:
        return []
    found = [entry for table in _tables(grid, date_column, dayfirst, na) for entry in _entries(table, na)]
    names = distinguished([entry.name for entry in found], [])
    return [
        entry if name == entry.name else replace(entry, name=name, aliases=(*entry.aliases, entry.name))
        for entry, name in zip(found, names, strict=True)
    ]


def _tables(grid: Grid, date_column: str | None, dayfirst: bool | None, na: Collection[str]) -> Iterator[Table]:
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
        if unfolded := _unfolded(grid, found[0], body):
            yield from _tables(unfolded, None, dayfirst, na)
            return
        # Other columns of dates are not series, though a column that merely could be dates may be one.
        timed = {column for axis in found if axis is found[0] or not axis.bare for column in axis.columns}
        timed |= {axis.columns[0] for axis in found if _same_periods(axis, found[0])}
        numeric = [c for c in range(grid.width) if c not in timed and holds_numbers(grid.cells[body.rows, c], na)]
        if not numeric:
            refuse_text(grid, found[0], na)
        yield Table(grid, body, found[0], numeric)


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


def _unfolded(grid: Grid, axis: Axis, body: Body) -> Grid | None:
    """A table with a row for each year and a column for each month or quarter, as one with a row for each period."""
    if (axis.dates.grains[body.rows] != "Y").any():
        return None
    rows = header_rows(grid, body.start)
    for row in reversed(rows):
        parts = {column: part for column, text in enumerate(row) if (part := part_of_year(text))}
        for grain in "MQ":
            months = {column: part.month for column, part in parts.items() if part.kind == grain}
            if sorted(months.values()) != list(range(1, 13, MONTHS_IN[grain])):
                continue
            labels = [c for c in range(min(months)) if c not in axis.columns]
            years = axis.dates.stamps[body.rows].astype("M8[M]")
            cells = [["date", *(row[column] for column in labels), "value"]] + [
                [str(year + np.timedelta64(month - 1, "M")), *grid.cells[at, labels], grid.cells[at, column]]
                for at, year in zip(body.rows, years, strict=True)
                for column, month in months.items()
            ]
            numbers = [0, *np.repeat(grid.row_numbers[body.rows], len(months))]
            notes = (*grid.notes, f"The table of years by {'months' if grain == 'M' else 'quarters'} is one series.")
            return Grid.of(cells, grid.name, numbers, separator=grid.separator, turned=grid.turned, notes=notes)
    return None


def _undated(grid: Grid, na: Collection[str], *, check: bool) -> Iterator[Table]:
    if not (body := undated_body(grid, na)):
        return
    if len(body.rows) == 1 and body.start == 0 and grid.width > 4:
        yield from _undated(grid.transposed(), na, check=check)
        return
    if check:
        refuse_unread_dates(grid, body, na)
    numeric = [column for column in range(grid.width) if holds_numbers(grid.cells[body.rows, column], na)]
    counts = row_counter(grid, body.rows, 0) if check and len(numeric) > 1 and heading(grid, 0) else None
    if counts is None:
        yield Table(grid, body, None, numeric)
    else:
        yield Table(grid, body, None, numeric[1:], pd.Series(counts, index=body.rows))


def _entries(table: Table, na: Collection[str]) -> list[Entry]:
    grid, rows, axis = table.grid, table.body.rows, table.axis
    if not table.numeric:
        return []
    refuse_overflow(grid, table.body, table.numeric)
    header = header_rows(grid, table.body.start)
    names = column_names(grid, header, table.numeric, axis.columns[0] if axis else None)
    numeric, timed = set(table.numeric), axis.columns if axis else ()
    rest = [column for column in range(grid.width) if column not in numeric and column not in timed]
    worded = [
        c for c in rest if any(is_wordy(text) and not is_missing(text) for text in grid.texts(c, spread(rows, 9)))
    ]
    labels = {} if grid.turned and len(worded) > 20 else {c: label_codes(grid.cells[rows, c]) for c in worded}
    keys, groups = _groups(table, labels, names)
    leads = [int(group[0]) for group in groups]
    member = np.repeat(leads, [len(group) for group in groups])
    everyone = np.concatenate(groups)

    def is_fixed(column: int) -> bool:
        """Whether a column never changes within a series, as its code or unit does not."""
        return len(rows) > 2 * len(groups) and bool((grid.cells[everyone, column] == grid.cells[member, column]).all())

    fixed = [column for column in labels if column in keys or is_fixed(column)]
    values = [column for column in table.numeric if column not in keys]
    minor = {column for column in values if (labels or keys) and not grid.turned and is_fixed(column)}
    minor |= {column for column in values[:3] if _counts_rows(table, column, names[column])}
    if measured := [column for column in values if words(names[column]) == ["obs", "value"]]:
        minor = set(values) - set(measured)
    major = [column for column in values if column not in minor] or values[-1:]
    found, main = [], set(major)
    for group, lead in zip(groups, leads, strict=True):
        key = ", ".join(cell_text(grid.cells[lead, column]) for column in keys)
        tags = [cell_text(grid.cells[lead, column]) for column in dict.fromkeys([*keys, *fixed])]
        for column in major if keys else values:
            name = names[column] if not keys else f"{key}, {names[column]}" if len(major) > 1 else key or names[column]
            aliases = (*filter(None, (row[column] for row in header)), *tags)
            found.append(Entry(name, aliases, table, group, column, column not in main))
    if not keys:
        found += [Entry(names[c], tuple(row[c] for row in header), table, rows, c, minor=True) for c in rest]
    return found


def _groups(table: Table, labels: dict[int, Positions], names: list[str]) -> tuple[list[int], list[Positions]]:
    """The columns that say which series a row belongs to, and the rows of each series."""
    grid, rows, times, numbers = table.grid, table.body.rows, None, {}
    if table.axis:
        dates = table.axis.dates
        times = combined([codes_of(dates.stamps[rows].view(np.int64)), codes_of(dates.grains[rows])])
        if times.max() + 1 < len(rows) and len(table.numeric) > 1:
            whole = [c for c in table.numeric[:-1][:20] if all(map(str.isdecimal, grid.texts(c, spread(rows, 30))))]
            numbers = {column: codes_of(grid.cells[rows, column]) for column in whole}
    keys = key_columns(times, labels, numbers, names)
    if not keys:
        return [], [rows]
    group = combined([(labels | numbers)[column] for column in keys])
    # Names go before codes, where both tell the same series apart.
    spoken = {c: codes for c, codes in labels.items() if not any(map(str.isdigit, str(grid.cells[rows[0], c])))}
    better = key_columns(times, spoken, {}, names)
    if better and np.array_equal(combined([labels[column] for column in better]), group):
        keys = better
    order = np.argsort(group, kind="stable")
    return keys, np.split(rows[order], np.flatnonzero(np.diff(group[order])) + 1)


def _counts_rows(table: Table, column: int, name: str) -> bool:
    """Whether a column only numbers the rows, or the months of the dates beside it."""
    if table.axis and time_unit(name) in ("year", "quarter", "month", "week", "day") and len(name) > 2:
        return True
    if column == 0 and not table.axis and heading(table.grid, 0, surely=True):
        return True
    grid, rows, word = table.grid, table.body.rows, " ".join(words(name))
    if column == table.numeric[-1] or not (name == grid.title(column) or word in _ROW_NAMES):
        return False
    if word in ("id", "rownames", "unnamed 0") or (column == 0 and table.body.start and name == grid.title(column)):
        texts = grid.texts(column, rows)  # some rows may have been filtered out since they were numbered
        return all(map(str.isdecimal, texts)) and len(set(texts)) == len(texts)
    return row_counter(grid, rows, column) is not None
