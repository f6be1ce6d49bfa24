import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.arima_process import arma_impulse_response

import bayes_ur as bu
from bayes_ur.core.notes import codes
from models import calibrate_robust

DATA = Path(__file__).parents[1] / "data"
QUICK = {"draws": 300, "tune": 200, "chains": 2, "target_accept": 0.85, "seed": 1}
SAMPLER_DOUBTS = {"r_hat", "ess", "divergences", "depth"}
REFERENCE = pd.read_csv(DATA / "robust_posterior.csv", index_col="series")


@pytest.fixture(scope="module")
def truth():
    """An AR(1) of 0.8, whose shocks are four times as large in its second half."""
    return pd.Series(bu.simulate(bu.Design(root=0.8, n=160, volatility_break=4), seed=2), range(1850, 2010), name="y")


@pytest.fixture(scope="module")
def post(truth):
    return bu.fit(truth + 15 * (truth.index == 1890), order=2, robust=True, **QUICK)


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=pytest.mark.slow if name != "real_gnp" else ()) for name in REFERENCE.index]
)
def test_matches_a_long_metropolis_run(name, nelson_plosser):
    found, reference = bu.fit(nelson_plosser[name], order=3, trend="ct", robust=True, seed=1), REFERENCE.loc[name]
    # Our error is about 0.02 sd, and the reference has no bound on σ.
    assert found.draws("rho").mean() == pytest.approx(reference.rho_mean, abs=0.15 * reference.rho_sd)
    for ours, theirs in {
        "nu": "nu",
        "theta": "theta",
        "skew": "lambda",
        "reaction": "reaction",
        "outlier_share": "share",
    }.items():
        assert found.draws(ours).mean() == pytest.approx(
            reference[f"{theirs}_mean"], abs=0.15 * found.draws(ours).std()
        )
    assert not codes(found.notes) & SAMPLER_DOUBTS


def test_a_recording_error_is_found_and_cleaned(post, truth):
    errors = post.recording_errors()
    assert errors.index[errors["probability"] > 0.5].tolist() == [1890]
    # Given both its neighbours, a value of this process has an sd of 0.78.
    assert errors.loc[1890, "cleaned"] == pytest.approx(0.8 / 1.64 * (truth[1889] + truth[1891]), abs=0.78)
    assert errors["cleaned"].loc[:1880].to_numpy() == pytest.approx(truth.loc[:1880].to_numpy(), abs=0.2)
    assert post.outliers().idxmin() == 1890
    assert "a one-off spike (1890)" in " ".join(repr(post).split())


@pytest.mark.parametrize("moving_average", [True, False])
@pytest.mark.parametrize("at", [0, 1, 99])
def test_an_error_at_either_end_is_found_and_does_not_reach_the_forecast(at, moving_average):
    y = bu.simulate(bu.Design(root=0.9), seed=4)
    found = bu.fit(y + 30 * (np.arange(100) == at), order=1, robust=True, moving_average=moving_average, **QUICK)
    assert found.recording_errors()["probability"].idxmax() == at
    assert found.forecast(1)["estimate"].iloc[0] == pytest.approx(0.9 * y[-1], abs=3)  # the last shock's three sds


def test_the_volatility_follows_the_shocks_and_the_forecast_starts_from_it(post):
    scale = post.volatility()["estimate"]
    early, late = scale.loc[1860:1925].median(), scale.loc[1945:].median()
    assert late / early == pytest.approx(4, rel=0.3)  # a GARCH path is drawn towards its long-run level
    band = post.forecast(1).iloc[0]
    assert band["upper"] - band["lower"] == pytest.approx(2 * 1.96 * 4, rel=0.4)  # the latest 20 shocks set it
    assert set(post.findings()) >= {"volatility clustering", "recording errors"}


def test_a_normal_series_asks_for_no_part():
    found = bu.fit(bu.simulate(bu.Design(root=0.9, n=150), seed=1), order=1, robust=True, **QUICK)
    assert found.findings() == {}
    assert "no clear sign of skew, changing volatility, a moving average or one-off spikes" in " ".join(
        repr(found).split()
    )


def test_skewed_shocks_keep_the_unit_root_that_the_plain_model_loses():
    y = bu.simulate(bu.Design(root=1, errors="lognormal"), seed=0)
    found = bu.fit(y, robust=True, **QUICK)
    assert 1 in found.interval()
    assert "upwards" in found.findings()["skewness"]
    with pytest.warns(bu.InferenceWarning, match="skewed.*robust=True"):
        assert 1 not in bu.fit(y, seed=1).interval()


def test_strong_skew_with_changing_volatility_is_its_weak_spot():
    y = bu.simulate(bu.Design(root=0.8, n=200, errors="lognormal", stochastic_volatility=(0.95, 0.4)), seed=1)
    post = bu.fit(y, order=1, robust=True, **QUICK)
    assert "weak_spot" in codes(post.notes)
    assert "skew" in codes(post.recommended.notes)


def test_a_plain_fit_names_what_it_has_no_part_for(truth):
    y = truth + 25 * (truth.index == 1890)
    notes = {note.code: note for note in bu.fit(y, order=2, **QUICK).notes}
    assert "robust=True" in notes["volatility"]
    assert "1890" in notes["outliers"]
    assert not codes(bu.fit(y, order=2, volatility="garch", recording_errors=True, **QUICK).notes) & {
        "volatility",
        "outliers",
    }


def test_rho_and_the_responses_are_those_of_the_arma(post):
    pairs = zip(post.draws("ar"), post.draws("theta"), strict=True)
    responses = np.array([arma_impulse_response(np.r_[1, -ar], [1, theta], 7) for ar, theta in pairs])
    assert post.impulse_response(6)["estimate"].to_numpy() == pytest.approx(np.median(responses, axis=0))
    assert post.draws("rho") == pytest.approx(1 - (1 - post.draws("ar").sum(axis=1)) / (1 + post.draws("theta")))
    short = post.draws("half_life") < 6
    assert np.ceil(post.draws("half_life")[short]) == pytest.approx(np.argmax(abs(responses[short]) <= 0.5, axis=1))


def test_the_bayes_factor_agrees_with_a_count_of_the_draws():
    y = bu.simulate(bu.Design(root=0.95, n=60), seed=3)
    found = bu.fit(y, order=1, robust=True, pacf_prior=bu.priors.UniformPacf(), **QUICK | {"draws": 1500})
    pacf = found.draws("pacf")[:, 0]
    # Under a uniform prior, the ratio of two Bayes factors is that of the posterior's mean densities.
    ratio = found.unit_root().bayes_factor / found.unit_root(0.95).bayes_factor
    assert ratio == pytest.approx(np.mean(pacf > 0.95) / 0.05 * 2, rel=0.15)  # the count is good to 4%
    # The density is level over this last hundredth, whose count is good to 9%. One draw can dominate the Bayes factor,
    # and then its own error says so.
    count, test = np.mean(pacf > 0.99) / 0.01 * 2, found.unit_root()
    assert test.bayes_factor == pytest.approx(count, abs=4 * np.hypot(0.09 * count, test.bayes_factor_error))


def test_predictive_draws_are_calibrated_and_follow_the_log_likelihood():
    y = 50 * bu.simulate(bu.Design(root=0.7, n=300, errors="chi2_4", error_ma=0.4), seed=1)
    found = bu.fit(y, order=1, robust=True, **QUICK).with_predictive().with_log_likelihood().idata
    drawn, seen = found["posterior_predictive"]["change"], found["observed_data"]["change"]
    assert stats.kstest((drawn < seen).mean(("chain", "draw")), "uniform").pvalue > 0.01
    near = (abs(drawn - seen) < 5).mean().item() / 10  # the density at the observations, from 12,000 hits
    assert near == pytest.approx(np.exp(found["log_likelihood"]["change"]).mean().item(), rel=0.05)


def test_it_saves_exports_and_draws(post, tmp_path):
    post.save(tmp_path / "fit.nc")
    for copy in (bu.load(tmp_path / "fit.nc"), pickle.loads(pickle.dumps(post))):
        assert repr(copy) == repr(post)
        pd.testing.assert_frame_equal(copy.forecast(3), post.forecast(3))
        pd.testing.assert_frame_equal(copy.recording_errors(), post.recording_errors())
    assert {"rho", "half_life", "theta", "skew", "reaction"} <= set(post.to_frame()["quantity"])
    assert "half-life, in years" in post.to_latex()
    assert [figure().get_suptitle()[:1] for figure in post.view().figures.values()] == ["y"] * 4


def test_sensitivity_turns_each_part_off(truth):
    study = bu.sensitivity(truth, order=1, robust=True, **QUICK | {"draws": 100, "tune": 100, "chains": 1})
    table = study.to_frame().set_index("prior")
    assert sum(label.startswith("without") for label in table.index) == 5
    assert table.loc["without changing volatility", "contradicted"]
    assert not table.loc["without the moving average", "contradicted"]
    assert "theta" not in study.posteriors[list(table.index).index("without the moving average")].idata["posterior"]


def test_the_command_switches_parts_and_takes_their_priors(command):
    line = "fit nelson-plosser --column real_gnp --trend ct --seed 1 --draws 100 --chains 1 --cores 1 --format json"
    status, out, _ = command(f"{line} --robust --no-moving-average --outlier-prior 1,99 --pacf-prior half-life:3")
    (result,) = json.loads(out)["results"]
    assert (status, result["method"], result["options"]["outlier_prior"]) == (0, "bayes_robust", "π ~ Beta(1, 99)")
    assert set(result["parameters"]) == {"skew", "reaction", "memory", "outlier_share"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"robust": "yes"}, "True or False"),
        ({"volatility": "arch"}, "Did you mean 'garch'"),
        ({"robust": True, "parametrisation": "regression"}, "takes none"),
        ({"theta_prior": bu.priors.ThetaPrior()}, "moving_average=True"),
        ({"robust": True, "skew_prior": bu.priors.ThetaPrior()}, "SkewPrior"),
        ({"robust": True, "nu_prior": bu.priors.FixedNu(1)}, "at least 2"),
        ({"robust": True, "breaks": "auto"}, "declines breaks at unknown dates"),
        ({"max_breaks": 2}, 'breaks="auto"'),
    ],
)
def test_bad_options_are_refused(real_gnp, options, words):
    with pytest.raises(bu.InputError, match=words):
        bu.fit(real_gnp, **options)


def test_a_model_without_a_part_declines_its_questions(real_gnp):
    plain = bu.fit(real_gnp, trend="ct", **QUICK)
    for question in (plain.volatility, plain.recording_errors, plain.breaks):
        with pytest.raises(bu.InputError, match="Fit with"):
            question()


@pytest.mark.slow
def test_ranks_of_the_truth_are_uniform():
    found = calibrate_robust.ranks(150, recording_errors=False)
    assert (
        min(stats.chisquare(calibrate_robust.histogram(column)).pvalue for column in found.T) > 0.003
    )  # 1 false alarm in 100
