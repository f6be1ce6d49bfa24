"""The density of a ρ that varies. `test_build` holds it to the PyMC model."""

import numpy as np
import pytest
from scipy import stats

import bayes_ur as bu
from bayes_ur.models.draws import Draws
from bayes_ur.models.path import rho_path
from bayes_ur.models.posterior.predictive import histories, log_likelihoods
from tests.models import kernels

Y = bu.simulate(bu.Design(root=0.9, n=40, errors="t3"), seed=1) + 8 * (np.arange(40) == 17)
CASES = [
    ({"order": 1}, {}),
    ({"order": 3, "trend": "ct", "missing": "span"}, {"robust": True}),
    ({"order": 4, "breaks": [20], "seasonal": 3}, {"robust": True, "moving_average": False}),
    ({"order": 2}, {"robust": True, "pacf_prior": bu.priors.UniformRho(0), "omega_prior": bu.priors.OmegaPrior(1)}),
]


def prepare(terms, parts, **options):
    return kernels.prepare(kernels.with_gaps(Y) if "missing" in terms else Y, terms, parts, **options)


@pytest.mark.parametrize(("terms", "parts"), CASES)
def test_the_gradient_matches_finite_differences(terms, parts):
    _, _, layout, points = prepare(terms, parts | {"varying": True})
    for point, gradient in zip(points, layout.evaluate(points)[1], strict=True):
        expected = kernels.slopes(lambda rows: layout.evaluate(rows)[0], point)
        assert gradient == pytest.approx(expected, abs=1e-5, rel=1e-5)  # the differences' error, at the cut's kink
    assert layout.points(layout.draws(points)) == pytest.approx(points, abs=1e-8)  # rounding only


def test_omega_of_zero_is_the_robust_model():
    terms = {"order": 3, "trend": "ct", "missing": "span"}
    sample, robust, constant, points = prepare(terms, {"robust": True})
    _, model, moving, _ = prepare(terms, {"robust": True, "varying": True})
    draws = constant.draws(points)
    still = Draws(draws, omega=np.full(4, 1e-13), wave=np.ones((4, 12)))
    # The priors of ω and z add the same constant to each point. All else is rounding.
    assert np.ptp(moving.evaluate(moving.points(still))[0] - constant.evaluate(points)[0]) < 1e-8
    assert rho_path(still, sample.length) == pytest.approx(np.tile(draws.rho[:, None], sample.length), abs=1e-10)
    (ours,), (theirs,) = histories(sample, model, still), histories(sample, robust, draws)
    assert ours.corrections == pytest.approx(theirs.corrections, abs=1e-9)


def test_each_period_has_the_coefficients_that_the_definition_gives():
    parts = {"likelihood": "gaussian", "varying": True, "omega_prior": bu.priors.OmegaPrior(1)}
    sample, model, layout, points = prepare({"order": 3}, parts)
    draws, rows, k, t = layout.draws(points), np.arange(3, 40), np.arange(1, 13), np.arange(1, 41)[:, None]
    found, paths = log_likelihoods(sample, model, draws, rows), rho_path(draws, 40)
    assert 0 < np.mean(paths == 1) < 1
    for at, (first, *later) in enumerate(draws["pacf"]):
        g = draws["omega"][at] * 12**0.5 / np.pi * (draws["wave"][at] * np.cos(np.pi * k * (t - 0.5) / 40) / k).sum(1)
        s = np.maximum(0, 2 * np.sqrt((1 - first) / (1 + first)) + g)
        ar = np.array([bu.pacf_to_ar([phi, *later]) for phi in (4 - s**2) / (4 + s**2)])
        u = sample.standardised - draws["terms"][at]
        errors = np.array([u[row] - ar[row] @ u[row - 3 : row][::-1] for row in rows])
        expected = stats.norm.logpdf(errors, scale=draws["sigma"][at]) - np.log(sample.scale)
        assert found[at] == pytest.approx(expected, rel=1e-9)  # rounding only
        assert paths[at] == pytest.approx(ar.sum(axis=1), abs=1e-12)
