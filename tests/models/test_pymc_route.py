"""From a fit to PyMC and ArviZ and back, on dated series. One model is compiled, since that is what takes time."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayes_ur as bu
from bayes_ur.core.checks import sampler_seed
from bayes_ur.core.notes import codes
from bayes_ur.models.compatibility import LEGACY, arviz
from tests.models.kernels import uncompiled, with_gaps

QUARTERS = pd.period_range("1990Q1", periods=32, freq="Q")
Y = pd.Series(50 + 3 * bu.simulate(bu.Design(root=0.5, n=32, errors="t3"), seed=1), QUARTERS)
GAPPED = pd.Series(with_gaps(Y, (10, 11)), QUARTERS)
FEW = {"draws": 20, "tune": 100, "chains": 1, "seed": 1}
MODELS = {
    "plain": (Y, {"order": 2, "trend": "ct", "seasonal": True, "breaks": ["1994Q1"]}),
    "regression": (Y, {"order": 2, "parametrisation": "regression", "nu_prior": bu.priors.FixedNu(4)}),
    "distributions": (GAPPED, {"order": 2, "missing": "span", "rho_prior": stats.beta(3, 2)}),
    "robust": (GAPPED, {"order": 1, "missing": "span", "robust": True}),
}


def for_arviz(post):
    return arviz.from_datatree(post.idata) if LEGACY else post.idata


@pytest.fixture(scope="module")
def post():
    return bu.fit(Y, order=1, seed=1)


@pytest.fixture(scope="module")
def robust():
    return bu.fit(Y, order=3, robust=True, draws=200, tune=200, chains=2, seed=1)


@pytest.fixture(scope="module", params=["plain", pytest.param("robust", marks=pytest.mark.slow)])
def sampled(request, post):
    import pymc as pm

    like = post if request.param == "plain" else bu.fit(Y, order=2, trend="ct", robust=True, seed=1)
    with like.model:
        options = {"nuts_sampler": "nutpie"} if LEGACY else {}  # PyMC 6 chooses it by itself
        return like, pm.sample(1000, chains=2, random_seed=sampler_seed(1), progressbar=False, **options)


def test_nutpies_draws_of_the_pymc_model_make_the_same_posterior_and_can_be_saved(sampled, tmp_path):
    post, idata = sampled
    bu.Posterior.from_pymc(idata, like=post, extended=False).save(tmp_path / "fit.nc")
    again = bu.load(tmp_path / "fit.nc")
    for name in ("rho", "nu", "sigma", "intercept"):
        worth = [float(arviz.ess(each.idata["posterior"][name].to_numpy())) for each in (post, again)]
        assert min(worth) > 100
        shares = 4 * 0.5 * np.sqrt(np.sum(1 / np.array(worth)))  # four errors of two medians, as a share of the draws
        assert np.mean(post.draws(name) < np.median(again.draws(name))) == pytest.approx(0.5, abs=shares)
    ours, theirs = again.unit_root(), post.unit_root()
    error = np.hypot(ours.bayes_factor_error, theirs.bayes_factor_error)
    assert ours.bayes_factor == pytest.approx(theirs.bayes_factor, abs=4 * error)


def test_an_extended_model_has_no_bayes_factor(sampled):
    extended = bu.Posterior.from_pymc(sampled[1], like=sampled[0])
    assert extended.to_dict()["unit_root"] is None
    with pytest.raises(bu.InputError, match="extended=False"):
        extended.unit_root()


def test_nutpies_name_for_the_deepest_tree_is_understood(sampled):
    post, idata = sampled[0], sampled[1].copy()
    idata["sample_stats"]["maxdepth_reached"].values[:, :100] = True
    found = bu.Posterior.from_pymc(idata, like=post)
    assert found.diagnostics.at_max_depth >= 200
    assert "depth" in codes(found.notes)


@pytest.mark.parametrize(
    "index",
    [QUARTERS, QUARTERS.to_timestamp(), QUARTERS.to_timestamp().tz_localize("UTC"), pd.to_timedelta(range(32), "h")],
    ids=["periods", "timestamps", "zoned", "durations"],
)
@pytest.mark.parametrize("parts", [{}, {"wide_start": True}], ids=["plain", "composed"])
def test_the_models_dates_are_the_posteriors_and_are_text(index, parts):
    post = bu.fit(Y.set_axis(index), order=1, **parts, **FEW)
    assert post.model.coords["time"] == tuple(post.idata["observed_data"]["time"].to_numpy())
    assert {type(date) for date in post.model.coords["time"]} == {str}


@pytest.mark.filterwarnings("ignore:The effect of Potentials")
@pytest.mark.parametrize("case", MODELS)
def test_pymc_reads_the_draws_of_a_fit(case, tmp_path):
    import pymc as pm

    y, options = MODELS[case]
    bu.fit(y, **options, **FEW).save(tmp_path / "fit.nc")
    post = bu.load(tmp_path / "fit.nc")
    ours = post.with_log_likelihood().idata["log_likelihood"]["change"]
    with uncompiled(), post.model:
        assert pm.compute_log_likelihood(post.idata, progressbar=False) is post.idata
    theirs = post.idata["log_likelihood"]["change"]
    assert theirs["time"].to_numpy().tolist() == ours["time"].to_numpy().tolist()
    # Rounding only. PyMC's skew t also has (a + b − 1)·log 2, with a logarithm in single precision that is 2e-9 off.
    draws = post.idata["posterior"]
    shapes = draws["nu"] / (1 - draws["skew"] ** 2) if "skew" in draws else 0
    assert (abs(theirs - ours) < 1e-7 + 2e-9 * shapes).all()


@pytest.mark.filterwarnings("ignore:The effect of Potentials")
@pytest.mark.parametrize("case", ["plain", "distributions"])
def test_pymc_predicts_from_the_posterior_and_not_from_the_prior(case):
    import pymc as pm

    y, options = MODELS[case]
    post = bu.fit(y, **options, **FEW | {"draws": 200})
    with uncompiled():
        pm.sample_posterior_predictive(post.idata, post.model, extend_inferencedata=True, progressbar=False)
    theirs = post.idata["posterior_predictive"]["change"].to_numpy()[0]
    ours = post.with_predictive().idata["posterior_predictive"]["change"].to_numpy()[0]
    # Given a draw, the two have one law. So either is as likely to lie further from the middle, at each date.
    middle = np.median(np.concatenate([ours, theirs]), axis=0)
    further = np.abs(theirs - middle) > np.abs(ours - middle)
    assert further.mean() == pytest.approx(0.5, abs=4.5 * 0.5 / np.sqrt(further.size))


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (Y, {"order": 2}, "lack ar, pacf"),
        (Y, {"order": 1, "likelihood": "gaussian"}, "lack nu"),
        (Y, {"order": 1, "trend": "ct"}, "have slope"),
        (Y, {"order": 1, "moving_average": True}, "have presample and theta"),
        (GAPPED, {"order": 1, "missing": "span"}, "have missing_value"),
        (Y * 2, {"order": 1}, "another series"),
    ],
)
def test_the_draws_of_another_model_are_refused(post, y, options, cause):
    with pytest.raises(bu.InputError, match=cause):
        bu.Posterior.from_pymc(bu.fit(y, **options, **FEW).idata, like=post)


def test_the_draws_of_a_break_at_another_date_are_refused():
    early, late = (bu.fit(Y, order=1, breaks=[date], **FEW) for date in ("1993Q1", "1995Q1"))
    with pytest.raises(bu.InputError, match="break_date"):
        bu.Posterior.from_pymc(early.idata, like=late)


def prior_sensitivity(post):
    idata = for_arviz(post.with_log_likelihood())
    if LEGACY:
        return float(arviz.psens(idata, component="prior", var_names="rho"))
    return arviz.psense_summary(idata).loc["rho", "prior"]


def test_arvizs_power_scaling_passes_a_uniform_prior_and_finds_a_strong_one(post, robust):
    threshold = 0.05  # ArviZ's own
    assert 0 <= prior_sensitivity(post) < threshold
    assert prior_sensitivity(bu.fit(Y, order=1, rho_prior=stats.norm(0, 0.1), seed=1)) > threshold
    assert np.isfinite(prior_sensitivity(robust))
    regression = bu.fit(Y, order=1, parametrisation="regression", likelihood="gaussian", seed=1)
    assert prior_sensitivity(regression) < threshold


def test_the_groups_by_date_keep_to_the_same_dates_in_any_order_of_calls():
    post = bu.fit(Y, order=1, draws=200, seed=1)
    cut = post.with_log_likelihood(order=3).with_predictive()
    for found, first in [(cut, 3), (post.with_predictive().with_log_likelihood(3), 3), (cut.with_log_likelihood(), 1)]:
        for group in ("observed_data", "log_likelihood", "posterior_predictive"):
            assert found.idata[group]["time"].to_numpy().tolist() == list(map(str, QUARTERS[first:]))
    shares = arviz.loo_pit(for_arviz(cut), y="change") if LEGACY else arviz.loo_pit(cut.idata)["change"]
    assert shares.shape == (29,)
    assert post.idata["observed_data"].sizes["time"] == 31


def test_the_first_variance_has_its_prior(robust):
    def spread(group):
        return (2 * group["reaction"] * group["memory"] / np.sqrt(1 - group["memory"] ** 2)).to_numpy()

    prior, posterior = robust.idata["prior"], robust.idata["posterior"]
    assert stats.kstest((np.log(prior["first_variance"].to_numpy()) / spread(prior)).ravel(), "norm").pvalue > 0.01
    expected = stats.lognorm(spread(posterior)).logpdf(posterior["first_variance"])
    assert robust.idata["log_prior"]["first_variance"].to_numpy() == pytest.approx(expected)


def test_the_robust_priors_draws_of_rho_leave_out_its_far_tail_and_say_so(robust):
    rng, count, rho = np.random.default_rng(1), 100_000, robust.idata["prior"]["rho"]
    first = np.sqrt(1 + 10 / 32) * np.sin(rng.uniform(-1, 1, count) * np.arcsin((1 + 10 / 32) ** -0.5))
    later = [scale * np.tan(rng.uniform(-1, 1, count) * np.arctan(1 / scale)) for scale in (0.3, 0.1)]
    whole = 1 - np.prod(1 - np.array([first, *later]), axis=0) / (2 * rng.beta(2, 4, count))
    bound = min(-1, robust.draws("rho").min())
    assert rho.min() >= rho.attrs["drawn_above"] == bound
    assert rho.attrs["prior_probability_above"] == pytest.approx(np.mean(whole > bound), abs=0.012)  # four errors
    assert stats.ks_2samp(rho.to_numpy().ravel(), whole[whole > bound]).pvalue > 1e-4
    assert stats.kstest(robust.idata["prior"]["theta"].to_numpy().ravel(), stats.beta(2, 4, -1, 2).cdf).pvalue > 0.01
