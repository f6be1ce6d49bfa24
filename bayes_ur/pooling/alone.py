"""What each series of a panel says alone."""

from bayes_ur.comparison.plan import Plan
from bayes_ur.core.records.interval import Interval
from bayes_ur.pooling.panel import Panel


def alone_intervals(panel: Panel, level: float) -> dict[str, Interval]:
    """Each series' `rlrt` interval, which takes every kind of term and gap. One that fails has the reason as a note."""
    plan = Plan.checked("rlrt", {"level": level, "seed": 0})
    return {sample.name: plan.attempt(plan.methods[0], sample).interval for sample in panel.samples}
