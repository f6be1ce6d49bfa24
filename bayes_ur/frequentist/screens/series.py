"""Every screen of a series, behind one function. A screen says what it found, and leaves the advice to `advice`."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, Note, code_of, codes
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample, per_sample
from bayes_ur.core.samples.derive import with_terms
from bayes_ur.frequentist.screens.bends import bent_trend
from bayes_ur.frequentist.screens.breaks import break_doubts
from bayes_ur.frequentist.screens.cycles import lasting_cycles
from bayes_ur.frequentist.screens.explosive import explosive, twice_integrated
from bayes_ur.frequentist.screens.influence import influential_dates, without_influential_dates
from bayes_ur.frequentist.screens.measures import run_screen
from bayes_ur.frequentist.screens.moving_average import moving_average
from bayes_ur.frequentist.screens.start import far_start
from bayes_ur.frequentist.screens.steps import step_doubts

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

Screen = Callable[[Sample], tuple[Note, ...]]


def series_doubts(sample: Sample, breaks: Screen = break_doubts) -> tuple[Note, ...]:
    """What the screens find in the series, the gravest first. The door's own notes are in `sample.notes`.

    `breaks` looks for breaks. The models put a full search in place of the quick screen.
    """
    doubts = quick_doubts(sample)
    spikes = tuple(doubt for doubt in doubts if doubt.code == "influential_dates")
    calm = without_influential_dates(sample) if spikes else sample
    has_known_mean = sample.trend != "n" and not sample.terms.unknown_breaks
    # An abrupt step passes for most other faults, and even for an explosive root.
    if has_known_mean and not _not_stationary(sample) and (steps := run_screen(step_doubts, calm)):
        return (*steps, *spikes)
    if above_one := run_screen(explosive, sample):
        others = tuple(doubt for doubt in _not_stationary(sample) if doubt.code != "explosive")
        # So can a trend that bends.
        return (*above_one, *(others or (_breaks_and_bends(sample, breaks) if sample.terms.degree > 0 else ())))
    if _not_stationary(sample) or not has_known_mean:
        return doubts
    shifts = _breaks_and_bends(calm, breaks)
    # An early shift passes for a far start, and seldom the reverse. The data cannot tell a far start from a bend in
    # a trend, though, nor shifts from a moving average, so there both doubts stand.
    if "likely_break" in codes(shifts) and sample.trend == "c":
        doubts = tuple(doubt for doubt in doubts if doubt.code != "far_start")
    return (*shifts, *doubts)


def touching(notes: Iterable[Note], *methods: Traits) -> tuple[Note, ...]:
    """Those of the notes that touch any of the methods with these traits."""
    return tuple(note for note in notes if any(touches(note, traits) for traits in methods))


def touches(note: str, traits: Traits) -> bool:
    """Whether a note on the series is one about a method with these traits."""
    return code_of(note) not in IMMUNITY or IMMUNITY[code_of(note)] not in traits


def _breaks_and_bends(sample: Sample, breaks: Screen) -> tuple[Note, ...]:
    """Breaks and a smooth bend. The data can seldom tell one from the other, so both doubts stand."""
    return (*run_screen(breaks, sample), *run_screen(bent_trend, sample))


@per_sample
def _not_stationary(sample: Sample) -> tuple[Doubt, ...]:
    # Two unit roots are often estimated as a slow cycle.
    return run_screen(twice_integrated, sample) or run_screen(lasting_cycles, sample)


@per_sample
def quick_doubts(sample: Sample) -> tuple[Doubt, ...]:
    """The screens that stop at a cheap first look unless something is amiss. One cause gets one doubt."""
    if sample.trend == "n":
        try:
            return quick_doubts(with_terms(sample, replace(sample.terms, trend="c")))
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
