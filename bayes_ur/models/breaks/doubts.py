"""Doubts about steps that the search for breaks cannot find: those beyond its prior, and those near either end."""

from collections.abc import Sequence

import numpy as np

from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.screens.breaks import likely_breaks
from bayes_ur.frequentist.screens.steps import (
    Step,
    around_steps,
    describe_steps,
    groups_of,
    lasting_steps,
    step_facts,
    with_breaks,
)
from bayes_ur.models.breaks.prior import BreakPrior

_BEYOND = 5.0  # prior standard deviations


def overlooked_steps(sample: Sample, prior: BreakPrior) -> tuple[Doubt, ...]:
    """A doubt if the series makes a lasting step that the model must call a shock at a unit root.

    The normal prior all but rules out a huge shift, whereas Student-t errors allow a shock of any size.
    """
    regime, steps = prior.regime_length(sample.length), lasting_steps(sample)
    at_ends = [step for step in steps if min(step.position, sample.length - step.position) < regime]
    for chosen in groups_of(at_ends):
        if around := _beside_other_breaks(sample, chosen):
            text = (
                f"{describe_steps(sample, chosen)} The search cannot put a break there, since each regime must hold "
                f"{regime} periods (the shortest_regime of a BreakPrior), so it overstates ρ. With that break, rlrt "
                f"gives {around.format()} (95%)."
            )
            return (Doubt(text, "step_near_end", sample.name, rho=around.estimate, **step_facts(sample, chosen)),)
    if huge := [step for step in steps if step.size > _BEYOND * prior.shift_sd and step not in at_ends]:
        text = (
            f"{describe_steps(sample, huge)} That is far beyond the prior on the shifts (the shift_sd of a "
            "BreakPrior), so the search may take it for a shock and overstate ρ."
        )
        return (Doubt(text, "huge_step", sample.name, **step_facts(sample, huge)),)
    return ()


def _beside_other_breaks(sample: Sample, steps: Sequence[Step]) -> Interval | None:
    """`around_steps`, given the breaks that the search is likely to find by itself."""
    try:
        others = likely_breaks(with_breaks(sample, (step.position for step in steps)))
        return around_steps(with_breaks(sample, others), steps)
    except (InputError, np.linalg.LinAlgError):  # too short for these breaks
        return None
