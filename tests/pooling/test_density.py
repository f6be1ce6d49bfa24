"""The kernel against a dense calculation, against finite differences, and against the PyMC model."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.arima_process import arma_acovf

import bayes_ur as bu
from bayes_ur.models.fast.compiled import Density
from bayes_ur.models.fast.coordinates import gap_values, pack
from bayes_ur.models.priors.pool import PoolPrior
from bayes_ur.pooling import kernel
from bayes_ur.pooling.layout import lay_out, starting_point
from bayes_ur.pooling.panel import make_panel
from bayes_ur.pooling.sampling import named_draws

PRIOR = PoolPrior(mean=0.3, sd=0.5, spread=0.2, loading=1.1, loading_spread=0.7, nu_max=15)
CASES = {
    "order 1": ({"order": 1}, "gaussian"),
    "order 3 with every term": ({"order": 3, "trend": "ct", "breaks": [1920], "seasonal": 2}, "student_t"),
}


@pytest.fixture(scope="module", params=CASES)
def case(request, simulated):
    """A ragged panel with gaps, and points that have no unit root."""
    frame = simulated([0.1, 0.3, 0.9, 0.0], n=40) * [1, 1e3, 1e-2, 5]
    frame.iloc[:5, 1] = frame.iloc[-3:, 2] = frame.iloc[[9, 14, 15, 16], 0] = frame.iloc[6, 1] = np.nan
    model, likelihood = CASES[request.param]
    panel = make_panel(frame, **model)
    layout = lay_out(panel, PRIOR, likelihood)
    start = starting_point(panel, layout)
    assert (layout.guess[..., kernel.PRECISION].max(axis=1) > 0).all()  # so both guesses take part
    return panel, layout, likelihood, start + np.random.default_rng(1).uniform(-0.4, 0.4, (3, len(start)))


def density_at(point, layout):
    values, gradients = Density(kernel, pack(*layout), point).evaluate(point[None])
    return values[0], gradients[0]


def natural(point, panel, layout):
    """What a point stands for: the shared parameters, a row for each series, and the missing values."""
    count, terms_at = len(layout.y), kernel.LATER + panel.order - 1
    gaps_at = kernel.SHARED + count * (terms_at + layout.terms.shape[1])
    shared, rows = kernel.shared_values(point, layout.prior), point[kernel.SHARED : gaps_at].reshape(count, -1)
    own = kernel.own_values(rows, shared, panel.order, layout.floor, layout.guess)
    first = named_draws(point[None], panel, layout)["pacf"][0, :, 0]
    own[:, kernel.CONSTANT] /= np.sqrt(1 - first**2 + layout.length * (1 - first) ** 2)
    own[:, terms_at:] /= np.sqrt((1 - first[:, None]) ** 2 + layout.roughness)
    y = layout.y.copy()
    y.flat[layout.gaps[:, 0].astype(int)] += gap_values(point[gaps_at:], layout.gaps)
    shared[kernel.NU] = min(shared[kernel.NU], 1e9)
    return shared, own, y


def log_jacobian(function, point):
    columns = [(function(point + 1e-6 * unit) - function(point - 1e-6 * unit)) / 2e-6 for unit in np.eye(len(point))]
    return np.linalg.slogdet(columns)[1]


def dense_density(point, panel, layout, likelihood):
    """The definition, from each series' autocovariance matrix and SciPy's multivariate laws."""
    shared, own, y = natural(point, panel, layout)
    m, tau, c, w, nu = shared
    total = stats.norm.logpdf(m, PRIOR.mean, PRIOR.sd)
    total += stats.halfnorm.logpdf([tau, c, w], scale=[PRIOR.spread, PRIOR.loading, PRIOR.loading_spread]).sum()
    total += stats.norm.logpdf(own[:, 0], m, tau).sum() + stats.norm.logpdf(own[:, 1], c, w).sum()
    errors = {}
    for i, sample in enumerate(panel.samples):
        s, _, sigma, constant, *rest = own[i]
        later, coefficients, n = np.array(rest[: panel.order - 1]), rest[panel.order - 1 :], sample.length
        ar = bu.pacf_to_ar([1 - s**2 / np.prod(1 - later), *later])
        assert ar.sum() == pytest.approx(1 - s**2)
        u = y[i, :n] - constant - coefficients @ layout.terms[i, :, :n]
        # What was taken from the series is a combination of its terms, whose flat prior makes that immaterial.
        taken, terms = (sample.values / sample.scale - u)[sample.observed], sample.terms.matrix(n)[sample.observed]
        assert terms @ np.linalg.lstsq(terms, taken)[0] == pytest.approx(taken)
        lags = np.abs(np.subtract.outer(range(n), range(n)))
        root = sigma * np.linalg.cholesky(arma_acovf(np.append(1, -ar), [1], n)[lags])
        errors[i] = pd.Series(np.linalg.solve(root, u), sample.index)
        total -= np.log(root.diagonal()).sum() + np.log(sigma)
    for _, row in pd.DataFrame(errors).iterrows():
        loading = own[row.dropna().index, 1]
        scale = np.eye(len(loading)) + np.outer(loading, loading)
        law = (
            stats.multivariate_normal(cov=scale) if likelihood == "gaussian" else stats.multivariate_t(None, scale, nu)
        )
        total += law.logpdf(row.dropna().to_numpy())

    def parameters(at):
        shared, own, y = natural(at, panel, layout)
        if likelihood == "gaussian":  # ν is idle, and uniform like the other
            shared[kernel.NU] = 1 / (1 + np.exp(-at[kernel.NU]))
        gaps = [row[: sample.length][~sample.observed] for row, sample in zip(y, panel.samples, strict=True)]
        return np.concatenate([shared, own.ravel(), *gaps])

    return total + log_jacobian(parameters, point)


def test_the_kernel_is_the_dense_density(case):
    panel, layout, likelihood, points = case
    ours = np.array([density_at(point, layout)[0] for point in points])
    dense = np.array([dense_density(point, panel, layout, likelihood) for point in points])
    assert np.ptp(ours) > 1
    assert ours - ours[0] == pytest.approx(dense - dense[0], abs=1e-5)  # the error of the numerical Jacobian


def with_unit_roots(point, panel, layout):
    point = point.copy()
    point[kernel.M], point[kernel.TAU] = 0, np.log(0.05)
    point[kernel.SHARED + 2 * (kernel.LATER + panel.order - 1 + layout.terms.shape[1])] = -1
    rho = named_draws(point[None], panel, layout)["rho"][0]
    assert rho[2] == 1 > rho.min()
    return point


def test_the_gradient_is_the_densitys(case):
    panel, layout, _, points = case
    for point in (points[0], with_unit_roots(points[1], panel, layout)):
        steps = 1e-5 * np.eye(len(point))
        differences = [density_at(point + h, layout)[0] - density_at(point - h, layout)[0] for h in steps]
        # Central differences of this step are good to about 1e-7.
        assert density_at(point, layout)[1] == pytest.approx(np.array(differences) / 2e-5, rel=1e-5, abs=1e-5)


def test_a_unit_root_is_the_limit_of_the_stationary_density(case):
    _, layout, _, points = case
    layout = layout._replace(guess=np.zeros_like(layout.guess))
    point, densities = points[0].copy(), []
    for m in (-1e-9, 1e-9):
        point[kernel.M], point[kernel.TAU] = m, -40
        densities.append(density_at(point, layout)[0])
    assert densities[0] == pytest.approx(densities[1], abs=1e-5)  # the slope in s is finite, and below 1e4


def test_the_first_partial_autocorrelation_stays_above_minus_one(case):
    _, layout, _, points = case
    assert density_at(np.append(50, points[0][1:]), layout)[0] == -np.inf


def test_the_pymc_model_is_the_kernels(case):
    from bayes_ur.pooling.model import pooled_model

    panel, layout, likelihood, points = case
    model = pooled_model(panel, PRIOR, likelihood)
    outputs = model.replace_rvs_by_values([model[name] for name in ("typical_rho", "rho", "sigma", "loading")])
    evaluate = model.compile_fn([model.logp(), *outputs], inputs=model.value_vars, mode="FAST_COMPILE")
    terms_at, differences = kernel.LATER + panel.order - 1, []
    for point in (*points, with_unit_roots(points[0], panel, layout)):
        gaps_at = kernel.SHARED + len(layout.y) * (terms_at + layout.terms.shape[1])
        shared, rows = kernel.shared_values(point, layout.prior), point[kernel.SHARED : gaps_at].reshape(4, -1)
        own = kernel.own_values(rows, shared, panel.order, layout.floor, layout.guess)
        values = {
            **dict(zip(("m", "tau_log__", "c_log__", "w_log__", "nu_interval__"), point, strict=False)),
            "z": (own[:, 0] - shared[0]) / shared[1],
            "x": (own[:, 1] - shared[2]) / shared[3],
            "sigma_above_floor_log__": rows[:, kernel.SIGMA],
            "constant": rows[:, kernel.CONSTANT],
            "later_pacf_interval__": 2 * rows[:, kernel.LATER : terms_at],
            "terms": rows[:, terms_at:],
            "gap_steps": gap_values(point[gaps_at:], layout.gaps),
        }
        density, *named = evaluate({variable.name: np.asarray(values[variable.name]) for variable in model.value_vars})
        density -= np.log1p(shared[[1, 3], None] ** 2 * layout.guess[..., kernel.PRECISION]).sum() / 2  # dz and dx
        if likelihood == "gaussian":
            density += stats.logistic.logpdf(point[kernel.NU])
        differences.append(density - density_at(point, layout)[0])
        draws = named_draws(point[None], panel, layout)
        for name, value in zip(("typical_rho", "rho", "sigma", "loading"), named, strict=True):
            assert draws[name][0] == pytest.approx(value)
    assert np.ptp(differences) < 1e-8  # rounding
