"""The PyMC model is the definition, and these tests hold the kernels to it."""

import numpy as np
import pytest

import bayes_ur as bu
from bayes_ur.models.posterior.groups import draws_of
from tests.models import kernels

Y = bu.simulate(bu.Design(root=0.8, n=30, errors="t3"), seed=1) + 8 * (np.arange(30) == 17)
CASES = {
    "plain": ({"order": 3, "trend": "ct"}, {}),
    "beta": ({"order": 2}, {"nu_prior": bu.priors.FixedNu(4), "pacf_prior": bu.priors.BetaPacf(5, 0.5, 0.2, (3, 2))}),
    "regression": ({"order": 3, "trend": "ct"}, {"parametrisation": "regression", "nu_prior": bu.priors.GammaNu()}),
    "skew and start": ({"order": 2, "missing": "span"}, {"likelihood": "skew_t", "wide_start": True}),
    "prior on rho": ({"order": 2}, {"pacf_prior": bu.priors.HalfLife(4), "likelihood": "gaussian"}),
    "robust": ({"order": 3, "trend": "ct", "missing": "span"}, {"robust": True}),
    "no moving average": ({"order": 1}, {"robust": True, "moving_average": False}),
    "no recording errors": ({"order": 2}, {"robust": True, "recording_errors": False, "likelihood": "gaussian"}),
}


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
    values, density = (
        built.compile_fn(out, inputs=built.value_vars, mode="FAST_COMPILE", on_unused_input="ignore")
        for out in (outputs, built.logp())
    )
    sizes = {
        "pacf_share_logodds__": sample.order,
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
