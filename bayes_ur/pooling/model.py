"""The pooled model in PyMC, which defines it. `kernel` is a quicker way to the same density."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayes_ur.models.priors.pool import PoolPrior
from bayes_ur.pooling.layout import PanelLayout, lay_out
from bayes_ur.pooling.panel import Panel


def pooled_model(panel: Panel, prior: PoolPrior, likelihood: str) -> pm.Model:
    """The model of the standardised series. Only `sigma` is in each series' own units."""
    data = lay_out(panel, prior, likelihood)
    with pm.Model(coords={"series": panel.names, "later_lag": range(2, panel.order + 1)}) as model:
        m, tau = pm.Normal("m", prior.mean, prior.sd), pm.HalfNormal("tau", prior.spread)
        s = pt.maximum(0, m + tau * pm.Normal("z", dims="series"))
        pm.Deterministic("typical_rho", 1 - pt.maximum(0, m) ** 2)
        pm.Deterministic("rho", 1 - s**2, dims="series")

        c, w = pm.HalfNormal("c", prior.loading), pm.HalfNormal("w", prior.loading_spread)
        loading = pm.Deterministic("loading", c + w * pm.Normal("x", dims="series"), dims="series")
        nu = pm.Uniform("nu", 2, prior.nu_max) if likelihood == "student_t" else None

        sigma = data.floor + pm.HalfFlat("sigma_above_floor", dims="series")
        pm.Deterministic("sigma", sigma * np.array([sample.scale for sample in panel.samples]), dims="series")
        pm.Potential("sigma_prior", -pt.log(sigma).sum())

        root, later = s, []  # root² = 1 − φ₁, since 1 − ρ = ∏(1 − φᵢ)
        if panel.order > 1:
            pacf = pm.Uniform("later_pacf", -1, 1, dims=("series", "later_lag"))
            later = [pacf[:, lag, None] for lag in range(panel.order - 1)]
            root = s / pt.sqrt(pt.prod(1 - pacf, axis=1))
            pm.Potential("whitening", pt.sum(np.arange(2, panel.order + 1) * pt.log1p(-(pacf**2))) / 2)

        errors = _prediction_errors(_less_terms(data, root), root, later, data) / sigma[:, None]
        density = _joint_density(_by_date(errors, data), data, loading, nu) - pt.sum(data.length * pt.log(sigma))
        pm.Potential("likelihood", pt.switch(pt.all(root**2 < 2), density, -np.inf))
    return model


def _flat(name: str, precision: Any, shape: tuple[int, ...]) -> Any:
    """A parameter with a flat prior, sampled in units of its rough posterior sd."""
    pm.Potential(f"{name}_jacobian", -pt.log(precision).sum() / 2)
    return pm.Flat(name, shape=shape) / pt.sqrt(precision)


def _less_terms(data: PanelLayout, root: Any) -> Any:
    """Each series, with its missing values as parameters, less its terms other than the constant."""
    u = pt.as_tensor(data.y)
    if len(data.gaps):
        distances = pm.Flat("gap_steps", shape=len(data.gaps))
        u = pt.inc_subtensor(u.ravel()[data.gaps[:, 0].astype(int)], distances).reshape(data.y.shape)
    if data.roughness.size:
        coefficients = _flat("terms", root[:, None] ** 4 + data.roughness, data.roughness.shape)
        u = u - pt.sum(coefficients[:, :, None] * data.terms, axis=1)
    return u


def _prediction_errors(u: Any, root: Any, later: list[Any], data: PanelLayout) -> Any:
    """The errors of each series less its constant α, from a stationary start, by the lattice recursion.

    At a unit root α is not identified, and the first error has no weight. So the flat parameter is α·√(1 − φ₁²). Its
    Jacobian cancels that weight's, and what is left is regular at φ₁ = 1.
    """
    constant = _flat("constant", 1 + data.length * root**2 / (2 - root**2), data.length.shape)[:, None]
    root = root[:, None]
    first, pull = 1 - root**2, constant * root / pt.sqrt(2 - root**2)
    start = root * pt.sqrt(2 - root**2) * u[:, :1] - constant
    forward, backward = u[:, 1:] - first * u[:, :-1] - pull, u[:, :-1] - first * u[:, 1:] - pull
    for pacf in later:
        start = pt.sqrt(1 - pacf**2) * pt.concatenate([start, forward[:, :1]], axis=1)
        now, before = forward[:, 1:], backward[:, :-1]
        forward, backward = now - pacf * before, before - pacf * now
    return pt.concatenate([start, forward], axis=1)


def _by_date(errors: Any, data: PanelLayout) -> Any:
    """The errors on the panel's calendar, with zeros where a series has not begun or has ended."""
    series, period = np.nonzero(np.arange(data.y.shape[1]) < data.length[:, None])
    cell = np.zeros(data.present.shape, dtype=int)
    cell[series, data.date[series, period]] = series * data.y.shape[1] + period
    return errors.ravel()[cell.ravel()].reshape(cell.shape) * data.present


def _joint_density(errors: Any, data: PanelLayout, loading: Any, nu: Any) -> Any:
    """Each date's errors are jointly Student-t or normal, with the scale matrix I + l·lᵀ, by Woodbury's identity."""
    count, determinant = data.present.sum(axis=0), 1 + pt.sum(loading[:, None] ** 2 * data.present, axis=0)
    distance = pt.sum(errors**2, axis=0) - pt.sum(loading[:, None] * errors, axis=0) ** 2 / determinant
    if nu is None:
        density = -distance / 2 - count / 2 * np.log(2 * np.pi)
    else:
        normaliser = pt.gammaln((nu + count) / 2) - pt.gammaln(nu / 2) - count / 2 * pt.log(nu * np.pi)
        density = normaliser - (nu + count) / 2 * pt.log1p(distance / nu)
    return pt.sum(density - pt.log(determinant) / 2)
