"""The season of each observation, by its date. After a holiday or a change of clocks, the row number misleads."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.dates.calendar import on_calendar
from bayes_ur.core.dates.spacing import Spacing, Stamps, is_dated, spacing_of, stamps_of

DAY, WEEK = np.timedelta64(1, "D"), np.timedelta64(7, "D")
MOST_SEASONS = 60

_MINUTE = np.timedelta64(1, "m")
_RARE = 0.1  # a time with fewer than this share of the fullest one's values is closed, as Saturday is to a market
_SPARSE = 0.5  # a series with values at fewer than this share of its open times keeps no timetable


class Timetable(NamedTuple):
    """The times of the day, or of the week, at which a series has values.

    The cycle has `size` slots, each one `tick` long, which count from 0 at `origin`. The `open` ones have values.
    """

    origin: np.datetime64
    tick: np.timedelta64
    size: int
    open: Positions

    def slots(self, stamps: Stamps) -> Positions:
        """The slot that lies nearest to each moment of the local clock."""
        moments = stamps.astype("M8[D]") if self.tick == DAY else stamps
        return np.floor((moments - self.origin) / self.tick + 0.5).astype(np.intp) % self.size


def timetable(index: pd.Index, cycle: np.timedelta64) -> Timetable | None:
    """The timetable of daily or more frequent dates over a `DAY` or a `WEEK`, if they keep one."""
    if not is_dated(index) or len(index) < 3 or spacing_of(index).steps is not None:
        return None
    stamps = stamps_of(index)
    if np.diff(days := stamps.astype("M8[D]")).all():
        stamps, tick = days, DAY
    else:
        tick = round(np.median(np.diff(stamps) / _MINUTE)) * _MINUTE
    if not tick or cycle % tick:
        return None
    table = Timetable(stamps[0], tick, int(cycle // tick), np.arange(0))
    counts = np.bincount(table.slots(stamps))
    table = table._replace(open=np.flatnonzero(counts > _RARE * counts.max()))
    expected = (stamps[-1] - stamps[0]) / cycle * len(table.open)
    return table if len(table.open) > 1 and len(index) >= _SPARSE * expected else None


def usual_seasons(index: pd.Index, spacing: Spacing) -> int | None:
    """The cycle that the dates suggest: how many periods a year has, or times a day, or days a week."""
    if spacing.months:
        return 12 // spacing.months if spacing.months in (1, 2, 3, 4, 6) and not spacing.has_gaps else None
    table = timetable(index, WEEK if spacing.frequency == "daily" else DAY)
    return len(table.open) if table and len(table.open) <= MOST_SEASONS else None


def calendar_seasons(index: pd.Index, length: int) -> tuple[int, Positions]:
    """How many seasons a cycle of `length` periods has, and the season of each date, from 0 at the first.

    A whole day or week has only the seasons at which the series is open, so 7 on working days gives 5.

    >>> calendar_seasons(pd.bdate_range("2021-03-29", "2021-04-13").drop(["2021-04-02", "2021-04-05"]), 7)
    (5, array([0, 1, 2, 3, 1, 2, 3, 4, 0, 1]))
    """
    for table in filter(None, (timetable(index, DAY), timetable(index, WEEK))):
        if length == table.size or len(table.open) % length == 0:
            # A value at a closed time shares the season of the last open one.
            numbers = np.searchsorted(table.open, table.slots(stamps_of(index)), side="right")
            length = min(length, len(table.open))
            break
    else:
        if length == 52 and spacing_of(index).days == 7:  # the 53rd week, which few years have, joins the 52nd
            numbers = np.minimum(pd.DatetimeIndex(stamps_of(index)).isocalendar()["week"].to_numpy(np.intp), 52)
        else:
            numbers = np.flatnonzero(~np.isnan(on_calendar(np.zeros(len(index)), index, "the series")[0]))
    return length, (numbers - numbers[0]) % length


def in_step(y: Floats, index: pd.Index, length: int) -> Floats:
    """`y` with straight lines over the seasons that its dates skip, so that the row number tells the season."""
    steps = (np.diff(calendar_seasons(index, length)[1]) - 1) % length + 1
    places = np.append(0, steps.cumsum())
    return np.interp(np.arange(places[-1] + 1), places, y)
