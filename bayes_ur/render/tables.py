"""Tables and paragraphs of plain text, laid out for a terminal or a notebook."""

import textwrap
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from html import escape

from rich.cells import cell_len

from bayes_ur.render.text import terminal_text

_GAP = "  "
_NARROWEST_REMARK = 30


@dataclass(frozen=True)
class Table:
    """Rows of text under headings; the columns named in `right` hold numbers.

    The last cell of a row that is shorter than the headings is a remark, and spans the remaining columns. `key` holds
    sentences that go under it, `caption` names it in LaTeX and the report, and `narrower` takes its place where it
    does not fit.

    >>> print(Table(["method", "estimate", "kind"], [["a", "0.5", "x"], ["b", "failed: why"]], ["estimate"]).text())
    method  estimate  kind
    ──────────────────────
    a            0.5  x
    b       failed: why
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    right: Collection[str] = ()
    key: Sequence[str] = ()
    caption: str = ""
    narrower: "Table | None" = None

    def within(self, width: int | None) -> "Table":
        """The widest form of the table that fits in `width`, or else the narrowest."""
        return self.narrower.within(width) if self.narrower and width and self.width > width else self

    def split(self, row: Sequence[str]) -> tuple[Sequence[str], str]:
        """A row's ordinary cells, and its remark or ""."""
        return (row, "") if len(row) == len(self.headings) else (row[:-1], row[-1])

    def widths(self) -> list[int]:
        """The width of each column, in cells of a terminal."""
        rows = [self.headings, *(self.split(row)[0] for row in self.rows)]
        columns = range(len(self.headings))
        return [max(cell_len(terminal_text(row[k])) for row in rows if k < len(row)) for k in columns]

    @property
    def width(self) -> int:
        """The width of the table without its remarks, in cells of a terminal."""
        return sum(self.widths()) + len(_GAP) * (len(self.headings) - 1)

    def text(self, width: int | None = None) -> str:
        """The table as aligned lines. Remarks are wrapped at `width`, and nothing else ever is."""
        widths, lines = self.widths(), []
        for row in (self.headings, *self.rows):
            cells, remark = self.split(row)
            line = ""
            for cell, heading, size in zip(map(terminal_text, cells), self.headings, widths, strict=False):
                padding = " " * (size - cell_len(cell))
                line += (padding + cell if heading in self.right else cell + padding) + _GAP
            indent = cell_len(line)
            wrapped = fill(remark, width and max(width - indent, _NARROWEST_REMARK))
            lines.append((line + wrapped.replace("\n", "\n" + " " * indent)).rstrip())
        return "\n".join([lines[0], "─" * self.width, *lines[1:]])

    def html(self) -> str:
        """The table as HTML."""

        def line(row: Sequence[str], tag: str) -> str:
            cells, remark = self.split(row)
            parts = [
                f'<{tag} style="text-align:{"right" if heading in self.right else "left"}">{_html(cell)}</{tag}>'
                for cell, heading in zip(cells, self.headings, strict=False)
            ]
            if remark:
                span = len(self.headings) - len(cells)
                parts.append(f'<td class="remark" colspan="{span}" style="text-align:left">{_html(remark)}</td>')
            return f"<tr>{''.join(parts)}</tr>"

        body = "\n".join(line(row, "td") for row in self.rows)
        return f"<table>\n<thead>{line(self.headings, 'th')}</thead>\n<tbody>\n{body}\n</tbody>\n</table>"


# What a result shows of itself: paragraphs, tables, lists whose items follow a dash, and tuples of adjacent lines.
Block = str | Table | list[str] | tuple[str, ...]


def as_text(blocks: Sequence[Block], width: int | None = 80) -> str:
    """The blocks with blank lines between them, and paragraphs wrapped unless `width` is None."""

    def show(block: Block) -> str:
        if isinstance(block, Table):
            table = block.within(width)
            return "\n\n".join(filter(None, [table.text(width), show(tuple(filter(None, table.key)))]))
        if isinstance(block, list):
            return "\n".join("- " + fill(item, width and width - 2).replace("\n", "\n  ") for item in block)
        return "\n".join(fill(line, width) for line in _lines(block))

    return "\n\n".join(show(block) for block in blocks if block)


def as_html(blocks: Sequence[Block]) -> str:
    """The blocks as HTML."""

    def show(block: Block) -> str:
        if isinstance(block, Table):
            return block.html() + (show(tuple(filter(None, block.key))) if any(block.key) else "")
        if isinstance(block, list):
            return f"<ul>{''.join(f'<li>{_html(item)}</li>' for item in block)}</ul>"
        return f"<p>{'<br>'.join(map(_html, _lines(block)))}</p>"

    # The classes keep a notebook from reading dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(show(block) for block in blocks if block)}</div>'


def fill(text: str, width: int | None) -> str:
    """A paragraph, wrapped between words if there is a `width`."""
    text = terminal_text(text)
    return textwrap.fill(text, max(width, 1), break_long_words=False, break_on_hyphens=False) if width else text


def _lines(block: str | tuple[str, ...]) -> tuple[str, ...]:
    return (block,) if isinstance(block, str) else block


def _html(text: str) -> str:
    return escape(terminal_text(text))
