import numpy as np
import pytest
from scipy import stats

import bayes_ur as bu
from bayes_ur.core.door import make_sample
from bayes_ur.models.fast.kernel import evaluate
from bayes_ur.models.fast.layout import make_problem
from bayes_ur.models.specification import specify
from tests.models import dense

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
}


def prepare(case):
    terms, model, laws = CASES[case]
    sample = make_sample(bu.simulate(bu.Design(root=0.8, n=40, errors="t3"), seed=1), **terms)
    problem = make_problem(sample, specify(**model))
    points = problem.start + np.random.default_rng(1).normal(size=(4, len(problem.start)))
    return sample, problem, points, laws


def slopes(function, point):
    steps = 1e-5 * np.eye(len(point))
    return (function(point + steps) - function(point - steps)) / 2e-5


@pytest.mark.parametrize("case", CASES)
def test_is_the_textbook_posterior_times_the_jacobian(case):
    sample, problem, points, laws = prepare(case)
    values, _, naturals = evaluate(points, problem.data)
    expected = [
        dense.log_posterior(natural, sample.standardised, sample.terms.matrix(sample.n), sample.order, **laws)
        + np.linalg.slogdet(slopes(problem.natural, point))[1]
        for point, natural in zip(points, naturals, strict=True)
    ]
    assert np.ptp(values - expected) < 1e-6  # equal up to a constant; central differences are good to about 1e-9


@pytest.mark.parametrize("case", CASES)
def test_gradient_matches_finite_differences(case):
    _, problem, points, _ = prepare(case)
    for point, gradient in zip(points, evaluate(points, problem.data)[1], strict=True):
        expected = slopes(lambda rows: evaluate(rows, problem.data)[0], point)
        assert gradient == pytest.approx(expected, abs=1e-6)  # the differences' own error is about 1e-8


@pytest.mark.parametrize("case", CASES)
def test_points_are_recovered_from_the_parameters(case):
    _, problem, points, _ = prepare(case)
    assert problem.points(problem.natural(points)) == pytest.approx(points, abs=1e-8)  # rounding only


@pytest.mark.parametrize("case", ["default", "beta", "regression"])
def test_the_readable_pymc_model_is_the_same_posterior(case):
    import pymc as pm

    from bayes_ur.models.build import readable_model

    sample, problem, points, laws = prepare(case)
    model = readable_model(sample, specify(**CASES[case][1]), problem.floor * sample.scale)
    assert isinstance(model, pm.Model)
    names = [name for name in ("pacf", "coefficients", "sigma", "nu") if name in model.named_vars]
    outputs = [model.logp(), *model.replace_rvs_by_values([model[name] for name in (*names, "rho", "ar")])]
    compiled = model.compile_fn(outputs, inputs=model.value_vars, mode="FAST_COMPILE")
    shapes = {"pacf_share_logodds__": sample.order, "z": problem.scale - problem.order}

    def at(point):
        sizes = [shapes.get(value.name, 1) for value in model.value_vars]
        parts = zip(model.value_vars, np.split(point, np.cumsum(sizes)[:-1]), strict=True)
        logp, *values, rho, ar = compiled({value.name: part if value.ndim else part[0] for value, part in parts})
        values[names.index("sigma")] = values[names.index("sigma")] / sample.scale
        assert rho == pytest.approx(ar.sum())
        assert rho == pytest.approx(1 - np.prod(1 - values[0]) if "pacf" in names else values[0][-1])
        return logp, np.hstack(values)

    differences = []
    for point in (points - problem.start)[:3] / 2:
        logp, natural = at(point)
        jacobian = slopes(lambda rows: np.array([at(row)[1] for row in rows]), point)
        literal = dense.log_posterior(natural, sample.standardised, sample.terms.matrix(sample.n), sample.order, **laws)
        differences.append(logp - literal - np.linalg.slogdet(jacobian)[1])
    assert np.ptp(differences) < 1e-6  # as above
