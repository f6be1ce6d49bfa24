"""ArviZ and nutpie, imported so that the rest of the package need not know which generation is installed.

Python 3.11 gets PyMC 5 and ArviZ 0.23, and later Pythons get PyMC 6 and ArviZ 1.
"""

import sys
import tempfile
import warnings
from collections.abc import Callable
from functools import cache, wraps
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
        return original(arviz.from_datatree(obj) if _is_ours(obj) else obj, **options)

    _replace("arviz", original, convert)


@cache
def teach_pymc() -> None:
    """Let PyMC 5 predict from this package's DataTrees and add groups to them, as PyMC 6 does."""
    if LEGACY:
        for module, name in (
            ("sampling.forward", "sample_posterior_predictive"),
            ("stats.log_density", "compute_log_density"),
        ):
            original = getattr(import_module(f"pymc.{module}"), name)
            _replace("pymc", original, _taking_datatrees(original))


def _taking_datatrees(original: Callable[..., Any]) -> Callable[..., Any]:
    """A function whose first argument is an InferenceData, made to take this package's DataTrees too."""
    first = next(iter(signature(original).parameters))

    @wraps(original)
    def call(*arguments: Any, **options: Any) -> Any:
        tree, *others = arguments or [options.pop(first)]
        if not _is_ours(tree):
            return original(tree, *others, **options)
        legacy = arviz.from_datatree(tree.filter(lambda node: node.name in ("posterior", "constant_data")))
        if (found := original(legacy, *others, **options)) is not legacy:
            return found
        for name in legacy.groups():
            if name not in ("posterior", "constant_data"):
                tree[name] = legacy[name]
        return tree

    return call


def _is_ours(value: Any) -> bool:
    return isinstance(value, xr.DataTree) and "bayes_ur_version" in value.attrs


def _replace(package: str, original: Callable[..., Any], replacement: Callable[..., Any]) -> None:
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] == package and vars(module).get(original.__name__) is original:
            setattr(module, original.__name__, replacement)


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
if "pymc" in sys.modules:  # or else when a model is built, since importing PyMC is slow
    teach_pymc()
