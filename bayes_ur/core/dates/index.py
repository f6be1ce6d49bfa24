"""A series' index as dates: recognising them, printing them, and finding the user's dates among them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Bools, Positions
from bayes_ur.core.dates.calendar import with_zone
from bayes_ur.core.dates.extents import extent
from bayes_ur.core.dates.forms import MONTHS_IN, cell_text, take_apart
from bayes_ur.core.dates.spacing import is_dated, spacing_of, stamps_of
from bayes_ur.core.dates.text import parse_dates
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Fault, quoted

PERIOD_CODES = {12: "Y", 3: "Q", 1: "M"}  # by length in months

_FIRST_COMPACT_DATE = 10_001  # 1000Q1 as a whole number


def as_dates(index: pd.Index) -> tuple[pd.Index, tuple[str, ...]]:
    """`index` as dates if it spells them, as "1990Q1", 199001 or (1990, 1) do, and any notes on how it was read."""
    if isinstance(index, pd.MultiIndex):
        levels = [index.get_level_values(level) for level in range(index.nlevels)]
        timed = [level for level in levels if isinstance(level, pd.DatetimeIndex | pd.PeriodIndex)]
        levels = timed[:1] or [level for level in levels if level.nunique() > 1] or levels
        joined = (" ".join(map(cell_text, row)) for row in zip(*levels, strict=True))
        index = levels[0] if len(levels) == 1 else pd.Index(joined)
    if not len(index) or is_dated(index) or (index.dtype.kind in "iu" and index[0] < _FIRST_COMPACT_DATE):
        return with_zone(index)
    if index.dtype.kind == "m":
        return index, ()
    if not any(take_apart(cell_text(index[at])) for at in (0, len(index) // 2, -1)):
        return index, ()
    cells = [cell_text(item) for item in index.tolist()]
    dates = parse_dates(cells)
    if not dates.found.all():
        if index.dtype.kind in "iuf":
            return index, ()
        text = f"The index holds dates, but {quoted(cells[int(np.argmin(dates.found))])} is not one."
        return index, (Fault(text, "bad_date"),)
    if len(set(dates.grains)) > 1:
        return index, (Fault("The index mixes periods of different lengths. Keep one frequency.", "mixed_periods"),)
    index, notes = with_zone(dates.index(np.arange(len(index))))
    return index, dates.notes + notes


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
        spacing, own = (spacing_of(key.dropna().unique().sort_values(), least=0) for key in (index, dates))
        if spacing.months != own.months and min(len(dates), len(index)) > 2:
            return None
        zoned = all(getattr(key, "tz", None) for key in keys)
        if spacing.months:  # any day of a quarter stands for the whole of it
            keys = [pd.Index(stamps_of(key).astype("M8[M]").astype(np.int64) // spacing.months) for key in keys]
        elif not _is_timed(index):
            keys = [pd.Index(stamps_of(key).astype("M8[D]").astype(np.int64)) for key in keys]
        elif not zoned:
            keys = [pd.Index(stamps_of(key)) for key in keys]
    return np.asarray(keys[0].get_indexer(keys[1])) if keys[0].is_unique else None


def frequency(index: pd.Index) -> str:
    """The name of a sorted index's frequency, such as "quarterly", "daily", "irregular" or "undated"."""
    return spacing_of(index.unique()).frequency


def positions(index: pd.Index, dates: Sequence[Any]) -> list[int]:
    """Where each of the user's dates lies in a sorted index. A longer period lies at its first observation.

    >>> positions(pd.period_range("1980Q1", "1989Q4", freq="Q"), ["1984Q2", 1984, "1984-05-17"])
    [17, 16, 17]
    """
    found, find = [], locator(index)
    for date in dates:
        first, stop = find(date)
        if first == len(index) or stop == 0:
            raise InputError(f"{date} {lies_outside(index)}")
        found.append(first)
    return found


def lies_outside(index: pd.Index) -> str:
    """The end of a sentence about a date that is not in the series."""
    hint = "" if is_dated(index) else " It has no dates, so give a position."
    return f"lies outside the series, which runs from {label(index, 0)} to {label(index, -1)}.{hint}"


def locate(index: pd.Index, date: Any) -> tuple[int, int]:
    """The slice of a sorted index whose periods overlap `date`. Without dates, that is a label or a position."""
    return locator(index)(date)


def locator(index: pd.Index) -> Callable[[Any], tuple[int, int]]:
    """A function that gives the slice of a sorted index that overlaps a date, or the whole index for None."""
    if not is_dated(index):
        return partial(_locate_undated, index)
    starts, timed = stamps_of(index).astype("M8[s]"), _is_timed(index)
    months = spacing_of(index.unique()).months
    if isinstance(index, pd.PeriodIndex):
        stops = stamps_of(index + 1).astype("M8[s]")
    elif months in MONTHS_IN.values():  # any day of a quarter stands for the whole of it
        first_months = starts.astype("M8[M]").astype(np.int64) // months * months
        starts, stops = ((first_months + shift).astype("M8[M]").astype("M8[s]") for shift in (0, months))
    else:
        stops = starts + np.timedelta64(1, "s")

    def find(date: Any) -> tuple[int, int]:
        if date is None:
            return 0, len(index)
        start, stop = extent(date, months, timed=timed, zone=getattr(index, "tz", None))
        return int(np.searchsorted(stops, start, side="right")), int(np.searchsorted(starts, stop))

    return find


def _is_timed(index: pd.Index) -> bool:
    """Whether some day has more than one of these sorted dates."""
    days = stamps_of(index.unique()).astype("M8[D]")
    return bool((days[1:] == days[:-1]).any())


def _locate_undated(index: pd.Index, date: Any) -> tuple[int, int]:
    if date is None:
        return 0, len(index)
    if index.dtype.kind == "m" and not isinstance(date, Real):
        with suppress(ValueError, TypeError):
            return int(index.searchsorted(pd.Timedelta(date))), int(index.searchsorted(pd.Timedelta(date), "right"))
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


def plain_labels(index: pd.Index) -> Any:
    """An index as numbers or text, which netCDF, ArviZ and nutpie all take."""
    if index.dtype.kind in "iuf":
        return index.to_numpy(dtype=index.dtype.kind + "8")
    return index.to_flat_index().astype(str).to_numpy(dtype=object)
