"""Comparisons as LaTeX tables that fit a page."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from bayes_ur.advice import answer
from bayes_ur.comparison.outcomes import Compared, ManyCompared, Rolled
from bayes_ur.comparison.plan import Plan, Row
from bayes_ur.comparison.views import text
from bayes_ur.core.dates.units import Unit, period_unit
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.interval import percent
from bayes_ur.render.latex import chunks, floats, latex_number, latex_row, latex_set, latex_table
from bayes_ur.render.text import latex_text

_METHODS_ACROSS = 3
_LINES_DOWN = 30
_LETTERS_A_LINE = 22  # of a name


class Line(NamedTuple):
    """A series or a window: the LaTeX of its first cells, its methods' rows, and the LaTeX of theirs by label."""

    start: list[str]
    rows: Sequence[Row]
    cells: Mapping[str, str]


def comparison(compared: Compared) -> str:
    """The recommended interval, and then a line per method."""
    plan, unit = compared.plan, period_unit(compared.sample.series.spacing)
    lines = [
        latex_row(
            latex_text(text.marked(row.interval)), latex_number(row.interval.estimate), _set(row),
            text.numbers(row.interval)[-1].replace("–", "--"), *_half_life(row, unit),
        )
        for row in (compared.answer_row,) * compared.summarises + compared.rows
    ]  # fmt: skip
    lines[1:1] = [r"\addlinespace"] * compared.summarises
    level = f"{latex_text(percent(plan.level))} interval"
    head = [
        latex_row("", r"\multicolumn{3}{c}{$\rho$}", rf"\multicolumn{{2}}{{c}}{{Half-life in {unit.name}s}}"),
        r"\cmidrule(lr){2-4}\cmidrule(l){5-6}",
        latex_row("Method", "Estimate", level, "Against 1", "Estimate", "Interval"),
    ]
    notes = [text.root_note(compared.rows), text.kinds(compared.rows), text.key_to(plan.methods), f"Seed {plan.seed}."]
    notes[:0] = [
        f"The recommended interval rests on {compared.recommended.options.get('based_on')}."
    ] * compared.summarises
    notes += answer.caveats(compared.recommended)
    notes += [note for note in text.other_notes(compared) if isinstance(note, Doubt)]
    notes += [row.interval.notes[-1] for row in compared.rows if row.reason]
    size = r"\footnotesize\setlength{\tabcolsep}{4pt}"
    return latex_table(f"Persistence of {compared.sample.describe()}", "lrllrl", head, lines, notes, size)


def many(many: ManyCompared) -> str:
    """A line per series and a column per method: for ρ, and then for the half-life."""
    lines, lives = [], []
    for name in many.names:
        if compared := many.usable.get(name):
            sample, title = compared.sample, _name(text.flagged(compared))
            unit, rows = period_unit(sample.series.spacing), many.shown_rows(name)
            lines.append(Line([title, str(sample.n), str(sample.order)], rows, _rho_cells(rows)))
            lives.append(Line([title, f"{unit.name}s"], rows, _life_cells(rows, unit)))
        else:
            lines.append(Line([_name(name), "", ""], (), {}))
    plan, model = replace(many.plan, methods=many.shown_methods), f"with {text.shared_terms(many)}"
    height = max(2, *(len(textwrap.wrap(name, _LETTERS_A_LINE)) for name in many.names))
    note = " ".join([text.doubt_note(many), *text.gap_notes(many)]).strip()
    return floats([
        *_grid(f"Persistence ρ {model}", {"Series": "l", "$n$": "r", "$p$": "r"}, lines, plan, height, note),
        *_grid(f"Half-lives {model}", {"Series": "l", "Unit": "l"}, lives, _timed(plan, lives), height, note),
    ])  # fmt: skip


def windows(rolled: Rolled) -> str:
    """A line per window and a column per method: for ρ, and then for the half-life."""
    unit, plan, headings = period_unit(rolled.sample.series.spacing), rolled.plan, {"Start": "l", "End": "l"}
    lines, lives = [], []
    for window in rolled.windows:
        dates = list(map(latex_text, rolled.dates(window)))
        lines.append(Line(dates, window.rows, _rho_cells(window.rows)))
        lives.append(Line(dates, window.rows, _life_cells(window.rows, unit)))
    return floats([
        *_grid(f"Persistence ρ of {rolled.describe()}", headings, lines, plan),
        *_grid(f"Half-life in {unit.name}s of {rolled.describe()}", headings, lives, _timed(plan, lives)),
    ])  # fmt: skip


def _grid(
    subject: str, headings: Mapping[str, str], lines: list[Line], plan: Plan, height: int = 2, note: str = ""
) -> list[str]:
    """As many tables as it takes for lines of this `height` to fit a page. `headings` has each one's alignment."""
    tables: list[str] = []
    caption = f"{subject}: estimates and {percent(plan.level)} intervals"
    for across in chunks(plan.methods, _METHODS_ACROSS):
        labels = [method.label for method in across]
        for down in chunks(lines, max(1, _LINES_DOWN // height)):
            shown = [row for line in down for row in line.rows if row.label in labels]
            roots = {row.label for row in shown if text.root_note([row])}
            head = latex_row(*headings, *(latex_text(label + text.ROOT_MARK * (label in roots)) for label in labels))
            body = [latex_row(*line.start, *(line.cells.get(label, "failed") for label in labels)) for line in down]
            spaced = [part for row in body for part in (row, r"\addlinespace[2pt]")][:-1]
            notes = [text.root_note(shown), note, text.key_to(across), f"Seed {plan.seed}."]
            alignment = "".join(headings.values()) + "c" * len(labels)
            tables.append(latex_table(caption + " (continued)" * bool(tables), alignment, [head], spaced, notes))
    return tables


def _timed(plan: Plan, lines: Sequence[Line]) -> Plan:
    """The plan with only those methods that ever gave a half-life."""
    labels = {row.label for line in lines for row in line.rows if row.half_life}
    return replace(plan, methods=tuple(method for method in plan.methods if method.label in labels))


def _name(name: str) -> str:
    if len(name) <= _LETTERS_A_LINE and name.isascii():
        return latex_text(name)
    return rf"\parbox[t]{{10em}}{{\raggedright {latex_text(name)}\strut}}"


def _set(row: Row) -> str:
    return "declined" if row.declined else latex_set(row.interval)


def _half_life(row: Row, unit: Unit) -> list[str]:
    if row.half_life is None:
        return ["--", "--"]
    return [
        "$" + re.sub(r",(?=\d)", "{,}", cell).replace("∞", r"\infty") + "$"
        for cell in text.lengths(row.half_life, unit)
    ]


def _rho_cells(rows: Sequence[Row]) -> dict[str, str]:
    below = r"$\\\footnotesize ${}\cup "  # a line for each piece
    return {
        row.label: _stacked(latex_number(row.interval.estimate), _set(row).replace(r" \cup ", below)) for row in rows
    }


def _life_cells(rows: Sequence[Row], unit: Unit) -> dict[str, str]:
    return {row.label: _stacked(*_half_life(row, unit)) if row.half_life else "--" for row in rows}


def _stacked(estimate: str, interval: str) -> str:
    return rf"\begin{{tabular}}[t]{{@{{}}c@{{}}}}{estimate}\\\footnotesize {interval}\end{{tabular}}"
