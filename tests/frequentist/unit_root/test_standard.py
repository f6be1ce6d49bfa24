"""The tests from arch, against R's urca, and the table of all tests."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import bayes_ur as bu
from bayes_ur.comparison.registry import TESTS
from bayes_ur.core.notes import codes

URCA = pd.read_csv(Path(__file__).parents[2] / "data" / "unit_root_tests.csv")
NOISE = np.random.default_rng(0).standard_normal(120)


@pytest.mark.parametrize("name", ["dfgls", "kpss", "pp"])
def test_statistics_match_urca(nelson_plosser, name):
    for row in URCA[URCA["test"] == name].itertuples():
        settings = {"order": int(row.order)} if name == "dfgls" else {"order": 1, "lags": int(row.use_lag)}
        test = bu.unit_root_test(nelson_plosser[row.series], method=name, trend=row.trend, **settings)
        # The file has eight digits. For pp, urca's correction uses y[t] where arch's uses y[t−1].
        assert test.statistic == pytest.approx(row.statistic, abs=0.02 if name == "pp" else 1e-6)


@pytest.mark.parametrize("series", ["real_gnp", "cpi", "velocity"])
def test_zivot_andrews_matches_urca_and_its_dates(nelson_plosser, series):
    for row in URCA.query("series == @series and trim == 0.15").itertuples():
        settings = {"order": int(row.order), "break_model": row.break_model}
        test = bu.unit_root_test(nelson_plosser[series], method="zivot_andrews", **settings)
        assert test.statistic == pytest.approx(row.statistic, abs=1e-6)
        assert test.options["break_date"] == f"{row.first_period_of_new_regime:.0f}"


def test_kpss_says_that_its_null_is_stationarity():
    test = bu.unit_root_test(NOISE.cumsum(), method="kpss")
    assert "Null hypothesis: the series is stationary around a constant mean" in repr(test)
    assert "stationarity is rejected" in repr(test)
    assert not bu.unit_root_test(NOISE, method="kpss").rejects()


def test_a_pvalue_that_contradicts_the_critical_value_is_doubted():
    walks = np.random.default_rng(1).standard_normal((60, 40)).cumsum(axis=1)
    tests = [bu.unit_root_test(y, method="dfgls", order=1) for y in walks]
    at_odds = [test.rejects() != (test.statistic < test.critical_values[0.05]) for test in tests]
    assert any(at_odds)
    assert at_odds == ["limit_law" in codes(test.notes) for test in tests]


@pytest.fixture(scope="module")
def table(real_gnp):
    return bu.unit_root_tests(real_gnp, trend="ct")


def test_the_table_keeps_the_first_rows_and_columns_in_place(table, real_gnp):
    frame = table.to_frame()
    assert list(table)[:6] == list(frame["method"])[:6] == ["adf", "mlt", "arma_m", "semiparametric_m", "rlrt", "chr"]
    assert ",".join(frame.columns).startswith(
        "series,n,start,end,order,trend,seed,method,status,estimate,std_error,normalised_bias,nu,statistic,pvalue,"
        "pvalue_bound,critical_0.01,critical_0.05,critical_0.10,notes"
    )
    alone = [bu.unit_root_test(real_gnp, method=name, trend="ct").pvalue for name in TESTS]
    assert frame["pvalue"].tolist() == alone
    assert pickle.loads(pickle.dumps(table)).to_csv() == table.to_csv()


def test_every_view_makes_the_null_of_kpss_plain(real_gnp):
    # At one lag urca gives 0.289, and the 5% point of Kwiatkowski et al. (1992, Table 1) is 0.146.
    table = bu.unit_root_tests(real_gnp, methods=["adf", bu.Method("kpss", lags=1)], trend="ct")
    for text in (" ".join(repr(table).split()), table._repr_html_(), table.to_latex()):
        assert "kpss reverses the hypotheses" in text
        assert "stationarity rejected" in text
    assert table.to_frame().set_index("method")["null"]["kpss"] == "stationarity"
    assert table.plot().axes[0].get_yticklabels()[-1].get_text() == "kpss (null: stationarity)"


def test_a_bad_option_is_refused_but_a_failed_test_keeps_its_row():
    with pytest.raises(bu.InputError, match="lags must be"):
        bu.unit_root_tests(NOISE, methods=["adf", bu.Method("kpss", lags=-1)])
    tests = bu.unit_root_tests(NOISE[:18], methods="adf,zivot_andrews")
    assert [test.status for test in tests.values()] == ["ok", "failed"]


def test_a_long_series_is_spared_zivot_andrews_unless_it_is_named():
    tests = bu.unit_root_tests(np.random.default_rng(1).standard_normal(5001).cumsum(), order=1)
    assert [label for label, test in tests.items() if test.status == "failed"] == ["zivot_andrews"]


@pytest.mark.parametrize(
    "y",
    [
        lfilter([1], [1, -1.2, 1.06], NOISE),
        lfilter([1], [1, 1, 1, 1], NOISE),
        lfilter([1], [1, 1], NOISE),
        3 * np.sin(2 * np.pi * np.arange(120) / 16) + NOISE,
    ],
    ids=["explosive cycle", "seasonal roots", "root of -1", "fixed cycle"],
)
def test_a_lasting_cycle_is_not_called_stationary(y):
    with pytest.warns(bu.InferenceWarning):
        results = bu.unit_root_test(y, method="adf"), bu.unit_root_tests(y, methods="adf,rlrt,zivot_andrews")
    for result in results:
        assert "it is stationary" not in " ".join(repr(result).split())
    assert "it is stationary" in repr(bu.unit_root_test(lfilter([1], [1, -0.5], NOISE), method="adf"))


def test_a_twice_integrated_series_is_doubted():
    with pytest.warns(bu.InferenceWarning, match="twice integrated"):
        bu.unit_root_test(NOISE.cumsum().cumsum(), method="adf")
