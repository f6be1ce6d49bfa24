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
from bayes_ur.core.dates.index import PERIOD_CODES
from bayes_ur.core.dates.spacing import spacing_of
from bayes_ur.core.dates.timeline import time_order
from bayes_ur.core.notes import Doubt, Fault, Note, listed, quoted, setting
from bayes_ur.io.cells.marks import suspect_codes, with_dashes
from bayes_ur.io.cells.numbers import is_missing, number_in, parse_numbers
from bayes_ur.io.options import ReadOptions
from bayes_ur.io.tables.table import SeriesEntry

_GRAINS = {"D": "daily", "M": "monthly", "Q": "quarterly", "H": "semiannual", "Y": "annual"}  # finest first


def extract(entry: SeriesEntry, options: ReadOptions) -> tuple[Floats, pd.Index, tuple[str, ...]]:
    """A series' values with NaN for its blanks, its sorted dates, and the notes on it."""
    table, name = entry.table, entry.name
    grid = table.grid
    rows, frequency_notes = _one_frequency(entry, options["frequency"])
    index, date_notes = _dates(entry, rows, options["na"])
    cells, excluded = grid.cells[rows, entry.column].tolist(), _excluded(index, options)
    values, number_notes = parse_numbers(
        cells,
        name,
        lambda at: grid.place(rows[at]),
        decimal=options["decimal"],
        na=options["na"],
        separator=grid.separator,
        neighbours=lambda: table.decimal_mark,
        excused=excluded,
    )
    values, dash_notes = with_dashes(values, cells, name, options["dash"], options["na"], lambda: table.is_dotted)
    number_notes += dash_notes + suspect_codes(values[~excluded], name)
    notes = grid.notes + table.body.notes + date_notes + frequency_notes + number_notes
    if table.axis is None and table.counter is None:
        return values, index, notes
    order, order_notes = time_order(values, index, name, options["duplicates"], partial(_advice, entry, rows))
    if (np.diff(order) < 0).any():
        order_notes += (Note("The rows were sorted by date, oldest first.", "sorted"),)
    values, index, period_notes = _as_periods(values[order], index[order], name)
    if options["frequency"] and (found := spacing_of(index[~np.isnan(values)]).frequency) != options["frequency"]:
        text = f"{name} is {found}, not {options['frequency']}. To convert it, use {setting('resample', 'NAME')}."
        order_notes += (Fault(text, "other_frequency", name),)
    return values, index, notes + order_notes + period_notes


def _dates(entry: SeriesEntry, rows: Positions, na: Collection[str]) -> tuple[pd.Index, tuple[str, ...]]:
    """The date of each row, or else its number."""
    table = entry.table
    if table.axis:
        index, notes = with_zone(table.axis.dates.index(rows))
        return index, table.axis.dates.notes + notes + _strays(entry, na)
    if table.counter is not None:
        return pd.Index(table.counter[rows].to_numpy()), ()
    note = Note(f"{table.grid.name} has no dates; its first row counts as the oldest.", "undated")
    return pd.RangeIndex(len(rows)), (note,)


def _excluded(index: pd.Index, options: ReadOptions) -> Bools:
    """Whether each of the unsorted rows is excluded."""
    dates = index.unique().sort_values() if options["exclude"] else index[:0]
    return np.asarray(index.isin(dates[within(dates, options["exclude"])]))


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
    if len(stacked) == 1:
        return blocks[chosen], ()
    note = f"{entry.name} has {listed(stacked)} values. The {chosen} ones were read"
    other = next(name for name in stacked if name != chosen)
    if frequency:
        return blocks[chosen], (Note(f"{note}.", "stacked_frequencies", entry.name),)
    text = f"{note}; {setting('frequency', other)} picks others."
    return blocks[chosen], (Doubt(text, "stacked_frequencies", entry.name),)


def _strays(entry: SeriesEntry, na: Collection[str]) -> tuple[str, ...]:
    """What to say of the first cell in the series' column that has no date beside it."""
    grid, axis = entry.table.grid, entry.table.axis
    assert axis is not None
    notes: list[str] = []
    for row in entry.strays:
        cell, inside = grid.cells[row, entry.column], entry.rows[0] < row < entry.rows[-1]
        date = " ".join(cell_text(grid.cells[row, column]) for column in axis.columns).strip()
        # Neither a flag beside a value nor a repeated heading deserves a word.
        remark = inside and (date or len(cell_text(cell)) > 3) and cell_text(cell) not in entry.aliases
        if cell in na or is_missing(cell) or not (number_in(cell) or remark):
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
