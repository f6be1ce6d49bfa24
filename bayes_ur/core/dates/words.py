"""The words that dates are written with, in lower case and without accents."""

import re
import unicodedata
from collections import defaultdict

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janner feber mrz april mai juni juli august september oktober november desember",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "januari februari mrt april maj juni juli augusti setiembre oktober november december",
    "ocak subat mart nisan mayıs haziran temmuz agustos eylul ekim kasım aralık",
    "январь февраль март апрель маи июнь июль август сентябрь октябрь ноябрь декабрь",
)
# Words that say which part of the year a number counts: all of it, half, quarter, month or week.
_PARTS = {
    "A": "a",
    "H": "h s half semester semestre sem halbjahr hj",
    "Q": "q t k kw qtr qrt quarter quartal trimestre trim kwartaal kvartal kv квартал кв 季度 분기",
    "M": "m mm month 月 월",
    "W": "w wk week",
}
_FILLERS = (
    "st nd rd th er e eme o de of fy cy yr y x d jj year annual г 年 年第 年度 日 년 일 "
    "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday"
)
_TIME_WORDS = {
    "year": "year years yr yyyy jahr annee an ano anno jaar ar rok yıl год 年",
    "quarter": "quarter qtr q quartal trimestre trimestres kwartaal kvartal",
    "month": "month mon mo mm m monat mois mes mese maand manad 月",
    "week": "week woche semaine semana",
    "day": "day dd tag jour dia giorno dag 日",
    "date": "date dates time t period periods datum zeit zeitraum periode perioden periodo fecha data tarih tid dato "
    "дата 日期 日付 年月 timeperiod datetime timestamp yearmonth yyyymm yyyymmdd ym yq yyyyq yearqtr sasdate daten",
}
_UNITS = {word: unit for unit, words in _TIME_WORDS.items() for word in words.split()}
_QUALIFIERS = {
    "obs", "observation", "ref", "reference", "of", "the", "end", "ending", "ended", "fiscal", "calendar",
    "effective", "trade", "nu", "num", "number",
}  # fmt: skip
FOOTNOTE = r",? ?(?:\[[^\]]*\]|\(\w\d?\)|[*†‡#⁰¹²³⁴⁵⁶⁷⁸⁹⁾]| \w\d?[)/]| /\w\d?|/[pre]\d?)"  # [a] (1) * 1) p/ /p1
_PUNCTUATION = str.maketrans("‘’“”–—", "''\"\"--")
_WORD = re.compile(r"[^\W_]+")
AMBIGUOUS_HEADINGS = ("data", "daten", "dato", "t", "m", "q", "mm", "ar", "an")  # which also name series


def time_unit(heading: str) -> str:
    """Which of year, quarter, month, week, day and date a heading names, or "" if it is not about time alone.

    >>> [time_unit(text) for text in ("TIME_PERIOD", "Année", "10-year yield")]
    ['date', 'year', '']
    """
    units = {_UNITS.get(word, "") for word in words(heading) if word not in _QUALIFIERS}
    return "" if "" in units or not units else units.pop() if len(units) == 1 else "date"


def words(text: str) -> list[str]:
    """The runs of letters and digits, in lower case and without accents."""
    return _WORD.findall(plain(text))


def plain(text: str) -> str:
    """`text` in lower case, without accents or typographic variants of its characters."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PUNCTUATION))
    return unicodedata.normalize("NFC", "".join(letter for letter in letters if not unicodedata.combining(letter)))


def _months() -> dict[str, int]:
    """Each name, and each abbreviation of three letters or more that fits one month only."""
    meanings = defaultdict(set)
    for names in _MONTH_NAMES:
        for month, name in enumerate(names.split(), start=1):
            for length in range(3, len(name) + 1):
                meanings[name[:length]].add(month)
    return {word: min(months) for word, months in meanings.items() if len(months) == 1}


# Each word's symbol in the shape of a date, and its value. "b" is a month's name and "r" a Roman quarter.
WORDS: dict[str, tuple[str, int]] = {
    **dict.fromkeys(_FILLERS.split(), ("", 0)),
    **{word: ("b", month) for word, month in _months().items()},
    **{word: (part, 0) for part, words in _PARTS.items() for word in words.split()},
    **{word: ("r", number) for number, word in enumerate(("i", "ii", "iii", "iv"), start=1)},
    **{word: ("n", number) for number, word in enumerate(("first", "second", "third", "fourth"), start=1)},
}
