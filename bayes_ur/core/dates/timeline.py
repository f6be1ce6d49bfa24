"""Putting values in time order, and what to do about repeated dates."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.dates.index import label
from bayes_ur.core.notes import Fault, Note, listed

DUPLICATES = ("refuse", "first", "last")


def time_order(
    values: Floats, index: pd.Index, name: str, duplicates: str, advise: Callable[[Positions], str]
) -> tuple[Positions, tuple[str, ...]]:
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
        return order[~repeats], (Fault(f"{note} {advise(order[dates == repeated[0]][:2])}", "duplicate_dates", name),)
    return order[~repeats], (Note(f"{note} The {duplicates} of each was kept.", "duplicates_dropped", name),)
