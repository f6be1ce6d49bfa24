"""Tables in LaTeX that need only the booktabs package, and that fit the page of an article."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import TypeVar

from bayes_ur.core.records.interval import Interval, format_rho
from bayes_ur.render.tables import Table
from bayes_ur.render.text import latex_text

T = TypeVar("T")

# Each size of type, under the most letters of a terminal that it fits on a line of 345 points.
_SIZES = {
    72: r"\small",
    82: r"\footnotesize\setlength{\tabcolsep}{4pt}",
    90: r"\scriptsize\setlength{\tabcolsep}{3pt}",
}
_LONGEST_CELL = 34  # letters; longer text is wrapped
_LINES_DOWN = 36
_FIGURES = re.compile(r"(?:[-−+<>±%.,()\[\] ∪∞\d]|inf|(?<=\d)e(?=[-+]\d))+")


def as_latex(table: Table, caption: str, notes: Sequence[str] = ()) -> str:
    """A table of plain text, in as many parts as it takes to fit. Every part repeats the first column."""
    widths = [min(width, _LONGEST_CELL) for width in table.widths()]
    height = max(
        (math.ceil(len(cell) / _LONGEST_CELL) for row in table.rows for cell in table.split(row)[0]), default=1
    )
    parts = [
        (columns, rows)
        for columns in _across(widths)
        for rows in chunks(table.rows, max(1, _LINES_DOWN // max(height, 1)))
    ]
    tables = []
    for number, (columns, rows) in enumerate(parts, 1):
        letters = sum(widths[column] + 2 for column in columns) - 2
        size = _SIZES[next((most for most in _SIZES if letters <= most), max(_SIZES))]
        alignment = "".join("r" if table.headings[column] in table.right else "l" for column in columns)
        head, *lines = (_line(table, row, columns, widths) for row in (table.headings, *rows))
        below = [*table.key, *notes] if number == len(parts) else []
        tables.append(latex_table(caption + " (continued)" * (number > 1), alignment, [head], lines, below, size))
    return floats(tables)


def _across(widths: Sequence[int]) -> list[list[int]]:
    """Split the columns into groups that each fit across a page, and each start with the first column."""
    parts = [[0]]
    for column in range(1, len(widths)):
        if len(parts[-1]) > 1 and sum(widths[at] + 2 for at in parts[-1]) + widths[column] > max(_SIZES):
            parts.append([0])
        parts[-1].append(column)
    return parts


def _line(table: Table, row: Sequence[str], columns: Sequence[int], widths: Sequence[int]) -> str:
    cells, remark = table.split(row)
    shown = [_cell(cells[column]) for column in columns if column < len(cells)]
    if spanned := columns[len(shown) :]:
        letters = sum(widths[column] + 2 for column in spanned) - 2
        shown.append(rf"\multicolumn{{{len(spanned)}}}{{l@{{}}}}{{{_wrapped(remark, letters)}}}")
    return latex_row(*shown)


def _cell(text: str) -> str:
    if _FIGURES.fullmatch(text):
        return latex_text(re.sub(r"(?<!\d)-", "−", text).replace("inf", "∞"))
    # A letter that pdfLaTeX lacks prints as a code point, which is far wider.
    return _wrapped(text, _LONGEST_CELL) if len(text) > _LONGEST_CELL or "[U+" in latex_text(text) else latex_text(text)


def _wrapped(text: str, letters: int) -> str:
    return rf"\parbox[t]{{{0.44 * letters:.1f}em}}{{\raggedright {latex_text(text)}\strut}}"


def floats(tables: Sequence[str]) -> str:
    """Join floating tables, with a page break after every ten, since LaTeX can hold only so many back."""
    return "\\clearpage\n".join("\n".join(group) for group in chunks(tables, 10))


def chunks(items: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    """The items, `size` at a time."""
    return (items[start : start + size] for start in range(0, len(items), size))


def latex_table(
    caption: str, alignment: str, head: Sequence[str], rows: Sequence[str], notes: Sequence[str], size: str = r"\small"
) -> str:
    """A floating table that needs booktabs alone. `caption` and `notes` are plain text, and the lines are LaTeX."""
    lines = [
        r"\begin{table}[htbp]",
        rf"\centering{size}",
        rf"\caption{{{latex_text(caption)}}}",
        rf"\smallskip\begin{{tabular}}{{@{{}}{alignment}@{{}}}}",
        r"\toprule",
        *head,
        r"\midrule",
        *rows,
        r"\bottomrule",
        r"\end{tabular}",
    ]
    if any(notes):
        lines.append(
            rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {latex_text(' '.join(filter(None, notes)))}}}"
        )
    return "\n".join([*lines, r"\end{table}", ""])


def latex_row(*cells: str) -> str:
    """Cells of LaTeX as a line of a table."""
    return " & ".join(cells) + r" \\"


def latex_number(value: float) -> str:
    """An estimate of ρ in LaTeX."""
    return "--" if math.isnan(value) else f"${format_rho(value)}$".replace("inf", r"\infty")


def latex_set(interval: Interval) -> str:
    """An interval's pieces in LaTeX, or its status where it has none."""
    if not interval.pieces:
        return interval.status
    return f"${interval.format_pieces()}$".replace("inf", r"\infty").replace("∪", r"\cup")
