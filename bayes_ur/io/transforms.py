"""What a user may ask for between reading and analysis: a span of dates, logarithms, growth rates, differences."""

from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.dates.index import label, locate
from bayes_ur.core.dates.spacing import PER_YEAR, is_dated
from bayes_ur.core.dates.timeline import without_gaps
from bayes_ur.core.notes import Fault


def prepared(
    values: Floats,
    index: pd.Index,
    name: str,
    *,
    start: Any,
    end: Any,
    missing: str,
    log: bool,
    growth: bool,
    diff: bool,
    logged: bool,
) -> tuple[pd.Series, tuple[str, ...]]:
    """The series from `start` to `end` without blanks, and the notes on it. `logged` says that it is in logs already.

    Faults outside the span do not count. A change for `start` itself is taken from the period before it.
    """
    first = 0 if start is None else locate(index, start)[0]
    stop = len(index) if end is None else locate(index, end)[1]
    if np.isnan(values[first:stop]).all():
        present = np.flatnonzero(~np.isnan(values))
        span = (
            f" in that span: it runs from {label(index, present[0])} to {label(index, present[-1])}"
            if len(present)
            else ""
        )
        return pd.Series(values[:0], index[:0], name=name), (Fault(f"{name} has no values{span}."),)
    lead = _lead(values, index, first, stop, growth + diff)
    values, index = values[lead:stop], index[lead:stop]
    kept = without_gaps(values, index, name, missing)
    values, index, notes = values[kept.rows], index[kept.rows], kept.notes
    if (log or growth) and not logged:
        if (values <= 0).any():
            at = int((values <= 0).argmax())
            where = f"{'for' if is_dated(index) else 'at position'} {label(index, at)}"
            fault = (
                f"Cannot take logarithms: {name} is {values[at]:g} {where}. Leave out --{'growth' if growth else 'log'}"
            )
            return pd.Series(values, index, name=name), (
                *notes,
                Fault(f"{fault}, or choose a span where it is positive."),
            )
        values = np.log(values)
    if growth:
        per_year = 12 / kept.spacing.months if kept.spacing.months else PER_YEAR.get(kept.spacing.frequency)
        if per_year is None:
            fault = f"Growth cannot be annualised, since {name} is {kept.spacing.frequency}. Use --log --diff instead."
            return pd.Series(values, index, name=name), (*notes, Fault(fault))
        values = values * (100 * per_year)
        notes += (f"{name} is annualised growth in percent: {100 * per_year:g} times the change in its logarithm.",)
    elif log:
        notes += (f"{name} was in natural logarithms already." if logged else f"{name} is in natural logarithms.",)
    for _ in range(growth + diff):
        values = np.diff(values, prepend=np.nan)
        values[kept.cuts] = np.nan  # a change across a gap is not one period's
    if diff:
        notes += (f"{name} is in first differences.",)
    return pd.Series(values, index, name=name).dropna(), notes


def _lead(values: Floats, index: pd.Index, first: int, stop: int, changes: int) -> int:
    """Where to begin so that the first change falls on row `first`, as far as no gap lies between."""
    if not (first and changes):
        return first
    kept = without_gaps(values[:stop], index[:stop], "", "drop")
    at = int(np.searchsorted(kept.rows, first))
    return min(first, int(kept.rows[max([0, at - changes, *kept.cuts[kept.cuts <= at]])]))
