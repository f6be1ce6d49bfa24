"""The moves of φ, ν and the weights. Each parameter is slice-sampled (Neal 2003), so nothing needs tuning."""

import math

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.core.whitening import whiten
from bayes_ur.models.breaks.collapsed import CollapsedFit, filters_of, regress
from bayes_ur.models.breaks.problem import BreakModel, PriorTables, State
from bayes_ur.models.interpolation import interpolated

_SHRINKS = 200  # a slice that is still not found has shrunk to the present point
_NU_WINDOW = 4.0  # in log ν
LEAST_NU = 1e-3


@jit
def log_pacf_density(priors: PriorTables, lag: int, value: float) -> float:
    """The log prior of one partial autocorrelation, by interpolation."""
    grid, logs = priors.grid, priors.log_densities
    if not grid[0] < value <= grid[-1]:
        return -math.inf
    at = np.searchsorted(grid, value)
    if min(logs[lag, at - 1], logs[lag, at]) == -math.inf:
        return -math.inf
    return logs[lag, at] + (logs[lag, at - 1] - logs[lag, at]) * (grid[at] - value) / (grid[at] - grid[at - 1])


@jit
def draw_first_pacf(
    model: BreakModel, priors: PriorTables, state: State, rows: Floats, current: float, rng: np.random.Generator
) -> CollapsedFit:
    """Draw φ₁ from the collapsed likelihood, whose log is now `current`, and return the regression there."""
    start, low, high = state.pacf[0], -1.0, 1.0
    height = current + log_pacf_density(priors, 0, start) - rng.standard_exponential()
    for _ in range(0 if priors.holds_first else _SHRINKS):
        value = state.pacf[0] = low + (high - low) * rng.random()
        log_prior = log_pacf_density(priors, 0, value)
        if log_prior > -math.inf:
            fit = regress(model, rows, model.gaps, state.pacf, state.roots)
            if fit.log_likelihood + log_prior > height:
                return fit
        low, high = (value, high) if value < start else (low, value)
    state.pacf[0] = start
    return regress(model, rows, model.gaps, state.pacf, state.roots)


@jit
def prediction_errors(deviations: Floats, pacf: Floats) -> Floats:
    """The errors of the series' deviations from its mean, all on the scale σ."""
    filters, weights = filters_of(pacf)
    return whiten(filters, weights, deviations.reshape(1, -1))[0]


@jit
def draw_later_pacf(
    priors: PriorTables, state: State, deviations: Floats, sigma: float, rng: np.random.Generator
) -> None:
    """Draw each later φ given the mean. The sum of squares is a parabola in it, which three points fix."""
    squares = np.empty(3)
    for lag in range(1, len(state.pacf)):
        start, low, high = state.pacf[lag], -1.0, 1.0
        for point in range(3):
            state.pacf[lag] = point - 1.0
            errors, total = prediction_errors(deviations, state.pacf), 0.0
            for t in range(len(errors)):
                total += (errors[t] * state.roots[t]) ** 2
            squares[point] = total / (2 * sigma * sigma)
        slope, bend = (squares[2] - squares[0]) / 2, (squares[2] + squares[0]) / 2 - squares[1]
        value, height, state.pacf[lag] = start, math.nan, start
        for attempt in range(_SHRINKS):
            density = (lag + 1) / 2 * math.log1p(-value * value) - value * (slope + bend * value)
            density += log_pacf_density(priors, lag, value)
            if not attempt:
                height = density - rng.standard_exponential()
            elif density > height:
                state.pacf[lag] = value
                break
            else:
                low, high = (value, high) if value < start else (low, value)
            value = low + (high - low) * rng.random()


@jit
def log_scale_density(priors: PriorTables, errors: Floats, sizes: Floats, sigma: float, nu: float) -> float:
    """The part of the log posterior that holds σ and ν, without the weights. `sizes` are over their prior sds."""
    n, total = len(errors), -(len(errors) + len(sizes) + 1) * math.log(sigma)
    for size in sizes:
        total -= 0.5 * ((size / sigma) ** 2 + math.log(2 * math.pi))
    if nu == math.inf:
        for error in errors:
            total -= 0.5 * (error / sigma) ** 2
        return total
    tails, unit = 0.0, 1 / (nu * sigma * sigma)
    for error in errors:
        tails += math.log(1 + error * error * unit)
    total += n * (math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2) - 0.5 * math.log(nu / 2)) - (nu + 1) / 2 * tails
    return total + (priors.nu[2] - 1) * math.log(nu) - priors.nu[3] * nu + interpolated(priors.nu_table, nu)[0]


@jit
def draw_nu(
    priors: PriorTables, errors: Floats, sizes: Floats, sigma: float, nu: float, floor: float, rng: np.random.Generator
) -> tuple[float, float]:
    """Draw ν, and return σ and ν.

    Mostly σ moves in proportion to ν/(ν + 1), which makes the two orthogonal. At its floor it has to stay put.
    """
    power, start = 1.0 if rng.random() < 0.8 else 0.0, math.log(nu)
    height = log_scale_density(priors, errors, sizes, sigma, nu) + math.log(sigma * nu) - rng.standard_exponential()
    low = start - _NU_WINDOW * rng.random()
    low, high = max(low, math.log(max(priors.nu[0], LEAST_NU))), min(low + _NU_WINDOW, math.log(priors.nu[1]))
    for _ in range(_SHRINKS):
        value = low + (high - low) * rng.random()
        tried = math.exp(value)
        scale = sigma * (tried / (tried + 1) * (nu + 1) / nu) ** power
        if scale > floor and log_scale_density(priors, errors, sizes, scale, tried) + math.log(scale * tried) > height:
            return scale, tried
        low, high = (value, high) if value < start else (low, value)
    return sigma, nu


@jit
def draw_roots(roots: Floats, errors: Floats, sigma: float, nu: float, rng: np.random.Generator) -> None:
    """Draw the weights of Student-t errors, and write their square roots."""
    for t in range(len(errors)):
        roots[t] = math.sqrt(2 * rng.standard_gamma((nu + 1) / 2) / (nu + (errors[t] / sigma) ** 2))
