"""Forecasts after excluded last values, and from fits that ties have defeated; the default order among many gaps."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import bayes_ur as bu
from bayes_ur.core.notes import codes

QUARTERS = pd.period_range("2000Q1", periods=84, freq="Q")
Y = pd.Series(lfilter([1], [1, -0.8], np.random.default_rng(0).standard_normal(80)), QUARTERS[:80], name="y")
FEW = {"order": 1, "draws": 300, "tune": 200, "chains": 2, "seed": 1}


def test_a_forecast_runs_on_through_the_excluded_end(tmp_path):
    bu.fit(Y, exclude=["2010Q1", ("2019Q1", "2019Q4")], seasonal=True, **FEW).save(tmp_path / "fit.nc")
    post, shorter = bu.load(tmp_path / "fit.nc"), bu.fit(Y[:76], exclude="2010Q1", seasonal=True, **FEW)
    forecast, missing, expected = post.forecast(4), post.missing_values(), shorter.forecast(8)
    assert list(missing.index) == [QUARTERS[40], *QUARTERS[76:80]]
    # The two fits have the same data and the same seed.
    pd.testing.assert_frame_equal(pd.concat([missing[1:], forecast]), expected, check_freq=False)
    assert (codes(forecast.attrs["notes"]), expected.attrs["notes"]) == ({"forecast_origin"}, ())
    assert post.to_records()[0]["missing_values"][-1]["date"] == "2019Q4"
    assert "5 unknown values" in post.plot_missing_values().get_suptitle()


def test_a_reader_passes_the_excluded_end_on():
    y = bu.read_series(Y, exclude="2019Q1..")
    assert bu.fit(y, **FEW).forecast(1).index[0] == QUARTERS[80]


def test_the_excluded_end_needs_no_regressors():
    x = pd.Series(np.random.default_rng(1).standard_normal(84), QUARTERS, name="x")
    post = bu.fit(Y + 100 * x[:80], regressors=x, exclude="2019Q1..", **FEW)
    assert post.forecast(4, regressors=x[80:])["estimate"].to_numpy() == pytest.approx(100 * x[80:], abs=3)  # 2 sds
    assert post.missing_values().isna().to_numpy().tolist() == [[True] * 3] * 4


def test_a_forecast_from_a_fit_that_ties_defeated_says_so():
    rate = 3 + np.cumsum(np.random.default_rng(0).choice([0, 0.25, -0.25], 80, p=[0.8, 0.1, 0.1]))
    post = bu.fit(rate, **FEW)
    with pytest.warns(bu.InferenceWarning, match="forecast is not to be trusted: the ties"):
        forecast, figure = post.forecast(8), post.plot_forecast(8)
    assert codes(forecast.attrs["notes"]) == {"ties"}
    assert "failed" in figure.get_suptitle()
    # The remedy works: eight steps of this walk have an sd of 0.32, so a sound band is about 1.2 wide.
    gaussian = bu.fit(rate, likelihood="gaussian", **FEW).forecast(8)
    assert gaussian.attrs["notes"] == ()
    assert 0.6 < (gaussian["upper"] - gaussian["lower"]).iloc[-1] < 2


@pytest.mark.parametrize(("run", "order"), [(2, 1), (3, 2), (4, 3)])
def test_the_default_order_is_lowered_to_what_the_gaps_allow(run, order):
    holed = Y.where(np.arange(80) % (2 * run) < run)
    found = bu.interval(holed, method="rlrt", missing="span")
    assert (found.order, "order_lowered" in codes(found.notes)) == (order, order < 3)
    with pytest.raises(bu.InputError, match="too many gaps"):  # an order that the user chose is never changed
        bu.interval(holed, method="rlrt", missing="span", order=order + 1)
