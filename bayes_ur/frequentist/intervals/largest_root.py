"""Intervals for the largest root 1 + c/n, found by inverting a test of c."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from bayes_ur.core.notes import Doubt
from bayes_ur.core.pacf import largest_root
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.regression import least_squares, to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.intervals.inversion import Test, invert
from bayes_ur.frequentist.laws.local_to_unity import C_VALUES, local_parameter

_HIGHEST_C = float(C_VALUES[-2])
_GRID = np.append(-np.geomspace(1e6, 300, 20), C_VALUES[1:-1])
_LOCAL = -30  # about where these intervals are seen to fail (Thompson 2001, Table 4)
_LEAST_SQUARES_BIAS = -15  # in c, with a trend, and some room for chance
_MOST_EXPLOSIVE = 10


def root_interval(
    test: Test,
    sample: Sample,
    *,
    method: str,
    level: float,
    lowest_c: float = -np.inf,
    size: int = 1,
    options: Mapping[str, Any] | None = None,
    notes: Iterable[str] = (),
) -> Interval:
    """The roots whose c passes `test`. The estimate is where the statistic is zero."""
    n = sample.n
    lowest_c = max(lowest_c, -2.0 * n)
    grid = np.append(lowest_c, _GRID[np.searchsorted(_GRID, lowest_c, "right") :])
    pieces, zero = invert(test, grid, size=size, find_zero=True)
    span = f"roots from {1 + lowest_c / n:.4g} to {1 + _HIGHEST_C / n:.4g}"
    notes = list(notes)
    if pieces and (zero < _LOCAL or not _looks_local(sample)):
        notes.append(
            Doubt(
                f"{method} assumes a root near 1, but this series is far from one, and there the interval can miss "
                "badly. Use an interval for ρ, such as grid_bootstrap.",
                "far_from_one",
                method,
            )
        )
    if pieces and (pieces[0][0] == lowest_c or pieces[-1][1] == _HIGHEST_C):
        notes.append(
            Doubt(f"The {method} set is cut short by the method's range, which is {span}.", "cut_short", method)
        )
    return Interval.from_pieces(
        [(1 + lower / n, 1 + upper / n) for lower, upper in pieces],
        sample,
        method=method,
        level=level,
        estimate=1 + zero / n if lowest_c < zero < _HIGHEST_C else np.nan,
        target="largest_root",
        options=options,
        notes=notes,
        if_empty=f"All {span} are rejected. Use an interval for ρ, such as grid_bootstrap.",
    )


def _looks_local(sample: Sample) -> bool:
    """Whether least squares, which does not lean on a root near 1, finds one."""
    fit = least_squares(sample)
    explosive = sample.n * (largest_root(to_ar(fit.rho, fit.short_run)) - 1) > _MOST_EXPLOSIVE
    c = float(local_parameter(fit.rho, sample.n, fit.short_run.sum()))
    return not explosive and c > _LOCAL + _LEAST_SQUARES_BIAS
