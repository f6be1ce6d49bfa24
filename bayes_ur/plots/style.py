"""What all pictures share: colours, figures that need no screen, and literal text."""

from io import BytesIO
from typing import Any

from matplotlib.figure import Figure

# From the palette of Okabe and Ito, which stays distinct under colour blindness.
BLUE, ORANGE, GREEN, RED, PURPLE, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#555555"


class NotebookFigure(Figure):
    """A figure that pyplot does not keep alive, and that a notebook shows without it."""

    def _repr_png_(self) -> bytes:
        buffer = BytesIO()
        self.savefig(buffer, format="png", dpi=110)
        return buffer.getvalue()


def new_figure(width: float, height: float, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, Any]:
    """A figure of the given size in inches, and its axes as `Figure.subplots` returns them."""
    figure = NotebookFigure(figsize=(width, height), dpi=130, layout="constrained")
    axes = figure.subplots(rows, columns, **options)
    for panel in figure.axes:
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def literal(text: object) -> str:
    """`text` for a label, where Matplotlib would otherwise read dollar signs as mathematics."""
    return str(text).replace("$", r"\$")
