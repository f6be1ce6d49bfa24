"""The names of a table's columns, from the rows above its data."""

from collections.abc import Sequence
from itertools import accumulate

from bayes_ur.core.dates.forms import cell_text
from bayes_ur.core.dates.words import time_unit
from bayes_ur.io.cells.grid import Grid, share
from bayes_ur.io.cells.names import distinguished, is_wordy

_DEPTH = 60  # rows


def header_rows(grid: Grid, start: int) -> list[list[str]]:
    """The rows above `start` that may hold names: back to the empty row that sets any titles apart."""
    rows: list[list[str]] = []
    for at in range(start - 1, max(start - _DEPTH, 0) - 1, -1):
        if any(row := _row_texts(grid, at)):
            rows.insert(0, row)
        elif not grid.turned and any(any(row[1:]) or len(row) == 1 for row in rows):
            break
    return rows


def labels_above(grid: Grid, start: int, series: Sequence[int]) -> list[list[str]]:
    """The rows beyond `header_rows` that have a label for most of the `series`, which no title has."""
    filled = [row for at in range(max(start - _DEPTH, 0), start) if any(row := _row_texts(grid, at))]
    beyond = filled[: len(filled) - len(header_rows(grid, start))]
    return [row for row in beyond if share(is_wordy(row[column]) for column in series) > 0.5]


def _row_texts(grid: Grid, row: int) -> list[str]:
    return [" ".join(cell_text(cell).split()) for cell in grid.cells[row]]


def column_names(grid: Grid, rows: list[list[str]], series: Sequence[int], time: int | None) -> list[str]:
    """A name for every column, different for each of the `series`. The dates are in column `time`."""
    main = _main_row(rows, series, time, grid.turned)
    others = [row for row in reversed(rows) if row is not main]
    names = [
        (main[column] if main else "") or next((row[column] for row in others if row[column]), "")
        for column in range(grid.width)
    ]
    # A group's name stands only above its first column.
    groups: list[list[str]] = [[*accumulate(row, lambda last, text: str(text or last))] for row in others]
    groups.sort(key=lambda row: -share(is_wordy(row[column]) for column in series))
    chosen = [names[column] or grid.title(column) for column in series]
    for column, name in zip(series, distinguished(chosen, [[row[c] for c in series] for row in groups]), strict=True):
        names[column] = name
    return [name or grid.title(column) for column, name in enumerate(names)]


def _main_row(rows: list[list[str]], series: Sequence[int], time: int | None, turned: bool) -> list[str] | None:
    """The row that names the series, among rows of units, codes, sources and release dates."""

    def names_all(row: list[str]) -> bool:
        return share(is_wordy(row[column]) for column in series) > 0.9

    def tells_apart(row: list[str]) -> bool:
        return len({row[column] for column in series}) > 0.9 * len(series)

    filled = [row for row in rows if share(row[column] for column in series) > 0.5]
    if time is not None and not turned:
        for row in reversed(filled):
            if time_unit(row[time]):
                return row
    if rows and not turned and names_all(last := rows[-1]) and tells_apart(last):
        corner = "" if time is None else last[time]
        blank_corners = time is not None and not any(row[time] for row in filled)
        if not corner.endswith(":") and not blank_corners and not last[series[0]].startswith(("(", "[")):
            return last
    wordy = [row for row in filled if names_all(row)]
    best = [row for row in wordy if tells_apart(row)]
    most = sorted(wordy, key=lambda row: -len({row[column] for column in series}))
    return next(iter(best + most + filled[::-1]), None)
