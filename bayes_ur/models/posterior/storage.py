"""A posterior on disk: its DataTree, with what it takes to rebuild the rest.

The root's attribute `settings` is JSON with the model, the seed and the notes, and the group `dates` holds the series.

- Format 1 has no checksum, names the model by its two priors, and has the values only in `constant_data`.
- Format 2 may lack the `level`, and the `season` of each date. Its seasonal dummies then go by the row number.
- Format 3 adds the priors that are distributions, each as a table of its log density.
  It also counts the periods that were `excluded_after` the last value. In older files a forecast starts with them.
"""

from dataclasses import is_dataclass
from typing import Any

import xarray as xr

from bayes_ur.models import priors
from bayes_ur.models.choices import specify
from bayes_ur.models.posterior import netcdf
from bayes_ur.models.posterior.run import decode_run, encode_run
from bayes_ur.models.priors.tables import DensityTable
from bayes_ur.render.files import PathLike

FORMAT, FORMAT_VERSION = "bayes-ur posterior", 3
_KINDS = {name: getattr(priors, name) for name in priors.__all__} | {"DensityTable": DensityTable}


def write(
    fields: dict[str, Any], path: PathLike, kind: str = FORMAT, version: int = FORMAT_VERSION, **more: Any
) -> None:
    """Write the fields of a `Posterior`, or leave what was there. Another `kind` of result adds `more` settings."""
    arrays, settings = netcdf.encode_sample(fields["_sample"])
    settings |= {
        "model": {name: _encode(value) for name, value in fields["_specification"].keywords().items()},
        "extended": fields["_extended"],
        "level": fields["_level"],
        "sigma_floor": fields["sigma_floor"],
        **encode_run(fields),
    }
    tree = fields["idata"].copy()
    tree["dates"] = arrays
    netcdf.write(tree, path, kind, version, settings | more)


def fields_of(tree: xr.DataTree, settings: dict[str, Any]) -> dict[str, Any]:
    """The fields of the `Posterior` that was read."""
    arrays = dict(tree["dates"].data_vars)
    if "model" not in settings:
        arrays, settings = _from_format_1(tree, arrays, settings)
    return {
        "idata": tree.drop_nodes("dates"),
        **decode_run(settings),
        "sigma_floor": settings["sigma_floor"],
        "_sample": netcdf.decode_sample(arrays, settings),
        "_specification": specify(**{name: _decode(value) for name, value in settings["model"].items()}),
        "_extended": settings["extended"],
        "_level": settings.get("level", 0.95),  # older files have none
    }


def _from_format_1(
    tree: xr.DataTree, arrays: dict[Any, Any], old: dict[str, Any]
) -> tuple[dict[Any, Any], dict[str, Any]]:
    model = {name: old[name] for name in ("nu_prior", "pacf_prior", "resolution")}
    model["likelihood"] = "student_t" if old["nu_prior"] else "gaussian"
    model["parametrisation"] = "pacf" if old["pacf_prior"] else "regression"
    absent = {
        "slope_breaks": (),
        "regressors": (),
        "unknown_breaks": False,
        "excluded_ends": ("", ""),
        "transformation": "",
    }
    arrays = arrays | {"value": tree["constant_data/y"], "label": tree["constant_data/date"]}
    return arrays, old | absent | {"model": model, "extended": False}


def _encode(value: Any) -> Any:
    if not is_dataclass(value):
        return value
    return {"kind": type(value).__name__} | {name: _encode(field) for name, field in vars(value).items()}


def _decode(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    return _KINDS[value.pop("kind")](**{name: _decode(field) for name, field in value.items()})
