"""Between named draws and ArviZ's groups, which are in the units of the series."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from bayes_ur.core.arrays import Floats
from bayes_ur.core.sample import Sample
from bayes_ur.models.draws import Draws
from bayes_ur.models.posterior.netcdf import plain_labels
from bayes_ur.models.posterior.predictive import predicted_rows
from bayes_ur.models.posterior.run import BY_DRAW, arviz_tree
from bayes_ur.models.specification import Specification
from bayes_ur.models.units import DIMENSIONS, coordinates, from_series_units, in_series_units

_PRIOR_DRAWS = 2000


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
    dates, rows = plain_labels(sample.index), predicted_rows(sample, model)
    groups = {
        "observed_data": xr.Dataset({"change": ("time", np.diff(sample.values)[rows - 1])}, {"time": dates[rows]}),
        "constant_data": xr.Dataset({"y": ("date", sample.values.copy())}, {"date": dates}),
    }
    drawn, logs = _prior(draws_of(posterior, sample, model), sample, model)
    if drawn:
        groups["prior"] = _dataset(drawn, sample, model, 1)
        by_draw = {name: posterior[name].variable for name in BY_DRAW}
        groups["log_prior"] = _dataset(logs, sample, model, posterior.sizes["chain"]).assign_coords(by_draw)
    return arviz_tree(posterior, statistics, **groups)


def pointwise_group(values: Floats, times: Any, posterior: Any) -> xr.Dataset:
    """A value of "change" for each draw and each of the `times`."""
    like = posterior["sigma"]
    return xr.Dataset({"change": ((*BY_DRAW, "time"), values.reshape(*like.shape, -1))}, {**like.coords, "time": times})


def _prior(draws: Draws, sample: Sample, model: Specification) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """Draws from the proper priors, and their log densities at the posterior's draws."""
    rng, laws = np.random.default_rng(0), {name: law for name, law in model.laws.items() if not law.is_fixed}
    drawn = {name: law.draw(rng, _PRIOR_DRAWS) for name, law in laws.items()}
    logs = {name: law.log_density(draws[name]) for name, law in laws.items()}
    if prior := model.persistence(sample):
        pacf, theta = prior.draw(rng, _PRIOR_DRAWS)
        joint = Draws.of_pacf({"pacf": pacf, "theta": theta})
        drawn = {"rho": joint.rho} | drawn | {name: joint[name] for name in joint if name in model.variables}
        logs["pacf"] = prior.log_density(draws["pacf"], draws["theta"])
    return drawn, logs


def _dataset(named: Mapping[str, np.ndarray], sample: Sample, model: Specification, chains: int) -> xr.Dataset:
    axes = DIMENSIONS | {name: variable.dimension for name, variable in model.variables.items()}
    arrays = {
        name: ((*BY_DRAW, axes.get(name))[: values.ndim + 1], values.reshape(chains, -1, *values.shape[1:]))
        for name, values in named.items()
    }
    sizes = {name: size for dims, values in arrays.values() for name, size in zip(dims, values.shape, strict=True)}
    labels = {name: np.arange(size) + (name not in BY_DRAW) for name, size in sizes.items()}
    return xr.Dataset(arrays, labels | {name: at for name, at in coordinates(sample).items() if name in labels})
