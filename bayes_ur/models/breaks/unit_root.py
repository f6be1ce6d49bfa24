"""The evidence for a unit root, φ₁ = 1, with the breaks summed out.

Given a draw's dates, later φ and weights, the likelihood of φ₁ is known in closed form, and an average of those
curves gives its marginal likelihood (Savage and Dickey's ratio, Rao–Blackwellised). But the posterior's draws may all
have breaks that a unit root would do without, and then they say little about φ₁ = 1. So short runs, held at values of
φ₁ on the way up to 1, add draws of their own, and bridge sampling weighs them all together (Geyer 1994).
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import minimize
from scipy.special import logsumexp, ndtr

from bayes_ur.core.arrays import Bools, Floats
from bayes_ur.core.sample import Sample
from bayes_ur.models.breaks.chains import NO_MODES, Chain, advance
from bayes_ur.models.breaks.collapsed import along_first_pacf
from bayes_ur.models.breaks.continuous import prediction_errors
from bayes_ur.models.breaks.draws import NamedDraws, break_means, flattened
from bayes_ur.models.breaks.prior import BreakPrior
from bayes_ur.models.breaks.problem import (
    EDGE,
    BreakModel,
    LogPacfPrior,
    PriorTables,
    State,
    make_model,
    tabulate,
)
from bayes_ur.models.breaks.sweep import empty_trace, run
from bayes_ur.models.laws import Law

_FEWEST_CURVES, _CURVES = 100, 1000  # from each run
_CURVE_WORK = 200_000  # curves times periods
_MOST_RUNGS = 5
_RUNG_SPACING = 2.5  # standard errors of φ₁
_WARM_UP, _APART = 50, 2  # sweeps
_BATCHES = 10
_CELLS = 8  # of the quadrature, between two nodes


class UnitRootEvidence:
    """The marginal likelihood of φ₁, from the draws of `sample_breaks` and the arguments that made them."""

    def __init__(
        self,
        sample: Sample,
        prior: BreakPrior,
        draws: NamedDraws,
        *,
        log_pacf_prior: LogPacfPrior,
        nu: Law | None,
        sigma_floor: float,
        seed: int,
    ) -> None:
        model, priors = make_model(sample, prior, sigma_floor)[0], tabulate(log_pacf_prior, sample.order, nu)
        rng = np.random.default_rng([seed, 1])
        kept = flattened(draws, min(max(_CURVE_WORK // sample.length, _FEWEST_CURVES), _CURVES))
        # In the angle arccos φ₁, the standard error is about 1/√n everywhere, and the unit root is at 0.
        angles = np.arccos(kept["pacf"][:, 0])
        rungs = _rungs(angles, sample.n)
        self._nodes = _nodes(angles, rungs)
        self._cells = np.interp(np.arange(0, len(self._nodes) - 0.99, 1 / _CELLS), range(len(self._nodes)), self._nodes)

        def curve(state: State) -> tuple[Floats, float]:
            dates = state.dates[state.dates < sample.length]
            logs = along_first_pacf(model, state.series, dates, state.pacf, state.roots, np.cos(self._nodes))
            return np.maximum(logs - logs.max(), -1e15), float(np.log1p(-state.pacf[1:]).sum())

        found = [curve(state) for state in _states(sample, kept, rng)]
        nearest = next(_states(sample, {name: values[[angles.argmin()]] for name, values in kept.items()}, rng))
        for rung in rungs:
            found += map(curve, _held_at(math.cos(rung), model, priors, nearest, len(angles), rng))
        logs, log_stretches = map(np.array, zip(*found, strict=True))

        # Each run's density of the dates, the later φ and the weights is the same function times one of these.
        own = np.array([self._log_mean(logs, priors), *logs.T[np.searchsorted(self._nodes, rungs)]])
        constants, batch = _log_constants(own), np.tile(np.arange(len(angles)) * _BATCHES // len(angles), len(own))

        def weighted(rows: Bools) -> Floats:
            mixture = logsumexp(own[:, rows] - _log_constants(own[:, rows], constants)[:, None], axis=0)
            return logs[rows] - mixture[:, None]

        # From all the draws, and then without each batch of them in turn, for the jackknife.
        self._curves = np.array([logsumexp(weighted(batch != out), axis=0) for out in range(-1, _BATCHES)])
        at_one = logsumexp(weighted(batch >= 0)[:, 0] - log_stretches) - self._log_mean(self._curves[:1], priors)[0]
        #: The posterior density of ρ at 1.
        self.density_at_one = math.exp(at_one + priors.log_densities[0, -1] - _log_total(priors))

    def bayes_factor(self, log_alternative: Callable[[Floats], Floats]) -> tuple[float, float]:
        """The Bayes factor for φ₁ = 1 against a prior for φ₁, and its Monte Carlo error.

        `log_alternative` takes a column of values to their log densities, which may lack a constant.
        """
        logs = self._curves[:, 0] - self._log_mean(self._curves, tabulate(log_alternative, 1, None))
        factor = math.exp(min(logs[0], 700))
        return factor, factor * float(logs[1:].std()) * math.sqrt(_BATCHES - 1)

    def _log_mean(self, logs: Floats, priors: PriorTables) -> Floats:
        """The log of each curve's mean under the prior of φ₁."""
        masses = np.diff(np.interp(self._cells, np.arccos(priors.grid[::-1]), _above(priors)))
        middles = (self._cells[1:] + self._cells[:-1]) / 2
        return logsumexp(PchipInterpolator(self._nodes, logs, axis=1)(middles), b=masses / masses.sum(), axis=1)


def _above(priors: PriorTables) -> Floats:
    """The prior mass of φ₁ above each node of the grid, from the top down, if its density were 1 at its highest."""
    heights = np.exp(priors.log_densities[0, ::-1] - priors.log_densities[0].max())
    return np.append(0, np.cumsum((heights[1:] + heights[:-1]) / 2 * -np.diff(priors.grid[::-1])))


def _log_total(priors: PriorTables) -> float:
    return math.log(_above(priors)[-1]) + priors.log_densities[0].max()


def _rungs(angles: Floats, n: int) -> Floats:
    """The angles at which runs are held: from just beyond the draws to the unit root."""
    start = float(np.quantile(angles, 0.2))
    count = min(math.ceil(start * math.sqrt(n) / _RUNG_SPACING), _MOST_RUNGS)
    return np.linspace(start, min(0.01 / math.sqrt(n), start / 2), count + 1)[1:]


def _nodes(angles: Floats, rungs: Floats) -> Floats:
    """Angles that resolve the draws' bulk, the approach to the unit root, and the rest of the range."""
    bulk = np.quantile(angles, ndtr(np.linspace(-2.4, 2.4, 13)))
    beyond = np.array([0.5, 1, 2, 4]) * angles.std()
    approach = bulk[0] * np.array([0.12, 0.25, 0.5, 0.75])
    nodes = np.concatenate([bulk, bulk[0] - beyond, bulk[-1] + beyond, approach, np.linspace(0, np.pi, 15)])
    return np.union1d(np.clip(nodes, np.arccos(EDGE), np.pi - 1e-3), rungs)


def _states(sample: Sample, draws: NamedDraws, rng: np.random.Generator) -> Iterator[State]:
    """The state of a chain at each draw, with weights drawn afresh."""
    matrix, series, times = sample.terms.matrix(sample.length), sample.standardised.copy(), np.arange(sample.length)
    for row in range(len(draws["sigma"])):
        draw = {name: np.array(values[row]) for name, values in draws.items()}
        series[~sample.observed] = draw.get("gaps", ())
        rest, roots, nu = series - matrix @ draw["terms"], np.ones(sample.length), float(draw.get("nu", np.inf))
        if nu < np.inf:
            errors = prediction_errors(rest - break_means(draw, times)[0], draw["pacf"]) / draw["sigma"]
            roots = np.sqrt(rng.chisquare(nu + 1, sample.length) / (nu + errors**2))
        dates = draw["break_position"].astype(np.intp)
        yield State(rest, np.zeros(matrix.shape[1]), draw["pacf"], dates, roots, np.array([nu]))


def _held_at(
    first_pacf: float, model: BreakModel, priors: PriorTables, state: State, count: int, rng: np.random.Generator
) -> Iterator[State]:
    """Move `state` to this φ₁, and yield it `count` times from a run that holds it there."""
    state.pacf[0], held = first_pacf, priors._replace(holds_first=True)
    advance([Chain(model, state, empty_trace(model, state, _WARM_UP), rng)], held)
    trace = empty_trace(model, state, _APART)
    for _ in range(count):
        run(model, held, NO_MODES, state, trace, 0, _APART, rng)
        yield state


def _log_constants(logs: Floats, start: Floats | None = None) -> Floats:
    """The log of each run's normalising constant, from every draw's log density under every run.

    The runs have equally many draws, which come in their order.
    """
    runs = len(logs)

    def loss(constants: Floats) -> tuple[float, Floats]:
        scaled = logs - constants[:, None]
        shares = np.exp(scaled - (top := scaled.max(axis=0)))
        totals = shares.sum(axis=0)
        return (top + np.log(totals)).mean() + constants.mean(), 1 / runs - (shares / totals).mean(axis=1)

    if start is None:  # each step's log ratio lies between the typical values that the runs on either side give
        typical = np.median(np.diff(logs, axis=0).reshape(runs - 1, runs, -1), axis=-1)
        start = np.append(0, np.cumsum((typical.diagonal() + typical.diagonal(1)) / 2))
    return minimize(loss, start, jac=True, method="BFGS").x
