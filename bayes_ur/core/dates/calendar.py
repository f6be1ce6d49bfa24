"""The calendar that a series keeps: which dates it should have had, and what a change of clocks did to them."""

from contextlib import suppress

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Bools, Floats, Positions
from bayes_ur.core.dates.spacing import PER_YEAR, Spacing, Stamps, counter_steps, is_dated, spacing_of, stamps_of
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Note

MAX_OBSERVATIONS = 200_000
# One zone for each rule by which clocks change.
ZONES = ("Europe/Berlin", "Europe/London", "Europe/Athens", "America/New_York", "Australia/Sydney", "Pacific/Auckland")

_SPARSE = 0.2  # the least share of single steps at which dates with many gaps still show their calendar
_DAY = np.timedelta64(1, "D")
_HOUR = np.timedelta64(1, "h")
_SATURDAY = np.datetime64("1970-01-03")


def on_calendar(values: Floats, index: pd.Index, name: str) -> tuple[Floats, pd.Index]:
    """A sorted series from its first value to its last, with NaN for each date of its calendar that is absent.

    Weekends and nights in which it never has a value are no part of its calendar.
    """
    if len(rows := np.flatnonzero(~np.isnan(values))) < 2:
        return values[rows], index[rows]
    values, index = values[rows[0] : rows[-1] + 1], index[rows[0] : rows[-1] + 1]
    present, spacing = ~np.isnan(values), spacing_of(index)
    if len(rows) < len(index) and _is_coarser(own := spacing_of(index[present]), spacing) and len(rows) > 2:
        values, index, present, spacing = values[present], index[present], present[present], own
    if spacing.frequency == "irregular":
        spacing = spacing_of(index, _SPARSE)
    if not is_dated(index):
        absent = _uncounted(index, name)
    elif spacing.steps is not None:
        before, ahead = _between(spacing.steps, name)
        absent = _like(index, later(stamps_of(index)[before], ahead, spacing))
    else:
        kept, absent = _by_the_clock(index, present, spacing, name)
        values, index = values[kept], index[kept]
    if not len(absent):
        return values, index
    dates = index.append(absent).rename(index.name)
    order = dates.argsort()[:: 1 if index[0] < index[-1] else -1]
    return np.append(values, np.full(len(absent), np.nan))[order], dates[order]


def later(stamps: Stamps, periods: Positions | int, spacing: Spacing) -> Stamps:
    """The moments that lie `periods` periods after the `stamps`. The end of a month stays the end of a month."""
    if not spacing.months:
        return stamps + periods * spacing.days * _DAY
    months, days = stamps.astype("M8[M]"), stamps.astype("M8[D]")
    moved = months + periods * np.timedelta64(spacing.months, "M")
    last = (moved + np.timedelta64(1, "M")).astype("M8[D]") - _DAY
    ends_month = (days + _DAY).astype("M8[M]") > months
    return np.where(ends_month, last, np.minimum(moved + (days - months), last)) + (stamps - days)


def with_zone(index: pd.Index) -> tuple[pd.Index, tuple[str, ...]]:
    """Times that skip or repeat an hour just when the clocks of some zone change, as times of that zone."""
    if not isinstance(index, pd.DatetimeIndex) or index.tz or index.freq or len(index) < 3 or index.hasnans:
        return index, ()
    way = 1 if index[0] < index[-1] else -1
    apart = np.diff(index.values[::way])
    tick = np.median(apart)
    for zone in ZONES if tick <= _HOUR and (np.abs(apart - tick) == _HOUR).any() else ():
        with suppress(Exception):  # pandas 2 raises the errors of pytz, which are no ValueError
            zoned = index[::way].tz_localize(zone, ambiguous="infer")
            if np.count_nonzero(np.diff(zoned.tz_convert(None).values) != tick) < np.count_nonzero(apart != tick):
                text = f"The times skip or repeat an hour as the clocks of {zone} do, so they were given that zone."
                return zoned[::way], (Note(text, "clock_change"),)
    return index, ()


def _is_coarser(own: Spacing, rows: Spacing) -> bool:
    """Whether a series only shares a table with more frequent ones. Alternate periods are gaps instead."""
    return own.frequency in PER_YEAR and own.frequency != rows.frequency and not 0 < own.months == 2 * rows.months


def _check_length(periods: float, name: str) -> None:
    if periods > MAX_OBSERVATIONS:
        raise InputError(
            f"With its gaps, {name} spans more than the limit of {MAX_OBSERVATIONS:,} periods. Use a part of it."
        )


def _between(steps: Positions, name: str) -> tuple[Positions, Positions]:
    """For each absent period, the row before it and how many periods lie between the two."""
    _check_length(steps.sum(dtype=float) + 1, name)
    before = np.repeat(np.arange(len(steps)), steps - 1)
    return before, np.arange(len(before)) - np.searchsorted(before, before) + 1


def _uncounted(index: pd.Index, name: str) -> pd.Index:
    """The numbers or the durations that an index skips."""
    if (steps := counter_steps(index, _SPARSE)) is None:
        return index[:0]
    before, ahead = _between(steps, name)
    ticks = np.asarray(index, dtype=np.int64 if index.dtype.kind != "m" else None)
    return pd.Index(ticks[before] + (np.diff(ticks) // steps)[before] * ahead).astype(index.dtype)


def _like(index: pd.Index, stamps: Stamps) -> pd.Index:
    """Moments by the local clock, as dates of the same kind as `index`."""
    dates = pd.DatetimeIndex(stamps.astype("M8[s]") if np.datetime_data(stamps.dtype)[0] in "YMD" else stamps)
    if isinstance(index, pd.PeriodIndex):
        return dates.to_period(index.freq)
    if not isinstance(index, pd.DatetimeIndex):
        return dates.year.astype(index.dtype)
    summer = np.ones(len(dates), dtype=bool)
    return dates.tz_localize(index.tz, ambiguous=summer, nonexistent="shift_forward").as_unit(index.unit)


def _by_the_clock(index: pd.Index, present: Bools, spacing: Spacing, name: str) -> tuple[Bools, pd.Index]:
    """Which rows of a daily or intraday series belong to its calendar, and the dates that it lacks."""
    daily, zone = spacing.frequency == "daily", getattr(index, "tz", None)
    local = stamps_of(index)
    ticks = local.astype("M8[D]") if daily else stamps_of(index.tz_convert(None)) if zone else local
    apart = np.diff(ticks)
    tick = apart.min()
    if not daily and (tick >= _DAY or (apart % tick).any() or (apart == tick).mean() < _SPARSE):
        return np.ones(len(index), dtype=bool), index[:0]
    at = (ticks - ticks[0]) // tick
    _check_length(at[-1] / 10, name)  # a market is open for a tenth of the week at least
    grid = ticks[0] + tick * np.arange(at[-1] + 1)
    if zone and not daily:
        dates = pd.DatetimeIndex(grid, tz="UTC").tz_convert(zone)
    else:
        dates = _like(index, grid + (local[0] - ticks[0]))
    seen = np.zeros(len(grid), dtype=bool)
    seen[at[present]] = True
    alternate = not (seen[1:] & seen[:-1]).any()
    expected = seen | alternate | ~_closed(stamps_of(dates), seen)
    _check_length(expected.sum(), name)
    kept = expected[at]
    expected[at] = False
    return kept, dates[expected]


def _closed(moments: Stamps, seen: Bools) -> Bools:
    """Whether each moment falls at a time of the day, or of the week, that lacks a value too often for chance."""
    since = moments - _SATURDAY
    weekend = since % (7 * _DAY) < 2 * _DAY
    closed = weekend & ~seen[weekend].any()
    for cycle in (_DAY, 7 * _DAY):
        slot = np.unique(since % cycle, return_inverse=True)[1]
        chances = np.bincount(slot, ~closed)
        rare = (np.bincount(slot, seen) <= 0.1 * chances) & (chances > 1)
        others = ~closed & ~rare[slot]
        lacking = (np.count_nonzero(others & ~seen) + 1) / (np.count_nonzero(others) + 1)
        closed |= (rare & (len(rare) * lacking**chances < 0.01))[slot]
    return closed
