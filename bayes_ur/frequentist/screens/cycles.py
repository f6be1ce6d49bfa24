"""Screens for cycles that do not die out. ρ measures persistence at frequency zero only, and is below 1 for them all.

A cycle may be fixed, like a sine wave. Or it may come from a root of the autoregression on or outside the unit circle.
"""

import math
from dataclasses import replace

import numpy as np

from bayes_ur.core.arrays import Complexes, Floats, interpolated
from bayes_ur.core.notes import Doubt, codes, listed
from bayes_ur.core.order import DEFAULT_MIN_ORDER
from bayes_ur.core.regression import adf_regression, least_squares, to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.derive import HIGHEST_SEARCHED, assemble, with_order, with_terms
from bayes_ur.core.screens.omitted import omitted_season_length
from bayes_ur.core.seasons import calendar_seasons
from bayes_ur.core.terms import Regressors
from bayes_ur.frequentist.screens.measures import centred_changes
from bayes_ur.frequentist.screens.waves import FEWEST_CYCLES, wave_frequency

_FEWEST = 25  # observations
_PEAK = 3.5  # in the periodogram of the changes, over its mean, beyond the log n of the highest by chance
_EXPLOSIVE = 2.0  # n·(modulus − 1), which a unit root seldom passes
# The n·(1 − modulus) below which a root may be on the unit circle, by whether it is real and has seasonal dummies.
_NEAR = {(False, False): 6.5, (False, True): 13.0, (True, False): 11.0, (True, True): 17.0}
_LOWEST_MODULUS = 0.85
_FIXED = 5.0  # the log likelihood that a wave must gain, beyond the log n that pays for searching every frequency


def lasting_cycles(sample: Sample) -> tuple[Doubt, ...]:
    """The doubt that the series has a cycle that grows, persists or is fixed."""
    if sample.n < _FEWEST:
        return ()
    if "seasonal" in codes(sample.notes):  # the door has spoken of the fixed seasons, so look at what they leave
        length = omitted_season_length(sample.series, interpolated(sample.standardised)) or 1
        seasons, phases = calendar_seasons(sample.index, length)
        sample = with_terms(sample, replace(sample.terms, seasons=seasons, phases=phases))
    frequency = wave_frequency(least_squares(sample), sample.length)
    if frequency is None and sample.order > DEFAULT_MIN_ORDER:  # many lags can imitate a wave, and so hide it
        frequency = wave_frequency(adf_regression(sample.standardised, 2, sample.terms), sample.length)
    if frequency is None and not _has_peak(centred_changes(sample)) and np.abs(_roots(sample)).max() < 1:
        return ()
    # The user's order may be too low to show the roots, and lags that are not needed bring roots of their own.
    lean = sample if sample.order > HIGHEST_SEARCHED else with_order(sample, "bic")
    return _growing(lean) or _fixed(lean, frequency) or _persisting(lean)


def _roots(sample: Sample) -> Complexes:
    """The roots of z^p − a₁z^(p−1) − … − aₚ by least squares: one of each complex pair, the largest first."""
    fit, companion = least_squares(sample), np.eye(sample.order, k=-1)
    companion[0] = to_ar(fit.rho, fit.short_run)
    roots = np.linalg.eigvals(companion).astype(complex)
    roots = roots[roots.imag >= 0]
    return roots[np.argsort(-np.abs(roots))]


def _has_peak(change: Floats) -> bool:
    power = np.abs(np.fft.rfft(change, 2 * len(change))) ** 2
    return bool(power.max() > (math.log(len(change)) + _PEAK) * (change @ change))


def _growing(sample: Sample) -> tuple[Doubt, ...]:
    roots = _roots(sample)
    outside = roots[np.abs(roots) > 1 + _EXPLOSIVE / sample.length]
    if len(cyclical := outside[np.angle(outside) != 0]):
        text = (
            f"{sample.name} has an explosive cycle of {_periods(cyclical[:1])}: its autoregression has a root of "
            f"modulus {abs(cyclical[0]):.2f} there, so the swings grow. ρ does not measure that root, and a ρ below 1 "
            "does not mean that the series is stationary. No method here is made for such a series."
        )
        return (Doubt(text, "explosive_cycle", sample.name),)
    if len(outside) > 1:
        text = (
            f"{sample.name} looks explosive: its autoregression has roots of {abs(outside[0]):.2f} and "
            f"{abs(outside[1]):.2f}. Two roots above 1 give a ρ below 1, which then does not mean that the series is "
            "stationary."
        )
        return (Doubt(text, "explosive", sample.name),)
    return ()


def _near_unit_roots(sample: Sample) -> Complexes:
    """The roots away from frequency zero whose modulus cannot be told from 1."""

    def may_be_unit(root: complex) -> bool:
        turns = np.angle(root) / (2 * math.pi)
        seasons = turns * sample.terms.seasons
        dummies = round(seasons) > 0 and abs(seasons - round(seasons)) < 0.1
        nearest = max(1 - _NEAR[root.imag == 0, bool(dummies)] / sample.n, _LOWEST_MODULUS)
        return bool(turns * sample.length > FEWEST_CYCLES and abs(root) > nearest)

    return np.array([root for root in _roots(sample) if may_be_unit(root)])


def _persisting(sample: Sample) -> tuple[Doubt, ...]:
    if not len(near := _near_unit_roots(sample)):
        return ()
    cycles, moduli = ("a cycle", "a root of modulus") if len(near) == 1 else ("cycles", "roots of modulus up to")
    text = (
        f"{sample.name} has {cycles} of {_periods(near)} that may never die out: its autoregression has {moduli} "
        f"{abs(near[0]):.2f} there, as with a seasonal unit root. ρ does not measure such roots, and a ρ below 1 does "
        "not mean that the series is stationary."
    )
    return (Doubt(text, "unit_cycle", sample.name),)


def _periods(roots: Complexes) -> str:
    return f"about {listed([_rounded(period) for period in sorted(2 * math.pi / np.angle(roots))[::-1]])} periods"


def _rounded(period: float) -> str:
    return f"{round(period, 1 if period < 10 else 0):g}"


def _fixed(sample: Sample, frequency: float | None) -> tuple[Doubt, ...]:
    if frequency is None or _bic(sample) - _bic(_with_wave(sample, frequency)) < 2 * (math.log(sample.n) + _FIXED):
        return ()
    period = 2 * math.pi / frequency
    whole = abs(period - round(period)) * sample.length / period**2 < 0.2 and period < min(sample.n / 4, 60)
    text = (
        f"{sample.name} has a fixed cycle of about {_rounded(period)} periods. It never dies out, so ρ does not "
        "describe the series until the cycle is in its mean."
    )
    return (Doubt(text, "fixed_cycle", sample.name, seasons=round(period) if whole else None),)


def _with_wave(sample: Sample, frequency: float) -> Sample:
    """The sample with the wave among its regressors, and its order chosen afresh."""
    angles, given = frequency * np.arange(sample.length), sample.terms.regressors
    waves = [np.cos(angles), np.sin(angles)] if frequency < math.pi else [np.cos(angles)]
    regressors = Regressors((*given.names, *("cosine", "sine")[: len(waves)]), np.array([*given.values, *waves]))
    return assemble(sample.series, replace(sample.terms, regressors=regressors), sample.asked_order)


def _bic(sample: Sample) -> float:
    fit = least_squares(sample)
    variance = fit.residuals @ fit.residuals / fit.degrees_of_freedom
    return sample.n * (math.log(variance) + 2 * math.log(sample.scale)) + sample.order * math.log(sample.n)
