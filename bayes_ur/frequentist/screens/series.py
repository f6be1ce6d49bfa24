"""Every screen of a series, behind the one function that the commands call."""

from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample, per_sample
from bayes_ur.frequentist.screens.explosive import beyond_unit_root

# With any of these doubts, ρ < 1 must not be read as "shocks die out and the series returns to its mean".
NOT_STATIONARY = frozenset({"explosive", "twice_integrated", "explosive_cycle", "unit_cycle", "fixed_cycle"})

# The traits that a method needs, all together, for a doubt not to touch it.
IMMUNITY = {
    "far_start": Traits.FREE_OF_START,
    "moving_average": Traits.ALLOWS_MOVING_AVERAGE,
    "influential_dates": Traits.RESISTS_RECORDING_ERRORS,
}


@per_sample
def series_doubts(sample: Sample) -> tuple[Doubt, ...]:
    """What the screens find in the series, the gravest first. The door's own notes are in `sample.notes`."""
    return beyond_unit_root(sample)


def doubts_for(sample: Sample, *methods: Traits, quick: bool = False) -> tuple[Doubt, ...]:
    """The doubts about the series that touch any of the methods with these traits.

    `quick` leaves out the screens that cost more than a classical interval.
    """
    doubts = () if quick else series_doubts(sample)
    return tuple(doubt for doubt in doubts if any(touches(doubt, traits) for traits in methods))


def touches(doubt: Doubt, traits: Traits) -> bool:
    """Whether a doubt about the series is one about a method with these traits."""
    return doubt.code not in IMMUNITY or IMMUNITY[doubt.code] not in traits
