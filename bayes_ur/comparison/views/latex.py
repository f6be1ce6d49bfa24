"""Comparisons as LaTeX tables that fit a page."""

import textwrap
from collections.abc import Sequence

from bayes_ur.comparison.outcomes import Compared, ManyCompared, Rolled
from bayes_ur.comparison.plan import Plan, Row
from bayes_ur.comparison.views import text
from bayes_ur.core.notes import Doubt, code_of
from bayes_ur.core.records.interval import Interval, percent
from bayes_ur.core.terms import TREND_WORDS
from bayes_ur.render.latex import chunks, floats, latex_number, latex_row, latex_set, latex_table
from bayes_ur.render.text import latex_text

# The leading cells of a line in LaTeX, and its methods' rows unless the series failed.
Line = tuple[list[str], Sequence[Row]]

_METHODS_ACROSS = 3
_LINES_DOWN = 30
_LETTERS_A_LINE = 22  # of a name


def comparison(compared: Compared) -> str:
    """A line per method."""
    plan = compared.plan
    lines = [
        latex_row(
            latex_text(text.marked(interval)), latex_number(interval.estimate), _set(row),
            text.numbers(interval)[-1].replace("–", "--"), interval.kind,
        )
        for row in compared.rows
        for interval in [row.interval]
    ]  # fmt: skip
    head = latex_row("Method", "Estimate", f"{latex_text(percent(plan.level))} interval", "Holds 1", "Kind")
    notes = [text.root_note(compared.rows), text.key_to(plan.methods), f"Seed {plan.seed}."]
    doubts = [note for note in compared.notes if isinstance(note, Doubt) and code_of(note) != "declined"]
    doubts += [row.interval.notes[-1] for row in compared.rows if row.declined]
    return latex_table(f"Persistence ρ of {compared.sample.describe()}", "lrlll", [head], lines, notes + doubts)


def many(many: ManyCompared) -> str:
    """A line per series and a column per method."""
    lines: list[Line] = [
        ([_name(text.flagged(compared)), str(compared.sample.n), str(compared.sample.order)], compared.rows)
        if (compared := many.usable.get(name))
        else ([_name(name), "", ""], ())
        for name in many.names
    ]
    caption = f"Persistence ρ with {text.shared_terms(many)}: estimates and {percent(many.plan.level)} intervals"
    note = " ".join([text.doubt_note(many), *text.gap_notes(many)]).strip()
    height = max(2, *(len(textwrap.wrap(name, _LETTERS_A_LINE)) for name in many.names))
    return _grid(caption, ["Series", "$n$", "$p$"], "lrr", lines, many.plan, height, note)


def windows(rolled: Rolled) -> str:
    """A line per window and a column per method."""
    lines: list[Line] = [(list(map(latex_text, rolled.dates(window))), window.rows) for window in rolled.windows]
    caption = f"Persistence ρ of {rolled.describe()}: estimates and {percent(rolled.plan.level)} intervals"
    return _grid(caption, ["Start", "End"], "ll", lines, rolled.plan, 2)


def _grid(
    caption: str, headings: list[str], alignment: str, lines: list[Line], plan: Plan, height: int, note: str = ""
) -> str:
    """Each estimate above its interval, in as many tables as it takes for lines of this `height` to fit a page."""
    tables: list[str] = []
    for across in chunks(plan.methods, _METHODS_ACROSS):
        labels = [method.label for method in across]
        for down in chunks(lines, max(1, _LINES_DOWN // height)):
            shown = [row for _, rows in down for row in rows if row.label in labels]
            roots = {row.label for row in shown if text.root_note([row])}
            head = latex_row(*headings, *(latex_text(label + text.ROOT_MARK * (label in roots)) for label in labels))
            body = [part for line in down for part in (_line(line, labels), r"\addlinespace[2pt]")]
            notes = [text.root_note(shown), note, text.key_to(across), f"Seed {plan.seed}."]
            title = caption + " (continued)" * bool(tables)
            tables.append(latex_table(title, alignment + "c" * len(labels), [head], body[:-1], notes))
    return floats(tables)


def _line(line: Line, labels: Sequence[str]) -> str:
    cells, rows = line
    return latex_row(
        *cells, *([_stacked(row) for row in rows if row.label in labels] or ["failed"] * len(labels))
    )


def _name(name: str) -> str:
    if len(name) <= _LETTERS_A_LINE and name.isascii():
        return latex_text(name)
    return rf"\parbox[t]{{10em}}{{\raggedright {latex_text(name)}\strut}}"


def _set(row: Row) -> str:
    return "declined" if row.declined else latex_set(row.interval)


def _stacked(row: Row) -> str:
    """The estimate, above a line for each piece."""
    interval, pieces = row.interval, _set(row).replace(r" \cup ", r"$\\\footnotesize ${}\cup ")
    return (
        rf"\begin{{tabular}}[t]{{@{{}}c@{{}}}}{latex_number(interval.estimate)}\\\footnotesize {pieces}\end{{tabular}}"
    )
