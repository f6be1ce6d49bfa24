"""A column of dates as text. Whether 1990.1 is January, October or a quarter is told from the whole column."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from zoneinfo import available_timezones

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bayes_ur.core.dates.calendar import ZONES
from bayes_ur.core.dates.forms import MONTHS_IN, DateFields, take_apart
from bayes_ur.core.dates.spacing import Stamps, runs_evenly, spacing_of_stamps, stamps_of
from bayes_ur.core.notes import Doubt, Fault, Note, quoted

_FORECAST_YEARS = 15  # how far ahead a two-digit year may lie
_NO_DATE = DateFields("", 0, 0)
_DAY_OPTIONS = "--dayfirst or --monthfirst (dayfirst=True or False)"


@dataclass(frozen=True, eq=False)
class Dates:
    """When each cell's period starts, and its length: Y, H, Q, M or D. A cell that is no date has NaT and ""."""

    stamps: Stamps
    grains: NDArray[np.str_]
    notes: tuple[str, ...] = ()
    zone: str | None = None  # in which times that were written with changing offsets from UTC read as they did

    @property
    def found(self) -> NDArray[np.bool_]:
        """Which cells are dates."""
        return np.asarray(self.grains != "")

    def index(self, rows: NDArray[np.intp]) -> pd.Index:
        """The dates of some rows, which share a grain: periods where pandas has them, or else timestamps."""
        index = pd.DatetimeIndex(self.stamps[rows])
        grain = str(self.grains[rows[0]]) if len(rows) else "D"
        if grain in "YQM":
            return index.to_period(grain)
        return index.tz_localize("UTC").tz_convert(self.zone) if self.zone else index


def parse_dates(cells: Sequence[str], *, dayfirst: bool | None = None) -> Dates:
    """Read a column of dates.

    >>> parse_dates(["1871.09", "1871.1", "1871.11", "note"]).stamps.astype("M8[M]").astype(str).tolist()
    ['1871-09', '1871-10', '1871-11', 'NaT']
    """
    known = {cell: take_apart(cell) or _NO_DATE for cell in dict.fromkeys(cells)}
    parts = [known[cell] for cell in cells]
    notes = _settle_numbered(parts, "-") + _settle_numbered(parts, ".")
    grains = np.array([part.kind for part in parts], dtype="U1")
    fields = [(part.year, part.month, part.day, part.seconds, part.offset) for part in parts]
    year, month, day, seconds, offset = np.array(fields, dtype=np.int64).reshape(-1, 5).T
    if (open_ := np.flatnonzero(grains == "?")).size:
        written = np.array([month, day, year])[:, open_]
        (year[open_], month[open_], day[open_]), note = _settle_day(
            written, [cells[at] for at in open_.tolist()], dayfirst
        )
        grains[open_] = "D"
        notes += note
    if (short := (year < 100) & (grains != "")).any():
        if (grains[short] == "M").all() and _are_days(year[short], month[short]):
            example = quoted(cells[int(short.argmax())])
            text = f"Dates such as {example} seem to be days without a year. Write the year in full."
            notes += (Fault(text, "no_year"),)
        year[short] = _with_century(year[short])
        notes += (Note(f"Two-digit years were read as {year[short].min()} to {year[short].max()}.", "two_digit_years"),)
    stamps = _calendar(year, month, day).astype("M8[s]")
    grains[np.isnat(stamps)] = ""
    if seconds.any():
        moments = stamps + (seconds - offset).astype("m8[s]")
        if len(np.unique(moments)) > 1.5 * len(np.unique(stamps)):  # otherwise the hour only says when a day closed
            return Dates(moments, grains, notes, _zone(moments[grains != ""], offset[grains != ""]))
    return Dates(stamps, grains, notes)


def _zone(moments: Stamps, offsets: NDArray[np.int64]) -> str | None:
    """A time zone whose clocks change as these offsets from UTC do, if they do."""
    times, clock = pd.DatetimeIndex(moments, tz="UTC"), moments + offsets.astype("m8[s]")
    zones = (*ZONES, *sorted(available_timezones())) if np.ptp(offsets) else ()
    return next((zone for zone in zones if (stamps_of(times.tz_convert(zone)) == clock).all()), None)


def _calendar(year: NDArray[np.int64], month: NDArray[np.int64], day: NDArray[np.int64]) -> Stamps:
    """Days, with NaT where the calendar has none such."""
    months = (12 * (year - 1970) + month - 1).astype("M8[M]")
    days = months.astype("M8[D]") + (day - 1).astype("m8[D]")
    return np.where((month >= 1) & (month <= 12) & (days.astype("M8[M]") == months), days, np.datetime64("NaT", "D"))


def _are_days(numbers: NDArray[np.int64], months: NDArray[np.int64]) -> bool:
    """Whether the numbers in dates such as 02-Jan change while the month stays, which years would not do."""
    return bool(numbers.max() <= 31 and np.count_nonzero(np.diff(numbers)) > 2 * np.count_nonzero(np.diff(months)) > 0)


def _with_century(years: NDArray[np.int64]) -> NDArray[np.int64]:
    """Full years for two-digit ones: the shortest span that holds them all, as late as it can lie."""
    seen = np.unique(years % 100)
    first = int(seen[np.argmax(np.diff(seen, prepend=seen[-1] - 100))])
    since, today = (years - first) % 100, date.today().year
    latest = min(today, today + _FORECAST_YEARS - int(since.max()))
    return np.where(years < 100, latest - (latest - first) % 100 + since, years)


def _settle_numbered(parts: list[DateFields], kind: str) -> tuple[str, ...]:
    """Decide in place what the number after the year counts, in dates such as 1990-3 or 1990.3."""
    places = [at for at, part in enumerate(parts) if part.kind == kind]
    if not places:
        return ()
    rests = {parts[at].rest for at in places}
    numbers, years = {int(rest) for rest in rests}, {parts[at].year for at in places}
    grain, number_of = "M", {rest: int(rest) for rest in rests}
    fiscal = kind == "-" and len(years) > 1 and all(int(parts[at].rest) == (parts[at].year + 1) % 100 for at in places)
    if fiscal or (kind == "." and numbers == {0}):
        grain, number_of = "Y", dict.fromkeys(rests, 1)
    elif kind == "." and (0 in numbers or max(numbers) > 12):
        grain, number_of = _fractions(rests)
        parts[:] = [part._replace(kind=grain) if part.kind == "Y" else part for part in parts]
    elif kind == "." and "1" in rests and any(rest[0] == "0" for rest in rests):
        number_of["1"] = 10  # 1871.10, stored as a number
    elif len(places) > 3 and numbers in ({1, 2}, {1, 2, 3, 4}) and 0 < max(years) - min(years) < 2 * len(years):
        grain = "Q" if 4 in numbers else "H"
    elif kind == "." and numbers <= {1, 2, 3, 4} and all(len(rest) == 1 for rest in rests):
        grain = "Q"
    lost_zeros = kind == "." and grain == "M" and number_of.get("1") == 1 and "10" not in rests
    beside = ["", *(parts[at].rest for at in places), ""]
    averages = grain == "M" and beside.count("13") > 1  # the thirteenth month is the usual code for a year's average
    for count, at in enumerate(places):
        number = number_of[parts[at].rest]
        if averages and number == 13:
            parts[at] = DateFields("Y", parts[at].year)
            continue
        if lost_zeros and number == 1 and {"9", "11"} & {beside[count], beside[count + 2]}:
            number = 10
        parts[at] = parts[at]._replace(kind=grain, month=(number - 1) * MONTHS_IN[grain] + 1)
    if grain in "HQ":
        part = "quarter" if grain == "Q" else "half"
        return (Note(f"The number after the year was read as its {part}.", "numbered_periods"),)
    return ()


def _fractions(rests: set[str]) -> tuple[str, dict[str, int]]:
    """The periods that start, or are centred, at these fractions of a year. Month 0 stands for no date."""
    for grain, centre in (("H", 0), ("Q", 0), ("Q", 0.5), ("M", 0), ("M", 0.5)):
        count = 12 // MONTHS_IN[grain]
        exact = {rest: float(f"0.{rest}") * count - centre for rest in rests}
        # Two decimals put a month out by up to 0.06 of its length, and counting in days by as much again.
        if all(abs(value - round(value)) <= 0.01 * count for value in exact.values()):
            return grain, {rest: round(value) + 1 for rest, value in exact.items()}
    return "M", dict.fromkeys(rests, 0)


def _settle_day(
    fields: NDArray[np.int64], cells: list[str], dayfirst: bool | None
) -> tuple[tuple[NDArray[np.int64], ...], tuple[str, ...]]:
    """Year, month and day of dates such as 01/02/2024, and what there is to say about the choice."""
    first, second, third = fields
    orders = {"day": (third, second, first), "month": (third, first, second)}
    if dayfirst is not None:
        return orders["day" if dayfirst else "month"], ()
    if third.max() < 100:
        orders["year"] = (first, second, third)
    days = {name: _calendar(_with_century(year), month, day) for name, (year, month, day) in orders.items()}
    invalid = {name: int(np.isnat(stamps).sum()) for name, stamps in days.items()}
    possible = [name for name in orders if invalid[name] == min(invalid.values())]
    valid = {name: days[name][~np.isnat(days[name])] for name in possible}
    in_order = {name: len(set(np.sign(np.diff(valid[name]).astype(int))) - {0}) < 2 for name in possible}
    sense = {name: (runs_evenly(np.unique(valid[name])), in_order[name]) for name in possible}
    best = max(possible, key=sense.__getitem__)
    rivals = [name for name in possible if name not in (best, "year") and not _alike(days[name], days[best])]
    if not rivals:
        return orders[best], ()
    example = quoted(cells[int(np.argmax(days[best] != days[rivals[0]]))])
    if sense[best][0] and not any(sense[name][0] for name in rivals):
        text = f"Dates such as {example} were read with the {best} first, since only then are they evenly spaced."
        return orders[best], (Doubt(f"{text} To settle it, use {_DAY_OPTIONS}.", "day_order_guessed"),)
    text = f"Day and month cannot be told apart in dates such as {example}. Use {_DAY_OPTIONS}."
    return orders[best], (Fault(text, "day_order_unknown"),)


def _alike(days: Stamps, others: Stamps) -> bool:
    """Whether two readings give the same series: the same days, or one day in each year."""
    annual = all(spacing_of_stamps(np.unique(stamps[~np.isnat(stamps)])).months == 12 for stamps in (days, others))
    return bool(annual or np.array_equal(days, others, equal_nan=True))
