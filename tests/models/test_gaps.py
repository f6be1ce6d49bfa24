import numpy as np
import pandas as pd
import pytest
from scipy.special import softmax

import bayes_ur as bu
from tests import oracles
from tests.models import kernels

QUICK = {"draws": 300, "tune": 200, "chains": 2, "target_accept": 0.85, "seed": 1}
YEARS = pd.Index(range(1900, 1980))
Y = pd.Series(bu.simulate(bu.Design(root=0.8, n=80), seed=1), YEARS, name="y")
GAPS = [1, 20, 21, 22, 23, 24, 25, 40, 42, 78]


def test_the_gaussian_posterior_matches_dense_quadrature():
    y, seen = kernels.with_gaps(Y, GAPS), np.setdiff1d(np.arange(80), GAPS)
    nodes, weights = oracles.gauss_legendre(0, 1, 60)
    pulses = np.column_stack([np.ones(80), np.eye(80)[:, GAPS]])  # a missing value is any value with a dummy of its own
    weights = softmax([oracles.harville(np.nan_to_num(y), pulses, [rho]) for rho in nodes] + np.log(weights))
    means = []
    for rho in nodes:
        covariance = rho ** abs(np.subtract.outer(np.arange(80), np.arange(80)))
        ones, values = np.linalg.solve(covariance[np.ix_(seen, seen)], np.column_stack([np.ones(70), y[seen]])).T
        level = values.sum() / ones.sum()
        means.append(level + covariance[np.ix_(GAPS, seen)] @ (values - level * ones))
    post = bu.fit(y, order=1, missing="span", likelihood="gaussian", seed=1)
    mean = weights @ nodes
    # Four Monte Carlo errors at an ESS of 5,000: the sd is 0.08 for ρ, and up to 1.4 for a value.
    assert (post.draws("rho").mean(), post.draws("rho").std()) == pytest.approx(
        (mean, (weights @ (nodes - mean) ** 2) ** 0.5), abs=0.005
    )
    assert post.draws("missing_value").mean(axis=0) == pytest.approx(weights @ means, abs=0.08)
    top = np.exp(
        oracles.harville(np.nan_to_num(y), pulses, [1 - 1e-9]) - oracles.harville(np.nan_to_num(y), pulses, [nodes[40]])
    )
    expected = top * weights[40] / oracles.gauss_legendre(0, 1, 60)[1][40]
    assert post.unit_root(0).bayes_factor == pytest.approx(
        expected, abs=4 * post.unit_root(0).bayes_factor_error + 0.02 * expected
    )
    assert (post.n, post.missing_values().index.tolist()) == (70, GAPS)


@pytest.mark.parametrize("model", [{}, {"robust": True}, {"parametrisation": "regression"}], ids=str)
def test_an_excluded_value_has_no_say(model, tmp_path):
    options = {"order": 2, "exclude": [1920, ("1950", "1953")], **model, **QUICK}
    one, other = bu.fit(Y, **options), bu.fit(Y.mask(Y.index.isin([1920, 1951]), 1e9), **options)
    assert np.array_equal(one.draws("rho"), other.draws("rho"))
    assert (one.n, one.notes) == (75, other.notes)
    assert 1920 not in one.outliers()
    assert np.isfinite(one.with_log_likelihood().idata["log_likelihood"]["change"]).all()
    one.save(tmp_path / "fit.nc")
    loaded = bu.load(tmp_path / "fit.nc")
    assert loaded.to_records()[0]["excluded"] == ["1920", "1950 to 1953"]
    pd.testing.assert_frame_equal(loaded.forecast(2), one.forecast(2))


def test_a_forecast_from_just_after_a_gap_uses_the_unknown_value():
    y = bu.simulate(bu.Design(ar=(0.2, 0.7), n=400), seed=1)
    y[-2] = np.nan
    post = bu.fit(y, order=2, missing="span", likelihood="gaussian", **QUICK)
    (first, second), level = post.draws("ar").T, post.draws("intercept")
    expected = np.mean(level + first * (y[-1] - level) + second * (post.draws("missing_value")[:, 0] - level))
    assert post.forecast(1)["estimate"].iloc[0] == pytest.approx(expected, abs=0.25)  # four errors of a median of 600
    assert post.plot_missing_values().get_suptitle().startswith("y: 1 unknown value")


@pytest.mark.parametrize("robust", [False, True])
def test_a_regressor_is_estimated_and_a_forecast_asks_for_it(robust, tmp_path):
    x = pd.Series(1e6 * np.random.default_rng(1).normal(size=83), range(1900, 1983), name="oil")
    post = bu.fit(Y + 3e-6 * x[:80], order=1, regressors=x[::-1].to_frame(), robust=robust, **QUICK)
    assert post.idata["posterior"]["coefficient"].sel(regressor="oil").mean().item() == pytest.approx(
        3e-6, abs=0.35e-6
    )  # four sds
    post.save(tmp_path / "fit.nc")
    post = bu.load(tmp_path / "fit.nc")
    moved = post.forecast(3, regressors=x.to_frame()) - post.forecast(3, regressors={"oil": np.zeros(3)})
    assert moved["estimate"].to_numpy() == pytest.approx(3e-6 * x[80:].to_numpy(), abs=0.6)  # the same, times |x| < 1.7
    for given, words in [(None, "future values of 'oil', for 1980 to 1982"), (x[:82].to_frame(), "incomplete")]:
        with pytest.raises(bu.InputError, match=words):
            post.forecast(3, regressors=given)


@pytest.mark.parametrize("parametrisation", ["pacf", "regression"])
def test_a_known_change_of_slope_is_fitted_and_carried_forward(parametrisation):
    y = Y + 2 * abs(np.arange(80) - 40)
    post = bu.fit(y, order=1, trend="ct", slope_breaks=[1941], parametrisation=parametrisation, **QUICK)
    assert 0.8 in post.interval(0.99)
    assert np.diff(post.forecast(40)["estimate"])[20:].mean() == pytest.approx(2, abs=0.25)  # the slope's sd is 0.06
