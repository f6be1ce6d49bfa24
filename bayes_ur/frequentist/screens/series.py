"""Every screen of a series, behind the one function that the commands call."""

from dataclasses import replace

from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, codes
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample, per_sample
from bayes_ur.core.samples.derive import with_terms
from bayes_ur.frequentist.screens.breaks import break_doubts
from bayes_ur.frequentist.screens.cycles import lasting_cycles
from bayes_ur.frequentist.screens.explosive import explosive, twice_integrated
from bayes_ur.frequentist.screens.influence import influential_dates, without_influential_dates
from bayes_ur.frequentist.screens.measures import run_screen
from bayes_ur.frequentist.screens.moving_average import moving_average
from bayes_ur.frequentist.screens.start import far_start

# With any of these doubts, ρ < 1 must not be read as "shocks die out and the series returns to its mean". The last is
# the door's name for a fixed cycle that follows the seasons.
NOT_STATIONARY = frozenset(
    {"explosive", "twice_integrated", "explosive_cycle", "unit_cycle", "fixed_cycle", "seasonal"}
)

# The traits that a method needs, all together, for a doubt not to touch it.
IMMUNITY = {
    "far_start": Traits.FREE_OF_START,
    "moving_average": Traits.ALLOWS_MOVING_AVERAGE,
    "influential_dates": Traits.RESISTS_RECORDING_ERRORS,
}


@per_sample
def series_doubts(sample: Sample) -> tuple[Doubt, ...]:
    """What the screens find in the series, the gravest first. The door's own notes are in `sample.notes`."""
    if above_one := run_screen(explosive, sample):
        others = tuple(doubt for doubt in _not_stationary(sample) if doubt.code != "explosive")
        # A trend that bends can pass for an explosive root.
        return (*above_one, *(others or (run_screen(break_doubts, sample) if sample.terms.degree > 0 else ())))
    doubts = _quick_doubts(sample)
    if _not_stationary(sample) or sample.trend == "n":
        return doubts
    calm = without_influential_dates(sample) if "influential_dates" in codes(doubts) else sample
    shifts = run_screen(break_doubts, calm)
    # An early shift passes for a far start, and seldom the reverse. The data cannot tell a far start from a bend in
    # a trend, though, nor shifts from a moving average, so there both doubts stand.
    if shifts and sample.trend == "c":
        doubts = tuple(doubt for doubt in doubts if doubt.code != "far_start")
    return (*shifts, *doubts)


def doubts_for(sample: Sample, *methods: Traits, quick: bool = False) -> tuple[Doubt, ...]:
    """The doubts about the series that touch any of the methods with these traits.

    `quick` leaves out the screens that cost more than a classical interval.
    """
    doubts = _quick_doubts(sample) if quick else series_doubts(sample)
    return tuple(doubt for doubt in doubts if any(touches(doubt, traits) for traits in methods))


def touches(doubt: Doubt, traits: Traits) -> bool:
    """Whether a doubt about the series is one about a method with these traits."""
    return doubt.code not in IMMUNITY or IMMUNITY[doubt.code] not in traits


@per_sample
def _not_stationary(sample: Sample) -> tuple[Doubt, ...]:
    # Two unit roots are often estimated as a slow cycle.
    return run_screen(twice_integrated, sample) or run_screen(lasting_cycles, sample)


@per_sample
def _quick_doubts(sample: Sample) -> tuple[Doubt, ...]:
    """The screens that stop at a cheap first look unless something is amiss. One cause gets one doubt."""
    if sample.trend == "n":
        try:
            return _quick_doubts(with_terms(sample, replace(sample.terms, trend="c")))
        except InputError:  # too short for a constant
            return ()
    # The other screens would take a lasting cycle, or a break that is still to be found, for their own fault.
    if _not_stationary(sample) or sample.terms.unknown_breaks:
        return _not_stationary(sample)
    dates = run_screen(influential_dates, sample)
    # Recording errors look like a moving average, and violent first values can hide how far out the next ones are.
    calm = without_influential_dates(sample) if dates else sample
    start = run_screen(far_start, sample) or run_screen(far_start, calm)
    return (*start, *dates, *run_screen(moving_average, calm))
