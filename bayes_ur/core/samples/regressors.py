"""The user's regressors, checked and put on the dates of the series."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.dates.index import as_dates, label, same_dates
from bayes_ur.core.errors import InputError
from bayes_ur.core.frames import as_pandas, dated_frame
from bayes_ur.core.notes import listed, quoted, refuse_faults
from bayes_ur.core.series import Observations, numbers
from bayes_ur.core.terms import Regressors


def aligned_regressors(given: Any, series: Observations) -> Regressors:
    """Put a DataFrame, dictionary, Series or array on the series' dates. Each column needs a value on all of them."""
    if given is None:
        return Regressors()
    columns = named_columns(given)
    values = [on_dates(name, column, series.index, series.name, series.given) for name, column in columns.items()]
    for name, column in zip(columns, values, strict=True):
        if len(lacking := np.flatnonzero(~np.isfinite(column) & ~np.isnan(series.values))):
            dates = listed([label(series.index, at) for at in lacking[:4]], total=len(lacking))
            raise InputError(
                f"The regressor {quoted(name)} is incomplete: it has no finite value for {dates}, where "
                f"{series.name} has one. Fill it in, or leave those dates out with exclude."
            )
    return Regressors(tuple(columns), np.where(np.isfinite(values), values, np.nan)) if columns else Regressors()


def named_columns(given: Any) -> dict[str, Any]:
    """Each regressor under its name. Those without one are called x1, x2 and so on."""
    given = dated_frame(given)
    if isinstance(given, pd.DataFrame | Mapping):
        pairs = [(name, as_pandas(column)) for name, column in given.items()]
    elif isinstance(given, pd.Series):
        pairs = [(given.name, given)]
    elif isinstance(given, list | tuple) and all(isinstance(column, pd.Series) for column in given):
        pairs = [(column.name, column) for column in given]
    elif isinstance(given, np.ndarray | list | tuple) and np.asarray(given, dtype=object).ndim in (1, 2):
        pairs = [(None, column) for column in np.atleast_2d(np.asarray(given, dtype=object).T).tolist()]
    else:
        raise InputError(f"regressors must be a DataFrame with a column for each, not {quoted(given)}.")
    names = [f"x{number}" if name in (None, "") else str(name) for number, (name, _) in enumerate(pairs, 1)]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"Two regressors are called {quoted(repeated[0])}. Give each a name of its own.")
    return dict(zip(names, (column for _, column in pairs), strict=True))


def on_dates(name: str, column: Any, index: pd.Index, owner: str, given: pd.Index | None = None) -> Floats:
    """A regressor's value for each date of `index`, or NaN.

    One without an index goes row by row with the series as it was `given`, or else with `index`.
    """
    if np.ndim(column) == 1 and pd.api.types.infer_dtype(column) == "boolean":  # a dummy
        column = column.astype("Float64") if isinstance(column, pd.Series) else pd.array(column, dtype="Float64")
    values = numbers(column, f"The regressor {quoted(name)}")
    if not isinstance(column, pd.Series):
        labels = given if given is not None and len(given) == len(values) else index
        if len(values) != len(labels):
            raise InputError(
                f"The regressor {quoted(name)} is misaligned: it has {len(values)} values and no dates, where {owner} "
                f"has {len(index if given is None else given)}. Give it the same dates."
            )
        column = pd.Series(values, labels)
    if column.index.equals(index):
        return values
    dates, notes = as_dates(column.index)
    refuse_faults(notes)
    known = ~np.isnan(values) & dates.notna()
    if not known.any():
        return np.full(len(index), np.nan)
    rows = same_dates(dates[known], index)
    if rows is None or (rows < 0).all():
        raise InputError(
            f"The regressor {quoted(name)} is misaligned: its dates ({label(dates, 0)}, …, {label(dates, -1)}) do not "
            f"match those of {owner} ({label(index, 0)}, …, {label(index, -1)}) one to one. Give it the same dates, "
            "at the same frequency."
        )
    return np.where(rows >= 0, values[known][rows], np.nan)
