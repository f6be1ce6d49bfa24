import numpy as np
import pytest
from scipy import stats
from scipy.special import logsumexp

import bayes_ur as bu
from bayes_ur.models.density import highest_density, smooth_density
from tests import oracles
from tests.models import dense

TOP = 1 - 1e-9  # the covariance of the oracle does not exist at 1 itself


def factor_by_quadrature(y, trend, lower, order):
    first, weights = oracles.gauss_legendre(lower, 1, 40)
    second, inner = oracles.gauss_legendre(-0.7, 0.7, 16) if order == 2 else (None, np.ones(1))
    heights = dense.gaussian_quadrature(y, oracles.terms(len(y), trend), np.append(first, TOP), second) @ inner
    return heights[-1] * (1 - lower) / (heights[:-1] @ weights)


@pytest.mark.parametrize(
    ("root", "order", "trend", "prior"),
    [
        (1, 1, "c", None),
        (0.85, 2, "ct", None),
        (0.3, 2, "c", None),  # no draw comes near 1
        (0.85, 1, "c", bu.priors.BetaPacf(0.5, 0.5)),
        (0.85, 1, "c", bu.priors.BetaPacf(8, 2)),
        (0.7, 1, "ct", bu.priors.UniformPacf(0.8)),
    ],
)
def test_the_gaussian_bayes_factor_matches_quadrature_whatever_prior_was_sampled(root, order, trend, prior):
    y = bu.simulate(bu.Design(root=root, n=60), seed=5)
    post = bu.fit(y, order=order, trend=trend, likelihood="gaussian", pacf_prior=prior, seed=1)
    for lower in (-1, 0.9):
        found, expected = post.unit_root(lower=lower), factor_by_quadrature(y, trend, lower, order)
        # Four Monte Carlo errors, and 1% for the quadrature on each side.
        assert found.bayes_factor == pytest.approx(expected, abs=4 * found.bayes_factor_error + 0.02 * expected)
        assert found.bayes_factor_error < 0.04 * expected


def test_the_evidence_for_normal_tails_matches_importance_sampling():
    y = bu.simulate(bu.Design(root=0.5, n=50, errors="t4"), seed=3)
    rng, design = np.random.default_rng(1), np.column_stack([np.ones(49), y[:-1]])
    estimate, (rss,), *_ = np.linalg.lstsq(design, y[1:])
    shape = np.diag([0, 0, 0.1])
    shape[:2, :2] = 2 * rss / 47 * np.linalg.inv(design.T @ design)
    proposal = stats.multivariate_t([*estimate, np.log(rss / 47) / 2 - 0.2], shape, df=4, seed=rng)
    draws = proposal.rvs(10_000)
    errors = (y[1:] - draws[:, :2] @ design.T) / np.exp(draws[:, 2:])
    nodes, weights = oracles.gauss_legendre(1, 10, 16)
    logs = [stats.t.logpdf(errors, nu).sum(axis=1) - 49 * draws[:, 2] - proposal.logpdf(draws) for nu in (*nodes, 10)]
    likelihood = np.exp(logsumexp(logs, axis=1))
    post = bu.fit(y, order=1, parametrisation="regression", nu_prior=bu.priors.UniformNu(10, 1), seed=1)
    expected = likelihood[-1] * 9 / (likelihood[:-1] @ weights)
    assert post.normal_tails().bayes_factor == pytest.approx(expected, rel=0.06)  # each side is good to about 1.5%


def test_probability_follows_from_the_prior_odds(real_gnp):
    found = bu.fit(real_gnp, trend="ct", draws=300, seed=1).unit_root(prior_probability=0.2)
    assert found.probability / (1 - found.probability) == pytest.approx(found.bayes_factor / 4)


@pytest.mark.parametrize("seed", range(6))
def test_the_interval_is_the_highest_density_set_of_quadrature(seed):
    y, grid = bu.simulate(bu.Design(root=0.85, n=60), seed=seed), np.linspace(0, TOP, 401)
    density = dense.gaussian_quadrature(y, oracles.terms(60, "c"), grid)[:, 0]
    ranked = np.argsort(-density)
    kept = grid[ranked[: np.searchsorted(density[ranked].cumsum(), 0.9 * density.sum()) + 1]]
    found = bu.fit(y, order=1, likelihood="gaussian", seed=1).interval(0.9)
    # An end has a Monte Carlo error of about 0.04 sd, or 0.003, and the grid's step is 0.0025.
    assert (found.lower, found.upper) == pytest.approx((kept.min(), kept.max()), abs=0.013)
    assert (1 in found) == (kept.max() == TOP)


def test_the_smooth_density_holds_at_an_edge():
    draws = 1 - np.random.default_rng(1).exponential(size=100_000)
    grid, heights = smooth_density(draws, upper=1)
    assert (grid[-1], heights[-1]) == (1, pytest.approx(1, abs=0.05))  # a plain kernel estimate gives 0.5
    assert highest_density(draws, 0.95, upper=1) == (pytest.approx(1 + np.log(0.05), abs=0.06), 1)  # four errors
