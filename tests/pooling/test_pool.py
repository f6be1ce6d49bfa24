"""What `pool` answers, and when it warns."""

import json
import math
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import bayes_ur as bu
from bayes_ur.core.checks import sampler_seed
from bayes_ur.core.notes import codes
from bayes_ur.models.compatibility import arviz


def test_it_finds_the_simulated_truth(pooled):
    typical = pooled.interval()
    assert 0.85 in typical
    assert all(0.85 in interval for interval in pooled.values())
    assert typical.upper - typical.lower < np.mean([own.upper - own.lower for own in pooled.alone.values()]) / 2
    assert pooled.common_share().lower < 0.6 < pooled.common_share().upper
    assert pooled.unit_root_probability() < 0.01
    assert pooled.spread().upper < 0.1
    assert pooled.tail_weight().lower > 8
    assert not pooled.notes


def test_random_walks_get_a_unit_root(simulated, quick):
    pooled = bu.pool(simulated([1] * 8), **quick | {"draws": 500})
    assert pooled.interval().upper == 1
    assert pooled.half_life().upper == math.inf
    assert pooled.unit_root_probability() > pooled.prior.unit_root
    assert pooled.unit_root_share().estimate == pytest.approx(pooled.to_frame()["unit_root_probability"].mean())


def test_the_prior_probabilities_match_quadrature():
    prior = bu.priors.PoolPrior(mean=0.3, sd=0.1, spread=0.4)
    given_tau = lambda tau: stats.norm.cdf(0, 0.3, math.hypot(0.1, tau)) * stats.halfnorm.pdf(tau, scale=0.4)  # noqa: E731
    assert prior.series_unit_root == pytest.approx(integrate.quad(given_tau, 0, np.inf)[0], abs=1e-4)  # a midpoint rule
    assert prior.unit_root == pytest.approx(stats.norm.cdf(-3))


def test_a_tight_prior_is_obeyed(frame, quick):
    prior = bu.priors.PoolPrior(mean=0.5, sd=0.001, spread=0.001, nu_max=3)
    pooled = bu.pool(frame, prior=prior, **quick)
    assert pooled["A"].estimate == pytest.approx(0.75, abs=0.005)
    assert pooled.tail_weight().upper < 3


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"prior": bu.priors.UniformNu()}, "must be a bayes_ur.priors.PoolPrior"),
        ({"prior": bu.priors.PoolPrior(nu_max=30), "likelihood": "gaussian"}, "no ν"),
        ({"likelihood": "skew_t"}, "likelihood must be"),
        ({"level": 95}, "write 0.95"),
        ({"draws": 0}, "draws must be"),
    ],
)
def test_bad_arguments_are_refused(frame, options, cause):
    with pytest.raises(bu.InputError, match=cause):
        bu.pool(frame, **options)


def test_units_do_not_matter_and_the_seed_repeats(frame, quick):
    # Powers of two change no digit, so the draws are the same exactly.
    units = 2.0 ** np.array([0, 40, -40, 3, 1, 1, 1, 1])
    first, second = bu.pool(frame, **quick), bu.pool(frame * units, **quick, cores=1)
    np.testing.assert_array_equal(first.draws("rho"), second.draws("rho"))
    np.testing.assert_array_equal(first.draws("sigma") * units, second.draws("sigma"))


def test_terms_and_exclusions_take_out_what_they_name(frame, pooled, quick):
    time, other = np.arange(100), pd.Series(np.random.default_rng(5).normal(size=100), frame.index, name="x")
    spoilt = frame.add(30 * (time >= 50) + 0.5 * time + 20 * (time % 2) + 9 * other + 99 * (time == 70), axis=0)
    terms = {"trend": "ct", "breaks": [1950], "seasonal": 2, "regressors": other, "exclude": [1970]}
    found = bu.pool(spoilt, **terms, **quick | {"draws": 300})
    assert found.interval().estimate in pooled.interval()
    assert found["A"].n == 99


def test_half_lives_follow_the_impulse_response(simulated, quick):
    pooled = bu.pool(simulated([0.8] * 4).ewm(alpha=0.5).mean(), likelihood="gaussian", **quick | {"order": 2})

    def whole_periods(pacf):
        (a, b), response = bu.pacf_to_ar(pacf), [0, 1]
        while response[-1] > 0.5 and len(response) < 500:
            response.append(a * response[-1] + b * response[-2])
        return len(response) - 2

    periods = np.sort([whole_periods(pacf) for pacf in pooled.draws("pacf")[:, 1]])
    assert periods[49] - 1 < pooled["B"].half_life.estimate <= periods[50]  # it interpolates within the last period
    assert pooled.half_life().estimate > math.log(0.5) / math.log(pooled.interval().estimate)  # the response has a hump
    assert "nu" not in pooled.idata["posterior"]
    assert pickle.loads(pickle.dumps(pooled)).to_csv() == pooled.to_csv()


def test_a_column_that_cannot_be_used_is_reported_and_left_out(frame, quick):
    with pytest.warns(bu.InferenceWarning) as caught:
        pooled = bu.pool(frame.assign(flat=1.0, text="a", short=frame["A"].iloc[:4] ** 2), **quick)
    assert list(pooled) == list(frame)
    assert list(pooled.failures) == ["flat", "text", "short"]
    assert any("flat is left out. flat is constant" in str(warning.message) for warning in caught)
    with pytest.raises(KeyError, match="constant"):
        pooled["flat"]
    with pytest.raises(bu.InputError, match="series must be one of"):
        pooled.interval(series="Z")


@pytest.mark.parametrize("roots", [[0.3] + [0.95] * 7, [1] + [0.3] * 7])
def test_a_stranger_is_named(simulated, quick, roots):
    (note,) = (note for note in bu.pool(simulated(roots), **quick).notes if note.code == "stranger")
    assert note.about == "A"


def test_too_low_an_order_is_noticed(frame, quick):
    assert "low_order" in codes(bu.pool(frame.ewm(alpha=0.3).mean(), **quick).notes)


def test_a_doubt_that_many_series_share_is_said_once(frame, quick):
    (note,) = (note for note in bu.pool(frame.iloc[:25], **quick).notes if note.code == "short")
    assert "every other series" in note


def test_undated_series_of_different_lengths_are_doubted(frame, quick):
    lists = {name: frame[name].to_numpy()[start:] for name, start in zip("ABC", (0, 0, 9), strict=True)}
    assert "undated_panel" in codes(bu.pool(lists, **quick).notes)


def test_arviz_takes_the_draws(pooled, frame):
    assert pooled.idata["posterior"]["rho"].dims == ("chain", "draw", "series")
    assert "rho[C]" in arviz.summary(pooled.idata, var_names=["rho"], kind="stats").index
    np.testing.assert_array_equal(pooled.idata["observed_data"]["y"].sel(series="C"), frame["C"])
    assert list(pooled.model.coords["series"]) == list(frame)


def test_the_frame_has_each_series_pooled_and_alone(pooled, frame):
    row = pooled.to_frame().set_index("series").loc["C"]
    alone, rho = bu.interval(frame["C"], order=1), pooled.idata["posterior"]["rho"].sel(series="C")
    assert (row["alone_lower"], row["alone_upper"]) == (alone.lower, alone.upper)
    assert [row["lower"], row["upper"]] == pytest.approx(
        rho.quantile([0.025, 0.975]).to_numpy(), abs=1e-3
    )  # a draw apart
    assert row["half_life"] == pytest.approx(math.log(0.5) / math.log(row["estimate"]))
    assert row["typical_lower"] == pooled.interval().lower < pooled.interval(0.5).lower


def test_the_page_has_the_answer_beside_the_prior(pooled):
    page = " ".join(repr(pooled).split())
    assert f"{pooled.interval().estimate:.3f} {pooled.interval().format_pieces()}" in page
    assert "half-life, in years" in page
    assert "is 0.31 under its prior" in page
    assert max(map(len, repr(pooled).splitlines())) <= 80


def test_names_stay_text_in_every_export(frame, quick, awkward_name, tmp_path):
    pooled = bu.pool(frame.iloc[:, :3].set_axis([awkward_name, "=1+1", "$x^ \x1b[2J"], axis=1), **quick)
    with warnings.catch_warnings(action="ignore"):
        bu.write_report(pooled, tmp_path / "page.html")
    for page in (pooled._repr_html_(), (tmp_path / "page.html").read_text()):
        assert "<script>x" not in page
        assert "&lt;script&gt;x" in page
    assert "\n'=1+1," in pooled.to_csv()
    assert r"5\% \$\_\{" in pooled.to_latex()
    assert "\x1b" not in repr(pooled)
    assert json.loads(json.dumps(pooled.to_dict()))["series"][0]["series"] == awkward_name


def test_the_plot_has_each_series_twice_and_the_typical_band(pooled):
    (panel,) = pooled.plot().axes
    names, band = [label.get_text() for label in panel.get_yticklabels()], panel.patches[0]
    assert (band.get_x(), band.get_x() + band.get_width()) == pytest.approx(pooled.interval().pieces[0])
    for lines, intervals in zip(panel.collections[::2], (pooled.alone, pooled), strict=True):
        assert [tuple(line[:, 0]) for line in lines.get_segments()] == [intervals[name].pieces[0] for name in names]


def test_sensitivity_takes_a_panel_and_each_row_is_what_pool_gives(simulated, quick):
    frame, priors = simulated([0.99] * 4), [bu.priors.PoolPrior(mean=-0.5), bu.priors.PoolPrior(mean=0.3, sd=0.01)]
    result = bu.sensitivity(frame, priors=priors, orders=[1, 2], **quick)
    table = result.to_frame()
    assert list(table["order"]) == [1, 1, 2]
    assert table["estimate"][1] == bu.pool(frame, prior=priors[1], **quick).interval().estimate
    assert list(table["holds_unit_root"]) == [True, False, True]
    assert result.conclusion_changes
    assert "mean=0.3, sd=0.01, order 1" in repr(result)
    assert len(result.plot().axes) == 2
    with pytest.raises(bu.InputError, match="PoolPrior"):
        bu.sensitivity(frame, priors=[bu.priors.UniformNu()])


@pytest.mark.slow
def test_pymc_samples_the_model_to_the_same_posterior(pooled):
    import pymc as pm

    idata = pm.sample(
        2000,
        tune=500,
        chains=2,
        model=pooled.model,
        nuts_sampler="nutpie",
        random_seed=sampler_seed(1),
        progressbar=False,
    )
    for name in ("typical_rho", "tau", "nu"):
        theirs, ours = idata["posterior"][name].to_numpy(), pooled.idata["posterior"][name].to_numpy()
        error = math.hypot(*(float(np.squeeze(arviz.mcse(draws))) for draws in (theirs, ours)))
        assert theirs.mean() == pytest.approx(ours.mean(), abs=4 * error)


@pytest.mark.slow
def test_nutpie_samples_the_model_of_a_quarterly_panel_with_gaps(frame, quick):
    import pymc as pm

    table = frame.iloc[:40, :3].set_axis(pd.period_range("1990Q1", periods=40, freq="Q"))
    table.iloc[9:11, 0] = np.nan
    pooled = bu.pool(table, **quick | {"order": 2, "draws": 1000})
    idata = pm.sample(
        1000,
        tune=300,
        chains=1,
        model=pooled.model,
        nuts_sampler="nutpie",
        random_seed=sampler_seed(1),
        progressbar=False,
    )
    theirs, ours = (tree["posterior"]["typical_rho"].to_numpy() for tree in (idata, pooled.idata))
    error = math.hypot(*(float(np.squeeze(arviz.mcse(draws))) for draws in (theirs, ours)))
    assert theirs.mean() == pytest.approx(ours.mean(), abs=4 * error)
