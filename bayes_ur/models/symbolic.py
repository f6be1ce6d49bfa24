"""The pieces that the PyMC models share."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayes_ur.core.sample import Sample
from bayes_ur.models.components.base import Named
from bayes_ur.models.specification import Specification
from bayes_ur.models.units import DIMENSIONS, in_series_units


def flat(name: str, shape: int | None = None, *, positive: bool = False) -> Any:
    """A flat prior. It cannot be drawn from, so a prior predictive check holds it at a value typical of the series."""
    typical = float(positive)
    return pm.CustomDist(
        name,
        logp=lambda value: pt.zeros_like(value),
        random=lambda rng=None, size=None: np.full(size or (), typical),
        support_point=lambda value, *_: pt.zeros_like(value) + typical,
        shape=shape,
        default_transform=pm.distributions.transforms.log if positive else None,
    )


def durbin_levinson(pacf: Any, order: int) -> tuple[Any, Any]:
    """By the Durbin–Levinson recursion, the coefficients of a prediction from k values, and its scale over σ."""
    rows = [pt.zeros(order)]
    for k in range(order):
        reverse = np.eye(order)[k - 1 :: -1][:k].T @ np.eye(k, order)  # turns the first k entries round
        rows.append(rows[-1] + pacf[k] * (np.eye(order)[k] - reverse @ rows[-1]))
    return pt.stack(rows), pt.exp(-np.triu(np.ones((order + 1, order))) @ pt.log1p(-(pacf**2)) / 2)


def flat_coefficients(response: Any, design: Any, count: int, sigma: Any) -> Any:
    """Coefficients with a flat prior, written as least squares plus σ times a standardised `z`."""
    lower = pt.linalg.cholesky(design.T @ design)
    centre = pt.linalg.solve_triangular(lower, design.T @ response, lower=True)
    pm.Potential("z_jacobian", pt.sum(pt.log(sigma) - pt.log(pt.diag(lower))))
    return pm.Deterministic("coefficients", pt.linalg.solve_triangular(lower.T, centre + sigma * flat("z", count)))


def prediction_errors(series: Any, ar: Any, sample: Sample) -> Any:
    """Each period of `series`, its last axis, less its prediction. `ar` has a row of coefficients for each period."""
    times = np.arange(sample.length)[:, None]
    before = np.maximum(times - np.arange(1, sample.order + 1), 0)  # no `ar` reaches further back
    return series - (ar * series[..., before]).sum(axis=-1)


def name_in_series_units(named: Named, sample: Sample, model: Specification) -> None:
    """Add each variable of the posterior group that the current model does not have yet."""
    dimensions = DIMENSIONS | {name: variable.dimension for name, variable in model.variables.items()}
    for name, value in {"rho": named["rho"], **in_series_units(named, sample, model)}.items():
        if name not in pm.modelcontext(None).named_vars:
            pm.Deterministic(name, pt.as_tensor(value), dims=dimensions.get(name))
