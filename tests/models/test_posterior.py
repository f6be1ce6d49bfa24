import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import xarray as xr
from scipy import stats
from statsmodels.tsa.arima_process import arma_impulse_response

import bayes_ur as bu
from bayes_ur.frequentist.half_lives.response import half_lives
from bayes_ur.models.compatibility import LEGACY
from bayes_ur.models.compatibility import arviz as az
from tests.models import dense

QUICK = {"draws": 500, "tune": 300, "seed": 1}
PLOTS = ("plot", "plot_joint", "plot_outliers", "plot_impulse_response", "plot_forecast", "plot_bayes_factor")


@pytest.fixture(scope="module")
def post(real_gnp):
    return bu.fit(real_gnp, order=3, trend="ct", **QUICK)


def test_arviz_takes_the_tree_as_it_is(post):
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")
    assert isinstance(post.idata, xr.DataTree)
    assert {"rho", "nu", "sigma", "ar", "pacf", "slope"} <= set(post.idata["posterior"].data_vars)
    assert float(az.summary(post.idata).loc["rho", "mean"]) == pytest.approx(post.draws("rho").mean(), abs=0.006)
    az.plot_trace(post.idata, var_names=["rho", "nu"])
    predictive = post.with_predictive().idata
    az.plot_ppc(predictive, num_pp_samples=5) if LEGACY else az.plot_ppc_dist(predictive, num_samples=5)
    assert len(plt.get_fignums()) == 2
    plt.close("all")


def test_the_gaussian_regression_is_least_squares_in_the_units_of_the_series():
    time = np.arange(120)
    y = (
        300
        + 40 * bu.simulate(bu.Design(ar=(0.9, -0.3), n=120), seed=1)
        + 5 * time
        + 90 * (time >= 60)
        + 30 * (time % 4 == 1)
    )
    model = {"order": 2, "trend": "ct", "breaks": [60], "seasonal": 4, "likelihood": "gaussian"}
    post = bu.fit(y, parametrisation="regression", seed=1, **model)
    rows = np.setdiff1d(time[2:], [60, 61])
    terms = np.column_stack(
        [np.ones(121), np.arange(121), np.arange(121) >= 60, np.arange(121)[:, None] % 4 == [1, 2, 3]]
    )
    fit = sm.OLS(y[rows], np.column_stack([terms[rows], y[rows - 1], y[rows - 2]])).fit()
    draws = np.column_stack([post.draws(name) for name in ("intercept", "slope", "shift", "season", "ar")])
    assert (draws.mean(axis=0) - fit.params) / fit.bse == pytest.approx(0, abs=0.04)  # four errors at ESS 10,000
    exact = fit.get_prediction(np.r_[terms[120], y[-1], y[-2]]).summary_frame().iloc[0]
    expected = exact[["mean", "obs_ci_lower", "obs_ci_upper"]].to_numpy()
    assert post.forecast(1).iloc[0].to_numpy() == pytest.approx(expected, abs=4.5)  # four errors of a tail quantile


def test_weights_and_log_likelihoods_follow_from_the_reported_draws(real_gnp):
    post = bu.fit(real_gnp, order=3, trend="ct", draws=10, chains=2, seed=1).with_log_likelihood()
    draws = zip(*(post.draws(name) for name in ("intercept", "slope", "pacf", "sigma", "nu")), strict=True)
    weights, logs = [], []
    for intercept, slope, pacf, sigma, nu in draws:
        errors = dense.prediction_errors(real_gnp.to_numpy() - intercept - slope * np.arange(80), pacf)[0]
        weights.append((nu + 1) / (nu + (errors / sigma) ** 2))
        logs.append(stats.t.logpdf(errors[3:], nu, scale=sigma))
    assert post.outliers().to_numpy() == pytest.approx(np.mean(weights, axis=0), abs=1e-7)  # rounding only
    assert np.concatenate(post.idata["log_likelihood"]["change"].to_numpy()) == pytest.approx(np.array(logs), abs=1e-7)


def test_the_great_depression_is_the_lightest_observation(post):
    assert post.outliers().idxmin() == 1932


def test_loo_prefers_the_law_that_made_the_data():
    y = bu.simulate(bu.Design(root=0.7, n=200, errors="t2.5"), seed=1)
    fits = {
        law: bu.fit(y, order=1, likelihood=law, **QUICK).with_log_likelihood().idata
        for law in ("gaussian", "student_t")
    }
    assert az.compare(fits).index[0] == "student_t"


def test_predictive_draws_are_calibrated():
    y = bu.simulate(bu.Design(root=0.7, n=400, errors="t4"), seed=1)
    idata = bu.fit(100 * y, order=1, **QUICK).with_predictive().idata
    ranks = (idata["posterior_predictive"]["change"] < idata["observed_data"]["change"]).mean(("chain", "draw"))
    assert stats.kstest(ranks, "uniform").pvalue > 0.01


def test_a_long_forecast_has_the_stationary_law_around_the_trend():
    y = 10 + 0.5 * np.arange(3000) + bu.simulate(bu.Design(ar=(1.1, -0.3), n=3000), seed=1)
    last = bu.fit(y, order=2, trend="ct", likelihood="gaussian", seed=1).forecast(50).iloc[-1]
    sd = np.sqrt(np.sum(arma_impulse_response([1, -1.1, 0.3], [1], 200) ** 2))
    expected = 10 + 0.5 * 3049 + sd * np.array([0, -1.96, 1.96])
    assert last.name == 3049
    assert last.to_numpy() == pytest.approx(expected, abs=0.6)  # the fitted trend's end has an error of 0.19


def test_responses_match_statsmodels(post):
    responses = np.array([arma_impulse_response(np.r_[1, -ar], [1], 9) for ar in post.draws("ar")])
    expected = np.quantile(responses, [0.5, 0.05, 0.95], axis=0).T
    assert post.impulse_response(8, level=0.9).to_numpy() == pytest.approx(expected)
    roots = [np.abs(np.roots(np.r_[1, -ar])).max() for ar in post.draws("ar")]
    assert post.largest_root().estimate == pytest.approx(np.median(roots), abs=1e-3)  # one is a draw, one between two
    assert post.cumulative_response().estimate == pytest.approx(1 / (1 - np.median(post.draws("rho"))))


def test_half_lives():
    roots = np.array([0.3, 0.9, -0.9, 0.99999])
    assert half_lives(roots[:, None]) == pytest.approx(np.log(0.5) / np.log(abs(roots)))
    hump, unit, explosive, reversed_ = half_lives(np.array([[1.3, -0.4], [1.5, -0.5], [1.6, -0.5], [0.2, 0.8]]))
    assert np.ceil(hump) == np.argmax(arma_impulse_response([1, -1.3, 0.4], [1], 50) <= 0.5)
    assert unit == explosive == np.inf
    assert reversed_ < 1  # a unit root need not keep half of a shock


def test_an_interval_that_holds_1_has_no_end_to_its_shocks(nelson_plosser):
    post = bu.fit(nelson_plosser["cpi"], trend="ct", **QUICK)
    assert 1 in post.interval()
    assert (post.largest_root().upper, post.half_life().upper, post.cumulative_response().upper) == (1, np.inf, np.inf)


def test_questions_that_a_model_cannot_answer_are_refused(post, real_gnp):
    regression = bu.fit(real_gnp, trend="ct", parametrisation="regression", likelihood="gaussian", **QUICK)
    assert regression.probability_explosive < 0.01
    for question, words in [
        (regression.unit_root, "no Bayes factor"),
        (regression.tail_weight, "no ν"),
        (regression.normal_tails, "uniform prior on ν"),
        (regression.plot_joint, "Student-t"),
        (lambda: post.probability_explosive, "stops at ρ = 1"),
        (lambda: post.unit_root(lower=1), "lower"),
        (lambda: post.unit_root(prior_probability=1), "prior_probability"),
        (lambda: post.interval(95), "write 0.95"),
    ]:
        with pytest.raises(bu.InputError, match=words):
            question()


@pytest.mark.parametrize("name", PLOTS)
def test_a_name_stays_text_in_each_plot(real_gnp, name, tmp_path):
    figure = getattr(bu.fit(real_gnp.rename("US$ $_{"), trend="ct", draws=100, seed=1), name)()
    figure.savefig(tmp_path / "plot.png")  # as mathematics, the name would not parse
    assert figure.get_suptitle().startswith(r"US\$ \$_{")


INDEXES = {
    "quarters": pd.period_range("1600Q2", periods=80, freq="Q-NOV", name="quarter"),
    "zoned": pd.date_range("2001-03-01", periods=80, freq="D", tz="Europe/Paris"),
    "years": pd.Index(range(1909, 1989)),
    "words": pd.Index([f"item {chr(0x3B1 + k % 20)}{chr(97 + k // 20)}" for k in range(80)]),
}


@pytest.mark.parametrize("index", INDEXES)
def test_a_loaded_posterior_does_all_that_a_fresh_one_does(real_gnp, index, tmp_path):
    y = pd.Series(real_gnp.to_numpy(), INDEXES[index], name="<b>é/ρ")
    options = {
        "quarters": {"seasonal": True, "breaks": [y.index[30]], "pacf_prior": bu.priors.BetaPacf(2, 1, others=(2, 2))},
        "zoned": {"parametrisation": "regression", "nu_prior": bu.priors.GammaNu()},
        "years": {"likelihood": "gaussian", "resolution": 0.001},
    }
    fresh = bu.fit(y, order=2, trend="ct", draws=50, seed=1, **options.get(index, {})).with_log_likelihood()
    fresh.save(tmp_path / "fit.nc")
    for copy in (bu.load(tmp_path / "fit.nc"), pickle.loads(pickle.dumps(fresh))):
        xr.testing.assert_identical(copy.idata, fresh.idata)
        assert (repr(copy), copy.interval(), copy.to_dict()) == (repr(fresh), fresh.interval(), fresh.to_dict())
        pd.testing.assert_series_equal(copy.outliers(), fresh.outliers(), check_freq=False)
        pd.testing.assert_frame_equal(copy.forecast(3), fresh.forecast(3), check_freq=False)
        copy.save(tmp_path / "fit.nc")


def test_a_file_of_format_1_opens():
    post = bu.load(Path(__file__).parents[1] / "data" / "posterior_format_1.nc")
    assert (post.n, post.order, post.trend, post.seed, post.nu_prior) == (80, 3, "ct", 1, bu.priors.UniformNu())
    assert post.idata.attrs["bayes_ur_version"] == "0.1.0"
    assert post.outliers().idxmin() == 1932
    # The Gibbs sampler's figures, to three Monte Carlo errors of this file's 400 draws.
    assert post.draws("rho").mean() == pytest.approx(0.865, abs=0.012)
    assert post.unit_root().bayes_factor == pytest.approx(2.1, rel=0.25)


def test_other_files_are_refused_and_a_failed_write_loses_nothing(post, tmp_path):
    path = tmp_path / "fit.nc"
    post.save(path)
    whole = path.read_bytes()
    unwritable = post.with_predictive()
    unwritable.idata.attrs["note"] = object()
    with pytest.raises(TypeError):
        unwritable.save(path)
    assert (path.read_bytes(), len(list(tmp_path.iterdir()))) == (whole, 1)
    later = xr.Dataset(attrs={"format": "bayes-ur posterior", "format_version": 99}).to_netcdf(engine="h5netcdf")
    other = xr.Dataset({"x": 1}).to_netcdf(engine="h5netcdf")
    for content, words in [(whole[:5000], "damaged"), (b"a,b", "netCDF"), (other, "not one"), (later, "upgrade")]:
        path.write_bytes(content)
        with pytest.raises(bu.InputError, match=words):
            bu.load(path)
    with pytest.raises(bu.InputError, match="no file"):
        bu.load(tmp_path / "absent.nc")


def test_the_interval_for_nu_moves_by_no_more_than_its_error(real_gnp):
    found = [bu.fit(real_gnp, trend="ct", seed=seed).tail_weight() for seed in range(6)]
    # The ends' Monte Carlo sds are about 0.07 and 0.22, and six values span 6 sds once in 3,000 times.
    assert np.ptp([nu.lower for nu in found]) < 0.42
    assert np.ptp([nu.upper for nu in found]) < 1.3


def test_the_interval_for_nu_reaches_its_bound_only_if_the_data_allow():
    normal, heavy = (
        bu.fit(bu.simulate(bu.Design(root=0.5, n=400, errors=law), seed=1), **QUICK) for law in ("normal", "t3")
    )
    assert normal.tail_weight().upper == 20
    nu = heavy.tail_weight()
    assert (nu.lower, nu.upper) == pytest.approx(np.quantile(heavy.draws("nu"), [0.025, 0.975]))


def test_a_low_bound_on_nu_is_not_called_normal(real_gnp):
    assert "normal" not in bu.fit(real_gnp, trend="ct", nu_max=5, **QUICK).normal_tails().hypothesis


def test_a_half_life_that_hides_a_slow_tail_says_so():
    inflation = np.log(bu.datasets.fred_md()["CPIAUCSL"]).diff()
    found = bu.fit(inflation, order=12, likelihood="gaussian", **QUICK)
    assert (found.half_life().estimate < 1, found.half_life().unit.name) == (True, "month")
    assert any("slow tail" in note for note in found.notes)


def test_an_impulse_response_runs_until_it_has_halved(post):
    slow = bu.fit(bu.simulate(bu.Design(root=0.985, n=3000), seed=1), order=1, likelihood="gaussian", **QUICK)
    assert slow.impulse_response()["estimate"].iloc[-1] < 0.5 < slow.impulse_response(20)["estimate"].iloc[-1]
    assert len(post.impulse_response()) == 21


def test_the_prior_groups_serve_arviz(post):
    assert stats.kstest(post.idata["prior"]["nu"].to_numpy().ravel(), stats.uniform(0, 20).cdf).pvalue > 0.01
    informed = bu.fit(
        bu.simulate(bu.Design(root=0.5, n=40), seed=1), order=1, pacf_prior=bu.priors.BetaPacf(40, 2), **QUICK
    )
    expected = stats.beta(40, 2, -1, 2).logpdf(informed.draws("pacf"))
    assert np.concatenate(informed.idata["log_prior"]["pacf"].to_numpy()) == pytest.approx(expected)
    idata = informed.with_log_likelihood().idata
    if LEGACY:
        found = az.psens(az.from_datatree(idata), component="prior", var_names=["rho", "nu"])
        az.plot_dist_comparison(az.from_datatree(idata), var_names=["rho"])
    else:
        found = az.psense(idata, group="prior", var_names=["rho"])
        az.plot_prior_posterior(idata, var_names=["rho"])
    assert float(found["rho"]) > 0.05  # the usual threshold for a prior that matters


def test_fits_of_different_orders_predict_the_same_dates(post, real_gnp):
    first = bu.fit(real_gnp, order=1, trend="ct", **QUICK)
    fits = {"1": first.with_log_likelihood(order=3).idata, "3": post.with_log_likelihood().idata}
    assert az.compare(fits).index[0] == "3"
    whole = first.with_log_likelihood().idata["log_likelihood"]["change"]
    xr.testing.assert_equal(fits["1"]["log_likelihood"]["change"], whole.isel(time=slice(2, None)))


@pytest.mark.skipif(not LEGACY, reason="ArviZ 1 takes any DataTree.")
def test_arviz_treats_other_trees_as_it_did(post):
    with pytest.raises((ValueError, TypeError)):
        az.convert_to_inference_data(xr.DataTree.from_dict({"posterior": post.idata["posterior"].to_dataset()}))


def test_at_level_sets_the_level_of_everything_that_names_no_other(post, tmp_path):
    post.at_level(0.8).save(tmp_path / "fit.nc")
    for narrow in (post.at_level(0.8), bu.load(tmp_path / "fit.nc")):
        assert "80%" in repr(narrow)
        assert "95%" not in repr(narrow) + narrow.to_latex()
        assert narrow.to_dict()["rho"] == post.to_dict(0.8)["rho"]
        for name in ("interval", "tail_weight", "largest_root", "cumulative_response", "half_life"):
            assert getattr(narrow, name)().level == 0.8
            assert getattr(narrow, name)(0.9).level == 0.9
        assert narrow.forecast().equals(post.forecast(level=0.8))
        assert narrow.impulse_response().equals(post.impulse_response(level=0.8))
