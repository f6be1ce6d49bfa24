"""The picture of several tests' p-values."""

import textwrap
from collections.abc import Sequence

from matplotlib.figure import Figure

from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.plots.style import BLUE, GREY, ORANGE, literal, new_figure

_TICKS = (0.0001, 0.001, 0.01, 0.05, 0.2, 1)


def plot_pvalues(tests: Sequence[UnitRootTest], title: str) -> Figure:
    """A row for each test, coloured by its null hypothesis. An arrowhead marks a p-value that is only a bound."""
    figure, axes = new_figure(6.5, 1.7 + 0.3 * len(tests))
    axes.axvline(0.05, color=GREY, linestyle="--", linewidth=1)
    for row, test in enumerate(tests):
        if test.status == "ok":
            marker = "o" if test.pvalue_relation == "=" else test.pvalue_relation
            axes.plot(test.pvalue, row, marker, color=BLUE if test.null == "unit root" else ORANGE)
        else:
            axes.text(_TICKS[0], row, "no verdict", color=GREY, va="center")
    labels = [literal(test.method) + " (null: stationarity)" * (test.null != "unit root") for test in tests]
    axes.set(xscale="log", xlim=(6e-5, 1.3), ylim=(len(tests) - 0.5, -0.5))
    axes.set_xlabel("p-value: left of the line, the null is rejected at 5%")
    axes.set_xticks(_TICKS, [f"{tick:g}" for tick in _TICKS])
    axes.set_yticks(range(len(tests)), labels)
    axes.minorticks_off()
    axes.grid(axis="y", color="0.92")
    figure.suptitle(f"Unit root tests\n{literal(textwrap.fill(title, 80))}", fontsize="medium")
    return figure
