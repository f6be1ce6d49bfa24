"""The likelihood of one more break at every date at once, in time proportional to the length of the series."""

import math

import numpy as np

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.jit import jit
from bayes_ur.core.whitening import add_scaled
from bayes_ur.models.breaks.collapsed import design, filters_of, over_sigma, regress
from bayes_ur.models.breaks.problem import BreakModel


@jit
def scan(model: BreakModel, series: Floats, dates: Positions, pacf: Floats, roots: Floats) -> Floats:
    """The log likelihood with a further break at each date, −∞ where there is no room, and last with none.

    The series counts as complete: its gaps hold their current draws.
    """
    fit, n = regress(model, design(model, series, dates), model.gaps[:0], pacf, roots), len(series)
    filters, weights = filters_of(pacf)
    # For the step and the ramp at each date: their products with each other, less what the present rows explain.
    steps, mixed, ramps = _own_products(filters, weights, roots)
    on_step, on_ramp, size = np.empty(n), np.empty(n), len(fit.white)
    for i in range(size):
        row = fit.white[i]
        for j in range(i):
            add_scaled(row, -fit.lower[i, j], fit.white[j])
        if i < size - 1:
            row /= fit.lower[i, i]
        _products_with(row * roots, filters, weights, on_step, on_ramp)
        if i < size - 1:
            for t in range(n):
                steps[t] -= on_step[t] * on_step[t]
                mixed[t] -= on_step[t] * on_ramp[t]
                ramps[t] -= on_ramp[t] * on_ramp[t]

    squares, freedom, sds = fit.lower[-1, -1] ** 2, n - len(model.basis), model.size_sds
    rest = fit.log_likelihood - over_sigma(squares, freedom, model.sigma_floor)
    logs = np.full(n + 1, -math.inf)
    for k in range(len(dates) + 1):
        start, stop = dates[k - 1] if k else 0, dates[k] if k < len(dates) else n
        for t in range(start + model.regime, stop - model.regime + 1):
            pivot = steps[t] + 1 / sds[0] ** 2
            gain, volume = on_step[t] ** 2 / pivot, pivot * sds[0] ** 2
            if len(sds) > 1:
                second = ramps[t] + 1 / sds[1] ** 2 - mixed[t] ** 2 / pivot
                gain += (on_ramp[t] - mixed[t] * on_step[t] / pivot) ** 2 / second
                volume *= second * sds[1] ** 2
            if volume > 0 and gain < squares:
                logs[t] = rest - 0.5 * math.log(volume) + over_sigma(squares - gain, freedom, model.sigma_floor)
    logs[n] = fit.log_likelihood
    return logs


@jit
def _products_with(row: Floats, filters: Floats, weights: Floats, on_step: Floats, on_ramp: Floats) -> None:
    """The products of `row` with the whitened step and ramp at each date: sums from the end of Wᵀ·row."""
    order, n = len(weights) - 1, len(row)
    pulses = np.zeros(n)
    for j in range(order + 1):
        add_scaled(pulses[order - j : n - j], filters[order, j], row[order:])
    for t in range(order):
        for j in range(t + 1):
            pulses[t - j] += weights[t] * filters[t, j] * row[t]
    step = ramp = 0.0
    for t in range(n - 1, -1, -1):
        step += pulses[t]
        ramp += step
        on_step[t], on_ramp[t] = step, ramp


@jit
def _own_products(filters: Floats, weights: Floats, roots: Floats) -> tuple[Floats, Floats, Floats]:
    """Step by step, step by ramp and ramp by ramp, whitened and weighted, at each date.

    From `order` periods after its date, a whitened step is a constant and a whitened ramp a straight line.
    """
    order, n = len(weights) - 1, len(roots)
    step, ramp = np.zeros((order + 1, order + 1)), np.zeros((order + 1, order + 1))
    for k in range(order + 1):
        once = twice = 0.0
        for j in range(k + 1):
            once += weights[k] * filters[k, j]
            twice += once
            step[k, j], ramp[k, j] = once, twice
    level, start = step[order, order], ramp[order, order]
    steps, mixed, ramps = np.empty(n), np.empty(n), np.empty(n)
    mass = first = second = 0.0  # moments of the weights from `order` periods after the date
    for t in range(n - 1, -1, -1):
        if t + order < n:
            second += 2 * first + mass
            first += mass
            mass += roots[t + order] ** 2
        steps[t] = level * level * mass
        mixed[t] = level * (start * mass + level * first)
        ramps[t] = start * start * mass + level * (2 * start * first + level * second)
        for j in range(min(order, n - t)):
            known, weight = min(t + j, order), roots[t + j] ** 2
            steps[t] += weight * step[known, j] ** 2
            mixed[t] += weight * step[known, j] * ramp[known, j]
            ramps[t] += weight * ramp[known, j] ** 2
    return steps, mixed, ramps
