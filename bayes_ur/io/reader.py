"""Reading series from users' files. The library and every command share this reader."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any

import pandas as pd

from bayes_ur.core.checks import check_choice
from bayes_ur.core.dates.index import cell_text
from bayes_ur.core.dates.timeline import DUPLICATES, MISSING
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, Fault, Gap, listed, refuse_faults, setting, warn_of
from bayes_ur.core.series import MAX_OBSERVATIONS, too_long
from bayes_ur.io.extraction import FREQUENCIES, extract
from bayes_ur.io.grid import Grid
from bayes_ur.io.layout import Entry, entries
from bayes_ur.io.names import catalogue, find
from bayes_ur.io.numbers import DECIMALS
from bayes_ur.io.sources import open_source
from bayes_ur.io.transforms import prepared

Wanted = Sequence[str | None] | None  # names; [None] for the only series there is, and None for all


@dataclass(frozen=True)
class Options:
    """The keywords of `read_series`, checked."""

    log: bool = False
    diff: bool = False
    growth: bool = False
    start: Any = None
    end: Any = None
    missing: str = "refuse"
    duplicates: str = "refuse"
    na: str | float | Iterable[str | float] | None = None
    sheet: str | int | None = None
    frequency: str | None = None
    date_column: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        check_choice("missing", self.missing, MISSING)
        check_choice("duplicates", self.duplicates, DUPLICATES)
        for name, choices in (("frequency", FREQUENCIES), ("decimal", DECIMALS)):
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name), choices)
        if self.log and self.growth:
            raise InputError("Growth rates are changes in the logarithm already. Leave out --log (log=True).")

    @property
    def marks(self) -> frozenset[str]:
        """The user's own marks for a missing value."""
        marks = self.na if isinstance(self.na, Iterable) and not isinstance(self.na, str) else [self.na]
        return frozenset(cell_text(mark).strip() for mark in marks if mark is not None)


@dataclass(frozen=True)
class Reading:
    """A series as it was read, with the notes on it. Those that are a `Fault` are reasons to refuse it."""

    series: pd.Series
    notes: tuple[str, ...]

    @property
    def usable(self) -> bool:
        """Whether there is no reason to refuse it."""
        return not any(isinstance(note, Fault) for note in self.notes)

    def accepted(self) -> pd.Series:
        """The series, unless there is a reason to refuse it. Warns of any doubts."""
        refuse_faults(self.notes)
        warn_of(self.notes)
        return self.series


def read_series(
    source: Any,
    column: str | None = None,
    *,
    log: bool = False,
    diff: bool = False,
    growth: bool = False,
    start: Any = None,
    end: Any = None,
    missing: str = "refuse",
    duplicates: str = "refuse",
    na: str | float | Iterable[str | float] | None = None,
    sheet: str | int | None = None,
    frequency: str | None = None,
    date_column: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.Series:
    """One series of a file, oldest first, with the notes on how it was read in `attrs["notes"]`.

    Args:
        source: A text, spreadsheet, Stata or Parquet file, as a path or open; "-"; or a pandas object.
        column: The series' name, in any letter case, or a unique part of it. Needed if there are several.
        log: Take natural logarithms.
        diff: Take first differences, after `log` or `growth`.
        growth: Take annualised growth in percent, such as 400 Δ log y for quarterly data.
        start: The first period of the result, such as 1984 or "1984Q1".
        end: Its last period.
        missing: With gaps: "refuse" them, keep the "longest" unbroken run, or "drop" them.
        duplicates: With a repeated date: "refuse" it, or keep its "first" or "last" row.
        na: Further marks for a missing value, such as -999.
        sheet: A workbook's sheet, by name or by number from 1.
        frequency: Which of several stacked frequencies to read, such as "quarterly". The default is the finest.
        date_column: The column of dates, or "none" to keep the rows' order.
        dayfirst: Whether 01/02/2024 is in February.
        decimal: "point" or "comma", where 1,234 could be either.
        encoding: The text encoding, if the guess garbles names.

    >>> from io import StringIO
    >>> read_series(StringIO("Quartal;BIP\\n2020-Q2;1.210,5\\n2020-Q1;1.302,0\\n")).to_dict()
    {Period('2020Q1', 'Q-DEC'): 1302.0, Period('2020Q2', 'Q-DEC'): 1210.5}
    """
    given = locals()
    [reading] = read(source, [column], **{field.name: given[field.name] for field in fields(Options)}).values()
    return reading.accepted()


def read_table(source: Any, columns: str | Iterable[str] | None = None, **options: Any) -> pd.DataFrame:
    """Several series of a file, by default all, side by side for `compare_many`. It takes `read_series`'s keywords.

    A gap stays blank, for the analysis of that one series to refuse. When no `columns` are named, a series that
    cannot be read, or whose dates are of another kind than the others', is left out with a warning.

    >>> from io import StringIO
    >>> read_table(StringIO("country,1990,1991,1992\\nA,1,2,4\\nB,,5,3\\n"))["B"].tolist()
    [nan, 5.0, 3.0]
    """
    for keyword in options:
        check_choice("A keyword of read_table", keyword, [field.name for field in fields(Options)])
    readings = read(
        source, None if columns is None else [columns] if isinstance(columns, str) else [*columns], **options
    )
    faults = {
        name: fault
        for name, reading in readings.items()
        if (fault := next((n for n in reading.notes if isinstance(n, Fault) and not isinstance(n, Gap)), None))
    }
    kinds = pd.Series({name: str(item.series.index.dtype) for name, item in readings.items() if name not in faults})
    for name in kinds.index[kinds != kinds.mode()[0]] if len(kinds) else ():
        faults[name] = Fault(f"{name} has another frequency than the other series. Read it apart.")
    if columns is not None or len(faults) == len(readings):
        refuse_faults(faults.values())
    kept = {name: reading for name, reading in readings.items() if name not in faults}
    notes = [note for reading in kept.values() for note in reading.notes if not isinstance(note, Fault)]
    if faults:
        notes.append(Doubt(f"Left out: {listed(list(faults))}. {next(iter(faults.values()))}"))
    warn_of(notes)
    table = pd.DataFrame({name: reading.series for name, reading in kept.items()}).sort_index()
    if table.index.dtype.kind == "i" and len(table):  # without dates, only a blank row can show a gap
        table = table.reindex(range(table.index[0], table.index[-1] + 1))
    table.attrs = {"notes": tuple(dict.fromkeys(map(str, notes))), "missing": options.get("missing", "refuse")}
    return table


def read(source: Any, columns: Wanted, **keywords: Any) -> dict[str, Reading]:
    """The wanted series of a source by name, each with its faults, none of which is raised here."""
    options = Options(**keywords)
    chosen, notes = _from_best_sheet(open_source(source, options.encoding, options.decimal), columns, options)
    logged = source.attrs.get("logged", ()) if isinstance(source, pd.DataFrame) else ()
    return {entry.name: _reading(entry, options, notes, entry.name in logged) for entry in chosen}


def _reading(entry: Entry, options: Options, notes: tuple[str, ...], logged: bool) -> Reading:
    values, index, read_notes = extract(
        entry, frequency=options.frequency, duplicates=options.duplicates, decimal=options.decimal, na=options.marks
    )
    series, later_notes = prepared(
        values, index, entry.name, start=options.start, end=options.end, missing=options.missing,
        log=bool(options.log), growth=bool(options.growth), diff=bool(options.diff), logged=logged,
    )  # fmt: skip
    if len(series) > MAX_OBSERVATIONS:
        raise too_long(entry.name)
    notes += read_notes + later_notes
    series.attrs = {"notes": tuple(map(str, notes)), "length": len(series), "missing": options.missing}
    return Reading(series, notes)


def _from_best_sheet(
    sheets: dict[str, Callable[[], Grid]], columns: Wanted, options: Options
) -> tuple[list[Entry], tuple[str, ...]]:
    """The wanted series of the sheet that was asked for, or else of the first that has them with dates."""
    titles = list(sheets)
    if options.sheet is not None:
        titles = [_sheet(cell_text(options.sheet), titles)]
    found, errors = {}, []
    for title in titles:
        try:
            grid = sheets[title]()
            held = entries(grid, date_column=options.date_column, dayfirst=options.dayfirst, na=options.marks)
            if not held:
                raise InputError(f"{grid.name} has no series: no column or row of numbers was found in it.")
        except InputError as error:
            errors.append(error)
        else:
            found[title] = held
    # A sheet of notes may hold a few numbers too.
    data = [title for title, held in found.items() if any(e.table.axis and len(e.rows) > 2 for e in held)]
    data += [title for title, held in found.items() if title not in data and len(held[0].rows) > (9 if data else 0)]
    refusals = []
    for title in data:
        try:
            chosen = _select(found[title], columns)
        except InputError as error:
            refusals.append(error)
            if columns == [None]:
                break
        else:
            others = [other for other in data if other != title]
            note = f"The sheet '{title}' was read."
            more = Doubt(f"{note} There are series in {catalogue(others)} too: use {setting('sheet', 'NAME')}.")
            return chosen, (more if others else note,) if len(titles) > 1 else ()
    first = next(iter(refusals + errors), InputError("The file has no sheets with cells."))
    raise InputError(f"{first} Its sheets are {catalogue(titles)}.") if len(titles) > 1 else first


def _sheet(wanted: str, titles: list[str]) -> str:
    if titles == [""]:
        raise InputError("Only a workbook or a zip archive has sheets. Leave out --sheet (sheet=).")
    if wanted not in titles and wanted.isdecimal() and len(wanted) < 4:
        if not 1 <= int(wanted) <= len(titles):
            raise InputError(f"There is no sheet {wanted}. The sheets count from 1, and are {catalogue(titles)}.")
        return titles[int(wanted) - 1]
    return titles[find(wanted, titles, [()] * len(titles), "sheet", "the workbook")]


def _select(held: list[Entry], columns: Wanted) -> list[Entry]:
    major, where = [entry for entry in held if not entry.minor], held[0].table.grid.name
    if columns is None or (columns == [None] and len(major) == 1):
        return major
    if columns == [None] or not columns:
        choices = catalogue([entry.name for entry in major])
        raise InputError(f"{where} has {len(major):,} series: {choices}. Choose with {setting('column', 'NAME')}.")
    names, aliases = [entry.name for entry in held], [entry.aliases for entry in held]
    spare = [entry.minor for entry in held]
    return [held[find(cell_text(wanted), names, aliases, "series", where, spare)] for wanted in columns]
