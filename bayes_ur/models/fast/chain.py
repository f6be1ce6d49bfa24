"""One chain of nutpie's NUTS, which can be paused and carried on. Only this file leans on nutpie's internals."""

from dataclasses import fields
from typing import Any

import numpy as np
import pyarrow as pa

from bayes_ur.core.arrays import Floats
from bayes_ur.models.compatibility import nutpie
from bayes_ur.models.fast.compiled import Density, compiled_copy, compiled_kernel


class NutsChain:
    """A chain that runs in the background. Its `rows` count the tuning steps and the draws that were last seen.

    When it is paused has no effect on its draws.
    """

    def __init__(self, density: Density, scatter: Floats | float, **settings: Any) -> None:
        self._model, self._settings = _nutpie_model(density, scatter), settings
        self._running: Any = None
        self._finished, self.rows = False, 0

    def run(self) -> None:
        """Start it, or carry on."""
        if self._running is None:
            own = {"chains": 1, "cores": 1, "progress_bar": False, "return_raw_trace": True, "blocking": False}
            self._running = nutpie.sample(self._model, **own, **self._settings)
        else:
            self._running.resume()

    def look(self, seconds: float) -> None:
        """Wait for at most this long, and take in what it has drawn."""
        try:
            trace, self._finished = self._running.wait(timeout=seconds), True
        except TimeoutError:
            trace = self._running.inspect()
        points, statistics = trace.get_arrow_trace()
        if points:  # a chain has no table until it has found a point to start from
            self._points, self._statistics, self.rows = points[0], statistics[0], points[0].num_rows

    def pause(self) -> None:
        """Stop it for now."""
        if not self._finished:
            self._running.pause()

    def close(self) -> None:
        """Stop it for good."""
        if self._running is not None and not self._finished:
            self._running.cancel()

    def restart(self) -> None:
        """Forget what it has drawn. It will run from another start."""
        self.close()
        self._settings["seed"] += 1
        self._running, self._finished, self.rows = None, False, 0

    def points(self, rows: slice) -> Floats:
        """The points in these rows."""
        column = pa.array(self._points.column("point"))[rows]
        return column.flatten().to_numpy().reshape(len(column), -1)

    def statistic(self, name: str, rows: slice) -> np.ndarray:
        """One of nutpie's statistics in these rows."""
        return pa.array(self._statistics.column(name))[rows].to_numpy(zero_copy_only=False)


def _nutpie_model(density: Density, scatter: Floats | float) -> Any:
    """The record in which nutpie takes a C function, which it names for PyMC. Its one variable is "point"."""
    size, record = len(density.start), nutpie.compile_pymc.CompiledPyMCModel
    needed = {
        "compiled_logp_func": compiled_kernel(density.kernel),
        "compiled_expand_func": compiled_copy(),
        "initial_point_func": lambda seed: density.start + np.random.default_rng(seed).uniform(-scatter, scatter, size),
        "user_data": density.request(),
        "n_expanded": size,
        "shape_info": (["point"], [slice(0, size)], [(size,)]),
        "_n_dim": size,
        "_shapes": {"point": (size,)},
        "_coords": {},
        "dims": {},
    }
    return record(**dict.fromkeys(field.name for field in fields(record)) | needed)
