"""The PyMC model is the definition, and these tests hold the kernels to it."""

import numpy as np
import pytest
from scipy import stats

import bayes_ur as bu
from bayes_ur.models.path import rho_path
from bayes_ur.models.posterior.groups import draws_of, posterior_group
from tests.models import kernels
from tests.models.kernels import uncompiled

Y = bu.simulate(bu.Design(root=0.8, n=30, errors="t3"), seed=1) + 8 * (np.arange(30) == 17)
CASES = {
    "plain": ({"order": 3, "trend": "ct"}, {}),
    "plain, bounded": ({"order": 1, "breaks": [15]}, {"nu_max": 8, "pacf_prior": bu.priors.UniformPacf(0.3)}),
    "beta": ({"order": 2}, {"nu_prior": bu.priors.FixedNu(4), "pacf_prior": bu.priors.BetaPacf(5, 0.5, 0.2, (3, 2))}),
    "regression": ({"order": 3, "trend": "ct"}, {"parametrisation": "regression", "nu_prior": bu.priors.GammaNu()}),
    "skew and start": ({"order": 2, "missing": "span"}, {"likelihood": "skew_t", "wide_start": True}),
    "prior on rho": ({"order": 2}, {"pacf_prior": bu.priors.HalfLife(4), "likelihood": "gaussian"}),
    "distributions": (
        {"order": 2, "breaks": [16], "seasonal": 3},
        {"rho_prior": stats.beta(3, 2, -0.5, 1.4), "nu_prior": stats.lognorm(1, scale=8), "moving_average": True},
    ),
    "robust": ({"order": 3, "trend": "ct", "missing": "span"}, {"robust": True}),
    "no moving average": ({"order": 1}, {"robust": True, "moving_average": False}),
    "varying": ({"order": 3, "missing": "span"}, {"robust": True, "varying": True}),
    "varying alone": ({"order": 1}, {"varying": True, "omega_prior": bu.priors.OmegaPrior(1)}),
    "no recording errors": ({"order": 2}, {"robust": True, "recording_errors": False, "likelihood": "gaussian"}),
}


def prepare(case, **options):
    from bayes_ur.models.build import readable_model

    terms, parts = CASES[case]
    y = 100 + 3 * (kernels.with_gaps(Y, (1, 10, 11)) if "missing" in terms else Y)
    sample, model, layout, points = kernels.prepare(y, terms, parts, **options)
    return sample, model, layout, points, readable_model(sample, model, layout.floor * sample.scale)


@pytest.mark.parametrize("case", CASES)
def test_the_kernel_equals_the_pymc_model(case):
    import xarray as xr

    sample, model, layout, points, built = prepare(case)
    names = list(posterior_group(layout.draws(points), sample, model, 1).data_vars)
    assert {variable.name for variable in built.free_RVs} <= set(names)  # so PyMC can read a posterior's draws
    outputs = built.replace_rvs_by_values([built[name] for name in names])
    with uncompiled():
        values, density = (
            built.compile_fn(out, inputs=built.value_vars, on_unused_input="ignore") for out in (outputs, built.logp())
        )
    dimensions = [built.named_vars_to_dims.get(variable.name) for variable in built.free_RVs]
    ends = np.cumsum([len(built.coords[dims[0]]) if dims else 1 for dims in dimensions])

    def named(point):
        parts = zip(built.value_vars, np.split(point, ends[:-1]), strict=True)
        return {value.name: part if value.ndim else part[0] for value, part in parts}

    def kernel_points(points):
        columns = zip(names, zip(*(values(named(point)) for point in points), strict=True), strict=True)
        arrays = {name: np.array(column)[None] for name, column in columns}
        group = xr.Dataset({name: (("chain", "draw", f"{name}_")[: x.ndim], x) for name, x in arrays.items()})
        draws = draws_of(group, sample, model)
        assert (rho_path(draws, sample.length) if model.path else draws.rho) == pytest.approx(arrays["rho"][0])
        return layout.points(draws)

    points = np.random.default_rng(1).normal(size=(3, ends[-1])) / 2
    jacobians = [np.linalg.slogdet(kernels.slopes(kernel_points, point))[1] for point in points]
    differences = [density(named(point)) for point in points] - layout.evaluate(kernel_points(points))[0] - jacobians
    # Up to a constant. Both read a prior on ρ's room from a table, which is good to 0.3%.
    assert np.ptp(differences) < (1e-2 if case in ("prior on rho", "distributions") else 1e-6)


@pytest.mark.filterwarnings("ignore:The effect of Potentials")
@pytest.mark.parametrize("case", ["regression", "distributions", "robust"])
def test_pymcs_prior_draws_have_the_priors_laws(case):
    import pymc as pm

    sample, model, _, _, built = prepare(case)
    names = [name for name in ("rho", "nu", "theta", "skew", "intercept", "sigma") if name in built]
    with uncompiled(), built:
        drawn = pm.sample_prior_predictive(300, var_names=names, random_seed=1)["prior"]
    assert all(np.isfinite(drawn[name]).all() for name in names)
    for name in set(names) & set(model.laws):
        own = model.laws[name].draw(np.random.default_rng(1), 3000)
        assert stats.ks_2samp(drawn[name].to_numpy().ravel(), own).pvalue > 1e-4
    if prior := model.persistence(sample):
        own = prior.draw_rho(np.random.default_rng(1), 3000)
        assert stats.ks_2samp(drawn["rho"].to_numpy().ravel(), own).pvalue > 1e-4
