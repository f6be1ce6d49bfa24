"""The PyMC model's compiled density, kept on disk and handed to nutpie. Only this file leans on nutpie's internals.

`nutpie.compile_pymc_model` rebuilds two C wrappers in every process, which costs far more than sampling. Here they
are written once, around the function that PyTensor compiles from the model, and Numba caches the machine code. A
process that finds it there does not even import PyMC. If anything goes wrong, the stock route takes over.
"""

import dataclasses
import hashlib
import math
import os
import warnings
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from types import ModuleType
from typing import Any, Protocol

import numba
import numpy as np
from numba import types
from numba.extending import overload

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import reraise_interrupt
from bayes_ur.core.jit import c_function
from bayes_ur.models.compatibility import nutpie
from bayes_ur.models.fast.entry import DOUBLES, linked

STOCK_ROUTE = "BAYES_UR_STOCK_NUTPIE"  # an environment variable that turns this file's shortcut off

_works: dict[str, bool] = {}  # whether the shortcut has passed its trial, for each kernel
_stock_models: dict[tuple[str, int], Any] = {}


class Sampleable(Protocol):
    """A kernel's module with its `log_density`, the data that it reads, and a point to start from."""

    @property
    def kernel(self) -> ModuleType: ...
    @property
    def data(self) -> Floats: ...
    @property
    def start(self) -> Floats: ...
    def evaluate(self, points: Floats) -> tuple[Floats, ...]: ...


def compiled_model(layout: Sampleable, initial_point: Callable[[int], Floats]) -> Any:
    """A model for `nutpie.sample`, whose one variable is "point"."""
    kernel = layout.kernel.__name__
    if not os.environ.get(STOCK_ROUTE) and kernel not in _works:
        _works[kernel] = _passes_trial(layout)
    if not os.environ.get(STOCK_ROUTE) and _works[kernel]:
        return _cached_model(layout, initial_point)
    return dataclasses.replace(_stock_model(layout), initial_point_func=initial_point)


def _stock_model(layout: Sampleable) -> Any:
    key = layout.kernel.__name__, len(layout.start)
    if key not in _stock_models:
        from bayes_ur.models.fast.graph import sampled_model

        _stock_models[key] = nutpie.compile_pymc_model(sampled_model(*key, layout.data))
    return _stock_models[key].with_data(data=layout.data)


def _cached_model(layout: Sampleable, initial_point: Callable[[int], Floats]) -> Any:
    (logp, expand), size = _wrappers(layout.kernel.__name__), len(layout.start)
    record = nutpie.compile_pymc.CompiledPyMCModel
    needed = {
        "compiled_logp_func": logp,
        "compiled_expand_func": expand,
        "initial_point_func": initial_point,
        "user_data": layout.data,
        "n_expanded": size,
        "shape_info": (["point"], [slice(0, size)], [(size,)]),
        "_n_dim": size,
        "_shapes": {"point": (size,)},
        "_coords": {},
        "dims": {},
    }
    return record(**dict.fromkeys((field.name for field in dataclasses.fields(record)), None) | needed)


def _passes_trial(layout: Sampleable) -> bool:
    """Whether the shortcut can be made, and nutpie reports the kernel's own density for the points that it returns."""
    try:
        options = {"draws": 1, "tune": 10, "maxdepth": 2, "chains": 1, "seed": 0, "progress_bar": False}
        trace = nutpie.sample(_cached_model(layout, lambda _: layout.start + 0.1), return_raw_trace=True, **options)
        (draws,), (stats,) = trace.get_arrow_trace()
        values = layout.evaluate(np.array(draws.column("point").to_pylist()))[0]
        if not np.allclose(values, stats.column("logp").to_pylist()):
            raise RuntimeError("nutpie reports another density")
    except Exception as error:
        reraise_interrupt(error)
        message = f"The cached model cannot be used ({error!r}), so nutpie compiles it, which takes longer."
        warnings.warn(message, RuntimeWarning, stacklevel=2)
        return False
    return True


def _model_density(kernel: str, point: Floats, data: Floats) -> tuple[Floats, Floats]:
    raise NotImplementedError("Numba replaces this by the model's density.")


@overload(_model_density, strict=False, prefer_literal=True)
def _build_model_density(kernel: Any, point: Any, data: Any) -> Any:
    """Numba calls this only when its cache has no code for the model."""
    from bayes_ur.models.fast.graph import compiled_density

    density = compiled_density(kernel.literal_value)
    return lambda kernel, point, data: density(point, data)


@cache
def _wrappers(kernel: str) -> tuple[Any, Any]:
    """The two C functions that nutpie calls."""
    linked(kernel)
    libraries = [version(name) for name in ("pymc", "pytensor", "nutpie", "numpy")]
    sources = [Path(__file__).with_name(name).read_bytes() for name in ("compiled.py", "graph.py", "entry.py")]
    key = hashlib.sha256(repr([libraries, sources]).encode()).hexdigest()

    def logp(size: int, point: Any, gradient: Any, value: Any, data: Any) -> int:
        found, slopes = _model_density(kernel, numba.carray(point, size), numba.carray(data, int(data[0])))
        value[0] = total = found.item()
        for i in range(size):
            gradient[i] = slopes[i]
            total += slopes[i]
        return 0 if math.isfinite(total) else 3  # a positive code makes the step a divergence

    logp.__qualname__ = kernel.rpartition(".")[2]  # which names its files, so that each kernel keeps its own

    def expand(size: int, _: int, point: Any, out: Any, __: Any) -> int:
        for i in range(size):
            out[i] = point[i]
        return 0

    return (
        c_function(logp, types.int64(types.int64, *[DOUBLES] * 4), key),
        c_function(expand, types.int64(types.int64, types.int64, *[DOUBLES] * 3), key),
    )
