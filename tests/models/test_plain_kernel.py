import numpy as np
import pytest
from scipy import stats

import bayes_ur as bu
from bayes_ur.models.fast.plain_layout import PlainLayout
from tests.models import dense, kernels

UNIFORM, UNIFORM_NU = stats.uniform(-1, 2), stats.uniform(0, 20)
CASES = {
    "default": ({"order": 3, "trend": "ct"}, {}, {"pacf_law": UNIFORM, "nu_law": UNIFORM_NU}),
    "gaussian": ({"order": 1}, {"likelihood": "gaussian"}, {"pacf_law": UNIFORM}),
    "terms": (
        {"order": 2, "breaks": [1, 20], "seasonal": 4},
        {"nu_prior": bu.priors.GammaNu(3, 0.2)},
        {"pacf_law": UNIFORM, "nu_law": stats.gamma(3, scale=5)},
    ),
    "beta": (
        {"order": 2},
        {"nu_prior": bu.priors.FixedNu(4), "pacf_prior": bu.priors.BetaPacf(5, 0.5, lower=0.2, others=(3, 2))},
        {"pacf_law": stats.beta([5, 3], [0.5, 2], [0.2, -1], [0.8, 2]), "nu": 4},
    ),
    "regression": (
        {"order": 3, "trend": "ct"},
        {"parametrisation": "regression", "nu_prior": bu.priors.ExponentialNu(7)},
        {"nu_law": stats.expon(scale=7)},
    ),
    "gaps": (
        {"order": 3, "trend": "ct", "missing": "span", "slope_breaks": [20], "regressors": np.sin(np.arange(40) ** 2)},
        {},
        {"pacf_law": UNIFORM, "nu_law": UNIFORM_NU},
    ),
    "gaussian gaps": ({"order": 2, "missing": "span"}, {"likelihood": "gaussian"}, {"pacf_law": UNIFORM}),
}


def prepare(case):
    terms, parts, laws = CASES[case]
    y = bu.simulate(bu.Design(root=0.8, n=40, errors="t3"), seed=1)
    sample, _, layout, points = kernels.prepare(kernels.with_gaps(y) if "missing" in terms else y, terms, parts)
    assert isinstance(layout, PlainLayout)
    return sample, layout, points, laws


@pytest.mark.parametrize("case", CASES)
def test_is_the_textbook_posterior_times_the_jacobian(case):
    sample, layout, points, laws = prepare(case)
    expected, draws, size = [], layout.draws(points), points.shape[1] - (sample.length - sample.n)
    for at, natural in enumerate(layout.natural(points)):
        y = sample.standardised.copy()
        y[~sample.observed] = draws["gaps"][at] if sample.has_gaps else []
        expected.append(dense.log_posterior(natural[:size], y, sample.terms.matrix(len(y)), sample.order, **laws))
    # Equal up to a constant; central differences are good to about 1e-9.
    assert np.ptp(kernels.natural_densities(layout, points) - expected) < 1e-6


@pytest.mark.parametrize("case", CASES)
def test_gradient_matches_finite_differences(case):
    _, layout, points, _ = prepare(case)
    for point, gradient in zip(points, layout.evaluate(points)[1], strict=True):
        expected = kernels.slopes(lambda rows: layout.evaluate(rows)[0], point)
        assert gradient == pytest.approx(expected, abs=1e-6)  # the differences' own error is about 1e-8


@pytest.mark.parametrize("case", CASES)
def test_points_are_recovered_from_the_parameters(case):
    _, layout, points, _ = prepare(case)
    assert layout.points(layout.draws(points)) == pytest.approx(points, abs=1e-8)  # rounding only
