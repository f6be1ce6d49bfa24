"""A screen for a few dates that drive the estimate or the order, such as those of a pandemic or a typing error.

The suspects are the values between extreme jumps. The doubt is raised only if excluding them changes the answer.
"""

import numpy as np

from bayes_ur.core.arrays import Bools
from bayes_ur.core.dates.index import spans
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, listed
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.regression import adf_regression, least_squares
from bayes_ur.core.sample import Sample, per_sample
from bayes_ur.core.samples.derive import without
from bayes_ur.core.screens.values import exclusion
from bayes_ur.frequentist.intervals.rlrt import rlrt_interval
from bayes_ur.frequentist.screens.measures import deviations, jump_sizes
from bayes_ur.frequentist.screens.start import far_start

_FEWEST = 25  # observations
_JUMP, _HUGE = 4.0, 8.0  # robust standard deviations of the changes
_LULL = 4  # jumps that are further apart than this belong to different episodes
_MOST_DATES, _MOST_SHARE = 15, 0.15
_LESSER = 3.0  # an episode that is this many times milder than the worst is left alone
_MOST_JUMPS = 5  # of like size in an episode. More make a volatile era, which is as much the series as any other
_WORTH_A_LOOK, _MATERIAL = 1.1, 1.25  # moves of the estimate, in standard errors


def influential_dates(sample: Sample) -> tuple[Doubt, ...]:
    """The doubt that a few dates drive the answer, with the answer without them."""
    return _influence(sample)[0]


def without_influential_dates(sample: Sample) -> Sample:
    """The sample with those dates excluded, if there are any."""
    return _influence(sample)[1]


@per_sample
def _influence(sample: Sample) -> tuple[tuple[Doubt, ...], Sample]:
    suspects, largest = _suspects(sample)
    may_move_order = largest > _HUGE and not isinstance(sample.asked_order, int | np.integer)
    if not suspects.any() or not (may_move_order or suspects[: sample.order].any() or _sways(sample, suspects)):
        return (), sample
    try:
        calm = without(sample, np.flatnonzero(suspects).tolist(), sample.asked_order)
    except InputError:  # nothing else ever moved
        return (), sample
    before, after = rlrt_interval(sample, level=0.95), rlrt_interval(calm, level=0.95)
    moved = abs(after.estimate - before.estimate) > _MATERIAL * least_squares(calm).std_error
    if not (moved or (may_move_order and abs(calm.order - sample.order) > 1)):
        return (), sample
    reordered = calm.order != sample.order
    driven = " and ".join(["the estimate"] * moved + ["the order"] * reordered)
    now, then = (_answer(interval, with_order=reordered) for interval in (before, after))
    dates, them = ("One date drives", "it") if suspects.sum() == 1 else ("A few dates drive", "them")
    text = (
        f"{dates} {driven} for {sample.name}: {listed(spans(sample.index, suspects))}. With {them} rlrt gives ρ = "
        f"{now}, and without {them} {then} (95% intervals)."
    )
    facts = {"dates": spans(sample.index, suspects), "option": exclusion(sample.series, suspects)}
    return (Doubt(text, "influential_dates", sample.name, **facts),), calm


def _answer(interval: Interval, *, with_order: bool) -> str:
    return interval.format() + f" at order {interval.order}" * with_order


def _suspects(sample: Sample) -> tuple[Bools, float]:
    """The values inside the most violent episodes, and the size of the largest jump in those."""
    suspects, largest, at = np.zeros(sample.length, dtype=bool), 0.0, np.flatnonzero(sample.observed)
    # Over a gap of m periods, a random walk moves √m times as far.
    sizes = jump_sizes(deviations(sample)[at]) / np.sqrt(at[1:] - at[:-1])
    if sample.n < _FEWEST or sizes.max() < _JUMP:
        return suspects, largest
    jumps, room = np.flatnonzero(sizes > _JUMP), int(min(_MOST_DATES, _MOST_SHARE * sample.n))
    episodes = np.split(jumps, np.flatnonzero(np.diff(jumps) > _LULL) + 1)
    for episode in sorted(episodes, key=lambda episode: -sizes[episode].max()):
        size = float(sizes[episode].max())
        if not room or size < largest / _LESSER:
            break
        worst = episode[sizes[episode] > size / _LESSER]
        if len(worst) > _MOST_JUMPS:
            break
        # Where the whole episode is too long, its core may not be.
        for core in (episode, worst):
            if 0 < len(inside := at[slice(*_extent(sample, int(core[0]), int(core[-1])))]) <= room:
                suspects[inside], room, largest = True, room - len(inside), max(largest, size)
                break
    return suspects, largest


def _extent(sample: Sample, first: int, last: int) -> tuple[int, int]:
    """The slice of the observed values that lie between an episode's first jump and its last.

    A lone jump is a shock or a shift, and leaves nothing to exclude. At either end of the series, though, the jump
    there or back cannot be seen.
    """
    if first >= _LULL - 1 and last < sample.n - _LULL:
        return first + 1, last + 1
    y = deviations(sample)[sample.observed]
    returns = abs(y[last + 1] - y[first]) < np.abs(np.diff(y[first : last + 2])).max() / 2
    if first == 0 and far_start(sample):
        return 0, 0
    if not returns and first < _LULL - 1:
        return 0, last + 1
    return first + 1, sample.n if not returns and last >= sample.n - _LULL else last + 1


def _sways(sample: Sample, suspects: Bools) -> bool:
    """Whether least squares moves enough without the suspects for a closer look to be worth its cost."""
    rest = adf_regression(np.where(suspects, np.nan, sample.standardised), sample.order, sample.terms)
    return abs(rest.rho - least_squares(sample).rho) > _WORTH_A_LOOK * rest.std_error
