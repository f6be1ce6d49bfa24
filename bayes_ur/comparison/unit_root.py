"""Unit root tests: one by name, or several on one sample."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from bayes_ur.comparison.method import Method, Methods, call, resolve_methods, stamp, with_options
from bayes_ur.comparison.registry import COINTEGRATION_TESTS, EVERY_TEST, TESTS
from bayes_ur.comparison.unit_root_table import UnitRootTests
from bayes_ur.core.checks import check_choice, resolve_seed
from bayes_ur.core.errors import Declined, InputError
from bayes_ur.core.notes import Doubt, Note, codes, listed, warn_of
from bayes_ur.core.options import DataOptions, others, pick, takes
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.door import make_sample
from bayes_ur.core.terms import DEGREES
from bayes_ur.frequentist.screens.series import NOT_STATIONARY
from bayes_ur.models.break_search import doubts_for

TRENDS = tuple(DEGREES)


@takes(DataOptions)
def unit_root_test(
    y: Any, *, method: str | Method | None = None, seed: int | None = None, **options: Any
) -> UnitRootTest:
    """Test the null hypothesis of a unit root, ρ = 1, against ρ < 1, by the named method.

    For most tests `trend` may also be "n" (no constant). "adf", "mlt", "rlrt" and "chr" take gaps. With
    `regressors`, the test is one of cointegration: of a unit root in the spread that least squares leaves. Every test
    declines breaks and seasonal dummies. Any keyword that is not listed here is an option of the test.

    Parameters
    ----------
    y
        The series: a pandas Series, an array or the like.
    method
        "mlt" (the default), "adf", "arma_m", "semiparametric_m", "rlrt", "chr", "dfgls", "pp" or "zivot_andrews";
        "kpss", whose null hypothesis is stationarity instead; or a `Method`. With regressors, "engle_granger" (the
        default) or "phillips_ouliaris".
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
    if method is None:
        method = "mlt" if options.get("regressors") is None else "engle_granger"
    chosen = with_options(method, others(DataOptions, options), EVERY_TEST)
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
        Names from `unit_root_test`, or tests with options, as in `Method("kpss", lags=4)`. By default all the unit
        root tests, or with regressors both tests of cointegration.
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
    sample, seed = make_sample(y, trends=TRENDS, **options), None if seed is None else resolve_seed(seed)
    chosen = choose_tests(methods, sample.trend, regressors=bool(sample.terms.regressors))
    table = table_of_tests(sample, seed, chosen, named=methods is not None)
    require_a_verdict(chosen, [table])
    warn_of(table.notes)
    return table


def choose_tests(methods: Methods, trend: str, *, regressors: bool) -> tuple[Method, ...]:
    """The checked tests: those that are named, or else all that suit the trend and the presence of regressors."""
    check_choice("trend", trend, TRENDS)
    if methods is not None and not (isinstance(methods, str) and methods == "all"):
        return resolve_methods(methods, EVERY_TEST)
    if regressors:
        return tuple(map(Method, COINTEGRATION_TESTS))
    return tuple(Method(name) for name, entry in TESTS.items() if trend != "n" or not entry.needs_constant)


def table_of_tests(
    sample: Sample, seed: int | None = None, methods: Iterable[Method] | None = None, *, named: bool = False
) -> UnitRootTests:
    """The table for checked methods, or for the default unit root tests. It warns of nothing.

    Unless the methods were `named`, one that would take too long on this series is not run.
    """
    chosen = choose_tests(methods, sample.trend, regressors=False)

    def attempt(method: Method) -> UnitRootTest:
        kind, code = Note, "declined"
        if not named and sample.n > EVERY_TEST[method.name].longest:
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
            null=EVERY_TEST[method.name].null, reason=reason,
            notes=(kind(f"{method.label} {reason}", code, method.label),),
        )  # fmt: skip
        return stamp(failed, method, sample, seed)

    tests = {method.label: attempt(method) for method in chosen}
    return UnitRootTests(sample, tests, (*sample.notes, *doubts_for(sample, ~Traits.NONE), *_both_rejected(tests)))


def _both_rejected(tests: Mapping[str, UnitRootTest]) -> list[Note]:
    """A note on what it means that a unit root and stationarity are both rejected."""
    rejecting = [test for test in tests.values() if test.status == "ok" and test.rejects()]
    stationarity = [test.method for test in rejecting if test.null == "stationarity"]
    # A series that is stationary around a break is not so around one line, so that pair of verdicts is no conflict.
    unit_root = [test.method for test in rejecting if test.null == "unit root" and "break_date" not in test.options]
    if not (stationarity and unit_root):
        return []
    text = (
        f"Both hypotheses are rejected: a unit root by {listed(unit_root, 9)}, and stationarity by "
        f"{listed(stationarity)}. That is usual when ρ is a little below 1, since KPSS then rejects far too often. A "
        "break, long memory or a noisy random walk can give the same pair. Report an interval for ρ and the half-life, "
        "from compare, and not a verdict."
    )
    return [Note(text, "both_rejected")]


def require_a_verdict(methods: Sequence[Method], tables: Sequence[UnitRootTests]) -> None:
    """One test's failure leaves the others standing, unless it is all there is or its options may be at fault."""
    never_ran = [all(table[method.label].status == "failed" for table in tables) for method in methods]
    for method, failed in zip(methods, never_ran, strict=True):
        notes = tables[0][method.label].notes
        if failed and (all(never_ran) or (method.options and "declined" not in codes(notes))):
            raise InputError(notes[-1])


def run_test(method: Method, sample: Sample, *, seed: int | None) -> UnitRootTest:
    """The test of a checked method, without the screens. It warns of nothing."""
    if sample.terms.regressors and method.name in TESTS:
        why = "its critical values do not allow for estimated weights. Use engle_granger or phillips_ouliaris."
        raise Declined(method.name, "regressors", why)
    try:
        with np.errstate(divide="ignore", invalid="ignore"):  # what is not finite in the end is refused
            result, seed = call(EVERY_TEST[method.name], sample, seed=seed, **method.options)
    except (np.linalg.LinAlgError, ZeroDivisionError) as error:
        raise InputError(
            f"{method.name} cannot be fitted to {sample.name}: the observations that it gives weight to do not "
            "determine ρ and its standard error. Use a lower order, or another method."
        ) from error
    return stamp(result, method, sample, seed)


def _screened(test: UnitRootTest, method: Method, sample: Sample) -> UnitRootTest:
    """The test with the doubts about the series that touch it. Some of them rule out stationarity, whatever ρ is."""
    doubts = doubts_for(sample, EVERY_TEST[method.name].traits_with(method.options))
    notes = tuple(dict.fromkeys((*sample.notes, *doubts, *test.notes)))
    return replace(test, notes=notes, may_be_stationary=not codes(notes) & NOT_STATIONARY)
