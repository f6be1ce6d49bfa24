"""One date as text, taken apart. What a single cell cannot settle is left for its column to settle."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from bayes_ur.core.dates.words import FOOTNOTE, WORDS, plain

YEARS = range(1000, 2300)
MONTHS_IN = {"Y": 12, "H": 6, "Q": 3, "M": 1}

_LONGEST = 60  # characters
_ISO = re.compile(r"([12]\d{3})-(\d\d)-(\d\d)", re.ASCII)
_DIGITS = re.compile(r"([0-9]+)(?:(?<=[0-9]{5})[.,]0+)?")  # which may have been stored with decimals
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_TIME = re.compile(
    r"(?<=\d)(?:t|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? *(am|pm)? *"
    r"(?:z|utc|gmt|([+-]\d\d):?(\d\d)?|[a-z]{2,3}t)?$"
)
_REVISED = r"(?:(?<=\d)| )[pre]| ?\([a-z ]+\.?\)| (?:prov|prel|rev|est)[a-z]*\.?"
_REMARKS = re.compile(rf"^(?:[pre] |\* ?)(?=\d)|(?:{FOOTNOTE}|{_REVISED}){{1,6}}$")
_SUPERSCRIPTS = str.maketrans("", "", "⁰¹²³⁴⁵⁶⁷⁸⁹⁾")
_YEARS_MEAN = ("a01", "s03", "q05")  # like M13, each is the period after the last of the year
_MARKS = re.compile(r"[\w\s.,:/'’°–-]*")


class DateFields(NamedTuple):
    """A date's fields. A `year` below 100 lacks its century.

    `kind` is a length of period (Y, H, Q, M, or D for a day), or one of three open questions:
    "?" for 01/02/2024, with the two numbers in `month` and `day` as they were written; "-" for 1990-3 and "." for
    1990.3, with the digits after the year in `rest`.
    """

    kind: str
    year: int
    month: int = 1
    day: int = 1
    rest: str = ""
    seconds: int = 0
    offset: int = 0


def cell_text(cell: object) -> str:
    """A value as text, with no decimals on a whole number."""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


@lru_cache(maxsize=4096)  # each series of a table, and each window of a series, brings the same dates again
def take_apart(text: str) -> DateFields | None:
    """The fields of a date, or None if `text` is not one.

    >>> take_apart("Q3 1974")[:3], take_apart("31 janv. 90")[:4]
    (('Q', 1974, 7), ('D', 90, 1, 31))
    """
    if iso := _ISO.fullmatch(text):
        return DateFields("D", int(iso[1]), int(iso[2]), int(iso[3]))
    if len(text) > _LONGEST:
        return None
    text = _REMARKS.sub("", plain(text.translate(_SUPERSCRIPTS)).strip())
    time = _TIME.search(text)
    text = text[: time.start()] if time else text
    if not (text[:1].isalnum() and _MARKS.fullmatch(text)):
        return None
    parts = _compact(digits[1]) if (digits := _DIGITS.fullmatch(text)) else _spelled(text)
    if not (parts and time):
        return parts
    hour = int(time[1]) % 12 + 12 * (time[4] == "pm") if time[4] else int(time[1])
    offset = 3600 * int(time[5]) + 60 * int(time[5][0] + (time[6] or "0")) if time[5] else 0
    return parts._replace(seconds=3600 * hour + 60 * int(time[2]) + int(time[3] or 0), offset=offset)


def part_of_year(text: str) -> DateFields | None:
    """The fields of a period that lacks its year, such as "Q3", "M07" or "July"."""
    parts = take_apart(f"2000 {text}") if any(map(str.isalpha, text)) else None
    return parts if parts and parts.kind in "HQM" else None


def _compact(digits: str) -> DateFields | None:
    """1990, 19901 (a quarter), 199001 or 19900131."""
    year = int(digits[:4])
    if year not in YEARS or len(digits) not in (4, 5, 6, 8):
        return None
    if len(digits) == 5:
        return _period("Q", year, int(digits[4]))
    if len(digits) == 8:
        return DateFields("D", year, int(digits[4:6]), int(digits[6:]))
    return DateFields("-", year, rest=digits[4:]) if digits[4:] else DateFields("Y", year)


def _spelled(text: str) -> DateFields | None:
    """A date with separators or words, by its shape: Y is a full year, n a short number, and the rest are words."""
    if (decimal := re.fullmatch(r"([0-9]{4})[.,]([0-9]+)", text)) and int(decimal[1]) in YEARS:
        return DateFields(".", int(decimal[1]), rest=decimal[2])
    shape, values, tokens = "", [], _TOKEN.findall(text)
    for token in tokens:
        if token[0] in "0123456789":
            symbol, value = "n" if len(token) < 3 else "Y" if int(token) in YEARS else "!", int(token)
        else:
            symbol, value = WORDS.get(token, ("!", 0))
        shape += symbol
        if symbol and symbol in "Ynbr":
            values.append(value)
    match shape, values:
        case ("Y", [year]) | ("Yn", [year, 0]):
            return DateFields("Y", year)
        case "YY", [year, following] if following == year + 1:
            return DateFields("Y", year)
        case ("Yn", [year, number]) | ("nY", [number, year]):
            return DateFields("-", year, rest=str(number))
        case ("Yb" | "nb", [year, month]) | ("bY" | "bn", [month, year]):
            return DateFields("M", year, month)
        case ("Ybb", [year, _, month]) | ("bbY", [_, month, year]):  # a run of months goes by its last
            return DateFields("M", year, month)
        case "Ynn" | "Ybn" | "YMnn" | "YnMn", [year, month, day]:
            return DateFields("D", year, month, day)
        case ("nbY" | "nbn", [day, month, year]) | ("bnY" | "bnn", [month, day, year]):
            return DateFields("D", year, month, day) if day <= 31 else DateFields("D", day, month, year)
        case "nnY" | "nnn", [first, second, year] if len(tokens[-1]) > 1:
            return DateFields("?", year, first, second)
        case ("Yr" | "YQr" | "YrQ", [year, number]) | ("rY" | "rQY" | "QrY", [number, year]):
            return _period("Q", year, number)
        case "YAn" | "YHn" | "YQn", [year, _] if tokens[-2] + tokens[-1] in _YEARS_MEAN:
            return DateFields("Y", year)
        case _, [first, second] if marked := re.fullmatch("Y[HQMW]n|Yn[HQMW]|([HQMW]nY|n[HQMW]Y|[HQ]nn)|(nQn)", shape):
            year_last = marked[1] or (marked[2] and len(tokens[0]) == 1)
            return _period(shape.strip("Yn"), *((second, first) if year_last else (first, second)))
    return None


def _period(part: str, year: int, number: int) -> DateFields | None:
    if part == "W":
        try:
            monday = date.fromisocalendar(year, number, 1)
        except ValueError:
            return None
        return DateFields("D", monday.year, monday.month, monday.day)
    months = MONTHS_IN[part]
    if (part, number) == ("M", 13):  # the thirteenth month is the usual code for the year's average
        return DateFields("Y", year)
    return DateFields(part, year, (number - 1) * months + 1) if 1 <= number <= 12 // months else None
