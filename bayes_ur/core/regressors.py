"""The user's regressors, checked and put on the dates of the series."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.dates.index import as_dates, label, same_dates
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import listed, quoted, refuse_faults
from bayes_ur.core.series import Observations, numbers
from bayes_ur.core.terms import Regressors


def aligned_regressors(given: Any, series: Observations) -> Regressors:
    """The columns of a DataFrame, a dictionary, a Series or an array. Each needs a value wherever the series has."""
    if given is None:
        return Regressors()
    columns = named_columns(given)
    values = [on_dates(name, column, series.index, series.name) for name, column in columns.items()]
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
    given = given.to_pandas() if hasattr(given, "to_pandas") else given
    if isinstance(given, pd.Series):
        return {"x1" if given.name is None else str(given.name): given}
    if isinstance(given, pd.DataFrame | Mapping):
        names = [str(name) for name, _ in given.items()]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f"Two regressors are called {quoted(repeated[0])}. Give each a name of its own.")
        return {str(name): column for name, column in given.items()}
    if not isinstance(given, np.ndarray | list | tuple) or np.asarray(given, dtype=object).ndim not in (1, 2):
        raise InputError(f"regressors must be a DataFrame with a column for each, not {quoted(given)}.")
    return {f"x{number}": column for number, column in enumerate(np.atleast_2d(np.asarray(given).T), 1)}


def on_dates(name: str, column: Any, index: pd.Index, owner: str) -> Floats:
    """A regressor's value for each date of `index`, or NaN. One that has no index is taken in the order given."""
    values = numbers(column, f"The regressor {quoted(name)}")
    if not isinstance(column, pd.Series):
        if len(values) != len(index):
            raise InputError(
                f"The regressor {quoted(name)} is misaligned: it has {len(values)} values and no dates, where {owner} "
                f"has {len(index)} periods. Give it the same dates."
            )
        return values
    if column.index.equals(index):
        return values
    dates, notes = as_dates(column.index)
    refuse_faults(notes)
    known = ~np.isnan(values)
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
