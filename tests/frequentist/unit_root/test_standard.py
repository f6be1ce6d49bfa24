"""The tests from arch, against R's urca, and the table of all tests."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from arch.unitroot.unitroot import mackinnoncrit
from scipy.signal import lfilter

import bayes_ur as bu
from bayes_ur.comparison.registry import TESTS
from bayes_ur.core.notes import codes
from bayes_ur.core.records.unit_root import SIZES
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.laws.arch_laws import dfgls_law, dfgls_surface_terms
from bayes_ur.frequentist.laws.null_laws import PROBABILITIES, surface
from bayes_ur.frequentist.unit_root.standard import dfgls_test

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


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_the_dfgls_pvalue_is_uniform_for_short_random_walks(trend):
    walks = np.random.default_rng(1).standard_normal((500, 50)).cumsum(axis=1)
    pvalues = np.array([dfgls_test(make_sample(y, order=1, trend=trend)).pvalue for y in walks])
    for size in (0.05, 0.25, 0.5, 0.75):  # with a constant, the large-sample p-value gives 0.10 for the first
        assert np.mean(pvalues <= size) == pytest.approx(size, abs=3 * np.sqrt(size * (1 - size) / len(walks)))


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("rows", [100, 400, 5000])
def test_the_dfgls_surface_matches_archs_critical_values(trend, rows):
    own = (dfgls_surface_terms(rows) @ surface("dfgls", trend))[np.isin(PROBABILITIES, SIZES)]
    # The 1% point of 200,000 draws has a standard error of 0.007, and both formulas smooth over the lengths.
    assert own == pytest.approx(mackinnoncrit(regression=trend, nobs=rows, dist_type="dfgls"), abs=0.03)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_the_dfgls_pvalue_rises_with_the_statistic_at_every_short_length(trend):
    for rows in range(6, 60):
        law = dfgls_law(rows, trend, mackinnoncrit(regression=trend, nobs=rows, dist_type="dfgls"))
        assert (np.diff([law.point(probability) for probability in PROBABILITIES]) > 0).all()


@pytest.mark.parametrize(("break_model", "bound"), [("intercept", 0.001), ("trend", 0.01), ("both", 0.005)])
def test_zivot_andrews_gives_a_bound_where_archs_table_is_wild(break_model, bound):
    for y in (NOISE, NOISE[:70]):  # statistics of −8 to −11, to which the table gives p-values of up to 0.003
        test = bu.unit_root_test(y, method="zivot_andrews", break_model=break_model, order=1)
        assert (test.pvalue_relation, test.pvalue, test.rejects(0.01)) == ("<", bound, True)


def test_kpss_gives_a_bound_beyond_its_table_too():
    test = bu.unit_root_test(np.diff(NOISE), method="kpss", lags=0)
    assert (test.pvalue_relation, test.pvalue, test.rejects()) == (">", 0.995, False)


def test_rejecting_both_hypotheses_is_explained():
    persistent = lfilter([1], [1, -0.97], np.random.default_rng(4).normal(size=800))
    tables = [bu.unit_root_tests(y, methods="adf,kpss") for y in (persistent, NOISE, NOISE.cumsum())]
    assert [test.rejects() for test in tables[0].values()] == [True, True]
    assert ["both_rejected" in codes(table.notes) for table in tables] == [True, False, False]
    assert "Both hypotheses are rejected" in repr(tables[0])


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
