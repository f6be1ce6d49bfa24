"""Converting a series to a lower frequency."""

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.dates.calendar import later, on_calendar
from bayes_ur.core.dates.spacing import Spacing, Stamps, is_dated, spacing_of, stamps_of
from bayes_ur.core.notes import Doubt, Fault, Note, listed, setting

# pandas' code for each frequency, and its length in months or else in days.
TARGETS = {
    "annual": ("Y", 12, 0), "quarterly": ("Q", 3, 0), "monthly": ("M", 1, 0),
    "weekly": ("W", 0, 7), "daily": ("D", 0, 1),
}  # fmt: skip
AGGREGATES = {"mean": "means", "last": "last values", "sum": "sums"}

_OPEN_DAYS = 0.6  # the share of a period's working days that holidays leave


def resampled(values: Floats, index: pd.Index, name: str, target: str, how: str) -> tuple[pd.Series, tuple[str, ...]]:
    """The mean, the last value or the sum of each period of the `target` frequency, or NaN if it is incomplete."""
    code, months, days = TARGETS[target]
    full, dates = on_calendar(values, index, name)
    spacing, stamps = spacing_of(dates), stamps_of(dates) if is_dated(dates) else None
    if spacing.frequency == target or not len(full):
        return pd.Series(values, index), ()
    if stamps is None or not _fits(spacing, stamps, months, days):
        text = f"{name} is {spacing.frequency}, so it cannot be made {target}. Resampling only lowers a frequency."
        return pd.Series(values, index), (Fault(text, "cannot_resample", name),)
    if isinstance(dates, pd.PeriodIndex) and spacing.months:  # a fiscal quarter goes by its last month
        stamps = stamps_of(dates.asfreq("M", "end"))
    periods = pd.DatetimeIndex(stamps).to_period(code)
    groups = pd.Series(full).groupby(periods)
    result, observed = groups.agg(how), groups.count() / groups.size()
    if spacing.trading:
        complete = observed >= (_OPEN_DAYS if months else 1e-9)
    else:
        complete = pd.Series(~np.isnan(full)).groupby(periods).last() if how == "last" else observed == 1
    for end, way in ((0, -1), (-1, 1)):
        if pd.Timestamp(_next(stamps, end, way, spacing)).to_period(code) == periods[end]:
            complete.iloc[end] = False
    result = result.where(complete)
    if not months:  # a week goes by its last day
        result.index = result.index.asfreq("D", "end").to_timestamp()
    return result, _notes(result, name, spacing.frequency, target, how)


def _fits(spacing: Spacing, stamps: Stamps, months: int, days: int) -> bool:
    """Whether a period of so many months, or else days, is made of several of the series' own."""
    if spacing.months:
        return months > spacing.months and months % spacing.months == 0
    longest = days or 28 * months
    return len(stamps) > 1 and bool(np.median(np.diff(stamps)) < np.timedelta64(longest, "D"))


def _next(stamps: Stamps, end: int, way: int, spacing: Spacing) -> np.datetime64:
    """When the series would have had its next value beyond one end."""
    if spacing.months or spacing.days:
        return later(stamps[[end]], way, spacing)[0].astype("M8[s]")
    if spacing.trading:
        day = stamps[end].astype("M8[D]")
        new_year = day.astype("M8[Y]").astype("M8[D]")
        holidays = [np.busday_offset(new_year, 0, roll="forward")]
        return np.busday_offset(day, way, roll="backward" if way > 0 else "forward", holidays=holidays)
    return stamps[end] + way * np.diff(stamps).min()


def _notes(result: pd.Series, name: str, frequency: str, target: str, how: str) -> tuple[str, ...]:
    text = f"{name} holds the {target} {AGGREGATES[how]} of its {frequency} values."
    if len(dropped := result.index[result.isna()]):
        text += f" Incomplete periods have no value: {listed(list(dropped.astype(str)), most=4)}."
    if how == "last":
        return (Note(text, "resampled", name),)
    doubt = (
        f"{'Averaging' if how == 'mean' else 'Summing'} over time adds a moving-average (MA) term, which a low order "
        f"takes for more persistence. For a price or a stock, {setting('aggregate', 'last')} avoids it."
    )
    return Note(text, "resampled", name), Doubt(doubt, "time_aggregation")
