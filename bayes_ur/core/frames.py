"""Tables of series from pandas, polars, pyarrow or xarray, as pandas objects with their dates in the index."""

from collections import Counter
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.dates.forms import cell_text, take_apart
from bayes_ur.core.dates.index import as_dates
from bayes_ur.core.dates.spacing import is_dated
from bayes_ur.core.dates.words import AMBIGUOUS_HEADINGS, time_unit
from bayes_ur.core.errors import InputError

_PARTS = (("year", "month", "day"), ("year", "month"), ("year", "quarter"), ("year",))


def as_pandas(given: Any) -> Any:
    """Another library's table or column as its pandas counterpart. Anything else stays as it is."""
    if given is None or isinstance(given, pd.DataFrame | pd.Series | np.ndarray | list | tuple | str | dict):
        return given
    import narwhals as nw

    wrapped = nw.from_native(given, pass_through=True, allow_series=True)
    wrapped = wrapped.collect() if isinstance(wrapped, nw.LazyFrame) else wrapped
    return wrapped.to_pandas() if hasattr(wrapped, "to_pandas") else given


def dated_frame(given: Any) -> Any:
    """`as_pandas`, with a table's column of dates as its index. The rows keep their order.

    >>> dated_frame(pd.DataFrame({"year": [1991, 1990], "quarter": [1, 4], "y": [2.0, 1.0]})).to_dict()
    {'y': {Period('1991Q1', 'Q-DEC'): 2.0, Period('1990Q4', 'Q-DEC'): 1.0}}
    """
    frame = as_pandas(given)
    if not isinstance(frame, pd.DataFrame) or frame.empty or not frame.columns.is_unique:
        return frame
    if is_dated(as_dates(frame.index)[0]):
        return frame
    units = {title: time_unit(str(title)) for title in frame.columns}
    sure = [title for title, unit in units.items() if unit and str(title).lower() not in AMBIGUOUS_HEADINGS]
    spelled = [title for title in frame.columns if _spells_dates(frame[title])]
    options = [[title] for title in sorted(spelled, key=lambda title: title not in sure)]
    options += [[title] for title in sure if units[title] == "date"]
    named = {unit: title for title, unit in reversed(units.items())}
    options += [[named[part] for part in parts] for parts in _PARTS if named.keys() >= set(parts)]
    found = [(titles, _dates_in(frame, titles)) for titles in options]
    dated = [(titles, dates) for titles, dates in found if is_dated(dates) or titles[0] in spelled]
    if dated:
        titles, dates = max(dated, key=lambda option: option[1].nunique())  # the finest
        return frame.drop(columns=list({*titles, *(title for title in sure if _is_part(frame[title]))})).set_axis(dates)
    counters = [title for title in sure if frame[title].dtype.kind in "ium" and frame[title].is_unique]
    return frame.set_index(counters[0]).sort_index() if counters else frame


def named_series(given: Any, caller: str) -> dict[str, Any]:
    """Each column of a table, or each item of a dictionary, as a Series under its name.

    An item that is no series stays as it is, to be refused on its own.
    """
    frame = dated_frame(pd.DataFrame(given) if isinstance(given, np.ndarray) and given.ndim == 2 else given)
    if not isinstance(frame, pd.DataFrame | Mapping):
        raise InputError(
            f"{caller} takes a DataFrame or a dictionary of series, not a {type(given).__name__}. "
            "For one series, use compare."
        )
    pairs = [(str(name), series) for name, series in frame.items()]
    if not pairs:
        raise InputError("There are no series to compare.")
    name, count = Counter(name for name, _ in pairs).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} series are called {name!r}. Give each a name of its own.")
    return {name: _named(only_series(series), name) for name, series in pairs}


def only_series(given: Any) -> Any:
    """`as_pandas`, but a table of dates and one other column becomes that column."""
    table = as_pandas(given)
    frame = dated_frame(table)
    return frame.iloc[:, 0] if frame is not table and frame.shape[1] == 1 else table


def _named(series: Any, name: str) -> Any:
    if isinstance(series, list | tuple | range | np.ndarray) and np.asarray(series, dtype=object).ndim == 1:
        series = pd.Series(series)
    return series.rename(name) if isinstance(series, pd.Series) else series


def _spells_dates(column: pd.Series) -> bool:
    """Whether a column is of dates by its type, or by text that is more than numbers."""
    if column.dtype.kind in "fiubm":
        return False
    cells = column.dropna()
    samples = [cells.iloc[at] for at in (0, len(cells) // 2, -1)] if len(cells) else []
    # One of them may be a total or a footnote, which is then refused by name.
    return column.dtype.kind == "M" or sum(not isinstance(c, Real) and bool(take_apart(str(c))) for c in samples) > 1


def _is_part(column: pd.Series) -> bool:
    """Whether a column that is named after time holds no more than a part of the date."""
    return column.dtype.kind != "f" or bool((column.dropna() % 1 == 0).all())


def _dates_in(frame: pd.DataFrame, titles: list[Any]) -> pd.Index:
    """The dates in these columns. Those that need a note stay as text, so that each series gets it."""
    if len(titles) > 1:
        parts = frame[titles].map(cell_text)
        if time_unit(str(titles[1])) == "quarter":
            parts[titles[1]] = parts[titles[1]].str.replace(r"^(?=[1-4]$)", "Q", regex=True)
        index = pd.Index(map(" ".join, parts.to_numpy()))
    else:
        index = pd.DatetimeIndex(frame[titles[0]]) if frame[titles[0]].dtype.kind == "M" else pd.Index(frame[titles[0]])
    dates, notes = as_dates(index)
    return index if notes and index.dtype.kind not in "fiu" else dates
