"""Gaps that stay gaps: a row for every absent date, and the dates that the user excludes."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Bools, Floats
from bayes_ur.core.dates.forms import take_apart
from bayes_ur.core.dates.index import label, locate
from bayes_ur.core.dates.spacing import Spacing, spacing_of
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import quoted

Range = tuple[Any, Any]


def on_calendar(values: Floats, index: pd.Index) -> tuple[Floats, pd.Index]:
    """A sorted series from its first value to its last, with NaN for each date that is absent."""
    rows = np.flatnonzero(~np.isnan(values))
    inside = slice(rows[0], rows[-1] + 1) if len(rows) else slice(0)
    values, index = values[inside], index[inside]
    spacing = spacing_of(index)
    if spacing.steps is None or not spacing.has_gaps:
        return values, index
    at = np.append(0, spacing.steps.cumsum())
    spread = np.full(at[-1] + 1, np.nan)
    spread[at] = values
    before = np.repeat(np.arange(len(index)), np.append(spacing.steps, 1))
    return spread, _later(index[before], np.arange(len(spread)) - at[before], spacing)


def _later(dates: pd.Index, periods: np.ndarray, spacing: Spacing) -> pd.Index:
    """Each date, so many periods on."""
    if not isinstance(dates, pd.DatetimeIndex | pd.PeriodIndex):
        return dates + periods * (spacing.months // 12)
    if isinstance(dates, pd.PeriodIndex):
        return _later(dates.to_timestamp(), periods, spacing).to_period(dates.freq)
    moved = dates.to_list()
    for at in np.flatnonzero(periods):
        ends_month = spacing.months and moved[at].is_month_end
        moved[at] += pd.DateOffset(months=int(periods[at]) * spacing.months, days=int(periods[at]) * spacing.days)
        moved[at] += pd.offsets.MonthEnd(0) if ends_month else pd.Timedelta(0)
    return pd.DatetimeIndex(moved, dtype=dates.dtype, name=dates.name)


def excluded_ranges(exclude: Any, index: pd.Index) -> list[Range]:
    """The first and the last date of each item of `exclude`: a date, a pair, or text such as "2020-03..2020-12"."""
    if exclude is None:
        return []
    single = isinstance(exclude, str) or not isinstance(exclude, Iterable) or _is_pair(exclude)
    ranges = [_as_range(item) for item in ([exclude] if single else exclude)]
    for first, last in ranges if len(index) else ():
        start, stop = locate(index, first)[0], locate(index, last)[1]
        named = str(first) if first is last else f"{first} to {last}"
        if start == len(index) or stop == 0:
            raise InputError(
                f"{named} cannot be excluded: it lies outside the series, which runs from {label(index, 0)} to "
                f"{label(index, -1)}."
            )
        if start >= stop and locate(index, first) != locate(index, last):
            raise InputError(f"The excluded range {named} ends before it starts.")
    return ranges


def within(index: pd.Index, ranges: Iterable[Range]) -> Bools:
    """Whether each period lies in one of the ranges."""
    chosen = np.zeros(len(index), dtype=bool)
    for first, last in ranges:
        chosen[locate(index, first)[0] : locate(index, last)[1]] = True
    return chosen


def _is_pair(item: Any) -> bool:
    return isinstance(item, tuple) and len(item) == 2 and not any(isinstance(end, tuple | list) for end in item)


def _as_range(item: Any) -> Range:
    if isinstance(item, str) and not take_apart(item.strip()):  # 1990:1 and 12:30 are dates themselves
        for mark in (r"\.\.| to ", ":"):
            if len(ends := re.split(mark, item)) == 2:
                return ends[0].strip(), ends[1].strip()
    if isinstance(item, str) or not isinstance(item, Iterable):
        return item, item
    if not _is_pair(pair := tuple(item)):
        raise InputError(f'Each item of exclude is a date or a pair, as in ("2020-03", "2020-12"), not {quoted(item)}.')
    return pair[0], pair[1]
