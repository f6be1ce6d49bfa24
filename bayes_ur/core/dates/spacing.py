"""How a series' dates are spaced, told from the dates themselves."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bayes_ur.core.dates.forms import YEARS

Stamps = NDArray[np.datetime64]

PER_YEAR = {"annual": 1, "semiannual": 2, "quarterly": 4, "monthly": 12, "weekly": 52}
LONGEST_HOLIDAY = 14  # days

_BY_MONTHS = {12: "annual", 6: "semiannual", 3: "quarterly", 1: "monthly"}
_PERIOD_MONTHS = {"YearEnd": 12, "QuarterEnd": 3, "MonthEnd": 1}
_DRIFT = 10  # days by which monthly dates may wander, as the last business day does


class Spacing(NamedTuple):
    """A frequency's name, and how many periods lie between each date and the next: more than 1 is a gap.

    There are no `steps` where no date can be called absent: in daily, intraday, irregular and undated series.
    A period is `months` long, or else `days`.
    """

    frequency: str
    steps: NDArray[np.int64] | None = None
    months: int = 0
    days: int = 0

    @property
    def has_gaps(self) -> bool:
        """Whether any date is absent."""
        return self.steps is not None and bool((self.steps > 1).any())


def is_dated(index: pd.Index) -> bool:
    """Whether `index` holds timestamps, periods, or whole numbers that are years."""
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex):
        return True
    if index.dtype.kind not in "iu" or not len(index) or not YEARS.start <= index[0] < YEARS.stop:
        return False
    years = np.asarray(index)
    return bool(years.min() >= YEARS.start and years.max() < YEARS.stop)


def stamps_of(index: pd.Index) -> Stamps:
    """When each period of a dated index starts, by the local clock."""
    if isinstance(index, pd.DatetimeIndex):
        return np.asarray((index if index.tz is None else index.tz_localize(None)).values)
    if not isinstance(index, pd.PeriodIndex):
        return (np.asarray(index, dtype=np.int64) - 1970).astype("M8[Y]")
    return np.asarray(index.asfreq("s", "start").asi8.astype("M8[s]"))


def spacing_of(index: pd.Index) -> Spacing:
    """The spacing of sorted, distinct dates.

    >>> spacing_of(pd.to_datetime(["1990-03-31", "1990-06-29", "1990-09-28", "1991-03-29"]))[:2]
    ('quarterly', array([1, 1, 2]))
    """
    if not is_dated(index):
        return Spacing("undated")
    if isinstance(index, pd.DatetimeIndex):
        return spacing_of_stamps(stamps_of(index))
    if not isinstance(index, pd.PeriodIndex):
        return _in_months(12 * _changes(np.asarray(index, dtype=np.int64)), 12)
    if months := _PERIOD_MONTHS.get(type(index.freq).__name__):
        return _in_months(months * _changes(index.asi8), months)
    return spacing_of_stamps(stamps_of(index))


def spacing_of_stamps(stamps: Stamps) -> Spacing:
    """The spacing of sorted, distinct moments."""
    if len(stamps) < 2:
        return Spacing("irregular")
    days = stamps.astype("M8[D]")
    apart = _changes(days)
    if not apart.all():
        exact = _changes(stamps)
        return Spacing("intraday" if exact.min() == exact.max() else "irregular")
    usual = _typical(apart)
    if usual > 20:
        months = days.astype("M8[M]")
        months_apart, day = _changes(months), (days - months).view(np.int64)
        if months_apart.all() and (day.max() - day.min() <= _DRIFT or months_apart.max() == months_apart.min()):
            return _in_months(months_apart, 1)
    if usual == 1:
        return Spacing("daily")
    steps = np.rint(apart / usual).astype(np.int64)
    # A holiday may move a weekly date by a few days.
    if steps.all() and _mostly(apart == usual) and np.abs(apart - steps * usual).max() <= (3 if usual >= 7 else 0):
        return Spacing("weekly" if usual == 7 else f"every {usual} days", steps, days=usual)
    return Spacing("daily" if apart.max() <= 4 and apart.min() == 1 else "irregular")


def _in_months(apart: NDArray[np.int64], default: int) -> Spacing:
    months = int(apart.min()) if len(apart) else default
    steps, left = np.divmod(apart, months)
    if left.any() or not _mostly(steps == 1):
        return Spacing("irregular")
    name = _BY_MONTHS.get(months) or (f"every {months} months" if months % 12 else f"every {months // 12} years")
    return Spacing(name, steps, months=months)


def _changes(ticks: NDArray[Any]) -> NDArray[np.int64]:
    numbers = ticks.view(np.int64)
    return numbers[1:] - numbers[:-1]


def _typical(apart: NDArray[np.int64]) -> int:
    middle = (len(apart) - 1) // 2
    return int(np.partition(apart, middle)[middle])


def _mostly(truths: NDArray[np.bool_]) -> bool:
    return bool(2 * np.count_nonzero(truths) >= len(truths))
