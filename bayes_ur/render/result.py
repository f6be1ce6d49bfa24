"""The exports that every result has, made from its tidy table and its view."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from bayes_ur.core.notes import Doubt
from bayes_ur.render.exports import csv_table, deliver
from bayes_ur.render.files import PathLike
from bayes_ur.render.latex import as_latex, floats
from bayes_ur.render.tables import Block, Table, as_html, as_text

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class View:
    """The plain text and tables from which a result is shown in a terminal, a notebook, LaTeX or the report.

    `title` says what was analysed, and `heading` names the section of the report. Only the report draws the
    `figures`, which it finds under their captions. The lines of the `answer` come first, and then the `caveats`, which
    are the notes that bear on it. The other `notes` follow the blocks.
    """

    heading: str
    title: str
    blocks: Sequence[Block]
    notes: Sequence[str] = ()
    figures: Mapping[str, Callable[[], "Figure"]] = field(default_factory=dict)
    seed: int | None = None
    answer: tuple[str, ...] = ()
    caveats: Sequence[str] = ()

    @property
    def opening(self) -> str:
        """The title, and the seed if there is one."""
        return self.title if self.seed is None else f"{self.title}; seed {self.seed}"

    def page(self) -> list[Block]:
        """The view as blocks of text: the opening, the blocks, and then the notes, with doubts marked as warnings."""
        caveats = (f"Warning: {note}" if isinstance(note, Doubt) else note for note in self.caveats)
        notes = (f"{'Warning' if isinstance(note, Doubt) else 'Note'}: {note}" for note in self.notes)
        return [self.opening, self.answer, *caveats, *self.blocks, *notes]

    def latex(self) -> str:
        """The view's tables in LaTeX, with their keys, and with the seed and the doubts under the first."""
        tables = [block for block in self.blocks if isinstance(block, Table)]
        notes = [*self.answer, *self.caveats, *[f"Seed {self.seed}."] * (self.seed is not None)]
        notes += [n for n in self.notes if isinstance(n, Doubt)]
        return floats([
            as_latex(table, f"{table.caption or self.heading}: {self.title}", () if number else notes)
            for number, table in enumerate(tables)
        ])  # fmt: skip


class Result(ABC):
    """A result that prints, shows in a notebook, goes to CSV and LaTeX, and has a section in the report."""

    @abstractmethod
    def to_frame(self) -> "pd.DataFrame":
        """The result as a tidy table."""

    @abstractmethod
    def view(self) -> View:
        """The text, tables and figures that the result shows. This is for the package's own use, and may change."""

    def to_csv(self, path: PathLike | None = None) -> str:
        """`to_frame()` as CSV text, which is also written to `path` if one is given."""
        return deliver(csv_table(self.to_frame()), path)

    def to_latex(self, path: PathLike | None = None) -> str:
        """LaTeX tables that need only the booktabs package, which are also written to `path` if one is given."""
        return deliver(self.view().latex(), path)

    def __repr__(self) -> str:
        return as_text(self.view().page())

    def _repr_html_(self) -> str:
        return as_html(self.view().page())
