"""The difference in ρ between two periods, each of which was analysed alone."""

import math
from typing import NamedTuple

import numpy as np

from bayes_ur.comparison.outcomes import Compared
from bayes_ur.comparison.plan import Row
from bayes_ur.core.arrays import Floats
from bayes_ur.core.records.interval import Interval

_QUANTILES = (np.arange(1000) + 0.5) / 1000


class Change(NamedTuple):
    """The later ρ less the earlier, with its interval. Only a posterior gives the probability of a fall."""

    estimate: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    probability_of_fall: float = math.nan


def shown_rows(period: Compared) -> dict[str, Row]:
    """A period's recommended interval and then its methods' rows, by their labels."""
    return {row.label: row for row in (period.answer_row, *period.rows)}


def change(earlier: Compared, later: Compared, label: str) -> Change:
    """The change by one method. It is NaN unless the method gave a sound interval in both periods."""
    first, second = (shown_rows(period)[label] for period in (earlier, later))
    if not (_sound(earlier, first) and _sound(later, second)):
        return Change()
    if first.posterior and second.posterior:
        return between_draws(first.posterior.draws("rho"), second.posterior.draws("rho"), earlier.plan.level)
    return between_intervals(first.interval, second.interval)


def between_draws(earlier: Floats, later: Floats, level: float) -> Change:
    """The median and the equal-tailed interval of the difference between two independent posteriors.

    Every quantile of one is paired with every quantile of the other. Draws that share a seed could not be paired in
    their own order, since they need not be independent.
    """
    differences = np.subtract.outer(np.quantile(later, _QUANTILES), np.quantile(earlier, _QUANTILES))
    estimate, lower, upper = np.quantile(differences, [0.5, (1 - level) / 2, (1 + level) / 2]).tolist()
    return Change(estimate, lower, upper, float(np.mean(differences < 0)))


def between_intervals(earlier: Interval, later: Interval) -> Change:
    """The rule of Zou and Donner (2008), which keeps the asymmetry that each interval has near a unit root."""
    difference = later.estimate - earlier.estimate
    return Change(
        difference,
        difference - math.hypot(later.estimate - later.lower, earlier.upper - earlier.estimate),
        difference + math.hypot(later.upper - later.estimate, earlier.estimate - earlier.lower),
    )


def _sound(period: Compared, row: Row) -> bool:
    """The recommended interval may carry the defeat of the method that it stands in for, and is sound all the same."""
    defeated = row.posterior is not None and period.candidate(row).defeat
    return bool(row.interval.pieces) and not defeated
