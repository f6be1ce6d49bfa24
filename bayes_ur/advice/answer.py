"""The recommended interval in words, and as plain data."""

import math
from typing import Any, Literal

from bayes_ur.advice.adviser import MISREADINGS
from bayes_ur.core.dates.units import Unit, period_unit
from bayes_ur.core.notes import Doubt, code_of, codes
from bayes_ur.core.records.interval import TARGET_WORDS, Estimate, Interval, percent
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.screens.series import NOT_STATIONARY
from bayes_ur.render.exports import interval_record

Verdict = Literal[
    "none", "out_of_range", "close_call", "holds_one", "above_one", "around_one", "cycle", "below_one", "stationary"
]

HALF_LIFE_KEYS = ("half_life", "half_life_lower", "half_life_upper")
_VERDICTS: dict[Verdict, str] = {
    "none": "",
    "out_of_range": "But the series may be explosive or twice integrated, so do not take that at face value.",
    "close_call": "Whether it holds 1 is a close call: another seed may differ.",
    "holds_one": "A unit root cannot be ruled out.",
    "above_one": "That points to an explosive series.",
    "around_one": "Values above 1 remain possible, so stationarity is not established.",
    "cycle": "That does not make the series stationary, since it seems to have a cycle that lasts.",
    "below_one": "That excludes a unit root, subject to what follows.",
    "stationary": "Shocks die out, and the series returns to {centre}.",
}
# Codes of the notes that belong under the answer even where they are no doubts.
_ON_THE_ANSWER = MISREADINGS | {"slow_tail", "possible_break", "prior_at_one", "volatility", "outliers"}


def verdict(interval: Interval) -> Verdict:
    """What follows from an interval and the doubts in its notes, and no more."""
    found = codes(interval.notes)
    if not interval.pieces:
        return "none"
    if interval.lower > 1:
        return "above_one"
    if found & {"explosive", "twice_integrated"}:
        return "out_of_range"
    if "close_call" in found:
        return "close_call"
    if 1 in interval:
        return "holds_one"
    if interval.upper > 1:
        return "around_one"
    if found & NOT_STATIONARY:
        return "cycle"
    doubted = "prior_at_one" in found or any(isinstance(note, Doubt) for note in interval.notes)
    return "below_one" if doubted else "stationary"


def half_life(interval: Interval) -> Estimate | None:
    """The interval's half-life, unless it has none or shocks may never fade."""
    return interval.half_life if interval.has_half_life and not codes(interval.notes) & NOT_STATIONARY else None


def answer(interval: Interval, sample: Sample) -> tuple[str, ...]:
    """The lines with which a result opens: ρ with its verdict, and the half-life."""
    if not interval.pieces:
        return (interval.notes[-1],)
    lines = [
        f"{TARGET_WORDS[interval.target]} = {interval.format_estimate()}, {percent(interval.level)} interval "
        f"{interval.format_pieces()}. {_VERDICTS[verdict(interval)].format(centre=_centre(sample))}"
    ]
    if (life := half_life(interval)) and life.estimate < math.inf:
        lines.append(f"Half of a shock is gone after {life.format()}.")
    elif life and life.lower < math.inf:
        shortest = period_unit(sample.series.spacing).format(life.lower)
        lines.append(f"A shock takes at least {shortest} to halve, and may never do so.")
    return tuple(lines)


def caveats(interval: Interval) -> list[str]:
    """The notes that belong right under the answer: what widened it, and the doubts that bear on it."""
    notes = interval.notes if interval.pieces else interval.notes[:-1]
    return [note for note in notes if isinstance(note, Doubt) or code_of(note) in _ON_THE_ANSWER]


def remarks(interval: Interval) -> list[str]:
    """The other notes, such as how the file was read. They go under the table."""
    said = caveats(interval)
    return [note for note in interval.notes if note not in said and code_of(note) not in ("close_call", "failed")]


def _centre(sample: Sample) -> str:
    terms = sample.terms
    centre = "mean" if terms.trend == "c" else "trend"
    if terms.breaks or terms.slope_breaks or terms.unknown_breaks:
        return f"the {centre} of its regime"
    return f"its fitted {centre}" if terms.regressors or terms.seasons > 1 else f"its {centre}"


def record(interval: Interval, sample: Sample) -> dict[str, Any]:
    """The recommended interval as plain data, with its verdict and its half-life in the data's own unit."""
    life = interval.half_life if interval.has_half_life else None
    return (
        interval_record(interval)
        | half_life_record(life, period_unit(sample.series.spacing))
        | {"verdict": verdict(interval)}
    )


def half_life_record(life: Estimate | None, unit: Unit) -> dict[str, float]:
    """A half-life and its ends in the `unit`, or NaN for a method that gives none."""
    periods = (life.estimate, life.lower, life.upper) if life else (math.nan,) * 3
    return {name: count * unit.size for name, count in zip(HALF_LIFE_KEYS, periods, strict=True)}
