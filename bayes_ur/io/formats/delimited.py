"""Text files: finding the separator, and splitting the lines by it."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import islice, pairwise

from bayes_ur.core.dates.forms import take_apart
from bayes_ur.core.dates.words import time_unit
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt
from bayes_ur.core.series import too_long
from bayes_ur.io.cells.grid import MOST_ROWS, Grid, share, spread
from bayes_ur.io.cells.names import is_wordy
from bayes_ur.io.cells.numbers import number_in
from bayes_ur.io.formats.aligned import FIELDS, aligned_rows, fields, is_data

# In order of preference. A tab also stands for no separator at all.
_SEPARATORS = ("\t", ";", ",", "|", "  ", " ")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=\n)', re.IGNORECASE)
_NOT_TABLES = re.compile(r"\s*(?:<[?!]|<(?:html|table|head|body)\b|%PDF|\{\s*\"|\[\s*[\[{])", re.IGNORECASE)
_END = "\0"  # which no text holds
_LINE_START = re.compile(r"^.{1,1000}", re.MULTILINE)
_HEADER = 1000  # rows, at most


def text_grid(text: str, name: str, decimal: str | None, notes: tuple[str, ...] = ()) -> Grid:
    """The cells of a text file, with any `notes` on how it was decoded."""
    if not text.strip():
        raise InputError(f"{name} is empty.")
    if _NOT_TABLES.match(text):
        raise InputError(f"{name} is a web page, or an XML, JSON or PDF document. Download the data as CSV or Excel.")
    text = re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator, doubts = _separator(text, decimal)
        notes += doubts
    _check_width(text, separator, name)
    rows, numbers = (aligned_rows(text, separator, name), []) if separator in FIELDS else _split(text, separator, name)
    if not text.endswith("\n") and _ends_short(rows):
        notes += (Doubt(f"The last line of {name} is incomplete, so the file may have been cut short.", "cut_short"),)
    if separator != "," and _lacks_first_name(rows):
        rows[0].insert(0, "")
        doubt = f"{name} has one name fewer than columns, so the first column was taken to have none."
        notes += (Doubt(doubt, "unnamed_first_column"),)
    return Grid.of(rows, name, numbers, separator=separator, lengths=tuple(map(len, rows[:_HEADER])), notes=notes)


def _check_width(text: str, separator: str, name: str) -> None:
    """Refuse too long a series in a row, before it is split."""
    for line in islice(re.finditer(".+", text), _HEADER):
        if line.end() - line.start() > MOST_ROWS:
            pattern = FIELDS.get(separator) or re.compile(re.escape(separator))
            if next(islice(pattern.finditer(text, *line.span()), MOST_ROWS, None), None):
                raise too_long(name)


def _fields(line: str, separator: str) -> list[str]:
    if separator in FIELDS:
        return fields(line, separator)
    return [field.strip() for field in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]


def _separator(text: str, decimal: str | None) -> tuple[str, tuple[str, ...]]:
    """The separator that leaves the most characters in cells that are numbers or dates."""
    head = [line[0] for line in islice(_LINE_START.finditer(text), _HEADER)]
    lines = head[:30] + spread(head[30:], 30) + _LINE_START.findall(text, max(len(text) - 2**14, 0))[-30:]

    def sense(separator: str) -> int:
        rows = [_fields(line, separator) for line in lines]
        clean = [sum(len(cell) for cell in row if number_in(cell) or (row[1:] and take_apart(cell))) for row in rows]
        splits = share(len(row) > 1 for row, count in zip(rows, clean, strict=True) if count)
        if separator != "\t" and splits <= 0.5:  # it splits a title only
            return 0
        first = next(
            (at for at, count in enumerate(clean) if count and (separator not in FIELDS or is_data(rows[at]))), 0
        )
        named = first and len(rows[first - 1]) == len(rows[first]) == len(rows[min(first + 1, len(rows) - 1)]) > 1
        # Spaces also part the numbers in titles and labels. A row of names that fits is further evidence.
        return sum(clean) * (1 if separator in FIELDS else 2) * (3 if named else 1)

    best = max(_SEPARATORS, key=sense)
    numbers = [line.strip() for line in head if "," in line and number_in(line.strip())]
    if best != "\t" or not numbers or any("\t" in line for line in head):
        return best, ()
    # Is 1990,5 one number or two? Two, if there are two names above it, or if the first parts count upwards.
    names = [line for line in head[: [line.strip() for line in head].index(numbers[0])] if line.strip()]
    if names and not number_in(names[-1].strip()):
        two = re.search(r",\S", names[-1]) and len(_fields(names[-1], ",")) > 1
        return "," if two or _counts(numbers) else best, ()
    if decimal is None and _counts(numbers):
        return ",", ()
    doubt = f"Lines such as {numbers[0]} were read as one number each. If they hold two, add a row of names."
    return best, () if decimal else (Doubt(doubt, "decimal_guessed"),)


def _counts(lines: Iterable[str]) -> bool:
    """Whether the parts before the comma are all different, and run as years or row numbers do."""
    firsts = [line.split(",")[0] for line in lines]
    if len(firsts) < 3 or not all(first.isdecimal() for first in firsts) or len(set(firsts)) < len(firsts):
        return False
    return share(later - earlier == 1 for earlier, later in pairwise(sorted(map(int, firsts)))) > 0.8


def _split(text: str, separator: str, name: str) -> tuple[list[list[str]], list[int]]:
    """The rows, and the line on which each starts."""
    stream = io.TextIOWrapper(io.BytesIO(f"{text.rstrip(chr(10))}\n{_END}".encode()), encoding="utf-8", newline="\n")
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    rows, numbers = [], [1]
    try:
        for row in reader:
            rows.append([cell.strip() for cell in row])
            numbers.append(reader.line_num + 1)
    except csv.Error:
        raise InputError(f"{name} has an endless cell in row {numbers[-1]}. Is a quotation mark left open?") from None
    if rows[-1] != [_END]:
        raise InputError(f"{name} is cut short, or a quotation mark in row {numbers[-2]} is never closed.")
    return rows[:-1], numbers[:-2]


def _lacks_first_name(rows: list[list[str]]) -> bool:
    """Whether the first row names every column but the first, as R writes a table with row names."""
    if len(rows) < 3 or len(rows[0]) < 2 or time_unit(rows[0][0]) or not all(map(is_wordy, rows[0])):
        return False
    return all(len(row) == len(rows[0]) + 1 for row in rows[1:]) and any(number_in(row[-1]) for row in rows)


def _ends_short(rows: list[list[str]]) -> bool:
    """Whether the last row starts as data do, but has fewer cells than the row above."""
    if len(rows) < 3 or len(rows[-1]) >= len(rows[-2]) or not is_data(rows[-2]):
        return False
    return "".join(rows[-1])[:1].isdigit() or is_data(rows[-1])
