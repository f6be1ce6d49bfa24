"""Between named draws and ArviZ's groups, which are in the units of the series."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.dates.index import plain_labels
from bayes_ur.core.sample import Sample
from bayes_ur.models.components.base import Named
from bayes_ur.models.draws import Draws
from bayes_ur.models.laws import Law
from bayes_ur.models.posterior.predictive import predicted_rows
from bayes_ur.models.posterior.run import BY_DRAW, arviz_tree
from bayes_ur.models.specification import Specification
from bayes_ur.models.units import DIMENSIONS, coordinates, from_series_units, in_series_units

_PRIOR_DRAWS = 2000
# A moving average or a high order gives ρ's prior a tail that would fill any plot. If it passes this, it is left out.
_FARTHEST_RHO = -10.0


def posterior_group(draws: Draws, sample: Sample, model: Specification, chains: int) -> xr.Dataset:
    """The draws, by chain."""
    return _dataset({"rho": draws.rho} | in_series_units(draws, sample, model), sample, model, chains)


def draws_of(posterior: xr.Dataset, sample: Sample, model: Specification) -> Draws:
    """The inverse of `posterior_group`."""
    flat = {str(name): np.concatenate(values.to_numpy()) for name, values in posterior.data_vars.items()}
    return from_series_units(flat, sample, model)


def data_tree(
    posterior: xr.Dataset, statistics: Mapping[str, Any], sample: Sample, model: Specification
) -> xr.DataTree:
    """A posterior with its sampler's statistics, its data, and its prior."""
    draws, by_draw = draws_of(posterior, sample, model), {name: posterior[name].variable for name in BY_DRAW}
    logs = _dataset(_log_priors(draws, sample, model), sample, model, posterior.sizes["chain"])
    groups = {
        "observed_data": observed_group(sample, predicted_rows(sample, model)),
        "constant_data": xr.Dataset({"y": ("date", sample.values.copy())}, {"date": plain_labels(sample.index)}),
        "log_prior": logs.assign_coords(by_draw),
    }
    if prior := _prior_group(sample, model, float(draws.rho.min())):
        groups["prior"] = prior
    return arviz_tree(posterior, statistics, **groups)


def observed_group(sample: Sample, rows: Positions) -> xr.Dataset:
    """The changes at these positions."""
    changes, times = np.diff(sample.values)[rows - 1], plain_labels(sample.index)[rows]
    return xr.Dataset({"change": ("time", changes)}, {"time": times})


def pointwise_group(values: Floats, times: Any, posterior: Any) -> xr.Dataset:
    """A value of "change" for each draw and each of the `times`."""
    like = posterior["sigma"]
    return xr.Dataset({"change": ((*BY_DRAW, "time"), values.reshape(*like.shape, -1))}, {**like.coords, "time": times})


def _prior_group(sample: Sample, model: Specification, lowest_drawn: float) -> xr.Dataset:
    """Draws from the proper priors. `lowest_drawn` is the lowest ρ among the posterior's draws."""
    rng, about_rho = np.random.default_rng(0), {}
    drawn = {name: law.draw(rng, _PRIOR_DRAWS) for name, law in model.laws.items() if not law.is_fixed}
    if prior := model.persistence(sample):
        pacf, theta = prior.draw(rng, _PRIOR_DRAWS)
        joint = Draws.of_pacf({"pacf": pacf, "theta": theta})
        rho, bound = joint.rho, min(-1.0, lowest_drawn)
        if rho.min() < _FARTHEST_RHO:
            more = prior.draw_rho(rng, 20 * _PRIOR_DRAWS)
            rho[rho < bound] = np.resize(more[more >= bound], np.count_nonzero(rho < bound))
            about_rho = {"drawn_above": bound, "prior_probability_above": float(np.mean(more >= bound))}
        drawn = {"rho": rho} | drawn | {name: joint[name] for name in joint if name in model.variables}
    drawn |= {name: law.draw(rng, _PRIOR_DRAWS) for name, law in _dependent_laws(model, drawn).items()}
    group = _dataset(drawn, sample, model, 1)
    return group.assign(rho=group["rho"].assign_attrs(about_rho)) if about_rho else group


def _log_priors(draws: Draws, sample: Sample, model: Specification) -> dict[str, Floats]:
    """The log prior densities at the posterior's draws.

    σ's is improper, and lacks a constant. Without it, uniform priors leave a constant sum, which ArviZ cannot scale.
    """
    laws = {name: law for name, law in model.laws.items() if not law.is_fixed} | _dependent_laws(model, draws)
    logs = {name: law.log_density(draws[name]) for name, law in laws.items()}
    if prior := model.persistence(sample):
        logs["pacf"] = prior.log_density(draws["pacf"], draws["theta"])
    return logs | {"sigma": -np.log(draws["sigma"] * sample.scale)}


def _dependent_laws(model: Specification, named: Named) -> dict[str, Law]:
    return {name: law for part in model.parts for name, law in part.dependent_laws(named).items()}


def _dataset(named: Mapping[str, np.ndarray], sample: Sample, model: Specification, chains: int) -> xr.Dataset:
    axes = DIMENSIONS | {name: variable.dimension for name, variable in model.variables.items()}
    arrays = {
        name: ((*BY_DRAW, axes.get(name))[: values.ndim + 1], values.reshape(chains, -1, *values.shape[1:]))
        for name, values in named.items()
    }
    sizes = {name: size for dims, values in arrays.values() for name, size in zip(dims, values.shape, strict=True)}
    labels = {name: np.arange(size) + (name not in BY_DRAW) for name, size in sizes.items()}
    return xr.Dataset(arrays, labels | {name: at for name, at in coordinates(sample).items() if name in labels})
