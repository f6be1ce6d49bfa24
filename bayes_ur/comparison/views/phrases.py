"""What the reading and the guidance share: lists of methods, and how far two groups of intervals differ."""

from collections.abc import Sequence
from statistics import median

from bayes_ur.comparison.plan import Row
from bayes_ur.core.notes import listed

_FAR_APART = 0.25  # of the typical length, between two groups' midpoints
_NEGLIGIBLE = 0.02  # a difference in ρ


def labels(rows: Sequence[Row]) -> str:
    """The methods in a sentence. The table has them all, so a long list is cut short."""
    return listed([row.label for row in rows], most=len(rows) if len(rows) <= 6 else 4)


def do(rows: Sequence[Row], verb: str) -> str:
    """The methods, as the subject of a verb."""
    return f"{labels(rows)} {verb}{'s' * (len(rows) == 1)}"


def differ(first: Sequence[Row], second: Sequence[Row]) -> bool:
    """Whether two groups lie far apart, or take opposite sides on the unit root."""
    if not first or not second:
        return False
    length = median(upper - lower for lower, upper in map(_span, (*first, *second)))
    opposed = {1 in row.interval for row in first}.isdisjoint(1 in row.interval for row in second)
    return opposed or abs(middle(first) - middle(second)) > max(_FAR_APART * length, _NEGLIGIBLE)


def middle(rows: Sequence[Row]) -> float:
    """The typical midpoint."""
    return median(sum(_span(row)) / 2 for row in rows)


def _span(row: Row) -> tuple[float, float]:
    """The ends within the range that all methods share."""
    return min(max(row.interval.lower, -1), 1), min(max(row.interval.upper, -1), 1)


def format_pvalue(value: float) -> str:
    """A p-value in a sentence."""
    return "p < 0.001" if value < 0.001 else f"p = {value:.3f}"
