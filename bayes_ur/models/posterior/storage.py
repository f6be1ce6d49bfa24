"""A posterior on disk: its DataTree as netCDF, with what it takes to rebuild the rest.

Format 1 adds two things to the tree. The root's attribute `settings` is JSON with the model, the seed and the
notes, and the group `dates` holds the series' index. The series itself is `y` in `constant_data`.
"""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import xarray as xr

from bayes_ur.core.door import make_sample
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt
from bayes_ur.core.version import __version__
from bayes_ur.models import priors
from bayes_ur.models.posterior.diagnostics import Diagnostics
from bayes_ur.models.specification import Specification
from bayes_ur.render.files import PathLike, replacing

if TYPE_CHECKING:
    from bayes_ur.models.posterior.result import Posterior

FORMAT, FORMAT_VERSION = "bayes-ur posterior", 1


def write(posterior: "Posterior", path: PathLike) -> None:
    """Write the file, or leave what was there."""
    sample, model = posterior._sample, posterior._specification
    codes, dates = _encode_index(sample.index)
    settings = {
        "name": sample.name,
        "dates": dates,
        "order": sample.order,
        **asdict(sample.terms),
        "nu_prior": _encode_prior(model.nu_prior),
        "pacf_prior": _encode_prior(model.pacf_prior),
        "resolution": model.resolution,
        "sigma_floor": posterior.sigma_floor,
        "seed": posterior.seed,
        "diagnostics": asdict(posterior.diagnostics),
        "notes": [[note, isinstance(note, Doubt)] for note in posterior.notes],
    }
    tree = posterior.idata.copy()
    tree["dates"] = xr.Dataset({"code": ("position", codes)})
    stamp = {"format": FORMAT, "format_version": FORMAT_VERSION, "bayes_ur_version": __version__}
    tree.attrs = {**stamp, **tree.attrs, "settings": json.dumps(settings)}
    with replacing(path) as temporary:
        # Made in memory, because HDF5 may crash the process when the disk fills up under it.
        temporary.write_bytes(tree.to_netcdf(engine="h5netcdf"))


def read(path: PathLike) -> dict[str, Any]:
    """The fields of the `Posterior` in a file."""
    if not Path(path).expanduser().is_file():
        raise InputError(f"There is no file {path}.")
    try:
        with xr.open_datatree(Path(path).expanduser(), engine="h5netcdf") as stored:
            tree = stored.load()
    except (OSError, ValueError, KeyError, RuntimeError) as error:
        raise InputError(f"{path} is not a saved posterior, or is damaged: it cannot be read as netCDF.") from error
    if tree.attrs.get("format") != FORMAT:
        raise InputError(f"{path} is a netCDF file, but not one that Posterior.save wrote.")
    if tree.attrs.get("format_version") != FORMAT_VERSION:
        raise InputError(
            f"{path} has format {tree.attrs.get('format_version')}, from bayes-ur "
            f"{tree.attrs.get('bayes_ur_version')}. This is {__version__}: upgrade to open it."
        )
    try:
        return _fields(tree)
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged: part of the posterior is missing ({error!r}).") from error


def _fields(tree: xr.DataTree) -> dict[str, Any]:
    settings = json.loads(tree.attrs["settings"])
    idata = tree.drop_nodes("dates")
    idata.attrs = {
        key: value for key, value in tree.attrs.items() if key not in ("settings", "format", "format_version")
    }
    terms = {
        "trend": settings["trend"],
        "breaks": settings["breaks"],
        "seasonal": settings["seasons"] > 1 and settings["seasons"],
    }
    sample = make_sample(tree["constant_data/y"].to_numpy(), order=settings["order"], **terms)
    index = _decode_index(tree["dates/code"].to_numpy(), **settings["dates"])
    model = Specification(
        _decode_prior(settings["nu_prior"]), _decode_prior(settings["pacf_prior"]), settings["resolution"]
    )
    return {
        "idata": idata,
        "seed": settings["seed"],
        "sigma_floor": settings["sigma_floor"],
        "diagnostics": Diagnostics(**settings["diagnostics"]),
        "notes": tuple(Doubt(note) if doubt else note for note, doubt in settings["notes"]),
        "_sample": replace(sample, series=replace(sample.series, index=index, name=settings["name"]), notes=()),
        "_specification": model,
    }


def _encode_prior(prior: Any) -> Any:
    return prior and {"kind": type(prior).__name__, **asdict(prior)}


def _decode_prior(fields: Any) -> Any:
    return fields and {name: getattr(priors, name) for name in priors.__all__}[fields.pop("kind")](**fields)


def _encode_index(index: pd.Index) -> tuple[Any, dict[str, Any]]:
    """Numbers or text for each date, and how to read them."""
    about = {"name": None if index.name is None else str(index.name)}
    if isinstance(index, pd.PeriodIndex):
        return index.asi8, {**about, "kind": "period", "frequency": index.freqstr}
    if isinstance(index, pd.DatetimeIndex):
        zone = index.tz and str(index.tz)
        return index.asi8, {**about, "kind": "datetime", "unit": index.unit, "zone": zone}
    return plain_labels(index), {**about, "kind": "plain"}


def _decode_index(
    codes: Any, *, name: str | None, kind: str, frequency: str = "", unit: str = "", zone: Any = None
) -> pd.Index:
    if kind == "period":
        return pd.PeriodIndex.from_ordinals(codes, freq=frequency, name=name)
    if kind == "datetime":
        index = pd.DatetimeIndex(codes.astype(f"datetime64[{unit}]"), name=name)
        return index.tz_localize("UTC").tz_convert(zone) if zone else index
    return pd.Index(codes.tolist(), name=name)


def plain_labels(index: pd.Index) -> Any:
    """An index as numbers or text, which netCDF and ArviZ both take."""
    if index.dtype.kind in "iuf":
        return index.to_numpy(dtype=index.dtype.kind + "8")
    return index.to_flat_index().astype(str).to_numpy(dtype=object)
