"""Running nutpie's NUTS on a kernel. Only this file leans on nutpie's internals."""

import sys
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import sampler_seed
from bayes_ur.core.errors import InputError
from bayes_ur.models.compatibility import nutpie
from bayes_ur.models.fast.compiled import Density, compiled_copy, compiled_kernel
from bayes_ur.models.specification import Sampler
from bayes_ur.render.progress import reporting

# nutpie's statistics, and ArviZ's names for them.
_STATISTICS = {
    "diverging": "diverging",
    "energy": "energy",
    "logp": "lp",
    "depth": "tree_depth",
    "n_steps": "n_steps",
    "step_size": "step_size",
    "mean_tree_accept": "acceptance_rate",
    "maxdepth_reached": "reached_max_treedepth",
}
_POLL_SECONDS = 0.25


class NutsChains(NamedTuple):
    """The points and the sampler's statistics after tuning, by chain and draw."""

    points: Floats
    statistics: dict[str, np.ndarray]


def run_chains(density: Density, sampler: Sampler, seed: int, scatter: float = 1.0) -> NutsChains:
    """Run NUTS. Each chain starts within `scatter` of the density's start, in every coordinate."""
    running = nutpie.sample(
        _nutpie_model(density, scatter),
        draws=sampler.draws,
        tune=sampler.tune,
        chains=sampler.chains,
        cores=sampler.cores,
        target_accept=sampler.target_accept,
        seed=sampler_seed(seed),
        progress_bar=False,
        return_raw_trace=True,
        blocking=False,  # a blocking call would answer Ctrl-C with the draws so far
    )
    try:
        draws, statistics = _finished(running, sampler).get_arrow_trace()
    except RuntimeError as error:
        raise InputError(f"NUTS cannot sample this series ({error}). Try a lower order, or rlrt.") from error
    except KeyboardInterrupt:
        running.cancel()
        raise

    def kept(batches: list[Any], name: str) -> np.ndarray:
        columns = [pa.array(batch.column(name))[sampler.tune :] for batch in batches]
        flat = [column.flatten() if name == "point" else column for column in columns]
        return np.stack([column.to_numpy(zero_copy_only=False) for column in flat])

    points = kept(draws, "point").reshape(sampler.chains, sampler.draws, -1)
    return NutsChains(points, {ours: kept(statistics, theirs) for theirs, ours in _STATISTICS.items()})


def _nutpie_model(density: Density, scatter: float) -> Any:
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


def _finished(running: Any, sampler: Sampler) -> Any:
    """Wait for the trace, under the package's own progress bar: nutpie's is too wide for 80 columns, and stays."""
    if not (sys.stderr is not None and sys.stderr.isatty() if sampler.progress is None else sampler.progress):
        return running.wait()
    shown, steps = 0, 100
    with reporting("Sampling", steps, True) as advance:
        while True:
            try:
                return running.wait(timeout=_POLL_SECONDS)
            except TimeoutError:
                done = sum(batch.num_rows for batch in running.inspect().get_arrow_trace()[0])
            while shown < steps * done // (sampler.chains * (sampler.tune + sampler.draws)):
                advance()
                shown += 1
