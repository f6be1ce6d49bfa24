"""The one way into a kernel: a C function, which Python and compiled code both call by its address.

Numba copies a function into each compiled caller and optimises it all again, which for a kernel takes seconds. A call
by address spares the layers between nutpie and the kernel that cost.
"""

import sys
from functools import cache
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np
from llvmlite import binding
from numba import carray, types

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import c_function, source_digest

DOUBLES = types.CPointer(types.double)
_SIGNATURE = types.int64(*[types.int64] * 3, *[DOUBLES] * 5)
log_density: Any = None  # each kernel compiles its own copy of `_rows`, in which this is the kernel's


def evaluate(kernel: str, points: Floats, data: Floats, wanted: int) -> tuple[Floats, Floats, Floats]:
    """The log density, its gradient and the natural parameters, for each row of `points`, as far as they are wanted."""
    found = np.empty(len(points)), np.empty(points.shape), np.empty(points.shape)
    arrays = [np.ascontiguousarray(points, float), np.ascontiguousarray(data, float), *found]
    function = _compiled(kernel).ctypes
    if not function(*points.shape, wanted, *(array.ctypes.data_as(function.argtypes[-1]) for array in arrays)):
        raise MemoryError("The model's density could not be evaluated.")
    return found


def linked(kernel: str) -> Any:
    """The C function, for compiled code to call. Cached code that calls it must not be loaded before this has run."""
    binding.add_symbol(kernel, _compiled(kernel).address)
    return types.ExternalFunction(kernel, _SIGNATURE)


def _rows(count: int, size: int, wanted: int, points: Any, data: Any, values: Any, slopes: Any, naturals: Any) -> int:
    """It returns 0 only after an exception, which is C's way to report one."""
    shape, packed = (count, size), carray(data, int(data[0]))
    for i in range(count):
        point, gradient, natural = carray(points, shape)[i], carray(slopes, shape)[i], carray(naturals, shape)[i]
        values[i] = log_density(point, packed, gradient, natural, wanted)
    return 1


@cache
def _compiled(kernel: str) -> Any:
    module = import_module(kernel)
    # A closure over the kernel would give Numba another key for its cache in each process.
    rows = FunctionType(_rows.__code__, globals() | {"log_density": module.log_density})
    rows.__qualname__ = kernel  # which names its files, so that each kernel keeps its own
    stamp = source_digest(Path(__file__)) + source_digest(Path(str(module.__file__)))
    return c_function(rows, _SIGNATURE, stamp, before_compiling=_announce)


@cache
def _announce() -> None:
    print("Compiling the model. This happens once, and takes up to a minute.", file=sys.stderr, flush=True)
