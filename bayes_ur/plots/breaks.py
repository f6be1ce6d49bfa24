"""The picture of a series' breaks."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bayes_ur.core.arrays import Floats
from bayes_ur.core.records.interval import percent
from bayes_ur.core.sample import Sample
from bayes_ur.plots.labels import headline, short
from bayes_ur.plots.style import BLUE, GREY, RED, new_figure
from bayes_ur.plots.time_axis import label_times, times

_LEAST_TOP = 0.1  # of the lower panel, so that dates which are all unlikely look it


def plot_breaks(sample: Sample, fitted: pd.DataFrame, probabilities: Floats, level: float, finding: str) -> Figure:
    """The series with the `fitted` mean's estimate, lower and upper ends, over the probability of a break by date."""
    figure, (above, below) = new_figure(7.5, 5, 2, sharex=True, height_ratios=(3, 1))
    x, alone = times(sample.index), sample.observed & (np.convolve(sample.observed, [1, 0, 1], "same") == 0)
    above.plot(x, sample.values, color=GREY, linewidth=0.9, marker=".", markevery=alone.tolist())
    above.plot(x, fitted["estimate"], color=BLUE, linewidth=1.8, label="fitted mean")
    # Near a unit root the mean is all but undetermined, and its band must not flatten the series.
    above.margins(y=0.12)
    above.set_ylim(above.get_ylim())
    band = f"{percent(level)} band"
    above.fill_between(x, fitted["lower"], fitted["upper"], color=BLUE, alpha=0.18, linewidth=0, label=band)
    above.set_ylabel(short(sample.name))
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    below.vlines(x, 0, probabilities, color=RED, linewidth=float(np.clip(300 / len(x), 0.8, 4)))
    below.set(ylabel="P(break)", ylim=(0, max(1.08 * probabilities.max(), _LEAST_TOP)))
    label_times(below, sample.index)
    headline(figure, finding)
    return figure
