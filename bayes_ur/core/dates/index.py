"""A series' index as dates: recognising them, printing them, and finding the user's dates among them."""

from collections.abc import Sequence
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Bools, Positions
from bayes_ur.core.dates.forms import MONTHS_IN, take_apart
from bayes_ur.core.dates.spacing import Spacing, is_dated, spacing_of, stamps_of
from bayes_ur.core.dates.text import parse_dates
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Fault, quoted

PERIOD_CODES = {12: "Y", 3: "Q", 1: "M"}  # by length in months

_FIRST_COMPACT_DATE = 100_001  # 1000-01 as a whole number


def as_dates(index: pd.Index) -> tuple[pd.Index, tuple[str, ...]]:
    """`index` as dates if it spells them, as "1990Q1", 199001 or (1990, 1) do, and any notes on how it was read."""
    if isinstance(index, pd.MultiIndex):
        levels = [index.get_level_values(level) for level in range(index.nlevels)]
        timed = [level for level in levels if isinstance(level, pd.DatetimeIndex | pd.PeriodIndex)]
        levels = timed[:1] or [level for level in levels if level.nunique() > 1] or levels
        joined = (" ".join(map(cell_text, row)) for row in zip(*levels, strict=True))
        index = levels[0] if len(levels) == 1 else pd.Index(joined)
    if not len(index) or is_dated(index) or (index.dtype.kind in "iu" and index[0] < _FIRST_COMPACT_DATE):
        return index, ()
    if not any(take_apart(cell_text(index[at])) for at in (0, len(index) // 2, -1)):
        return index, ()
    cells = [cell_text(item) for item in index.tolist()]
    dates = parse_dates(cells)
    if not dates.found.all():
        if index.dtype.kind in "iuf":
            return index, ()
        return index, (Fault(f"The index holds dates, but {quoted(cells[int(np.argmin(dates.found))])} is not one."),)
    if len(set(dates.grains)) > 1:
        return index, (Fault("The index mixes periods of different lengths. Keep one frequency."),)
    return dates.index(np.arange(len(index))), dates.notes


def cell_text(cell: object) -> str:
    """A value as text, with no decimals on a whole number."""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def label(index: pd.Index, position: int) -> str:
    """The date at `position`, as users write it."""
    return str(index[position]).removesuffix(" 00:00:00")


def spans(index: pd.Index, chosen: Bools) -> tuple[str, ...]:
    """Each run of chosen periods as text.

    >>> spans(pd.Index([1990, 1991, 1992, 1993]), np.array([True, False, True, True]))
    ('1990', '1992 to 1993')
    """
    runs = np.flatnonzero(np.diff(chosen, prepend=False, append=False)).reshape(-1, 2)
    return tuple(label(index, start) + f" to {label(index, stop - 1)}" * int(stop > start + 1) for start, stop in runs)


def same_dates(dates: pd.Index, index: pd.Index) -> Positions | None:
    """Where each period of `index` lies among `dates`, or −1. None if they repeat, or are of another frequency."""
    keys: list[pd.Index] = [dates, index]
    if is_dated(dates) and is_dated(index):
        stamps = [stamps_of(key).astype("M8[s]") for key in keys]
        months, own = (spacing_of(key.dropna().unique().sort_values()).months for key in (index, dates))
        if months != own and min(len(dates), len(index)) > 2:
            return None
        # Any day of a quarter stands for the whole of it.
        keys = [pd.Index(at.astype("M8[M]").astype(np.int64) // months if months else at) for at in stamps]
    return np.asarray(keys[0].get_indexer(keys[1])) if keys[0].is_unique else None


def frequency(index: pd.Index) -> str:
    """The name of a sorted index's frequency, such as "quarterly", "daily", "irregular" or "undated"."""
    return spacing_of(index.unique()).frequency


def seasons_of(spacing: Spacing) -> int | None:
    """Observations in a year, for half-yearly, quarterly and monthly dates without gaps."""
    return 12 // spacing.months if spacing.months in (1, 2, 3, 4, 6) and not spacing.has_gaps else None


def season_length(index: pd.Index) -> int | None:
    """The length of the seasonal cycle of a sorted index, if it has one."""
    return seasons_of(spacing_of(index))


def positions(index: pd.Index, dates: Sequence[Any]) -> list[int]:
    """Where each of the user's dates lies in a sorted index. A longer period lies at its first observation.

    >>> positions(pd.period_range("1980Q1", "1989Q4", freq="Q"), ["1984Q2", 1984, "1984-05-17"])
    [17, 16, 17]
    """
    found = []
    for date in dates:
        first, stop = locate(index, date)
        if first == len(index) or stop == 0:
            hint = "" if is_dated(index) else " It has no dates, so give a position."
            raise InputError(
                f"{date} lies outside the series, which runs from {label(index, 0)} to {label(index, -1)}.{hint}"
            )
        found.append(first)
    return found


def locate(index: pd.Index, date: Any) -> tuple[int, int]:
    """The slice of a sorted index whose periods overlap `date`. Without dates, that is a label or a position."""
    if not is_dated(index):
        return _locate_undated(index, date)
    start, stop = _extent(date)
    starts = stamps_of(index).astype("M8[s]")
    months = spacing_of(index.unique()).months
    if isinstance(index, pd.PeriodIndex):
        stops = stamps_of(index + 1).astype("M8[s]")
    elif months in MONTHS_IN.values():  # any day of a quarter stands for the whole of it
        first_months = starts.astype("M8[M]").astype(np.int64) // months * months
        starts, stops = ((first_months + shift).astype("M8[M]").astype("M8[s]") for shift in (0, months))
    else:
        stops = starts + np.timedelta64(1, "s")
    return int(np.searchsorted(stops, start, side="right")), int(np.searchsorted(starts, stop))


def _locate_undated(index: pd.Index, date: Any) -> tuple[int, int]:
    number = None
    if isinstance(date, str | Real) and not isinstance(date, bool):
        with suppress(ValueError):
            number = int(cell_text(date))
    counted = index.dtype.kind in "iu" and index.is_unique
    matches = np.flatnonzero(index == (number if counted else date)) if np.isscalar(date) else np.zeros(0)
    if len(matches) == 1:
        return int(matches[0]), int(matches[0]) + 1
    if number is None or (counted and not index.is_monotonic_increasing):
        raise InputError(f"The series has no dates, so {quoted(date)} cannot be found in it. Give a position.")
    if counted:
        return (int(index.searchsorted(number)),) * 2
    return min(max(number, 0), len(index)), min(max(number + 1, 0), len(index))


def _extent(date: Any) -> tuple[np.datetime64, np.datetime64]:
    """When the period that the user named starts, and when the next one does."""
    if isinstance(date, pd.Period):
        start, stop = stamps_of(pd.PeriodIndex([date, date + 1]))
        return start, stop
    text = cell_text(date).strip()
    parts, dates = take_apart(text), parse_dates([text])
    if parts is None or not dates.found[0]:
        raise InputError(f"{quoted(date)} is not a date. Write it as 1984, 1984Q1, 1984-01 or 1984-01-31.")
    if parts.kind == "." or any(isinstance(note, Fault) for note in dates.notes):
        raise InputError(f"{quoted(date)} can be read in two ways. Write it as 1984Q1, 1984-01 or 1984-01-31.")
    start = dates.stamps[0]
    if months := MONTHS_IN.get(str(dates.grains[0])):
        return start, (start.astype("M8[M]") + np.timedelta64(months, "M")).astype("M8[s]")
    start += np.timedelta64(parts.seconds, "s")
    return start, start + np.timedelta64(1, "s" if parts.seconds else "D")
