from pathlib import Path

import numpy as np
import pytest
from statsmodels.api import OLS

import bayes_ur as bu
from tests.frequentist.literal import measure, regressors, series

H, LOWER, UPPER, *_ = np.loadtxt(Path(__file__).parents[2] / "data" / "chr_quantiles.csv", delimiter=",", unpack=True)


def literal_error(fit, covariance):
    if covariance != "hc5":
        return {"hc0": fit.HC0_se, "hc3": fit.HC3_se, "homoskedastic": fit.bse}[covariance][-1]
    leverage = np.minimum(fit.get_influence().hat_matrix_diag, fit.nobs**-0.5)
    return np.linalg.norm(np.linalg.pinv(fit.model.exog)[-1] * fit.resid / (1 - leverage))


@pytest.mark.parametrize("covariance", ["hc5", "hc3", "hc0", "homoskedastic"])
@pytest.mark.parametrize(("order", "variant"), [(1, "repaired"), (3, "paper"), (3, "repaired")])
def test_ends_are_where_the_t_ratio_meets_the_printed_quantiles(covariance, order, variant):
    y = series(ar=(0.9, -0.3), n=90, errors="t5", garch=(0.3, 0.6))
    fit = OLS(y[order:], regressors(y, order, "c")).fit()
    ci = bu.interval(y, method="chr", order=order, covariance=covariance, variant=variant)
    ends = np.array([ci.lower, ci.upper])
    h = fit.nobs * (1 - ends) / (1 if variant == "paper" else 1 - fit.params[1:-1].sum())
    expected = [np.interp(h[0], H, UPPER), np.interp(h[1], H, LOWER)]
    # The tables differ by 0.015 at most.
    assert (fit.params[-1] - ends) / literal_error(fit, covariance) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(
    ("method", "options"), [("chr", {}), ("mikusheva", {}), ("grid_bootstrap", {"resamples": 199}), ("hybrid", {})]
)
def test_one_sided_intervals_share_an_end_with_the_two_sided_one(method, options):
    y = series(root=0.7)
    both, lower, upper = (
        bu.interval(y, method=method, order=2, level=level, side=side, seed=1, **options)
        for side, level in (("two-sided", 0.9), ("lower", 0.95), ("upper", 0.95))
    )
    assert (lower.lower, upper.upper) == pytest.approx((both.lower, both.upper))
    assert 1 in lower
    assert -2 in upper


def test_mikusheva_is_chr_with_the_textbook_error_and_a_zero_start():
    y = series(root=0.95)
    same = bu.interval(y, method="chr", covariance="homoskedastic", start="zero")
    assert bu.interval(y, method="mikusheva").pieces == same.pieces
    assert bu.interval(y, method="chr", covariance="homoskedastic").pieces != same.pieces


def test_covers_under_garch_as_in_table_3_and_the_textbook_error_does_not():
    methods = ["chr", bu.Method("chr", label="symmetric", side="symmetric"), "mikusheva"]
    design = bu.Design(root=0, n=130, arch=(0.3, 0.2, 0.2, 0.2))
    robust, symmetric, textbook = measure("coverage", design, methods, order=1, replications=600)[0]
    assert (robust, symmetric) == pytest.approx((0.932, 0.932), abs=0.031)  # three Monte Carlo errors
    assert textbook < 0.85


def test_the_repair_covers_more_often_when_the_second_root_is_large():
    methods = ["chr", bu.Method("chr", label="paper", variant="paper")]
    repaired, paper = measure("coverage", bu.Design(ar=(1.7, -0.72), n=200), methods, order=2, replications=800)[0]
    assert repaired == pytest.approx(0.95, abs=0.023)  # three Monte Carlo errors
    assert paper < repaired - 0.01


@pytest.mark.parametrize("method", ["chr", "mikusheva", "andrews_chen"])
def test_an_explosive_series_gets_an_empty_set_that_says_why(method):
    with pytest.warns(bu.InferenceWarning, match="set is empty.*explosive"):
        ci = bu.interval(series(root=1.06), method=method, order=1, seed=1)
    assert (ci.status, ci.pieces) == ("empty", ())
    assert np.isnan([ci.lower, ci.upper]).all()


def test_ols_is_the_textbook_interval():
    y = series(root=0.9)
    with pytest.warns(bu.InferenceWarning, match="covers too rarely"):
        ci = bu.interval(y, method="ols", order=3, trend="ct", level=0.9)
    assert (ci.lower, ci.upper) == pytest.approx(OLS(y[3:], regressors(y, 3, "ct")).fit().conf_int(0.1)[-1])
