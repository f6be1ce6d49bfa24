"""The stretch of time that a user means by one date."""

import re
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.dates.forms import MONTHS_IN, DateFields, cell_text, take_apart
from bayes_ur.core.dates.spacing import stamps_of
from bayes_ur.core.dates.text import parse_dates
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Fault, quoted

_COUNTED = re.compile(r"[0-9]{4}[-:/ ]([1-4])|([1-4])/[0-9]{4}")
_WEEK = re.compile(r"(?<![a-z])w(?:k|eek)?(?![a-z])", re.IGNORECASE)
_CLOCK = re.compile(r"[0-9][T ][0-9]{1,2}:[0-9]{2}")


def extent(date: Any, months: int = 0, *, timed: bool = False, zone: Any = None) -> tuple[np.datetime64, np.datetime64]:
    """When the period that `date` names starts, and when the next one does.

    The series settles what the date alone cannot: its periods are `months` long, or it is `timed` within the day by
    the clocks of a `zone`.

    >>> [str(extent("1984:3", months)[0])[:7] for months in (1, 3)]
    ['1984-03', '1984-07']
    """
    if isinstance(date, pd.Period):
        start, stop = stamps_of(pd.PeriodIndex([date, date + 1]))
        return start, stop
    text = cell_text(date).strip()
    parts = take_apart(text)
    if parts and months and (number := _number_in_year(text, parts, months)):
        first = np.datetime64(f"{parts.year}-01") + np.timedelta64((number - 1) * months, "M")
        return _months_from(first, months)
    fiscal = parts and parts.kind == "-" and int(parts.rest) == (parts.year + 1) % 100  # as in 1974/75
    if parts and fiscal and (months == 12 or int(parts.rest) > 12):
        return _months_from(np.datetime64(f"{parts.year}-01"), 12)
    dates = parse_dates([text])
    if parts and (parts.kind == "." or any(isinstance(note, Fault) for note in dates.notes)):
        raise InputError(f"{quoted(date)} can be read in two ways. Write it as 1984Q1, 1984-01 or 1984-01-31.")
    if parts is None or not dates.found[0]:
        raise InputError(f"{quoted(date)} is not a date. Write it as 1984, 1984Q1, 1984-01 or 1984-01-31.")
    start = dates.stamps[0]
    if length := MONTHS_IN.get(str(dates.grains[0])):
        return _months_from(start, length)
    if not (timed and _CLOCK.search(text)):
        return start, start + np.timedelta64(7 if _WEEK.search(text) else 1, "D")
    start += np.timedelta64(parts.seconds - parts.offset, "s")
    if zone and (parts.offset or text.endswith(("+00:00", "Z"))):
        start = pd.Timestamp(start, tz="UTC").tz_convert(zone).tz_localize(None).to_datetime64()
    return start, start + np.timedelta64(1, "s")


def _months_from(start: np.datetime64, months: int) -> tuple[np.datetime64, np.datetime64]:
    return start.astype("M8[s]"), (start.astype("M8[M]") + np.timedelta64(months, "M")).astype("M8[s]")


def _number_in_year(text: str, parts: DateFields, months: int) -> int | None:
    """Which of its year's periods a date such as 1984:3 or 1984.5 is, if it can be only one."""
    count = 12 // months
    if parts.kind != ".":
        counted = _COUNTED.fullmatch(text)
        return int(parts.rest) if counted and 1 < count < 12 and int(parts.rest) <= count else None
    exact = float(f"0.{parts.rest}") * count
    numbers = {round(at) + 1 for at in (exact, exact - 0.5) if abs(at - round(at)) <= 0.005 * count}
    if 1 <= int(parts.rest) <= count:
        numbers |= {1, 10} if parts.rest == "1" else {int(parts.rest)}  # 1984.10 loses its zero as a number
    return numbers.pop() if len(numbers) == 1 and count > 1 else None
