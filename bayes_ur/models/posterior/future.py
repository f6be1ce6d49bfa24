"""The dates and the terms of the periods after a series, and the notes on a forecast of them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.dates.index import label
from bayes_ur.core.dates.spacing import is_dated, stamps_of
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, Note, codes, listed, quoted
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.regressors import named_columns, on_dates
from bayes_ur.core.seasons import DAY, WEEK, calendar_seasons, timetable

STEPS_AHEAD = "steps_ahead"


def future_index(index: pd.Index, steps: int) -> pd.Index:
    """The next dates where the spacing is regular, or else the number of steps ahead."""
    ahead = np.arange(1, steps + 1)
    if isinstance(index, pd.PeriodIndex) and (np.diff(index.asi8) == index.freq.n).all():
        return pd.period_range(index[-1] + 1, periods=steps, name=index.name)
    if isinstance(index, pd.PeriodIndex) and (dates := _next_open_times(index.to_timestamp(), steps)) is not None:
        return dates.to_period(index.freq)
    if isinstance(index, pd.DatetimeIndex) and (dates := _next_dates(index, steps)) is not None:
        return dates
    if pd.api.types.is_integer_dtype(index) and len(spacings := np.unique(np.diff(index))) == 1:
        return pd.Index(index[-1] + spacings[0] * ahead, name=index.name)
    return pd.Index(ahead, name=STEPS_AHEAD)


def _next_dates(index: pd.DatetimeIndex, steps: int) -> pd.DatetimeIndex | None:
    days = index.tz_localize(None).normalize()
    frequency = index.freq or pd.DatetimeIndex(days if days.is_unique else index, freq="infer").freq
    return _following(index, steps, frequency, days.is_unique) if frequency else _next_open_times(index, steps)


def _next_open_times(index: pd.DatetimeIndex, steps: int) -> pd.DatetimeIndex | None:
    """The next times of the week at which a series with holidays or nights off usually has a value."""
    span = index[-1] - index[0]
    shows_its_week = span >= 2 * WEEK or (span >= WEEK and index.day_of_week.nunique() < 7)
    if not (table := timetable(index, WEEK if shows_its_week else DAY)):
        return None
    count, tick = (steps // len(table.open) + 2) * table.size, pd.Timedelta(table.tick)
    dates = _following(index, count, tick, tick > pd.Timedelta(hours=1))
    return dates[np.isin(table.slots(stamps_of(dates)), table.open)][:steps]


def _following(index: pd.DatetimeIndex, count: int, step: Any, by_the_clock: bool) -> pd.DatetimeIndex:
    """The dates after the last, in elapsed time or else by the local clock, which may skip their very time of day."""
    if not by_the_clock:
        return pd.date_range(index[-1], periods=count + 1, freq=step, name=index.name)[1:]
    clock = index.tz_localize(None)
    days = clock.normalize()
    last = days[-1] + (clock - days).value_counts().idxmax() if days.is_unique else clock[-1]
    dates = pd.date_range(last, periods=count + 1, freq=step, name=index.name)[1:]
    return (
        dates.tz_localize(index.tz, ambiguous=np.ones(count, bool), nonexistent="shift_forward") if index.tz else dates
    )


def future_terms(sample: Sample, index: pd.Index, regressors: Any, skipped: int = 0) -> Floats:
    """A row of terms for each of the coming dates, with the user's future values of the regressors.

    The first `skipped` dates need none: the autoregression runs on through them, whatever the mean is.
    """
    terms, names = sample.terms, sample.terms.regressors.names
    if not names and regressors is not None:
        raise InputError("This fit has no regressors, so its forecast takes none.")
    if names:
        values = [terms.regressors.values, np.zeros((len(names), skipped))]
        values += [_future_regressors(names, regressors, index[skipped:])] if len(index) > skipped else []
        terms = replace(terms, regressors=replace(terms.regressors, values=np.hstack(values)))
    if terms.phases is not None and is_dated(index):
        coming = calendar_seasons(sample.index.append(index), terms.seasons)[1][sample.length - 1 :]
        terms = replace(terms, phases=np.append(terms.phases, terms.phases[-1] + coming[1:] - coming[0]))
    return terms.matrix(sample.length + len(index))[sample.length :]


def _future_regressors(names: tuple[str, ...], given: Any, index: pd.Index) -> Floats:
    """A row of values for each regressor. Refuse any that lacks one of the dates."""
    columns = {} if given is None else named_columns(given)
    if isinstance(given, np.ndarray | list | tuple) or (len(names) == 1 and getattr(given, "name", 0) is None):
        columns = dict(zip(names, columns.values(), strict=False))
    span = f"{label(index, 0)} to {label(index, -1)}"
    if lacking := [quoted(name) for name in names if name not in columns]:
        raise InputError(
            f"A forecast needs the future values of {listed(lacking)}, for {span}. Give them as regressors=."
        )
    future = np.array([_future_values(name, columns[name], index) for name in names])
    if lacking := [quoted(name) for name, row in zip(names, future, strict=True) if not np.isfinite(row).all()]:
        raise InputError(f"The future values of {listed(lacking)} are incomplete: the forecast needs {span}.")
    return future


def _future_values(name: str, column: Any, index: pd.Index) -> Floats:
    """By date where it has dates, and otherwise in the order given."""
    undated = isinstance(column, pd.Series) and (
        index.name == STEPS_AHEAD or column.index.equals(pd.RangeIndex(len(index)))
    )
    return on_dates(name, column.to_numpy() if undated else column, index, "the forecast")


def forecast_notes(sample: Sample, fit_notes: Iterable[str]) -> tuple[Note, ...]:
    """Where a forecast starts from if the last values were excluded, and a doubt if the fit behind it has failed."""
    notes, found = list[Note](), codes(fit_notes)
    if sample.series.excluded_after:
        text = (
            f"The forecast knows {sample.name} only up to {sample.label(-1)}, since {sample.series.excluded_ends[1]} "
            "was excluded. missing_values() has the forecasts for those dates."
        )
        notes.append(Note(text, "forecast_origin"))
    if "ties" in found:
        text = (
            f"This forecast is not to be trusted: the ties in {sample.name} have defeated the fit, so its band can be "
            'far too wide or far too narrow. The plain model with likelihood="gaussian" is not misled by ties.'
        )
        notes.append(Doubt(text, "ties", sample.name))
    elif "failed_run" in found:
        notes.append(Doubt("This forecast is not to be trusted: the sampler failed, as the fit says.", "failed_run"))
    return tuple(notes)
