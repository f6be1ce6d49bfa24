"""Numbers as publishers write them. The decimal mark is told from the whole column."""

import math
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Bools, Floats
from bayes_ur.core.notes import Doubt, Fault, Note, listed, quoted, setting
from bayes_ur.io.cells.grid import Cell

DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}

_FLAG = r"(?!bn)[bcdefnprsuz]{1,3}|[EPR]|\([A-Za-z]{1,2}\)|\[[A-Za-z]{1,2}\]|[*†‡]+"
_MISSING = re.compile(
    rf"(?:[-.…–—−_·/]*|\*+|:(?: ?[a-z@]{{1,3}})?|\.\.+ ?(?:{_FLAG})|\.[a-z]|\[[cxz]\]"
    r"|[(<#]?(?:n[./]? ?[ad]\.?|n/e|nan|null|none|nc|n\.c\.|missing|#n/a n/a)[)>]?)",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"-?(?:[0-9]+(?:\.(?:[0-9]{1,2}|[0-9]{4,}))?|0\.[0-9]+)")
_DRESSED = re.compile(
    r"(?P<open>\()?(?P<sign>[-+])? ?[$€£¥]? ?(?P<late>-)?(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)"
    rf"(?P<power>[eE][-+]?[0-9]+)?(?P<trailing>-)? ?(?P<unit>[%$€£¥])?(?(open)\)) ?(?P<flag>{_FLAG})?"
)
_SPELLINGS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{other}' ][0-9]{{3}})+|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}}(?!,))"
        rf"(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
_TYPOGRAPHY = str.maketrans({**dict.fromkeys("−–—‐‑", "-"), "’": "'", **dict.fromkeys("⁰¹²³⁴⁵⁶⁷⁸⁹⁾", "*")})
_INFINITE = re.compile(r"[-+]?(?:inf|infinity|∞)", re.IGNORECASE)


class Number(NamedTuple):
    """A cell's value with a decimal point and with a decimal comma: NaN where it cannot be read that way."""

    point: float
    comma: float
    unit: str = ""
    flag: str = ""


def is_missing(cell: Cell) -> bool:
    """Whether a cell is blank, or one of the usual marks for no value."""
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def number_in(cell: Cell) -> Number | None:
    """The number in a cell, if it holds one.

    >>> number_in("1,234")[:2], number_in("−1.234,5 %")[:2], number_in("1.5M")
    ((1234.0, 1.234), (nan, -1234.5), None)
    """
    if isinstance(cell, float):
        return Number(cell, cell)
    if _PLAIN.fullmatch(cell):
        return Number(float(cell), math.nan if "." in cell else float(cell))
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell.translate(_TYPOGRAPHY))
    if not (parts := _DRESSED.fullmatch(text)):
        return Number(float("inf"), float("inf")) if _INFINITE.fullmatch(text) else None
    minuses = [parts["open"], parts["sign"] == "-", parts["late"], parts["trailing"]]
    values = [math.nan, math.nan]
    for at, mark in enumerate(".,"):
        if _SPELLINGS[mark].fullmatch(parts["digits"]) and (mark == "." or parts["digits"].count(",") < 2):
            digits = re.sub(rf"[^0-9{mark}]", "", parts["digits"]).replace(",", ".")
            values[at] = float(digits + (parts["power"] or "")) * (-1 if any(minuses) else 1)
    if all(map(math.isnan, values)) or sum(map(bool, minuses)) > 1:
        return None
    return Number(values[0], values[1], parts["unit"] or "", parts["flag"] or "")


def shown_mark(cells: Iterable[Cell]) -> str:
    """The decimal mark that cells leave no doubt of, or ""."""
    numbers = list(filter(None, map(number_in, cells)))
    points, commas = any(math.isnan(n.comma) for n in numbers), any(math.isnan(n.point) for n in numbers)
    return "" if points == commas else "." if points else ","


def parse_numbers(
    cells: Sequence[Cell],
    name: str,
    place: Callable[[int], str],
    *,
    decimal: str | None,
    na: Collection[str],
    separator: str,
    neighbours: Callable[[], str],
    excused: Bools,
) -> tuple[Floats, tuple[str, ...]]:
    """A column's values, with NaN for each blank and each fault.

    `neighbours` gives the decimal mark that the file's other series show. `na` holds further marks of no value. An
    `excused` cell may hold anything.
    """
    numbers = [None if cell in na else number_in(cell) for cell in cells]
    both = np.array([number[:2] if number else (math.nan, math.nan) for number in numbers]).reshape(-1, 2)
    mark, notes = (DECIMALS[decimal], ()) if decimal else _decimal_mark(both, cells, name, separator, neighbours)
    values = both[:, ".,".index(mark)].copy()
    values[excused & np.isinf(values)] = np.nan
    unread = np.flatnonzero(np.isnan(values) & ~excused).tolist()
    text = [at for at in unread if cells[at] not in na and not is_missing(cells[at])]
    if text:
        cell, more = cells[text[0]], f", and in {len(text) - 1:,} more" if len(text) > 1 else ""
        way_out = "Write every number with the same decimal mark." if numbers[text[0]] else ""
        way_out = way_out or f"Correct it, or declare it a missing value with {setting('na', 'TEXT')}."
        fault = f"{name} has the text {quoted(cell)} where a number belongs, in {place(text[0])}{more}. {way_out}"
        notes += (Fault(fault, "text_cell", name),)
    values[np.isin(values, [code[".,".index(mark)] for code in map(number_in, na) if code])] = np.nan
    if (infinite := np.isinf(values)).any():
        fault = f"{name} is infinite in {place(int(infinite.argmax()))}. Every value must be finite."
        notes += (Fault(fault, "infinite", name),)
        values[infinite] = np.nan
    return values, notes + _dressing([number for number in numbers if number], name)


def _decimal_mark(
    both: Floats, cells: Sequence[Cell], name: str, separator: str, neighbours: Callable[[], str]
) -> tuple[str, tuple[str, ...]]:
    read = ~np.isnan(both)
    points, commas = (int((read[:, at] & ~read[:, 1 - at]).sum()) for at in (0, 1))
    doubtful = np.flatnonzero(read.all(axis=1) & (both[:, 0] != both[:, 1]))
    if points or commas or not len(doubtful):
        return "," if commas > points else ".", ()
    # What is left is a column of cells such as 1,234, where the one mark is followed by exactly three digits.
    example = str(cells[doubtful[0]])
    marks = {"," if "," in str(cells[at]) else "." for at in doubtful.tolist()}
    if marks == {"."} and separator == ",":
        return ".", ()
    if shown := neighbours():
        return shown, ()
    options = f"{setting('decimal', 'point')} or {setting('decimal', 'comma')}"
    whole = np.abs(both[both[:, 0] == both[:, 1], 0])
    if len(marks) == 1 and len(whole) and 500 <= whole.max() < 1000 and np.abs(both[doubtful]).min() < 2:
        doubt = f"{name} crosses 1000, so the mark in {quoted(example)} was read as separating thousands."
        return "," if "." in marks else ".", (Doubt(f"{doubt} To settle it, use {options}.", "decimal_guessed", name),)
    if marks == {"."} and separator != ";":
        return ".", ()
    if marks == {","} and separator == ";" and not len(whole):  # were it wrong, only the unit would be
        doubt = f"The comma in {quoted(example)} was read as a decimal mark."
        return ",", (Doubt(f"{doubt} To settle it, use {options}.", "decimal_guessed"),)
    fault = f"The decimal mark of {name} cannot be told: in {quoted(example)} it may separate thousands. Use {options}."
    return ".", (Fault(fault, "decimal_unknown", name),)


def _dressing(numbers: list[Number], name: str) -> tuple[str, ...]:
    notes: tuple[str, ...] = ()
    if flags := [number.flag for number in numbers if number.flag]:
        text = f"Flags after {len(flags):,} value(s) of {name} were ignored: {listed(sorted(set(flags)))}."
        notes += (Note(text, "flags", name),)
    if 0 < sum(number.unit == "%" for number in numbers) < len(numbers):
        text = f"Only some values of {name} have a percent sign. All were read as they stand, 5% as 5."
        notes += (Doubt(text, "mixed_percent", name),)
    return notes
