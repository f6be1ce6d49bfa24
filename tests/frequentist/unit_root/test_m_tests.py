"""Shin and Lee's test and Lucas's semiparametric one, against literal forms of the paper's equations."""

import math

import numpy as np
import pytest
import statsmodels.api as sm
from arch.covariance.kernel import Parzen
from arch.unitroot import PhillipsPerron
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, signal
from statsmodels.tsa.adfvalues import mackinnoncrit

import bayes_ur as bu
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.fits import arma_descent
from bayes_ur.frequentist.laws.null_laws import limit_law
from bayes_ur.frequentist.unit_root import semiparametric_m
from bayes_ur.frequentist.unit_root.adf import adf_test
from bayes_ur.frequentist.unit_root.arma_m import arma_m_test

# δ, ψ and ψ′ as in the paper's section 3.
SCORES = {
    "normal": (lambda x: x**2 / 2, lambda x: x, np.ones_like),
    "huber": (
        lambda x: np.where(abs(x) <= 2.5, x**2 / 2, 2.5 * abs(x) - 3.125),
        lambda x: np.clip(x, -2.5, 2.5),
        lambda x: 1.0 * (abs(x) <= 2.5),
    ),
    "t": (lambda x: 2 * np.log(3 + x**2), lambda x: 4 * x / (3 + x**2), lambda x: 4 * (3 - x**2) / (3 + x**2) ** 2),
}


def series(seed, n=200, root=1, **settings):
    return bu.simulate(bu.Design(root=root, n=n, **settings), seed=seed)


def literal_fit(y, score, *, lags, ma, degree, full):
    """ρ̂ by (2.2), its standard error by (2.3), and the scaled residuals with their scale."""
    loss, psi, slope = SCORES[score]
    time = np.linspace(0, 1, len(y) - lags - 1)
    changes = [np.diff(y)[lags - j : -j] for j in range(1, lags + 1)]
    design = np.column_stack([y[lags:-1], *(time**k for k in range(degree + 1)), *changes])
    columns = design.shape[1]

    def errors(point):
        return signal.lfilter([1], [1, *point[columns:]], y[lags + 1 :] - design @ point[:columns])

    gaussian = optimize.least_squares(errors, np.eye(columns + ma)[0], xtol=1e-14, ftol=1e-14).x
    scale = np.median(abs(errors(gaussian))) / 0.6745
    point = optimize.minimize(lambda point: loss(errors(point) / scale).sum(), gaussian, jac="3-point").x
    scaled, slopes = errors(point) / scale, optimize.approx_fprime(point, errors)[:, : None if full else degree + 2]
    bread = np.linalg.inv(slopes.T * slope(scaled) @ slopes)
    return point[0], scale * math.sqrt((bread @ (slopes.T * psi(scaled) ** 2 @ slopes) @ bread)[0, 0]), scaled, scale


@pytest.mark.parametrize("score", SCORES)
@pytest.mark.parametrize(
    ("trend", "degree", "lags", "ma", "sandwich"),
    [("c", 0, 0, 1, "paper"), ("ct", 1, 1, 1, "full"), ("n", -1, 0, 2, "full"), ("ct", 3, 2, 0, "paper")],
)
def test_arma_m_solves_the_papers_equations(score, trend, degree, lags, ma, sandwich):
    y = series(1, errors="t4", error_ma=0.5)
    rho, error, *_ = literal_fit(y, score, lags=lags, ma=ma, degree=degree, full=sandwich == "full")
    test = bu.unit_root_test(
        y, method="arma_m", order=lags + 1, trend=trend, degree=degree, ma=ma, score=score, sandwich=sandwich
    )
    # The literal form has numerical derivatives.
    assert (test.estimate, test.std_error) == pytest.approx((rho, error), abs=1e-5)
    assert test.normalised_bias == pytest.approx(200 * (rho - 1), abs=2e-3)


def test_arma_m_is_blind_to_its_polynomial_trend():
    y, time = series(2), np.arange(200.0)
    plain, bent = (bu.unit_root_test(x, method="arma_m", order=1, degree=2, ma=0) for x in (y, y + time**2 / 500))
    assert bent.statistic == pytest.approx(plain.statistic, abs=1e-4)
    assert "polynomial trend of degree 2" in bent.alternative


def test_the_law_with_a_quadratic_trend_is_mackinnons():
    # 50,000 draws give the 1% point a standard error of 0.015, and they are made at 500 steps.
    assert [limit_law(2, 1.0).point(size) for size in (0.01, 0.05, 0.1)] == pytest.approx(
        mackinnoncrit(regression="ctt", nobs=500), abs=0.045
    )


@pytest.mark.parametrize(("r_squared", "point"), [(0.1, -2.12), (0.5, -2.58), (0.9, -2.81), (1, -2.86)])
def test_the_mixed_law_matches_a_separate_simulation(r_squared, point):
    assert limit_law(0, math.sqrt(r_squared)).point(0.05) == pytest.approx(point, abs=0.04)  # that simulation's error


def test_arma_m_adds_an_ma_term_only_where_there_is_one():
    found, none = (bu.unit_root_test(series(3, n=500, error_ma=ma), method="arma_m", order=1) for ma in (-0.6, 0))
    assert found.options["ma_coefficients"] == pytest.approx([-0.6], abs=0.12)  # three standard errors
    assert none.options["ma_coefficients"] == []


def test_arma_ms_default_withstands_a_negative_ma_term_and_keeps_its_power():
    def rejections(function, **design):
        return np.mean([function(make_sample(series(seed, n=100, **design))).rejects() for seed in range(100)])

    # The rates are near 0.12, 0.55 and 0.95. Each limit is three standard errors from its rate.
    assert rejections(arma_m_test, error_ma=-0.8) < 0.22 < 0.4 < rejections(adf_test, error_ma=-0.8)
    assert rejections(arma_m_test, root=0.5) > 0.88


@pytest.mark.parametrize("ma", [1, 2])
def test_the_ma_part_stays_invertible_on_differenced_noise(ma):
    ys = (np.diff(series(seed, n=60, root=0), prepend=0) for seed in range(12))
    tests = [bu.unit_root_test(y, method="arma_m", order=1, ma=ma) for y in ys]
    roots = np.array([abs(np.roots([1, *test.options["ma_coefficients"]])).max() for test in tests])
    assert roots.max() == pytest.approx(arma_descent.LARGEST_MA_ROOT)
    assert [any("edge of invertibility" in note for note in test.notes) for test in tests] == list(roots > 0.98999)


@given(st.lists(st.floats(-2, 2), min_size=1, max_size=4))
def test_the_schur_cohn_recursion_agrees_with_the_roots(ma):
    largest = abs(np.roots([1, *ma])).max() + 1e-3
    assert arma_descent.roots_within(np.array(ma), largest * 1.01)
    assert largest < 0.1 or not arma_descent.roots_within(np.array(ma), largest * 0.95)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_the_correction_with_a_linear_score_is_phillips_perron(trend):
    y = series(5, n=2000, error_ar=0.5)
    regressors = sm.tsa.add_trend(y[:-1, None], trend)
    fit = sm.OLS(y[1:], regressors).fit()
    level = y[:-1] if trend == "n" else sm.OLS(y[:-1], regressors[:, 1:]).fit().resid
    bartlett = 1 - np.arange(9) / 9
    ours = semiparametric_m.corrected((fit.params[0] - 1) / fit.bse[0], fit.resid, fit.resid, level, bartlett)
    assert ours == pytest.approx(PhillipsPerron(y, lags=8, trend=trend).stat, rel=1e-9)


def test_the_long_run_variance_is_archs():
    x = series(6, root=0.6)
    expected = Parzen(x, bandwidth=7, center=False).cov.long_run.item()  # arch counts the lags that have weight
    assert semiparametric_m.long_run(x, x, semiparametric_m.parzen(8, 200)) == pytest.approx(expected)


@pytest.mark.parametrize("score", SCORES)
def test_semiparametric_m_is_the_papers_equation(real_gnp, score):
    y, psi = real_gnp.to_numpy(), SCORES[score][1]
    rho, error, z, scale = literal_fit(y, score, lags=0, ma=0, degree=1, full=False)
    n, ar = len(z), z[1:] @ z[:-1] / (z[:-1] @ z[:-1])
    x = abs(np.subtract.outer(range(n), range(n))) / (2.6614 * (4 * ar**2 / (1 - ar) ** 4 * n) ** 0.2)
    kernel = np.select([x <= 0.5, x <= 1], [1 - 6 * x**2 + 6 * x**3, 2 * (1 - x) ** 3])
    spread, level = math.sqrt(psi(z) @ kernel @ psi(z) / n), signal.detrend(y[:-1]) / scale
    expected = math.sqrt(psi(z) @ psi(z) / n) / spread * (rho - 1) / error
    expected -= (z @ kernel @ psi(z) - z @ psi(z)) / n / (2 * spread) / math.sqrt(level @ level / n**2)
    test = bu.unit_root_test(y, method="semiparametric_m", trend="ct", score=score)
    assert test.statistic == pytest.approx(expected, abs=1e-3)  # the literal form has numerical derivatives


@pytest.mark.parametrize(
    ("errors", "warns"),
    [({"error_ar": -0.8}, True), ({"error_ma": -0.8}, True), ({}, False), ({"error_ar": 0.5}, False)],
)
def test_semiparametric_m_warns_of_negative_correlation(errors, warns):
    test = bu.unit_root_test(series(7, **errors), method="semiparametric_m")
    assert any("negatively correlated" in note for note in test.notes) == warns


def test_a_rejection_that_rests_on_the_limit_law_is_doubted():
    tests = [arma_m_test(make_sample(series(seed, n=50), order=1, trend="ct"), ma=0) for seed in range(300)]
    rejections = [test for test in tests if test.rejects()]
    trusted = [test for test in rejections if not any("large-sample law" in note for note in test.notes)]
    # 15 are due, with a standard deviation of 3.8.
    assert len(trusted) < 27 < len(rejections)


def test_a_rejection_beside_a_nearly_cancelling_ma_term_is_doubted():
    def doubted(design):
        tests = [bu.unit_root_test(bu.simulate(design, seed=seed), method="arma_m") for seed in range(40)]
        return [test for test in tests if any(note.code == "ma_nearly_cancels" for note in test.notes)]

    found = doubted(bu.Design(root=1, error_ma=-0.8))
    assert found
    assert all(test.rejects() for test in found)
    assert not doubted(bu.Design(root=0.8))
