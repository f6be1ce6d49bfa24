"""The posterior as an ordinary PyMC model with named variables, for users who want to extend it.

`fit` samples the same posterior in a fused form (`graph`), which is far quicker but cannot be added to.
"""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayes_ur.core.regression import least_squares, to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.models.fast.layout import regression_rows
from bayes_ur.models.priors import NuPrior, PacfPrior
from bayes_ur.models.specification import Specification


def readable_model(sample: Sample, model: Specification, floor: float) -> pm.Model:
    """The model of the standardised series. Only `sigma` is in the series' own units, like its bound `floor`."""
    y, terms, order = sample.standardised, sample.terms.matrix(sample.n), sample.order
    with pm.Model(coords={"lag": np.arange(1, order + 1)}) as built:
        sigma = floor / sample.scale + pm.HalfFlat("sigma_above_floor")
        pm.Deterministic("sigma", sigma * sample.scale)
        pm.Potential("sigma_prior", -pt.log(sigma))
        if model.pacf_prior:
            pacf = _pacf(model.pacf_prior, order)
            ar, white = _whiten(pacf, np.column_stack([terms, y]), order)
            pm.Potential("whitening", pt.sum(np.arange(1, order + 1) * pt.log1p(-(pacf**2))) / 2)
            _, errors = _regress(white[:, -1], white[:, :-1], terms.shape[1], sigma)
        else:
            rows = regression_rows(sample)
            design = np.column_stack([terms[rows], least_squares(sample).design[rows - order, -order:]])
            coefficients, errors = _regress(y[rows], pt.as_tensor(design), design.shape[1], sigma)
            ar = coefficients[-order:] @ to_ar(np.eye(order)[:, -1], np.eye(order)[:, :-1])
        pm.Deterministic("ar", ar, dims="lag")
        pm.Deterministic("rho", ar.sum())
        law = pm.StudentT.dist(nu=_nu(model.nu_prior), sigma=sigma) if model.nu_prior else pm.Normal.dist(sigma=sigma)
        pm.Potential("likelihood", pm.logp(law, errors))
    return built


def _nu(prior: NuPrior) -> Any:
    lower, upper, shape, rate = prior._form
    if lower == upper:
        return upper
    return pm.Gamma("nu", shape, rate) if rate else pm.Uniform("nu", lower, upper)


def _pacf(prior: PacfPrior, order: int) -> Any:
    lower = np.append(prior.lower, -np.ones(order - 1))
    share = pm.Beta("pacf_share", *prior._shapes(order).T, dims="lag")
    return pm.Deterministic("pacf", lower + (1 - lower) * share, dims="lag")


def _whiten(pacf: Any, columns: np.ndarray, order: int) -> tuple[Any, Any]:
    """The AR coefficients and the columns' prediction errors, by the Durbin–Levinson recursion."""
    ar, rows = pacf[:1], [pt.sqrt(pt.prod(1 - pacf**2)) * columns[0]]
    for k in range(1, order):
        rows.append(pt.sqrt(pt.prod(1 - pacf[k:] ** 2)) * (columns[k] - pt.dot(ar, columns[:k][::-1].copy())))
        ar = pt.concatenate([ar - pacf[k] * ar[::-1], pacf[k : k + 1]])
    later = pt.as_tensor(columns[order:]) - sum(ar[j] * columns[order - 1 - j : -1 - j] for j in range(order))
    return ar, pt.concatenate([pt.stack(rows), later])


def _regress(response: Any, design: Any, count: int, sigma: Any) -> tuple[Any, Any]:
    """Coefficients with a flat prior, written as least squares plus σ times a standardised `z`, and the errors."""
    lower = pt.linalg.cholesky(design.T @ design)
    z = pm.Flat("z", shape=count)
    centre = pt.linalg.solve_triangular(lower, design.T @ response, lower=True)
    coefficients = pm.Deterministic("coefficients", pt.linalg.solve_triangular(lower.T, centre + sigma * z))
    pm.Potential("z_jacobian", pt.sum(pt.log(sigma) - pt.log(pt.diag(lower))))
    return coefficients, response - design @ coefficients
