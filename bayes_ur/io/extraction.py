"""Taking the values and the dates of one series out of a table, in time order."""

import re
from collections.abc import Collection
from functools import partial

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Bools, Floats, Positions
from bayes_ur.core.dates.calendar import with_zone
from bayes_ur.core.dates.exclusions import within
from bayes_ur.core.dates.forms import cell_text
from bayes_ur.core.dates.gaps import coarser
from bayes_ur.core.dates.index import PERIOD_CODES, locator
from bayes_ur.core.dates.spacing import is_dated, spacing_of, stamps_of
from bayes_ur.core.dates.timeline import time_order
from bayes_ur.core.notes import Doubt, Fault, Note, listed, quoted, setting
from bayes_ur.io.cells.numbers import is_missing, number_in
from bayes_ur.io.options import ReadOptions, differences
from bayes_ur.io.resampling import TARGETS
from bayes_ur.io.tables.table import ParsedTable, SeriesEntry
from bayes_ur.io.values import column_values

_GRAINS = {"D": "daily", "M": "monthly", "Q": "quarterly", "H": "semiannual", "Y": "annual"}  # finest first


def extract(entry: SeriesEntry, options: ReadOptions) -> tuple[Floats, pd.Index, tuple[str, ...]]:
    """A series' values with NaN for its blanks, its sorted dates, and the notes on it."""
    table, name = entry.table, entry.name
    rows, frequency_notes = _one_frequency(entry, options["frequency"])
    index, date_notes = _dates(table, rows)
    needed, excluded = _needed_and_excluded(index, options)
    values, value_notes = column_values(entry, rows, needed & ~excluded, options)
    notes = table.grid.notes + table.body.notes + date_notes + _strays(entry, rows, needed, options["na"])
    notes += frequency_notes + value_notes
    if table.axis is None and not table.counted:
        return values, index, notes
    values[~needed & index.duplicated()] = np.nan  # so that a repeated date outside the span gives way
    order, order_notes = time_order(values, index, name, options["duplicates"], partial(_advice, entry, rows))
    if (np.diff(order) < 0).any():
        order_notes += (Note("The rows were sorted by date, oldest first.", "sorted"),)
    values, index, period_notes = _as_periods(values[order], index[order], name)
    if options["frequency"] and (found := spacing_of(index[~np.isnan(values)]).frequency) != options["frequency"]:
        text = f"{name} is {found}, not {options['frequency']}. {setting('resample', 'NAME')} can only lower it."
        order_notes += (Fault(text, "other_frequency", name),)
    return values, index, notes + order_notes + period_notes


def _dates(table: ParsedTable, rows: Positions) -> tuple[pd.Index, tuple[str, ...]]:
    """The date of each row, or else its number."""
    if table.axis:
        index, notes = with_zone(table.axis.dates.index(rows))
        return index, table.axis.dates.notes + notes
    if table.counted:
        return pd.Index(list(map(int, table.grid.texts(0, rows)))), ()
    note = Note(f"{table.grid.name} has no dates; its first row counts as the oldest.", "undated")
    return pd.RangeIndex(len(rows)), (note,)


def _needed_and_excluded(index: pd.Index, options: ReadOptions) -> tuple[Bools, Bools]:
    """Whether each of the unsorted rows goes into the span that was asked for, and whether it is excluded."""
    periods, dates = index, index.unique().sort_values()
    if options["resample"] and is_dated(index):
        periods = pd.DatetimeIndex(stamps_of(index)).to_period(TARGETS[options["resample"]][0])
    ordered = periods.unique().sort_values()
    locate = locator(ordered)
    first = max(locate(options["start"])[0] - differences(options), 0)
    needed = periods.isin(ordered[first : locate(options["end"])[1]])
    return needed, index.isin(dates[within(dates, options["exclude"])])


def _one_frequency(entry: SeriesEntry, frequency: str | None) -> tuple[Positions, tuple[str, ...]]:
    """Of annual, quarterly and monthly rows stacked in one column, those asked for, or else the finest."""
    if entry.table.axis is None:
        return entry.rows, ()
    grains = entry.table.axis.dates.grains[entry.rows]
    blocks = {name: entry.rows[grains == grain] for grain, name in _GRAINS.items() if grain in grains}
    if len(blocks) == 1:
        return entry.rows, ()
    cells = entry.table.grid.cells[:, entry.column]
    counts = {name: sum(map(bool, map(number_in, cells[rows]))) for name, rows in blocks.items()}
    stacked = [name for name in blocks if counts[name]] or list(blocks)[:1]
    finest = next((name for name in stacked if counts[name] > 2), max(stacked, key=counts.__getitem__))
    chosen = frequency if frequency in stacked else finest
    others = [name for name in stacked if name != chosen]
    text = f"{entry.name} has {listed(stacked)} values. The {chosen} ones were read"
    if frequency or not others:
        return blocks[chosen], (Note(f"{text}.", "stacked_frequencies", entry.name),) if others else ()
    text += f"; {setting('frequency', others[0])} picks others."
    return blocks[chosen], (Doubt(text, "stacked_frequencies", entry.name),)


def _strays(entry: SeriesEntry, rows: Positions, needed: Bools, na: Collection[str]) -> tuple[str, ...]:
    """What to say of the first cell in the series' column that has no date, and lies next to a `needed` row."""
    if (axis := entry.table.axis) is None:
        return ()
    grid, notes = entry.table.grid, list[str]()
    for row, below in zip(entry.strays, np.searchsorted(rows, entry.strays), strict=True):
        neighbours = needed[max(below - 1, 0) : below + 1].sum()
        cell, inside = grid.cells[row, entry.column], neighbours == 2
        date = " ".join(cell_text(grid.cells[row, column]) for column in axis.columns).strip()
        # Neither a flag beside a value nor a repeated heading deserves a word.
        remark = inside and (date or len(cell_text(cell)) > 3) and cell_text(cell) not in entry.aliases
        if not neighbours or cell in na or is_missing(cell) or not (number_in(cell) or remark):
            continue
        where = f"{entry.name} has {quoted(cell_text(cell))} in {grid.place(row)}"
        lack = f"where {quoted(date)} is not a date" if date else "which has no date"
        if re.fullmatch(r"-[0-9]+|[0-9]{1,3}", date) and not inside and axis.dates.grains[entry.rows[0]] == "Y":
            lack = f"whose year, {date}, is before 1000"
        if inside and number_in(cell) and (not date or date[0].isdigit() or date[-1].isdigit()):
            return (Fault(f"{where}, {lack}. Correct the date, or remove the value.", "bad_date", entry.name),)
        notes.append(f"{where}, {lack}. It was left out")
    more = f", as were {len(notes) - 1:,} more." if notes[1:] else "."
    return (Doubt(notes[0] + more, "undated_value", entry.name),) if notes else ()


def _advice(entry: SeriesEntry, rows: Positions, clash: Positions) -> str:
    places = listed([entry.table.grid.place(row) for row in np.sort(rows[clash])])
    return f"See {places}. Remove one, or use {setting('duplicates', 'first')} or last."


def _as_periods(values: Floats, index: pd.Index, name: str) -> tuple[Floats, pd.Index, tuple[str, ...]]:
    """The series indexed by periods, if its dates stand for whole months, quarters or years."""
    present = ~np.isnan(values)
    own, rows = spacing_of(index[present]), spacing_of(index)
    notes: tuple[str, ...] = ()
    if own.months in PERIOD_CODES and own.months != rows.months and present.sum() > 2:
        values, index, rows, notes = values[present], index[present], own, (coarser(name, own, rows),)
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) and (code := PERIOD_CODES.get(rows.months)):
        index = index.to_period(code) if isinstance(index, pd.DatetimeIndex) else index.asfreq(code)
    return values, index, notes
