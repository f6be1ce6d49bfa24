"""Null laws: against other libraries and the papers' tables, and by their sizes on fresh series."""

import math

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.stattools import adfuller

import bayes_ur as bu
from bayes_ur.frequentist.unit_root import mlt
from bayes_ur.frequentist.unit_root import rlrt as rlrt_test
from frequentist import lucas_critical_values, shin_lee

# Chen and Deo's asterisks in Tables VI and VII: the smallest size at which the unit root is rejected.
ASTERISKS = {
    (1970, "real_gnp"): 0.10,
    (1970, "real_gnp_per_capita"): 0.10,
    (1970, "unemployment_rate"): 0.05,
    (1988, "real_gnp"): 0.05,
    (1988, "real_gnp_per_capita"): 0.05,
    (1988, "employment"): 0.10,
    (1988, "unemployment_rate"): 0.05,
}


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("order", [1, 4])
def test_adf_matches_statsmodels(trend, order):
    y = bu.simulate(bu.Design(root=0.97, n=400), seed=order)
    statistic, pvalue, _, _, points = adfuller(y, maxlag=order - 1, regression=trend, autolag=None)[:5]
    test = bu.unit_root_test(y, method="adf", order=order, trend=trend)
    assert test.statistic == pytest.approx(statistic, rel=1e-9)
    assert list(test.critical_values.values()) == pytest.approx(list(points.values()), abs=0.015)  # simulation error
    assert test.pvalue == pytest.approx(pvalue, abs=0.01)  # statsmodels' p-value is the limit's, and ours is not


def test_rlrt_rejects_where_chen_and_deo_put_asterisks(request):
    rows = pd.read_csv(request.config.rootpath / "tests" / "data" / "rlrt_reference.csv")
    found = {}
    for row in rows.itertuples():
        y = bu.datasets.nelson_plosser(row.vintage)[row.series]
        test = bu.unit_root_test(y, method="rlrt", order=row.order, trend="ct")
        assert test.estimate == pytest.approx(row.estimate, abs=2e-4)  # the file has four decimals
        if test.rejects(0.10):
            found[row.vintage, row.series] = 0.05 if test.rejects(0.05) else 0.10
    assert found == ASTERISKS


def test_rlrt_has_a_pvalue_of_one_when_its_estimate_is_one(nelson_plosser):
    test = bu.unit_root_test(nelson_plosser["velocity"], method="rlrt", order=1, trend="ct")
    assert (test.estimate, test.statistic, test.pvalue, test.pvalue_relation) == (1, 0, 1, "=")


def test_chr_rejects_just_when_its_interval_excludes_one():
    ys = [bu.simulate(bu.Design(root=0.88, garch=(0.2, 0.7)), seed=seed) for seed in range(40)]
    rejects = [bu.unit_root_test(y, method="chr", order=2).rejects() for y in ys]
    assert rejects == [bu.interval(y, method="chr", order=2, level=0.9).upper < 1 for y in ys]
    assert 0 < sum(rejects) < 40


@pytest.mark.parametrize("trend", lucas_critical_values.PAPER)
def test_the_surface_agrees_with_the_clean_cells_of_lucas_table_4_1(trend):
    laws = [[mlt._null_law(n - 1, 1, trend, nu)[0] for n in (50, 100, 200)] for nu in (1, 2, 3, 4, 5, 7, 10, math.inf)]
    points = -np.array(lucas_critical_values.PAPER[trend])[:-1, ::2]
    sizes = np.vectorize(lambda law, point: law.tail(point))(np.array(laws), points)
    # His points rest on 1,000 series, so their true sizes have a standard error of 0.007.
    assert sizes == pytest.approx(0.05, abs=0.023)


def test_sizes_under_outliers_match_lucas():
    sizes, design = lucas_critical_values.PAPER_SIZES, bu.Design(root=1, additive_outliers=0.05)
    statistics = lucas_critical_values.simulate([design], list(sizes), "ct", 600)["each_statistic"].to_numpy()[0]
    for draws, (point, percent) in zip(statistics, sizes.values(), strict=True):
        error = math.sqrt(percent * (100 - percent) * (1 / 600 + 1 / 1000))
        assert 100 * np.mean(draws < point) == pytest.approx(percent, abs=3 * error)


@pytest.mark.parametrize("case", [(1, "ar", "NR", 0.0), (1, "ma", "NR", -0.8), (0.95, "ar", "MN", 0.4)])
def test_arma_m_matches_cells_of_shin_and_lee(case):
    ours = shin_lee.rejections(*case, 120)["arma_m"]
    paper = shin_lee.PAPER["arma_m"].xs(case, level=["root", "errors", "law", "value"])
    assert not shin_lee.differs(paper, ours, 120).any()


@pytest.mark.parametrize(
    ("method", "options", "n", "order", "trend"),
    [
        ("mlt", {"nu": 1}, 50, 1, "ct"),
        ("mlt", {"nu": 2.5}, 80, 4, "c"),
        ("mlt", {"nu": "estimate"}, 60, 2, "n"),
        ("rlrt", {}, 50, 2, "ct"),
    ],
)
def test_pvalues_are_uniform_on_fresh_random_walks(method, options, n, order, trend):
    design, tests = bu.Design(root=1, n=n), [bu.Method(method, **options)]
    result = bu.study([design], tests=tests, order=order, trend=trend, replications=1000, seed=8, keep=True, workers=1)
    for size in (0.05, 0.25):
        rate = (result["each_pvalue"] <= size).mean()
        assert rate == pytest.approx(size, abs=3 * math.sqrt(size * (1 - size) / 1000))


@pytest.mark.slow
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_mlt_and_rlrt_reject_four_to_six_percent(trend):
    designs = [bu.Design(root=1, n=n) for n in (50, 100, 500)]
    rates = bu.study(designs, tests="mlt,rlrt", order=1, trend=trend, replications=10_000, seed=9, workers=1)[
        "rejection"
    ]
    assert rates.to_numpy() == pytest.approx(0.05, abs=0.01)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize(("n", "order"), [(9, 1), (20, 6), (130, 60), (200_000, 1)])
def test_the_rlrt_law_is_a_law_at_the_extremes(n, order, trend):
    law = rlrt_test._null_law(n, order, trend)
    tails = [law.tail(ratio) for ratio in (0, 1e-6, 0.5, 2, 4, 8)]
    assert tails == sorted(set(tails), reverse=True)
    assert law.tail(law.point(0.05)) == pytest.approx(0.05)
