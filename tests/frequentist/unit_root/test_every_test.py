"""What holds for all the tests: the record, invariances, robustness and refusals."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import bayes_ur as bu
from bayes_ur.comparison.registry import TESTS
from bayes_ur.core.records.traits import Extras

ROBUST = ("mlt", "arma_m", "semiparametric_m")
OF_A_UNIT_ROOT = [name for name, entry in TESTS.items() if entry.null == "unit root"]
WALK = bu.simulate(bu.Design(root=1, n=150), seed=11)


@pytest.mark.parametrize("method", OF_A_UNIT_ROOT)
def test_the_record_is_complete_and_states_its_null(method):
    test = bu.unit_root_test(WALK, method=method, order=2, trend="ct", seed=3)
    assert (test.method, test.n, test.order, test.trend, test.seed, test.converged) == (method, 150, 2, "ct", 3, True)
    assert list(test.critical_values) == [0.01, 0.05, 0.10]
    assert "Null hypothesis: the series has a unit root" in repr(test)
    assert pickle.loads(pickle.dumps(test)).statistic == test.statistic


@pytest.mark.parametrize("method", TESTS)
def test_units_level_and_slope_change_nothing(method):
    plain = bu.unit_root_test(WALK, method=method, trend="ct")
    moved = bu.unit_root_test(-1e-150 * (WALK + 1e4 + 3 * np.arange(150)), method=method, trend="ct")
    # The searches stop at about 1e-6 of a standard error.
    assert (moved.statistic, moved.pvalue) == pytest.approx((plain.statistic, plain.pvalue), abs=1e-4)


@pytest.mark.parametrize("method", TESTS)
def test_pvalues_and_critical_values_agree(method):
    sign = -1 if method in ("rlrt", "kpss") else 1
    for seed in range(25):
        test = bu.unit_root_test(bu.simulate(bu.Design(root=0.87), seed=seed), method=method, order=1)
        for size, point in test.critical_values.items():
            assert test.rejects(size) == (sign * test.statistic < sign * point)


@pytest.mark.parametrize("method", OF_A_UNIT_ROOT)
def test_a_pvalue_beyond_the_table_is_a_bound(method):
    test = bu.unit_root_test(bu.simulate(bu.Design(root=0.2, n=500), seed=1), method=method, order=1)
    assert test.pvalue_relation == "<"
    assert f"p-value < {test.pvalue:g}" in repr(test)
    assert test.rejects(0.01)
    with pytest.raises(bu.InputError, match="known only"):
        test.rejects(1e-9)


@pytest.mark.parametrize("method", TESTS)
def test_explosive_data_are_doubted(method):
    with pytest.warns(bu.InferenceWarning, match="explosive"):
        bu.unit_root_test(bu.simulate(bu.Design(root=1.05, n=150), seed=1), method=method)


@pytest.mark.parametrize("method", ROBUST)
@pytest.mark.parametrize("size", [40, 1e4, 1e9])
@pytest.mark.parametrize("at", [0, 70, 148, 149])
def test_one_recording_error_hardly_moves_a_robust_test(method, size, at):
    spoiled = WALK + size * (np.arange(150) == at)
    clean, test = (bu.unit_root_test(y, method=method, order=1) for y in (WALK, spoiled))
    assert test.estimate == pytest.approx(clean.estimate, abs=clean.std_error)
    assert test.statistic == pytest.approx(clean.statistic, abs=1)
    # Were the error counted as a shock, the 5% point would move to the normal one, by 1.2.
    assert test.critical_values[0.05] == pytest.approx(clean.critical_values[0.05], abs=0.1)


def test_the_docs_say_what_each_test_takes():
    page = (Path(__file__).parents[3] / "docs" / "unit-root-tests.md").read_text(encoding="utf-8")
    lines = page.split("## Methods")[1].split("\n###")[0].splitlines()
    rows = [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines if line.startswith("| `")]
    expected = [(name, not entry.needs_constant, Extras.GAPS in entry.takes) for name, entry in TESTS.items()]
    assert [(row[0], row[4] == "yes", row[5] == "yes") for row in rows] == expected


def test_the_same_error_fools_adf():
    assert not bu.unit_root_test(WALK, method="adf", order=1).rejects(0.10)
    assert bu.unit_root_test(WALK + 40 * (np.arange(150) == 70), method="adf", order=1).rejects(0.01)


@pytest.mark.parametrize("method", ROBUST)
def test_ties_are_doubted(method):
    with pytest.warns(bu.InferenceWarning, match="changes are zero"):
        assert np.isfinite(bu.unit_root_test(np.round(WALK / 3), method=method).statistic)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("method", [*ROBUST, "chr"])
def test_a_single_spike_leaves_no_sandwich_and_is_refused(method):
    with pytest.raises(bu.InputError, match="do not determine"):
        bu.unit_root_test(1.0 * (np.arange(60) == 30), method=method, order=1, trend="n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "hegy"}, "method must be one of"),
        ({"method": "rlrt", "trend": "n"}, "needs a constant"),
        ({"method": "kpss", "trend": "n"}, "needs a constant"),
        ({"method": "kpss", "lags": -1}, "lags must be a whole number from 0 to 148"),
        ({"method": "zivot_andrews", "break_model": "level"}, "break_model must be one of"),
        ({"method": "zivot_andrews", "trim": 0.5}, "trim must be a number"),
        ({"method": "zivot_andrews", "order": 40}, "too short or too regular for zivot_andrews"),
        ({"method": "adf", "nu": 3}, "has no option 'nu'"),
        ({"nu": 0}, "nu must be a number"),
        ({"nu": float("nan")}, "nu must be a number"),
        ({"nu": "estimated"}, "Did you mean 'estimate'"),
        ({"breaks": [50]}, "declines breaks"),
        ({"method": "arma_m", "ma": -1}, "ma must be a whole number"),
        ({"method": "arma_m", "ma": "bic"}, "'auto'"),
        ({"method": "arma_m", "score": "cauchy"}, "score must be one of"),
        ({"method": "arma_m", "trend": "ct", "degree": 0}, "degree, with trend 'ct'"),
        ({"method": "arma_m", "order": 60, "ma": 24, "degree": 9}, "too few observations"),
        ({"method": "semiparametric_m", "bandwidth": -1}, "bandwidth must be"),
        ({"method": "chr", "covariance": "hc9"}, "covariance must be one of"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(bu.InputError, match=message):
        bu.unit_root_test(WALK, **arguments)
