"""Intervals over moving or expanding windows."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from bayes_ur.comparison import latex, layout
from bayes_ur.comparison.method import Method, Methods
from bayes_ur.comparison.notes import prefixed
from bayes_ur.comparison.plan import Plan, explain
from bayes_ur.comparison.records import Tabular, interval_record
from bayes_ur.core.checks import check_count
from bayes_ur.core.door import make_sample
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import warn_of
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.sample import Order, Sample
from bayes_ur.frequentist.screens.explosive import beyond_unit_root
from bayes_ur.render.tables import Block

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bayes_ur.parallel.engine import Engine

Span = tuple[int, int]  # the position of a window's first observation, and the one after its last


def rolling(
    y: Any,
    *,
    window: int,
    step: int = 1,
    expanding: bool = False,
    method: str | Method | None = None,
    methods: Methods = None,
    order: Order = None,
    trend: str = "c",
    level: float = 0.95,
    seed: int | None = None,
    breaks: Any = None,
    seasonal: bool | int = False,
    workers: int | None = None,
    client: Any = None,
    progress: bool | None = None,
) -> "Rolling":
    """Intervals for ρ over windows of `window` observations, whose ends lie `step` apart.

    With `expanding`, every window starts at the first observation, and `window` is the length of the first. Give one
    `method` ("rlrt" by default) or several `methods`. The order is chosen once, from the whole series, and each window
    takes the breaks that fall inside it. The other arguments mean what they do in `compare` and `compare_many`.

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
    plan = Plan.checked(next((given for given in (method, methods) if given is not None), "rlrt"), level, seed)
    sample = make_sample(y, order=order, trend=trend, breaks=breaks, seasonal=seasonal)
    result = roll(sample, plan, Engine(workers, client, progress), window=window, step=step, expanding=expanding)
    warn_of(result.notes)
    return result


def roll(sample: Sample, plan: Plan, engine: "Engine", *, window: int, step: int, expanding: bool) -> "Rolling":
    """The windows of a checked sample. It warns of nothing."""
    window, step = check_count("window", window, 2), check_count("step", step, 1)
    if window > sample.n:
        raise InputError(f"A window of {window} is longer than {sample.name}, which has {sample.n} observations.")
    if expanding not in (True, False):
        raise InputError(f"expanding must be True or False, not {expanding!r}.")
    spans = tuple((0 if expanding else end - window, end) for end in range(window, sample.n + 1, step))
    series = pd.Series(sample.values, sample.index, name=sample.name)
    series.attrs["missing"] = "drop"  # any gaps in its dates have been accepted already
    model = {
        "order": sample.order,
        "trend": sample.trend,
        "seasonal": sample.terms.seasons > 1 and sample.terms.seasons,
    }
    done: dict[int, list[Interval] | str] = {}
    engine.run(partial(_window, series, model, sample.terms.breaks, plan), spans, done.__setitem__, title="Windows")
    if all(isinstance(row, str) for row in done.values()):
        raise InputError(f"No window of {window} observations can be used. In the first, {done[0]}")
    intervals: dict[str, list[Interval]] = {method.label: [] for method in plan.methods}
    for position, (start, end) in enumerate(spans):
        row = done[position]
        for column, method in enumerate(plan.methods):
            intervals[method.label].append(
                plan.failed(
                    method, f"{method.label} failed: {row}", n=end - start, order=sample.order, trend=sample.trend
                )
                if isinstance(row, str)
                else row[column]
            )
    return Rolling({label: tuple(column) for label, column in intervals.items()}, bool(expanding), spans, sample, plan)


def _window(
    series: pd.Series, model: Mapping[str, Any], breaks: tuple[int, ...], plan: Plan, span: Span
) -> list[Interval] | str:
    """Each method's interval for one window, or the reason why the window cannot be used."""
    start, end = span
    try:
        inside = [series.index[position] for position in breaks if start < position < end]
        sample = make_sample(series.iloc[start:end], breaks=inside, **model)
    except InputError as error:
        return explain(error)
    doubts = beyond_unit_root(sample)
    intervals = (plan.attempt(method, sample)[0] for method in plan.methods)
    return [replace(interval, notes=tuple(dict.fromkeys((*doubts, *interval.notes)))) for interval in intervals]


@dataclass(frozen=True, eq=False, repr=False)
class Rolling(Tabular, Mapping[str, tuple[Interval, ...]]):
    """A mapping from each method's label to its intervals, one for each window, oldest first."""

    _intervals: Mapping[str, tuple[Interval, ...]]
    expanding: bool
    _spans: tuple[Span, ...]
    _sample: Sample
    _plan: Plan

    def __getitem__(self, label: str) -> tuple[Interval, ...]:
        return self._intervals[label]

    def __iter__(self) -> Iterator[str]:
        return iter(self._intervals)

    def __len__(self) -> int:
        return len(self._intervals)

    @property
    def ends(self) -> pd.Index:
        """The last date of each window."""
        return self._sample.index[[end - 1 for _, end in self._spans]]

    @property
    def order(self) -> int:
        """The AR order of every window."""
        return self._sample.order

    @property
    def notes(self) -> tuple[str, ...]:
        """The series' notes, and each kind of note on the windows once. `to_frame()` has every window's own."""
        kinds: dict[str, tuple[str, dict[int, None]]] = {}
        for position, row in enumerate(zip(*self.values(), strict=True)):
            for note in (note for interval in row for note in interval.notes if note not in self._sample.notes):
                # Notes that differ only in their figures and dates are of one kind.
                kinds.setdefault(re.sub(r"[-+\d.,%]+", "", note), (note, {}))[1][position] = None
        counted = (
            prefixed(f"In {len(at)} of {len(self._spans)} windows, first {' to '.join(self._dates(min(at)))}", note)
            for note, at in kinds.values()
        )
        return (*self._sample.notes, *counted)

    def plot(self) -> "Figure":
        """The series, and under it each method's estimates and band against the windows' last dates."""
        from bayes_ur.plots.bands import bands

        return bands(self._sample, self.ends, self, title=self._describe())

    def _describe(self) -> str:
        length = self._spans[0][1]
        kind = f"expanding windows of {length} or more" if self.expanding else f"moving windows of {length}"
        return f"{self._sample.describe()}, in {kind}"

    def _dates(self, position: int) -> tuple[str, str]:
        start, end = self._spans[position]
        return self._sample.label(start), self._sample.label(end - 1)

    def _records(self) -> list[dict[str, Any]]:
        sample, records = self._sample, []
        for (start, end), row in zip(self._spans, zip(*self.values(), strict=True), strict=True):
            records.append({
                "series": sample.name, "n": end - start, "start": sample.label(start), "end": sample.label(end - 1),
                "order": sample.order, "trend": sample.trend, "level": self.level, "seed": self.seed,
                "breaks": [sample.label(position) for position in sample.terms.breaks if start < position < end],
                "seasons": sample.terms.seasons,
                "status": "failed" if all(interval.status == "failed" for interval in row) else "ok",
                "notes": list(dict.fromkeys(str(note) for interval in row for note in interval.notes)),
                "intervals": [interval_record(interval) for interval in row],
            })  # fmt: skip
        return records

    def _blocks(self, width: int | None) -> list[Block]:
        return layout.windows(self, width)

    def _latex(self) -> str:
        return latex.windows(self)
