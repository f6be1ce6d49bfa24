"""Periods and their differences in words and tables."""

import math

from bayes_ur.advice.adviser import NAME
from bayes_ur.advice.answer import caveats
from bayes_ur.comparison.periods.changes import Change, shown_rows
from bayes_ur.comparison.periods.outcome import CHOSEN_DATES, Divided
from bayes_ur.comparison.plan import Row
from bayes_ur.core.notes import Doubt, listed
from bayes_ur.core.records.interval import percent
from bayes_ur.render.result import View
from bayes_ur.render.tables import Table


def view(divided: Divided) -> View:
    """The answer, the doubts that bear on it, and then the periods and their differences by every method."""
    shared = divided.sample.series.notes
    doubts = [note for note in shared if isinstance(note, Doubt)]
    own = divided.attribute([caveats(period.recommended) for period in divided.periods])
    return View(
        "Periods", divided.sample.describe(), [_periods(divided), _differences(divided)],
        [note for note in shared if note not in doubts], seed=divided.plan.seed,
        answer=answers(divided), caveats=[*doubts, *own, CHOSEN_DATES],
    )  # fmt: skip


def answers(divided: Divided) -> tuple[str, ...]:
    """A line on each change, by the recommended intervals."""
    lines = []
    for pair, changes in divided.changes.items():
        found, (first, second) = changes[NAME], (divided.names[at] for at in pair)
        if math.isnan(found.lower):
            lines.append(f"{first} and {second} cannot be compared, since one of them has no sound interval.")
            continue
        before, after = (divided.periods[at].recommended.format_estimate() for at in pair)
        verdict, (estimate, interval) = _verdict(found), _figures(found)
        others = [label for label, other in changes.items() if _verdict(other)]
        lines.append(
            f"{f'Persistence {verdict}' if verdict else 'No change is established'}: ρ = {before} in {first}, and "
            f"{after} in {second}. The difference is {estimate}, {percent(divided.plan.level)} interval {interval}."
            + f" It excludes 0 only by {listed(others)}, whose assumptions are stronger."
            * bool(others and not verdict)
        )
    return tuple(lines)


def _verdict(found: Change) -> str:
    return "fell" if found.upper < 0 else "rose" if found.lower > 0 else ""


def _periods(divided: Divided) -> Table:
    def cells(row: Row) -> list[str]:
        if not row.interval.pieces:
            return [row.reason or "no interval"]
        life = row.half_life.format() if row.half_life else ""
        return [row.interval.format_estimate(), row.interval.format_pieces(), life]

    rows = [
        [name * (label == NAME), label, *cells(row)]
        for name, period in zip(divided.names, divided.periods, strict=True)
        for label, row in shown_rows(period).items()
    ]
    headings = ["period", "method", "ρ", f"{percent(divided.plan.level)} interval", "half-life"]
    return Table(headings, rows, ["ρ"], caption="Persistence by period")


def _differences(divided: Divided) -> Table:
    def cells(found: Change) -> list[str]:
        if math.isnan(found.lower):
            return ["no sound interval in one of the periods"]
        return [*_figures(found), _probability(found.probability_of_fall)]

    def name(pair: tuple[int, int]) -> str:
        return " less ".join(f"from {divided.periods[at].sample.label(0)}" for at in reversed(pair))

    rows = [
        [name(pair) * (label == NAME), label, *cells(found)]
        for pair, changes in divided.changes.items()
        for label, found in changes.items()
    ]
    headings = ["periods", "method", "difference", f"{percent(divided.plan.level)} interval", "P(fall)"]
    key = ["Each interval keeps its level by itself, and not jointly with the others."] * (len(divided.changes) > 1)
    return Table(headings, rows, ["difference", "P(fall)"], key, caption="Differences in ρ between periods")


def _figures(found: Change) -> tuple[str, str]:
    """The estimate and the interval, to three decimals, or to two digits of the interval's length if that is more."""
    digits = max(3, 1 - math.floor(math.log10(min(max(found.upper - found.lower, 1e-9), 1))))
    estimate, lower, upper = (f"{value:+.{digits}f}".replace("inf", "∞") for value in found[:3])
    return estimate, f"[{lower}, {upper}]"


def _probability(value: float) -> str:
    return "" if math.isnan(value) else "> 0.99" if value > 0.99 else "< 0.01" if value < 0.01 else f"{value:.2f}"
