"""The moves of the dates: one break drawn afresh, one nudged, or all of them proposed together with φ."""

import math
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.jit import jit
from bayes_ur.models.breaks.collapsed import design, regress
from bayes_ur.models.breaks.continuous import log_pacf_density
from bayes_ur.models.breaks.problem import Model, Priors, State
from bayes_ur.models.breaks.scan import scan


class Modes(NamedTuple):
    """Sketches of the posterior given each count of breaks, an equal number for each count and in its order.

    A sketch has the mean of artanh φ, its spread, and for each break the cumulative probability of its date.
    """

    means: Floats
    spreads: Floats
    cumulative: Floats


@jit
def used(dates: Positions, length: int) -> Positions:
    """The dates without their padding."""
    count = 0
    while count < len(dates) and dates[count] < length:
        count += 1
    return dates[:count]


@jit
def log_target(model: Model, state: State, dates: Positions, pacf: Floats) -> float:
    """The collapsed log likelihood plus the dates' log prior."""
    n, last = len(state.series), 0
    dates = used(dates, n)
    for date in dates:
        if date - last < model.regime or n - date < model.regime:
            return -math.inf
        last = date
    fit = regress(model, design(model, state.series, dates), model.gaps, pacf, state.roots)
    return fit.log_likelihood + model.log_set_prior[len(dates)]


@jit
def redraw_one(model: Model, state: State, rng: np.random.Generator) -> None:
    """Empty one of the places for a break, and fill it from its conditional law: with any date, or with none."""
    n, places, dates = len(state.series), len(model.log_set_prior) - 1, state.dates
    for k in range(int(rng.random() * places), places):
        dates[k] = dates[k + 1] if k + 1 < places else n
    count = len(used(dates, n))
    logs = scan(model, state.series, dates[:count], state.pacf, state.roots)
    # A set of dates can be spread over the places in places!/(places − count)! ways, which share its probability.
    logs[n] += model.log_set_prior[count] - model.log_set_prior[count + 1] + math.log(places - count)
    top, total = logs.max(), 0.0
    for t in range(n + 1):
        if logs[t] > top - 40:
            total += math.exp(logs[t] - top)
        logs[t] = total
    date = min(np.searchsorted(logs, (1 - rng.random()) * total), n) if total > 0 else n
    while count and dates[count - 1] > date:
        dates[count] = dates[count - 1]
        count -= 1
    dates[count] = date


@jit
def nudge_one(model: Model, state: State, current: float, rng: np.random.Generator) -> float:
    """Propose to move a break a little, with the gaps integrated out, so that it can cross one. Returns the target."""
    n = len(state.series)
    count = len(used(state.dates, n))
    if count == 0:
        return current
    dates, which = state.dates.copy(), int(rng.random() * count)
    distance = int((len(model.gaps) + 2.0) ** rng.random())
    dates[which] += distance if rng.random() < 0.5 else -distance
    proposed = log_target(model, state, dates, state.pacf) if dates[which] < n else -math.inf
    if not proposed - current > -rng.standard_exponential():
        return current
    state.dates[which] = dates[which]
    return proposed


@jit
def jump(model: Model, priors: Priors, modes: Modes, state: State, current: float, rng: np.random.Generator) -> float:
    """Propose the dates from another sketch, and carry φ to the matching place in it (Green 2003). Returns the target.

    This is the way between "no break and ρ near 1" and "breaks and a low ρ", which no single change connects.
    """
    n, each = len(state.series), len(modes.means) // len(model.log_set_prior)
    old = used(state.dates, n)
    here, there = each * len(old) + int(rng.random() * each), int(rng.random() * len(modes.means))
    dates, pacf, ratio = np.full(len(state.dates), n), np.empty(len(state.pacf)), 0.0
    for k in range(there // each):
        dates[k] = np.searchsorted(modes.cumulative[there, k], 1 - rng.random())
        ratio -= math.log(modes.cumulative[there, k, dates[k]] - modes.cumulative[there, k, dates[k] - 1])
    for k, date in enumerate(old):
        ratio += math.log(modes.cumulative[here, k, date] - modes.cumulative[here, k, date - 1])
    for lag, value in enumerate(state.pacf):
        stretch = modes.spreads[there, lag] / modes.spreads[here, lag]
        pacf[lag] = math.tanh(modes.means[there, lag] + stretch * (math.atanh(value) - modes.means[here, lag]))
        ratio += math.log(stretch * (1 - pacf[lag] ** 2) / (1 - value**2))
        ratio += log_pacf_density(priors, lag, pacf[lag]) - log_pacf_density(priors, lag, value)
    proposed = log_target(model, state, dates, pacf) if ratio > -math.inf else -math.inf
    if not proposed - current + ratio > -rng.standard_exponential():
        return current
    for k, date in enumerate(dates):
        state.dates[k] = date
    for lag, value in enumerate(pacf):
        state.pacf[lag] = value
    return proposed
