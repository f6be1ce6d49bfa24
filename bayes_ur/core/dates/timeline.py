"""Putting values in time order, and what to do about repeated dates and gaps."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bayes_ur.core.arrays import Floats
from bayes_ur.core.dates.index import PERIOD_CODES, label
from bayes_ur.core.dates.spacing import LONGEST_HOLIDAY, PER_YEAR, Spacing, is_dated, spacing_of, stamps_of
from bayes_ur.core.notes import Doubt, Fault, Gap, listed, setting

MISSING = ("refuse", "longest", "drop")
DUPLICATES = ("refuse", "first", "last")

_SHOWN = 6  # gaps that a message names

Rows = NDArray[np.intp]


class Kept(NamedTuple):
    """The positions of the values that stay, and their spacing. `cuts` counts those that follow a gap."""

    rows: Rows
    spacing: Spacing
    cuts: Rows
    notes: tuple[str, ...]


def time_order(
    values: Floats, index: pd.Index, name: str, duplicates: str, advise: Callable[[Rows], str]
) -> tuple[Rows, tuple[str, ...]]:
    """The positions that sort `index` and hold each date once. `advise` words the way out for two that clash."""
    order = index.argsort(kind="stable")
    dates = index[order]
    blank = np.isnan(values[order])
    # A blank row gives way to one with a value.
    spare = blank & (dates.isin(dates[~blank]) | dates.duplicated())
    order, dates = order[~spare], dates[~spare]
    repeats = dates.duplicated(keep="last" if duplicates == "last" else "first")
    if not repeats.any():
        return order, ()
    repeated = dates[repeats].unique()
    when = listed([label(repeated, at) for at in range(min(3, len(repeated)))], total=len(repeated))
    note = f"{name} has duplicate dates, with more than one value for {when}."
    if duplicates == "refuse":
        return order[~repeats], (Fault(f"{note} {advise(order[dates == repeated[0]][:2])}"),)
    return order[~repeats], (f"{note} The {duplicates} of each was kept.",)


def without_gaps(
    values: Floats, index: pd.Index, name: str, missing: str, spell: Callable[[str, str], str] = setting
) -> Kept:
    """Trim the blanks at the ends of a sorted series, and deal with those inside as `missing` says."""
    rows = np.flatnonzero(~np.isnan(values))
    dates = index if len(rows) == len(index) else take(index, rows)
    spacing = spacing_of(dates)
    notes: tuple[str, ...] = ()
    blanks = int(rows[-1] - rows[0]) + 1 - len(rows) if len(rows) else 0
    steps = spacing.steps
    if blanks:
        around = spacing_of(index[rows[0] : rows[-1] + 1])
        if around.frequency == "daily" and steps is None:
            notes = (f"{name} has no value on {blanks:,} day(s), which were dropped as non-trading days.",)
        elif around.steps is not None and spacing.frequency not in PER_YEAR:
            steps = np.diff(np.append(0, around.steps).cumsum()[rows - rows[0]])
            spacing = around._replace(steps=steps)
        elif steps is None:
            steps = np.diff(rows)
        elif around.frequency != spacing.frequency:
            notes = (coarser(name, spacing, around),)
    cuts = rows[:0] if steps is None else np.flatnonzero(steps > 1) + 1
    if not len(cuts):
        return Kept(rows, spacing, cuts, notes + _unevenness(dates, spacing, name))
    absent = [_absent(index, rows[cut - 1], rows[cut], spacing, cut - 1) for cut in cuts[:_SHOWN]]
    when = listed([text for gap in absent for text in gap] + ([] if len(cuts) <= _SHOWN else ["later ones"]), 99)
    lack = f"{name} has no value {'for' if is_dated(index) else 'at position'} {when}."
    edges = np.concatenate([[0], cuts, [len(rows)]])
    longest = len(cuts) - int(np.argmax(np.diff(edges)[::-1]))  # of two equal runs, the later
    run = rows[edges[longest] : edges[longest + 1]]
    span = f"{label(index, run[0])} to {label(index, run[-1])}"
    if missing == "longest":
        note = f"{lack} The longest unbroken run was kept: {span}."
        return Kept(run, spacing_of(take(index, run)), cuts[:0], (*notes, note))
    if missing == "drop":
        return Kept(rows, spacing, cuts, (*notes, Doubt(f"{lack} The gaps were closed up, which distorts the lags.")))
    way_out = f"use {spell('missing', 'longest')} to keep {span}, or {spell('missing', 'drop')} to close them up"
    return Kept(rows, spacing, cuts, (*notes, Gap(f"{lack} Fill in the missing values, or {way_out}.")))


def coarser(name: str, own: Spacing, rows: Spacing) -> str:
    """The note on a series that shares a table with more frequent ones."""
    return f"{name} has {own.frequency} values among {rows.frequency} rows, so the blank rows were dropped."


def take(index: pd.Index, rows: Rows) -> pd.Index:
    """`index` at rising positions: by a slice where that will do, which is quicker and keeps its frequency."""
    return index[rows[0] : rows[-1] + 1] if len(rows) and rows[-1] - rows[0] + 1 == len(rows) else index[rows]


def _absent(index: pd.Index, before: int, after: int, spacing: Spacing, step: int) -> list[str]:
    """The periods between two values: each by name, or a range if there are more than three."""
    count = after - before - 1 if spacing.steps is None else int(spacing.steps[step]) - 1

    def name(ahead: int) -> str:
        if spacing.steps is None:
            return label(index, before + ahead)
        day = stamps_of(index[before : before + 1])[0].astype("M8[D]")
        if not spacing.months:
            return str(day + np.timedelta64(ahead * spacing.days, "D"))
        if isinstance(index, pd.PeriodIndex) and index.freqstr[0] == PERIOD_CODES.get(spacing.months):
            return str(index[before] + int(ahead))
        month = pd.Period(ordinal=int(day.astype("M8[M]").astype(np.int64) + ahead * spacing.months), freq="M")
        return str(month.asfreq("Y" if spacing.months % 12 == 0 else PERIOD_CODES.get(spacing.months, "M")))

    return [name(ahead) for ahead in range(1, count + 1)] if count <= 3 else [f"{name(1)} to {name(count)}"]


def _unevenness(dates: pd.Index, spacing: Spacing, name: str) -> tuple[str, ...]:
    if spacing.frequency == "irregular" and len(dates) > 2:
        return (Doubt(f"The dates of {name} are unevenly spaced, but every step is treated as one period."),)
    if spacing.frequency == "daily":
        days = stamps_of(dates).astype("M8[D]").view(np.int64)
        at = int((apart := days[1:] - days[:-1]).argmax())
        if apart[at] > LONGEST_HOLIDAY:
            hole = f"between {label(dates, at)} and {label(dates, at + 1)}"
            return (Doubt(f"{name} is daily but unevenly spaced: it has no value {hole}, which counts as one step."),)
    return ()
