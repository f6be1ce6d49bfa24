"""Reading series from users' files. The library and every command share this reader."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Unpack

import pandas as pd

from bayes_ur.core.dates.calendar import MAX_OBSERVATIONS
from bayes_ur.core.dates.exclusions import check_ranges
from bayes_ur.core.dates.index import locate
from bayes_ur.core.notes import Doubt, Fault, Note, codes, listed, refuse_faults, setting, warn_of
from bayes_ur.core.options import takes
from bayes_ur.core.series import too_long
from bayes_ur.io.extraction import extract
from bayes_ur.io.formats.sources import open_source
from bayes_ur.io.options import ReadOptions, checked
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


@takes(ReadOptions)
def read_series(source: Any, column: str | None = None, **options: Unpack[ReadOptions]) -> pd.Series:
    """One series of a file, oldest first.

    Parameters
    ----------
    source
        A text, spreadsheet, Stata or Parquet file, as a path or open; "-"; or a pandas, polars or pyarrow table.
    column
        The series' name, in any letter case, or a unique part of it. Needed if there are several.

    Returns
    -------
    pandas.Series
        The series, with the notes on how it was read in `attrs["notes"]`.

    Examples
    --------
    >>> from io import StringIO
    >>> read_series(StringIO("Quartal;BIP\\n2020-Q2;1.210,5\\n2020-Q1;1.302,0\\n")).to_dict()
    {Period('2020Q1', 'Q-DEC'): 1302.0, Period('2020Q2', 'Q-DEC'): 1210.5}
    """
    [reading] = read(source, [column], **options).values()
    return reading.accepted()


@takes(ReadOptions)
def read_table(source: Any, columns: str | Iterable[str] | None = None, **options: Unpack[ReadOptions]) -> pd.DataFrame:
    """Several series of a file, side by side for `compare_many` or `pool`.

    Parameters
    ----------
    source
        A file or a table, as for `read_series`.
    columns
        The series' names. By default all, with a warning of any that cannot be read or has another frequency.

    Returns
    -------
    pandas.DataFrame
        A column for each series. A gap stays blank, for the analysis of that one series to refuse or to span.

    Examples
    --------
    >>> from io import StringIO
    >>> read_table(StringIO("country,1990,1991,1992\\nA,1,2,4\\nB,,5,3\\n"))["B"].tolist()
    [nan, 5.0, 3.0]
    """
    names = [columns] if isinstance(columns, str) else columns
    readings = read(source, None if names is None else list(names), **options)
    found = {name: [note for note in item.notes if type(note) is Fault] for name, item in readings.items()}  # no `Gap`
    faults = {name: notes[0] for name, notes in found.items() if notes}
    kinds = {name: str(reading.series.index.dtype) for name, reading in readings.items() if name not in faults}
    usual = pd.Series(kinds).mode().tolist()[:1]
    for name in [name for name, kind in kinds.items() if kind not in usual]:
        text = f"{name} has another frequency than the other series. Read it apart."
        faults[name] = Fault(text, "other_frequency", name)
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
    options = checked(keywords)
    chosen = select(open_source(source, options["encoding"], options["decimal"]), columns, regressors, options)
    logged = source.attrs.get("logged", ()) if isinstance(source, pd.DataFrame) else ()
    raw = {entry.name: _as_it_stands(entry, options) for entry in chosen.series}
    check_ranges(options["exclude"], [reading.series.index for reading in raw.values() if options["exclude"]])
    further = {entry.name: replace(_as_it_stands(entry, options), is_regressor=True) for entry in chosen.regressors}
    doubts = tuple(note for reading in further.values() for note in reading.notes if isinstance(note, Doubt))
    return {e.name: _reading(e, raw[e.name], chosen.notes + doubts, options, logged) for e in chosen.series} | further


def _as_it_stands(entry: SeriesEntry, options: ReadOptions) -> Reading:
    values, index, notes = extract(entry, options)
    if options["resample"] is None:
        return Reading(pd.Series(values, index, name=entry.name), notes)
    series, more = resampled(values, index, entry.name, options["resample"], options["aggregate"] or "mean")
    return Reading(series.rename(entry.name), notes + more)


def _reading(entry: SeriesEntry, raw: Reading, shared: tuple[str, ...], options: ReadOptions, logged: Any) -> Reading:
    series, later_notes = prepared(raw.series, entry.name, options, logged=entry.name in logged)
    if len(series) > MAX_OBSERVATIONS:
        raise too_long(entry.name)
    notes = tuple(dict.fromkeys(shared + raw.notes + later_notes + _forecasts(entry, series)))
    series.attrs = {
        "notes": _remembered(notes),
        "length": len(series),
        "missing": options["missing"],
        "excluded_ranges": tuple(options["exclude"]),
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
