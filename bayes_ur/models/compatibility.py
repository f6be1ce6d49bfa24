"""ArviZ and nutpie, imported so that the rest of the package need not know which generation is installed.

Python 3.11 gets PyMC 5 and ArviZ 0.23, and later Pythons get PyMC 6 and ArviZ 1.
"""

import sys
import tempfile
import warnings
from functools import wraps
from importlib import import_module
from inspect import signature
from typing import Any

import xarray as xr


def _import_arviz() -> Any:
    """ArviZ 0.23 announces its successor once a day, and fails to import if it cannot note that in its cache folder."""
    warnings.filterwarnings("ignore", r"\s*ArviZ is undergoing", FutureWarning)
    try:
        return import_module("arviz")
    except OSError:  # the folder is read-only, or another process is writing the same note
        folders = vars(import_module("platformdirs"))
        usual = folders["user_cache_dir"]
        with tempfile.TemporaryDirectory() as spare:
            folders["user_cache_dir"] = lambda *_: spare
            try:
                return import_module("arviz")
            finally:
                folders["user_cache_dir"] = usual


def _teach_datatrees() -> None:
    """Let ArviZ 0.23 take this package's DataTrees, as ArviZ 1 does. Everything else is converted as before."""
    original = arviz.convert_to_inference_data

    @wraps(original)
    def convert(obj: Any, **options: Any) -> Any:
        ours = isinstance(obj, xr.DataTree) and "bayes_ur_version" in obj.attrs
        return original(arviz.from_datatree(obj) if ours else obj, **options)

    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] == "arviz" and vars(module).get("convert_to_inference_data") is original:
            module.convert_to_inference_data = convert  # type: ignore[attr-defined]


def group_of(idata: Any, name: str) -> xr.Dataset:
    """A group of what `pm.sample` returns, or an empty one if it has none of that name."""
    group = getattr(idata, name, None)
    if isinstance(group, xr.DataTree):
        return group.to_dataset()
    return group if isinstance(group, xr.Dataset) else xr.Dataset()


arviz = _import_arviz()
import nutpie as nutpie  # noqa: E402  (after ArviZ, which it imports)

# How to ask for a metric with correlations. The nutpie of Python 3.11 has the older keyword.
LOW_RANK: dict[str, Any] = (
    {"adaptation": "low_rank"}
    if "adaptation" in signature(nutpie.sample).parameters
    else {"low_rank_modified_mass_matrix": True}
)

LEGACY = arviz.__version__.startswith("0.")
if LEGACY:
    _teach_datatrees()
