"""Critical values for two-sided, symmetric and one-sided intervals."""

import math
from collections.abc import Callable

import numpy as np

from bayes_ur.core.arrays import Floats

SIDES = ("two-sided", "symmetric", "lower", "upper")

Quantile = Callable[[float], Floats | float]


def critical_values(
    side: str, level: float, quantile: Quantile, absolute_quantile: Quantile
) -> tuple[Floats | float, Floats | float]:
    """The lower and upper critical values of a statistic that falls as the null value rises.

    "two-sided" has equal tails, "symmetric" bounds the statistic's size, and "lower" and "upper" bound the parameter
    on that side only.
    """
    if side == "two-sided":
        return quantile((1 - level) / 2), quantile((1 + level) / 2)
    if side == "symmetric":
        size = absolute_quantile(level)
        return -size, size
    return (-math.inf, quantile(level)) if side == "lower" else (quantile(1 - level), math.inf)


def tails(side: str, level: float) -> tuple[float, float]:
    """The probability that is left out below the parameter's lower end, and above its upper end."""
    return {"lower": (1 - level, 0.0), "upper": (0.0, 1 - level)}.get(side, ((1 - level) / 2, (1 - level) / 2))


def resampled_critical_values(
    side: str, level: float, draws: Floats, errors: float = 0.0
) -> tuple[Floats | float, Floats | float]:
    """`critical_values` from draws of the statistic, sorted along the last axis.

    Each quantile is moved up by `errors` Monte Carlo standard errors.
    """

    def moved(probability: float) -> float:
        return probability + errors * math.sqrt(probability * (1 - probability) / draws.shape[-1])

    return critical_values(
        side,
        level,
        lambda p: order_statistic(draws, moved(p)),
        lambda p: order_statistic(np.sort(abs(draws)), moved(p)),
    )


def order_statistic(draws: Floats, probability: float) -> Floats:
    """Of B sorted draws, the one at (B + 1)·probability, which makes a Monte Carlo test exact."""
    count = draws.shape[-1]
    position = min(max((count + 1) * probability - 1, 0), count - 1)
    below, above = draws[..., math.floor(position)], draws[..., math.ceil(position)]
    return below + position % 1 * (above - below)
