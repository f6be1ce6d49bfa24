"""What becomes of a series' gaps: they are refused, avoided, closed up, or kept as gaps."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.dates.calendar import later, on_calendar
from bayes_ur.core.dates.exclusions import Range, unmatched, within
from bayes_ur.core.dates.index import PERIOD_CODES, label
from bayes_ur.core.dates.spacing import PER_YEAR, Spacing, counter_steps, is_dated, runs_evenly, spacing_of, stamps_of
from bayes_ur.core.notes import Doubt, Gap, Note, listed, setting

MISSING = ("refuse", "span", "longest", "drop")

_SHOWN = 6  # gaps that a message names

Spell = Callable[[str, str], str]  # writes an option and its value


class Settled(NamedTuple):
    """A series whose only NaN are the gaps that it keeps. `cuts` are the rows that follow any other gap."""

    values: Floats
    index: pd.Index
    spacing: Spacing
    cuts: Positions
    notes: tuple[str, ...]


def settled(
    values: Floats, index: pd.Index, name: str, missing: str, excused: Sequence[Range] = (), spell: Spell = setting
) -> Settled:
    """Trim the blanks at the ends of a sorted series, and deal with those inside as `missing` says.

    A gap in one of the `excused` ranges is kept, whatever it says.
    """
    if missing != "span" and not excused:
        return _without_gaps(values, index, name, missing, spell)
    full, dates = on_calendar(values, index, name)
    spanned = np.isnan(full) & (missing == "span" or within(dates, excused))
    rows = np.flatnonzero(spanned | dates.isin(index)) if len(dates) and dates.is_unique else np.arange(len(dates))
    # While the other gaps are dealt with, the number of each row stands in for its value.
    stand_ins = np.where(spanned | ~np.isnan(full), np.arange(len(full)), np.nan)
    kept = _without_gaps(stand_ins[rows], take(dates, rows), name, missing, spell)
    notes = kept.notes + unmatched(dates, excused, name)
    if missing == "span" and kept.spacing.trading and spanned.any():
        text = f"{name} has no value on {spanned.sum():,} working day(s), holidays included, which count as missing."
        notes += (Note(text, "working_days_spanned", name),)
    if kept.spacing.frequency in PER_YEAR and np.isnan(values).any():
        around = spacing_of(index)
        if around.frequency != kept.spacing.frequency and around.frequency in (*PER_YEAR, "daily"):
            notes += (coarser(name, kept.spacing, around),)
    values = full[kept.values.astype(np.intp)]
    known = np.flatnonzero(~np.isnan(values))
    inside = slice(known[0], known[-1] + 1) if len(known) else slice(0)  # the longest run may end in a gap
    return Settled(values[inside], kept.index[inside], kept.spacing, kept.cuts, notes)


def _without_gaps(values: Floats, index: pd.Index, name: str, missing: str, spell: Spell) -> Settled:
    rows = np.flatnonzero(~np.isnan(values))
    dates = take(index, rows)
    spacing = spacing_of(dates)
    notes: tuple[str, ...] = ()
    blanks = int(rows[-1] - rows[0]) + 1 - len(rows) if len(rows) else 0
    steps = spacing.steps
    if blanks:
        around = spacing_of(index[rows[0] : rows[-1] + 1])
        if around.frequency == "daily" and steps is None:
            text = f"{name} has no value on {blanks:,} day(s), which were dropped as non-trading days."
            notes = (Note(text, "non_trading_days", name),)
        elif around.steps is not None and spacing.frequency not in PER_YEAR:
            steps = np.diff(np.append(0, around.steps).cumsum()[rows - rows[0]])
            spacing = around._replace(steps=steps)
        elif steps is None:
            steps = np.diff(rows)
        elif around.frequency != spacing.frequency:
            notes = (coarser(name, spacing, around),)
    cuts = rows[:0] if steps is None else np.flatnonzero(steps > 1) + 1
    if not len(cuts):
        if text := _unevenness(dates, spacing, name):
            offer = "" if missing == "span" else f" If values are missing, use {spell('missing', 'span')}."
            notes += (Doubt(text + offer, "uneven_dates", name),)
        return Settled(values[rows], dates, spacing, cuts, notes)
    absent = [_absent(index, rows[cut - 1], rows[cut], spacing, cut - 1) for cut in cuts[:_SHOWN]]
    when = listed([text for gap in absent for text in gap] + ([] if len(cuts) <= _SHOWN else ["later ones"]), 99)
    lack = f"{name} has no value {'for' if is_dated(index) else 'at position'} {when}."
    edges = np.concatenate([[0], cuts, [len(rows)]])
    longest = len(cuts) - int(np.argmax(np.diff(edges)[::-1]))  # of two equal runs, the later
    run = rows[edges[longest] : edges[longest + 1]]
    span = f"{label(index, run[0])} to {label(index, run[-1])}"
    if missing == "longest":
        note = Note(f"{lack} The longest unbroken run was kept: {span}.", "longest_run", name)
        return Settled(values[run], take(index, run), spacing_of(take(index, run)), cuts[:0], (*notes, note))
    if missing == "drop":
        note = Doubt(f"{lack} The gaps were closed up, which distorts the lags.", "gaps_closed", name)
    else:
        text = (
            f"{lack} Use {spell('missing', 'span')} to keep the calendar and leave the missing values unknown. "
            f"Or use {spell('missing', 'longest')} to keep {span}, or {spell('missing', 'drop')} to close the gaps."
        )
        note = Gap(text, "gap", name)
    return Settled(values[rows], dates, spacing, cuts, (*notes, note))


def coarser(name: str, own: Spacing, rows: Spacing) -> Note:
    """The note on a series that shares a table with more frequent ones."""
    text = f"{name} has {own.frequency} values among {rows.frequency} rows, so the blank rows were dropped."
    return Note(text, "coarser_than_table", name)


def take(index: pd.Index, rows: Positions) -> pd.Index:
    """`index` at rising positions: by a slice where that will do, which is quicker and keeps its frequency."""
    if len(rows) == len(index):
        return index
    return index[rows[0] : rows[-1] + 1] if len(rows) and rows[-1] - rows[0] + 1 == len(rows) else index[rows]


def _absent(index: pd.Index, before: int, after: int, spacing: Spacing, step: int) -> list[str]:
    """The periods between two values: each by name, or a range if there are more than three."""
    count = after - before - 1 if spacing.steps is None else int(spacing.steps[step]) - 1

    def name(ahead: int) -> str:
        if spacing.steps is None:
            return label(index, before + ahead)
        if isinstance(index, pd.PeriodIndex) and index.freqstr[0] == PERIOD_CODES.get(spacing.months):
            return str(index[before] + int(ahead))
        day = later(stamps_of(index[before : before + 1]), ahead, spacing)[0].astype("M8[D]")
        code = "Y" if spacing.months % 12 == 0 else PERIOD_CODES.get(spacing.months, "M")
        return str(pd.Period(str(day), code) if spacing.months else day)

    return [name(ahead) for ahead in range(1, count + 1)] if count <= 3 else [f"{name(1)} to {name(count)}"]


def _unevenness(dates: pd.Index, spacing: Spacing, name: str) -> str:
    """What to say of steps that differ in length, where that need not be a gap, or ""."""
    if spacing.frequency == "irregular" and len(dates) > 2:
        return f"The dates of {name} are unevenly spaced, but every step is treated as one period."
    if spacing.frequency == "daily" and not runs_evenly(days := stamps_of(dates).astype("M8[D]")):
        at = int(np.diff(days).argmax())
        hole = f"between {label(dates, at)} and {label(dates, at + 1)}"
        return f"{name} is daily but unevenly spaced: it has no value {hole}, which counts as one step."
    if spacing.frequency == "undated" and (steps := counter_steps(dates)) is not None and steps.max() > 1:
        at = int(steps.argmax())
        return f"The index of {name} skips from {label(dates, at)} to {label(dates, at + 1)}, which counts as one step."
    return ""
