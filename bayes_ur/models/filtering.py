"""The filter that gives each period's density from the periods before it, and its derivatives.

It serves every model of partial autocorrelations. A part that is off has its parameter at zero. Recording errors
are summed out with two states, "the last value was clean" and "it was an error", whose four branches are merged
back to two each period. `scan` has the same filter in PyTensor.
"""

import math
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit

ERROR_SCALE = 3.0  # of the Cauchy noise in a recording error
WIDE_SHARE, WIDE_SCALE = 0.25, 4.0  # of the Cauchy in a wide start
_LOWEST_LOG = -300.0  # keeps a normal density from vanishing beside a Cauchy one

# The tape has a row for each step and state. First, what is known before the step: the state's probability, the
# variance v and the doubt about the last value. Then what the step found, what its derivatives need, and the lags.
CHANCE, VARIANCE, DOUBT = 0, 1, 2
FORECAST, ERROR, PRECISION, IF_CLEAN, IF_WRONG, DENSITY, LOG_FACTOR = 3, 4, 5, 6, 7, 8, 9
_SLOPE, _BY_TAU, _ASINH, _LOG_ROOT, _OWN_SHARE, LAGS = 10, 11, 12, 13, 14, 15


class Process(NamedTuple):
    """The scalar parameters. `variance` is v[0]. With `presample`, the first step is u[0], which is no observation."""

    theta: float
    nu: float
    skew: float
    reaction: float
    memory: float
    share: float
    variance: float
    presample: bool
    wide: bool


@jit
def forward(u: Floats, suspect: Floats, ar: Floats, widths: Floats, process: Process) -> tuple[float, Floats]:
    """The log density of `u`, the series less its mean, and the tape.

    `suspect` is 1 where a value may be a recording error. Row t of `ar` and `widths` gives the coefficients and the
    variance of the prediction at step t, and the last row of each serves all later steps.
    """
    order, theta = ar.shape[1], process.theta
    tape = np.empty((len(u) + 1, 2, LAGS + order))
    tape[0] = 0.0
    tape[0, 0, CHANCE], tape[0, 0, VARIANCE] = 1.0, process.variance
    first_law, later_law = _skew_t(process.nu, 0.0), _skew_t(process.nu, process.skew)
    total, product, states = 0.0, 1.0, 1
    for t in range(len(u)):
        k, width, share = min(t, len(ar) - 1), widths[min(t, order)], process.share * suspect[t]
        centre, rate, tilt, fall, constant = first_law if t < order else later_law
        reaction, memory = (0.0, 1.0) if t == 0 and process.presample else (process.reaction, process.memory)
        psi, clean, wrong, log_factor = theta + ar[k, 0], 0.0, 0.0, 0.0
        for s in range(states):
            forecast = 0.0
            for j in range(order):
                forecast += ar[k, j] * tape[t, s, LAGS + j]
            precision = 1 / math.sqrt(width * tape[t, s, VARIANCE] + psi * psi * tape[t, s, DOUBT])
            e = (u[t] - theta * tape[t, s, LAGS] - forecast) * precision
            if process.nu == math.inf:
                log_f, slope, by_tau, asinh, log_root = constant - e * e / 2, -e, 0.0, 0.0, 0.0
            else:
                tau = centre + rate * e
                root = math.sqrt(1 + tau * tau)
                asinh, log_root = math.copysign(math.log(abs(tau) + root), tau), math.log(root)
                log_f, by_tau = constant + tilt * asinh - fall * log_root, (tilt * root - fall * tau) / (root * root)
                slope = rate * by_tau
            own_share = 1.0
            if t == 0 and process.wide:
                own = (1 - WIDE_SHARE) * math.exp(log_f)
                both = own + WIDE_SHARE * WIDE_SCALE / (math.pi * (WIDE_SCALE**2 + e * e))
                log_f, own_share = math.log(both), own / both
                slope = own_share * slope - (1 - own_share) * 2 * e / (WIDE_SCALE**2 + e * e)
            if states == 1 and share == 0:
                log_factor, log_f = log_f, 0.0
            weight = tape[t, s, CHANCE] * precision
            tape[t, s, IF_CLEAN] = weight * (1 - share) * math.exp(max(log_f, _LOWEST_LOG))
            tape[t, s, IF_WRONG] = weight * share * ERROR_SCALE / (math.pi * (ERROR_SCALE**2 + e * e))
            clean, wrong = clean + tape[t, s, IF_CLEAN], wrong + tape[t, s, IF_WRONG]
            tape[t, s, FORECAST], tape[t, s, ERROR], tape[t, s, PRECISION] = forecast, e, precision
            tape[t, s, _SLOPE], tape[t, s, _BY_TAU], tape[t, s, _OWN_SHARE] = slope, by_tau, own_share
            tape[t, s, _ASINH], tape[t, s, _LOG_ROOT] = asinh, log_root
        tape[t, 0, DENSITY], tape[t, 0, LOG_FACTOR] = clean + wrong, log_factor
        total, product = total + log_factor, product * (clean + wrong)
        if not 1e-100 < product < 1e100:  # one logarithm serves many factors
            total, product = total + math.log(product), 1.0

        # IF_CLEAN and IF_WRONG now become each state's probability, given that this value is clean, or an error.
        # An absent second state is a copy of the first, with none.
        other, per_clean, per_wrong = states - 1, 1 / clean, 1 / wrong if wrong > 0 else 0.0
        c0, w0 = tape[t, 0, IF_CLEAN] * per_clean, tape[t, 0, IF_WRONG] * per_wrong
        c1, w1 = other * tape[t, other, IF_CLEAN] * per_clean, other * tape[t, other, IF_WRONG] * per_wrong
        tape[t, 0, IF_CLEAN], tape[t, 0, IF_WRONG], tape[t, 1, IF_CLEAN], tape[t, 1, IF_WRONG] = c0, w0, c1, w1
        v0, v1, e0, e1 = tape[t, 0, VARIANCE], tape[t, other, VARIANCE], tape[t, 0, ERROR], tape[t, other, ERROR]
        doubt = tape[t, other, DOUBT]  # which a clean value never leaves
        last = c0 * tape[t, 0, LAGS] + c1 * (tape[t, other, LAGS] + psi * doubt * e1 * tape[t, other, PRECISION])
        shocked = c0 * v0 * (1 + reaction * (e0 * e0 - 1)) + c1 * v1 * (1 + reaction * (e1 * e1 - 1))
        tape[t + 1, 0, CHANCE], tape[t + 1, 1, CHANCE] = clean / (clean + wrong), wrong / (clean + wrong)
        tape[t + 1, 0, VARIANCE] = 1 - memory + memory * shocked
        tape[t + 1, 1, VARIANCE] = 1 - memory + memory * (w0 * v0 + w1 * v1)
        tape[t + 1, 0, DOUBT] = 0.0
        tape[t + 1, 1, DOUBT] = width * (w0 * v0 + w1 * v1) + ar[k, 0] ** 2 * w1 * doubt
        tape[t + 1, 0, LAGS] = u[t] - theta * last
        tape[t + 1, 1, LAGS] = w0 * tape[t, 0, FORECAST] + w1 * tape[t, other, FORECAST]
        for j in range(LAGS + 1, LAGS + order):
            tape[t + 1, 0, j] = last if j == LAGS + 1 else c0 * tape[t, 0, j - 1] + c1 * tape[t, other, j - 1]
            tape[t + 1, 1, j] = w0 * tape[t, 0, j - 1] + w1 * tape[t, other, j - 1]
        states = 2 if wrong > 0 else 1
    return total + math.log(product), tape


@jit
def backward(
    u: Floats, suspect: Floats, ar: Floats, widths: Floats, process: Process, tape: Floats
) -> tuple[Floats, Floats, Floats, Process]:
    """The derivatives of `forward`'s log density with respect to `u`, `ar`, `widths` and the `process`.

    Here by_x is the derivative with respect to x, but that of a state's probability is with respect to its logarithm.
    """
    order, theta = ar.shape[1], process.theta
    by_u, by_ar, by_widths = np.zeros(len(u)), np.zeros(ar.shape), np.zeros(len(widths))
    by_state, by_laws = np.zeros((2, 2, LAGS + order + 1)), np.zeros((2, 5))  # for this step and the next, in turn
    by_theta = by_reaction = by_memory = by_share = 0.0
    for t in range(len(u) - 1, -1, -1):
        now, after, law = t % 2, 1 - t % 2, int(t >= order)
        k, width = min(t, len(ar) - 1), widths[min(t, order)]
        share, moves = process.share * suspect[t], t > 0 or not process.presample
        reaction, memory = (process.reaction, process.memory) if moves else (0.0, 1.0)
        psi, states = theta + ar[k, 0], 2 if tape[t, 1, CHANCE] > 0 else 1
        rest = 1 - by_state[after, 0, CHANCE] - by_state[after, 1, CHANCE]
        if states == 1:
            by_state[now, 1] = 0.0
        for s in range(states):
            v, doubt, e, precision = tape[t, s, VARIANCE], tape[t, s, DOUBT], tape[t, s, ERROR], tape[t, s, PRECISION]
            if_clean, if_wrong, latest = tape[t, s, IF_CLEAN], tape[t, s, IF_WRONG], tape[t, s, LAGS]
            gain, growth = psi * doubt * e * precision, 1 + reaction * (e * e - 1)
            last = latest + gain
            # A branch's weight counts in the density, in the next probabilities, and in the merged state.
            by_clean = tape[t + 1, 0, CHANCE] * rest + by_state[after, 0, CHANCE]
            by_clean += by_state[after, 0, VARIANCE] * (1 - memory + memory * v * growth - tape[t + 1, 0, VARIANCE])
            by_clean += by_state[after, 0, LAGS] * (u[t] - theta * last - tape[t + 1, 0, LAGS])
            by_wrong = tape[t + 1, 1, CHANCE] * rest + by_state[after, 1, CHANCE]
            by_wrong += by_state[after, 1, VARIANCE] * (1 - memory + memory * v - tape[t + 1, 1, VARIANCE])
            by_wrong += by_state[after, 1, DOUBT] * (width * v + ar[k, 0] ** 2 * doubt - tape[t + 1, 1, DOUBT])
            by_wrong += by_state[after, 1, LAGS] * (tape[t, s, FORECAST] - tape[t + 1, 1, LAGS])
            for j in range(LAGS + 1, LAGS + order):
                by_clean += by_state[after, 0, j] * ((last if j == LAGS + 1 else tape[t, s, j - 1]) - tape[t + 1, 0, j])
                by_wrong += by_state[after, 1, j] * (tape[t, s, j - 1] - tape[t + 1, 1, j])
            by_clean, by_wrong = by_clean * if_clean, by_wrong * if_wrong
            if share > 0:
                by_share += by_wrong / share - by_clean / (1 - share)

            by_clean_v, by_wrong_v = if_clean * by_state[after, 0, VARIANCE], if_wrong * by_state[after, 1, VARIANCE]
            by_value, by_doubt = if_clean * by_state[after, 0, LAGS], if_wrong * by_state[after, 1, DOUBT]
            by_last = if_clean * by_state[after, 0, LAGS + 1] - theta * by_value
            by_e = by_clean * tape[t, s, _SLOPE] - by_wrong * 2 * e / (ERROR_SCALE**2 + e * e)
            by_e += by_clean_v * memory * v * reaction * 2 * e + by_last * psi * doubt * precision
            by_square = -(by_clean + by_wrong + by_last * gain + by_e * e) * precision * precision / 2
            by_error = by_e * precision
            by_psi = doubt * (by_last * e * precision + 2 * psi * by_square)
            by_forecast = if_wrong * by_state[after, 1, LAGS] - by_error
            by_u[t] += by_value + by_error
            by_theta += by_psi - by_value * last - by_error * latest
            by_widths[min(t, order)] += (by_square + by_doubt) * v
            by_ar[k, 0] += by_psi + 2 * ar[k, 0] * doubt * by_doubt
            if moves:
                by_reaction += by_clean_v * memory * v * (e * e - 1)
                by_memory += by_clean_v * (v * growth - 1) + by_wrong_v * (v - 1)
            by_state[now, s, CHANCE] = by_clean + by_wrong
            by_state[now, s, VARIANCE] = (by_square + by_doubt) * width + memory * (by_clean_v * growth + by_wrong_v)
            by_state[now, s, DOUBT] = by_square * psi * psi + by_doubt * ar[k, 0] ** 2 + by_last * psi * e * precision
            for j in range(order):
                by_ar[k, j] += by_forecast * tape[t, s, LAGS + j]
                passed = if_clean * by_state[after, 0, LAGS + j + 1] if j else by_last - theta * by_error
                by_state[now, s, LAGS + j] = (
                    by_forecast * ar[k, j] + passed + if_wrong * by_state[after, 1, LAGS + j + 1]
                )
            by_log_f = by_clean * tape[t, s, _OWN_SHARE]
            by_laws[law, 0] += by_log_f * tape[t, s, _BY_TAU]
            by_laws[law, 1] += by_log_f * tape[t, s, _BY_TAU] * e
            by_laws[law, 2] += by_log_f * tape[t, s, _ASINH]
            by_laws[law, 3] -= by_log_f * tape[t, s, _LOG_ROOT]
            by_laws[law, 4] += by_log_f
    by_nu, by_skew = _by_skew_t(process.nu, process.skew, by_laws[1])
    by_nu += _by_skew_t(process.nu, 0.0, by_laws[0])[0]
    by_variance = by_state[0, 0, VARIANCE]
    return (
        by_u,
        by_ar,
        by_widths,
        Process(by_theta, by_nu, by_skew, by_reaction, by_memory, by_share, by_variance, False, False),
    )


@jit
def predictors(filters: Floats, weights: Floats, sigma: float) -> tuple[Floats, Floats]:
    """`ar` and `widths`, from what `prediction_filters` gives."""
    order = len(weights) - 1
    ar, widths = np.zeros((order + 1, order)), np.empty(order + 1)
    for k in range(order + 1):
        widths[k] = (sigma / weights[k]) ** 2
        for j in range(k):
            ar[k, j] = -filters[k, j + 1]
    return ar, widths


@jit
def _skew_t(nu: float, skew: float) -> tuple[float, float, float, float, float]:
    """Jones and Faddy's law, moved to a mean of zero, as five numbers.

    With τ = centre + rate·e, its log density is constant + tilt·asinh τ − fall·log √(1 + τ²).
    """
    if nu == math.inf:
        return 0.0, 0.0, 0.0, 0.0, -math.log(2 * math.pi) / 2
    a, b = nu / 2 / (1 - skew), nu / 2 / (1 + skew)
    rate = (a + b + 1) ** 2 / ((2 * a + 1) * (2 * b + 1)) / math.sqrt(a + b)
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    return (a - b) * _mean_factor(a, b), rate, a - b, a + b + 1, math.log(rate) - (a + b - 1) * math.log(2) - log_beta


@jit
def _mean_factor(a: float, b: float) -> float:
    if min(a, b) <= 0.5:  # there is no mean, and then no skew either
        return 0.0
    return math.exp(math.lgamma(a - 0.5) - math.lgamma(a) + math.lgamma(b - 0.5) - math.lgamma(b)) / 2


@jit
def _by_skew_t(nu: float, skew: float, by_law: Floats) -> tuple[float, float]:
    """Carry derivatives back from `_skew_t`'s five numbers to ν and λ."""
    if nu == math.inf:
        return 0.0, 0.0
    a, b = nu / 2 / (1 - skew), nu / 2 / (1 + skew)
    centre, rate, _, _, _ = _skew_t(nu, skew)
    by_nu, by_skew, factor = 0.0, 0.0, _mean_factor(a, b)
    for shape, sign in ((a, 1.0), (b, -1.0)):
        slope = (by_law[1] * rate + by_law[4]) * (2 / (a + b + 1) - 2 / (2 * shape + 1) - 0.5 / (a + b))
        slope += sign * by_law[2] + by_law[3] + by_law[4] * (_digamma(a + b) - _digamma(shape) - math.log(2))
        if factor:
            slope += by_law[0] * (sign * factor + centre * (_digamma(shape - 0.5) - _digamma(shape)))
        by_nu, by_skew = by_nu + slope * shape / nu, by_skew + slope * shape / (sign - skew)
    return by_nu, by_skew


@jit
def _digamma(x: float) -> float:
    """By a recurrence and then Stirling's series. SciPy's cannot be called from cached compiled code."""
    total = 0.0
    while x < 10:
        total, x = total - 1 / x, x + 1
    u = 1 / (x * x)
    return total + math.log(x) - 0.5 / x - u * (1 / 12 - u * (1 / 120 - u * (1 / 252 - u * (1 / 240 - u / 132))))
