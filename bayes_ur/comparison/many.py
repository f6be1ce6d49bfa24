"""The same comparison for many series."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Unpack

import pandas as pd

from bayes_ur.comparison import records
from bayes_ur.comparison.method import Methods
from bayes_ur.comparison.options import BatchOptions, WorkerOptions
from bayes_ur.comparison.outcomes import Compared, ManyCompared
from bayes_ur.comparison.plan import Plan, explain
from bayes_ur.comparison.side_by_side import Comparison, compare_sample
from bayes_ur.comparison.table import IntervalTable
from bayes_ur.comparison.views import latex, text
from bayes_ur.core.errors import InputError, reraise_interrupt
from bayes_ur.core.frames import named_series
from bayes_ur.core.notes import warn_of
from bayes_ur.core.options import DataOptions, pick, takes
from bayes_ur.core.records.interval import percent
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.door import make_sample
from bayes_ur.render.exports import deliver
from bayes_ur.render.files import PathLike
from bayes_ur.render.result import View

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@takes(BatchOptions)
def compare_many(frame: Any, *, methods: Methods = None, **options: Unpack[BatchOptions]) -> "Comparisons":
    """`compare` for each of many series.

    The series may start and end at different dates. Each gets exactly the numbers that `compare` gives it with the
    same seed. One that cannot be used is listed in `failures` and the others carry on; if none can, that is an error.

    Parameters
    ----------
    frame
        A DataFrame with a column for each series, a dictionary of series, or a Series or DataFrame in long form, with
        a row for each unit and date.
    methods
        The methods, as in `compare`.

    Returns
    -------
    Comparisons
        A mapping from each series' name to its `Comparison`.

    Examples
    --------
    >>> import bayes_ur as bu
    >>> tables = bu.compare_many(bu.datasets.nelson_plosser(), methods="rlrt", order=2, trend="ct")
    >>> len(tables), tables["real_gnp"]["rlrt"].format_pieces()
    (14, '[0.757, 1]')
    """
    from bayes_ur.parallel.engine import Engine

    plan, engine = Plan.checked(methods, options), Engine(**pick(WorkerOptions, options))
    columns, model = named_series(frame, "compare_many"), pick(DataOptions, options)
    samples: dict[str, Sample] = {}
    failures: dict[str, str] = {}
    for name, series in columns.items():
        try:
            if isinstance(series, InputError):  # the command could not read it
                raise series
            samples[name] = make_sample(series, **model)
        except Exception as error:
            reraise_interrupt(error)
            failures[name] = explain(error)
    if not samples:
        reasons = list(dict.fromkeys(failures.values()))
        raise InputError(reasons[0] if len(reasons) == 1 else f"None of the series can be used. {reasons[0]}")
    done: dict[int, Compared] = {}
    engine.run(partial(compare_sample, plan=plan), list(samples.values()), done.__setitem__, title="Series")
    usable = {name: done[position] for position, name in enumerate(samples)}
    results = Comparisons(ManyCompared(tuple(columns), usable, failures, plan, model["order"], model["missing"]))
    warn_of(results.notes)
    return results


@dataclass(frozen=True, eq=False, repr=False)
class Comparisons(IntervalTable[ManyCompared], Mapping[str, Comparison]):
    """A mapping from each series' name to its `Comparison`."""

    @cached_property
    def _results(self) -> dict[str, Comparison]:
        return {name: Comparison(compared) for name, compared in self.outcome.usable.items()}

    def __getitem__(self, name: Any) -> Comparison:
        if str(name) in self.failures:
            raise KeyError(f"{name!r} could not be used: {self.failures[str(name)]}")
        return self._results[str(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    @property
    def failures(self) -> Mapping[str, str]:
        """The reason for each series that could not be used. Tables and exports keep their rows."""
        return self.outcome.failures

    def plot(self) -> "Figure":
        """A panel for the recommended interval and one for each method, with every series' interval."""
        from bayes_ur.plots.forest import forests

        names = self.outcome.names
        columns = zip(*map(self.outcome.shown_rows, names), strict=True)
        panels = {rows[0].label: [row.interval for row in rows] for rows in columns}
        return forests(names, panels, title=f"Estimates and {percent(self.level)} intervals for ρ")

    def to_records(self) -> list[dict[str, Any]]:
        """Plain data for each series, as under "results" in the command's JSON."""
        return records.of_series(self.outcome, records.full)

    def to_frame(self) -> pd.DataFrame:
        """A tidy table, with a row for each series and method."""
        return records.tidy(records.of_series(self.outcome, records.brief))

    def to_latex(self, path: PathLike | None = None) -> str:
        """LaTeX tables that need only the booktabs package, which are also written to `path` if one is given."""
        return deliver(latex.many(self.outcome), path)

    def view(self) -> View:
        return text.overview(self.outcome)
