"""The recommended interval as a method of its own, for `interval`, `rolling` and `study`."""

from typing import Unpack

from bayes_ur.comparison.intervals import screened_interval
from bayes_ur.comparison.method import Method, resolve_methods
from bayes_ur.comparison.outcomes import Compared
from bayes_ur.comparison.plan import Plan, Row, explain
from bayes_ur.comparison.registry import INTERVALS
from bayes_ur.core.errors import FailedRun
from bayes_ur.core.options import takes
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.sample import Sample
from bayes_ur.models.options import PosteriorOptions


@takes(PosteriorOptions)
def recommended_interval(sample: Sample, *, level: float, seed: int, **options: Unpack[PosteriorOptions]) -> Interval:
    """What the default comparison recommends. Its classical methods run only if the posterior gives no answer.

    The options are those of `bayes_robust`, or of `bayes` in a search for breaks, which `bayes_robust` declines.
    """
    posterior = Method("bayes" if sample.terms.unknown_breaks else "bayes_robust", **options)
    classical = [method for method in resolve_methods(None, INTERVALS) if INTERVALS[method.name].kind == "confidence"]
    plan = Plan((*classical, posterior), level, seed)
    try:
        row = Row(posterior, *screened_interval(posterior, sample, level=level, seed=seed))
    except FailedRun as error:
        model = {"n": sample.n, "order": sample.order, "trend": sample.trend}
        row = plan.failed(posterior, f"failed: {explain(error)}", model)
    compared = Compared.of(sample, plan, [row])
    if compared.lead is None:
        compared = Compared.of(sample, plan, [*(plan.attempt(method, sample) for method in classical), row])
    return compared.recommended
