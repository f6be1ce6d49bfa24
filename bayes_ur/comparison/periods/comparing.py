"""Dividing a series at the user's dates, and analysing each period alone."""

from functools import partial
from itertools import pairwise
from typing import Any, Unpack

from bayes_ur.comparison.method import Methods
from bayes_ur.comparison.options import BatchOptions, WorkerOptions
from bayes_ur.comparison.outcomes import Compared
from bayes_ur.comparison.periods.outcome import Divided
from bayes_ur.comparison.periods.result import Periods
from bayes_ur.comparison.plan import Plan
from bayes_ur.comparison.side_by_side import compare_sample
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import warn_of
from bayes_ur.core.options import DataOptions, pick, takes
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples import derive
from bayes_ur.core.samples.door import make_sample, regime_starts, searches_for_breaks
from bayes_ur.parallel.engine import Engine


@takes(BatchOptions)
def compare_periods(y: Any, *, at: Any, methods: Methods = None, **options: Unpack[BatchOptions]) -> Periods:
    """Whether ρ differs between periods whose dates you know.

    Each period is analysed alone, as by `compare`, with its own mean and at the order that the whole series gets. A
    date that was picked by looking at the data overstates the evidence for a change: `varying` needs none.

    Parameters
    ----------
    y
        The series: a pandas Series, an array or the like.
    at
        The first date of each period after the first: one date, or a list. A series without dates takes positions.
    methods
        The methods, as in `compare`. By default "bayes_robust" and "grid_bootstrap", which is not misled by a period
        that starts far from its own mean. With `breaks="auto"`, which those decline, it is "bayes".

    Returns
    -------
    Periods
        A sequence with a `Comparison` for each period, and the differences between them.

    Examples
    --------
    >>> import bayes_ur as bu
    >>> inflation = bu.read_series(bu.datasets.deflators(), "pce", growth=True, start=1960, end=2019)
    >>> periods = bu.compare_periods(inflation, at="1984", methods="chr")
    >>> periods[1].start, periods.difference(0, 1).estimate < 0
    ('1984Q1', True)
    """
    plan = Plan.checked(default_methods(options) if methods is None else methods, options)
    engine, whole = Engine(**pick(WorkerOptions, options)), make_sample(y, **pick(DataOptions, options))
    if not (starts := regime_starts(whole.series, at, "dividing date")):
        raise InputError('at names no date. Give the first date of each later period, as in at="1984" (--at 1984).')
    samples = [_period(whole, *span) for span in pairwise([0, *starts, whole.length])]
    done: dict[int, Compared] = {}
    engine.run(partial(compare_sample, plan=plan), samples, done.__setitem__, title="Periods")
    result = Periods(Divided(whole, plan, tuple(done[position] for position in range(len(samples)))))
    warn_of(result.notes)
    return result


def default_methods(options: Any) -> str:
    """The methods for periods where none is named."""
    return "bayes" if searches_for_breaks(options) else "bayes_robust,grid_bootstrap"


def _period(whole: Sample, start: int, stop: int) -> Sample:
    try:
        return derive.window(whole, start, stop)
    except InputError as error:
        raise InputError(
            f"The period {whole.label(start)} to {whole.label(stop - 1)} cannot be used: {error}"
        ) from None
