"""A model's parameters in the units of the series, under the names that users see. Arrays and tensors both pass."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bayes_ur.core.sample import Sample
from bayes_ur.models.draws import Draws
from bayes_ur.models.specification import Specification

# The dimension of each variable that belongs to the sample, and not to a part.
DIMENSIONS: dict[str, str | None] = {
    "shift": "break_date",
    "season": "season_number",
    "slope_shift": "slope_break_date",
    "coefficient": "regressor",
    "missing_value": "missing_date",
}


def coordinates(sample: Sample) -> dict[str, Any]:
    """The labels along each dimension that the sample gives."""
    terms = sample.terms
    labels: dict[str, Any] = {
        "lag": np.arange(1, sample.order + 1),
        "break_date": [sample.label(start) for start in terms.breaks],
        "season_number": np.arange(1, terms.seasons),
        "slope_break_date": [sample.label(start) for start in terms.slope_breaks],
        "regressor": list(terms.regressors.names),
        "missing_date": [sample.label(at) for at in np.flatnonzero(~sample.observed).tolist()],
    }
    return {name: values for name, values in labels.items() if len(values)}


def in_series_units(named: Mapping[str, Any], sample: Sample, model: Specification) -> dict[str, Any]:
    """From the parameters of the standardised series."""
    own = {name: variable for name, variable in model.variables.items() if name in named}
    found = {name: named[name] * sample.scale if variable.in_units else named[name] for name, variable in own.items()}
    found |= {name: 0 * named["sigma"] + law.lower for name, law in model.laws.items() if law.is_fixed}
    first = {name: found.pop(name) for name in ("nu",) if name in found} | {"sigma": named["sigma"] * sample.scale}
    terms = named["terms"] * sample.scale + model.dynamics.removed(sample, named["ar"])
    for name, columns in sample.terms.columns.items():
        found[name] = terms[..., columns if name in DIMENSIONS else columns.start]
    if "gaps" in named:
        found["missing_value"] = named["gaps"] * sample.scale + _removed_from_gaps(sample)
    return first | found


def from_series_units(named: Mapping[str, np.ndarray], sample: Sample, model: Specification) -> Draws:
    """The inverse of `in_series_units`, for draws."""
    own = {name: variable for name, variable in model.variables.items() if name in named}
    draws = Draws(
        {name: named[name] / sample.scale if variable.in_units else named[name] for name, variable in own.items()}
    )
    terms = np.column_stack([named[name] for name in sample.terms.columns])
    draws["terms"] = (terms - model.dynamics.removed(sample, named["ar"])) / sample.scale
    draws["sigma"] = named["sigma"] / sample.scale
    if "missing_value" in named:
        draws["gaps"] = (named["missing_value"] - _removed_from_gaps(sample)) / sample.scale
    return draws


def _removed_from_gaps(sample: Sample) -> np.ndarray:
    return sample.terms.matrix(sample.length)[~sample.observed] @ sample.removed
