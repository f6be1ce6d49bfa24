"""A Monte Carlo study: every method on the same simulated series."""

from collections.abc import Iterable
from contextlib import nullcontext, suppress
from typing import Any

import numpy as np
import xarray as xr

from bayes_ur.comparison.method import Method
from bayes_ur.core.checks import check_count, check_level, resolve_seed
from bayes_ur.core.errors import Declined, FailedRun, InputError
from bayes_ur.core.notes import warn_of
from bayes_ur.core.sample import Order
from bayes_ur.monte_carlo import named
from bayes_ur.monte_carlo.checkpoint import Checkpoint, opened
from bayes_ur.monte_carlo.competitors import Choices, CompetingMethod, FittedBreaks, resolve_competitors
from bayes_ur.monte_carlo.design import Design
from bayes_ur.monte_carlo.summary import Tally, doubts
from bayes_ur.monte_carlo.trial import Outcome, StudyPlan
from bayes_ur.monte_carlo.views import StudyViews
from bayes_ur.parallel.engine import Engine
from bayes_ur.render.files import PathLike

_MOST_SCORES = 100_000_000  # about 10 GB

xr.register_dataset_accessor("study")(StudyViews)


def study(
    designs: Design | Iterable[Design] | str,
    *,
    methods: Choices = None,
    tests: Choices = None,
    order: Order = None,
    trend: str = "c",
    breaks: Any = None,
    slope_breaks: Any = None,
    level: float = 0.95,
    replications: int = 1000,
    seed: int | None = None,
    keep: bool = False,
    checkpoint: PathLike | None = None,
    workers: int | None = None,
    client: Any = None,
    progress: bool | None = None,
) -> xr.Dataset:
    """Score intervals and unit root tests on the same simulated series, each against its own target.

    `designs` is a list of designs or the name of a set. `methods` and `tests` hold names, `Method`s or functions,
    in a list or in a mapping from their labels. A function takes the series, and any of `level`, `order`, `trend`
    and `seed` that it names. It returns `(lower, upper)`, `(lower, upper, estimate)` or an `Interval`; as a test, a
    p-value or a `UnitRootTest`. Tests reject at 1 − `level`.

    `order`, `trend`, `breaks` and `slope_breaks` say what the methods fit, whatever the designs hold. Breaks are
    positions counted from 0, or `breaks="auto"`. `Method("bayes", breaks="auto")` sets them for one method alone. A
    design's gaps are spanned.

    The result has, by design and method: `coverage`, `miss_below` and `miss_above` (the set lies wholly on that
    side of the truth), `length` (within [−1, 1]), `bias` and `rejection` (of a unit root), each with its Monte
    Carlo error as in `coverage_se`; and the counts `failed`, `empty` and `doubted`. Failed fits and empty sets
    neither cover nor reject, and a method that declines a whole design has NaN there.
    `keep=True` adds every replication's results, as in `each_lower`.
    `result.study` prints it, and has `to_frame`, `to_csv`, `to_latex` and `plot`. Select a method with
    `.sel({"method": "rlrt"})`: xarray has its own meaning for the keyword in `.sel(method=...)`.

    The numbers depend on the seed, and not on `workers` (local processes) or `client` (a Dask client), nor on
    the other designs and methods. With `checkpoint`, a file, the same call resumes a study that was stopped.

    >>> result = study([Design(root=1)], methods=["ols"], order=1, trend="ct", replications=200, seed=1)
    >>> bool(result["coverage"].sel({"method": "ols"}).item() < 0.5)
    True
    """
    engine = Engine(workers, client, progress)
    chosen, competitors = _resolve_designs(designs), resolve_competitors(methods, tests)
    plan = StudyPlan(
        designs=chosen,
        competitors=competitors,
        order=order.item() if isinstance(order, np.generic) else order,
        trend=trend,
        level=check_level(level),
        replications=check_count("replications", replications, 1, _MOST_SCORES // (len(chosen) * len(competitors))),
        seed=resolve_seed(seed),
        breaks=FittedBreaks.checked(breaks, slope_breaks),
    )
    _rehearse(plan)
    if checkpoint is None:
        result = _run(plan, engine, None).dataset(keep=keep)
    else:
        with opened(checkpoint) as saved:
            plan = saved.adopt(plan, any_seed=seed is None, optional=_open_ended(competitors, methods, tests))
            warn_of(saved.notes)
            result = _run(plan, engine, saved).dataset(keep=keep)
        if saved.other_releases:
            result.attrs["checkpoint_version"] = ", ".join(saved.other_releases)
    warn_of(doubts(result))
    return result


def _run(plan: StudyPlan, engine: Engine, saved: Checkpoint | None) -> Tally:
    """Do the trials that the checkpoint lacks, and add each to it."""
    tally = Tally(plan)
    for trial, outcome in saved.finished() if saved else ():
        tally.add(trial, outcome)
    trials = np.flatnonzero(~tally.done).tolist()
    with saved.recording() if saved and trials else nullcontext(lambda *_: None) as record:

        def add(position: int, outcome: Outcome) -> None:
            record(trials[position], outcome)
            tally.add(trials[position], outcome)

        engine.run(plan.run, trials, add, title="Series")
    return tally


def _open_ended(competitors: Iterable[CompetingMethod], methods: Choices, tests: Choices) -> set[str]:
    """The labels that came from the default set or from "all", which grow from one release to the next."""
    every_interval, every_test = (isinstance(choices, str) and choices == "all" for choices in (methods, tests))
    every_interval |= methods is None and tests is None
    return {each.label for each in competitors if (every_test if each.is_test else every_interval)}


def _resolve_designs(designs: Any) -> tuple[Design, ...]:
    if isinstance(designs, str):
        designs = named.designs(designs)
    chosen = tuple(designs) if isinstance(designs, Iterable) else (designs,)
    if not chosen or not all(isinstance(design, Design) for design in chosen):
        raise InputError(f"designs must be a list such as [Design(root=0.9, n=100)] or a set's name, not {designs!r}.")
    names = [design.name for design in chosen]
    if len(set(names)) < len(names):
        raise InputError(f"The design {max(names, key=names.count)!r} is listed twice. Drop one, or give it a label.")
    return chosen


def _rehearse(plan: StudyPlan) -> None:
    """Refuse a bad order, trend or option on a harmless series, before it is counted as thousands of failed fits."""
    lengths = [design.n for design in plan.designs]
    shortest, longest = (Design(root=0.5, n=n) for n in (min(lengths), max(lengths)))
    for breaks in {competitor.own_breaks for competitor in plan.competitors}:
        plan.sample(shortest, 0, breaks)
    for competitor in plan.competitors:
        if isinstance(competitor.method, Method) and (competitor.method.options or plan.trend == "n"):
            with suppress(Declined, FailedRun):  # which the results say
                competitor.run(plan.sample(longest, 0, competitor.own_breaks), level=plan.level, seed=plan.seed)
