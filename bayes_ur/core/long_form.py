"""Panels in long form, which have a row for each unit and date: telling them from one series, and splitting them."""

from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.dates.index import as_dates
from bayes_ur.core.dates.spacing import is_dated
from bayes_ur.core.dates.words import time_unit
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import listed, quoted

_MOST_PARTS = 53  # of a year, which are its weeks
_LIKELY_YEARS = (1600, 2200)  # which tells years from the numbers of firms, where both could be years
_COUNTERS = ("wave", "round")  # besides the names of dates


def stacks_units(index: pd.Index) -> bool:
    """Whether the levels of an index are units and dates, and not the parts of one series' dates.

    Numbers from 1 to 12 may be months or firms. They count as months if their level is named so, or if it has no name,
    follows the years, and does not keep each number's rows together.
    """
    levels = _crossed_levels(index)
    parts = [level for level in levels if not (_names_time(level.name) or is_dated(level))]
    if not parts:
        return sum(map(is_dated, levels)) > 1 and not all(_names_time(level.name) for level in levels)
    first = parts[0]
    if np.count_nonzero(np.diff(pd.factorize(first)[0])) < first.nunique() or first.nunique() > _MOST_PARTS:
        return True
    if first.dtype.kind in "iuf" and (first.name is not None or first is levels[0] or first.nunique() not in (4, 12)):
        return True
    dates = as_dates(index)[0]
    return not is_dated(dates) or dates.nunique() <= len(dates) / 2


def guesses_parts(index: pd.Index) -> bool:
    """Whether a later level holds numbers and has no name, so that to read it as months or quarters is a guess."""
    return any(level.name is None and level.dtype.kind in "iuf" for level in _crossed_levels(index)[1:])


def holds_units(labels: pd.Index, table: pd.DataFrame) -> bool:
    """Whether a column or the index of a table holds units, even if they could be read as dates, as firm 1990 can.

    They do if they recur, and something else in the table is the dates by its name or its type.
    """
    if labels.nlevels > 1 or _is_time(labels) or _names_time(labels.name) or not _recurs(labels):
        return False
    return _is_time(table.index) or any(_is_time(column) for _, column in table.items())


def as_long(table: Any) -> pd.Series | None:
    """The values of a long Series or DataFrame under the levels (unit, date), or None for anything else.

    A DataFrame's column of dates must already be its index, if it has one that `dated_frame` can find.
    """
    if not isinstance(table, pd.Series | pd.DataFrame) or table.empty:
        return None
    if stacks_units(table.index) or (guesses_parts(table.index) and table.size == len(table)):
        (units, dates), values = _units_and_dates(_crossed_levels(table.index)), pd.DataFrame(table)
    elif isinstance(table, pd.DataFrame) and table.columns.is_unique and (found := _from_columns(table)):
        units, dates, values = found
    else:
        return None
    if units.hasnans or dates.hasnans:
        raise InputError(f"A row of the panel has no {'unit' if units.hasnans else 'date'}. Give it one, or drop it.")
    if values.shape[1] > 1:  # a column that is the same throughout each unit only describes it, as a name does
        values = values.loc[:, values.groupby(units, observed=True).nunique().max() > 1]
    if values.shape[1] != 1:
        raise InputError(
            f"A panel in long form needs one column of values, but this one has {listed(values.columns) or 'none'}. "
            "Keep the units, the dates and one other column."
        )
    return values.iloc[:, 0].set_axis(pd.MultiIndex.from_arrays([units, dates]))


def split_units(long: pd.Series) -> list[tuple[Any, pd.Series]]:
    """Each unit of `as_long` with its series. Periods that are only counted are sorted, and a lacking one is a gap."""
    pairs = [(unit, own.droplevel(0)) for unit, own in long.groupby(level=0, sort=False, observed=True)]
    periods = long.index.unique(1)
    if periods.dtype.kind not in "iuf" or is_dated(as_dates(periods)[0]):
        return pairs
    if not long.index.is_unique:
        unit, period = long.index[long.index.duplicated()][0]
        raise InputError(f"The unit {quoted(unit)} has more than one value for period {period}. Keep one of them.")
    return [(unit, own.reindex(periods.sort_values())) for unit, own in pairs]


def _crossed_levels(index: pd.Index) -> list[pd.Index]:
    """The levels that vary, if it takes more than one of them to tell the rows apart."""
    levels = [level for at in range(index.nlevels) if (level := index.get_level_values(at)).nunique() > 1]
    return [] if len(levels) < 2 or any(level.is_unique for level in levels) else levels


def _names_time(name: Any) -> bool:
    return name is not None and (bool(time_unit(str(name))) or str(name).lower() in _COUNTERS)


def _is_time(labels: pd.Index | pd.Series) -> bool:
    """Whether they are whole dates by their type or their name. Months, for one, are only parts of dates."""
    named = _names_time(labels.name) and time_unit(str(labels.name)) in ("year", "date", "")
    return named or labels.dtype.kind == "M" or isinstance(labels.dtype, pd.PeriodDtype)


def _units_and_dates(levels: list[pd.Index]) -> tuple[pd.Index, pd.Index]:
    """Sort the levels into these two. The dates are known by their type, their name or their values, in that order."""
    for is_time in (
        lambda level: isinstance(level, pd.DatetimeIndex | pd.PeriodIndex),
        lambda level: _names_time(level.name),
        lambda level: is_dated(as_dates(level.unique())[0]),
        lambda level: level.dtype.kind in "iu" and _LIKELY_YEARS[0] <= level.min() <= level.max() <= _LIKELY_YEARS[1],
        lambda level: level.dtype.kind in "iuf",
    ):
        times, others = ([level for level in levels if is_time(level) == wanted] for wanted in (True, False))
        if others and (len(times) == 1 or (times and all(_names_time(level.name) for level in times))):
            return _joined(others), times[0] if len(times) == 1 else as_dates(pd.MultiIndex.from_arrays(times))[0]
    raise InputError(
        "It is not clear which level of the index holds the units and which the dates. Name them in their order, as "
        'with rename_axis(["unit", "date"]).'
    )


def _joined(levels: list[pd.Index]) -> pd.Index:
    return levels[0] if len(levels) == 1 else pd.Index([", ".join(map(str, row)) for row in zip(*levels, strict=True)])


def _from_columns(table: pd.DataFrame) -> tuple[pd.Index, pd.Index, pd.DataFrame] | None:
    """The units, the dates and the other columns, if the dates recur and some column tells their rows apart."""
    dates = as_dates(table.index)[0] if isinstance(table.index, pd.MultiIndex) else table.index
    dated = not holds_units(dates, table) and is_dated(as_dates(dates.unique())[0])
    if not (_recurs(dates) and (dated or _names_time(dates.name))):
        titles = [title for title in table.columns if _names_time(title) and _recurs(pd.Index(table[title]))]
        if dated or not titles:
            return None
        dates, table = pd.Index(table[titles[0]]), table.drop(columns=titles[0]).reset_index(drop=dates.is_unique)
    labels = [title for title in table.columns if _recurs(pd.Index(table[title])) and _is_label(table[title])]
    clashes = {title: pd.MultiIndex.from_arrays([table[title], dates]).duplicated().mean() for title in labels}
    if not clashes or min(clashes.values()) > 0.1:
        return None
    title = min(labels, key=lambda title: (clashes[title], table[title].nunique()))
    return pd.Index(table[title]), dates, table.drop(columns=title)


def _recurs(index: pd.Index) -> bool:
    """Whether its values repeat too often for that to be a slip."""
    return index.nunique() <= 0.75 * index.notna().sum()


def _is_label(column: pd.Series) -> bool:
    return column.dtype.kind != "f" or bool((column.dropna() % 1 == 0).all())
