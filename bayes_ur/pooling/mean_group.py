"""The mean-group interval of a panel, and its unit root test.

The statistic is the mean of the series' least-squares ρ. The interval keeps each ρ₀ under which that statistic lies
among the central simulated ones, and the estimate is the ρ₀ whose median it is. Every series and every date has the
same weight, and nothing is assumed of how the shocks are shared.
"""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt, Note, listed, terminal_text
from bayes_ur.core.pacf import stable_range
from bayes_ur.core.records.interval import Interval, format_rho, percent
from bayes_ur.core.records.unit_root import SIZES, UnitRootTest
from bayes_ur.core.regression import least_squares, to_ar
from bayes_ur.frequentist.half_lives.response import half_lives
from bayes_ur.frequentist.intervals.sides import order_statistic
from bayes_ur.frequentist.laws.resampled_law import resample_count
from bayes_ur.pooling.panel import FEWEST_SERIES, Panel, stands_alone
from bayes_ur.pooling.resampling import mean_errors

METHOD = "mean_group"
_RESAMPLES = 1999
# The null values that are simulated, in a series' standard errors from the statistic. Its bias is downwards.
_NULLS = np.array([-30, -10, -4, -2, -0.75, 0.25, 1.25, 2.25, 3.5, 5.5, 9, 20])
_STEPS = 16  # into which the cell between two null values is cut, by interpolation
_TOO_SHORT = "declines, since most series are too short for a least-squares ρ of their own."


@dataclass(frozen=True, kw_only=True, repr=False)
class PanelUnitRootTest(UnitRootTest):
    """A test that every series of a panel has a unit root. Its `statistic` is the mean of their least-squares ρ."""

    series: int

    @property
    def normalised_bias(self) -> float:
        """n(ρ̂ − 1), with the mean length of a series as n."""
        return super().normalised_bias / self.series

    @property
    def null_hypothesis(self) -> str:
        """What is tested, in words."""
        return "every series has a unit root (ρ = 1)"

    @property
    def alternative(self) -> str:
        """What a rejection points to, in words."""
        return "their mean ρ is below 1, so that at least some of them are stationary"

    def __repr__(self) -> str:
        lines = [
            f"{self.method}: panel unit root test ({self.series} series, order {self.order}, trend {self.trend!r})",
            f"Null hypothesis: {self.null_hypothesis}.",
            f"Alternative: {self.alternative}.",
        ]
        if self.status == "ok":
            points = ", ".join(f"{format_rho(value)} ({percent(size)})" for size, value in self.critical_values.items())
            verdict = "rejected" if self.rejects() else "not rejected"
            lines += [
                f"Mean least-squares ρ {format_rho(self.statistic)}, critical values {points}",
                f"p-value {self.format_pvalue()}: the unit root is {verdict} at the 5% level.",
            ]
        return "\n".join(map(terminal_text, [*lines, *(f"Note: {note}" for note in self.notes)]))


class SimulatedMeans(NamedTuple):
    """The series' mean coefficients with ρ last, and their `errors` by null value and resample. `nulls` end at 1."""

    observed: Floats
    nulls: Floats
    errors: Floats

    @property
    def statistics(self) -> Floats:
        """The mean least-squares ρ, by null value and resample."""
        return self.nulls[:, None] + self.errors[..., -1]

    def solve(self, curves: Floats) -> Floats:
        """The ρ₀ at which each column of `curves`, by null value, meets the observed statistic. It stops at 1."""
        grid = np.append(np.linspace(self.nulls[:-1], self.nulls[1:], _STEPS, endpoint=False).T, 1.0)
        rising = PchipInterpolator(self.nulls, np.maximum.accumulate(curves))(grid)
        return np.array([np.interp(self.observed[-1], curve, grid) for curve in rising.T])


def mean_group_interval(panel: Panel, level: float, seed: int) -> Interval:
    """The interval for the series' mean ρ. Where they are too short it has no pieces, and the reason as its note."""
    group, notes = _members(panel)
    found = partial(Interval.from_pieces, sample=panel.samples[0], method=METHOD, level=level)
    if group is None:
        return replace(found([], estimate=math.nan), status="failed", notes=notes, n=panel.n, seed=seed)
    means = _simulated(group, resamples := resample_count(None, level, _RESAMPLES), seed)
    ordered = np.sort(means.statistics)
    curves = np.column_stack([order_statistic(ordered, share) for share in (0.5, (1 + level) / 2, (1 - level) / 2)])
    estimate, lower, upper = means.solve(curves)
    if lower == 1:
        text = (
            f"The series' mean least-squares ρ, {format_rho(means.observed[-1])}, is high even for unit roots, so the "
            "mean-group interval is the single point 1. They may be explosive, or share a trend that the terms lack."
        )
        notes += (Doubt(text, "above_unit_root", METHOD),)
    life = partial(_half_life, means, level)
    interval = found([(lower, upper)], estimate=estimate, options={"resamples": resamples}, half_life_finder=life)
    return replace(interval, notes=notes, n=group.n, seed=seed)


def mean_group_test(panel: Panel, seed: int) -> PanelUnitRootTest:
    """The test of ρ₀ = 1, against a lower mean. Where the series are too short its status is "failed"."""
    group, notes = _members(panel)
    found = PanelUnitRootTest(
        method=METHOD, n=(group or panel).n, series=len((group or panel).samples), order=panel.order,
        trend=panel.samples[0].trend, seed=seed, notes=notes,
    )  # fmt: skip
    if group is None:
        return replace(found, status="failed", reason=_TOO_SHORT)
    means = _simulated(group, _RESAMPLES, seed)
    observed, draws = float(means.observed[-1]), np.sort(means.statistics[-1])
    below = int(np.count_nonzero(draws <= observed))
    return replace(
        found, estimate=observed, statistic=observed, pvalue=(below + 1) / (_RESAMPLES + 1),
        pvalue_relation="=" if below else "<", options={"resamples": _RESAMPLES},
        critical_values={size: float(order_statistic(draws, size)) for size in SIZES},
    )  # fmt: skip


def _members(panel: Panel) -> tuple[Panel | None, tuple[str, ...]]:
    """The series that are long enough for their own regression, if most are, and a note on any that are not."""
    short = [sample.name for sample in panel.samples if not stands_alone(sample)]
    if not short:
        return panel, ()
    if len(panel.samples) - len(short) < max(FEWEST_SERIES, len(short)):
        return None, (Note(f"The mean group {_TOO_SHORT}", "declined", METHOD),)
    text = f"The mean group leaves out what is too short for a least-squares ρ of its own: {listed(short)}."
    return replace(panel, samples=tuple(filter(stands_alone, panel.samples))), (Note(text, "too_short", METHOD),)


def _simulated(group: Panel, resamples: int, seed: int) -> SimulatedMeans:
    """The simulation, which is made once for each panel, however many priors and levels ask for it."""
    if (key := (METHOD, resamples, seed)) not in group.memo:
        fits = [least_squares(sample) for sample in group.samples]
        observed = np.mean([fit.coefficients[-group.order :] for fit in fits], axis=0)
        step = float(np.mean([fit.std_error for fit in fits]))
        nulls = np.maximum(min(observed[-1], 1) + step * _NULLS, stable_range(group.order)[0])
        nulls = np.unique([*nulls[nulls < 1 - step / 2], 1 - step / 4, 1])
        group.memo[key] = SimulatedMeans(observed, nulls, mean_errors(group, nulls, resamples, seed))
    return group.memo[key]


def _half_life(means: SimulatedMeans, level: float) -> tuple[float, float, float]:
    """The half-life of a series with the mean coefficients, with its interval.

    Each resample gives the coefficients under which it would have shown the observed ones, which corrects their bias.
    The figures are percentiles of their half-lives.
    """
    roots, resamples = means.solve(means.statistics), np.arange(means.errors.shape[1])
    nearest = np.abs(means.nulls[:, None] - roots).argmin(axis=0)
    short_run = means.observed[:-1] - means.errors[nearest, resamples, :-1]
    lives = np.sort(half_lives(to_ar(roots, short_run)))
    outside = max(math.floor((1 - level) / 2 * (len(lives) + 1) + 1e-9) - 1, 0)
    return float(np.quantile(lives, 0.5, method="nearest")), float(lives[outside]), float(lives[-1 - outside])
