"""The PyMC model is the definition, and these tests hold the kernels to it."""

import numpy as np
import pytest

import bayes_ur as bu
from bayes_ur.models.posterior.groups import draws_of
from tests.models import kernels

Y = bu.simulate(bu.Design(root=0.8, n=30, errors="t3"), seed=1) + 8 * (np.arange(30) == 17)
CASES = {
    "plain": ({"order": 3, "trend": "ct"}, {}),
    "plain, bounded": ({"order": 1, "breaks": [15]}, {"nu_max": 8, "pacf_prior": bu.priors.UniformPacf(0.3)}),
    "beta": ({"order": 2}, {"nu_prior": bu.priors.FixedNu(4), "pacf_prior": bu.priors.BetaPacf(5, 0.5, 0.2, (3, 2))}),
    "regression": ({"order": 3, "trend": "ct"}, {"parametrisation": "regression", "nu_prior": bu.priors.GammaNu()}),
    "skew and start": ({"order": 2, "missing": "span"}, {"likelihood": "skew_t", "wide_start": True}),
    "prior on rho": ({"order": 2}, {"pacf_prior": bu.priors.HalfLife(4), "likelihood": "gaussian"}),
    "robust": ({"order": 3, "trend": "ct", "missing": "span"}, {"robust": True}),
    "no moving average": ({"order": 1}, {"robust": True, "moving_average": False}),
    "no recording errors": ({"order": 2}, {"robust": True, "recording_errors": False, "likelihood": "gaussian"}),
}


def uncompiled():
    """Compiling would take longer than these few evaluations do."""
    import pytensor

    return pytensor.config.change_flags(mode="FAST_COMPILE", cxx="")


@pytest.mark.parametrize("case", CASES)
def test_the_kernel_equals_the_pymc_model(case):
    import xarray as xr

    from bayes_ur.models.build import readable_model

    terms, parts = CASES[case]
    sample, model, layout, _ = kernels.prepare(
        kernels.with_gaps(Y, (1, 10, 11)) if "missing" in terms else Y, terms, parts
    )
    built = readable_model(sample, model, layout.floor * sample.scale)
    names = [
        name
        for name in built.named_vars
        if name in {"rho", "sigma", "missing_value", *model.variables, *sample.terms.columns}
    ]
    outputs = built.replace_rvs_by_values([built[name] for name in names])
    with uncompiled():
        values, density = (
            built.compile_fn(out, inputs=built.value_vars, on_unused_input="ignore") for out in (outputs, built.logp())
        )
    sizes = {
        "pacf_share_logodds__": sample.order,
        "pacf_interval__": sample.order,
        "z": layout.slots["terms"].stop - layout.slots["terms"].start,
        "gap_step": 3,
    }
    ends = np.cumsum([sizes.get(value.name, 1) for value in built.value_vars])

    def named(point):
        parts = zip(built.value_vars, np.split(point, ends[:-1]), strict=True)
        return {value.name: part if value.ndim else part[0] for value, part in parts}

    def kernel_points(points):
        columns = zip(names, zip(*(values(named(point)) for point in points), strict=True), strict=True)
        arrays = {name: np.array(column)[None] for name, column in columns}
        group = xr.Dataset({name: (("chain", "draw", f"{name}_")[: x.ndim], x) for name, x in arrays.items()})
        draws = draws_of(group, sample, model)
        assert draws.rho == pytest.approx(arrays["rho"][0])
        return layout.points(draws)

    points = np.random.default_rng(1).normal(size=(3, ends[-1])) / 2
    jacobians = [np.linalg.slogdet(kernels.slopes(kernel_points, point))[1] for point in points]
    differences = [density(named(point)) for point in points] - layout.evaluate(kernel_points(points))[0] - jacobians
    # Up to a constant. Both read a prior on ρ's room from a table, which is good to 0.3%.
    assert np.ptp(differences) < (1e-2 if case == "prior on rho" else 1e-6)


@pytest.fixture(scope="module", params=["short", pytest.param("real GNP", marks=pytest.mark.slow)])
def sampled(request, real_gnp):
    """PyTensor takes a minute or two to compile the model. A very short series goes without that, and without NUTS."""
    import pymc as pm

    common = {"chains": 1, "random_seed": 1, "progressbar": False}
    if request.param == "short":
        post = bu.fit(bu.simulate(bu.Design(root=0.3, n=16), seed=1), order=1, seed=1)
        with uncompiled(), post.model as model:
            idata = pm.sample(4000, tune=1000, step=pm.DEMetropolisZ(), **common)
            return post, model, idata.isel(draw=slice(None, None, 8))
    post = bu.fit(real_gnp, order=2, trend="ct", seed=1)
    with post.model as model:
        return post, model, pm.sample(2000, nuts_sampler="nutpie", **common)


def test_draws_of_the_pymc_model_make_the_same_posterior(sampled, tmp_path):
    post, _, idata = sampled
    bu.Posterior.from_pymc(idata, like=post, extended=False).save(tmp_path / "fit.nc")
    again = bu.load(tmp_path / "fit.nc")
    assert again.diagnostics.ess_bulk > 60
    shares = 4 * 0.5 / np.sqrt(again.diagnostics.ess_bulk)  # four errors of a median, as a share of the draws
    medians = {"rho": again.interval(), "nu": again.tail_weight(), "half_life": again.half_life()}
    for name, found in medians.items():
        assert np.mean(post.draws(name) < found.estimate) == pytest.approx(0.5, abs=shares)
    ours, theirs = again.unit_root(), post.unit_root()
    error = np.hypot(ours.bayes_factor_error, theirs.bayes_factor_error)
    assert ours.bayes_factor == pytest.approx(theirs.bayes_factor, abs=4 * error)


def test_an_extended_model_has_no_bayes_factor_and_another_model_is_refused(sampled, real_gnp):
    post, _, idata = sampled
    extended = bu.Posterior.from_pymc(idata, like=post)
    assert extended.to_dict()["unit_root"] is None
    with pytest.raises(bu.InputError, match="extended=False"):
        extended.unit_root()
    with pytest.raises(bu.InputError, match="lack ar, pacf"):
        bu.Posterior.from_pymc(idata, like=bu.fit(real_gnp, order=3, trend="ct", draws=20, seed=1))


@pytest.mark.filterwarnings("ignore:The effect of Potentials")
def test_pymcs_own_predictive_tools_see_the_observed_variable(sampled):
    import pymc as pm

    post, model, idata = sampled
    few = idata.isel(draw=slice(50))
    with uncompiled(), model:
        prior = pm.sample_prior_predictive(50, random_seed=1)
        predicted = pm.sample_posterior_predictive(few, random_seed=1, progressbar=False)
        pm.compute_log_likelihood(few, progressbar=False)
    assert prior["prior_predictive"]["change"].shape == (1, 50, post.n - post.order)
    own = bu.Posterior.from_pymc(few, like=post).with_predictive().idata
    theirs, ours = (np.abs(tree["posterior_predictive"]["change"]).median().item() for tree in (predicted, own))
    assert theirs == pytest.approx(ours, rel=0.25)  # four errors of the ratio, from 750 draws on each side
    ours = bu.Posterior.from_pymc(few, like=post).with_log_likelihood().idata["log_likelihood"]["change"]
    assert few["log_likelihood"]["change"].to_numpy() == pytest.approx(ours.to_numpy(), abs=1e-7)  # rounding only
