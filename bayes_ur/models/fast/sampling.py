"""Running NUTS on a kernel: for as long as the draws need, and no further if tuning shows that the run is hopeless.

Every decision rests on a fixed number of each chain's steps, and never on the clock, so a seed repeats a run.
"""

import math
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from typing import Any, NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import sampler_seed
from bayes_ur.core.errors import FailedRun
from bayes_ur.models.compatibility import LOW_RANK
from bayes_ur.models.fast.chain import NutsChain
from bayes_ur.models.fast.compiled import Density
from bayes_ur.models.specification import Sampler
from bayes_ur.render.progress import Advance, reporting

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
# A sound draw takes 3 to 31 steps, so 127 is plenty. So is 63 for a chain that starts at the peak, unless a higher
# target_accept than the default shortens its steps.
_DEPTH, _DEPTH_FROM_PEAK = 7, 6
# A metric with correlations needs about half the gradients. Its first estimates rest on few draws, and are steadied.
# Adam spares the tiny first steps of dual averaging.
_CORRELATED = LOW_RANK | {
    "mass_matrix_eigval_cutoff": 2.0,
    "mass_matrix_gamma": 1e-3,
    "early_window_switch_freq": 20,
    "step_size_adapt_method": "adam",
}
# A run is hopeless if this share of the tuning steps in either trial was stuck: it ran out of depth or, under the
# metric with correlations, had a tiny step size. Sound runs have 0.04 to 0.5, and a collapsing σ gives about 0.003.
_TRIALS, _MOST_STUCK, _TINY_STEP = (slice(50, 70), slice(120, 140)), 0.3, 0.01
# An open-ended run may take this many draws in all, and this many gradients for each of the tuning steps and draws that
# it first asks for. A clean series needs 11 with the metric that has correlations, and the plain model 6 without it.
_MOST_DRAWS, _ALLOWANCE = 16_000, {True: 38, False: 21}
_FEWEST_DRAWS, _LEAST_SHARE = 100, 0.15  # of a chain, and of those first asked for, whatever they cost
_LEAST_GROWTH, _MOST_GROWTH = 1.2, 2.0  # of an open-ended run, from one look at its draws to the next
_POLL_SECONDS, _POLL_SHARE = (0.004, 0.25), 0.02  # the pause between looks at the chains is a share of the time so far


class NutsChains(NamedTuple):
    """The points and the sampler's statistics after tuning, by chain and draw."""

    points: Floats
    statistics: dict[str, np.ndarray]


def run_chains(
    density: Density,
    sampler: Sampler,
    seed: int,
    scatter: Floats | float = 1.0,
    *,
    correlated: bool = False,
    from_peak: bool = False,
    shortfall: Callable[[Floats], float] = lambda points: 0.0,
) -> NutsChains:
    """Run NUTS. Each chain starts within `scatter` of the density's start, in every coordinate.

    With `correlated`, tuning learns the coordinates' correlations as well as their scales. An open-ended sampler stops
    early if its draws are very costly. It goes on while `shortfall`, the factor by which they are too few, is above 1.
    """
    tune, draws = sampler.tune, sampler.draws
    most = max(draws, _MOST_DRAWS // sampler.chains) if sampler.open_ended else draws
    settings: dict[str, Any] = {"draws": most, "tune": tune, "target_accept": sampler.target_accept}
    # An open-ended plain run is cheap even at its worst, so it needs no trial: its diagnostics will tell.
    cheap = sampler.open_ended and not correlated
    usual_steps = sampler.target_accept <= Sampler.target_accept
    shallow = {"maxdepth": _DEPTH_FROM_PEAK if from_peak and usual_steps else _DEPTH}
    settings |= shallow | _CORRELATED if correlated else shallow if cheap else {}
    seeds = np.random.SeedSequence(sampler_seed(seed)).generate_state(sampler.chains).tolist()
    with ExitStack() as stack:
        chains = [stack.enter_context(closing(NutsChain(density, scatter, seed=own, **settings))) for own in seeds]
        advance = stack.enter_context(reporting("Sampling", 100, sampler.progress))
        team = _Team(chains, sampler.cores or sampler.chains, advance, tune + draws)
        for trial in (rows for rows in _TRIALS if rows.stop <= tune and not cheap):
            stuck = np.flatnonzero(_stuck_shares(team, trial, correlated) > _MOST_STUCK)
            if len(stuck) == 1:  # an unlucky start does that to one chain in some thousands, on any series
                chains[stuck[0]].restart()
            if (share := _stuck_shares(team, trial, correlated).mean()) > _MOST_STUCK:
                raise FailedRun(f"it was stuck in {share:.0%} of its trial draws")
        if sampler.open_ended:
            draws = _draws_needed(team, sampler, most, _ALLOWANCE[correlated], shortfall)
        team.run_to(tune + draws)
        kept = slice(tune, tune + draws)
        return NutsChains(team.points(kept), {ours: team.statistic(name, kept) for name, ours in _STATISTICS.items()})


class _Team:
    """Chains that keep pace with one another. The progress bar counts hundredths of the `expected` rows."""

    def __init__(self, chains: list[NutsChain], cores: int, advance: Advance, expected: int) -> None:
        self._chains, self._cores, self._advance, self._expected = chains, cores, advance, expected
        self._began, self._shown = time.monotonic(), 0

    def run_to(self, rows: int) -> None:
        """Run until each chain has this many rows, and pause it there."""
        while active := [chain for chain in self._chains if chain.rows < rows][: self._cores]:
            seconds = float(np.clip(_POLL_SHARE * (time.monotonic() - self._began), *_POLL_SECONDS))
            try:
                for chain in active:
                    chain.run()
                for chain in active:
                    chain.look(seconds / len(active))
                    if chain.rows >= rows:
                        chain.pause()
            except RuntimeError as error:
                raise FailedRun(str(error)) from error
            while self._shown < min(100, 100 * np.mean([chain.rows for chain in self._chains]) // self._expected):
                self._advance()
                self._shown += 1

    def points(self, rows: slice) -> Floats:
        """The points in these rows, by chain."""
        return np.stack([chain.points(rows) for chain in self._chains])

    def statistic(self, name: str, rows: slice) -> np.ndarray:
        """One of nutpie's statistics in these rows, by chain."""
        return np.stack([chain.statistic(name, rows) for chain in self._chains])


def _stuck_shares(team: _Team, trial: slice, correlated: bool) -> Floats:
    """Run to the end of the trial, and return the share of its steps in which each chain was stuck."""
    team.run_to(trial.stop)
    crawling = correlated & (team.statistic("step_size", trial) < _TINY_STEP)
    return (team.statistic("maxdepth_reached", trial) | crawling).mean(axis=1)


def _draws_needed(team: _Team, sampler: Sampler, most: int, per_row: int, shortfall: Callable[[Floats], float]) -> int:
    """Draw until the points suffice or the allowance is spent, and return each chain's count."""
    tune, wanted = sampler.tune, sampler.draws
    draws = max(_FEWEST_DRAWS, round(_LEAST_SHARE * wanted))
    allowance = per_row * (tune + wanted) * max(sampler.chains, 4)  # fewer chains must each run for longer
    while True:
        team.run_to(tune + draws)
        steps = team.statistic("n_steps", slice(tune + draws)).sum(axis=0, dtype=float)
        affordable = min(most, draws + int((allowance - steps.sum()) / steps[tune:].mean()))
        if draws >= wanted and affordable > draws and (factor := shortfall(team.points(slice(tune, tune + draws)))) > 1:
            wanted = math.ceil(draws * np.clip(1.05 * factor, _LEAST_GROWTH, _MOST_GROWTH))
        if min(wanted, affordable) <= draws:
            return draws
        draws = min(wanted, affordable)
