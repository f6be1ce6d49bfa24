"""The dates and ranges of dates that the user excludes."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Bools
from bayes_ur.core.dates.forms import take_apart
from bayes_ur.core.dates.index import lies_outside, locator
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, listed, quoted

Range = tuple[Any, Any]  # the first date and the last; None for the series' own

_BETWEEN = re.compile(r"\.\.+| to ")
_MAYBE_BETWEEN = re.compile(r"[-–:/]")  # marks that also stand inside dates
_YEAR = re.compile(r"[0-9]{4}")
_TWO_YEARS = re.compile(r"[0-9]{4} ?[-–:] ?[0-9]{4}")


def excluded_ranges(exclude: Any) -> list[Range]:
    """The first and the last date of each item of `exclude`: a date, a pair of dates, or text.

    >>> excluded_ranges(["1914-1918, 1945", "2020-03..", ("1990Q1", "1990Q3")])
    [('1914', '1918'), ('1945', '1945'), ('2020-03', None), ('1990Q1', '1990Q3')]
    """
    if exclude is None:
        return []
    single = isinstance(exclude, str) or not isinstance(exclude, Iterable) or _is_pair(exclude)
    return [_as_range(part) for item in ([exclude] if single else exclude) for part in _listed_in(item)]


def check_ranges(ranges: Iterable[Range], indexes: Sequence[pd.Index]) -> None:
    """Refuse a range that runs backwards, or that lies outside each of these sorted indexes."""
    finders = [(index, locator(index)) for index in indexes if len(index)]
    for first, last in ranges if finders else ():
        for index, locate in finders:
            head, tail = locate(first), locate(last)
            if head[0] >= tail[1] and head != tail:
                raise InputError(f"The excluded range {_named(first, last)} ends before it starts.")
            if head[0] < len(index) and tail[1] > 0:
                break
        else:
            raise InputError(f"{_named(first, last)} cannot be excluded: it {lies_outside(index)}")


def within(index: pd.Index, ranges: Sequence[Range]) -> Bools:
    """Whether each period of a sorted index lies in one of the ranges."""
    chosen = np.zeros(len(index), dtype=bool)
    for start, stop in _slices(index, ranges):
        chosen[start:stop] = True
    return chosen


def unmatched(index: pd.Index, ranges: Sequence[Range], name: str) -> tuple[str, ...]:
    """A doubt about the ranges that fall between two periods, as a Tuesday does in a series of Fridays."""
    slices = _slices(index, ranges)
    idle = [
        _named(*ends) for ends, (start, stop) in zip(ranges, slices, strict=False) if 0 < stop <= start < len(index)
    ]
    text = f"{name} has no period at {listed(idle)}, so nothing was excluded there."
    return (Doubt(text, "exclusion_unmatched", name),) if idle else ()


def _slices(index: pd.Index, ranges: Sequence[Range]) -> list[tuple[int, int]]:
    if not (ranges and len(index)):
        return []
    locate = locator(index)
    return [locate(first) if first is last else (locate(first)[0], locate(last)[1]) for first, last in ranges]


def _named(first: Any, last: Any) -> str:
    if first is last:
        return str(first)
    return f"{'the start' if first is None else first} to {'the end' if last is None else last}"


def _is_pair(item: Any) -> bool:
    """Whether `item` is a tuple of two dates, and not of two ranges."""
    if not isinstance(item, tuple) or len(item) != 2:
        return False
    return not any(isinstance(end, tuple | list) or (isinstance(end, str) and _ends_in(end)) for end in item)


def _listed_in(item: Any) -> list[Any]:
    """The items in text such as "1945, 2020". The comma in "Jan 31, 1990" parts none."""
    parts = [part.strip() for part in item.split(",")] if isinstance(item, str) else []
    whole = all(_YEAR.search(part) or re.fullmatch(r"[0-9][-0-9.:]*", part) for part in parts)
    return parts if parts and whole else [item]


def _as_range(item: Any) -> Range:
    if isinstance(item, str):
        return _ends_in(item) or (item, item)
    if isinstance(item, slice) and item.step is None:
        return item.start, item.stop
    if isinstance(item, range) and item.step == 1 and item:
        return item[0], item[-1]
    if item is not None and not isinstance(item, Iterable | bool | np.bool_):
        return item, item
    if not isinstance(item, Iterable) or not _is_pair(pair := tuple(item)):
        raise InputError(f'Each item of exclude is a date or a pair, as in ("2020-03", "2020-12"), not {quoted(item)}.')
    return pair[0], pair[1]


def _ends_in(text: str) -> Range | None:
    """The two ends of a range that is written as text."""
    text = text.strip()
    if len(ends := _BETWEEN.split(text)) == 2:
        return ends[0].strip() or None, ends[1].strip() or None
    if take_apart(text) and not _TWO_YEARS.fullmatch(text):
        return None
    splits = [(text[: mark.start()].strip(), text[mark.end() :].strip()) for mark in _MAYBE_BETWEEN.finditer(text)]
    sound = [pair for pair in splits if all(map(take_apart, pair)) or all(map(str.isdecimal, pair))]
    return sound[0] if len(sound) == 1 else None
