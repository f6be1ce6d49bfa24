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
    A period is `months` long, or else `days` or `seconds`. A daily series is `trading` if it skips a day each week.
    """

    frequency: str
    steps: NDArray[np.int64] | None = None
    months: int = 0
    days: int = 0
    seconds: float = 0
    trading: bool = False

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


def spacing_of(index: pd.Index, least: float = 0.5) -> Spacing:
    """The spacing of sorted, distinct dates. They are regular if a share of at `least` so much are single steps.

    >>> spacing_of(pd.to_datetime(["1990-03-31", "1990-06-29", "1990-09-28", "1991-03-29"]))[:2]
    ('quarterly', array([1, 1, 2]))
    """
    if not is_dated(index):
        return Spacing("undated")
    if isinstance(index, pd.DatetimeIndex):
        local = spacing_of_stamps(stamps_of(index), least)
        # Hours pass evenly while the clocks change, but days and months go by the clocks.
        if not index.tz or local.frequency != "irregular":
            return local
        elapsed = spacing_of_stamps(stamps_of(index.tz_convert(None)), least)
        return elapsed if elapsed.frequency == "intraday" else local
    if not isinstance(index, pd.PeriodIndex):
        return _in_months(12 * _changes(np.asarray(index, dtype=np.int64)), 12, least)
    if months := _PERIOD_MONTHS.get(type(index.freq).__name__):
        return _in_months(months * _changes(index.asi8), months, least)
    return spacing_of_stamps(stamps_of(index), least)


def counter_steps(index: pd.Index, least: float = 0.5) -> NDArray[np.int64] | None:
    """How many periods lie between the rows of an index that counts them, by whole numbers or by durations."""
    if index.dtype.kind not in "ium" or isinstance(index, pd.RangeIndex) or len(index) < 3 or index.hasnans:
        return None
    apart = _changes(np.asarray(index) if index.dtype.kind == "m" else np.asarray(index, dtype=np.int64))
    apart = apart if apart[0] > 0 else -apart
    if apart.min() <= 0:
        return None
    steps, left = np.divmod(apart, apart.min())
    return None if left.any() or (steps == 1).mean() < least else steps


def spacing_of_stamps(stamps: Stamps, least: float = 0.5) -> Spacing:
    """The spacing of sorted, distinct moments."""
    if len(stamps) < 2:
        return Spacing("irregular")
    days = stamps.astype("M8[D]")
    apart = _changes(days)
    if not apart.all():
        exact = _changes(stamps)
        if exact.min() < exact.max():
            return Spacing("irregular")
        return Spacing("intraday", seconds=float((stamps[1] - stamps[0]) / np.timedelta64(1, "s")))
    usual = int(np.quantile(apart, least, method="lower"))
    if usual > 20:
        months = days.astype("M8[M]")
        months_apart, day = _changes(months), (days - months).view(np.int64)
        if months_apart.all() and (day.max() - day.min() <= _DRIFT or months_apart.max() == months_apart.min()):
            return _in_months(months_apart, 1, least)
    if usual == 1:
        return _daily(days)
    steps = np.rint(apart / usual).astype(np.int64)
    # A holiday may move a weekly date by a few days.
    near = np.abs(apart - steps * usual).max() <= (3 if usual >= 7 else 0)
    if steps.all() and near and (apart == usual).mean() >= least:
        return Spacing("weekly" if usual == 7 else f"every {usual} days", steps, days=usual)
    return _daily(days) if apart.max() <= 4 and apart.min() == 1 else Spacing("irregular")


def _daily(days: Stamps) -> Spacing:
    by_weekday = np.bincount(days.view(np.int64) % 7, minlength=7)
    return Spacing("daily", trading=bool(by_weekday.min() <= 0.1 * by_weekday.max() and by_weekday.max() > 1))


def _in_months(apart: NDArray[np.int64], default: int, least: float) -> Spacing:
    months = int(apart.min()) if len(apart) else default
    steps, left = np.divmod(apart, months)
    if left.any() or np.count_nonzero(steps == 1) < least * len(steps):
        return Spacing("irregular")
    name = _BY_MONTHS.get(months) or (f"every {months} months" if months % 12 else f"every {months // 12} years")
    return Spacing(name, steps, months=months)


def _changes(ticks: NDArray[Any]) -> NDArray[np.int64]:
    return np.diff(ticks).view(np.int64)


def runs_evenly(stamps: Stamps) -> bool:
    """Whether sorted, distinct moments are mostly one period apart, or are days with no hole longer than a holiday."""
    spacing = spacing_of_stamps(stamps)
    if spacing.steps is not None:
        return bool(spacing.steps.mean() < 1.5)
    return bool(spacing.frequency == "daily" and np.diff(stamps).max() <= np.timedelta64(LONGEST_HOLIDAY, "D"))
