"""Tables of series from pandas, polars, pyarrow or xarray, as pandas objects with their dates in the index."""

import math
from collections import Counter
from collections.abc import Mapping, Sized
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.dates.forms import cell_text, take_apart
from bayes_ur.core.dates.index import as_dates
from bayes_ur.core.dates.spacing import is_dated
from bayes_ur.core.dates.words import AMBIGUOUS_HEADINGS, time_unit
from bayes_ur.core.errors import InputError
from bayes_ur.core.long_form import as_long, holds_units, split_units, stacks_units

_PARTS = (("year", "month", "day"), ("year", "month"), ("year", "quarter"), ("year",))


def as_pandas(given: Any) -> Any:
    """Another library's table or column as its pandas counterpart. Anything else stays as it is."""
    if given is None or isinstance(given, pd.DataFrame | pd.Series | np.ndarray | list | tuple | str | dict):
        return given
    import narwhals as nw

    given = given.compute() if type(given).__module__.startswith("dask") else given
    wrapped = nw.from_native(given, pass_through=True, allow_series=True)
    wrapped = wrapped.collect() if isinstance(wrapped, nw.LazyFrame) else wrapped
    if isinstance(wrapped, nw.Series) and wrapped.dtype in (nw.Int128, nw.UInt128):  # which pandas does not have
        wrapped = wrapped.cast(nw.Float64)
    elif isinstance(wrapped, nw.DataFrame):
        wide = [title for title, kind in wrapped.schema.items() if kind in (nw.Int128, nw.UInt128)]
        wrapped = wrapped.with_columns(nw.col(wide).cast(nw.Float64)) if wide else wrapped
    if hasattr(wrapped, "data_vars") and len(wrapped.dims) > 1:  # an xarray Dataset, which is a panel in long form
        return wrapped.to_dataframe()
    if getattr(wrapped, "ndim", 1) > 2:
        raise InputError(
            f"The data have {wrapped.ndim} dimensions, where a series has one and a table two. Select from the others."
        )
    return wrapped.to_pandas() if hasattr(wrapped, "to_pandas") else given


def dated_frame(given: Any) -> Any:
    """`as_pandas`, with a table's column of dates as its index. The rows keep their order.

    >>> dated_frame(pd.DataFrame({"year": [1991, 1990], "quarter": [1, 4], "y": [2.0, 1.0]})).to_dict()
    {'y': {Period('1991Q1', 'Q-DEC'): 2.0, Period('1990Q4', 'Q-DEC'): 1.0}}
    """
    frame = as_pandas(given)
    if not isinstance(frame, pd.DataFrame) or frame.empty or not frame.columns.is_unique:
        return frame
    if stacks_units(frame.index) or (is_dated(as_dates(frame.index)[0]) and not holds_units(frame.index, frame)):
        return frame
    units = {title: time_unit(str(title)) for title in frame.columns}
    sure = [title for title, unit in units.items() if unit and str(title).lower() not in AMBIGUOUS_HEADINGS]
    spelled = [title for title in frame.columns if _spells_dates(frame[title])]
    spelled = [title for title in spelled if not holds_units(pd.Index(frame[title]), frame)]
    options = [[title] for title in sorted(spelled, key=lambda title: title not in sure)]
    options += [[title] for title in sure if units[title] == "date"]
    named = {unit: title for title, unit in reversed(units.items())}
    options += [[named[part] for part in parts] for parts in _PARTS if named.keys() >= set(parts)]
    found = [(titles, _dates_in(frame, titles)) for titles in options]
    dated = [(titles, dates) for titles, dates in found if is_dated(dates) or titles[0] in spelled]
    if dated:
        titles, dates = max(dated, key=lambda option: option[1].nunique())  # the finest
        rest = frame.drop(columns=list({*titles, *(title for title in sure if _is_part(frame[title]))}))
        return (rest.reset_index() if not dates.is_unique and holds_units(frame.index, frame) else rest).set_axis(dates)
    counters = [title for title in sure if frame[title].dtype.kind in "ium" and frame[title].is_unique]
    return frame.set_index(counters[0]).sort_index() if counters else frame


def named_series(given: Any, caller: str, most_cells: float = math.inf) -> dict[str, Any]:
    """Each column of a table, unit of a long panel or item of a dictionary, as a Series under its name.

    An item that is no series stays as it is, to be refused on its own. `most_cells` bounds the series times the dates.
    """
    frame = dated_frame(pd.DataFrame(given) if isinstance(given, np.ndarray) and given.ndim == 2 else given)
    if (long := as_long(frame)) is not None:
        count, dates = long.dropna().index.remove_unused_levels().levshape
        require_room(count, dates, most_cells)
    elif isinstance(frame, pd.DataFrame):
        present = frame.notna().to_numpy()
        require_room(present.any(axis=0).sum(), present.any(axis=1).sum(), most_cells)
    elif isinstance(frame, Mapping):
        sizes = [own.count() if isinstance(own, pd.Series) else len(own) for own in frame.values() if _is_sized(own)]
        require_room(len(sizes), max(sizes, default=0), most_cells)
    else:
        raise InputError(
            f"{caller} takes a DataFrame, a dictionary of series or a Series that is indexed by unit and date, not a "
            f"{type(given).__name__} like this one. For one series, use compare."
        )
    pairs = [(str(name), series) for name, series in (frame.items() if long is None else split_units(long))]
    if not pairs:
        raise InputError("There are no series to compare.")
    name, count = Counter(name for name, _ in pairs).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} series are called {name!r}. Give each a name of its own.")
    return {name: _named(only_series(series), name) for name, series in pairs}


def require_room(count: int, dates: int, most_cells: float) -> None:
    """Refuse a panel of so many series and dates, if their product exceeds `most_cells`."""
    if count * dates > most_cells:
        raise InputError(
            f"{count:,} series over {dates:,} dates are too many to pool: the limit is {most_cells:,} for their "
            "product. Use fewer series, or a part of the dates."
        )


def is_panel(given: Any) -> bool:
    """Whether it holds several series, in any of the forms that `named_series` takes."""
    table = only_series(given)
    if isinstance(table, pd.Series | pd.DataFrame) and stacks_units(table.index):
        return True
    return isinstance(table, Mapping) or (getattr(table, "ndim", 1) == 2 and table.shape[1] > 1)


def only_series(given: Any) -> Any:
    """`as_pandas`, but a table of dates and one other column becomes that column."""
    table = as_pandas(given)
    frame = dated_frame(table)
    return frame.iloc[:, 0] if frame is not table and frame.shape[1] == 1 else table


def _is_sized(item: Any) -> bool:
    return isinstance(item, Sized) and getattr(item, "ndim", 1) == 1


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
