"""Draws that PyMC made, checked against the posterior whose model they are said to be of."""

from typing import Any

import numpy as np
import xarray as xr

from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import listed
from bayes_ur.core.sample import Sample
from bayes_ur.models.compatibility import group_of
from bayes_ur.models.components.registry import VARIABLES
from bayes_ur.models.draws import Statistics
from bayes_ur.models.posterior.predictive import predicted_rows
from bayes_ur.models.specification import Specification
from bayes_ur.models.units import DIMENSIONS

_PARAMETERS = {"slope", "curvature", *DIMENSIONS, *VARIABLES}  # those that only some models have
_PYMC_NAMES = {"maxdepth_reached": "reached_max_treedepth"}  # of nutpie's statistics


def imported(idata: Any, own: xr.Dataset, sample: Sample, model: Specification) -> tuple[xr.Dataset, Statistics]:
    """The posterior group and the sampler's statistics. `own` is the group of the posterior that they must be like."""
    group = group_of(idata, "posterior")
    if fault := _other_variables(group, own) or _other_data(group_of(idata, "observed_data"), sample, model):
        raise InputError(
            f"These are not draws of this posterior's model: {fault}. Give the fit that was sampled as like."
        )
    found = {
        str(name): values.to_numpy() for name, values in group_of(idata, "sample_stats").items() if values.ndim == 2
    }
    return group, found | {theirs: found[name] for name, theirs in _PYMC_NAMES.items() if name in found}


def _other_variables(group: xr.Dataset, own: xr.Dataset) -> str:
    shapes = {name: values.shape[2:] for name, values in group.data_vars.items()}
    if lacking := [str(name) for name, values in own.data_vars.items() if shapes.get(name) != values.shape[2:]]:
        return f"they lack {', '.join(lacking)}, or its shape"
    if further := sorted(name for name in _PARAMETERS if name in shapes and name not in own):
        return f"they have {listed(further)}, which it has not (a variable that you added needs another name)"
    for name in filter(None, DIMENSIONS.values()):
        if name in own.coords and name in group.coords and not np.array_equal(own[name], group[name]):
            return f"their {name} differs"
    return ""


def _other_data(observed: xr.Dataset, sample: Sample, model: Specification) -> str:
    """nutpie by itself records no data, and then there is nothing to compare."""
    changes = np.diff(sample.values)[predicted_rows(sample, model) - 1]
    if "change" in observed and not np.array_equal(observed["change"], changes):
        return "they were fitted to another series"
    return ""
