"""The moves of single dates: one break drawn afresh, or one nudged."""

import math

import numpy as np

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.jit import jit
from bayes_ur.models.breaks.collapsed import design, regress
from bayes_ur.models.breaks.problem import BreakModel, State
from bayes_ur.models.breaks.scan import scan


@jit
def used(dates: Positions, length: int) -> Positions:
    """The dates without their padding."""
    count = 0
    while count < len(dates) and dates[count] < length:
        count += 1
    return dates[:count]


@jit
def log_target(model: BreakModel, state: State, dates: Positions, pacf: Floats) -> float:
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
def redraw_one(model: BreakModel, state: State, rng: np.random.Generator) -> None:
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
    date = int(np.searchsorted(logs, (1 - rng.random()) * total)) if total > 0 else n
    while count and dates[count - 1] > date:
        dates[count] = dates[count - 1]
        count -= 1
    dates[count] = date


@jit
def nudge_one(model: BreakModel, state: State, current: float, rng: np.random.Generator) -> float:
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
