"""Text whose cells are set apart by spaces. A blank cell, and what a name belongs to, show only in where they stand."""

import re
from collections.abc import Sequence

from bayes_ur.core.dates.forms import take_apart
from bayes_ur.core.dates.words import time_unit
from bayes_ur.core.errors import InputError
from bayes_ur.io.cells.grid import share, spread
from bayes_ur.io.cells.numbers import is_missing, number_in

# Stars that stand for no value fill their column, and may touch the number before them.
FIELDS = {"  ": re.compile(r'"[^"]*"|\S+(?: \S+)*'), " ": re.compile(r'"[^"]*"|\*{3,}|\S+?(?=\*{3})|\S+')}

# A table of years by months may start with a line of its first and last year.
_SPAN_OF_YEARS = re.compile(r"\A *(\d{4}) +\d{4} *(?=\n *\1(?: +\S+){12})")
_NAME_LINES = 4  # over which a name may be split

Span = tuple[int, int]


def aligned_rows(text: str, separator: str, name: str) -> list[list[str]]:
    """The cells of each line. Titles and comments have none, so that their words are never taken for names."""
    written = _SPAN_OF_YEARS.sub("", text).rstrip("\n").expandtabs().split("\n")
    lines = [re.sub(r"^\s*[#%]+(?!N/A)", lambda mark: " " * len(mark[0]), line) for line in written]
    rows = [fields(line, separator) for line in lines]
    comments = {at for at, line in enumerate(lines) if line != written[at]}
    data = [at for at, row in enumerate(rows) if at not in comments and is_data(row)]
    if not data:
        return rows
    full = max(data, key=lambda at: len(rows[at]))
    width, numbered = len(rows[full]), rows[full][0][:1].isdigit()
    whole = [at for at in data if len(rows[at]) == width]
    # A title or a footnote may be half numbers too, but it does not start with one.
    data = [at for at in data if whole[0] <= at <= whole[-1] or not numbered or rows[at][0][:1].isdigit()]
    columns = _columns([lines[at] for at in spread(whole, 200)], separator)
    for at in data:
        if 1 < len(rows[at]) < width:
            cells = _placed(lines[at], separator, columns or _spans(lines[full], separator))
            if cells is None and at != data[-1] and number_in(rows[at][-1]):
                raise InputError(f"Row {at + 1} of {name} has fewer cells than row {full + 1}. Mark its blanks as NA.")
            rows[at] = cells or rows[at]
    header = _header(lines[: data[0]], separator, columns, width, comments)
    repeated = {line.strip() for line in lines[: data[0]]}
    for at in set(range(data[0], len(rows))).difference(data):
        if at in comments or not rows[at] or lines[at].strip() in repeated:
            rows[at] = []
        elif len(rows[at]) > width or (at > data[-1] and not rows[at][0][:1].isdigit() and len(rows[at]) != width):
            rows[at] = [lines[at].strip()]
    return header + rows[data[0] :]


def fields(line: str, separator: str) -> list[str]:
    """The cells of one line."""
    return [field.strip('"') for field in FIELDS[separator].findall(line)]


def is_data(row: list[str]) -> bool:
    """Whether at least half of the cells are numbers, dates or marks of no value, and not only a rule."""
    said = [number_in(cell) or take_apart(cell) for cell in row]
    return any(said) and share(value or is_missing(cell) for value, cell in zip(said, row, strict=True)) >= 0.5


def _spans(line: str, separator: str) -> list[Span]:
    return [field.span() for field in FIELDS[separator].finditer(line)]


def _columns(lines: Sequence[str], separator: str) -> list[Span]:
    """Where each column starts and stops, or nothing if the cells do not stand under one another."""
    spans = zip(*(_spans(line, separator) for line in lines), strict=True)
    columns = [(min(start for start, _ in cells), max(stop for _, stop in cells)) for cells in spans]
    return columns if all(columns[at][1] <= columns[at + 1][0] for at in range(len(columns) - 1)) else []


def _under(span: Span, columns: Sequence[Span]) -> list[int]:
    return [at for at, (start, stop) in enumerate(columns) if start < span[1] and span[0] < stop]


def _placed(line: str, separator: str, columns: Sequence[Span]) -> list[str] | None:
    """The cells of a line that has too few, each in its column, if that is certain."""
    cells = [""] * len(columns)
    for span, cell in zip(_spans(line, separator), fields(line, separator), strict=True):
        places = _under(span, columns)
        if cell.strip("*") and (len(places) != 1 or cells[places[0]]):
            return None
        for place in places:
            cells[place] = cell
    return cells


def _header(lines: list[str], separator: str, columns: list[Span], width: int, comments: set[int]) -> list[list[str]]:
    """The names in the lines above the data, as rows of cells."""
    rows: list[list[str]] = [[] for _ in lines]
    said = [at for at, line in enumerate(lines) if any(map(str.isalnum, line))]
    if not said:
        return rows
    last = said[-1]
    adjoining = True
    for at in reversed(said[-_NAME_LINES:]):
        names = _names(lines[at], separator, columns, width)
        if names and (adjoining or time_unit(names[0])):
            rows[at] = names
        adjoining = adjoining and bool(names) and at - 1 in said
    named = [at for at in said if rows[at]]
    if named and last - 1 in said and (grouped := _grouped(rows[last], fields(lines[last - 1], "  "))):
        rows = [grouped if at == last else [] for at in range(len(lines))]
    elif len(named) > 1 and not all(rows[named[0]]):  # the names are split over several lines
        joined = [" ".join(filter(None, parts)) for parts in zip(*(rows[at] for at in named), strict=True)]
        rows = [joined if at == last else [] for at in range(len(lines))]
    words = fields(lines[last], separator)
    if not named and said == [last] and last not in comments and len(words) == width - 1 and not time_unit(words[0]):
        rows[last] = ["", *words]  # R writes none above its row names
    return rows


def _grouped(names: list[str], groups: list[str]) -> list[str] | None:
    """Names that recur in runs, each led by the name of its run, if the line above has one name for each run."""
    recurring = [at for at, name in enumerate(names) if name and names.count(name) > 1]
    if not recurring or any(names.count(names[at]) != len(groups) for at in recurring):
        return None
    leads = {at: groups[place * len(groups) // len(recurring)] for place, at in enumerate(recurring)}
    return [f"{leads.get(at, '')} {name}".strip() for at, name in enumerate(names)]


def _names(line: str, separator: str, columns: list[Span], width: int) -> list[str] | None:
    """A name or "" for each column, if each name stands over one column, or else if there is one for every column."""
    if len(listed := [name.strip() for name in line.split(",")]) == width and any(map(time_unit, listed)):
        return listed
    words, indent = fields(line, separator), len(line) - len(line.lstrip())
    counted = len(words) == width and (not columns or indent < max(columns[0][1], 4))
    if not columns or (counted and "  " not in line.strip()):
        return words if counted else None
    names = [""] * width
    for phrase in FIELDS["  "].finditer(line):
        parts = [phrase] if len(_under(phrase.span(), columns)) < 2 else FIELDS[" "].finditer(line, *phrase.span())
        taken = [bool(name) for name in names]
        for part in parts:
            places = _under(part.span(), columns) or _under((part.start() - 2, part.end() + 2), columns)
            if len(places) != 1 or taken[places[0]]:
                return words if counted else None
            names[places[0]] = f"{names[places[0]]} {part[0].strip(chr(34))}".strip()
    # Running text may happen to stand over the columns, but it starts at the margin and has no wide spaces.
    placed = any(names[1:]) and ("  " in line.strip() or not names[0])
    return names if placed or time_unit(line) else None
