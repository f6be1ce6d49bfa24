"""The pieces that the PyMC models share."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayes_ur.core.dates.index import plain_labels
from bayes_ur.core.sample import Sample
from bayes_ur.models.compatibility import teach_pymc
from bayes_ur.models.components.base import Named
from bayes_ur.models.specification import Specification
from bayes_ur.models.transforms import Standardised
from bayes_ur.models.units import DIMENSIONS, coordinates, in_series_units


def empty_model(sample: Sample, rows: Any) -> pm.Model:
    """A model with the sample's dimensions, of which `time` has these rows. Dates are text, as in the posterior."""
    teach_pymc()
    return pm.Model(coords=coordinates(sample) | {"time": plain_labels(sample.index)[rows].tolist()})


def flat(name: str, centre: Any, spread: Any, dims: str | None = None) -> Any:
    """A variable with a flat prior, which samplers move as centre + spread·z. A vector's spread may be a matrix.

    A flat prior cannot be drawn from, so a prior predictive check holds the variable at its centre.
    """
    jointly = pt.as_tensor(spread).ndim == 2
    return pm.CustomDist(
        name,
        centre,
        spread,
        logp=lambda value, *_: pt.zeros_like(value[..., 0] if jointly else value),
        random=lambda centre, spread, rng, size: centre + np.zeros((*(size or ()), *[1] * jointly)),
        support_point=lambda value, size, centre, spread: pt.zeros_like(value) + centre,
        signature="(k),(k,k)->(k)" if jointly else "(),()->()",
        default_transform=Standardised(),
        shape=dims and len(pm.modelcontext(None).coords[dims]),
        dims=dims,
    )


def shock_scale(floor: float, sample: Sample) -> Any:
    """The standardised series' σ, from the variable `sigma`, whose density is 1/σ above the `floor`.

    A prior predictive check holds it at the typical size of a change.
    """
    typical = floor + sample.scale
    sigma = pm.CustomDist(
        "sigma",
        logp=lambda value: pt.switch(value >= floor, -pt.log(value), -np.inf),
        random=lambda rng, size: np.full(size or (), typical),
        support_point=lambda value, *_: pt.zeros_like(value) + typical,
        default_transform=pm.distributions.transforms.Interval(floor, None),
    )
    return sigma / sample.scale


def flat_terms(response: Any, design: Any, sigma: Any, sample: Sample, removed: Any) -> Any:
    """The standardised series' coefficients, from a variable for each kind of term in the units of the series.

    Each lies around its least-squares value given the terms after it. `removed` is what standardising took from them.
    """
    upper = pt.linalg.cholesky(design.T @ design).T
    target = pt.linalg.solve_triangular(upper.T, design.T @ response, lower=True)
    found: list[Any] = []
    for name, at in reversed(sample.terms.columns.items()):
        dims = DIMENSIONS.get(name)
        own = at if dims else at.start
        inverse = pt.linalg.inv(upper[own, own]) if dims else 1 / upper[own, own]
        centre = pt.dot(inverse, target[own]) * sample.scale + removed[own]
        variable = flat(name, centre, sigma * sample.scale * inverse, dims)
        found.insert(0, pt.atleast_1d(variable - removed[own]) / sample.scale)
        target -= upper[:, at] @ found[0]
    return pt.concatenate(found)


def durbin_levinson(pacf: Any, order: int) -> tuple[Any, Any]:
    """By the Durbin–Levinson recursion, the coefficients of a prediction from k values, and its scale over σ."""
    rows = [pt.zeros(order)]
    for k in range(order):
        reverse = np.eye(order)[k - 1 :: -1][:k].T @ np.eye(k, order)  # turns the first k entries round
        rows.append(rows[-1] + pacf[k] * (np.eye(order)[k] - reverse @ rows[-1]))
    return pt.stack(rows), pt.exp(-np.triu(np.ones((order + 1, order))) @ pt.log1p(-(pacf**2)) / 2)


def prediction_errors(series: Any, ar: Any, sample: Sample) -> Any:
    """Each period of `series`, its last axis, less its prediction. `ar` has a row of coefficients for each period."""
    times = np.arange(sample.length)[:, None]
    before = np.maximum(times - np.arange(1, sample.order + 1), 0)  # no `ar` reaches further back
    return series - (ar * series[..., before]).sum(axis=-1)


def name_in_series_units(named: Named, sample: Sample, model: Specification) -> None:
    """Add each variable of the posterior group that the current model does not have yet."""
    for part in model.parts:
        part.name_results(named, sample)
    dimensions = DIMENSIONS | {name: variable.dimension for name, variable in model.variables.items()}
    for name, value in {"rho": named["rho"], **in_series_units(named, sample, model)}.items():
        if name not in pm.modelcontext(None).named_vars:
            pm.Deterministic(name, pt.as_tensor(value), dims=dimensions.get(name))
