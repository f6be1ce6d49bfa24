"""The slopes, shifts and coefficients of a posterior, against generalised least squares, and how they are shown."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.signal import lfilter

import bayes_ur as bu

TIME = np.arange(200)
SHOCKS, X = np.random.default_rng(0).standard_normal((2, 200))
NOISE = lfilter([1], [1, -0.5], SHOCKS)
MONTHS = pd.period_range("2000-01", periods=200, freq="M")
COLUMNS = np.column_stack([np.ones(200), TIME, np.maximum(TIME - 119, 0), TIME >= 60, X])
TERMS = {
    "trend": "ct",
    "breaks": ["2005-01"],
    "slope_breaks": ["2010-01"],
    "regressors": pd.Series(X, MONTHS, name="rho"),
}
FEW = {"order": 1, "likelihood": "gaussian", "draws": 1000, "tune": 200, "chains": 2, "seed": 1}
NAMES = ["slope", "slope from 2010-01", "change of slope at 2010-01", "shift at 2005-01", "rho"]
CONTRASTS = np.array([[0, 1, 0, 0, 0], [0, 1, 1, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1]])


def series(noise):
    return pd.Series(COLUMNS @ [1000, 0.5, -0.3, 8, 2] + noise, MONTHS, name="y")


@pytest.fixture(scope="module")
def post():
    return bu.fit(series(NOISE), **TERMS, **FEW)


@pytest.fixture(scope="module")
def walk():
    return bu.fit(series(SHOCKS.cumsum()), **TERMS, **FEW)


def test_the_terms_are_those_of_gls_averaged_over_rho(post):
    # Given ρ and σ, the Gaussian posterior of the terms is normal, around generalised least squares.
    rng, mixture = np.random.default_rng(1), []
    for rho, sigma in zip(post.draws("rho"), post.draws("sigma"), strict=True):
        both = np.column_stack([COLUMNS, series(NOISE)])
        white = np.vstack([np.sqrt(1 - rho**2) * both[0], both[1:] - rho * both[:-1]])
        inverse = np.linalg.pinv(white[:, :-1])
        mixture.append(CONTRASTS @ inverse @ (white[:, -1] + sigma * rng.standard_normal(200)))
    found, expected = post.terms(0.8), np.quantile(mixture, [0.5, 0.1, 0.9], axis=0).T
    assert list(found.index) == NAMES
    # A 10% point of 1,000 effective draws has an error of 0.055 sd, and both sides have one.
    assert (np.abs(found.to_numpy() - expected) < 0.3 * np.std(mixture, axis=0)[:, None]).all()


def test_under_a_unit_root_they_are_least_squares_on_the_changes(walk):
    expected = sm.OLS(np.diff(series(SHOCKS.cumsum())), np.diff(COLUMNS[:, 1:], axis=0)).fit().t_test(CONTRASTS[:, 1:])
    found = walk.terms(0.9, unit_root=True)
    assert found.to_numpy() == pytest.approx(np.column_stack([expected.effect, expected.conf_int(0.1)]))


def test_the_unit_roots_interval_is_shown_only_if_rho_may_be_1(post, walk):
    assert [1 in fit.interval() for fit in (post, walk)] == [False, True]
    for show in (repr, bu.Posterior.to_latex):
        assert ["if ρ = 1" in show(fit).replace(r"$\rho$", "ρ") for fit in (post, walk)] == [False, True]
    assert walk.to_dict()["terms"]["slope"]["unit_root"] == walk.terms(unit_root=True).loc["slope"].to_dict()


def test_they_print_in_the_datas_unit_and_export_per_period(post):
    slope = post.terms().loc["slope"]
    line = f"Slope until 2009-12: {slope.estimate:.3f} a month [{slope.lower:.3f}, {slope.upper:.3f}]"
    assert f"{line}, or {12 * slope.estimate:.2f} a year." in " ".join(repr(post).split())
    table = pd.read_csv(io.StringIO(post.to_csv()), index_col="quantity")
    assert table.index.is_unique
    assert table.loc["slope", ["upper", "unit"]].tolist() == [pytest.approx(slope.upper), "per month"]
    assert table.loc["coefficient of rho", "estimate"] == pytest.approx(post.terms().loc["rho", "estimate"])
    assert json.loads(json.dumps(post.to_dict()["terms"]))["slope"]["lower"] == slope.lower


def test_half_years_print_by_the_year():
    dates = pd.date_range("1900-01-01", periods=200, freq="6MS")
    assert "Slope: 2.00" in repr(bu.fit(pd.Series(1.001 * TIME + 0.1 * NOISE, dates), trend="ct", **FEW))


@pytest.mark.parametrize(
    ("mean", "model", "expected"),
    [
        (2 * TIME + 0.01 * TIME**2, {"trend": "ctt"}, {"slope": 2, "last slope": 5.98, "curvature": 0.01}),
        (2 * TIME - 0.5 * np.maximum(TIME - 99, 0), {"trend": "ct", "breaks": "auto"}, {"slope": 2, "last slope": 1.5}),
    ],
)
def test_a_slope_that_changes_is_given_at_both_ends(mean, model, expected):
    found = bu.fit(mean + NOISE, **model, **FEW).terms()
    assert list(found.index) == list(expected)
    assert (abs(found["estimate"] - pd.Series(expected)) < found["upper"] - found["lower"]).all()  # four sds
    assert (found["upper"] - found["lower"] < 0.1).all()


def test_a_constant_has_no_terms_and_the_regression_declines():
    assert bu.fit(NOISE, **FEW).terms().empty
    regression = bu.fit(NOISE, trend="ct", parametrisation="regression", **FEW)
    assert regression.to_dict()["terms"] == {}
    with pytest.raises(bu.InputError, match="terms of its equation"):
        regression.terms()


def test_a_comparison_shows_the_slope_of_its_leading_posterior():
    table = bu.compare(0.5 * TIME + NOISE, methods=[bu.Method("bayes_gaussian", draws=300)], trend="ct", seed=1)
    slope = table.posteriors["bayes_gaussian"].terms().loc["slope"]
    assert f"Slope: {slope.estimate:.3f} a period" in repr(table)
    assert table.to_dict()["posteriors"]["bayes_gaussian"]["terms"]["slope"]["upper"] == slope.upper
