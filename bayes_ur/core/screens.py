"""Cheap looks at a series for deterministic terms that the user left out, and for values that may not be data.

They run on every analysis, and speak only in clear cases: a driftless random walk often looks as if it trended.
"""

from collections.abc import Iterator
from shlex import quote

import numpy as np

from bayes_ur.core.arrays import Bools, Floats, interpolated, runs
from bayes_ur.core.dates.index import label, seasons_of, spans
from bayes_ur.core.notes import Doubt, listed
from bayes_ur.core.series import Observations
from bayes_ur.core.terms import Terms

_FEWEST = 20  # observations
# About one driftless random walk in a hundred passes either of these two.
_TREND_RATIO = 4000.0
_DRIFT_T_RATIO = 3.3
_WILD_SHARE = 0.8  # of the sum of squares
_SEASONAL_SHARE = 0.3  # of the variance of the changes
_STRAIGHT = 0.05  # a second difference, over the slope and over their mean size. Taking logs bends a line a little
_SHORTEST_LINE, _FEWEST_ON_LINES = 3, 4  # values strictly inside a line, and inside all of them
_NEARBY = 25
_BY_CHANCE = 1e-4
_MOST_RANGES = 5


def screen(series: Observations, terms: Terms, standardised: Floats) -> tuple[Doubt, ...]:
    """Doubts about a typing error, interpolated values, or a trend or seasonal pattern that `terms` does not hold."""
    if np.count_nonzero(~np.isnan(standardised)) < _FEWEST:
        return ()
    filled = interpolated(standardised)
    return (
        *_wild_value(series, standardised),
        *_interpolation(series),
        *(_omitted_trend(series, filled) if terms.trend == "c" else ()),
        *(_omitted_seasons(series, filled) if terms.seasons == 1 else ()),
    )


def exclusion(series: Observations, chosen: Bools) -> str:
    """The option that leaves the chosen periods out, as Python and the command line spell it."""
    ends = [(label(series.index, start), label(series.index, stop - 1)) for start, stop in runs(chosen)]
    if len(ends) > _MOST_RANGES:
        return "exclude= (--exclude)"
    items = ", ".join(f'"{first}"' if first == last else f'("{first}", "{last}")' for first, last in ends)
    flags = " ".join(f"--exclude {quote('..'.join(dict.fromkeys(pair)))}" for pair in ends)
    return f"exclude=[{items}] ({flags})"


def _wild_value(series: Observations, standardised: Floats) -> Iterator[Doubt]:
    squares = np.fmax(standardised**2, 0)  # a gap counts as zero
    wildest = int(squares.argmax())
    if squares[wildest] > _WILD_SHARE * squares.sum():
        value = f"{series.values[wildest]:g} at {label(series.index, wildest)}"
        text = f"One value of {series.name}, {value}, dwarfs the rest and pulls ρ towards 0. Is it right?"
        yield Doubt(text, "wild_value", series.name)


def _interpolation(series: Observations) -> Iterator[Doubt]:
    inside = _on_straight_lines(series.values / np.fmax.reduce(np.abs(series.values)))
    if (count := np.count_nonzero(inside)) >= _FEWEST_ON_LINES:
        yield Doubt(
            f"{series.name} looks interpolated: {count:,} of its values ({listed(spans(series.index, inside), most=3)})"
            " lie on straight lines between their neighbours. Such values have no shocks, and tend to raise ρ. If "
            f"they were filled in, leave them out with {exclusion(series, inside)}.",
            "interpolated",
            series.name,
        )


def _on_straight_lines(y: Floats) -> Bools:
    """The values inside runs of equal changes that are too long for chance, given how coarsely `y` is rounded."""
    change = y[1:] - y[:-1]
    bends, inside, noise = np.abs(change[1:] - change[:-1]), np.zeros(len(y), dtype=bool), 16 * np.finfo(float).eps
    slopes = np.abs(change[1:])
    straight = (bends <= _STRAIGHT * slopes) & (slopes > noise)
    if not (straight[2:] & straight[1:-1] & straight[:-2]).any() or not len(real := bends[bends > noise]):
        return inside
    straight &= bends <= _STRAIGHT * real.sum() / len(bends)
    lines = [(start, stop) for start, stop in runs(straight) if stop - start >= _SHORTEST_LINE]
    others = bends.copy()
    for start, stop in lines:
        others[start:stop] = np.nan
    # Rounded data repeat a change by chance. That shows in a grid, in ties, and in short repeats nearby.
    steps, ties = real / real.min(), np.mean(np.abs(change) <= noise)
    grid = real.min() if np.abs(steps - steps.round()).max() < 0.01 else 0.0
    for start, stop in lines:
        nearby, worst = others[max(start - _NEARBY, 0) : stop + _NEARBY], bends[start:stop].max()
        if len(nearby := nearby[~np.isnan(nearby)]) and nearby.max() > noise:
            repeats = np.mean(nearby <= (noise if worst <= noise else 2 * _STRAIGHT * nearby.mean()))
            chance = min(max(max(worst, grid) / nearby.mean(), ties, repeats), 1)
            inside[start + 1 : stop + 1] = len(y) * chance ** (stop - start) < _BY_CHANCE
    return inside


def _omitted_trend(series: Observations, y: Floats) -> Iterator[Doubt]:
    if _trends(y - y.mean()):
        text = 'but only a constant is fitted, which pushes ρ towards 1. Consider trend="ct" (--trend ct).'
        yield Doubt(f"{series.name} clearly trends, {text}", "omitted_trend", series.name)


def _omitted_seasons(series: Observations, y: Floats) -> Iterator[Doubt]:
    known = seasons_of(series.spacing)
    if length := omitted_season_length(series, y):
        option = "seasonal=True (--seasonal)" if known else f"seasonal={length} (--seasons {length})"
        yield Doubt(
            f"{series.name} is strongly seasonal, with a cycle of {length} periods, which distorts ρ. Use {option} or "
            "seasonally adjusted data.",
            "seasonal",
            series.name,
        )


def omitted_season_length(series: Observations, y: Floats) -> int | None:
    """The length of a strong seasonal pattern in `y`, which has no gaps."""
    known = seasons_of(series.spacing)
    lengths = (known,) if known else (4, 12) if series.spacing.frequency == "undated" else ()
    for length in lengths:
        if _seasonality(y, length):
            # A pattern that repeats every third period also repeats every twelfth.
            whole = _seasonal_squares(y, lengths[-1] if len(y) > 3 * lengths[-1] else length)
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
