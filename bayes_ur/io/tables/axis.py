"""Finding the column, or the columns, that date a table's rows."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bayes_ur.core.dates.forms import cell_text, part_of_year, take_apart
from bayes_ur.core.dates.spacing import runs_evenly, spacing_of_stamps
from bayes_ur.core.dates.text import Dates, parse_dates
from bayes_ur.core.dates.words import AMBIGUOUS_HEADINGS, time_unit
from bayes_ur.core.notes import Fault, Note
from bayes_ur.io.cells.grid import Grid, share, spread
from bayes_ur.io.cells.numbers import rough_values

_SAMPLE = 60  # cells of a column that get a first look
_HEADER_DEPTH = 300  # rows
_BARE = re.compile(r"[0-9]+(?:[.,][0-9]+)?")
_GROUPED = re.compile(r"^([0-9]{1,3})[,.'\s]([0-9]{3})$")
_SERIAL = re.compile(r"[0-9]{3,5}(?:\.0+)?")
_YEAR = re.compile(r"(?<![0-9])[12][0-9]{3}(?![0-9])")
_MARKERS = {"quarter": "Q", "month": "M", "week": "W"}
_SERIAL_ORIGIN = np.datetime64("1899-12-30", "s")


@dataclass(frozen=True, eq=False)
class Axis:
    """The dates of a grid's rows, and the columns that they come from.

    `named` says that the heading speaks of time, and `bare` that the cells could as well be plain numbers.
    """

    dates: Dates
    columns: tuple[int, ...]
    named: bool
    bare: bool

    @property
    def count(self) -> int:
        """How many different dates there are."""
        return len(np.unique(self.dates.stamps[self.dates.found]))

    @property
    def rank(self) -> tuple[bool, int, bool]:
        """Higher for the likelier time axis: one that is surely dates, and then the finest."""
        return (self.named or not self.bare) and self.count > 2, self.count, self.named


def axes(grid: Grid, dayfirst: bool | None, chosen: int | None = None) -> list[Axis]:
    """Every column that holds dates, the likeliest time axis first. The user may have `chosen` one."""
    columns = [column for column in range(grid.width) if column < 100 or column >= grid.width - 3]
    found = [_axis(grid, column, dayfirst, chosen is not None) for column in (columns if chosen is None else [chosen])]
    return sorted(filter(None, found), key=lambda axis: axis.rank, reverse=True)


def heading(grid: Grid, column: int, *, surely: bool = False) -> str:
    """The unit of time that a column's heading names, if any; `surely` passes over words that also name series."""
    for text in grid.texts(column, slice(_HEADER_DEPTH)):
        if text[:1].isalpha() and not part_of_year(text) and (unit := time_unit(text)):
            return "" if surely and text.lower() in AMBIGUOUS_HEADINGS else unit
    return ""


def _axis(grid: Grid, column: int, dayfirst: bool | None, chosen: bool) -> Axis | None:
    filled = grid.cells[:, column][grid.cells[:, column] != ""]
    sample = [text for text in map(cell_text, spread(filled, _SAMPLE)) if re.search(r"\d", text)]
    if not sample or grid.width < 2:
        return None
    named = chosen or bool(heading(grid, column, surely=column > 0))
    numeric = share(map(_BARE.fullmatch, sample)) > 0.5
    axis = None
    if parse_dates(_ungrouped(sample) if named else sample).found.mean() >= 0.5:
        axis = _written(grid, column, dayfirst, named)
    if axis is None and numeric and (named or (column < 3 and share(map(_SERIAL.fullmatch, sample)) > 0.5)):
        axis = _counted(grid, column, named)
    return axis


def _written(grid: Grid, column: int, dayfirst: bool | None, named: bool) -> Axis | None:
    """Dates that are spelled out, in this column alone or with others."""
    texts = _ungrouped(grid.texts(column)) if named else grid.texts(column)
    if grid.headed:
        texts[0] = ""
    dates = parse_dates(texts, dayfirst=dayfirst)
    numbers = np.array([bool(_BARE.fullmatch(text)) for text in texts])
    bare = bool(dates.found.any() and numbers[dates.found].mean() > 0.5)
    others = [text for text, unread in zip(texts, numbers & ~dates.found, strict=True) if unread]
    if named and heading(grid, column) == "year":
        others = [text for text in others if len(text) > 3]  # the first millennium is too early for pandas, yet years
    if not dates.found.any() or (bare and len(others) > max(2, 0.05 * numbers.sum())):
        return None
    years = share(spread(dates.grains[dates.found] == "Y", _SAMPLE)) > 0.5
    parts = _parts_of_year(grid, column, dates) if years and (named or dates.found.sum() > 1) else []
    if parts or share(map(part_of_year, spread([text for text in texts if text], _SAMPLE))) > 0.3:
        joined = _joined(grid, texts, parts)
        return Axis(joined, (column, *(part for part, _ in parts)), named, bare=False)
    return Axis(dates, (column,), named, bare) if named or not bare or _runs_like_time(dates, column) else None


def _ungrouped(texts: list[str]) -> list[str]:
    """Dates such as 1,990 without the mark that a spreadsheet put between their thousands."""
    return [_GROUPED.sub(r"\1\2", text) for text in texts]


def _runs_like_time(dates: Dates, column: int) -> bool:
    """Whether numbers that could be dates also follow one another as dates do."""
    stamps = dates.stamps[dates.found]
    distinct, repeats = np.unique(stamps, return_counts=True)
    moves = np.sign(np.diff(stamps).astype(np.int64))
    if len(distinct) < 3:
        return column == 0 and np.diff(distinct.astype("M8[Y]")).astype(np.int64).tolist() == [1]
    even = spacing_of_stamps(distinct, least=0.7).frequency not in ("irregular", "intraday")
    # A long table has each date as often as the next, or else mostly moves one way.
    balanced = (repeats == np.median(repeats)).mean() >= 0.9
    if even and (balanced or abs(moves.sum()) >= 0.6 * np.abs(moves).sum()):
        return True
    modern = distinct[0] >= np.datetime64("1700") and distinct[-1] <= np.datetime64("2100")
    return bool(column == 0 and modern and abs(moves.sum()) == len(moves))


def _parts_of_year(grid: Grid, column: int, years: Dates) -> list[tuple[int, str]]:
    """The columns that refine a column of years, each with the letter that says what its numbers count."""
    rows = np.arange(int(years.found.argmax()), grid.height)
    repeated = len(np.unique(years.stamps[years.found])) < 0.7 * len(rows)
    parts: list[tuple[int, str]] = []
    day = None
    for other in sorted(range(max(0, column - 8), min(grid.width, column + 9)), key=lambda at: abs(at - column - 0.1)):
        sample = [text for text in _whole(grid, other, spread(rows, _SAMPLE) + list(rows[:12])) if text]
        if other == column or len(set(sample)) < 2:
            continue
        unit = heading(grid, other)
        largest = 53 if unit == "week" else 31 if parts or unit == "day" else 13
        counts = share(text.isdecimal() and 1 <= int(text) <= largest for text in sample) > 0.8
        nameless = repeated and other == column + 1 + len(parts) and not any(grid.cells[: rows[0], other])
        if counts and (unit == "day" or (parts and nameless and other < grid.width - 1)):
            day = other
        elif not parts and share(map(part_of_year, sample)) > 0.6:
            parts = [(other, "")]
        elif not parts and counts and repeated and (unit in (*_MARKERS, "date") or nameless):
            parts = [(other, _MARKERS.get(unit, ""))]
    return [(parts[0][0], ""), (day, "")] if parts and day is not None else parts


def _whole(grid: Grid, column: int, rows: Any = slice(None)) -> list[str]:
    return [text.removesuffix(".0") for text in grid.texts(column, rows)]


def _joined(grid: Grid, years: list[str], parts: list[tuple[int, str]]) -> Dates:
    """Dates whose year stands apart, and perhaps only beside the first of its periods."""
    columns = [[marker + text if text else "" for text in _whole(grid, column)] for column, marker in parts]
    texts, year, carried = [], "", False
    for own, *rest in zip(years, *columns, strict=True):
        if written := _YEAR.search(own):
            year = written[0] if take_apart(own) else year
            texts.append(" ".join([year, *rest]).strip() if any(rest) and take_apart(own) else own)
        elif year and (any(rest) and not own if parts else part_of_year(own)):
            texts.append(" ".join([year, own, *rest]))
            carried = True
        else:
            texts.append("")
    dates = parse_dates(texts)
    finest = next((grain for grain in "DMQH" if grain in dates.grains), "Y")
    moves = np.diff(dates.stamps[dates.grains == finest]).astype(np.int64)
    if carried and (moves > 0).any() and (moves < 0).any():
        text = "Some rows have no year, and the year above them leaves them out of order. Give each its year."
        return replace(dates, notes=(*dates.notes, Fault(text, "no_year")))
    return dates


def _counted(grid: Grid, column: int, named: bool) -> Axis | None:
    """Dates as counts: a spreadsheet's days, or seconds since 1970."""
    values = rough_values(grid.cells[:, column])
    found = ~np.isnan(values)
    counts = values[found]
    if len(counts) < 2:
        return None
    low, high = counts.min(), counts.max()
    if named and 3e8 < high < 5e12:
        seconds, note = np.nan_to_num(values) / (1000 if high > 5e9 else 1), "Dates were read as time since 1970."
        stamps = seconds.round().astype(np.int64).astype("M8[s]")
    elif low >= 1 and high < 80_000 and (low >= 10_000 or high - low > 4 * len(counts)):
        stamps = _SERIAL_ORIGIN + (np.nan_to_num(values) * 86_400).round().astype(np.int64).astype("m8[s]")
        note = "Dates were read as a spreadsheet's serial numbers, with 1 January 2000 as 36526."
    else:
        return None
    distinct = np.unique(stamps[found])
    spacing = spacing_of_stamps(distinct)
    daily = spacing.frequency == "daily" and runs_evenly(distinct)
    in_order = abs(np.sign(np.diff(counts)).sum()) == len(counts) - 1
    weekdays = len(distinct) > 10 and np.is_busday(distinct.astype("M8[D]")).all()
    even = len(distinct) > 4 and (spacing.months or spacing.days == 7 or (daily and (in_order or weekdays)))
    if not (even or (named and low >= 10_000)):
        return None
    stamps[~found] = np.datetime64("NaT", "s")
    dates = Dates(stamps, np.where(found, "D", ""), (Note(note, "counted_dates"),))
    return Axis(dates, (column,), named, bare=True)
