"""How long NUTS runs, where it starts, and when it gives up. Costs are counted in gradients, never in seconds."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import bayes_ur as bu
from bayes_ur.core.errors import FailedRun
from bayes_ur.core.notes import codes
from bayes_ur.core.pacf import ar_to_pacf, damped_pacf, largest_root, pacf_to_ar
from bayes_ur.models.compatibility import arviz as az
from bayes_ur.models.diagnostics import diagnose, sampler_doubts
from bayes_ur.models.fast.peaks import start_at_peak
from tests.models.kernels import prepare

SHORT = {"robust": True, "draws": 300, "chains": 2, "seed": 1}


def ar(seed):
    return pd.Series(lfilter([1], [1, -0.8], np.random.default_rng(seed).standard_normal(80)))


def changed(y, positions, value):
    return y.mask(y.index.isin(positions), value)


def assert_alike(post, other):
    """Much the same posterior, at no great cost."""
    steps, usual = (float(each.idata["sample_stats"]["n_steps"].mean()) for each in (post, other))
    assert steps < 3 * usual
    assert not post.diagnostics.failed
    # A few values less move the mean by up to half an sd, and four Monte Carlo errors at ESS 150 come to another half.
    assert post.draws("rho").mean() == pytest.approx(other.draws("rho").mean(), abs=other.draws("rho").std())


@pytest.fixture(scope="module")
def clean():
    return bu.fit(ar(2), **SHORT)


@pytest.mark.parametrize("positions", [[0], [1], [2], [40, 41], [78], [79]], ids=str)
def test_a_wild_value_anywhere_is_a_recording_error(clean, positions):
    post = bu.fit(changed(ar(2), positions, 1e4), **SHORT)
    assert_alike(post, clean)
    assert (post.recording_errors()["probability"].iloc[positions] > 0.99).all()


def test_a_high_order_with_gaps_starts_well():
    gapped = changed(ar(4), [1, 20, 21, 50, 78], np.nan)
    assert_alike(bu.fit(gapped, order=12, missing="span", **SHORT), bu.fit(ar(4), order=12, **SHORT))


def test_a_mean_so_far_out_that_rounding_erases_the_series_is_no_peak():
    layout = prepare(ar(2), {"order": 1}, {"robust": True})[2]
    points = np.tile(layout.start, (2, 1))
    points[1, layout.slots["terms"]] = 130
    assert abs(layout.draws(points)["terms"][1, 0]) > 1e17
    assert np.isfinite(layout.evaluate(points)[0]).tolist() == [True, False]


def test_damping_keeps_a_stationary_process_and_shrinks_every_root_of_another():
    stationary, roots = np.array([1.2, -0.4, 0.1]), np.array([-1.6, 0.8, 0.4])
    assert damped_pacf(stationary, 0.99) == pytest.approx(ar_to_pacf(stationary))
    damped = pacf_to_ar(damped_pacf(-np.poly(roots)[1:], 0.9))
    assert largest_root(damped) == pytest.approx(0.9)
    assert damped == pytest.approx(-np.poly(roots * 0.9 / 1.6)[1:])


def test_a_seasonal_series_is_stopped_with_a_way_out_that_works(clean):
    y = ar(2) + np.tile([50, 0, -30, -20], 20)
    with pytest.raises(FailedRun, match="seasonal=4"):
        bu.fit(y, **SHORT | {"chains": 4})
    assert_alike(bu.fit(y, seasonal=4, **SHORT), clean)


@pytest.mark.parametrize(
    "y", [changed(ar(2), [0], 1e4), ar(2) + np.tile([50, 0, -30, -20], 20)], ids=["wild", "seasonal"]
)
def test_a_default_plain_run_does_not_crawl_through_all_its_draws(y):
    usual, odd = (bu.fit(each, seed=1).idata["sample_stats"]["n_steps"] for each in (ar(2), y))
    assert usual.size == 10_000
    assert odd.sum() < 250_000  # gradients: 3.5 times those of a clean run. All its draws would take over a million


def test_a_comparison_names_the_cause_of_a_failed_run_once():
    table = bu.compare(ar(2) + np.tile([50, 0, -30, -20], 20), methods=["rlrt", "bayes_robust"], seed=1)
    assert (table.lead, table["bayes_robust"].status) == ("rlrt", "failed")
    assert " ".join(str(table).split()).count("seasonal=4") == 1


@pytest.mark.parametrize("seed", range(4))  # depth alone shows the collapse under only half of the seeds
def test_a_price_that_was_fixed_for_years_is_stopped_with_its_dates(seed):
    steps = np.random.default_rng(1).standard_normal(160) * (np.arange(160) >= 50)
    steps[[12, 30]] = 0.2
    price = pd.Series(20 + np.cumsum(steps), pd.period_range("1960Q1", periods=160, freq="Q"))
    with pytest.raises(FailedRun, match=r"ties: 47 of its changes .* from 1967-?Q3 to 1972-?Q2"):
        bu.fit(price, robust=True, seed=seed)


def test_the_chains_of_a_long_series_start_within_its_narrow_posterior():
    y = bu.simulate(bu.Design(root=0.9, n=4000, errors="t5"), seed=1)
    layout, scatter = start_at_peak(prepare(y, {"order": 3}, {"robust": True})[2])
    starts = layout.start + scatter * np.random.default_rng(1).uniform(-1, 1, (50, len(scatter)))
    # 13 coordinates, each within two sds, lose about 13 · 2/3 from the peak. A scatter of 1 loses thousands.
    falls = layout.evaluate(layout.start[None])[0] - layout.evaluate(starts)[0]
    assert 2 < np.median(falls) < 25
    assert layout.draws(layout.start[None]).rho == pytest.approx(0.9, abs=0.03)  # four standard errors


def test_a_long_seasonal_series_is_stopped_too():
    y = bu.simulate(bu.Design(root=0.8, n=700), seed=1) + np.tile([50, 0, -30, -20], 175)
    with pytest.raises(FailedRun, match="seasonal=4"):
        bu.fit(y, robust=True, seed=1)


def test_one_unlucky_start_does_not_condemn_a_clean_series():
    y = 0.1 * np.arange(100) + np.random.default_rng([3, 75]).standard_normal(100).cumsum()
    # With this seed the chain stands still for its first 30 steps, and then crawls at over 60 steps a draw.
    post = bu.fit(y, order=3, trend="ct", robust=True, chains=1, draws=400, target_accept=0.85, seed=75)
    assert post.idata["sample_stats"]["n_steps"].mean() < 45  # a sound chain takes 7 to 18


def test_a_default_run_goes_on_until_rho_has_a_thousand_effective_draws():
    y = bu.datasets.nelson_plosser()["velocity"]  # whose draws of ρ are worth under a half each
    post = bu.fit(y, order=3, trend="ct", robust=True, chains=1, seed=1)
    assert post.diagnostics.draws > 1000
    assert float(az.ess(post.idata, var_names=["rho"])["rho"]) >= 1000
    fixed = bu.fit(y, order=3, trend="ct", robust=True, chains=1, draws=200, seed=1)
    assert np.array_equal(fixed.draws("rho"), post.draws("rho")[:200])  # so its pauses changed nothing


@pytest.mark.parametrize(
    ("apart", "diverging", "too_deep", "failed"),
    [(0, 0.02, 0.1, False), (3, 0, 0, True), (0, 0.2, 0, True), (0, 0, 0.7, True)],
)
def test_only_a_grave_fault_makes_a_failed_run(apart, diverging, too_deep, failed):
    draws = np.random.default_rng(1).standard_normal((2, 100)) + np.array([[0], [apart]])
    statistics = {
        "diverging": np.arange(200) < 200 * diverging,
        "reached_max_treedepth": np.arange(200) < 200 * too_deep,
    }
    assert ("failed_run" in codes(sampler_doubts(diagnose([draws], statistics), "bayes_robust"))) == failed
