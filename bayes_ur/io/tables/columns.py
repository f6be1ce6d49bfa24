"""The series of a table: one for each column of numbers, or for each group of rows in long form."""

from collections import defaultdict

import numpy as np

from bayes_ur.core.arrays import Positions
from bayes_ur.core.dates.forms import cell_text
from bayes_ur.core.dates.words import plain, time_unit, words
from bayes_ur.io.cells.grid import spread
from bayes_ur.io.cells.names import is_wordy
from bayes_ur.io.cells.numbers import is_missing
from bayes_ur.io.tables.axis import heading
from bayes_ur.io.tables.body import counts_rows, refuse_overflow
from bayes_ur.io.tables.headers import column_names, header_rows, labels_above
from bayes_ur.io.tables.long_form import codes_of, combined, key_columns, label_codes
from bayes_ur.io.tables.table import ParsedTable, SeriesEntry

_ROW_NAMES = {"unnamed 0", "rownames", "index", "obs", "id", "no", "n", "row", "t", "x", "i"}


def series_of(table: ParsedTable) -> list[SeriesEntry]:
    """Every series of a table, the minor ones included."""
    grid, rows, axis = table.grid, table.body.rows, table.axis
    if not table.numeric:
        return []
    refuse_overflow(grid, table.body, table.numeric)
    header = header_rows(grid, table.body.start)
    above = labels_above(grid, table.body.start, table.numeric)
    if not any(len({row[column] for column in table.numeric} - {""}) > 1 for row in header) and len(table.numeric) > 1:
        header = above + header  # only units or sources stand next to the data
    names = column_names(grid, header, table.numeric, axis.columns[0] if axis else None)
    numeric, timed = set(table.numeric), axis.columns if axis else ()
    rest = [column for column in range(grid.width) if column not in numeric and column not in timed]
    worded = [
        c for c in rest if any(is_wordy(text) and not is_missing(text) for text in grid.texts(c, spread(rows, 9)))
    ]
    labels = {} if grid.turned and len(worded) > 20 else {c: label_codes(grid.cells[rows, c]) for c in worded}
    keys, groups = _groups(table, labels, names)
    leads = [int(group[0]) for group in groups]
    member = np.repeat(leads, [len(group) for group in groups])
    everyone = np.concatenate(groups)

    def is_fixed(column: int) -> bool:
        """Whether a column never changes within a series, as its code or unit does not."""
        return len(rows) > 2 * len(groups) and bool((grid.cells[everyone, column] == grid.cells[member, column]).all())

    fixed = [column for column in labels if column in keys or is_fixed(column)]
    values = [column for column in table.numeric if column not in keys]
    minor = {column for column in values if (labels or keys) and not grid.turned and is_fixed(column)}
    minor |= {column for column in values[:3] if _is_numbering(table, column, names[column])}
    if measured := [column for column in values if words(names[column]) == ["obs", "value"]]:
        minor = set(values) - set(measured)
    major = [column for column in values if column not in minor] or values[-1:]
    found, main = [], set() if table.minor else set(major)
    strays = defaultdict(list)  # by series, so that one's row without a date does not spoil another
    for row in set(table.body.strays.tolist()).difference((table.forecast_heading or ())[:1]):
        strays[_key(table, row, keys)].append(row)
    for group, lead in zip(groups, leads, strict=True):
        key = ", ".join(cell_text(grid.cells[lead, column]) for column in keys)
        tags = [cell_text(grid.cells[lead, column]) for column in dict.fromkeys([*keys, *fixed])]
        own = np.array(sorted(strays[_key(table, lead, keys)]), dtype=np.intp)
        for column in major if keys else values:
            name = names[column] if not keys else f"{key}, {names[column]}" if len(major) > 1 else key or names[column]
            aliases = (*filter(None, (row[column] for row in above + header)), *tags)
            found.append(SeriesEntry(name, aliases, table, group, own, column, column not in main))
    if not table.minor:
        rest = [column for column in rest if not (keys and column in fixed)]
        found += [SeriesEntry(names[c], tuple(row[c] for row in header), table, rows, own, c, minor=True) for c in rest]
    return found


def _key(table: ParsedTable, row: int, keys: list[int]) -> tuple[str, ...]:
    return tuple(plain(cell_text(cell)) for cell in table.grid.cells[row, keys])


def _groups(table: ParsedTable, labels: dict[int, Positions], names: list[str]) -> tuple[list[int], list[Positions]]:
    """The columns that say which series a row belongs to, and the rows of each series."""
    grid, rows, times, numbers = table.grid, table.body.rows, None, {}
    if table.axis:
        dates = table.axis.dates
        times = combined([codes_of(dates.stamps[rows].view(np.int64)), codes_of(dates.grains[rows])])
        if times.max() + 1 < len(rows) and len(table.numeric) > 1:
            written = {column: "".join(grid.texts(column, spread(rows, 30))) for column in table.numeric[:-1][:20]}
            whole = [column for column, text in written.items() if "." not in text and "," not in text]
            numbers = {column: codes_of(grid.cells[rows, column]) for column in whole}
    keys = key_columns(times, labels, numbers, names)
    if not keys:
        return [], [rows]
    group = combined([(labels | numbers)[column] for column in keys])
    # Names go before codes, where both tell the same series apart.
    spoken = {c: codes for c, codes in labels.items() if not any(map(str.isdigit, str(grid.cells[rows[0], c])))}
    better = key_columns(times, spoken, {}, names)
    if better and np.array_equal(combined([labels[column] for column in better]), group):
        keys = better
    order = np.argsort(group, kind="stable")
    return keys, np.split(rows[order], np.flatnonzero(np.diff(group[order])) + 1)


def _is_numbering(table: ParsedTable, column: int, name: str) -> bool:
    """Whether a column only numbers the rows, or the months of the dates beside it."""
    if table.axis and time_unit(name) in ("year", "quarter", "month", "week", "day") and len(name) > 2:
        return True
    if column == 0 and not table.axis and heading(table.grid, 0, surely=True):
        return True
    grid, rows, word = table.grid, table.body.rows, " ".join(words(name))
    if column == table.numeric[-1] or not (name == grid.title(column) or word in _ROW_NAMES):
        return False
    if word in ("id", "rownames", "unnamed 0") or (column == 0 and table.body.start and name == grid.title(column)):
        texts = grid.texts(column, rows)  # some rows may have been filtered out since they were numbered
        return all(map(str.isdecimal, texts)) and len(set(texts)) == len(texts)
    return counts_rows(grid, rows, column)
