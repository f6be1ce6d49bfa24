"""trend="ctt": every method either fits the quadratic or declines it."""

import numpy as np
import pandas as pd
import pytest
from arch.unitroot import ADF
from scipy.signal import lfilter

import bayes_ur as bu
from bayes_ur.comparison.registry import INTERVALS, TESTS
from bayes_ur.core.records.traits import Extras

TIME = np.arange(90)
Y = lfilter([1], [1, -0.6], np.random.default_rng(0).standard_normal(90))
BEND = 40 + 3 * TIME - 0.5 * TIME**2
FEW = {"draws": 300, "tune": 200, "chains": 2, "seed": 1}


def names(registry, takes):
    return [
        name
        for name, entry in registry.items()
        if entry.kind == "confidence" and (Extras.QUADRATIC_TREND in entry.takes) == takes
    ]


@pytest.mark.parametrize("method", names(INTERVALS, takes=True))
def test_an_interval_is_blind_to_any_quadratic(method):
    plain, bent = (bu.interval(y, method=method, trend="ctt", order=2, seed=1) for y in (Y, Y + BEND))
    assert (bent.lower, bent.upper) == pytest.approx((plain.lower, plain.upper), abs=1e-6)
    assert (bent.trend, 0.6 in bent) == ("ctt", True)


@pytest.mark.parametrize("method", names(TESTS, takes=True))
def test_a_test_is_blind_to_any_quadratic_and_has_its_own_law(method):
    plain, bent = (bu.unit_root_test(y, method=method, trend="ctt", order=1) for y in (Y, Y + BEND))
    assert bent.statistic == pytest.approx(plain.statistic, abs=1e-4)
    assert (bent.trend, "quadratic trend" in bent.alternative) == ("ctt", True)
    # MacKinnon's 5% points are −3.41 with a line and −3.83 with a quadratic.
    linear = bu.unit_root_test(Y, method=method, trend="ct", order=1)
    assert bent.critical_values[0.05] - linear.critical_values[0.05] == pytest.approx(-0.42, abs=0.2)


def test_the_others_decline_with_the_reason():
    for function, registry in ((bu.interval, INTERVALS), (bu.unit_root_test, TESTS)):
        for method in names(registry, takes=False):
            with pytest.raises(bu.InputError, match=f"{method} declines quadratic trend: its critical values"):
                function(Y, method=method, trend="ctt")


def test_adf_matches_arch():
    expected = ADF(Y.cumsum(), lags=2, trend="ctt")
    test = bu.unit_root_test(Y.cumsum(), method="adf", trend="ctt", order=3)
    assert test.statistic == pytest.approx(expected.stat)
    points = list(expected.critical_values.values())
    assert list(test.critical_values.values()) == pytest.approx(points, abs=0.015)  # the error of two simulations


def test_rlrt_takes_it_as_it_would_a_regressor():
    built_in = bu.interval(Y, method="rlrt", trend="ctt", order=2, exclude=[30, 31])
    by_hand = bu.interval(Y, method="rlrt", trend="ct", regressors=TIME**2, order=2, exclude=[30, 31])
    assert (built_in.lower, built_in.upper) == pytest.approx((by_hand.lower, by_hand.upper), abs=1e-4)


def test_a_long_series_loses_no_term_to_rounding():
    noise, time = np.random.default_rng(1).standard_normal(100_000), np.arange(100_000)
    plain, bent = (bu.interval(y, method="rlrt", trend="ctt", order=1) for y in (noise, noise + 1e-4 * time**2))
    assert (bent.lower, bent.upper) == pytest.approx((plain.lower, plain.upper), abs=1e-5)


@pytest.mark.parametrize("model", [{}, {"robust": True}, {"parametrisation": "regression"}, {"breaks": "auto"}])
def test_a_posterior_forecasts_the_bend_and_keeps_it_when_saved(model, tmp_path):
    bu.fit(Y + BEND, trend="ctt", order=1, **model, **FEW).save(tmp_path / "fit.nc")
    post = bu.load(tmp_path / "fit.nc")
    assert (post.trend, 0.6 in post.interval(0.99)) == ("ctt", True)
    ahead = np.arange(90, 95)
    # The autoregression has an sd of 1.25, and a straight line would miss by hundreds.
    assert post.forecast(5)["estimate"].to_numpy() == pytest.approx(40 + 3 * ahead - 0.5 * ahead**2, abs=4)


def test_a_pool_takes_it():
    noise = lfilter([1], [1, -0.6], np.random.default_rng(2).standard_normal((90, 3)), axis=0)
    pooled = bu.pool(pd.DataFrame(noise + np.outer(BEND, [1, 2, -1])), trend="ctt", order=1, **FEW)
    assert pooled.interval().estimate == pytest.approx(0.6, abs=0.2)  # four standard errors; a line would give 1


def test_a_study_takes_it():
    study = bu.study(bu.Design(root=0.5), methods="rlrt,chr", trend="ctt", order=1, replications=40, seed=1, workers=1)
    assert study["coverage"].sel({"method": "rlrt"}).item() > 0.8
    assert np.isnan(study["coverage"].sel({"method": "chr"}).item())
