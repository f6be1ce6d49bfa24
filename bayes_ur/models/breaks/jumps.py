"""The moves between modes, which propose all the dates together with φ.

"No break and ρ near 1" and "breaks and a low ρ" are far apart, and no single change connects them. A move picks a
sketch of another mode, draws the dates from it, and carries φ to the matching place in it (Green 2003).
"""

import math
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.jit import jit
from bayes_ur.core.whitening import add_scaled
from bayes_ur.models.breaks.collapsed import design, draw_coefficients, draw_sigma, regress
from bayes_ur.models.breaks.continuous import LEAST_NU, log_pacf_density, log_scale_density, prediction_errors
from bayes_ur.models.breaks.dates import log_target, used
from bayes_ur.models.breaks.problem import BreakModel, PriorTables, State


class Modes(NamedTuple):
    """Sketches of the posterior given each count of breaks, an equal number for each count and in its order.

    A sketch has the means and spreads of artanh φ and, last, of log ν; for each break the cumulative probability of
    its date; and the roots of the mean weights.
    """

    means: Floats
    spreads: Floats
    cumulative: Floats
    roots: Floats


class Proposal(NamedTuple):
    """New dates and φ, from the sketch `there`. `log_ratio` holds φ's prior and the chances of the move."""

    here: int
    there: int
    dates: Positions
    pacf: Floats
    log_ratio: float


@jit
def _propose(model: BreakModel, priors: PriorTables, modes: Modes, state: State, rng: np.random.Generator) -> Proposal:
    n, each = len(state.series), len(modes.means) // len(model.log_set_prior)
    old = used(state.dates, n)
    here, there = each * len(old) + int(rng.random() * each), int(rng.random() * len(modes.means))
    dates, pacf, ratio = np.full(len(state.dates), n), np.empty(len(state.pacf)), 0.0
    for k in range(there // each):
        dates[k] = np.searchsorted(modes.cumulative[there, k], 1 - rng.random())
        ratio -= math.log(modes.cumulative[there, k, dates[k]] - modes.cumulative[there, k, dates[k] - 1])
        if k and dates[k] - dates[k - 1] < model.regime:
            ratio = -math.inf
    for k, date in enumerate(old):
        ratio += math.log(modes.cumulative[here, k, date] - modes.cumulative[here, k, date - 1])
    for lag, value in enumerate(state.pacf):
        stretch = modes.spreads[there, lag] / modes.spreads[here, lag]
        pacf[lag] = math.tanh(modes.means[there, lag] + stretch * (math.atanh(value) - modes.means[here, lag]))
        ratio += math.log(stretch * (1 - pacf[lag] ** 2) / (1 - value**2))
        ratio += log_pacf_density(priors, lag, pacf[lag]) - log_pacf_density(priors, lag, value)
    return Proposal(here, there, dates, pacf, ratio)


@jit
def _accept(state: State, move: Proposal) -> None:
    for k, date in enumerate(move.dates):
        state.dates[k] = date
    for lag, value in enumerate(move.pacf):
        state.pacf[lag] = value


@jit
def jump(
    model: BreakModel, priors: PriorTables, modes: Modes, state: State, current: float, rng: np.random.Generator
) -> float:
    """Move given the weights, with all else integrated out. Takes and returns the `log_target`."""
    move = _propose(model, priors, modes, state, rng)
    proposed = log_target(model, state, move.dates, move.pacf) if move.log_ratio > -math.inf else -math.inf
    if not proposed - current + move.log_ratio > -rng.standard_exponential():
        return current
    _accept(state, move)
    return proposed


@jit
def leap(
    model: BreakModel,
    priors: PriorTables,
    modes: Modes,
    state: State,
    errors: Floats,
    sigma: float,
    rng: np.random.Generator,
) -> tuple[Floats, float]:
    """Move with the weights integrated out, and ν too. Takes and returns the prediction errors and σ.

    A step in the series is either a break or one huge shock at a unit root, and weights that suit the one forbid the
    other. So the mean, the gaps and σ are proposed from the normal regression under the new sketch's own weights.
    """
    move, n, nu = _propose(model, priors, modes, state, rng), len(errors), state.nu[0]
    ratio, new_nu = move.log_ratio, nu
    if priors.nu[0] < priors.nu[1]:
        stretch = modes.spreads[move.there, -1] / modes.spreads[move.here, -1]
        new_nu = math.exp(modes.means[move.there, -1] + stretch * (math.log(nu) - modes.means[move.here, -1]))
        ratio += math.log(stretch * new_nu / nu) if max(priors.nu[0], LEAST_NU) < new_nu < priors.nu[1] else -math.inf
    if not ratio > -math.inf:
        return errors, sigma

    old, new = used(state.dates, n), used(move.dates, n)
    rows, here, there = design(model, state.series, new), modes.roots[move.here], modes.roots[move.there]
    fit = regress(model, rows, model.gaps, move.pacf, there)
    if fit.log_likelihood == -math.inf:
        return errors, sigma
    new_sigma = draw_sigma(fit.lower[-1, -1] ** 2, n - len(model.gaps) - len(model.basis), model.sigma_floor, rng)
    coefficients, pulses = draw_coefficients(fit, new_sigma, rng)
    deviations = rows[-1]
    for i, at in enumerate(model.gaps):
        deviations[at] -= pulses[i]
    for i, coefficient in enumerate(coefficients):
        add_scaled(deviations, -coefficient, rows[i])
    new_errors = prediction_errors(deviations, move.pacf)

    ratio += fit.log_likelihood - regress(model, design(model, state.series, old), model.gaps, state.pacf, here)[0]
    ratio += model.log_set_prior[len(new)] - model.log_set_prior[len(old)]
    ratio += _t_over_normal(priors, new_errors, new_sigma, new_nu, there) - _t_over_normal(
        priors, errors, sigma, nu, here
    )
    if not -rng.standard_exponential() < ratio < math.inf:
        return errors, sigma
    _accept(state, move)
    state.nu[0] = new_nu
    for i, at in enumerate(model.gaps):
        state.series[at] -= pulses[i]
    return new_errors, new_sigma


@jit
def _t_over_normal(priors: PriorTables, errors: Floats, sigma: float, nu: float, roots: Floats) -> float:
    """The log of the errors' Student-t density, times ν's prior, over their weighted normal density."""
    total = log_scale_density(priors, errors, errors[:0], sigma, nu) + (len(errors) + 1) * math.log(sigma)
    for t, error in enumerate(errors):
        total += 0.5 * (roots[t] * error / sigma) ** 2
    return total
