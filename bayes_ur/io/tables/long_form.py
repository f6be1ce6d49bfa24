"""Tables in long form, where columns of labels say which series each row belongs to."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bayes_ur.core.dates.words import plain, words
from bayes_ur.core.series import too_long
from bayes_ur.io.cells.grid import MOST_ROWS, Grid, share, spread
from bayes_ur.io.cells.names import is_wordy
from bayes_ur.io.cells.numbers import is_missing

Codes = NDArray[np.intp]

_KEY_WORDS = {
    "series", "variable", "name", "indicator", "country", "entity", "geo", "location", "area", "ticker", "symbol",
    "id",
}  # fmt: skip
_NOT_KEYS = {"status", "flag", "flags", "note", "notes", "footnote", "footnotes", "comment", "conf", "source"}


def check_length(name: str, rows: int, head: Callable[[], Grid]) -> None:
    """Refuse too many rows, unless the first few show a column that could label series: of words, or of few codes."""
    if rows <= MOST_ROWS:
        return
    grid = head()
    for column in range(grid.width if grid.width > 2 else 0):
        texts = grid.texts(column, slice(grid.height // 2, None))
        coded = 2 * len(set(texts)) < len(texts) and all(map(str.isdecimal, texts))
        if coded or share(is_wordy(text) and not is_missing(text) for text in spread(texts, 20)) > 0.5:
            return
    raise too_long(name)


def codes_of(cells: NDArray[Any]) -> Codes:
    """A number for each different cell, counting from 0 in order of appearance."""
    return np.asarray(pd.factorize(cells, use_na_sentinel=False)[0])


def label_codes(cells: NDArray[Any]) -> Codes:
    """A number for each different label. Labels that differ only in letter case or accents count as one."""
    codes, labels = pd.factorize(cells)
    return codes_of(np.array([plain(str(label)) for label in labels], dtype=object))[codes]


def key_columns(
    times: Codes | None, labels: dict[int, Codes], numbers: dict[int, Codes], headings: Sequence[str]
) -> list[int]:
    """The fewest columns that, with the date, tell the rows apart. None if the table is not in long form.

    Columns of `labels` are tried before those of whole `numbers`. One whose heading says that it names series is a
    key even if no date repeats, since series that follow one another must not be joined.
    """
    varied = {
        column: codes
        for column, codes in labels.items()
        if 0 < codes.max() < len(codes) / 2 and _NOT_KEYS.isdisjoint(words(headings[column]))
    }
    keys: list[int] = []
    if times is not None and (repeats := len(times) - int(times.max()) - 1):
        for candidates in (
            varied,
            {column: codes for column, codes in numbers.items() if codes.max() < len(codes) / 3},
        ):
            while candidates and times.max() + 1 < len(times):
                joint = {column: combined([times, codes]) for column, codes in candidates.items()}
                best = max(joint, key=lambda column: joint[column].max())
                # Codes that are numbers must settle everything, or they may be data.
                if joint[best].max() <= (times.max() if best in varied else len(times) - 2):
                    break
                keys.append(best)
                times = joint[best]
        if len(times) - times.max() - 1 > repeats / 2:
            keys = []
    return sorted(keys) or [column for column in varied if _KEY_WORDS.intersection(words(headings[column]))][:1]


def combined(columns: Sequence[Codes]) -> Codes:
    """A number for each different combination of codes."""
    joint = columns[0]
    for codes in columns[1:]:
        joint = codes_of(joint * (int(codes.max()) + 1) + codes)
    return joint
