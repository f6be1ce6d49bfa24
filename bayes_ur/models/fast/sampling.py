"""Running NUTS."""

import sys
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import InputError
from bayes_ur.models.compatibility import nutpie
from bayes_ur.models.fast.compiled import compiled_model
from bayes_ur.models.fast.layout import Layout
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


class Chains(NamedTuple):
    """The points and the sampler's statistics after tuning, by chain and draw."""

    points: Floats
    statistics: dict[str, np.ndarray]


def sample_layout(layout: Layout, sampler: Sampler, seed: int) -> Chains:
    """Sample a layout's density, from starts scattered around its robust estimate."""

    def initial_point(chain_seed: int) -> Floats:
        return layout.start + np.random.default_rng(chain_seed).uniform(-1, 1, len(layout.start))

    return run_chains(compiled_model(layout, initial_point), sampler, seed)


def run_chains(model: Any, sampler: Sampler, seed: int) -> Chains:
    """Run NUTS on a compiled model whose one variable is "point"."""
    running = nutpie.sample(
        model,
        draws=sampler.draws,
        tune=sampler.tune,
        chains=sampler.chains,
        cores=sampler.cores,
        target_accept=sampler.target_accept,
        seed=seed,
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
    return Chains(points, {ours: kept(statistics, theirs) for theirs, ours in _STATISTICS.items()})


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
