"""Unit root tests: one by name, or several on one sample."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from bayes_ur.comparison.method import Method, call, stamp, with_options
from bayes_ur.comparison.registry import TESTS
from bayes_ur.core.door import make_sample
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, warn_of
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.sample import Order, Sample

TRENDS = ("n", "c", "ct")


def unit_root_test(
    y: Any,
    *,
    method: str | Method = "mlt",
    order: Order = None,
    trend: str = "c",
    seed: int | None = None,
    breaks: Any = None,
    slope_breaks: Any = None,
    seasonal: bool | int = False,
    regressors: Any = None,
    missing: str | None = None,
    exclude: Any = None,
    **options: Any,
) -> UnitRootTest:
    """Test the null hypothesis of a unit root, ρ = 1, against ρ < 1, by the named method.

    The methods are "adf", "mlt", "arma_m", "semiparametric_m", "rlrt" and "chr"; further keywords are their options.
    The other arguments mean what they do in `compare`, and `trend` may also be "n" (no constant), except for "rlrt".
    Every test declines `breaks` and `seasonal`, which would change its null law.

    >>> import bayes_ur as bu
    >>> gnp = bu.datasets.nelson_plosser()["real_gnp"]
    >>> test = bu.unit_root_test(gnp, method="mlt", order=3, trend="ct", nu=3)
    >>> round(test.estimate, 3), round(test.std_error, 3), test.rejects(0.05)
    (0.821, 0.067, False)
    """
    chosen = with_options(method, options, TESTS)
    sample = make_sample(
        y,
        order=order,
        trend=trend,
        breaks=breaks,
        slope_breaks=slope_breaks,
        seasonal=seasonal,
        regressors=regressors,
        missing=missing,
        exclude=exclude,
        trends=TRENDS,
    )
    result = run_test(chosen, sample, seed=seed)
    warn_of(result.notes)
    return result


def run_test(method: Method, sample: Sample, *, seed: int | None) -> UnitRootTest:
    """The test of a checked method. It warns of nothing."""
    try:
        with np.errstate(divide="ignore", invalid="ignore"):  # what is not finite in the end is refused
            result, seed = call(TESTS[method.name], sample, seed=seed, **method.options)
    except (np.linalg.LinAlgError, ZeroDivisionError) as error:
        raise InputError(
            f"{method.name} cannot be fitted to {sample.name}: the observations that it gives weight to do not "
            "determine ρ and its standard error. Use a lower order, or another method."
        ) from error
    return stamp(result, method, sample, seed)


def run_tests(methods: Iterable[Method], sample: Sample, *, seed: int | None) -> dict[str, UnitRootTest]:
    """Checked methods' tests by label. One that cannot run has the status "failed", and the reason as its last note."""

    def attempt(method: Method) -> UnitRootTest:
        try:
            return run_test(method, sample, seed=seed)
        except InputError as error:
            failed = UnitRootTest(
                method=method.label, status="failed", converged=False, n=sample.n, order=sample.order,
                trend=sample.trend, reason=f"failed. {error}",
                notes=(Doubt(f"{method.label} failed. {error}", "failed", method.label),),
            )  # fmt: skip
            return stamp(failed, method, sample, seed)

    return {method.label: attempt(method) for method in methods}
