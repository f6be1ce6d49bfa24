"""One chain of the partially collapsed Gibbs sampler.

Whatever a step integrates out is drawn afresh before a later step conditions on it, so the order matters.
"""

import math
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.jit import jit
from bayes_ur.core.whitening import add_scaled
from bayes_ur.models.breaks.collapsed import design, draw_coefficients, draw_sigma, filters_of, log_jacobian
from bayes_ur.models.breaks.continuous import (
    draw_first_pacf,
    draw_later_pacf,
    draw_nu,
    draw_roots,
    log_pacf_density,
    log_scale_density,
    prediction_errors,
)
from bayes_ur.models.breaks.dates import log_target, nudge_one, redraw_one, used
from bayes_ur.models.breaks.jumps import Modes, jump, leap
from bayes_ur.models.breaks.problem import BreakModel, PriorTables, State

_JUMPS, _LEAPS = 5, 2  # in a sweep


class Trace(NamedTuple):
    """A row for each sweep. `terms` belong to the basis, and `gaps` are values of `State.series`.

    Only `weights` is by period: it sums the expected Student-t weights over all but the first quarter of the sweeps.
    """

    pacf: Floats
    terms: Floats
    dates: Positions
    sizes: Floats
    gaps: Floats
    sigma: Floats
    nu: Floats
    lp: Floats
    weights: Floats


def empty_trace(model: BreakModel, state: State, sweeps: int) -> Trace:
    """Room for this many sweeps."""
    return Trace(
        np.zeros((sweeps, len(state.pacf))),
        np.zeros((sweeps, len(state.terms))),
        np.zeros((sweeps, len(state.dates)), dtype=np.intp),
        np.zeros((sweeps, len(state.dates) * len(model.size_sds))),
        np.zeros((sweeps, len(model.gaps))),
        sigma=np.zeros(sweeps),
        nu=np.zeros(sweeps),
        lp=np.zeros(sweeps),
        weights=np.zeros(len(state.series)),
    )


@jit
def run(
    model: BreakModel, priors: PriorTables, modes: Modes, state: State, trace: Trace, start: int, stop: int,
    rng: np.random.Generator,
) -> None:  # fmt: skip
    """Make the sweeps from `start` up to `stop`. Without `modes` there are no jumps."""
    (flat, n), sds = model.basis.shape, model.size_sds
    for sweep in range(start, stop):
        for _ in range(len(model.log_set_prior) - 1):
            redraw_one(model, state, rng)
        current = log_target(model, state, state.dates, state.pacf)
        for _ in range(_JUMPS if len(modes.means) else 0):
            current = jump(model, priors, modes, state, current, rng)
        for _ in range(2 if len(model.gaps) else 0):
            current = nudge_one(model, state, current, rng)

        dates = used(state.dates, n)
        rows, lp = design(model, state.series, dates), model.log_set_prior[len(dates)]
        fit = draw_first_pacf(model, priors, state, rows, current - lp, rng)
        sigma = draw_sigma(fit.lower[-1, -1] ** 2, n - len(model.gaps) - flat, model.sigma_floor, rng)
        coefficients, pulses = draw_coefficients(fit, sigma, rng)
        for i, at in enumerate(model.gaps):
            state.series[at] -= pulses[i]
        for i in range(flat):
            add_scaled(state.series, -coefficients[i], rows[i])
            state.terms[i] += coefficients[i]
        deviations, sizes = state.series.copy(), coefficients[flat:].copy()
        for i in range(len(sizes)):
            add_scaled(deviations, -sizes[i], rows[flat + i])
            trace.sizes[sweep, i] = sizes[i]
            sizes[i] /= sds[i % len(sds)]
            lp -= math.log(sds[i % len(sds)])

        draw_later_pacf(priors, state, deviations, sigma, rng)
        errors, nu = prediction_errors(deviations, state.pacf), state.nu[0]
        if priors.nu[0] < priors.nu[1]:
            sigma, nu = draw_nu(priors, errors, sizes, sigma, nu, model.sigma_floor, rng)
            state.nu[0] = nu
        lp += log_scale_density(priors, errors, sizes, sigma, nu) + log_jacobian(filters_of(state.pacf)[1])
        for lag, value in enumerate(state.pacf):
            lp += log_pacf_density(priors, lag, value)
        trace.sigma[sweep], trace.nu[sweep], trace.lp[sweep] = sigma, nu, lp
        _record(model, state, trace, sweep)

        if nu < math.inf:
            for t in range(n if sweep >= len(trace.lp) // 4 else 0):
                trace.weights[t] += (nu + 1) / (nu + (errors[t] / sigma) ** 2)
            for _ in range(_LEAPS if len(modes.means) else 0):
                errors, sigma = leap(model, priors, modes, state, errors, sigma, rng)
            draw_roots(state.roots, errors, sigma, state.nu[0], rng)


@jit
def _record(model: BreakModel, state: State, trace: Trace, sweep: int) -> None:
    for i, value in enumerate(state.pacf):
        trace.pacf[sweep, i] = value
    for i, value in enumerate(state.terms):
        trace.terms[sweep, i] = value
    for i, date in enumerate(state.dates):
        trace.dates[sweep, i] = date
    for i, at in enumerate(model.gaps):
        trace.gaps[sweep, i] = state.series[at]
