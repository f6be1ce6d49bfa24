"""The values of one series. What one cell cannot settle, such as its decimal mark, is told from the whole column."""

import math
import re
from collections.abc import Iterator
from itertools import compress

import numpy as np

from bayes_ur.core.arrays import Bools, Floats, Positions
from bayes_ur.core.notes import Doubt, Fault, Note, listed, quoted, setting
from bayes_ur.io.cells.grid import Cell
from bayes_ur.io.cells.numbers import DECIMALS, Number, is_missing, number_in
from bayes_ur.io.options import ReadOptions
from bayes_ur.io.tables.table import SeriesEntry

_DASHES = frozenset("-–—−")
_CODE = re.compile(r"-1|-9+(?:\.9+)?|-?(?:99+\.9+|([6-9])\1\1+)")
_FEW_VALUES = 10  # a series with no more different values may be a scale, such as −1, 0 and 1


def column_values(
    entry: SeriesEntry, rows: Positions, counted: Bools, options: ReadOptions
) -> tuple[Floats, tuple[str, ...]]:
    """The values in these rows, with NaN for each blank and each fault. Only the `counted` rows draw notes."""
    name, grid, na = entry.name, entry.table.grid, options["na"]
    cells = grid.cells[rows, entry.column].tolist()
    numbers = _with_likely_sizes([None if cell in na else number_in(cell, in_values=True) for cell in cells])
    both = np.array([number[:2] if number else (math.nan, math.nan) for number in numbers]).reshape(-1, 2)
    mark, notes = (DECIMALS[decimal], ()) if (decimal := options["decimal"]) else _decimal_mark(both, cells, entry)
    values = both[:, ".,".index(mark)].copy()
    unread = np.flatnonzero(np.isnan(values) & counted).tolist()
    if text := [at for at in unread if cells[at] not in na and not is_missing(cells[at])]:
        where = grid.place(rows[text[0]]) + (f", and in {len(text) - 1:,} more" if text[1:] else "")
        way_out = "Write every number with the same decimal mark." if numbers[text[0]] else ""
        way_out = way_out or f"Correct it, or declare it a missing value with {setting('na', 'TEXT')}."
        fault = f"{name} has the text {quoted(cells[text[0]])} where a number belongs, in {where}. {way_out}"
        notes += (Fault(fault, "text_cell", name),)
    values[np.isin(values, [code[".,".index(mark)] for code in map(number_in, na) if code])] = np.nan
    if len(infinite := rows[np.isinf(values) & counted]):
        fault = f"{name} is infinite in {grid.place(infinite[0])}. Every value must be finite."
        notes += (Fault(fault, "infinite", name),)
    values[np.isinf(values)] = np.nan
    notes += (*_dressing(list(filter(None, compress(numbers, counted))), name), *_codes(values, counted, name))
    blanks = np.flatnonzero(np.isnan(values)).tolist()
    dashes = [at for at in blanks if cells[at] in _DASHES and cells[at] not in na and counted[at]]
    if dashes and options["dash"] != "missing":
        values[dashes], dash_notes = _dash_value(values, dashes, entry, options["dash"])
        notes += dash_notes
    return values, notes


def _with_likely_sizes(numbers: list[Number | None]) -> list[Number | None]:
    """The numbers, less those with K, M or B if these dwarf the plain ones. The letter may then be a flag."""
    sized = [np.fmin(*np.abs(number[:2])) for number in numbers if number and number.size]
    plain = [np.fmax(*np.abs(number[:2])) for number in numbers if sized and number and not number.size]
    unlikely = plain and 0 < 100 * max(plain) < min(sized)
    return [None if number and number.size else number for number in numbers] if unlikely else numbers


def _decimal_mark(both: Floats, cells: list[Cell], entry: SeriesEntry) -> tuple[str, tuple[str, ...]]:
    name, separator = entry.name, entry.table.grid.separator
    read = ~np.isnan(both)
    points, commas = (int((read[:, at] & ~read[:, 1 - at]).sum()) for at in (0, 1))
    doubtful = np.flatnonzero(read.all(axis=1) & (both[:, 0] != both[:, 1]))
    if points or commas or not len(doubtful):
        return "," if commas > points else ".", ()
    # What is left is a column of cells such as 1,234, where the one mark is followed by exactly three digits.
    example = str(cells[doubtful[0]])
    marks = {"," if "," in str(cells[at]) else "." for at in doubtful.tolist()}
    if marks == {"."} and separator == ",":
        return ".", ()
    if shown := entry.table.decimal_mark:
        return shown, ()
    options = f"{setting('decimal', 'point')} or {setting('decimal', 'comma')}"
    whole = np.abs(both[both[:, 0] == both[:, 1], 0])
    if len(marks) == 1 and len(whole) and 500 <= whole.max() < 1000 and np.abs(both[doubtful]).min() < 2:
        doubt = f"{name} crosses 1000, so the mark in {quoted(example)} was read as separating thousands."
        return "," if "." in marks else ".", (Doubt(f"{doubt} To settle it, use {options}.", "decimal_guessed", name),)
    if marks == {"."} and separator != ";":
        return ".", ()
    if marks == {","} and separator == ";" and not len(whole):  # were it wrong, only the unit would be
        doubt = f"The comma in {quoted(example)} was read as a decimal mark."
        return ",", (Doubt(f"{doubt} To settle it, use {options}.", "decimal_guessed"),)
    fault = f"The decimal mark of {name} cannot be told: in {quoted(example)} it may separate thousands. Use {options}."
    return ".", (Fault(fault, "decimal_unknown", name),)


def _dressing(numbers: list[Number], name: str) -> Iterator[Note]:
    """Notes on how the marks around the numbers were read."""
    if flags := [number.flag for number in numbers if number.flag]:
        text = f"Flags after {len(flags):,} value(s) of {name} were ignored: {listed(sorted(set(flags)))}."
        yield Note(text, "flags", name)
    if any(number.size for number in numbers):
        yield Note(f"In {name}, K, M, B and T were read as thousands, millions, billions and trillions.", "sizes", name)
    if bounds := sum(number.bound for number in numbers):
        text = f"{name} gives only a bound, as in <1, for {bounds:,} value(s). Each was read as half of its bound."
        yield Doubt(text, "bounds_halved", name)
    if 0 < sum(number.unit == "%" for number in numbers) < len(numbers):
        text = f"Only some values of {name} have a percent sign. All were read as they stand, 5% as 5."
        yield Doubt(text, "mixed_percent", name)


def _codes(values: Floats, counted: Bools, name: str) -> Iterator[Doubt]:
    """Doubts about values such as −999 that lie far from the rest, or such as −1 that recur where none is negative."""
    distinct = np.unique(values[~np.isnan(values)])
    suspects = [value for value in np.union1d(distinct[:2], distinct[-2:]) if _CODE.fullmatch(f"{value:.12g}")]
    others = np.setdiff1d(distinct, suspects)
    for code in suspects if len(others) else ():
        lone, count = code < 0 <= others[0], np.count_nonzero(values[counted] == code)
        far = max(others[0] - code, code - others[-1]) > 0.5 * np.ptp(others) and code != -1
        if count and (far or (lone and len(others) > _FEW_VALUES and (count > 1 or others[0] > 1))):
            text = f"{name} holds {code:.12g}, which looks like a code for no value, in {count:,} cell(s)."
            yield Doubt(f'{text} If it is, use --na={code:.12g} (na="{code:.12g}").', "suspect_code", name)


def _dash_value(
    values: Floats, dashes: list[int], entry: SeriesEntry, meaning: str | None
) -> tuple[float, tuple[str, ...]]:
    """What a dash stands for. Many offices write it for exactly zero, and dots for no value."""
    name, known = entry.name, np.flatnonzero(~np.isnan(values))
    text = f"{name} has a dash in {len(dashes):,} cell(s), read as"
    if meaning == "zero":
        return 0, (Note(f"{text} zero.", "dash_zero", name),)
    sizes = np.abs(values[known])
    inside = [at for at in dashes if len(known) and known[0] < at < known[-1]]
    # A zero must fit in: the values after the dashes are within a few ordinary changes of it.
    if not inside or np.median(sizes[np.searchsorted(known, inside)]) > 3 * np.abs(np.diff(values[known])).mean():
        return math.nan, ()
    # Where the smallest change recurs on both sides of zero, zero itself would be seen too.
    skips_zero = sizes.min() > 0 and all((values == sign * sizes.min()).sum() > 1 for sign in (-1, 1))
    if skips_zero or entry.table.is_dotted:
        way_out = f"That is a guess: if it means no value, use {setting('dash', 'missing')}."
        return 0, (Doubt(f"{text} zero. {way_out}", "dash_guessed", name),)
    way_out = f"If it means zero, use {setting('dash', 'zero')}."
    return math.nan, (Note(f"{text} no value. {way_out}", "dash_missing", name),)
