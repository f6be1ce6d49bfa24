"""One interval by one method."""

from typing import TYPE_CHECKING, Any

from bayes_ur.comparison.method import Method, call, stamp, with_options
from bayes_ur.comparison.registry import INTERVALS
from bayes_ur.core.checks import check_level
from bayes_ur.core.door import make_sample
from bayes_ur.core.notes import warn_of
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.sample import Order, Sample

if TYPE_CHECKING:
    from bayes_ur.models.posterior.result import Posterior


def interval(
    y: Any,
    *,
    method: str | Method = "rlrt",
    order: Order = None,
    trend: str = "c",
    level: float = 0.95,
    seed: int | None = None,
    breaks: Any = None,
    seasonal: bool | int = False,
    **options: Any,
) -> Interval:
    """An interval for ρ, the sum of the AR coefficients, by the named method.

    The arguments mean what they do in `compare`; further keywords are the method's options.

    >>> import bayes_ur as bu
    >>> gnp = bu.datasets.nelson_plosser()["real_gnp"]
    >>> bu.interval(gnp, method="rlrt", order=2, trend="ct", level=0.90).format_pieces()
    '[0.774, 0.965]'
    """
    chosen = with_options(method, options, INTERVALS)
    level = check_level(level)
    sample = make_sample(y, order=order, trend=trend, breaks=breaks, seasonal=seasonal)
    result, _ = run_interval(chosen, sample, level=level, seed=seed)
    warn_of(result.notes)
    return result


def run_interval(
    method: Method, sample: Sample, *, level: float, seed: int | None
) -> tuple[Interval, "Posterior | None"]:
    """The interval of a checked method, and the posterior behind it if there is one. It warns of nothing."""
    entry = INTERVALS[method.name]
    if entry.kind == "credible":
        posterior, seed = call(entry, sample, seed=seed, **method.options)
        return stamp(posterior.interval(level=level), method, sample, seed), posterior
    result, seed = call(entry, sample, seed=seed, level=level, **method.options)
    return stamp(result, method, sample, seed), None
