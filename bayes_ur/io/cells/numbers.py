"""One number as publishers write it, with its sign, unit, size and flag."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.io.cells.grid import Cell

DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}

_FLAG = r"(?!bn)[bcdefnprsuz]{1,3}|[EPR]|\([A-Za-z]{1,2}\)|\[[A-Za-z]{1,2}\]|[*†‡]+|/[a-z][0-9]?|[a-z]/"
_SIZES = {"K": "e3", "k": "e3", "M": "e6", "mn": "e6", "B": "e9", "bn": "e9", "T": "e12"}
_MATURITY = re.compile(r"(?:[1-9]|1[0-258]|24|36)M")
_MISSING = re.compile(
    rf"(?:[-.…–—−_·/]*|\*+|:(?: ?[a-z@]{{1,3}})?|\.\.+ ?(?:{_FLAG})|\.[a-z]|\[[cxz]\]"
    r"|[(<#]?(?:n[./]? ?[ad]\.?|n/e|nan|null|none|nc|n\.c\.|missing|not available|#n/a n/a)[)>]?)",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"-?(?:[0-9]+(?:\.(?:[0-9]{1,2}|[0-9]{4,}))?|0\.[0-9]+)")
_DRESSED = re.compile(
    r"(?P<open>\()?(?P<sign>[-+<≤])? ?[$€£¥]? ?(?P<late>-)?(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)"
    rf"(?:(?P<power>[eE][-+]?[0-9]+)| ?(?P<size>{'|'.join(_SIZES)}))?"
    rf"(?P<trailing>-)? ?(?P<unit>[%$€£¥])?(?(open)\)) ?(?P<flag>{_FLAG})?"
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
    """A cell's value with a decimal point and with a decimal comma: NaN where it cannot be read that way.

    The value allows for a `size` such as K. Where the cell gives only an upper `bound`, the value is half of it.
    """

    point: float
    comma: float
    unit: str = ""
    flag: str = ""
    size: str = ""
    bound: bool = False


def is_missing(cell: Cell) -> bool:
    """Whether a cell is blank, or one of the usual marks for no value."""
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def number_in(cell: Cell, *, in_values: bool = False) -> Number | None:
    """The number in a cell, if it holds one. 3M is a maturity, unless the cell is known to lie `in_values`.

    >>> number_in("1,234")[:2], number_in("−1.234,5 %")[:2], number_in("1.5M")[0], number_in("3M")
    ((1234.0, 1.234), (nan, -1234.5), 1500000.0, None)
    """
    if isinstance(cell, float):
        return Number(cell, cell)
    if _PLAIN.fullmatch(cell):
        return Number(float(cell), math.nan if "." in cell else float(cell))
    text = cell if cell.isascii() else unicodedata.normalize("NFKC", cell.translate(_TYPOGRAPHY))
    if not (parts := _DRESSED.fullmatch(text)) or (not in_values and _MATURITY.fullmatch(text)):
        return Number(float("inf"), float("inf")) if _INFINITE.fullmatch(text) else None
    minuses = [parts["open"], parts["sign"] == "-", parts["late"], parts["trailing"]]
    values, bound = [math.nan, math.nan], parts["sign"] in ("<", "≤")
    power = parts["power"] or _SIZES.get(parts["size"], "")
    for at, mark in enumerate(".,"):
        if _SPELLINGS[mark].fullmatch(parts["digits"]) and (mark == "." or parts["digits"].count(",") < 2):
            digits = re.sub(rf"[^0-9{mark}]", "", parts["digits"]).replace(",", ".")
            values[at] = float(digits + power) * (-1 if any(minuses) else 0.5 if bound else 1)
    if all(map(math.isnan, values)) or sum(map(bool, minuses)) + bound > 1:
        return None
    return Number(values[0], values[1], parts["unit"] or "", parts["flag"] or "", parts["size"] or "", bound)


def rough_values(cells: Iterable[Cell]) -> Floats:
    """Each cell's value before the decimal mark is known: that of its two readings which is nearer zero, or NaN."""
    readings = [number[:2] if number else (math.nan,) for number in map(number_in, cells)]
    return np.array([min(both, key=lambda value: math.inf if math.isnan(value) else abs(value)) for both in readings])
