"""A kernel compiled as one C function, which nutpie and Python both call. Numba keeps its machine code on disk.

A kernel is a module with a compiled `log_density(point, data, gradient, natural, wanted)`. It returns the log density
at `point` and, as far as they are `wanted`, fills in the gradient and the parameter that each coordinate stands for.
"""

import math
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import carray, types

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import c_function, inlined, source_digest
from bayes_ur.models.fast.coordinates import GRADIENT

_DOUBLES = types.CPointer(types.double)
_DIVERGENCE = 3  # the code by which nutpie learns that a step has failed
log_density: Any = None  # each kernel compiles its own copy of `_evaluate_rows`, in which this is the kernel's


@dataclass(frozen=True, eq=False)
class Density:
    """A kernel, the flat array of `data` that it reads, and a point to `start` from."""

    kernel: ModuleType
    data: Floats
    start: Floats

    def evaluate(self, points: Floats, wanted: int = GRADIENT) -> tuple[Floats, Floats]:
        """The log density at each row of `points`, with its gradient if that is `wanted`, or else the parameters."""
        values, found = np.full(len(points), np.nan), np.full(points.shape, np.nan)
        arrays = np.ascontiguousarray(points, float), found, values, self.request(len(points), wanted)
        function = compiled_kernel(self.kernel).ctypes
        function(points.shape[1], *(array.ctypes.data_as(function.argtypes[-1]) for array in arrays))
        return values, found

    def request(self, rows: int = 1, wanted: int = GRADIENT) -> Floats:
        """The C function's last argument. nutpie passes it on untouched, so it can carry all that is not a point."""
        return np.concatenate([[rows, wanted, len(self.data)], self.data])


def _evaluate_rows(size: int, points: Any, found: Any, values: Any, request: Any) -> int:
    """`Density.evaluate`, with the signature that nutpie expects of a log density."""
    rows, wanted, data = int(request[0]), int(request[1]), carray(request, 3 + int(request[2]))[3:]
    unwanted, total = np.empty(size), 0.0
    for i in range(rows):
        point, out = carray(points, (rows, size))[i], carray(found, (rows, size))[i]
        gradient, natural = (out, unwanted) if wanted == GRADIENT else (unwanted, out)
        values[i] = total = log_density(point, data, gradient, natural, wanted)
        for entry in out:
            total += entry
    return 0 if math.isfinite(total) else _DIVERGENCE


def _copy_point(size: int, _: int, point: Any, out: Any, __: Any) -> int:
    for i in range(size):
        out[i] = point[i]
    return 0


@cache
def compiled_kernel(kernel: ModuleType) -> Any:
    """The kernel's C function."""
    # A closure over the kernel would give Numba another key for its cache in each process.
    function = FunctionType(_evaluate_rows.__code__, globals() | {"log_density": inlined(kernel.log_density)})
    function.__qualname__ = kernel.__name__  # which names its files, so that each kernel keeps its own
    stamp = source_digest(Path(__file__)) + source_digest(Path(str(kernel.__file__)))
    return c_function(function, types.int64(types.int64, *[_DOUBLES] * 4), stamp, before_compiling=_announce)


@cache
def compiled_copy() -> Any:
    """The C function by which nutpie turns a point into the draw that it stores. Here the two are the same."""
    signature = types.int64(types.int64, types.int64, *[_DOUBLES] * 3)
    return c_function(_copy_point, signature, source_digest(Path(__file__)))


@cache
def _announce() -> None:
    print("Compiling the model. This happens once, and takes up to a minute.", file=sys.stderr, flush=True)
