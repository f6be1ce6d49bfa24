"""The compiled pieces, each against a literal version."""

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.linalg import toeplitz
from statsmodels.tsa.arima_process import arma_acovf

import bayes_ur as bu
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.breaks.collapsed import design, draw_coefficients, draw_sigma, over_sigma, regress
from bayes_ur.models.breaks.continuous import draw_nu, log_pacf_density
from bayes_ur.models.breaks.prior import BreakPrior
from bayes_ur.models.breaks.problem import make_model, tabulate
from bayes_ur.models.breaks.scan import scan
from bayes_ur.models.laws import Gamma
from tests import oracles

N = 40
GAPS = [1, 2, 11, 13, 20, 21, 22, 23, 24, 25, 38]


def setting(trend, order, seed):
    rng = np.random.default_rng(seed)
    y = np.array(bu.simulate(bu.Design(root=0.7, n=N, level_shift=3), seed=0))
    y[GAPS] = np.nan
    sample = make_sample(y, order=1, trend=trend, seasonal=2, missing="span")
    model = make_model(sample, BreakPrior(), 1e-6)[0]
    return sample, model, rng.uniform(-0.8, 0.95, order), np.sqrt(rng.gamma(2, 0.5, N))


def dense(sample, model, dates, pacf, roots):
    """The log likelihood, and the mean and covariance of the coefficients at σ = 1, from dense matrices."""
    lower = np.linalg.cholesky(toeplitz(arma_acovf(np.r_[1, -oracles.ar_from(pacf)], [1], nobs=N))) / roots
    ages = np.maximum(np.arange(N)[:, None] - np.array(dates, dtype=int) + 1, 0)
    shapes = np.stack([ages > 0, ages], axis=-1)[..., : len(model.size_sds)].reshape(N, -1)
    variances, seen = np.tile(model.size_sds**2, len(dates)), sample.observed
    covariance = (lower @ lower.T + shapes * variances @ shapes.T)[np.ix_(seen, seen)]
    x, y = model.basis.T[seen], sample.standardised[seen]
    information = x.T @ np.linalg.solve(covariance, x)
    residuals = y - x @ np.linalg.solve(information, x.T @ np.linalg.solve(covariance, y))
    logs = np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(information)[1]
    logs += (len(y) - x.shape[1]) * np.log(residuals @ np.linalg.solve(covariance, residuals))

    columns = np.linalg.solve(lower, np.column_stack([model.basis.T, shapes, np.eye(N)[:, GAPS]]))
    ridge = np.diag(np.r_[np.zeros(len(model.basis)), 1 / variances, np.zeros(len(GAPS))])
    spread = np.linalg.inv(columns.T @ columns + ridge)
    return -logs / 2 - np.log(roots).sum(), spread @ columns.T @ np.linalg.solve(lower, sample.filled), spread


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("order", [1, 3, 6])
@pytest.mark.parametrize("dates", [[], [22], [4, 12, 36]])
def test_the_collapsed_likelihood_is_the_dense_one(trend, order, dates):
    sample, model, pacf, roots = setting(trend, order, order)
    fit = regress(model, design(model, sample.filled, np.array(dates, dtype=np.intp)), model.gaps, pacf, roots)
    assert fit.log_likelihood == pytest.approx(dense(sample, model, dates, pacf, roots)[0], abs=1e-7)  # rounding


def test_coefficients_and_gaps_are_drawn_from_their_joint_normal_law():
    (sample, model, pacf, roots), rng, count = setting("ct", 3, 1), np.random.default_rng(0), 3000
    fit = regress(model, design(model, sample.filled, np.array([22])), model.gaps, pacf, roots)
    _, mean, spread = dense(sample, model, [22], pacf, roots)
    draws = np.array([np.concatenate(draw_coefficients(fit, 1.0, rng)) for _ in range(count)])
    standard = np.linalg.solve(np.linalg.cholesky(spread), (draws - mean).T)
    # Four standard errors; that of a variance is √2 times a mean's.
    assert np.abs(standard.mean(axis=1)).max() < 4 / np.sqrt(count)
    assert np.abs(np.cov(standard) - np.eye(len(mean))).max() < 4 * np.sqrt(2 / count)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("order", [1, 6])  # the second is longer than a regime
def test_the_scan_equals_a_regression_at_each_date(trend, order):
    sample, model, pacf, roots = setting(trend, order, 5)

    def refit(*dates):
        rows = design(model, sample.filled, np.array(dates))
        return regress(model, rows, model.gaps[:0], pacf, roots).log_likelihood

    expected = [refit(15, t) if min(t, abs(t - 15), N - t) >= 4 else -np.inf for t in range(N)]
    assert scan(model, sample.filled, np.array([15]), pacf, roots) == pytest.approx([*expected, refit(15)], abs=1e-7)


@pytest.mark.parametrize("floor", [0.01, 0.9, 1.3, 10.0])
def test_sigma_is_integrated_and_drawn_above_its_floor(floor):
    squares, freedom, rng = 30.0, 25, np.random.default_rng(1)
    law, limit = stats.chi2(freedom), squares / floor**2
    assert over_sigma(squares, freedom, floor) == pytest.approx(law.logcdf(limit) - freedom / 2 * np.log(squares))
    draws = np.array([draw_sigma(squares, freedom, floor, rng) for _ in range(2000)])
    assert stats.kstest(law.cdf(squares / draws**2) / law.cdf(limit), "uniform").pvalue > 0.001


def test_the_move_of_nu_keeps_the_law_of_sigma_and_nu():
    rng, floor, sizes, count = np.random.default_rng(2), 0.7, np.array([1.5, -0.5]), 4000
    errors, priors = rng.standard_t(3, 25), tabulate(np.zeros_like, 1, Gamma(0.5, 30, 2, 0.1))
    sigma, nu = np.meshgrid(np.geomspace(floor, 4, 300), np.geomspace(0.5, 30, 300))
    logs = stats.t.logpdf(errors[:, None, None], nu, scale=sigma).sum(axis=0) + stats.gamma.logpdf(nu, 2, scale=10)
    mass = np.exp(logs + stats.norm.logpdf(sizes[:, None, None], scale=sigma).sum(axis=0)) * nu  # by log σ and log ν
    starts = rng.choice(mass.size, count, p=mass.ravel() / mass.sum())
    before = after = np.column_stack([sigma.ravel()[starts], nu.ravel()[starts]])
    for _ in range(3):
        after = np.array([draw_nu(priors, errors, sizes, *point, floor, rng) for point in after])
    change = np.log(after / before)
    assert change[:, 1].std() > 0.5
    assert (np.abs(change.mean(axis=0)) < 4 * change.std(axis=0) / np.sqrt(count)).all()


def test_a_tabulated_prior_keeps_its_shape_and_the_end_of_its_support():
    law = stats.beta(1, 0.5, loc=0.4, scale=0.6)
    priors = tabulate(law.logpdf, 1, None)
    for value in (0.4 + 1e-8, 0.7, 1 - 1e-9):
        assert log_pacf_density(priors, 0, value) == pytest.approx(law.logpdf(value), abs=1e-3)  # interpolation
    assert log_pacf_density(priors, 0, 0.4 - 1e-8) == log_pacf_density(priors, 0, 1.0) == -np.inf
    assert integrate.trapezoid(np.exp(priors.log_densities[0]), priors.grid) == pytest.approx(1, abs=1e-3)
