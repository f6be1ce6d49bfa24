from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

import bayes_ur as bu
from bayes_ur.core.door import make_sample
from bayes_ur.core.regression import least_squares
from bayes_ur.frequentist.screens.residual_checks import autocorrelation_pvalue, check_residuals, kurtosis_pvalue

SERIES = 200


def showing(table, **intervals):
    """The comparison with only the named methods, and with these intervals in their rows."""
    rows = tuple(replace(row, interval=intervals[row.label]) for row in table.outcome.rows if row.label in intervals)
    return bu.Comparison(replace(table.outcome, rows=rows))


def found_in(design, **model):
    samples = (make_sample(bu.simulate(design, seed=seed), **model) for seed in range(SERIES))
    return Counter(fault for sample in samples for fault in check_residuals(sample).found)


@pytest.mark.parametrize("degrees_of_freedom", [3, 10, 1000])
def test_the_kurtosis_test_is_scipys(degrees_of_freedom):
    x = np.random.default_rng(1).standard_t(degrees_of_freedom, 90)
    expected = stats.kurtosistest(x, alternative="greater").pvalue
    assert kurtosis_pvalue(stats.kurtosis(x, fisher=False), 90) == pytest.approx(expected, rel=1e-9)  # one formula


def test_the_autocorrelation_test_is_the_robust_score_test(real_gnp):
    fit = least_squares(make_sample(real_gnp, order=1, trend="ct"))
    past = sm.tsa.lagmat(fit.residuals, 4)
    purged = np.column_stack([sm.OLS(column, fit.design).fit().resid for column in past.T])
    score = purged.T @ fit.residuals
    statistic = score @ np.linalg.solve((purged.T * fit.residuals**2) @ purged, score)
    assert autocorrelation_pvalue(fit.residuals, fit.basis, 4) == pytest.approx(stats.chi2.sf(statistic, 4), rel=1e-8)


@pytest.mark.parametrize("design", [bu.Design(root=1, n=100), bu.Design(root=0.5, n=40), bu.Design(root=0.9, n=600)])
def test_clean_series_raise_few_alarms(design):
    # At a size of 1%, more than 8 in 200 has a chance of 0.0002.
    assert max(found_in(design, trend="ct").values(), default=0) <= 8


@pytest.mark.parametrize(
    ("settings", "fault", "others"),
    [
        ({"errors": "t3"}, "heavy tails", ["skewness", "volatility clustering", "additive outliers"]),
        ({"errors": "lognormal"}, "skewness", ["autocorrelation", "additive outliers"]),
        ({"innovative_outliers": 0.05}, "heavy tails", ["volatility clustering", "additive outliers"]),
        ({"garch": (0.25, 0.7)}, "volatility clustering", ["autocorrelation", "additive outliers"]),
        ({"error_ar": (0, 0, 0, 0.5)}, "autocorrelation", ["heavy tails", "additive outliers"]),
        ({"additive_outliers": 0.03}, "additive outliers", ["volatility clustering"]),
    ],
)
def test_each_fault_is_found_and_not_mistaken_for_another(settings, fault, others):
    found = found_in(bu.Design(root=0.95, n=300, **settings), order=3)
    # Guidance is of use if it finds most faults, and names the wrong one for less than a tenth of the series.
    assert found[fault] > 0.8 * SERIES
    assert max(found[other] for other in others) < 0.1 * SERIES


def test_a_typing_error_is_told_from_a_shock_by_date(real_gnp):
    typo, shock = real_gnp.copy(), real_gnp.copy()
    typo.loc[1960] += 0.6
    shock.loc[1960:] += 0.6
    checks = [bu.compare(y, methods="rlrt", trend="ct").to_dict()["checks"] for y in (typo, shock)]
    assert [check["additive_outliers"] for check in checks] == [["1960"], []]
    assert "1960" in checks[1]["large_shocks"]
    assert "additive outliers in 1960" in " ".join(bu.compare(typo, methods="rlrt", trend="ct").guidance)


def test_the_checks_are_free_of_units(real_gnp):
    plain, moved = (check_residuals(make_sample(y, trend="ct")) for y in (real_gnp, 1e12 * (7 - real_gnp)))
    assert (moved.found, moved.large_shocks) == (plain.found, plain.large_shocks)
    assert moved.volatility_pvalue == pytest.approx(plain.volatility_pvalue, rel=1e-6)  # rounding


def test_short_and_tied_series_get_guidance(real_gnp):
    assert "too short" in bu.compare(real_gnp.iloc[:15], methods="rlrt", order=1).guidance[0]
    random = np.random.default_rng(0)
    rate = np.cumsum(0.25 * random.choice([-1, 0, 1], 200, p=[0.05, 0.9, 0.05]))
    assert "heavy tails" in bu.compare(rate, methods="rlrt").checks.found


def test_advice_names_methods_that_suit_the_model(default_table):
    tails, volatility = default_table.guidance[:2]
    assert "favours bayes and aligned_wilcoxon" in tails
    assert "favours chr." in volatility
    y = bu.simulate(bu.Design(root=0.8, n=400, garch=(0.25, 0.7)), seed=1)
    assert "favours chr_wild" in " ".join(bu.compare(y, methods="rlrt,chr", breaks=[200]).guidance)


@pytest.mark.parametrize(
    ("bayes", "rlrt", "reading", "reason"),
    [
        ((0.8, 1), (0.7, 1), "cannot be ruled out", None),
        ((0.5, 0.8), (0.5, 0.82), "between 0.500 and 0.820", None),
        ((1.01, 1.1), (1.02, 1.1), "explosive", None),
        ((0.76, 0.99), (0.75, 1), "rlrt holds 1, while bayes excludes it", "close call"),
        ((0.9, 1), (0.5, 0.8), "bayes holds 1, while rlrt excludes it", "looks more persistent"),
    ],
)
def test_the_words_follow_the_intervals(real_gnp, default_table, bayes, rlrt, reading, reason):
    intervals = {
        name: replace(default_table[name], lower=ends[0], upper=ends[1], pieces=(ends,))
        for name, ends in {"bayes": bayes, "rlrt": rlrt}.items()
    }
    table = showing(default_table, **intervals)
    reasons = table.guidance[len(table.checks.found) :]
    assert reading in table.reading
    assert reason in reasons[0] if reason else not reasons


def test_a_set_with_a_gap_at_one_does_not_establish_stationarity(default_table):
    gapped = replace(default_table["rlrt"], lower=0.7, upper=1.02, pieces=((0.7, 0.97), (1.01, 1.02)))
    assert "not established" in showing(default_table, rlrt=gapped).reading


def test_skewed_shocks_withdraw_the_advice_for_the_student_t_posterior():
    # The coverage map has this design as the posterior's worst.
    y = bu.simulate(bu.Design(root=1, errors="lognormal"), seed=0)
    table = bu.compare(y, methods="bayes,rlrt,aligned_wilcoxon", seed=1)
    assert "favours aligned_wilcoxon," in table.guidance[0]
    assert "excludes a true unit root" in table.guidance[1]
    gone = replace(table["bayes"], upper=0.99, pieces=((0.9, 0.99),))
    assert "do not rely on bayes" in showing(table, bayes=gone).reading
    assert "favours" not in bu.compare(y, methods="rlrt", breaks=[50]).guidance[0]


def test_the_textbook_interval_has_no_say(real_gnp):
    table = bu.compare(real_gnp, methods="rlrt,ols", trend="ct")
    assert 1 not in table["ols"]
    assert "cannot be ruled out" in table.reading
    assert "textbook interval excludes 1" in table.guidance[-1]
    assert "cannot settle" in bu.compare(real_gnp, methods="ols", trend="ct").reading
