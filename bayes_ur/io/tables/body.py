"""Which rows of a grid are data, and which of its columns are numbers."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bayes_ur.core.arrays import Positions
from bayes_ur.core.dates.forms import cell_text
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, quoted, setting
from bayes_ur.io.cells.grid import Cell, Grid, share, spread
from bayes_ur.io.cells.names import is_wordy
from bayes_ur.io.cells.numbers import is_missing, number_in, rough_values
from bayes_ur.io.tables.axis import Axis, heading

_SAMPLE = 30  # cells that decide whether a column holds numbers
_DATE_LIKE = re.compile(r"(?<![0-9])(?:1[6-9]|20)[0-9]{2}(?![0-9])|[0-9]+[-/.][^\W_]+[-/.][0-9]+")
_SPOILT = re.compile(r"^#[A-Z/0]+[!?]$|^-?[0-9]+[^-/ 0-9]|[0-9][.,][0-9]")
_SUMMARY = re.compile(r"(?:grand )?(?:total|sum|summe|mean|average)s?:?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Body:
    """The data `rows`, below a header that ends before `start`. `strays` are rows among or beside them with no date."""

    start: int
    rows: Positions
    strays: Positions
    notes: tuple[str, ...] = ()


def holds_numbers(cells: NDArray[np.object_], na: Collection[str]) -> bool:
    """Whether at least half of the cells that say anything are numbers."""
    filled = cells[cells != ""]
    said = [cell for cell in spread(filled, _SAMPLE) if cell not in na and not is_missing(cell)]
    if len(said) < _SAMPLE // 3:
        said = spread([cell for cell in dict.fromkeys(filled) if cell not in na and not is_missing(cell)], _SAMPLE)
    return share(map(number_in, said)) >= 0.5


def dated_body(grid: Grid, axis: Axis) -> Body | None:
    """The rows from the first to the last that has a date and a number, with the dated ones next to them."""
    dated = axis.dates.found
    others = [column for column in range(grid.width) if column not in axis.columns]

    def has_number(row: int) -> bool:
        return any(map(number_in, grid.cells[row, others]))

    candidates = np.flatnonzero(dated).tolist()
    first = next(filter(has_number, candidates), None)
    if first is None:
        return None
    last = next(filter(has_number, reversed(candidates)))
    filled = (grid.cells != "").sum(axis=1)
    blank, marked = filled == 0, dated & (filled > len(axis.columns))  # a date in a title has no marks beside it
    while first > 0 and (dated[first - 1] or (blank[first - 1] and first > 1 and marked[first - 2])):
        first -= 1
    while last + 1 < grid.height and dated[last + 1]:
        last += 1
    rows = first + np.flatnonzero(dated[first : last + 1])

    def is_misdated(row: int) -> bool:
        unflagged = any(number and not number.flag for number in map(number_in, grid.cells[row, others]))
        return unflagged and cell_text(grid.cells[row, axis.columns[0]]).lstrip("-")[:1].isdigit()

    while first and not grid.turned and is_misdated(first - 1):  # which makes it no part of the header
        first -= 1
    return Body(first, rows, first + np.flatnonzero(~(dated | blank)[first:]))


def undated_body(grid: Grid, na: Collection[str]) -> Body | None:
    """The rows from the first that has only numbers where numbers belong, to the last that has any."""
    top = int(grid.headed)
    numeric = [column for column in range(grid.width) if holds_numbers(grid.cells[top:, column], na)]

    def has_number(row: int) -> bool:
        return any(map(number_in, grid.cells[row, numeric]))

    def is_data(row: int) -> bool:
        cells: list[Cell] = list(grid.cells[row, numeric])
        unnamed_index = row == 0 and len(cells) > 1 and cells[0] == "" and cell_text(cells[1]) == "0"
        return has_number(row) and not unnamed_index and all(c in na or is_missing(c) or number_in(c) for c in cells)

    first = next(filter(has_number if grid.headed else is_data, range(top, grid.height)), None)
    if first is None:
        return None
    last = next(filter(has_number, range(grid.height - 1, -1, -1)))
    notes: tuple[str, ...] = ()
    if any(_SUMMARY.fullmatch(cell_text(cell)) for cell in grid.cells[last]) and last > first:
        notes += (Doubt(f"The summary in {grid.place(last)} of {grid.name} was left out.", "summary_row"),)
        last -= 1
    elif last + 1 < grid.height and grid.width == 1 and not is_missing(below := grid.cells[last + 1, 0]):
        notes += (Doubt(f"The text {quoted(below)} in {grid.place(last + 1)} was taken for a footnote.", "footnote"),)
    if grid.headed:
        return Body(1, np.arange(1, last + 1), np.arange(0), notes)
    if first > 1 and _is_spoilt(grid, first - 1, numeric):
        first -= 1
    elif first > 1 and has_number(first - 1):
        text = f"The mix of text and numbers in {grid.place(first - 1)} of {grid.name} was left out."
        notes += (Doubt(text, "mixed_row"),)
    rows = np.arange(first, last + 1)
    filled = (grid.cells[rows] != "").any(axis=1)
    # In a single column an empty row is a missing value, unless every other row is one.
    if grid.width > 1 or (len(rows) > 4 and not filled[1::2].any()):
        if grid.width > 1 and not filled.all():
            text = f"{grid.name} has no dates, and its empty rows were skipped. Are they missing values?"
            notes += (Doubt(text, "empty_rows"),)
        rows = rows[filled]
    while first > 1 and all(cell in na or is_missing(cell) for cell in grid.cells[first - 1]):
        first -= 1
    return Body(first, rows, np.arange(0), notes)


def _is_spoilt(grid: Grid, row: int, numeric: list[int]) -> bool:
    """Whether a row right below the names is data with a bad cell, and not more of the header."""
    named = all(is_wordy(cell_text(cell)) for cell in grid.cells[row - 1, numeric])
    return named and all(number_in(cell) or _SPOILT.search(str(cell)) for cell in grid.cells[row, numeric])


def counts_rows(grid: Grid, rows: Positions, column: int) -> bool:
    """Whether a column's whole numbers, in some order, count the rows one by one."""
    texts = grid.texts(column, rows)
    whole = len(rows) > 2 and all(text.isdecimal() and len(text) < 12 for text in texts)
    return whole and bool((np.diff(sorted(map(int, texts))) == 1).all())


def refuse_unread_dates(grid: Grid, body: Body, na: Collection[str]) -> None:
    """Refuse a table that seems to have dates that could not be read, since its rows may be in any order."""
    for column in range(min(grid.width, 100) if grid.width > 1 else 0):
        texts = [text for text in grid.texts(column, spread(body.rows, _SAMPLE)) if text]
        if len(set(texts)) < 2 or counts_rows(grid, body.rows, column):
            continue
        numeric, unit = holds_numbers(grid.cells[body.rows, column], na), heading(grid, column, surely=True)
        # Fractions such as 0.1, 0.2 and 0.3 may measure time, and do no harm while they rise.
        doubtful = not numeric or share(map(str.isdecimal, texts)) > 0.9 or (np.diff(rough_values(texts)) < 0).any()
        if (unit and column == 0 and doubtful) or (not numeric and share(map(_DATE_LIKE.search, texts)) > 0.2):
            raise InputError(
                f"Cannot read the dates in {grid.title(column)} of {grid.name}, such as {quoted(texts[0])}. Write them "
                f"as 1984, 1984Q1, 1984-01 or 1984-01-31, or use {setting('date_column', 'none')} if the rows run "
                "from oldest to newest."
            )


def refuse_text(grid: Grid, axis: Axis, na: Collection[str]) -> None:
    """Refuse a table that has dates but no numbers to go with them, by its first cell of text."""
    for row in np.flatnonzero(axis.dates.found).tolist():
        for column, cell in enumerate(grid.cells[row]):
            if not (column in axis.columns or cell in na or is_missing(cell) or number_in(cell)):
                raise InputError(
                    f"{grid.name} has dates but no series of numbers: there is the text {quoted(cell)} in "
                    f"{grid.place(row)}. Correct it, or declare it a missing value with {setting('na', 'TEXT')}."
                    + "".join(f" {note}" for note in grid.notes)  # such as a guess at the encoding
                )
    raise InputError(f"{grid.name} has dates, but no values beside them.")


def refuse_overflow(grid: Grid, body: Body, numeric: list[int]) -> None:
    """Refuse numbers beyond the last name of a text file, where an unquoted 1,234 between commas pushes them."""
    above = [at for at in range(min(body.start, len(grid.lengths))) if (grid.cells[at] != "").any()]
    names = max((grid.lengths[at] for at in above), default=0)
    beyond = [column for column in numeric if grid.column_numbers[column] > names]
    if beyond and names > 1 and above[-1] == body.start - 1 and not grid.turned:
        row = next(row for row in body.rows if number_in(grid.cells[row, beyond[0]]))
        raise InputError(
            f"There are more cells than names in {grid.place(row)} of {grid.name}. "
            "Put numbers that hold the separator in quotation marks, or name every column."
        )
