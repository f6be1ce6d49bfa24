import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import t as student
from statsmodels.api import OLS
from statsmodels.tsa.arima_process import arma_acovf

import bayes_ur as bu
from bayes_ur.core.notes import codes
from bayes_ur.core.regression import adf_regression, least_squares
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.fits.refit import LANES
from bayes_ur.frequentist.fits.sandwich import std_error
from bayes_ur.frequentist.intervals.andrews_chen import _stationary_start
from bayes_ur.frequentist.laws.resampled_law import resampled_law
from tests.frequentist.literal import measure, regressors, series


@pytest.mark.parametrize("covariance", ["homoskedastic", "hc0", "hc5"])
@pytest.mark.parametrize(
    "model", [{"order": 1}, {"order": 2, "trend": "ct"}, {"order": 4, "breaks": [30], "seasonal": 4}]
)
@pytest.mark.parametrize("rho", [0.4, 1.03])
def test_the_compiled_refit_equals_fitting_each_resample(covariance, model, rho):
    sample, rng = make_sample(series(root=0.8, n=60), **model), np.random.default_rng(1)
    order, fit = sample.order, least_squares(sample)
    first, shocks = rng.normal(size=(1, order, LANES)), rng.normal(size=(60 - order, LANES))
    law = resampled_law(
        fit, np.array([rho]), lambda *_: lambda _: (first, shocks), resamples=LANES, seed=1, covariance=covariance
    )
    others = OLS(fit.response - rho * fit.design[:, -1], fit.design[:, :-1]).fit().params
    expected = []
    for start, noise in zip(first[0].T, shocks.T, strict=True):
        y = list(start)
        for shock in noise:
            y.append(rho * y[-1] + sum(others[j - order] * (y[-j] - y[-j - 1]) for j in range(1, order)) + shock)
        refit = adf_regression(np.array(y), order, sample.terms)
        expected.append((refit.rho - rho, (refit.rho - rho) / std_error(refit, covariance)))
    assert np.array(law)[:, 0] == pytest.approx(np.sort(expected, axis=0).T)


@pytest.mark.parametrize("method", ["grid_bootstrap", "chr_wild", "andrews_chen"])
def test_a_recorded_seed_gives_the_same_numbers_and_another_does_not(method):
    y, settings = series(root=0.7), {"method": method, "order": 1, "resamples": 99}
    first = bu.interval(y, **settings)
    assert bu.interval(y, seed=first.seed, **settings) == first
    assert bu.interval(y, seed=first.seed + 1, **settings).pieces != first.pieces


@pytest.mark.parametrize(("method", "limit"), [("grid_bootstrap", "mikusheva"), ("chr_wild", "chr")])
def test_the_bootstraps_agree_with_their_limit_laws(method, limit):
    y = series(root=0.9, n=300)
    ours, theirs = (bu.interval(y, method=name, order=2, trend="ct", level=0.9, seed=1) for name in (method, limit))
    # A 5% point of 999 draws errs by 0.07 standard errors, or 0.002 here, and the law's drift amplifies that.
    assert (ours.lower, ours.upper) == pytest.approx((theirs.lower, theirs.upper), abs=0.007)


@pytest.mark.parametrize(("level", "resamples"), [(0.95, 999), (0.99, 2000)])
def test_high_levels_get_more_resamples(level, resamples):
    assert (
        bu.interval(series(root=0.5, n=30), method="grid_bootstrap", order=1, level=level).options["resamples"]
        == resamples
    )


@pytest.mark.parametrize("method", ["grid_bootstrap", "chr_wild", "andrews_chen"])
def test_a_verdict_that_flips_with_the_seed_is_called_close(method):
    def sets(y):
        return [bu.interval(y, method=method, order=1, level=0.9, resamples=299, seed=seed) for seed in range(8)]

    # The statistic of the first lies on its 5% point under a unit root, and that of the second far beyond.
    candidates, test = (series(seed, root=0.88, n=80) for seed in range(150)), "chr" if method == "chr_wild" else "adf"
    if method == "andrews_chen":  # n(ρ̂ − 1) has the 5% point −13.6 at this length (Fuller 1976)
        borderline = min(candidates, key=lambda y: abs(79 * (np.polyfit(y[:-1], y[1:], 1)[0] - 1) + 13.6))
    else:
        borderline = min(candidates, key=lambda y: abs(bu.unit_root_test(y, method=test, order=1).statistic + 2.9))
    close, clear = sets(borderline), sets(series(root=0.3, n=80))
    assert {1 in ci for ci in close} == {True, False}
    assert all("close_call" in codes(ci.notes) and len(ci.pieces) == 1 for ci in close)
    assert not any("close_call" in codes(ci.notes) for ci in clear)


def test_an_explosive_root_is_found_with_the_textbook_width():
    y = series(root=1.1, n=200)
    ci = bu.interval(y, method="grid_bootstrap", order=1, seed=1)
    error = OLS(y[1:], regressors(y, 1, "c")).fit().bse[-1]
    assert abs(ci.estimate - 1.1) < 4 * error
    assert (ci.upper - ci.lower) / error == pytest.approx(2 * student.ppf(0.975, 197), rel=0.01)  # normal against t


@pytest.mark.parametrize("method", ["grid_bootstrap", "chr_wild"])
def test_covers_a_unit_root_with_a_break_and_seasons(method):
    """The extra terms shift the t-ratio's law far from any table, and the textbook interval shows by how much."""
    settings = {"order": 1, "level": 0.8, "breaks": [20, 40], "seasonal": 4}
    walks = [series(seed, root=1, n=60) for seed in range(150)]
    covered = np.mean(
        [1 in bu.interval(y, method=method, resamples=59, seed=at, **settings) for at, y in enumerate(walks)]
    )
    assert covered == pytest.approx(0.8, abs=0.1)  # three Monte Carlo errors
    assert np.mean([1 in bu.interval(y, method="ols", **settings) for y in walks]) < 0.4


def test_power_and_length_match_chen_and_deo():
    methods = ["rlrt", *(bu.Method(name, resamples=199) for name in ("andrews_chen", "grid_bootstrap"))]
    result = bu.study(bu.Design(root=0.9), methods=methods, order=1, level=0.9, replications=200, seed=1, workers=1)
    # Tables II and III, to three Monte Carlo errors.
    assert result["rejection"].values[0] == pytest.approx([0.6869, 0.4870, 0.3511], abs=0.105)
    assert result["length"].values[0] == pytest.approx([0.1721, 0.1774, 0.1794], abs=0.009)


@pytest.mark.parametrize(("n", "median"), [(125, 0.965), (200, 0.978)])
def test_andrews_chen_reaches_1_at_the_median_of_least_squares_under_a_unit_root(n, median):
    noise = np.random.default_rng(1).normal(size=(400, n))
    candidates = lfilter([1], [1, -0.99], noise)
    slopes = np.array([np.polyfit(y[:-1], y[1:], 1)[0] for y in candidates])
    # The simulated median errs by 0.001, so step three times that to either side.
    below, above = (candidates[np.argmin(abs(slopes - median - step))] for step in (-0.003, 0.003))
    assert bu.interval(above, method="andrews_chen", order=1, seed=1).estimate == 1
    assert 0.985 < bu.interval(below, method="andrews_chen", order=1, seed=1).estimate < 1


def test_andrews_chen_is_median_unbiased_where_least_squares_is_not():
    design, method = bu.Design(ar=(1.1, -0.3), n=50), bu.Method("andrews_chen", resamples=127)
    result = bu.study(
        design, methods=[method, "ols"], order=2, trend="ct", replications=200, seed=1, workers=1, keep=True
    )
    unbiased, plain = (result["each_estimate"].values[0] < 0.8).mean(axis=-1)
    assert unbiased == pytest.approx(0.5, abs=0.105)  # three Monte Carlo errors
    assert plain > 0.7


def test_andrews_chen_starts_from_the_stationary_law():
    loadings = _stationary_start(np.array([0.9, -0.4, 0.2]))
    assert (loadings @ loadings.T)[-1, ::-1] == pytest.approx(arma_acovf([1, -0.9, 0.4, -0.2], [1], nobs=3))


def test_andrews_chen_finds_an_estimate_next_to_minus_1():
    ci = bu.interval(series(2, root=-0.99), method="andrews_chen", order=1, seed=1)
    assert -0.9995 < ci.estimate < -0.99


@pytest.mark.slow
def test_the_wild_bootstrap_covers_under_garch_where_the_plain_one_does_not():
    methods = [bu.Method(name, resamples=199) for name in ("chr_wild", "grid_bootstrap")]
    design = bu.Design(root=0.5, n=130, arch=(0.3, 0.2, 0.2, 0.2))
    wild, plain = measure("coverage", design, methods, order=1, replications=500)[0]
    assert wild == pytest.approx(0.95, abs=0.03)  # three Monte Carlo errors
    assert plain < 0.9
