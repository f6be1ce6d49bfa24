"""Choosing the sheet and the series that a user means."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bayes_ur.core.dates.forms import cell_text
from bayes_ur.core.dates.spacing import Stamps, spacing_of_stamps
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, Note, quoted, setting
from bayes_ur.io.cells.grid import spread
from bayes_ur.io.cells.names import catalogue, find, is_wordy
from bayes_ur.io.formats.sources import Sheets
from bayes_ur.io.options import ReadOptions
from bayes_ur.io.tables.layout import entries
from bayes_ur.io.tables.table import SeriesEntry

Wanted = Sequence[str | None] | None  # names; [None] for the only series there is, and None for all

_FIGURE = re.compile(r"\D{0,4}\d[\d.,' ]*\D{0,12}")  # such as CHF 12 or 12.5 kg


class Selection(NamedTuple):
    """The series to analyse, those that are to explain them, and the notes on the choice."""

    series: list[SeriesEntry]
    regressors: list[SeriesEntry]
    notes: tuple[str, ...] = ()


def select(sheets: Sheets, columns: Wanted, regressors: Sequence[str], options: ReadOptions) -> Selection:
    """The wanted series of the sheet that was asked for, or else of the first that has them with dates."""
    titles = list(sheets) if options["sheet"] is None else [_sheet(cell_text(options["sheet"]), list(sheets))]
    found, errors = {}, []
    for title in titles:
        try:
            grid = sheets[title]()
            held = entries(grid, date_column=options["date_column"], dayfirst=options["dayfirst"], na=options["na"])
            if not held:
                raise InputError(f"{grid.name} has no series: no column or row of numbers was found in it.")
        except InputError as error:
            errors.append(error)
        else:
            found[title] = held
    data, refusals, frequency = _with_data(found), [], options["frequency"]
    fitting = [title for title in data if not frequency or frequency in map(_frequency, found[title])]
    for title in dict.fromkeys(fitting + data):
        try:
            chosen = _from_sheet(found[title], columns, regressors)
        except InputError as error:
            refusals.append(error)
            if columns == [None]:
                break
        else:
            note = Note(f"The sheet '{title}' was read.", "sheet")
            if others := [other for other in fitting if other != title]:
                more = f"There are series in {catalogue(others)} too: use {setting('sheet', 'NAME')}."
                note = Doubt(f"{note} {more}", "other_sheets")
            return chosen._replace(notes=chosen.notes + (note,) * (len(titles) > 1))
    first = next(iter(refusals + errors), InputError("The file has no sheets with cells."))
    raise InputError(f"{first} Its sheets are {catalogue(titles)}.") if len(titles) > 1 else first


def _with_data(found: dict[str, list[SeriesEntry]]) -> list[str]:
    """The sheets with series, the dated ones first. Notes and lists of contents hold a few numbers and dates too."""
    # A series has more than two dates, and seldom the same one again.
    dated = [title for title, held in found.items() if any(len(_dates(e)) > max(2, 0.45 * len(e.rows)) for e in held)]
    undated = [title for title, held in found.items() if not held[0].table.axis and len(held[0].rows) > 9]
    if not dated:
        return sorted(found, key=lambda title: title not in undated)
    longest = {title: max(len(entry.rows) for entry in found[title]) for title in dated}
    regular = {title for title in dated if set(map(_frequency, found[title])) != {"irregular"}}
    return [title for title in dated if title in regular or 5 * longest[title] >= max(longest.values())] + undated


def _frequency(entry: SeriesEntry) -> str:
    return spacing_of_stamps(_dates(entry)).frequency


def _dates(entry: SeriesEntry) -> Stamps:
    return np.unique(entry.table.axis.dates.stamps[entry.rows]) if entry.table.axis else np.zeros(0, "M8[s]")


def _sheet(wanted: str, titles: list[str]) -> str:
    if titles == [""]:
        raise InputError("Only a workbook or a zip archive has sheets. Leave out --sheet (sheet=).")
    if wanted not in titles and wanted.isdecimal() and len(wanted) < 4:
        if not 1 <= int(wanted) <= len(titles):
            raise InputError(f"There is no sheet {wanted}. The sheets count from 1, and are {catalogue(titles)}.")
        return titles[int(wanted) - 1]
    return titles[find(wanted, titles, [()] * len(titles), "sheet", "the workbook")]


def _from_sheet(held: list[SeriesEntry], columns: Wanted, regressors: Sequence[str]) -> Selection:
    names, aliases = [entry.name for entry in held], [entry.aliases for entry in held]
    spare, where = [entry.minor for entry in held], held[0].table.grid.name

    def named(wanted: Sequence[str | None]) -> list[SeriesEntry]:
        return [held[find(cell_text(name), names, aliases, "series", where, spare)] for name in wanted]

    further = named(regressors)
    major = [entry for entry in held if not entry.minor and entry not in further]
    if further and not major and columns in (None, [None]):
        raise InputError(f"{where} has no series besides the regressors.")
    if columns is None or (columns == [None] and len(major) == 1):
        minor = [entry for entry in held if entry.minor and not entry.table.minor and entry not in further]
        return Selection(major, further, _left_out(minor, columns is None))
    if columns == [None] or not columns:
        choices = catalogue([entry.name for entry in major])
        raise InputError(f"{where} has {len(major):,} series: {choices}. Choose with {setting('column', 'NAME')}.")
    chosen = named(columns)
    if both := [entry.name for entry in chosen if entry in further]:
        raise InputError(f"{quoted(both[0])} cannot be both the series and its regressor.")
    return Selection(chosen, further)


def _left_out(minor: list[SeriesEntry], all_wanted: bool) -> tuple[str, ...]:
    """A note on the columns that were not taken for series, or a doubt if one seems to hold unreadable figures."""
    text = f"Left out, as holding no series of numbers: {catalogue([entry.name for entry in minor])}."
    for entry in minor:
        cells = set(entry.table.grid.texts(entry.column, spread(entry.rows, 30)))
        if len(unread := [cell for cell in cells if _FIGURE.fullmatch(cell) and is_wordy(cell)]) > 2:
            return (Doubt(f"{text} {entry.name} holds {quoted(min(unread))}, which is no number.", "series_left_out"),)
    return (Note(text, "columns_left_out"),) if minor and all_wanted else ()
