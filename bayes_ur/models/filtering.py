"""The filter that gives each period's density from the periods before it, and its derivatives.

It serves every model of partial autocorrelations. A part that is off has its parameter at zero. Recording errors
are summed out with two states, "the last value was clean" and "it was an error", whose four branches are merged
back to two each period. `scan` has the same recursion in PyTensor.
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
_ROOT, _ASINH, _LOG_ROOT, _OWN_SHARE, LAGS = 10, 11, 12, 13, 14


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

    Each step waits for the one before, through two roots, a logarithm and an exponential. So the two states, 0 and 1,
    are written side by side, which lets the processor work on both at once.
    """
    order, theta, normal = ar.shape[1], process.theta, process.nu == math.inf
    tape = np.empty((len(u) + 1, 2, LAGS + order))
    tape[0] = 0.0
    first_law, later_law = _skew_t(process.nu, 0.0), _skew_t(process.nu, process.skew)
    total, product = 0.0, 1.0
    chance0, v0 = 1.0, process.variance
    tape[0, 0, CHANCE], tape[0, 0, VARIANCE] = chance0, v0
    chance1 = v1 = doubt = forecast0 = forecast1 = latest0 = latest1 = 0.0
    for t in range(len(u)):
        k, after, width = min(t, len(ar) - 1), min(t + 1, len(ar) - 1), float(widths[min(t, order)])
        centre, rate, tilt, fall, constant = first_law if t < order else later_law
        reaction, memory = (0.0, 1.0) if t == 0 and process.presample else (process.reaction, process.memory)
        share, psi, both = process.share * suspect[t], theta + ar[k, 0], chance1 > 0
        precision0 = _precision(width * v0)
        precision1 = _precision(width * v1 + psi * psi * doubt) if both else 0.0
        e0, e1 = (u[t] - theta * latest0 - forecast0) * precision0, (u[t] - theta * latest1 - forecast1) * precision1
        tau0, tau1 = centre + rate * e0, centre + rate * e1
        root0, root1 = math.sqrt(1 + tau0 * tau0), math.sqrt(1 + tau1 * tau1)
        if normal:
            log_root0 = log_root1 = asinh0 = asinh1 = 0.0
            log_f0, log_f1 = constant - e0 * e0 / 2, constant - e1 * e1 / 2
        else:
            log_root0, asinh0 = _logarithms(tau0, root0)
            log_root1, asinh1 = _logarithms(tau1, root1) if both else (0.0, 0.0)
            log_f0, log_f1 = constant + tilt * asinh0 - fall * log_root0, constant + tilt * asinh1 - fall * log_root1
        own_share, log_factor = 1.0, 0.0
        if t == 0 and process.wide:
            own = (1 - WIDE_SHARE) * math.exp(log_f0)
            mixed = own + WIDE_SHARE * _cauchy(e0, WIDE_SCALE)
            log_f0, own_share = math.log(mixed), own / mixed
        weight0, weight1 = chance0 * precision0, chance1 * precision1
        if both or share > 0:
            clean0 = weight0 * (1 - share) * math.exp(max(log_f0, _LOWEST_LOG))
            clean1 = weight1 * (1 - share) * math.exp(max(log_f1, _LOWEST_LOG))
        else:
            clean0, clean1, log_factor = weight0, 0.0, log_f0
        wrong0, wrong1 = weight0 * share * _cauchy(e0, ERROR_SCALE), weight1 * share * _cauchy(e1, ERROR_SCALE)
        clean, wrong = clean0 + clean1, wrong0 + wrong1
        total, product = total + log_factor, product * (clean + wrong)
        if not 1e-100 < product < 1e100:  # one logarithm serves many factors
            total, product = total + math.log(product), 1.0

        # Each state's probability, given that this value is clean, and given that it is an error.
        c0, c1 = clean0 / clean, clean1 / clean
        w0, w1 = (wrong0 / wrong, wrong1 / wrong) if wrong > 0 else (0.0, 0.0)
        tape[t, 0, FORECAST], tape[t, 1, FORECAST] = forecast0, forecast1
        tape[t, 0, ERROR], tape[t, 0, PRECISION], tape[t, 0, IF_CLEAN], tape[t, 0, IF_WRONG] = e0, precision0, c0, w0
        tape[t, 1, ERROR], tape[t, 1, PRECISION], tape[t, 1, IF_CLEAN], tape[t, 1, IF_WRONG] = e1, precision1, c1, w1
        tape[t, 0, _ROOT], tape[t, 0, _ASINH], tape[t, 0, _LOG_ROOT] = root0, asinh0, log_root0
        tape[t, 1, _ROOT], tape[t, 1, _ASINH], tape[t, 1, _LOG_ROOT] = root1, asinh1, log_root1
        tape[t, 0, DENSITY], tape[t, 0, LOG_FACTOR], tape[t, 0, _OWN_SHARE] = clean + wrong, log_factor, own_share

        # Merge the four branches: the next state 0 is that of a clean value, and the next state 1 that of an error.
        last = c0 * latest0 + c1 * (latest1 + psi * doubt * e1 * precision1)
        shocked = c0 * (v0 * _growth(e0, reaction)) + c1 * (v1 * _growth(e1, reaction))
        unshocked = w0 * v0 + w1 * v1
        chance0, chance1 = clean / (clean + wrong), wrong / (clean + wrong)
        v0, v1 = 1 - memory + memory * shocked, 1 - memory + memory * unshocked
        doubt = width * unshocked + ar[k, 0] ** 2 * w1 * doubt
        tape[t + 1, 0, CHANCE], tape[t + 1, 0, VARIANCE], tape[t + 1, 0, DOUBT] = chance0, v0, 0.0
        tape[t + 1, 1, CHANCE], tape[t + 1, 1, VARIANCE], tape[t + 1, 1, DOUBT] = chance1, v1, doubt
        next0, next1 = last, w0 * latest0 + w1 * latest1
        latest0, latest1 = u[t] - theta * last, w0 * forecast0 + w1 * forecast1
        tape[t + 1, 0, LAGS], tape[t + 1, 1, LAGS] = latest0, latest1
        forecast0, forecast1 = ar[after, 0] * latest0, ar[after, 0] * latest1
        for j in range(1, order):
            tape[t + 1, 0, LAGS + j], tape[t + 1, 1, LAGS + j] = next0, next1
            forecast0, forecast1 = forecast0 + ar[after, j] * next0, forecast1 + ar[after, j] * next1
            lag0, lag1 = tape[t, 0, LAGS + j], tape[t, 1, LAGS + j]
            next0, next1 = c0 * lag0 + c1 * lag1, w0 * lag0 + w1 * lag1
    return total + math.log(product), tape


@jit
def _precision(square: float) -> float:
    return 1 / math.sqrt(abs(square))  # without `abs` the root is a call to a library, which checks the sign


@jit
def _logarithms(tau: float, root: float) -> tuple[float, float]:
    """log √(1 + τ²) and asinh τ, given that root."""
    return math.log(1 + tau * tau) / 2, math.copysign(math.log(abs(tau) + root), tau)


@jit
def _growth(e: float, reaction: float) -> float:
    """The factor by which a standardised error moves the GARCH variance."""
    return 1 + reaction * (e * e - 1)


@jit
def _cauchy(e: float, scale: float) -> float:
    return scale / math.pi / (scale * scale + e * e)


@jit
def backward(
    u: Floats, suspect: Floats, ar: Floats, widths: Floats, process: Process, tape: Floats
) -> tuple[Floats, Floats, Floats, Process]:
    """The derivatives of `forward`'s log density with respect to `u`, `ar`, `widths` and the `process`.

    Here by_x is the derivative with respect to x, or to its logarithm if x is a probability or a branch's weight.
    """
    order, theta, normal = ar.shape[1], process.theta, process.nu == math.inf
    by_u, by_ar, by_widths = np.empty(len(u)), np.zeros(ar.shape), np.zeros(len(widths))
    first_law, later_law = _skew_t(process.nu, 0.0), _skew_t(process.nu, process.skew)
    by_lags, by_laws = np.zeros((order + 1, 2)), np.zeros((2, 5))
    by_theta = by_reaction = by_memory = by_share = by_chance0 = by_chance1 = by_v0 = by_v1 = by_doubt = 0.0
    for t in range(len(u) - 1, -1, -1):
        k, width, law = min(t, len(ar) - 1), widths[min(t, order)], int(t >= order)
        centre, rate, tilt, fall, _ = later_law if law else first_law
        share, reacts = process.share * suspect[t], t > 0 or not process.presample
        reaction, memory = (process.reaction, process.memory) if reacts else (0.0, 1.0)
        v0, e0, precision0, latest0 = tape[t, 0, VARIANCE], tape[t, 0, ERROR], tape[t, 0, PRECISION], tape[t, 0, LAGS]
        v1, e1, precision1, latest1 = tape[t, 1, VARIANCE], tape[t, 1, ERROR], tape[t, 1, PRECISION], tape[t, 1, LAGS]
        c0, c1, w0, w1 = tape[t, 0, IF_CLEAN], tape[t, 1, IF_CLEAN], tape[t, 0, IF_WRONG], tape[t, 1, IF_WRONG]
        doubt, first, psi = tape[t, 1, DOUBT], ar[k, 0], theta + ar[k, 0]
        gain, growth0, growth1 = psi * doubt * e1 * precision1, _growth(e0, reaction), _growth(e1, reaction)

        # Back through the merger. `to_clean` and `to_wrong` are the gains from moving weight from state 1 to state 0.
        by_latest0, by_latest1, by_shocked = by_lags[0, 0], by_lags[0, 1], memory * by_v0
        by_last, by_unshocked = by_lags[1, 0] - theta * by_latest0, memory * by_v1 + width * by_doubt
        to_clean = by_shocked * (v0 * growth0 - v1 * growth1) + by_last * (latest0 - latest1 - gain)
        to_wrong = by_unshocked * (v0 - v1) - by_doubt * first * first * doubt + by_lags[1, 1] * (latest0 - latest1)
        to_wrong += by_latest1 * (tape[t, 0, FORECAST] - tape[t, 1, FORECAST])
        for j in range(1, order - 1):
            apart = tape[t, 0, LAGS + j] - tape[t, 1, LAGS + j]
            to_clean, to_wrong = to_clean + by_lags[j + 1, 0] * apart, to_wrong + by_lags[j + 1, 1] * apart
        rest = 1 - by_chance0 - by_chance1
        by_clean, by_wrong = tape[t + 1, 0, CHANCE] * rest + by_chance0, tape[t + 1, 1, CHANCE] * rest + by_chance1
        by_clean0, by_clean1 = c0 * (by_clean + c1 * to_clean), c1 * (by_clean - c0 * to_clean)
        by_wrong0, by_wrong1 = w0 * (by_wrong + w1 * to_wrong), w1 * (by_wrong - w0 * to_wrong)
        by_chance0, by_chance1, unshocked = by_clean0 + by_wrong0, by_clean1 + by_wrong1, w0 * v0 + w1 * v1
        if share > 0:
            by_share += (by_wrong - share * (by_clean + by_wrong)) / (share * (1 - share))
        if reacts:
            by_reaction += by_shocked * (c0 * v0 * (e0 * e0 - 1) + c1 * v1 * (e1 * e1 - 1))
            by_memory += by_v0 * (c0 * v0 * growth0 + c1 * v1 * growth1 - 1) + by_v1 * (unshocked - 1)

        # Back through the densities of the errors.
        by_e0 = 2 * e0 * (by_shocked * c0 * v0 * reaction - by_wrong0 / (ERROR_SCALE**2 + e0 * e0))
        by_e1 = 2 * e1 * (by_shocked * c1 * v1 * reaction - by_wrong1 / (ERROR_SCALE**2 + e1 * e1))
        by_e1 += by_last * c1 * psi * doubt * precision1
        if t == 0:
            by_e0 -= by_clean0 * (1 - tape[0, 0, _OWN_SHARE]) * 2 * e0 / (WIDE_SCALE**2 + e0 * e0)
            by_clean0 *= tape[0, 0, _OWN_SHARE]
        if normal:
            by_e0, by_e1 = by_e0 - by_clean0 * e0, by_e1 - by_clean1 * e1
        else:
            root0, root1 = tape[t, 0, _ROOT], tape[t, 1, _ROOT]
            by_tau0 = by_clean0 * ((tilt * root0 - fall * (centre + rate * e0)) / (root0 * root0))
            by_tau1 = by_clean1 * ((tilt * root1 - fall * (centre + rate * e1)) / (root1 * root1))
            by_e0, by_e1 = by_e0 + rate * by_tau0, by_e1 + rate * by_tau1
            by_laws[law, 0] += by_tau0 + by_tau1
            by_laws[law, 1] += by_tau0 * e0 + by_tau1 * e1
            by_laws[law, 2] += by_clean0 * tape[t, 0, _ASINH] + by_clean1 * tape[t, 1, _ASINH]
            by_laws[law, 3] -= by_clean0 * tape[t, 0, _LOG_ROOT] + by_clean1 * tape[t, 1, _LOG_ROOT]
            by_laws[law, 4] += by_clean0 + by_clean1

        # Back through the predictions. A square is a prediction's variance, and a miss its error before scaling.
        by_square0 = -(by_chance0 + by_e0 * e0) * precision0 * precision0 / 2
        by_square1 = -(by_chance1 + by_e1 * e1 + by_last * c1 * gain) * precision1 * precision1 / 2
        by_miss0, by_miss1 = by_e0 * precision0, by_e1 * precision1
        by_forecast0, by_forecast1 = w0 * by_latest1 - by_miss0, w1 * by_latest1 - by_miss1
        by_psi = doubt * (by_last * c1 * e1 * precision1 + 2 * psi * by_square1)
        by_u[t] = by_latest0 + by_miss0 + by_miss1
        by_theta += by_psi - by_latest0 * (c0 * latest0 + c1 * (latest1 + gain))
        by_theta -= by_miss0 * latest0 + by_miss1 * latest1
        by_widths[min(t, order)] += by_square0 * v0 + by_square1 * v1 + by_doubt * unshocked
        by_ar[k, 0] += by_psi + 2 * first * w1 * doubt * by_doubt
        by_v0 = by_square0 * width + by_shocked * c0 * growth0 + by_unshocked * w0
        by_v1 = by_square1 * width + by_shocked * c1 * growth1 + by_unshocked * w1
        by_doubt = by_square1 * psi * psi + by_doubt * first * first * w1 + by_last * c1 * psi * e1 * precision1
        for j in range(order):
            by_ar[k, j] += by_forecast0 * tape[t, 0, LAGS + j] + by_forecast1 * tape[t, 1, LAGS + j]
            if_clean, if_wrong = by_lags[j + 1, 0] if j else by_last, by_lags[j + 1, 1]
            by_lags[j, 0] = by_forecast0 * ar[k, j] + c0 * if_clean + w0 * if_wrong
            by_lags[j, 1] = by_forecast1 * ar[k, j] + c1 * if_clean + w1 * if_wrong
        by_lags[0, 0] -= theta * by_miss0
        by_lags[0, 1] -= theta * by_miss1
    by_nu, by_skew = _by_skew_t(process.nu, process.skew, by_laws[1])
    by_nu += _by_skew_t(process.nu, 0.0, by_laws[0])[0]
    by_process = Process(by_theta, by_nu, by_skew, by_reaction, by_memory, by_share, by_v0, False, False)
    return by_u, by_ar, by_widths, by_process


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
