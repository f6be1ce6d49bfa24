"""Spreadsheets: xlsx, xls, xlsb and ods."""

import datetime
import io
import re
from collections.abc import Callable
from functools import partial
from typing import Any
from zipfile import ZipFile

from bayes_ur.io.cells.grid import Cell, CheckLength, Grid, check_area

_VALUED = re.compile(rb'<(?:\w+:)?c (?:[^>]* )?r="([A-Z]{1,3})([0-9]+)"[^>/]*>')
_HEAD = 500  # rows


def sheets(raw: bytes, name: str, check_length: CheckLength) -> dict[str, Callable[[], Grid]]:
    """For each sheet with cells, hidden ones last, a function that loads it."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))

    def load(title: str) -> Grid:
        sheet = book.get_sheet_by_name(title)

        def grid(rows: int | None = None) -> Grid:
            cells = sheet.to_python(skip_empty_area=False, nrows=rows)
            return Grid.of([[_cell(value) for value in row] for row in cells], name)

        check_length(sheet.height, partial(grid, _HEAD))
        return grid()

    found = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    found.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    return {sheet.name: partial(load, sheet.name) for sheet in found}


def check_extent(archive: ZipFile, name: str) -> None:
    """Refuse an xlsx file with a stray cell so far out that the rectangle up to it would not fit in memory."""
    for member in archive.namelist():
        if member.startswith("xl/worksheets/") and member.endswith(".xml"):
            rows, columns = 0, set()
            for cell in _VALUED.finditer(archive.read(member)):
                columns.add(cell[1])
                rows = max(rows, int(cell[2]))
            width = max((sum((letter - 64) * 26**k for k, letter in enumerate(c[::-1])) for c in columns), default=0)
            check_area(rows * width, name)


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return value.isoformat() if isinstance(value, datetime.date) else str(value).strip()
