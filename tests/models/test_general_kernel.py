import itertools
import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import bayes_ur as bu
from bayes_ur.core.pacf import pacf_to_ar
from bayes_ur.models.fast.general_layout import GeneralLayout
from tests.models import kernels

REFERENCE = Path(__file__).parents[3] / "shared" / "robust_reference.py"
Y = bu.simulate(bu.Design(root=0.8, n=40, errors="t3"), seed=1) + 8 * np.isin(np.arange(40), [0, 17, 30, 31])
SWITCHES = {
    "likelihood": ("gaussian", "student_t", "skew_t"),
    "volatility": ("constant", "garch"),
    "moving_average": (False, True),
    "recording_errors": (False, True),
    "wide_start": (False, True),
}
COMBINATIONS = [
    dict(zip(SWITCHES, values, strict=True), robust=True) for values in itertools.product(*SWITCHES.values())
]
OTHER_PRIORS = [
    {"robust": True, "pacf_prior": bu.priors.BetaRho(4, 2, shrink=(0.5, 0.2)), "nu_prior": bu.priors.GammaNu()},
    {"robust": True, "pacf_prior": bu.priors.BetaPacf(2, 1, 0.1, (2, 3)), "nu_prior": bu.priors.FixedNu(5)},
    {"pacf_prior": bu.priors.HalfLife(5, 2)},
    {"pacf_prior": bu.priors.UniformRho(-1), "moving_average": True},
    {"rho_prior": stats.uniform(-0.9, 1.7), "nu_prior": stats.expon(scale=5), "moving_average": True},
    {"rho_prior": stats.uniform(0.3, 0.6)},
]
TERMS = [
    {"order": 1},
    {"order": 2, "breaks": [20], "seasonal": 3},
    {"order": 4, "trend": "ct", "missing": "span"},
]


def prepare(terms, parts, **options):
    return kernels.prepare(kernels.with_gaps(Y) if "missing" in terms else Y, terms, parts, **options)


@pytest.mark.parametrize("terms", TERMS, ids=str)
def test_gradient_matches_finite_differences_for_every_combination_of_parts(terms):
    for parts in COMBINATIONS + OTHER_PRIORS:
        _, _, layout, points = prepare(terms, parts, count=2, spread=0.7)
        assert isinstance(layout, GeneralLayout)
        for point, gradient in zip(points, layout.evaluate(points)[1], strict=True):
            expected = kernels.slopes(lambda rows, layout=layout: layout.evaluate(rows)[0], point)
            assert gradient == pytest.approx(expected, abs=1e-6, rel=1e-6), parts  # the differences' own error
        assert layout.points(layout.draws(points)) == pytest.approx(points, abs=1e-8), parts  # rounding only


def test_gradient_and_inverse_hold_in_the_coordinates_of_a_long_series():
    y = bu.simulate(bu.Design(root=0.8, n=900, errors="t3"), seed=1)
    _, _, layout, points = kernels.prepare(y, {"order": 2}, {"robust": True}, count=3, spread=0.5)
    for point, gradient in zip(points, layout.evaluate(points)[1], strict=True):
        expected = kernels.slopes(lambda rows: layout.evaluate(rows)[0], point)
        assert gradient == pytest.approx(expected, abs=2e-5, rel=1e-6)  # the differences' error grows with n
    assert layout.points(layout.draws(points)) == pytest.approx(points, abs=1e-8)  # rounding only


@pytest.mark.skipif(not REFERENCE.exists(), reason="The reference density is not part of the project.")
@pytest.mark.parametrize("order", [1, 2, 4])
def test_is_the_reference_density_times_the_jacobian(order):
    reference = runpy.run_path(str(REFERENCE))
    sample, _, layout, points = prepare({"order": order, "trend": "ct"}, {"robust": True}, spread=0.5)
    draws, expected = layout.draws(points), []
    for own in ({name: values[at] for name, values in draws.items()} for at in range(draws.count)):
        (intercept, slope), skew, variance = own["terms"], own["skew"], own["first_variance"]
        point = reference["Point"](
            own["pacf"], own["theta"], intercept - slope, slope, own["presample"], own["sigma"], own["nu"],
            np.arctanh(skew / 0.98), own["reaction"], own["memory"], np.log(variance), own["outlier_share"],
        )  # fmt: skip
        jacobian = -np.log(variance) - np.log(1 - (skew / 0.98) ** 2)  # it has log v[0] and x, for v[0] and λ
        expected.append(
            reference["log_prior"](point, 40) + reference["log_likelihood"](point, sample.standardised) + jacobian
        )
        assert reference["rho"](point) == pytest.approx(draws.rho[len(expected) - 1])
    assert np.ptp(kernels.natural_densities(layout, points) - expected) < 1e-6  # up to a constant, and the differences


@pytest.mark.parametrize("likelihood", ["gaussian", "student_t"])
@pytest.mark.parametrize("terms", TERMS, ids=str)
def test_with_all_parts_off_it_is_the_plain_model(terms, likelihood):
    sample, model, plain, points = prepare(terms, {"likelihood": likelihood})
    general = GeneralLayout.of(sample, model, plain.floor)
    same = general.points(plain.draws(points))
    difference = kernels.natural_densities(general, same) - kernels.natural_densities(plain, points)
    assert np.ptp(difference) < 1e-6  # as above


@pytest.mark.parametrize("theta", [-0.6, 0.6])
def test_moving_theta_alone_stays_on_the_ridge_where_its_root_cancels(theta):
    y = bu.simulate(bu.Design(root=0.9, n=8000), seed=1)
    _, _, layout, _ = kernels.prepare(y, {"order": 3}, {"robust": True})
    moved = layout.start.copy()
    moved[layout.slots["theta"]] = np.log((1 - theta) / (1 + theta))
    draws = layout.draws(moved[None])
    assert draws["theta"] == pytest.approx(theta)
    # (1 + θL)(1 − 0.9L), within four standard errors of an estimated coefficient, each at most about 0.015
    assert pacf_to_ar(draws["pacf"][0]) == pytest.approx([0.9 - theta, 0.9 * theta, 0], abs=0.06)
