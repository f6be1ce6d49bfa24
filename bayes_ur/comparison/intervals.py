"""One interval by one method."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from bayes_ur.advice.adviser import NAME
from bayes_ur.advice.remedies import with_remedies
from bayes_ur.comparison.method import Method, call, stamp, with_options
from bayes_ur.comparison.options import IntervalOptions
from bayes_ur.comparison.registry import INTERVALS
from bayes_ur.core.checks import check_count, check_level, resolve_seed
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import codes, warn_of
from bayes_ur.core.options import DataOptions, others, pick, takes
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.door import make_sample, searches_for_breaks
from bayes_ur.frequentist.screens.series import quick_doubts, touching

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
        The method's name, or a `Method`. "recommended" is what `compare` recommends, and takes the options of
        "bayes_robust".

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
    if chosen.name != NAME:  # whose notes have their remedies
        result = replace(result, notes=with_remedies(result.notes, sample))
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
    # A posterior and the recommended interval have been through all of the screens.
    doubts = touching(quick_doubts(sample), traits_of(method, posterior)) if result.kind == "confidence" else ()
    doubts = tuple(doubt for doubt in doubts if doubt.code not in codes(result.notes))
    return replace(result, notes=tuple(dict.fromkeys((*sample.notes, *doubts, *result.notes)))), posterior


def traits_of(method: Method, posterior: "Posterior | None") -> Traits:
    """What a method resists and what misleads it, under its options."""
    return posterior.traits if posterior else INTERVALS[method.name].traits_with(method.options)


def run_interval(
    method: Method, sample: Sample, *, level: float, seed: int | None
) -> tuple[Interval, "Posterior | None"]:
    """The interval of a checked method, and the posterior behind it if there is one. It warns of nothing."""
    entry = INTERVALS[method.name]
    if entry.kind == "credible" and method.name != NAME:
        # The recommended interval rests on a posterior, which a study or a table may ask for by its own name too.
        seed = resolve_seed(seed)
        if (key := (Method(method.name, **method.options), seed, level)) not in sample.memo:
            sample.memo[key] = call(entry, sample, seed=seed, **method.options)[0].at_level(level)
        return stamp(sample.memo[key].interval(), method, sample, seed), sample.memo[key]
    result, seed = call(entry, sample, seed=seed, level=level, **method.options)
    return stamp(result, method, sample, seed), None
