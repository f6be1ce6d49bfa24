"""The options of every function that runs interval methods on a series."""

from typing import Annotated, Any, TypedDict

from bayes_ur.core.options import DataOptions, Option


class IntervalOptions(DataOptions, total=False):
    """The data's options, and what all methods share. `Plan.checked` checks the latter."""

    level: Annotated[float, Option("The probability of the intervals, from 0.5 to 0.999.", 0.95)]
    seed: Annotated[
        int | None,
        Option("On one machine, the same seed gives the same numbers. By default it is fresh, and recorded."),
    ]
    max_breaks: Annotated[int | None, Option('The most breaks that `breaks="auto"` allows. By default 3.')]


class WorkerOptions(TypedDict, total=False):
    """Where the work runs. `Engine` checks them."""

    workers: Annotated[
        int | None, Option("The number of local processes. By default every core, if the work repays starting them.")
    ]
    client: Annotated[Any, Option("A Dask client, to use in place of local processes.")]
    progress: Annotated[bool | None, Option("Whether to show progress. By default on a terminal or in a notebook.")]


class BatchOptions(IntervalOptions, WorkerOptions, total=False):
    """The options of a function that runs the methods on many series or windows."""
