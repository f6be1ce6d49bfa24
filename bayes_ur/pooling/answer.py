"""Which of a panel's two intervals to report, the pooled posterior's or the mean group's, and the answer in words."""

from collections.abc import Iterable

from bayes_ur.core.notes import codes
from bayes_ur.core.records.interval import Interval, format_rho, percent


def disjoint(lower: float, upper: float, mean_group: Interval) -> bool:
    """Whether the typical ρ's interval, with these ends, has nothing in common with the mean group's."""
    return lower > mean_group.upper or upper < mean_group.lower


def reason_for_mean_group(typical: Interval, mean_group: Interval, notes: Iterable[str]) -> str:
    """The sentence on why the mean group is the answer, or "" if it is not. Both intervals are at 95%."""
    if not mean_group.pieces:
        return ""
    if "conflict" in codes(notes) or disjoint(typical.lower, typical.upper, mean_group):
        why = "the pooled posterior conflicts with what the series say when every date counts alike"
    elif "remaining_correlation" in codes(notes):
        why = "the shocks are more correlated than the pooled model allows, which makes that model too sure"
    else:
        return ""
    return f"The mean group's interval is recommended, because {why}."


def sentences(recommended: Interval, mean_group: Interval, reason: str) -> tuple[str, ...]:
    """The typical ρ, its half-life, and whose interval it is."""
    check = "The mean group does not contradict it." if mean_group.pieces else mean_group.notes[-1]
    return (
        f"The typical ρ is {format_rho(recommended.estimate)}, {percent(recommended.level)} interval "
        f"{recommended.format_pieces()}. A unit root {'cannot be' if 1 in recommended else 'is'} ruled out.",
        f"The half-life of a shock is {recommended.half_life.format()}.",
        reason or f"The pooled posterior's interval is recommended. {check}",
    )
