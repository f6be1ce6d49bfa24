"""What a page is made of: sections of text and pictures, as plain data that a worker can hand back."""

from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from io import BytesIO
from typing import NamedTuple

from matplotlib.figure import Figure

from bayes_ur.render.latex import chunks
from bayes_ur.render.pictures import write_picture
from bayes_ur.render.result import View
from bayes_ur.render.tables import Block, Table

HALF_A_PAGE = 72  # letters of a table


class Picture(NamedTuple):
    """An image that the page carries within itself."""

    source: str
    description: str
    width: int
    height: int


class TextBox(NamedTuple):
    """Tables and paragraphs under a heading, with the notes on them."""

    heading: str
    blocks: Sequence[Block]
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Section:
    """One result. Each of `rows` holds a panel or a picture, or two side by side.

    `fresh_notes` are those that arose in making the section, of which the user has not been warned.
    """

    heading: str
    model: str
    notes: Sequence[str]
    rows: Sequence[Sequence[TextBox | Picture]]
    reading: str = ""
    fresh_notes: Sequence[str] = ()


def section_of(view: View) -> Section:
    """The section of any result: its text beside its first picture, unless a table needs the whole width."""
    wide = any(isinstance(block, Table) and block.width > HALF_A_PAGE for block in view.blocks)
    text, drawn = TextBox("", view.blocks), pictures(view.figures)
    rows = [[text], *chunks(drawn, 2)] if wide else list(chunks([text, *drawn], 2))
    return Section(view.heading, view.opening, [*view.caveats, *view.notes], rows, " ".join(view.answer))


def pictures(figures: Mapping[str, Callable[[], Figure]]) -> list[TextBox | Picture]:
    """Each figure, drawn and embedded under its caption."""
    return [embedded(draw(), caption) for caption, draw in figures.items()]


def embedded(figure: Figure, description: str) -> Picture:
    """The figure as a PNG in a data URL, so that the page needs no other file."""
    stream = BytesIO()
    write_picture(figure, stream, "png")
    width, height = (round(96 * inches) for inches in figure.get_size_inches())
    source = f"data:image/png;base64,{b64encode(stream.getvalue()).decode()}"
    return Picture(source, description.rstrip("."), width, height)
