"""Unit root tests: one by name, or several on one sample."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from bayes_ur.comparison.method import Method, Methods, call, resolve_methods, stamp, with_options
from bayes_ur.comparison.registry import TESTS
from bayes_ur.comparison.unit_root_table import UnitRootTests
from bayes_ur.core.checks import check_choice, resolve_seed
from bayes_ur.core.errors import Declined, InputError
from bayes_ur.core.notes import Doubt, Note, codes, warn_of
from bayes_ur.core.options import DataOptions, others, pick, takes
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.door import make_sample
from bayes_ur.core.terms import DEGREES
from bayes_ur.frequentist.screens.series import NOT_STATIONARY, doubts_for

TRENDS = tuple(DEGREES)


@takes(DataOptions)
def unit_root_test(y: Any, *, method: str | Method = "mlt", seed: int | None = None, **options: Any) -> UnitRootTest:
    """Test the null hypothesis of a unit root, ρ = 1, against ρ < 1, by the named method.

    For most tests `trend` may also be "n" (no constant). "adf", "mlt", "rlrt" and "chr" take gaps. Every test declines
    breaks, seasonal dummies and regressors, for which its null law is not made. Any keyword that is not listed here is
    an option of the test.

    Parameters
    ----------
    y
        The series: a pandas Series, an array or the like.
    method
        "adf", "mlt", "arma_m", "semiparametric_m", "rlrt", "chr", "dfgls", "pp" or "zivot_andrews"; "kpss", whose null
        hypothesis is stationarity instead; or a `Method`.
    seed
        It is only recorded, since every test is a function of the data alone.

    Returns
    -------
    UnitRootTest
        The statistic, its p-value and its critical values.

    Examples
    --------
    >>> import bayes_ur as bu
    >>> gnp = bu.datasets.nelson_plosser()["real_gnp"]
    >>> test = bu.unit_root_test(gnp, method="mlt", order=3, trend="ct", nu=3)
    >>> round(test.estimate, 3), round(test.std_error, 3), test.rejects(0.05)
    (0.821, 0.067, False)
    """
    chosen = with_options(method, others(DataOptions, options), TESTS)
    sample = make_sample(y, trends=TRENDS, **pick(DataOptions, options))
    result = _screened(run_test(chosen, sample, seed=seed), chosen, sample)
    warn_of(result.notes)
    return result


@takes(DataOptions)
def unit_root_tests(
    y: Any, *, methods: Methods = None, seed: int | None = None, **options: Unpack[DataOptions]
) -> UnitRootTests:
    """The unit root tests side by side. One that declines the series or fails keeps its row, with the reason.

    Parameters
    ----------
    y
        The series: a pandas Series, an array or the like.
    methods
        Names from `unit_root_test`, or tests with options, as in `Method("kpss", lags=4)`. By default all of them.
    seed
        It is only recorded, since every test is a function of the data alone.

    Returns
    -------
    UnitRootTests
        A mapping from each test's label to its `UnitRootTest`.

    Examples
    --------
    >>> import bayes_ur as bu
    >>> gnp = bu.datasets.nelson_plosser()["real_gnp"]
    >>> tests = bu.unit_root_tests(gnp, methods=["adf", "dfgls"], order=2, trend="ct")
    >>> round(tests["dfgls"].statistic, 2)
    -3.05
    """
    data = pick(DataOptions, options)
    chosen, seed = choose_tests(methods, data["trend"]), None if seed is None else resolve_seed(seed)
    sample = make_sample(y, trends=TRENDS, **data)
    table = table_of_tests(sample, seed, chosen, named=methods is not None)
    require_a_verdict(chosen, [table])
    warn_of(table.notes)
    return table


def choose_tests(methods: Methods, trend: str) -> tuple[Method, ...]:
    """The checked tests. Unless they are named one by one, those that the trend rules out are left out."""
    check_choice("trend", trend, TRENDS)
    every = methods is None or (isinstance(methods, str) and methods == "all")
    unfit = {name for name, entry in TESTS.items() if every and trend == "n" and entry.needs_constant}
    return tuple(method for method in resolve_methods(methods, TESTS) if method.name not in unfit)


def table_of_tests(
    sample: Sample, seed: int | None = None, methods: Iterable[Method] | None = None, *, named: bool = False
) -> UnitRootTests:
    """The table for checked methods, or for the default ones. It warns of nothing.

    Unless the methods were `named`, one that would take too long on this series is not run.
    """
    chosen = choose_tests(None, sample.trend) if methods is None else tuple(methods)

    def attempt(method: Method) -> UnitRootTest:
        kind, code = Note, "declined"
        if not named and sample.n > TESTS[method.name].longest:
            reason = "was not run: its cost grows with the square of the length. Name it to run it."
        else:
            try:
                return _screened(run_test(method, sample, seed=seed), method, sample)
            except Declined as error:
                reason = error.reason
            except InputError as error:
                reason, kind, code = f"failed. {error}", Doubt, "failed"
        failed = UnitRootTest(
            method=method.label, status="failed", converged=False, n=sample.n, order=sample.order, trend=sample.trend,
            null=TESTS[method.name].null, reason=reason, notes=(kind(f"{method.label} {reason}", code, method.label),),
        )  # fmt: skip
        return stamp(failed, method, sample, seed)

    tests = {method.label: attempt(method) for method in chosen}
    return UnitRootTests(sample, tests, (*sample.notes, *doubts_for(sample, ~Traits.NONE)))


def require_a_verdict(methods: Sequence[Method], tables: Sequence[UnitRootTests]) -> None:
    """One test's failure leaves the others standing, unless it is all there is or its options may be at fault."""
    never_ran = [all(table[method.label].status == "failed" for table in tables) for method in methods]
    for method, failed in zip(methods, never_ran, strict=True):
        notes = tables[0][method.label].notes
        if failed and (all(never_ran) or (method.options and "declined" not in codes(notes))):
            raise InputError(notes[-1])


def run_test(method: Method, sample: Sample, *, seed: int | None) -> UnitRootTest:
    """The test of a checked method, without the screens. It warns of nothing."""
    try:
        with np.errstate(divide="ignore", invalid="ignore"):  # what is not finite in the end is refused
            result, seed = call(TESTS[method.name], sample, seed=seed, **method.options)
    except (np.linalg.LinAlgError, ZeroDivisionError) as error:
        raise InputError(
            f"{method.name} cannot be fitted to {sample.name}: the observations that it gives weight to do not "
            "determine ρ and its standard error. Use a lower order, or another method."
        ) from error
    return stamp(result, method, sample, seed)


def _screened(test: UnitRootTest, method: Method, sample: Sample) -> UnitRootTest:
    """The test with the doubts about the series that touch it. Some of them rule out stationarity, whatever ρ is."""
    doubts = doubts_for(sample, TESTS[method.name].traits_with(method.options))
    notes = tuple(dict.fromkeys((*sample.notes, *doubts, *test.notes)))
    return replace(test, notes=notes, may_be_stationary=not codes(notes) & NOT_STATIONARY)
