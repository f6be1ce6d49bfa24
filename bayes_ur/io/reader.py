"""Reading series from users' files. The library and every command share this reader."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import pandas as pd

from bayes_ur.core.checks import check_choice
from bayes_ur.core.dates.calendar import MAX_OBSERVATIONS
from bayes_ur.core.dates.exclusions import check_ranges
from bayes_ur.core.dates.index import locate
from bayes_ur.core.notes import Doubt, Fault, Gap, Note, codes, listed, refuse_faults, setting, warn_of
from bayes_ur.core.series import too_long
from bayes_ur.io.extraction import extract
from bayes_ur.io.formats.sources import open_source
from bayes_ur.io.options import ReadOptions
from bayes_ur.io.resampling import resampled
from bayes_ur.io.selection import Wanted, select
from bayes_ur.io.tables.table import SeriesEntry
from bayes_ur.io.transforms import prepared, transformation


@dataclass(frozen=True)
class Reading:
    """A series as it was read, with the notes on it. Those that are a `Fault` are reasons to refuse it."""

    series: pd.Series
    notes: tuple[str, ...]
    is_regressor: bool = False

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
    exclude: Any = None,
    resample: str | None = None,
    aggregate: str | None = None,
    duplicates: str = "refuse",
    na: str | float | Iterable[str | float] | None = None,
    dash: str | None = None,
    sheet: str | int | None = None,
    frequency: str | None = None,
    date_column: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.Series:
    """One series of a file, oldest first, with the notes on how it was read in `attrs["notes"]`.

    Args:
        source: A text, spreadsheet, Stata or Parquet file, as a path or open; "-"; or a pandas, polars or
            pyarrow table.
        column: The series' name, in any letter case, or a unique part of it. Needed if there are several.
        log: Take natural logarithms.
        diff: Take first differences, after `log` or `growth`.
        growth: Take annualised growth in percent, such as 400 Δ log y for quarterly data.
        start: The first period of the result, such as 1984 or "1984Q1".
        end: Its last period.
        missing: With gaps: "refuse" them, "span" them as NaN, keep the "longest" unbroken run, or "drop" them.
        exclude: Dates and ranges of the result to leave out, such as `["1945", ("2020-03", "2020-12")]`. They become
            NaN, and every analysis of the series reports them as excluded.
        resample: A lower frequency to convert to, before anything else: "annual", "quarterly", "monthly", "weekly" or
            "daily". An incomplete period has no value.
        aggregate: How to resample: by the "mean" of a period's values (the default), the "last" or their "sum".
        duplicates: With a repeated date: "refuse" it, or keep its "first" or "last" row.
        na: Further marks for a missing value, such as -999.
        dash: Whether a dash in place of a number means "zero" or "missing". The default is to guess, with a note.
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
    [reading] = read(source, [column], **{field.name: given[field.name] for field in fields(ReadOptions)}).values()
    return reading.accepted()


def read_table(source: Any, columns: str | Iterable[str] | None = None, **options: Any) -> pd.DataFrame:
    """Several series of a file, by default all, side by side for `compare_many`. It takes `read_series`'s keywords.

    A gap stays blank, for the analysis of that one series to refuse or to span. When no `columns` are named, a series
    that cannot be read, or whose dates are of another kind than the others', is left out with a warning.

    >>> from io import StringIO
    >>> read_table(StringIO("country,1990,1991,1992\\nA,1,2,4\\nB,,5,3\\n"))["B"].tolist()
    [nan, 5.0, 3.0]
    """
    for keyword in options:
        check_choice("A keyword of read_table", keyword, [field.name for field in fields(ReadOptions)])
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
        faults[name] = Fault(
            f"{name} has another frequency than the other series. Read it apart.", "other_frequency", name
        )
    if columns is not None or len(faults) == len(readings):
        refuse_faults(faults.values())
    kept = {name: reading for name, reading in readings.items() if name not in faults}
    notes = [note for reading in kept.values() for note in reading.notes if not isinstance(note, Fault)]
    if faults:
        notes.append(Doubt(f"Left out: {listed(list(faults))}. {next(iter(faults.values()))}", "series_left_out"))
    warn_of(notes)
    table = pd.DataFrame({name: reading.series for name, reading in kept.items()}).sort_index()
    if table.index.dtype.kind == "i" and len(table):  # without dates, only a blank row can show a gap
        table = table.reindex(range(table.index[0], table.index[-1] + 1))
    table.attrs = {
        **next(iter(kept.values())).series.attrs,
        "notes": _remembered(notes),
        "last_values": tuple(value for reading in kept.values() for value in reading.series.attrs["last_values"]),
    }
    del table.attrs["length"]  # the notes are on the whole table, and no single column is to repeat them
    return table


def read(source: Any, columns: Wanted, regressors: Sequence[str] = (), **keywords: Any) -> dict[str, Reading]:
    """The wanted series of a source by name, each with its faults, none of which is raised here.

    The `regressors` follow them, resampled as they are but otherwise as they stand in the source.
    """
    options = ReadOptions(**keywords)
    chosen = select(open_source(source, options.encoding, options.decimal), columns, regressors, options)
    logged = source.attrs.get("logged", ()) if isinstance(source, pd.DataFrame) else ()
    raw = {entry.name: _as_it_stands(entry, options) for entry in chosen.series}
    check_ranges(options.ranges, [reading.series.index for reading in raw.values() if options.ranges])
    further = {entry.name: replace(_as_it_stands(entry, options), is_regressor=True) for entry in chosen.regressors}
    doubts = tuple(note for reading in further.values() for note in reading.notes if isinstance(note, Doubt))
    return {
        entry.name: _reading(
            entry, raw[entry.name].series, chosen.notes + raw[entry.name].notes + doubts, options, logged
        )
        for entry in chosen.series
    } | further


def _as_it_stands(entry: SeriesEntry, options: ReadOptions) -> Reading:
    values, index, notes = extract(entry, options)
    if options.resample is None:
        return Reading(pd.Series(values, index, name=entry.name), notes)
    series, more = resampled(values, index, entry.name, options.resample, options.aggregate or "mean")
    return Reading(series.rename(entry.name), notes + more)


def _reading(
    entry: SeriesEntry, raw: pd.Series, notes: tuple[str, ...], options: ReadOptions, logged: Sequence[str]
) -> Reading:
    series, later_notes = prepared(raw, entry.name, options, logged=entry.name in logged)
    if len(series) > MAX_OBSERVATIONS:
        raise too_long(entry.name)
    notes = tuple(dict.fromkeys(notes + later_notes + _forecasts(entry, series)))
    series.attrs = {
        "notes": _remembered(notes),
        "length": len(series),
        "missing": options.missing,
        "excluded_ranges": tuple(options.ranges),
        "transformation": transformation(options, resampled="resampled" in codes(notes)),
        "last_values": tuple(series.dropna().iloc[-1:]),
    }
    return Reading(series, notes)


def _forecasts(entry: SeriesEntry, series: pd.Series) -> tuple[str, ...]:
    """A doubt about a series that runs on into what its file calls estimates."""
    if not (last := entry.last_actual) or not (count := series.iloc[locate(series.index, last)[1] :].count()):
        return ()
    text = f"The file says that {entry.name} holds estimates or forecasts after {last}: {count:,} of its values."
    return (Doubt(f"{text} To leave them out, use {setting('end', last)}.", "forecasts", entry.name),)


def _remembered(notes: Iterable[str]) -> tuple[str, ...]:
    """Notes for `attrs`, each once. The doubts among them have been warned of, and become plain notes."""
    return tuple(Note(note, note.code, note.about) if isinstance(note, Note) else note for note in dict.fromkeys(notes))
