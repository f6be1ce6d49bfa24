"""A pooled posterior on disk: its DataTree, with what it takes to rebuild the rest.

The root's attribute `settings` is JSON with the prior, the seed and the notes, and the groups `samples/0`,
`samples/1` … hold the series. Format 1 lacks the season of each date, and its seasons go by the row number.
"""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import xarray as xr

from bayes_ur.models.posterior import netcdf
from bayes_ur.models.posterior.run import decode_run, encode_run
from bayes_ur.models.priors.pool import PoolPrior
from bayes_ur.pooling.panel import Panel
from bayes_ur.render.files import PathLike

FORMAT, FORMAT_VERSION = "bayes-ur pool", 2


def write(fields: Mapping[str, Any], path: PathLike) -> None:
    """Write the fields of a `Pooled`, or leave what was there."""
    tree, panel = fields["idata"].copy(), fields["_panel"]
    # HDF5 cannot hold a NUL. The true names come back from the JSON.
    tree = _renamed(tree, [name.replace("\0", "\ufffd").encode(errors="replace").decode() for name in panel.names])
    arrays, samples = zip(*map(netcdf.encode_sample, panel.samples), strict=True)
    tree["samples"] = xr.DataTree.from_dict({str(number): own for number, own in enumerate(arrays)})
    settings = encode_run(fields) | {name: fields[name] for name in ("likelihood", "level")}
    settings |= {"prior": asdict(fields["prior"]), "samples": samples, "failures": dict(panel.failures)}
    netcdf.write(tree, path, FORMAT, FORMAT_VERSION, settings)


def fields_of(tree: xr.DataTree, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of the `Pooled` that was read."""
    samples = (
        netcdf.decode_sample(tree[f"samples/{number}"].data_vars, own) for number, own in enumerate(settings["samples"])
    )
    return decode_run(settings) | {
        "likelihood": settings["likelihood"],
        "level": settings["level"],
        "idata": _renamed(tree.drop_nodes("samples"), [own["name"] for own in settings["samples"]]),
        "prior": PoolPrior(**settings["prior"]),
        "_panel": Panel(tuple(samples), settings["failures"]),
    }


def _renamed(tree: xr.DataTree, names: list[str]) -> xr.DataTree:
    labels = np.array(names, dtype=object)
    return tree.map_over_datasets(lambda group: group.assign_coords(series=labels) if "series" in group.dims else group)
