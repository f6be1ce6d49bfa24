"""One interval by one method."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bayes_ur.comparison.method import Method, call, stamp, with_options
from bayes_ur.comparison.options import IntervalOptions
from bayes_ur.comparison.registry import INTERVALS
from bayes_ur.core.checks import check_count, check_level
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import warn_of
from bayes_ur.core.options import DataOptions, others, pick, takes
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.door import make_sample, searches_for_breaks
from bayes_ur.frequentist.screens.series import doubts_for

if TYPE_CHECKING:
    from bayes_ur.models.posterior.result import Posterior


@takes(IntervalOptions)
def interval(y: Any, *, method: str | Method = "rlrt", **options: Any) -> Interval:
    """An interval for ρ, the sum of the AR coefficients, by the named method.

    Any keyword that is not listed here is an option of the method.

    Parameters
    ----------
    y
        The series: a pandas Series, an array or the like.
    method
        The method's name, or a `Method`.

    Returns
    -------
    Interval
        The estimate and the interval, with any doubts in its `notes`.

    Examples
    --------
    >>> import bayes_ur as bu
    >>> gnp = bu.datasets.nelson_plosser()["real_gnp"]
    >>> bu.interval(gnp, method="rlrt", order=2, trend="ct", level=0.90).format_pieces()
    '[0.774, 0.965]'
    """
    given = pick(IntervalOptions, options)
    (chosen,) = with_max_breaks([with_options(method, others(IntervalOptions, options), INTERVALS)], given)
    level, sample = check_level(given["level"]), make_sample(y, **pick(DataOptions, options))
    result, _ = screened_interval(chosen, sample, level=level, seed=given["seed"])
    warn_of(result.notes)
    return result


def with_max_breaks(methods: Iterable[Method], options: Mapping[str, Any]) -> tuple[Method, ...]:
    """The methods, with `max_breaks` as an option of those that search for breaks and have no limit of their own."""
    if (max_breaks := options.get("max_breaks")) is None:
        return tuple(methods)
    if not searches_for_breaks(options):
        raise InputError('max_breaks limits a search for breaks, so it needs breaks="auto" (--break auto).')
    limit = {"max_breaks": check_count("max_breaks", max_breaks, 1)}
    return tuple(
        with_options(method, limit | dict(method.options), INTERVALS)
        if "max_breaks" in INTERVALS[method.name].keywords
        else method
        for method in methods
    )


def screened_interval(
    method: Method, sample: Sample, *, level: float, seed: int | None
) -> tuple[Interval, "Posterior | None"]:
    """`run_interval`, with what the quick screens hold against the method. A study has no use for them."""
    result, posterior = run_interval(method, sample, level=level, seed=seed)
    doubts = doubts_for(sample, traits_of(method, posterior), quick=True)
    return replace(result, notes=tuple(dict.fromkeys((*sample.notes, *doubts, *result.notes)))), posterior


def traits_of(method: Method, posterior: "Posterior | None") -> Traits:
    """What a method resists and what misleads it, under its options."""
    return posterior.traits if posterior else INTERVALS[method.name].traits_with(method.options)


def run_interval(
    method: Method, sample: Sample, *, level: float, seed: int | None
) -> tuple[Interval, "Posterior | None"]:
    """The interval of a checked method, and the posterior behind it if there is one. It warns of nothing."""
    entry = INTERVALS[method.name]
    if entry.kind == "credible":
        posterior, seed = call(entry, sample, seed=seed, **method.options)
        return stamp(posterior.interval(level=level), method, sample, seed), posterior.at_level(level)
    result, seed = call(entry, sample, seed=seed, level=level, **method.options)
    return stamp(result, method, sample, seed), None
