"""Inverting a test with simulated critical values: the search, its Monte Carlo error, and the half-life."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from statistics import NormalDist
from typing import Any

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Note
from bayes_ur.core.records.interval import ALL_REJECTED, Interval
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.null_fit import NullRegression
from bayes_ur.frequentist.fits.scores import normal_scores
from bayes_ur.frequentist.half_lives.bootstrap import bootstrap_half_life
from bayes_ur.frequentist.half_lives.slow_tail import slow_tail
from bayes_ur.frequentist.intervals.inversion import OUTSIDE_STABLE_RANGE, Pieces, invert, search_grid, unbounded
from bayes_ur.frequentist.intervals.sides import resampled_critical_values, tails
from bayes_ur.frequentist.laws.resampled_law import Shocks

_ERRORS = 3  # Monte Carlo standard errors within which a margin is noise
_NORMAL = NormalDist()


@dataclass(frozen=True)
class ResampledTest:
    """A test of ρ whose `simulate` gives, for each null value, a t-like statistic and `resamples` sorted draws of it.

    A `stable` test stops at ρ = 1, and its estimate is where the statistic is zero.
    """

    simulate: Callable[[Floats], tuple[Floats, Floats]]
    shocks: Shocks
    resamples: int
    seed: int
    side: str = "two-sided"
    stable: bool = False

    def interval(self, sample: Sample, *, method: str, level: float, options: Mapping[str, Any]) -> Interval:
        """The confidence set: the values of ρ that the test does not reject."""
        fit, notes = least_squares(sample), []
        ranks: dict[float, int] = {}  # of each null value that is tried: how many draws exceed its statistic

        def test(rho: Floats) -> tuple[Floats, Floats | float, Floats | float]:
            statistic, draws = self.simulate(rho)
            ranks.update(zip(rho.tolist(), (draws > statistic[:, None]).sum(axis=1).tolist(), strict=True))
            if any(self._is_close(statistic[at], draws[at], level) for at in np.flatnonzero(rho == 1)):
                text = (
                    f"Whether the {method} set holds 1 is a close call: the verdict lies within the Monte Carlo error "
                    f"of {self.resamples:,} resamples, so another seed could reverse it and move the end near 1. "
                    "A larger resamples= narrows that error."
                )
                notes.append(Note(text, "close_call", method))
            return statistic, *resampled_critical_values(self.side, level, draws)

        tail = max(tails(self.side, level))
        noise = _ERRORS * math.sqrt(tail * (1 - tail) / self.resamples) / _NORMAL.pdf(_NORMAL.inv_cdf(tail))
        grid, size = search_grid(fit, stable=self.stable, costly=True), self.resamples // 32 + 1
        pieces, zero = invert(test, grid, size=size, costly=True, find_zero=self.stable, noise=noise)
        estimate = zero if self.stable else fit.rho
        notes += slow_tail(sample, NullRegression.of(fit).ar(np.array([estimate])))
        rho = self._confidence_quantiles(ranks, pieces, tail)
        return Interval.from_pieces(
            pieces,
            sample,
            method=method,
            level=level,
            estimate=estimate,
            options=options,
            notes=notes + ([] if self.side in ("lower", "upper") else unbounded(method, pieces)),
            half_life_finder=partial(
                bootstrap_half_life, sample, estimate, rho, self.shocks, tails(self.side, level), self.seed
            ),
            if_empty=OUTSIDE_STABLE_RANGE if self.stable else ALL_REJECTED,
        )

    def _is_close(self, statistic: float, draws: Floats, level: float) -> bool:
        """Whether the verdict changes when the critical values move by their Monte Carlo error."""
        limits = (resampled_critical_values(self.side, level, draws, errors) for errors in (-_ERRORS, 0, _ERRORS))
        return len({bool(lower <= statistic <= upper) for lower, upper in limits}) > 1

    def _confidence_quantiles(self, ranks: dict[float, int], pieces: Pieces, tail: float) -> Floats:
        """Evenly spaced quantiles of the distribution whose value at each ρ is the share of draws above the statistic.

        It is made to rise, and to pass through the ends of the set, so that the two agree about a unit root.
        """
        scores, reach = normal_scores(self.resamples + 1), _NORMAL.inv_cdf(1 - tail)
        probits = {rho: scores[rank] for rho, rank in ranks.items()}
        for sign, end in ((-1, pieces[0][0]), (1, pieces[-1][1])) if pieces else ():
            if math.isfinite(end):
                for rho, probit in probits.items():
                    beyond = sign * (rho - end)
                    probits[rho] = sign * (max if beyond > 0 else min)(sign * probit, reach + 1e-3 * beyond - 1e-9)
                probits.setdefault(end, sign * reach)
        values, heights = np.array(sorted(probits.items())).T
        return np.interp(normal_scores(self.resamples), np.maximum.accumulate(heights), values)
