"""What the results of all samplers share: draws in ArviZ's groups, and the record of the run that made them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import xarray as xr

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_choice
from bayes_ur.core.version import __version__
from bayes_ur.models.diagnostics import Diagnostics
from bayes_ur.models.posterior.netcdf import decode_notes, encode_notes
from bayes_ur.render.result import Result

BY_DRAW = ("chain", "draw")


@dataclass(frozen=True, eq=False, repr=False)
class SampledResult(Result):
    """Draws from a posterior. `idata` is the DataTree for ArviZ, and `notes` holds every reason for doubt."""

    idata: xr.DataTree
    diagnostics: Diagnostics
    seed: int
    notes: tuple[str, ...]

    def draws(self, name: str) -> Floats:
        """The draws of a variable of the posterior group, one chain after another."""
        check_choice("name", name, list(map(str, self.idata["posterior"].data_vars)))
        return np.concatenate(self.idata["posterior"][name].to_numpy())


def arviz_tree(posterior: xr.Dataset, statistics: Mapping[str, Any], **groups: xr.Dataset) -> xr.DataTree:
    """The draws, the sampler's statistics by chain and draw, and any further groups."""
    by_draw = {name: posterior[name].variable for name in BY_DRAW}
    stats = xr.Dataset({name: (BY_DRAW, values) for name, values in statistics.items()}, by_draw)
    tree = xr.DataTree.from_dict({"posterior": posterior, "sample_stats": stats, **groups})
    tree.attrs["bayes_ur_version"] = __version__
    return tree


def encode_run(fields: Mapping[str, Any]) -> dict[str, Any]:
    """A result's seed, diagnostics and notes, for the JSON of a saved file."""
    diagnostics, notes = asdict(fields["diagnostics"]), encode_notes(fields["notes"])
    return {"seed": fields["seed"], "diagnostics": diagnostics, "notes": notes}


def decode_run(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The inverse of `encode_run`."""
    diagnostics, notes = Diagnostics(**settings["diagnostics"]), decode_notes(settings["notes"])
    return {"seed": settings["seed"], "diagnostics": diagnostics, "notes": notes}
