"""Results as CSV, as booktabs tables, and as an xarray Dataset."""

import json
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from bayes_ur.core.records.interval import Interval, format_rho
from bayes_ur.render.files import PathLike, replacing
from bayes_ur.render.text import csv_text, latex_text

if TYPE_CHECKING:
    import xarray as xr


def deliver(text: str, path: PathLike | None) -> str:
    """`text`, after writing it to `path` if there is one."""
    if path is not None:
        with replacing(path) as temporary:
            temporary.write_text(text, encoding="utf-8", newline="")
    return text


def csv_table(frame: pd.DataFrame) -> str:
    """A frame as CSV, in which no text can run as a formula. Tuples of pairs become JSON lists."""

    def cell(value: Any) -> Any:
        if isinstance(value, tuple):
            return json.dumps([[end if math.isfinite(end) else str(end) for end in piece] for piece in value])
        return csv_text(value) if isinstance(value, str) else value

    cells = [[cell(value) for value in row] for row in frame.astype(object).to_numpy()]
    return str(pd.DataFrame(cells, columns=frame.columns, dtype=object).to_csv(index=False, lineterminator="\n"))


def latex_table(caption: str, alignment: str, head: Sequence[str], rows: Sequence[str], notes: Sequence[str]) -> str:
    """A floating table that needs booktabs alone. `caption` and `notes` are plain text, and the lines are LaTeX."""
    lines = [
        r"\begin{table}[htbp]",
        r"\centering\small",
        rf"\caption{{{latex_text(caption)}}}",
        rf"\smallskip\begin{{tabular}}{{@{{}}{alignment}@{{}}}}",
        r"\toprule",
        *head,
        r"\midrule",
        *rows,
        r"\bottomrule",
        r"\end{tabular}",
    ]
    if notes:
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


def intervals_dataset(intervals: Sequence[Interval], attrs: dict[str, Any]) -> "xr.Dataset":
    """Intervals along the dimension `method`. A set with fewer pieces than another is padded with NaN."""
    import xarray as xr

    pieces = np.full((len(intervals), max(1, *(len(interval.pieces) for interval in intervals)), 2), np.nan)
    for row, interval in zip(pieces, intervals, strict=True):
        row[: len(interval.pieces)] = np.reshape(interval.pieces, (-1, 2))
    names = ("estimate", "lower", "upper", "level", "kind", "target", "status")
    variables: dict[str, Any] = {name: ("method", [getattr(item, name) for item in intervals]) for name in names}
    variables["holds_one"] = ("method", [1 in interval for interval in intervals])
    variables["notes"] = ("method", [" ".join(interval.notes) for interval in intervals])
    variables["pieces"] = (("method", "piece", "end"), pieces)
    coordinates = {"method": [interval.method for interval in intervals], "end": ["lower", "upper"]}
    return xr.Dataset(variables, coordinates, attrs)
