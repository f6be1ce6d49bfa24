"""Lucas's estimator and test."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize, stats

import bayes_ur as bu
from bayes_ur.frequentist.fits import student_regression
from bayes_ur.frequentist.unit_root import mlt
from frequentist import lucas_estimates

PINKHAM = Path(__file__).parents[4] / "shared" / "data" / "published" / "lydia_pinkham.csv"


def walk(seed, n=100, **settings):
    return bu.simulate(bu.Design(root=1, n=n, **settings), seed=seed)


def assert_row_of_table_4_2(ours, name):
    paper = lucas_estimates.PAPER[name]
    # The table prints three decimals, and two of ν; it found ν by a grid search.
    assert ours[:-1] == pytest.approx(paper[:-1], abs=0.001)
    assert ours[-1] == pytest.approx(paper[-1], abs=0.01)


@pytest.mark.parametrize("name", [name for name in lucas_estimates.PAPER if name != "advertising"])
def test_nelson_plosser_rows_match_lucas(nelson_plosser, name):
    assert_row_of_table_4_2(lucas_estimates.replicate(nelson_plosser[name], "ct"), name)


@pytest.mark.skipif(not PINKHAM.exists(), reason="the Lydia Pinkham series is not distributed")
def test_advertising_row_matches_lucas():
    assert_row_of_table_4_2(lucas_estimates.replicate(pd.read_csv(PINKHAM)["Advertising"], "c"), "advertising")


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_infinite_nu_is_least_squares_with_whites_errors(trend):
    y = walk(1)
    regressors = sm.tsa.add_trend(np.column_stack([y[1:-1], np.diff(y)[:-1]]), trend)
    expected = sm.OLS(y[2:], regressors).fit(cov_type="HC0")
    test = bu.unit_root_test(y, method="mlt", order=2, trend=trend, nu=math.inf)
    assert (test.estimate, test.std_error) == pytest.approx((expected.params[0], expected.bse[0]), rel=1e-8)
    assert (test.weights == 1).all()


@pytest.mark.parametrize("seed", range(6))
def test_no_start_finds_a_higher_mode_at_nu_1(seed):
    # Noise of the size of the level gives the Cauchy likelihood modes near ρ = 0 and ρ = 1.
    y, rng = walk(seed, n=40, additive_outliers=0.15, outlier_size=10), np.random.default_rng(seed)
    design = np.column_stack([np.ones(39), y[:-1]])

    def loss(point):
        return np.log1p(((y[1:] - design @ point[:2]) * np.exp(-point[2])) ** 2).sum() + 39 * point[2]

    pairs = [rng.choice(39, 2, replace=False) for _ in range(15)]
    modes = [optimize.minimize(loss, [*np.linalg.solve(design[pair], y[1:][pair]), 0.0]) for pair in pairs]
    best = min(modes, key=lambda mode: mode.fun)
    # BFGS with numerical gradients is good to about five digits.
    assert bu.unit_root_test(y, order=1, nu=1).estimate == pytest.approx(best.x[1], abs=1e-4)


def test_estimated_nu_matches_scipy_for_a_location():
    x = stats.t.rvs(4, size=400, random_state=1)
    nu, centre, scale = stats.t.fit(x)
    fit = student_regression.student_regression(np.ones((400, 1)), x, "estimate")
    # SciPy's simplex search stops at 1e-4 in the likelihood, which is flat in ν.
    assert (fit.nu, fit.coefficients[0], fit.scale) == pytest.approx((nu, centre, scale), abs=5e-3)


def test_weights_are_dated_and_single_out_a_recording_error():
    y = pd.Series(walk(2), index=pd.period_range("1990Q1", periods=100, freq="Q"))
    y["2000Q1"] += 25
    test = bu.unit_root_test(y, order=1)
    assert test.weights.index.equals(y.index[1:])
    assert set(map(str, test.weights.nsmallest(2).index)) == {"2000Q1", "2000Q2"}
    assert "2000" in test.format_outliers()


@pytest.mark.parametrize("nu", [1, 3, "estimate"])
def test_scale_does_not_collapse_on_a_policy_rate(nu):
    rng = np.random.default_rng(3)
    y = 5 + (rng.choice([-0.5, -0.25, 0.25, 0.5], 300) * (rng.random(300) > 0.85)).cumsum()
    with pytest.warns(bu.InferenceWarning, match=r"changes are zero\) that the Student-t scale of mlt collapses"):
        test = bu.unit_root_test(y, order=1, nu=nu)
    # A collapsed fit would have ρ = 1 exactly, with a standard error of nothing.
    assert 0.2 < test.std_error / bu.unit_root_test(y, method="adf", order=1).std_error < 5


def test_a_fit_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(student_regression, "_FINE", 0.0)  # no step is ever small enough
    with pytest.warns(bu.InferenceWarning, match="did not converge"):
        assert not bu.unit_root_test(walk(4), order=1).converged


def test_off_the_surface_the_law_is_simulated_and_joins_it():
    y = walk(5, n=mlt.FEWEST_ROWS + 1)
    on, off = (bu.unit_root_test(part, order=1, nu=math.inf) for part in (y, y[:-1]))
    assert any("simulated random walks" in note for note in off.notes)
    assert not any("simulated random walks" in note for note in on.notes)
    # Each point has a Monte Carlo error of about 0.06, and one row less moves it by about 0.05.
    assert off.critical_values[0.05] == pytest.approx(on.critical_values[0.05], abs=0.3)


def test_a_nu_too_small_for_the_sample_is_refused():
    with pytest.raises(bu.InputError, match="likelihood has no maximum"):
        bu.unit_root_test(walk(6, n=40), order=3, nu=0.05)
