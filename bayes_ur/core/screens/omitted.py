"""Deterministic terms that the user left out.

These screens speak only in clear cases: a driftless random walk often looks as if it trended.
"""

from collections.abc import Iterator

import numpy as np

from bayes_ur.core.arrays import Floats, interpolated
from bayes_ur.core.notes import Doubt
from bayes_ur.core.seasons import in_step, usual_seasons
from bayes_ur.core.series import Observations
from bayes_ur.core.terms import Terms

# About one driftless random walk in a hundred passes either of these two.
_TREND_RATIO = 4000.0
_DRIFT_T_RATIO = 3.3
_SEASONAL_SHARE = 0.3  # of the variance of the changes


def omitted_terms(series: Observations, terms: Terms, standardised: Floats) -> tuple[Doubt, ...]:
    """Doubts about a trend or a seasonal pattern that `terms` does not hold."""
    filled = interpolated(standardised)
    trend = _omitted_trend(series, filled) if terms.trend == "c" else ()
    return (*trend, *(_omitted_seasons(series, filled) if terms.seasons == 1 else ()))


def _omitted_trend(series: Observations, y: Floats) -> Iterator[Doubt]:
    if _trends(y - y.mean()):
        text = 'but only a constant is fitted, which pushes ρ towards 1. Consider trend="ct" (--trend ct).'
        yield Doubt(f"{series.name} clearly trends, {text}", "omitted_trend", series.name)


def _omitted_seasons(series: Observations, y: Floats) -> Iterator[Doubt]:
    if length := omitted_season_length(series, y):
        known = usual_seasons(series.index, series.spacing)
        option = "seasonal=True (--seasonal)" if known else f"seasonal={length} (--seasons {length})"
        yield Doubt(
            f"{series.name} is strongly seasonal, with a cycle of {length} periods, which distorts ρ. Use {option} or "
            "seasonally adjusted data.",
            "seasonal",
            series.name,
        )


def omitted_season_length(series: Observations, y: Floats) -> int | None:
    """The length of a strong seasonal pattern in `y`, which has no gaps."""
    if (known := usual_seasons(series.index, series.spacing)) and not series.spacing.months:
        y = in_step(y, series.index, known)
    lengths = (known,) if known else (4, 12) if series.spacing.frequency == "undated" else ()
    for length in lengths:
        if _seasonality(y, length):
            # A pattern that repeats every third period also repeats every twelfth.
            whole = _seasonal_squares(y, max(lengths) if len(y) > 3 * max(lengths) else length)
            shortest = min(part for part, squares in whole.items() if squares >= 0.9 * max(whole.values()))
            # A mere zigzag is as likely to be a root near −1, which dummies would not cure.
            return None if shortest == 2 and known != 2 else known or shortest
    return None


def _seasonal_squares(y: Floats, length: int) -> dict[int, float]:
    """For each cycle that divides `length`, the sum of squares of its means in the changes, less that of chance."""
    change = np.diff(y)[: (len(y) - 1) // length * length]
    change = change - change.mean()
    means = change.reshape(-1, length).mean(axis=0)
    chance = np.var(change.reshape(-1, length) - means)
    return {
        part: float(len(change) * np.mean(means.reshape(-1, part).mean(axis=0) ** 2) - (part - 1) * chance)
        for part in range(2, length + 1)
        if length % part == 0
    }


def _trends(y: Floats) -> bool:
    """Whether a series with mean zero keeps close to a sloping line, or drifts steadily."""
    n = len(y)
    time = np.arange(n) - (n - 1) / 2
    slope = (time @ y) / (time @ time)
    explained = slope * slope * (time @ time)
    if explained < 0.5 * (y @ y):
        return False
    # Partial sums of the residuals scale the slope whether or not there is a unit root.
    sums = (y - slope * time).cumsum()
    if explained * n * n > _TREND_RATIO * (sums @ sums):
        return True
    drift = (y[-1] - y[0]) / (n - 1)
    change = y[1:] - y[:-1] - drift
    squares, products = change @ change, max(change[1:] @ change[:-1], 0.0)
    # The t-ratio of the mean change, with the long-run variance of an AR(1).
    return bool(drift * drift * n * n * (squares - products) > _DRIFT_T_RATIO**2 * squares * (squares + products))


def _seasonality(y: Floats, length: int) -> bool:
    """Whether the seasonal means of the changes are both large and beyond doubt."""
    cycles = (len(y) - 1) // length
    if cycles < 3:
        return False
    count = cycles * length
    change = y[1 : count + 1] - y[:count]
    totals = np.ones(cycles) @ change.reshape(cycles, length)
    level = (y[count] - y[0]) ** 2 / count
    between, total = totals @ totals / cycles - level, change @ change - level
    ratio = between / (length - 1) * (count - length) / max(total - between, 1e-12 * total, 1e-300)
    # Differencing a stationary series doubles the ratio, so the bar is twice the usual one at about 0.1%.
    return bool(between > _SEASONAL_SHARE * total and ratio > 4 + 20 / (length - 1))
