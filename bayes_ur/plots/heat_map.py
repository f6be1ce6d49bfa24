"""Tables of numbers side by side, coloured by their values."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure

from bayes_ur.plots.style import BLUE, GREEN, GREY, RED, literal, new_figure

_AROUND_AIM = LinearSegmentedColormap.from_list("around aim", [RED, "white", BLUE])
_UPWARD = LinearSegmentedColormap.from_list("upward", ["white", GREEN])
_FULL_COLOUR = 0.25  # the distance from the aim at which the colour stops deepening


class HeatMap(NamedTuple):
    """A table to draw. With an `aim`, values below it are red and values above it blue."""

    title: str
    values: pd.DataFrame
    aim: float | None = None


def heat_maps(panels: Sequence[HeatMap], *, title: str, block: int | None = None) -> Figure:
    """The panels side by side. They share their rows, in groups of `block`, and every cell shows its number."""
    rows = panels[0].values.index
    widths = [max(panel.values.shape[1], len(panel.title) / 6) for panel in panels]
    width = 0.6 + 0.068 * max(len(str(row)) for row in rows) + 0.55 * sum(widths)
    size = (max(width, 0.085 * len(title)), 1.9 + 0.24 * len(rows))
    figure, axes = new_figure(*size, 1, len(panels), sharey=True, squeeze=False, width_ratios=widths)
    for axis, panel in zip(axes[0], panels, strict=True):
        _draw(axis, panel)
        for row in range(block, len(rows), block) if block else ():
            axis.axhline(row - 0.5, color=GREY, linewidth=0.6)
    axes[0, 0].set_yticks(range(len(rows)), map(literal, rows))
    figure.suptitle(literal(title), fontsize=10)
    return figure


def _draw(axis: Any, panel: HeatMap) -> None:
    values = panel.values.to_numpy(dtype=float)
    if panel.aim is None:
        # The scale reaches beyond the largest value, so that black figures stay legible on it.
        colours, scale = _UPWARD, Normalize(0, 1.3 * np.max(values, initial=1e-9, where=np.isfinite(values)))
    else:
        colours, scale = _AROUND_AIM, Normalize(panel.aim - _FULL_COLOUR, panel.aim + _FULL_COLOUR)
    axis.imshow(values, cmap=colours, norm=scale, aspect="auto", interpolation="nearest")
    for (row, column), value in np.ndenumerate(values):
        text = "–" if np.isnan(value) else f"{value:z.2f}".replace("-", "−")
        axis.text(column, row, text, ha="center", va="center", fontsize=8)
    names = map(literal, panel.values.columns)
    axis.set_xticks(range(values.shape[1]), names, rotation=40, ha="right", rotation_mode="anchor")
    axis.set_title(literal(panel.title), fontsize=10)
    axis.tick_params(length=0, labelsize=8.5)
    axis.spines[:].set_visible(False)
