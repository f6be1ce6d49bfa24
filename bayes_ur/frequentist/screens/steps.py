"""A screen for abrupt, lasting steps that a search for breaks overlooks, as when an index is rebased.

A search takes a huge step for a shock at a unit root, and never looks near either end of the series. Here the suspects
are the largest jumps. The doubt is raised only if a break at their dates changes the answer.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from shlex import quote
from typing import NamedTuple

import numpy as np

from bayes_ur.core.notes import Doubt, listed
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.sample import Sample, per_sample
from bayes_ur.core.samples.derive import with_terms
from bayes_ur.frequentist.intervals.rlrt import rlrt_interval
from bayes_ur.frequentist.screens.measures import deviations, robust_scale

_FEWEST = 25  # observations
_SUSPECTS, _MOST_STEPS = 8, 3
_SHORTEST, _REACH = 3, 10  # values on either side of a step: fewer are outliers
_END = 0.1  # the share of the series at either end in which the screen for breaks does not look
_NEAR_END, _LARGE, _HUGE = 2.0, 6.0, 15.0  # robust standard deviations of the changes
_LONGER = 1.5  # times as far from 1: how far a huge step must move the interval's lower end


class Step(NamedTuple):
    """The first period of the new level, and the jump there in robust standard deviations of the changes."""

    position: int
    size: float


@per_sample
def step_doubts(sample: Sample) -> tuple[Doubt, ...]:
    """The doubt that abrupt steps make the series look persistent, with the answer around them."""
    for chosen in groups_of(lasting_steps(sample)):
        if around := around_steps(sample, chosen):
            text = (
                f"{describe_steps(sample, chosen)} That pushes ρ towards 1: with a break there, rlrt gives "
                f"{around.format()} (95%)."
            )
            return (Doubt(text, "likely_break", sample.name, rho=around.estimate, **step_facts(sample, chosen)),)
    return ()


def lasting_steps(sample: Sample) -> tuple[Step, ...]:
    """The largest jumps after which the series stays at its new level, if they are large or near an end."""
    if sample.n < _FEWEST:
        return ()
    times = np.flatnonzero(sample.observed)
    y, apart = deviations(sample)[times], np.diff(times)
    y = y - np.median(np.diff(y) / apart) * times  # a step tilts the fitted trend
    jumps, steps = np.diff(y), []
    # Over a gap of m periods, a random walk moves √m times as far.
    sizes = np.abs(jumps) / np.sqrt(apart)
    suspects = np.argsort(-sizes)[:_SUSPECTS]
    sizes /= robust_scale(np.delete(jumps, suspects[sizes[suspects] > _HUGE * np.median(sizes)]))
    for at in suspects + 1:
        room = min(at, sample.n - at)
        if room >= _SHORTEST and sizes[at - 1] > (_NEAR_END if room < _END * sample.n else _LARGE):
            reach = min(room, _REACH)
            lasting = np.median(y[at : at + reach]) - np.median(y[at - reach : at])
            if 0.5 < lasting / jumps[at - 1] < 2:
                steps.append(Step(int(times[at]), float(sizes[at - 1])))
    return tuple(steps[:_MOST_STEPS])


def groups_of(steps: Sequence[Step]) -> list[Sequence[Step]]:
    """The steps to try: the large ones together, since each hides the effect of the others, and then each alone."""
    large = tuple(step for step in steps if step.size > _LARGE)
    return [group for group in dict.fromkeys([large, *((step,) for step in steps)]) if group]


def with_breaks(sample: Sample, positions: Iterable[int]) -> Sample:
    """The sample with known breaks at these positions too, and no search for others."""
    breaks = tuple(sorted({*sample.terms.breaks, *positions}))
    return with_terms(sample, replace(sample.terms, breaks=breaks, unknown_breaks=False))


def around_steps(sample: Sample, steps: Sequence[Step]) -> Interval | None:
    """`rlrt` with breaks at the steps, if they change its answer."""
    stepped = with_breaks(sample, (step.position for step in steps))
    without, around = (rlrt_interval(each, level=0.95) for each in (sample, stepped))
    if steps[0].size > _HUGE and 1 - around.lower > _LONGER * (1 - without.lower):
        return around
    # The dates were chosen by looking, so a small step must move the answer beyond doubt.
    cautious = around if steps[0].size > _LARGE else rlrt_interval(stepped, level=0.999)
    return around if around.estimate < without.lower and cautious.upper < without.estimate else None


def describe_steps(sample: Sample, steps: Sequence[Step]) -> str:
    """A sentence that says where the series steps, and how far."""
    dates = listed([sample.label(step.position) for step in sorted(steps)])
    what, most = ("a lasting step", "") if len(steps) == 1 else ("lasting steps", "up to ")
    return f"{sample.name} makes {what} at {dates}, {most}{steps[0].size:,.0f} times its usual change."


def step_facts(sample: Sample, steps: Sequence[Step]) -> dict[str, object]:
    """The dates of the steps, and the option that fits them together with the known breaks."""
    dates = [sample.label(step.position) for step in sorted(steps)]
    every = [sample.label(at) for at in sorted({*sample.terms.breaks, *(step.position for step in steps)})]
    items = ", ".join(f'"{date}"' for date in every)
    return {"dates": dates, "option": f"breaks=[{items}] ({' '.join(f'--break {quote(date)}' for date in every)})"}
