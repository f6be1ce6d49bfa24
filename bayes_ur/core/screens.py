"""Cheap looks at a series for deterministic terms that the user left out, and for a wild value.

They run on every analysis, and speak only in clear cases: a driftless random walk often looks as if it trended.
"""

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.dates.index import label, seasons_of
from bayes_ur.core.notes import Doubt
from bayes_ur.core.series import Observations
from bayes_ur.core.terms import Terms

_FEWEST = 20  # observations
# About one driftless random walk in a hundred passes either of these two.
_TREND_RATIO = 4000.0
_DRIFT_T_RATIO = 3.3
_WILD_SHARE = 0.8  # of the sum of squares
_SEASONAL_SHARE = 0.3  # of the variance of the changes


def screen(series: Observations, terms: Terms, standardised: Floats) -> tuple[str, ...]:
    """Doubts about a trend or a seasonal pattern that `terms` does not hold, or a value that may be a typing error."""
    if len(standardised) < _FEWEST:
        return ()
    notes: tuple[str, ...] = ()
    wildest = int(np.abs(standardised).argmax())
    if standardised[wildest] ** 2 > _WILD_SHARE * (standardised @ standardised):
        value = f"{series.values[wildest]:g} at {label(series.index, wildest)}"
        notes += (Doubt(f"One value of {series.name}, {value}, dwarfs the rest and pulls ρ towards 0. Is it right?"),)
    if terms.trend == "c" and _trends(standardised):
        text = 'but only a constant is fitted, which pushes ρ towards 1. Consider trend="ct" (--trend ct).'
        notes += (Doubt(f"{series.name} clearly trends, {text}"),)
    if terms.seasons == 1:
        known = seasons_of(series.spacing)
        lengths = (known,) if known else (4, 12) if series.spacing.frequency == "undated" else ()
        strength, length = max(((_seasonality(standardised, length), length) for length in lengths), default=(0, 0))
        if strength:
            option = "seasonal=True (--seasonal)" if known else f"seasonal={length} (--seasons {length})"
            text = f"which distorts ρ. Use {option} or seasonally adjusted data."
            notes += (Doubt(f"{series.name} is strongly seasonal, with a cycle of {length} periods, {text}"),)
    return notes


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


def _seasonality(y: Floats, length: int) -> float:
    """The F-ratio of seasonal means in the changes, or 0 unless they are both large and beyond doubt."""
    cycles = (len(y) - 1) // length
    if cycles < 3:
        return 0.0
    count = cycles * length
    change = y[1 : count + 1] - y[:count]
    totals = np.ones(cycles) @ change.reshape(cycles, length)
    level = (y[count] - y[0]) ** 2 / count
    between, total = totals @ totals / cycles - level, change @ change - level
    ratio = between / (length - 1) * (count - length) / max(total - between, 1e-12 * total, 1e-300)
    # Differencing a stationary series doubles the ratio, so the bar is twice the usual one at about 0.1%.
    return float(ratio) if between > _SEASONAL_SHARE * total and ratio > 4 + 20 / (length - 1) else 0.0
