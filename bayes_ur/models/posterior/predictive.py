"""What the draws say of single periods: errors, weights, likelihoods, and values still to come."""

from collections.abc import Iterator

import numpy as np

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.regression import complete_rows
from bayes_ur.core.sample import Sample
from bayes_ur.models.components.base import FEW_DRAWS, Paths
from bayes_ur.models.draws import Draws
from bayes_ur.models.filtering import ERROR_SCALE
from bayes_ur.models.history import History
from bayes_ur.models.specification import Specification

_BLOCK = 100_000  # draws times periods at a time, which bounds the memory
_AVERAGING_WORK = 500_000  # draws times periods


def histories(sample: Sample, model: Specification, draws: Draws, first: int = 0) -> Iterator[History]:
    """The filter over the periods from `first` on, for a block of the draws at a time."""
    times, matrix = np.arange(first, sample.length), sample.terms.matrix(sample.length)[first:]
    observed, size = sample.observed[first:], max(1, _BLOCK // len(times))
    for part in (draws.take(slice(start, start + size)) for start in range(0, draws.count, size)):
        y = np.tile(sample.filled[first:], (part.count, 1))
        if "gaps" in part and not observed.all():
            y[:, ~observed] = part["gaps"][:, -np.count_nonzero(~observed) :]
        u, pacf = model.dynamics.filtered(sample, part, y, _means(model, part, matrix, times))
        moves = model.path.moves(part, sample.length)
        yield History.of(u, pacf, part, suspect=observed.astype(float), wide=bool(model.start), moves=moves)


def thinned_histories(sample: Sample, model: Specification, draws: Draws, most: int) -> Iterator[History]:
    """The filter for at most so many draws. A long series gets fewer, though enough for a band in each period."""
    return histories(sample, model, draws.thinned(min(most, max(FEW_DRAWS, _AVERAGING_WORK // sample.length))))


def precision_weights(history: History) -> Floats:
    """Each value's mean precision, where the Student-t is a scale mixture of normals. A recording error has none."""
    nu = history.draws["nu"][:, None, None]
    return (history.clean_after * (1 + 1 / nu) / (1 + history.errors**2 / nu)).sum(axis=-1)


def predicted_rows(sample: Sample, model: Specification, order: int = 0) -> Positions:
    """The observations whose predictions all models of this `order`, or of the sample's, make on equal terms."""
    return np.intersect1d(model.dynamics.rows(sample), complete_rows(sample.values, max(order, sample.order)))


def log_likelihoods(sample: Sample, model: Specification, draws: Draws, rows: Positions) -> Floats:
    """The log density of these observations, each given those before it, in the units of the series."""
    return np.concatenate([part.log_densities[:, rows] for part in histories(sample, model, draws)]) - np.log(
        sample.scale
    )


def predicted_changes(
    sample: Sample, model: Specification, draws: Draws, rows: Positions, rng: np.random.Generator
) -> Floats:
    """A draw of each of these observations' change, given the observations before it."""
    found = []
    for history in histories(sample, model, draws):
        states = _happens(history.chances[:, rows, 1], rng).astype(int)[..., None]
        errors, precisions = (
            np.take_along_axis(x[:, rows], states, -1)[..., 0] for x in (history.errors, history.precisions)
        )
        shocks = model.shocks.draw(history.draws, len(rows), rng)
        wrong = _happens(np.broadcast_to(history.draws["outlier_share"][:, None], shocks.shape), rng)
        shocks[wrong] = ERROR_SCALE * rng.standard_cauchy(np.count_nonzero(wrong))
        found.append((shocks - errors) / precisions)
    return np.diff(sample.values)[rows - 1] + np.concatenate(found) * sample.scale


def future_values(
    sample: Sample, model: Specification, draws: Draws, matrix: Floats, rng: np.random.Generator
) -> Iterator[Floats]:
    """For each coming period, whose terms are a row of `matrix`, the value of one simulated path for each draw."""
    first = 0 if model.remembers else max(0, sample.length - 2 * sample.order)
    ends = [
        part.last_state(_happens(part.wrong[:, -1], rng).astype(int)) for part in histories(sample, model, draws, first)
    ]
    lags, variance, doubt = map(np.concatenate, zip(*ends, strict=True))
    lags[doubt > 0, 0] += np.sqrt(doubt[doubt > 0]) * rng.standard_normal(np.count_nonzero(doubt > 0))
    paths = Paths(model.dynamics.last_lags(sample, lags), variance, *np.zeros((4, draws.count)))
    for time, row in enumerate(matrix, sample.length):
        paths.mean = _means(model, draws, row[None], np.array([time]))[:, 0]
        for part in model.parts:
            part.step(paths, draws, rng)
        yield paths.value * sample.scale + row @ sample.removed


def _means(model: Specification, draws: Draws, matrix: Floats, times: Positions) -> Floats:
    return draws["terms"] @ matrix.T + sum(part.mean(draws, times) for part in model.parts)


def _happens(chances: Floats, rng: np.random.Generator) -> np.ndarray:
    """Whether each event does. Those that cannot take no random numbers."""
    return rng.random(chances.shape) < chances if chances.any() else np.zeros(chances.shape, dtype=bool)
