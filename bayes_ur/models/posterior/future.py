"""The dates and the terms of the periods after a series."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.dates.index import label
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import listed, quoted
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.regressors import named_columns, on_dates

STEPS_AHEAD = "steps_ahead"


def future_index(index: pd.Index, steps: int) -> pd.Index:
    """The next dates where the spacing is regular, or else the number of steps ahead."""
    ahead = np.arange(1, steps + 1)
    if isinstance(index, pd.PeriodIndex) and (np.diff(index.asi8) == index.freq.n).all():
        return pd.period_range(index[-1] + 1, periods=steps, name=index.name)
    if isinstance(index, pd.DatetimeIndex) and (dates := _next_dates(index, steps)) is not None:
        return dates
    if pd.api.types.is_integer_dtype(index) and len(spacings := np.unique(np.diff(index))) == 1:
        return pd.Index(index[-1] + spacings[0] * ahead, name=index.name)
    return pd.Index(ahead, name=STEPS_AHEAD)


def _next_dates(index: pd.DatetimeIndex, steps: int) -> pd.Index | None:
    """Days and longer periods are counted on the local clock, which may skip the very time of day that they have."""
    clock = index.tz_localize(None)
    if not clock.normalize().is_unique:
        frequency = index.freq or pd.DatetimeIndex(index, freq="infer").freq
        return frequency and pd.date_range(index[-1], periods=steps + 1, freq=frequency, name=index.name)[1:]
    days = clock.normalize()
    if not (frequency := index.freq or pd.DatetimeIndex(days, freq="infer").freq or _working_week(days)):
        return None
    time_of_day = (clock - days).value_counts().idxmax()
    dates = pd.date_range(days[-1] + time_of_day, periods=steps + 1, freq=frequency, name=index.name)[1:]
    return (
        dates.tz_localize(index.tz, ambiguous=np.ones(steps, bool), nonexistent="shift_forward") if index.tz else dates
    )


def _working_week(days: pd.DatetimeIndex) -> Any:
    """The weekdays of a series that has a value on every one of them, such as Sunday to Thursday."""
    week = pd.offsets.CustomBusinessDay(weekmask="".join(str(int(day in days.dayofweek)) for day in range(7)))
    counted = np.busday_count(days[0].date(), days[-1].date(), busdaycal=week.calendar) + 1
    return week if counted == len(days) else None


def future_terms(sample: Sample, index: pd.Index, regressors: Any) -> Floats:
    """A row of terms for each of the coming dates, with the user's future values of the regressors."""
    terms, names = sample.terms, sample.terms.regressors.names
    if not names and regressors is not None:
        raise InputError("This fit has no regressors, so its forecast takes none.")
    if names:
        columns = {} if regressors is None else named_columns(regressors)
        if isinstance(regressors, np.ndarray | list | tuple) or (
            len(names) == 1 and getattr(regressors, "name", 0) is None
        ):
            columns = dict(zip(names, columns.values(), strict=False))
        span = f"{label(index, 0)} to {label(index, -1)}"
        if lacking := [quoted(name) for name in names if name not in columns]:
            raise InputError(
                f"A forecast needs the future values of {listed(lacking)}, for {span}. Give them as regressors=."
            )
        future = np.array([_future_values(name, columns[name], index) for name in names])
        if lacking := [quoted(name) for name, row in zip(names, future, strict=True) if not np.isfinite(row).all()]:
            raise InputError(f"The future values of {listed(lacking)} are incomplete: the forecast needs {span}.")
        terms = replace(
            terms, regressors=replace(terms.regressors, values=np.hstack([terms.regressors.values, future]))
        )
    return terms.matrix(sample.length + len(index))[sample.length :]


def _future_values(name: str, column: Any, index: pd.Index) -> Floats:
    """By date where it has dates, and otherwise in the order given."""
    undated = isinstance(column, pd.Series) and (
        index.name == STEPS_AHEAD or column.index.equals(pd.RangeIndex(len(index)))
    )
    return on_dates(name, column.to_numpy() if undated else column, index, "the forecast")
