"""Which of a panel's two intervals to report, the pooled posterior's or the mean group's, and the answer in words."""

from collections.abc import Iterable
from dataclasses import replace

from bayes_ur.advice.answer import answer
from bayes_ur.core.notes import codes
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.sample import Sample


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


def sentences(recommended: Interval, mean_group: Interval, reason: str, sample: Sample) -> tuple[str, ...]:
    """The typical ρ, its half-life, and whose interval it is. `sample` is any series of the panel."""
    rho, *half_life = answer(replace(recommended, notes=()), sample)  # a doubt about one series is not about the panel
    check = "The mean group does not contradict it." if mean_group.pieces else mean_group.notes[-1]
    whose = reason or f"The pooled posterior's interval is recommended. {check}"
    return f"For the typical series, {rho}", *half_life, whose
