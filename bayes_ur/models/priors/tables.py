"""Any distribution as a table of its log density, which is plain data: a kernel can read it, and a file can hold it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.special import expit

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt
from bayes_ur.models.priors.foreign import read_distribution
from bayes_ur.models.tabulated import Tabulated, cell_masses

_POINTS, _FIRST_NODES = 2**15 + 1, 65
_REACH = 32.0  # in logits: the outer points lie within 1e-14 of the ends, as a share of the range
_TOLERANCE = 3e-4  # of the log density at its peak; it grows by as much again for each factor e below the peak
_LEAST_MASS = 1e-4
_MOST_IN_A_STEP, _MOST_AT_AN_END = 0.1, 1e-3  # shares of the mass
_DEEP, _NEGLIGIBLE = (
    5.0,
    10.0,
)  # falls in the log density: from a peak to a valley, and to a lesser peak


@dataclass(frozen=True)
class DensityTable:
    """A distribution in `words`, the part of a parameter's range in which it has mass, and its `logs` at `nodes`."""

    words: str
    lower: float
    upper: float
    nodes: tuple[float, ...] = field(repr=False)
    logs: tuple[float, ...] = field(repr=False)

    def __post_init__(self) -> None:
        for name in ("nodes", "logs"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    @property
    def law(self) -> Tabulated:
        """Its law."""
        return Tabulated(self.lower, self.upper, self.nodes, self.logs)

    def doubts(self, symbol: str) -> tuple[Doubt, ...]:
        """A doubt if it has peaks between which a chain would seldom pass."""
        heights = _by_logit(np.array(self.nodes), np.array(self.logs), self.lower, self.upper)
        lower_peak = np.minimum(np.maximum.accumulate(heights), np.maximum.accumulate(heights[::-1])[::-1])
        if not np.any((lower_peak - heights > _DEEP) & (lower_peak > heights.max() - _NEGLIGIBLE)):
            return ()
        text = (
            f"The prior on {symbol} has peaks with next to no mass between them. The chains may all stay at one, and "
            "R-hat would not show it. Fit under each peak by itself, or use a prior without the valley."
        )
        return (Doubt(text, "separate_peaks"),)


def density_table(distribution: Any, symbol: str, lower: float, upper: float) -> DensityTable:
    """The table of a PyMC or SciPy distribution, cut to the range of the parameter `symbol`. A table stays as it is."""
    if isinstance(distribution, DensityTable):
        return distribution
    log_density, family, arguments = read_distribution(distribution, symbol)
    subject, span = (
        f"The distribution for {symbol}",
        f"({lower:g}, {upper:g})".replace("-", "−").replace("1e+06", "10⁶"),
    )
    with np.errstate(all="ignore"):
        lower, upper = _support(log_density, lower, upper)
        x = _grid(lower, upper)
        logs = np.ravel(log_density(x)).astype(float)
    inside = np.flatnonzero(np.isfinite(logs))
    x, logs = x[inside], logs[inside]
    masses = cell_masses(x, logs)
    if not (mass := masses.sum()) >= _LEAST_MASS:
        raise InputError(f"{subject} has next to no mass in {span}, the range of {symbol}. Move it there, or widen it.")
    if np.diff(inside).max() > 1:
        raise InputError(f"{subject} has a gap with no mass, which a sampler cannot cross. Fit each piece by itself.")
    if masses.max() > _MOST_IN_A_STEP * mass:
        raise InputError(f"{subject} is too narrow to sample: it nearly fixes {symbol}. Widen it.")
    if math.exp(logs[-1]) * (upper - x[-1]) > _MOST_AT_AN_END * mass:
        raise InputError(f"{subject} piles its mass up within rounding error of {upper:g}. Give it a gentler end.")
    kept = _nodes(x, logs, _by_logit(x, logs, lower, upper))
    law = Tabulated(lower, upper, tuple(x[kept].tolist()), tuple(logs[kept].tolist()))
    cut = f" cut to {span}" * bool(mass < 0.99)
    words = f"{family}({arguments}){cut}" if arguments else f"{family}{cut} with {_quartiles(law)}"
    return DensityTable(words, lower, upper, law.nodes, law.logs)


def _grid(lower: float, upper: float) -> Floats:
    """Points within the range, ever closer towards its ends, where a density may follow a power of the distance."""
    logits = 4 * np.sinh(np.linspace(-1, 1, _POINTS) * math.asinh(_REACH / 4))
    x = np.unique(lower + (upper - lower) * expit(logits))
    return x[(lower < x) & (x < upper)]


def _support(log_density: Callable[[Floats], Floats], lower: float, upper: float) -> tuple[float, float]:
    """The ends of the part of the range in which there is a density, or the whole range if there is none."""

    def end(outside: float, inside: float) -> float:
        for _ in range(6):  # each round gains three digits
            points = np.linspace(outside, inside, 1001)
            first = np.isfinite(np.ravel(log_density(points[1:]))).argmax()
            outside, inside = points[first : first + 2]
        return round(float(inside), 12) + 0.0

    x = _grid(lower, upper)
    if not len(inside := np.flatnonzero(np.isfinite(np.ravel(log_density(x))))):
        return lower, upper
    first, last = inside[[0, -1]]
    return end(x[first - 1], x[first]) if first else lower, end(x[last + 1], x[last]) if last + 1 < len(x) else upper


def _by_logit(x: Floats, logs: Floats, lower: float, upper: float) -> Floats:
    """The log density of the logit of x within its range, which is about what a sampler moves."""
    return logs + np.log(x - lower) + np.log(upper - x)


def _nodes(x: Floats, logs: Floats, heights: Floats) -> Positions:
    """The points to keep, so that straight lines between them pass all the others. A cell that misses is halved."""
    allowed = _TOLERANCE * (1 + heights.max() - heights)
    kept = np.unique(np.linspace(0, len(x) - 1, _FIRST_NODES).astype(int))
    while len(missed := np.flatnonzero(np.abs(np.interp(x, x[kept], logs[kept]) - logs) > allowed)):
        cells = np.unique(np.searchsorted(kept, missed))
        kept = np.union1d(kept, (kept[cells - 1] + kept[cells]) // 2)
    return kept


def _quartiles(law: Tabulated) -> str:
    """PyMC keeps other parameters than those that were written, such as a scale for a rate. These describe any law."""
    return "quartiles {:.3g}, {:.3g}, {:.3g}".format(*law.quantile(np.array([0.25, 0.5, 0.75])).round(4) + 0)
