"""Running chains side by side, in stages between which Python can answer Ctrl-C."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from bayes_ur.core.errors import reraise_interrupt
from bayes_ur.models.breaks.jumps import Modes
from bayes_ur.models.breaks.problem import BreakModel, PriorTables, State
from bayes_ur.models.breaks.sweep import Trace, run

NO_MODES = Modes(np.zeros((0, 0)), np.zeros((0, 0)), np.zeros((0, 0, 0)), np.zeros((0, 0)))
_WORK = 1_000_000  # periods × columns × sweeps in a stage: about a tenth of a second


class Chain(NamedTuple):
    """A model, and all that a run of it changes."""

    model: BreakModel
    state: State
    trace: Trace
    rng: np.random.Generator


def stages(chain: Chain) -> range:
    """The first sweep of each stage."""
    columns = len(chain.state.terms) + chain.trace.sizes.shape[1] + len(chain.state.pacf)
    return range(0, len(chain.trace.lp), max(_WORK // (len(chain.state.series) * columns), 1))


def advance(
    chains: list[Chain],
    priors: PriorTables,
    modes: Modes = NO_MODES,
    cores: int = 1,
    report: Callable[[], None] = lambda: None,
) -> None:
    """Fill the chains' traces, which are equally long, and `report` after each stage."""
    starts = stages(chains[0])

    def stage(chain: Chain, start: int) -> None:
        stop = min(start + starts.step, starts.stop)
        run(chain.model, priors, modes, chain.state, chain.trace, start, stop, chain.rng)

    try:
        with ThreadPoolExecutor(cores) as pool:
            for start in starts:
                list((pool.map if cores > 1 else map)(stage, chains, [start] * len(chains)))
                report()
    except SystemError as error:
        reraise_interrupt(error)
        raise
