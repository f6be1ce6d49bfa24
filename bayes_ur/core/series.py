"""From whatever the user passed to finite numbers in time order."""

import os
from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, replace
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Bools, Floats
from bayes_ur.core.checks import check_choice
from bayes_ur.core.dates.gaps import Range, excluded_ranges, on_calendar, within
from bayes_ur.core.dates.index import as_dates, label, spans
from bayes_ur.core.dates.spacing import Spacing, is_dated
from bayes_ur.core.dates.timeline import MISSING, take, time_order, without_gaps
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, Gap, quoted, refuse_faults

MAX_OBSERVATIONS = 200_000


@dataclass(frozen=True, eq=False)
class Observations:
    """A series, oldest first. `index` holds its dates, or positions where it has none.

    A value is NaN where it is missing or `excluded`, which the first and the last never are: `excluded_ends` has the
    dates that were excluded before and after them, as text.
    """

    values: Floats
    index: pd.Index
    name: str
    notes: tuple[str, ...]
    spacing: Spacing
    excluded: Bools
    excluded_ends: tuple[str, str] = ("", "")

    def part(self, start: int, stop: int) -> "Observations":
        """The periods from `start` up to `stop`. Of the notes, it keeps the doubts."""
        index, doubts = self.index[start:stop], tuple(note for note in self.notes if isinstance(note, Doubt))
        return Observations(self.values[start:stop], index, self.name, doubts, self.spacing, self.excluded[start:stop])


def observations(y: Any, *, missing: str | None = None, exclude: Any = None) -> Observations:
    """Check a one-dimensional array-like, sort it by its dates, and trim the blanks at its ends.

    A Series from `read_series` brings the reader's notes in its `attrs`, and the user's word on what to do with gaps.
    """
    if not isinstance(y, np.ndarray | pd.Series) and getattr(y, "ndim", 0) == 1 and hasattr(y, "to_pandas"):
        y = y.to_pandas()  # xarray
    given = getattr(y, "name", None)
    name = "y" if given is None else str(given)
    values = numbers(y, name)
    index, notes = as_dates(y.index) if isinstance(y, pd.Series) else (pd.RangeIndex(len(values)), ())
    refuse_faults(notes)
    if is_dated(index) and not (index.is_monotonic_increasing and index.is_unique):
        if index[~np.isnan(values)].hasnans:
            raise InputError(f"{name} has a value without a date. Give it one, or drop it.")
        values, index = values[index.notna()], index.dropna()
        order, faults = time_order(values, index, name, "refuse", lambda _: "Keep one value for each date.")
        refuse_faults(faults)
        if (np.diff(order) < 0).any():
            notes += (f"{name} was sorted by date, oldest first.",)
        values, index = values[order], index[order]
    attrs = y.attrs if isinstance(y, pd.Series) else {}
    if missing is None:
        missing = attrs["missing"] if attrs.get("missing") in ("drop", "span") else "refuse"
    check_choice("missing", missing, (*MISSING, "span"))
    series = _with_gaps(values, index, name, missing, excluded_ranges(exclude, index))
    if len(series.values) > MAX_OBSERVATIONS:
        raise too_long(name)
    if (infinite := np.isinf(series.values)).any():
        where = f"{'for' if is_dated(index) else 'at position'} {label(series.index, int(infinite.argmax()))}"
        raise InputError(f"{name} is infinite {where}. Every value must be finite; the logarithm of zero is not.")
    notes += series.notes
    if attrs.get("length") == len(y):  # pandas hands `attrs` on to slices, of which the notes may be untrue
        notes += tuple(note for note in attrs.get("notes", ()) if note not in notes)
    return replace(series, notes=notes)


def _with_gaps(values: Floats, index: pd.Index, name: str, missing: str, ranges: list[Range]) -> Observations:
    """The series with its gaps dealt with as `missing` says. One that lies in an excluded range needs no leave."""
    spanned = missing == "span"
    if not spanned:
        kept = without_gaps(values, index, name, missing, _as_keyword)
        spanned = bool(ranges) and any(isinstance(note, Gap) for note in kept.notes)
    if spanned:
        values, index = on_calendar(values, index)
        excused = np.isnan(values) if missing == "span" else within(index, ranges)
        kept = without_gaps(np.where(excused, 0, values), index, name, "refuse", _as_keyword)
    refuse_faults(kept.notes)
    if len(kept.rows) < len(values):
        values, index = values[kept.rows], take(index, kept.rows)
    excluded = within(index, ranges)
    if not len(rows := np.flatnonzero(~excluded & ~np.isnan(values))):
        raise InputError(f"{name} has no values: it is empty, or all missing{' or excluded' * bool(ranges)}.")
    if not excluded.any():
        return Observations(values, index, name, kept.notes, kept.spacing, excluded)
    start, stop = rows[0], rows[-1] + 1
    before, after = (", ".join(spans(index[end], excluded[end])) for end in (slice(start), slice(stop, None)))
    values = np.where(excluded, np.nan, values)[start:stop]
    return Observations(
        values, index[start:stop], name, kept.notes, kept.spacing, excluded[start:stop], (before, after)
    )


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
        way_out = "Choose one column, or give a DataFrame to compare_many."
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
