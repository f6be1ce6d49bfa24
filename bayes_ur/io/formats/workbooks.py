"""Spreadsheets: xlsx, xls, xlsb and ods."""

import datetime
import io
import re
from collections.abc import Callable
from functools import partial
from typing import Any
from zipfile import ZipFile

import numpy as np

from bayes_ur.core.errors import InputError
from bayes_ur.io.cells.grid import HEAD, Cell, Grid, check_filling
from bayes_ur.io.tables.long_form import check_length

_VALUED = re.compile(rb"""<(?:\w+:)?c\s(?:[^>]*\s)?r=["']([A-Z]{1,3})([0-9]+)["'][^>/]*>""")
_FROM_1904 = re.compile(rb"""date1904=["'](?:1|true)""")
_MIDNIGHT = datetime.time()

Rows = list[list[Any]]


def sheets(raw: bytes, name: str) -> dict[str, Callable[[], Grid]]:
    """For each sheet with cells, hidden ones last, a function that loads it."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))

    def load(title: str) -> Grid:
        sheet = book.get_sheet_by_name(title)

        def grid(count: int | None = None) -> Grid:
            rows = sheet.to_python(skip_empty_area=False, nrows=count)
            rows = [row if row.count("") < len(row) else [] for row in rows]
            if any(_MIDNIGHT in row for row in rows):
                _restore_early_dates(rows, raw, title, name)
            return Grid.of([["" if value == "" else _cell(value) for value in row] for row in rows], name)

        check_length(name, sheet.height, partial(grid, HEAD))
        return grid()

    found = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    found.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    return {sheet.name: partial(load, sheet.name) for sheet in found}


def check_extent(archive: ZipFile, name: str) -> None:
    """Refuse an xlsx file with a stray cell far out, since the rectangle up to it is laid out in memory."""
    for member in archive.namelist():
        if member.startswith("xl/worksheets/") and member.endswith(".xml"):
            count, rows, columns = 0, 0, {b""}
            for cell in _VALUED.finditer(archive.read(member)):
                columns.add(cell[1])
                count, rows = count + 1, max(rows, int(cell[2]))
            last = max(columns, key=lambda letters: (len(letters), letters))
            width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
            check_filling(rows, width, count, name, last.decode())


def _restore_early_dates(rows: Rows, raw: bytes, title: str, name: str) -> None:
    """Put back the dates from before the workbook's first day, in 1900 or 1904, which calamine gives as midnight."""
    early = [(at, column) for at, row in enumerate(rows) for column, value in enumerate(row) if value == _MIDNIGHT]
    archive = ZipFile(io.BytesIO(raw)) if raw.startswith(b"PK") else None
    if archive is None or "xl/workbook.xml" not in archive.namelist():
        columns = {column for _, column in early}
        if len(early) > 1 and any(isinstance(row[at], datetime.date) for row in rows if row for at in columns):
            raise InputError(
                f"{name} has dates too early for its format, as in row {early[0][0] + 1}. Save it as xlsx."
            )
        return
    origin = np.datetime64("1904-01-01" if _FROM_1904.search(archive.read("xl/workbook.xml")) else "1899-12-30")
    numbers = _unformatted(archive, title)
    timed = {at for row in rows for at, value in enumerate(row) if type(value) is datetime.time and value != _MIDNIGHT}
    for at, column in early:
        if column not in timed and isinstance(days := numbers[at][column], int | float):
            rows[at][column] = str(origin + np.timedelta64(round(days), "D"))


def _unformatted(archive: ZipFile, title: str) -> Rows:
    """A sheet's cells with each date as its count of days: without styles, nothing says that it is a date."""
    from python_calamine import CalamineWorkbook

    with ZipFile(bare := io.BytesIO(), "w") as copy:
        for member in archive.namelist():
            if member != "xl/styles.xml":
                copy.writestr(member, archive.read(member))
    bare.seek(0)
    return CalamineWorkbook.from_filelike(bare).get_sheet_by_name(title).to_python(skip_empty_area=False)


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return value.isoformat() if isinstance(value, datetime.date) else str(value).strip()
