"""Intervals over moving or expanding windows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Unpack

import pandas as pd

from bayes_ur.advice.remedies import with_remedies
from bayes_ur.comparison import records
from bayes_ur.comparison.method import Method, Methods
from bayes_ur.comparison.options import BatchOptions, WorkerOptions
from bayes_ur.comparison.outcomes import Rolled, Window
from bayes_ur.comparison.plan import Plan, Row, explain
from bayes_ur.comparison.table import IntervalTable
from bayes_ur.comparison.views import latex, text
from bayes_ur.core.checks import check_count
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import code_of, codes, warn_of
from bayes_ur.core.options import DataOptions, pick, takes
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples import derive
from bayes_ur.core.samples.door import make_sample, searches_for_breaks
from bayes_ur.frequentist.screens.explosive import explosive
from bayes_ur.frequentist.screens.measures import run_screen
from bayes_ur.render.exports import deliver
from bayes_ur.render.files import PathLike
from bayes_ur.render.result import View

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@takes(BatchOptions)
def rolling(
    y: Any,
    *,
    window: int,
    step: int = 1,
    expanding: bool = False,
    method: str | Method | None = None,
    methods: Methods = None,
    **options: Unpack[BatchOptions],
) -> "Rolling":
    """Intervals for ρ over moving or expanding windows.

    The order is chosen once, from the whole series. Each window takes the breaks and the gaps that fall inside it.

    Parameters
    ----------
    y
        The series: a pandas Series, an array or the like.
    window
        The periods in a window. With `expanding`, those in the first.
    step
        The periods between the ends of two windows.
    expanding
        Whether every window starts at the first observation.
    method
        One method. By default "rlrt", which is quick. "recommended" gives the intervals to report.
    methods
        Several methods, as in `compare`.

    Returns
    -------
    Rolling
        A mapping from each method's label to its intervals, oldest first.

    Examples
    --------
    >>> import bayes_ur as bu
    >>> gnp = bu.datasets.nelson_plosser()["real_gnp"]
    >>> bu.rolling(gnp, window=60, step=10, order=2, trend="ct").to_frame()[["start", "end", "n"]]
      start   end   n
    0  1909  1968  60
    1  1919  1978  60
    2  1929  1988  60
    """
    from bayes_ur.parallel.engine import Engine

    if method is not None and methods is not None:
        raise InputError("Give method or methods, not both.")
    chosen = next((given for given in (method, methods) if given is not None), default_method(options))
    plan, engine = Plan.checked(chosen, options), Engine(**pick(WorkerOptions, options))
    sample = make_sample(y, **pick(DataOptions, options))
    window, step = check_count("window", window, 2), check_count("step", step, 1)
    if window > sample.length:
        raise InputError(f"A window of {window} is longer than {sample.name}, which has {sample.length} periods.")
    if expanding not in (True, False):
        raise InputError(f"expanding must be True or False, not {expanding!r}.")
    spans = [(0 if expanding else stop - window, stop) for stop in range(window, sample.length + 1, step)]
    done: dict[int, tuple[Row, ...] | str] = {}
    engine.run(partial(_rows, sample, plan), spans, done.__setitem__, title="Windows")
    if all(isinstance(rows, str) for rows in done.values()):
        raise InputError(f"No window of {window} observations can be used. In the first, {done[0]}")
    windows = []
    for position, (start, stop) in enumerate(spans):
        if isinstance(rows := done[position], str):
            model = {"n": int(sample.observed[start:stop].sum()), "order": sample.order, "trend": sample.trend}
            rows = tuple(plan.failed(method, f"failed: {rows}", model) for method in plan.methods)
        windows.append(Window(start, stop, rows))
    result = Rolling(Rolled(sample, plan, bool(expanding), tuple(windows)))
    warn_of(result.notes)
    return result


def default_method(options: Mapping[str, Any]) -> str:
    """The method for windows where none is named: rlrt, unless it would decline them all."""
    return "bayes" if searches_for_breaks(options) else "rlrt"


def _rows(whole: Sample, plan: Plan, span: tuple[int, int]) -> tuple[Row, ...] | str:
    """Each method's row for one window, without its posterior, or the reason why the window cannot be used."""
    try:
        sample = derive.window(whole, *span)
    except InputError as error:
        return explain(error)
    # Of the slow screens a window needs only this one, without which rlrt would pass off an explosion as a unit root.
    above_one = with_remedies(run_screen(explosive, sample), sample)

    def row(method: Method) -> Row:
        found = plan.attempt(method, sample)
        notes = (*above_one, *(note for note in found.interval.notes if code_of(note) not in codes(above_one)))
        return replace(found, interval=replace(found.interval, notes=notes)).without_draws()

    return tuple(map(row, plan.methods))


@dataclass(frozen=True, eq=False, repr=False)
class Rolling(IntervalTable[Rolled], Mapping[str, tuple[Interval, ...]]):
    """A mapping from each method's label to its intervals, one for each window, oldest first.

    `notes` has each kind of note on the windows once, and `to_frame()` has every window's own.
    """

    @cached_property
    def _intervals(self) -> dict[str, tuple[Interval, ...]]:
        columns = zip(*(window.rows for window in self.outcome.windows), strict=True)
        return {rows[0].label: tuple(row.interval for row in rows) for rows in columns}

    def __getitem__(self, label: str) -> tuple[Interval, ...]:
        return self._intervals[label]

    def __iter__(self) -> Iterator[str]:
        return iter(self._intervals)

    def __len__(self) -> int:
        return len(self._intervals)

    @property
    def expanding(self) -> bool:
        """Whether every window starts with the series."""
        return self.outcome.expanding

    @property
    def ends(self) -> pd.Index:
        """The last date of each window."""
        return self.outcome.sample.index[[window.stop - 1 for window in self.outcome.windows]]

    @property
    def order(self) -> int:
        """The AR order of every window."""
        return self.outcome.sample.order

    def plot(self) -> "Figure":
        """The series, and under it each method's estimates and band against the windows' last dates.

        Marks under a band show the windows that seem explosive, and those with another warning.
        """
        from bayes_ur.plots.bands import bands

        explosive = {label: list(map(text.looks_explosive, intervals)) for label, intervals in self.items()}
        return bands(self.outcome.sample, self.ends, self, explosive, title=self.outcome.describe())

    def to_records(self) -> list[dict[str, Any]]:
        """Plain data for each window, as under "results" in the command's JSON."""
        return records.of_windows(self.outcome)

    def to_frame(self) -> pd.DataFrame:
        """A tidy table, with a row for each window and method."""
        return records.tidy(self.to_records())

    def to_latex(self, path: PathLike | None = None) -> str:
        """LaTeX tables that need only the booktabs package, which are also written to `path` if one is given."""
        return deliver(latex.windows(self.outcome), path)

    def view(self) -> View:
        figures = {"The series, and each window's interval at its last date": self.plot}
        return replace(text.windows(self.outcome), figures=figures)
