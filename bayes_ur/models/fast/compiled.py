"""The PyMC model's compiled density, kept on disk and handed to nutpie. Only this file leans on nutpie's internals.

`nutpie.compile_pymc_model` rebuilds two C wrappers in every process, which costs far more than sampling. Here they
are written once, around the function that PyTensor compiles from the model, and Numba caches the machine code. A
process that finds it there does not even import PyMC. If anything goes wrong, the stock route takes over.
"""

import dataclasses
import hashlib
import math
import os
import sys
import warnings
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import overload

from bayes_ur.core import whitening
from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import reraise_interrupt
from bayes_ur.models.compatibility import nutpie
from bayes_ur.models.fast import kernel
from bayes_ur.models.fast.layout import Problem

STOCK_ROUTE = "BAYES_UR_STOCK_NUTPIE"  # an environment variable that turns this file's shortcut off
_DOUBLES = types.CPointer(types.double)


def compiled_model(problem: Problem, initial_point: Callable[[int], Floats]) -> Any:
    """A model for `nutpie.sample`, whose one variable is "point"."""
    size = len(problem.start)
    if not os.environ.get(STOCK_ROUTE) and (wrappers := _wrappers()):
        model = _cached_model(size, problem.data, wrappers)
    else:
        model = _stock_model(size, problem)
    return dataclasses.replace(model, initial_point_func=initial_point)


_stock_models: dict[int, Any] = {}


def _stock_model(size: int, problem: Problem) -> Any:
    if size not in _stock_models:
        from bayes_ur.models.fast.graph import sampled_model

        with warnings.catch_warnings(action="ignore"):
            _stock_models[size] = nutpie.compile_pymc_model(sampled_model(size, problem.data))
    return _stock_models[size].with_data(data=problem.data)


def _cached_model(size: int, data: Floats, wrappers: tuple[Any, Any]) -> Any:
    logp, expand = wrappers
    record = nutpie.compile_pymc.CompiledPyMCModel
    needed = {
        "compiled_logp_func": logp,
        "compiled_expand_func": expand,
        "initial_point_func": lambda _: np.full(size, 0.5),
        "user_data": data,
        "n_expanded": size,
        "shape_info": (["point"], [slice(0, size)], [(size,)]),
        "_n_dim": size,
        "_shapes": {"point": (size,)},
        "_coords": {},
        "dims": {},
    }
    return record(**dict.fromkeys((field.name for field in dataclasses.fields(record)), None) | needed)


@cache
def _wrappers() -> tuple[Any, Any] | None:
    """The two C functions that nutpie calls, or None if they cannot be made or fail a trial run."""
    try:
        with warnings.catch_warnings(action="ignore"):
            wrappers = _compile(_model_key())
        _try_out(wrappers)
    except Exception as error:
        reraise_interrupt(error)
        message = f"The cached model cannot be used ({error!r}), so nutpie compiles it, which takes longer."
        warnings.warn(message, RuntimeWarning, stacklevel=2)
        return None
    return wrappers


def _model_key() -> str:
    """A digest of all that the machine code comes from. Numba adds its own version, this file and the processor."""
    sources = [Path(kernel.__file__), Path(whitening.__file__), Path(__file__).with_name("graph.py")]
    versions = [version(name) for name in ("pymc", "pytensor", "nutpie", "numpy")]
    return hashlib.sha256(repr([versions, [source.read_bytes() for source in sources]]).encode()).hexdigest()


def _model_density(point: Floats, data: Floats) -> tuple[Floats, Floats]:
    raise NotImplementedError("Numba replaces this by the model's density.")


@overload(_model_density, strict=False)
def _build_model_density(point: Any, data: Any) -> Any:
    """Numba calls this only when its cache has no code for the model."""
    print("Compiling the model. This happens once, and takes up to half a minute.", file=sys.stderr, flush=True)
    from bayes_ur.models.fast.graph import compiled_density

    density = compiled_density()
    return lambda point, data: density(point, data)


def _compile(key: str) -> tuple[Any, Any]:
    def logp(size: int, point: Any, gradient: Any, value: Any, data: Any) -> int:
        key  # noqa: B018  (Numba's cache is indexed by a function's closure)
        found, slopes = _model_density(numba.carray(point, size), numba.carray(data, int(data[0])))
        value[0] = total = found.item()
        for i in range(size):
            gradient[i] = slopes[i]
            total += slopes[i]
        return 0 if math.isfinite(total) else 3  # a positive code makes the step a divergence

    def expand(size: int, _: int, point: Any, out: Any, __: Any) -> int:
        for i in range(size):
            out[i] = point[i]
        return 0

    def c_function(function: Callable[..., int], *arguments: Any) -> Any:
        try:
            return numba.cfunc(types.int64(*arguments), cache=True)(function)
        except RuntimeError:  # no folder can be written
            return numba.cfunc(types.int64(*arguments))(function)

    return (
        c_function(logp, types.int64, *[_DOUBLES] * 4),
        c_function(expand, types.int64, types.int64, *[_DOUBLES] * 3),
    )


def _try_out(wrappers: tuple[Any, Any]) -> None:
    """Check on a tiny problem that nutpie reports the kernel's own density for the points that it returns."""
    data = np.array([0, 0, 1, 2, 9, 0.01, math.inf, *[0] * kernel.PRIOR, 1, 0, 1, 1], dtype=float)
    data[0] = len(data)
    options = {"draws": 2, "tune": 10, "chains": 1, "seed": 0, "progress_bar": False, "return_raw_trace": True}
    (draws,), (stats,) = nutpie.sample(_cached_model(2, data, wrappers), **options).get_arrow_trace()
    points = np.array(draws.column("point").to_pylist())
    if not np.allclose(kernel.evaluate(points, data)[0], stats.column("logp").to_pylist()):
        raise RuntimeError("nutpie reports another density")
