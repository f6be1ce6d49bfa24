"""From whatever the user passed to finite numbers in time order."""

import os
from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, field, replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Bools, Floats
from bayes_ur.core.checks import check_choice
from bayes_ur.core.dates.calendar import MAX_OBSERVATIONS
from bayes_ur.core.dates.exclusions import Range, check_ranges, excluded_ranges, within
from bayes_ur.core.dates.gaps import MISSING, settled
from bayes_ur.core.dates.index import as_dates, label, spans
from bayes_ur.core.dates.spacing import Spacing, is_dated
from bayes_ur.core.dates.timeline import time_order
from bayes_ur.core.errors import InputError
from bayes_ur.core.frames import only_series
from bayes_ur.core.long_form import guesses_parts, stacks_units
from bayes_ur.core.notes import Doubt, Note, codes, quoted, refuse_faults


@dataclass(frozen=True, eq=False)
class Observations:
    """A series, oldest first. `index` holds its dates, or positions where it has none.

    A value is NaN where it is missing or `excluded`, which the first and the last never are: `excluded_ends` has the
    dates that were excluded before and after them, as text. `transformation` says what the reader made of the
    file's figures, such as "annualised growth". `given` is the index as it was passed, before any sorting or trimming.
    `excluded_after` counts the periods from the last value to the last excluded date.
    """

    values: Floats
    index: pd.Index
    name: str
    notes: tuple[str, ...]
    spacing: Spacing
    excluded: Bools
    excluded_ends: tuple[str, str] = ("", "")
    transformation: str = ""
    given: pd.Index | None = field(default=None, repr=False)
    excluded_after: int = 0

    @property
    def title(self) -> str:
        """The name for a reader, such as "CPI, annualised growth"."""
        return f"{self.name}, {self.transformation}" if self.transformation else self.name

    def part(self, start: int, stop: int) -> "Observations":
        """The periods from `start` up to `stop`. Of the notes, it keeps the doubts."""
        rows, doubts = slice(start, stop), tuple(note for note in self.notes if isinstance(note, Doubt))
        return Observations(
            self.values[rows], self.index[rows], self.name, doubts, self.spacing, self.excluded[rows],
            transformation=self.transformation,
        )  # fmt: skip


def observations(y: Any, *, missing: str | None = None, exclude: Any = None) -> Observations:
    """Check a one-dimensional array-like, sort it by its dates, and trim the blanks at its ends.

    A Series from `read_series` brings the reader's notes in its `attrs`, with the user's word on gaps and exclusions.
    """
    y = only_series(y)
    name = "y" if getattr(y, "name", None) is None else str(y.name) or "y"
    if isinstance(y, pd.Series | pd.DataFrame) and stacks_units(y.index):
        raise InputError(
            f"{name} seems to be a panel: its index has a level of units beside the dates. Give it to pool or to "
            'compare_many, or select one unit. If the levels are parts of a date, name them "year" and "month" or '
            '"quarter".'
        )
    values = numbers(y, name)
    given, attrs = (y.index, y.attrs) if isinstance(y, pd.Series) else (pd.RangeIndex(len(values)), {})
    values, index, notes = _in_time_order(values, given, name)
    if missing is None:
        missing = attrs["missing"] if attrs.get("missing") in ("drop", "span") else "refuse"
    check_choice("missing", missing, MISSING)
    check_ranges(ranges := excluded_ranges(exclude), [index] if ranges else [])
    series = _with_gaps(values, index, name, missing, [*ranges, *attrs.get("excluded_ranges", ())])
    if len(series.values) > MAX_OBSERVATIONS:
        raise too_long(name)
    if (infinite := np.isinf(series.values)).any():
        where = f"{'for' if is_dated(index) else 'at position'} {label(series.index, int(infinite.argmax()))}"
        raise InputError(f"{name} is infinite {where}. Every value must be finite; the logarithm of zero is not.")
    notes += series.notes
    # pandas hands `attrs` on to slices and to the results of arithmetic, of which they may be untrue.
    if attrs.get("length") == len(y):
        said = codes(notes) - {""}
        notes += tuple(note for note in attrs.get("notes", ()) if note not in notes and not codes([note]) & said)
    as_read = "last_values" in attrs and values[~np.isnan(values)][-1] in attrs["last_values"]
    return replace(series, notes=notes, transformation=attrs.get("transformation", "") if as_read else "", given=given)


def _in_time_order(values: Floats, given: pd.Index, name: str) -> tuple[Floats, pd.Index, tuple[str, ...]]:
    index, notes = as_dates(given)
    refuse_faults(notes)
    if guesses_parts(given):
        text = (
            f"The index of {name} has a level without a name, whose numbers were read as parts of a year. Name it "
            '"month" or "quarter" if that is right. If they are units, give the panel to pool or to compare_many.'
        )
        notes += (Doubt(text, "unnamed_level", name),)
    if not (is_dated(index) or index.dtype.kind == "m") or (index.is_monotonic_increasing and index.is_unique):
        return values, index, notes
    if index[~np.isnan(values)].hasnans:
        raise InputError(f"{name} has a value without a date. Give it one, or drop it.")
    values, index = values[index.notna()], index.dropna()
    advice = "Keep one value for each date."
    if index.nunique() <= len(index) / 2:
        advice = "If it is a panel, index it by unit and date, and give it to pool or to compare_many."
    order, faults = time_order(values, index, name, "refuse", lambda _: advice)
    refuse_faults(faults)
    if (np.diff(order) < 0).any():
        notes += (Note(f"{name} was sorted by date, oldest first.", "sorted", name),)
    return values[order], index[order], notes


def _with_gaps(values: Floats, index: pd.Index, name: str, missing: str, ranges: list[Range]) -> Observations:
    """The series without its excluded values, and with its other gaps dealt with as `missing` says."""
    excluded = within(index, ranges)
    values = np.where(excluded, np.nan, values)
    if not len(rows := np.flatnonzero(~np.isnan(values))):
        raise InputError(f"{name} has no values: it is empty, or all missing{' or excluded' * bool(ranges)}.")
    kept = settled(values, index, name, missing, ranges, _as_keyword)
    refuse_faults(kept.notes)
    if not len(kept.values):
        raise InputError(f"The longest unbroken run of {name} is all excluded. Use {_as_keyword('missing', 'span')}.")
    ends = (slice(rows[0]), slice(rows[-1] + 1, None))
    before, after = (", ".join(spans(index[end], excluded[end])) if ranges else "" for end in ends)
    # With missing="longest", the series may end earlier.
    later = int(np.flatnonzero(excluded)[-1] - rows[-1]) if after and kept.index[-1] == index[rows[-1]] else 0
    return Observations(
        kept.values, kept.index, name, kept.notes, kept.spacing, within(kept.index, ranges), (before, after),
        excluded_after=later,
    )  # fmt: skip


def too_long(name: str) -> InputError:
    """The refusal of a series that is past the limit."""
    return InputError(f"{name} has more than {MAX_OBSERVATIONS:,} observations, which is the limit. Use a part of it.")


def _as_keyword(keyword: str, value: str) -> str:
    return f'{keyword}="{value}"'


def numbers(y: Any, name: str) -> Floats:
    """A copy of the values, with NaN for each blank."""
    if isinstance(y, str | bytes | os.PathLike):
        raise InputError(f"The series must hold numbers, not the text {quoted(y)}. To read a file, use read_series.")
    if isinstance(y, Mapping | Set | Iterator):
        raise InputError(f"The series must be a list, an array or a pandas Series, not a {type(y).__name__}.")
    try:
        array = np.asarray(y.values if isinstance(y, pd.Series) else y)
    except ValueError:
        raise InputError("The series must be one-dimensional, but it holds rows of different lengths.") from None
    if array.ndim == 0:
        raise InputError(f"The series must be a one-dimensional sequence of numbers, not {quoted(y)}.")
    if array.ndim > 1:
        way_out = "Choose one column, or give a DataFrame to compare_many or to pool."
        raise InputError(f"The series must be one-dimensional, but it has shape {array.shape}. {way_out}")
    if array.dtype.kind in "OUST":
        array = _from_objects(y, name)
    elif array.dtype.kind not in "fiu":
        raise InputError(f"{name} must hold real numbers, not values of type {array.dtype}.")
    if len(array) > MAX_OBSERVATIONS and len(array) - np.count_nonzero(np.isnan(array)) > MAX_OBSERVATIONS:
        raise too_long(name)
    values = array.astype(float)
    if isinstance(y, np.ma.MaskedArray):
        values[np.ma.getmaskarray(y)] = np.nan
    return values


def _from_objects(y: Any, name: str) -> Floats:
    items = np.asarray(y, dtype=object)
    blank = pd.isna(items)
    for at in np.flatnonzero(~blank):
        if not isinstance(item := items[at], Real | Decimal):
            where = f"at {label(y.index, int(at))}" if isinstance(y, pd.Series) else f"at position {at}"
            kind = "text" if isinstance(item, str | bytes) else type(item).__name__
            raise InputError(f"{name} must hold numbers, but has the {kind} {quoted(item)} {where}.")
    return np.where(blank, np.nan, items).astype(float)
