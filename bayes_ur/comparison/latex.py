"""Comparisons as LaTeX tables that fit a page."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

from bayes_ur.comparison import layout
from bayes_ur.comparison.plan import Plan
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.interval import Interval, percent
from bayes_ur.core.terms import TREND_WORDS
from bayes_ur.render.exports import latex_number, latex_row, latex_set, latex_table
from bayes_ur.render.text import latex_text

if TYPE_CHECKING:
    from bayes_ur.comparison.many import Comparisons
    from bayes_ur.comparison.side_by_side import Comparison
    from bayes_ur.comparison.windows import Rolling

T = TypeVar("T")
# The leading cells of a row in LaTeX, and its intervals by label unless it failed.
Row = tuple[list[str], dict[str, Interval] | None]

_METHODS_ACROSS = 3
_LINES_DOWN = 30
_LETTERS_A_LINE = 22  # of a name


def comparison(result: "Comparison") -> str:
    """A row per method."""
    level = latex_text(percent(result.level))
    rows = [
        latex_row(
            latex_text(layout.marked(interval)), latex_number(interval.estimate), latex_set(interval),
            layout.numbers(interval)[-1].replace("–", "--"), interval.kind,
        )
        for interval in result.values()
    ]  # fmt: skip
    head = latex_row("Method", "Estimate", f"{level} interval", "Holds 1", "Kind")
    notes = [layout.root_note(result.values()), layout.key_to(result._plan.methods), f"Seed {result.seed}."]
    doubts = [note for note in result.notes if isinstance(note, Doubt)]
    return latex_table(f"Persistence ρ of {result._sample.describe()}", "lrlll", [head], rows, notes + doubts)


def many(results: "Comparisons") -> str:
    """A row per series and a column per method."""
    rows: list[Row] = [
        ([_name(layout.flagged(results[name])), str(results[name].n), str(results[name].order)], dict(results[name]))
        if name in results
        else ([_name(name), "", ""], None)
        for name in results._names
    ]
    sample = next(iter(results.values()))._sample
    terms = TREND_WORDS[sample.trend] + ", seasonal dummies" * (sample.terms.seasons > 1)
    if sample.terms.breaks:
        terms += ", shifts at " + " and ".join(map(sample.label, sample.terms.breaks))
    caption = f"Persistence ρ with {terms}: estimates and {percent(results.level)} intervals"
    height = max(2, *(len(textwrap.wrap(name, _LETTERS_A_LINE)) for name in results._names))
    return _grid(caption, ["Series", "$n$", "$p$"], "lrr", rows, results._plan, height, layout.doubt_note(results))


def windows(result: "Rolling") -> str:
    """A row per window and a column per method."""
    rows: list[Row] = [
        (list(map(latex_text, result._dates(position))), {label: result[label][position] for label in result})
        for position in range(len(result._spans))
    ]
    caption = f"Persistence ρ of {result._describe()}: estimates and {percent(result.level)} intervals"
    return _grid(caption, ["Start", "End"], "ll", rows, result._plan, 2)


def _grid(
    caption: str, headings: list[str], alignment: str, rows: list[Row], plan: Plan, height: int, note: str = ""
) -> str:
    """Each estimate above its interval, in as many tables as it takes for rows of `height` lines to fit a page."""
    tables: list[str] = []
    for across in _chunks(plan.methods, _METHODS_ACROSS):
        labels = [method.label for method in across]
        for down in _chunks(rows, max(1, _LINES_DOWN // height)):
            shown = [intervals[label] for _, intervals in down if intervals for label in labels]
            roots = {interval.method for interval in shown if layout.root_note([interval])}
            head = latex_row(*headings, *(latex_text(label + layout.ROOT_MARK * (label in roots)) for label in labels))
            lines = [line for row in down for line in (_line(row, labels), r"\addlinespace[2pt]")]
            notes = [layout.root_note(shown), note, layout.key_to(across), f"Seed {plan.seed}."]
            title = caption + " (continued)" * bool(tables)
            tables.append(latex_table(title, alignment + "c" * len(labels), [head], lines[:-1], notes))
    # LaTeX can keep only so many tables waiting for a page.
    return "\\clearpage\n".join("\n".join(group) for group in _chunks(tables, 10))


def _line(row: Row, labels: Sequence[str]) -> str:
    cells, intervals = row
    if intervals is None:
        return latex_row(*cells, *["failed"] * len(labels))
    return latex_row(*cells, *(_stacked(intervals[label]) for label in labels))


def _name(name: str) -> str:
    if len(name) <= _LETTERS_A_LINE and name.isascii():
        return latex_text(name)
    return rf"\parbox[t]{{10em}}{{\raggedright {latex_text(name)}\strut}}"


def _stacked(interval: Interval) -> str:
    """The estimate, above a line for each piece."""
    pieces = latex_set(interval).replace(r" \cup ", r"$\\\footnotesize ${}\cup ")
    return (
        rf"\begin{{tabular}}[t]{{@{{}}c@{{}}}}{latex_number(interval.estimate)}\\\footnotesize {pieces}\end{{tabular}}"
    )


def _chunks(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (items[start : start + size] for start in range(0, len(items), size))
