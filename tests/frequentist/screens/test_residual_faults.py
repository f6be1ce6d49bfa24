from collections import Counter

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

import bayes_ur as bu
from bayes_ur.core.regression import least_squares
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.screens.residual_checks import autocorrelation_pvalue, check_residuals, kurtosis_pvalue

SERIES = 200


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
    assert bu.compare(typo, methods="rlrt", trend="ct").to_dict()["checks"]["additive_outliers"] == ["1960"]


def test_the_checks_are_free_of_units(real_gnp):
    plain, moved = (check_residuals(make_sample(y, trend="ct")) for y in (real_gnp, 1e12 * (7 - real_gnp)))
    assert (moved.found, moved.large_shocks) == (plain.found, plain.large_shocks)
    assert moved.volatility_pvalue == pytest.approx(plain.volatility_pvalue, rel=1e-6)  # rounding
