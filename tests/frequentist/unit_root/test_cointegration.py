"""Tests of a unit root in an estimated spread, against statsmodels and arch, and on unrelated walks."""

import json

import numpy as np
import pandas as pd
import pytest
from arch.unitroot.cointegration import phillips_ouliaris
from scipy.signal import lfilter
from statsmodels.tsa.stattools import coint

import bayes_ur as bu
from bayes_ur.comparison.registry import COINTEGRATION_TESTS
from bayes_ur.core.notes import codes
from bayes_ur.core.samples.door import make_sample

SHOCKS = np.random.default_rng(0).standard_normal((200, 3))
X = pd.DataFrame(SHOCKS[:, 1:].cumsum(axis=0), columns=["a", "b"])
Y = (10 + 2 * X["a"] - 0.5 * X["b"] + lfilter([1], [1, -0.7], SHOCKS[:, 0])).rename("y")


@pytest.mark.parametrize("trend", ["c", "ct", "ctt"])
def test_engle_granger_matches_statsmodels(trend):
    statistic, _, points = coint(Y, X, trend, maxlag=1, autolag=None)
    test = bu.unit_root_test(Y, method="engle_granger", regressors=X, order=2, trend=trend)
    assert test.statistic == pytest.approx(statistic)
    # statsmodels has MacKinnon's (2010) critical values, and arch simulated its own.
    assert list(test.critical_values.values()) == pytest.approx(points, abs=0.02)


def test_phillips_ouliaris_matches_arch_on_the_raw_data():
    expected = phillips_ouliaris(Y, X, "ct", bandwidth=4)
    test = bu.unit_root_test(Y, method="phillips_ouliaris", regressors=X, trend="ct", lags=4)
    assert (test.statistic, test.critical_values[0.05]) == pytest.approx((expected.stat, expected.critical_values[5]))
    assert test.options["coefficients"] == pytest.approx(dict(expected.cointegrating_vector[["a", "b"]] * -1))


@pytest.mark.parametrize("method", COINTEGRATION_TESTS)
def test_unrelated_walks_are_seldom_called_cointegrated(method):
    walks = np.random.default_rng(1).standard_normal((150, 100, 4)).cumsum(axis=1)
    samples = (make_sample(each[:, 0], regressors=each[:, 1:], order=1) for each in walks)
    tests = list(map(COINTEGRATION_TESTS[method].function, samples))
    assert all(test.rejects() == (test.statistic < test.critical_values[0.05]) for test in tests)
    # Three standard errors. The Dickey–Fuller critical value would reject 45% of them.
    assert np.mean([test.rejects() for test in tests]) < 0.05 + 3 * np.sqrt(0.05 * 0.95 / len(walks))


def test_regressors_choose_these_tests_and_units_change_nothing():
    tests = bu.unit_root_tests(Y, regressors=X)
    assert [(name, test.rejects(0.01)) for name, test in tests.items()] == [
        (name, True) for name in COINTEGRATION_TESTS
    ]
    assert "not cointegrated with a and b" in " ".join(repr(tests).split())
    alone = bu.unit_root_test(1e-9 * Y, regressors=X * [1e12, 1e-6] + [0, 1])
    assert (alone.method, alone.statistic) == ("engle_granger", pytest.approx(tests["engle_granger"].statistic))


def test_a_series_without_a_unit_root_of_its_own_is_doubted():
    assert "stationary_input" not in codes(bu.unit_root_test(Y, regressors=X).notes)
    for y, x in ((SHOCKS[:, 0], X), (Y, X.assign(b=SHOCKS[:, 2]))):
        with pytest.warns(bu.InferenceWarning, match="looks stationary"):
            bu.unit_root_test(y, regressors=x)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "adf", "regressors": X}, "adf declines regressors: .* Use engle_granger"),
        ({"method": "engle_granger"}, "give the others as regressors"),
        ({"regressors": X, "exclude": [50]}, "declines gaps"),
        ({"regressors": X, "breaks": [50]}, "declines breaks"),
        ({"regressors": X, "exclude": [(20, 199)], "order": 1}, "declines 20 observations"),
        ({"regressors": np.random.default_rng(2).normal(size=(200, 12))}, "declines 12 regressors"),
        ({"method": "phillips_ouliaris", "regressors": X, "lags": -1}, "lags must be"),
    ],
)
def test_what_lies_outside_the_tables_is_refused(arguments, message):
    with pytest.raises(bu.InputError, match=message):
        bu.unit_root_test(Y, **arguments)


def test_the_command_takes_regressors(command):
    X.assign(y=Y, year=range(1801, 2001)).to_csv("pair.csv", index=False)
    status, out, _ = command("test pair.csv --column y --regressor a --regressor b --lags 4 --format json")
    tests = json.loads(out)["results"][0]["tests"]
    assert (status, [test["method"] for test in tests]) == (0, list(COINTEGRATION_TESTS))
    assert tests[0]["statistic"] == pytest.approx(bu.unit_root_test(Y, regressors=X).statistic)
    assert tests[1]["options"]["lags"] == 4
