"""Values that may not be data: a typing error, or a stretch that was filled in by interpolation."""

from collections.abc import Iterator
from shlex import quote

import numpy as np

from bayes_ur.core.arrays import Bools, Floats, runs
from bayes_ur.core.dates.index import label, spans
from bayes_ur.core.notes import Doubt, listed
from bayes_ur.core.series import Observations

_WILD_SHARE = 0.8  # of the sum of squares
_STRAIGHT = 0.05  # a second difference, over the slope and over their mean size. Taking logs bends a line a little
_SHORTEST_LINE, _FEWEST_ON_LINES = 3, 4  # values strictly inside a line, and inside all of them
_NEARBY = 25
_BY_CHANCE = 1e-4
_MOST_RANGES = 5


def suspect_values(series: Observations, standardised: Floats) -> tuple[Doubt, ...]:
    """Doubts about a value that dwarfs the rest, and about values on straight lines."""
    return (*_wild_value(series, standardised), *_interpolation(series))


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
        text = f"One value of {series.name}, {value}, dwarfs the rest. If it is wrong, correct it or exclude its date."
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
    # One run of ties may be a value that was carried forward.
    steps, ties = real / real.min(), (len(runs(np.abs(change) <= noise)) - 1) / len(change)
    grid = real.min() if np.abs(steps - steps.round()).max() < 0.01 else 0.0
    for start, stop in lines:
        nearby, worst = others[max(start - _NEARBY, 0) : stop + _NEARBY], bends[start:stop].max()
        if len(nearby := nearby[~np.isnan(nearby)]) and nearby.max() > noise:
            repeats = np.mean(nearby <= (noise if worst <= noise else 2 * _STRAIGHT * nearby.mean()))
            chance = min(max(max(worst, grid) / nearby.mean(), ties, repeats), 1)
            inside[start + 1 : stop + 1] = len(y) * chance ** (stop - start) < _BY_CHANCE
    return inside
