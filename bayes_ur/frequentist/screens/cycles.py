"""Screens for cycles that do not die out. ρ measures persistence at frequency zero only, and is below 1 for them all.

A cycle may be fixed, like a sine wave. Or it may come from a root of the autoregression on or outside the unit circle.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from bayes_ur.core.arrays import Floats, interpolated
from bayes_ur.core.derive import HIGHEST_SEARCHED, with_order, with_terms
from bayes_ur.core.notes import Doubt, codes, listed
from bayes_ur.core.regression import AdfRegression, least_squares, to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.core.screens.omitted import omitted_season_length
from bayes_ur.core.terms import Regressors
from bayes_ur.frequentist.screens.measures import centred_changes

Complexes = NDArray[np.complex128]

_FEWEST = 25  # observations
_FEWEST_CYCLES = 1.75  # a slower one cannot be told from a trend, a break or a unit root
_PEAK = 3.5  # in the periodogram of the changes, over its mean, beyond the log n of the highest by chance
_EXPLOSIVE = 2.0  # n·(modulus − 1), which a unit root seldom passes
# The n·(1 − modulus) below which a root may be on the unit circle, by whether it is real and has seasonal dummies.
_NEAR = {(False, False): 6.5, (False, True): 13.0, (True, False): 11.0, (True, True): 17.0}
_LOWEST_MODULUS = 0.85
_FIXED = 7.5  # in log likelihood, beyond the log n that pays for searching every frequency
_LEAST_SHARE = 0.05  # of the residual variance
_NEIGHBOURS = 5


def lasting_cycles(sample: Sample) -> tuple[Doubt, ...]:
    """The doubt that the series has a cycle that grows, persists or is fixed."""
    if sample.n < _FEWEST:
        return ()
    if "seasonal" in codes(sample.notes):  # the door has spoken of the fixed seasons, so look at what they leave
        seasons = omitted_season_length(sample.series, interpolated(sample.standardised)) or 1
        sample = with_terms(sample, replace(sample.terms, seasons=seasons))
    if not _has_peak(centred_changes(sample)) and np.abs(_roots(sample)).max() < 1:
        return _fixed(sample, _fixed_frequency(sample))
    # The user's order may be too low to show the roots, and lags that are not needed bring roots of their own.
    lean = with_order(sample, "bic")
    longer = max(sample, lean, key=lambda each: each.order)
    rooted = longer if longer.order > HIGHEST_SEARCHED else lean
    if found := _growing(rooted) or _fixed(sample, _fixed_frequency(longer)):
        return found
    if not len(near := _near_unit_roots(rooted)):
        return ()
    # Many lags can imitate a fixed cycle. It is one if a wave in the mean leaves no such root.
    frequency = _fixed_frequency(with_order(sample, 2))
    if frequency and not len(_near_unit_roots(with_order(_with_wave(lean, frequency), "bic"))):
        return _fixed(sample, frequency)
    return _persisting(sample, near)


def _with_wave(sample: Sample, frequency: float) -> Sample:
    angles, given = frequency * np.arange(sample.length), sample.terms.regressors
    waves = [np.cos(angles), np.sin(angles)] if frequency < math.pi else [np.cos(angles)]
    regressors = Regressors((*given.names, *("cosine", "sine")[: len(waves)]), np.array([*given.values, *waves]))
    return with_terms(sample, replace(sample.terms, regressors=regressors))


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
            "stationary. Take logs if it grows exponentially."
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
        return bool(turns * sample.length > _FEWEST_CYCLES and abs(root) > nearest)

    return np.array([root for root in _roots(sample) if may_be_unit(root)])


def _persisting(sample: Sample, near: Complexes) -> tuple[Doubt, ...]:
    cycles, moduli = ("a cycle", "a root of modulus") if len(near) == 1 else ("cycles", "roots of modulus up to")
    text = (
        f"{sample.name} has {cycles} of {_periods(near)} that may never die out: its autoregression has {moduli} "
        f"{abs(near[0]):.2f} there, as with a seasonal unit root. ρ does not measure such roots, and a ρ below 1 does "
        "not mean that the series is stationary. Seasonal dummies help only if the pattern is fixed. Otherwise use "
        "seasonally adjusted data, or averages over whole cycles."
    )
    return (Doubt(text, "unit_cycle", sample.name),)


def _periods(roots: Complexes) -> str:
    return f"about {listed([_rounded(period) for period in sorted(2 * math.pi / np.angle(roots))[::-1]])} periods"


def _rounded(period: float) -> str:
    return f"{round(period, 1 if period < 10 else 0):g}"


def _fixed_frequency(sample: Sample) -> float | None:
    """The frequency of a sine wave that adds much to the autoregression, if there is one."""
    fit = least_squares(sample)
    # Four frequencies for each that the series can tell apart. A long series has the power to do with one.
    size = 1 << (sample.length * (4 if sample.length < 5000 else 1) - 1).bit_length()
    columns = np.zeros((fit.basis.shape[1] + 2, sample.length))
    columns[:-2, fit.rows], columns[-2, fit.rows], columns[-1, fit.rows] = fit.basis.T, fit.residuals, 1
    lowest = math.ceil(_FEWEST_CYCLES * size / sample.length)
    doubled = np.fft.fft(columns[-1], size)[2 * np.arange(lowest, size // 2 + 1) % size]
    shares = _explained(fit, np.fft.rfft(columns[:-1], size)[:, lowest:], doubled)
    bar, share = math.log(sample.n) + _FIXED, min(float(shares.max()), 1 - 1e-12)
    if share < _LEAST_SHARE or -(fit.degrees_of_freedom - 2) / 2 * math.log1p(-share) < bar:
        return None
    frequency = _refined(fit, 2 * math.pi * (lowest + int(shares.argmax())) / size, 2 * math.pi / size)
    # A break or a moving average also leaves power at low frequencies, but in a broad band.
    slow = frequency * sample.length < 2 * math.pi * _NEIGHBOURS
    return frequency if _prominence(fit, frequency, sample.length) > bar * (2 if slow else 1) else None


def _fixed(sample: Sample, frequency: float | None) -> tuple[Doubt, ...]:
    if frequency is None:
        return ()
    period = 2 * math.pi / frequency
    whole = abs(period - round(period)) * sample.length / period**2 < 0.2 and period < min(sample.n / 4, 60)
    dummies = f"seasonal={round(period)} (--seasons {round(period)}), or with " if whole else ""
    text = (
        f"{sample.name} has a fixed cycle of about {_rounded(period)} periods. It never dies out, so ρ does not "
        f"describe the series until the cycle is in its mean. Fit it with {dummies}a sine and a cosine of that period "
        "as regressors."
    )
    return (Doubt(text, "fixed_cycle", sample.name),)


def _explained(fit: AdfRegression, transforms: Complexes, doubled: Complexes) -> Floats:
    """For each frequency, the share of the residual sum of squares that a sine and a cosine would explain.

    `transforms` holds the Fourier transforms of the basis and then of the residuals, and `doubled` that of a constant
    at twice the frequency. The waves count only as far as they lie outside the regression.
    """
    basis, residuals = transforms[:-1], transforms[-1]
    whole = len(fit.rows) * (1 + 1e-8) - (basis.real**2 + basis.imag**2).sum(axis=0)  # a sine of period 2 is all zero
    uneven = doubled - (basis * basis).sum(axis=0)
    explained = whole * np.abs(residuals) ** 2 - (uneven.conj() * residuals**2).real
    return 2 * explained / (whole**2 - np.abs(uneven) ** 2) / (fit.residuals @ fit.residuals)


def _refined(fit: AdfRegression, frequency: float, step: float) -> float:
    nearby = np.minimum(frequency + step * np.linspace(-0.5, 0.5, 17), math.pi)
    waves = np.exp(-1j * np.outer(fit.rows, nearby))
    shares = _explained(fit, np.vstack([fit.basis.T, fit.residuals]) @ waves, (waves**2).sum(axis=0))
    return float(nearby[shares.argmax()])


def _prominence(fit: AdfRegression, frequency: float, length: int) -> float:
    """The power of the fitted wave, over the mean power that is left at the frequencies on either side of it."""
    wave = np.column_stack([np.cos(frequency * fit.rows), np.sin(frequency * fit.rows)])
    outside = wave - fit.basis @ (fit.basis.T @ wave)
    amplitudes = np.linalg.lstsq(outside, fit.residuals, rcond=1e-8)[0]
    step = 2 * math.pi / length
    beside = frequency + step * np.r_[-_NEIGHBOURS:0, 1 : _NEIGHBOURS + 1]
    beside = beside[(beside > step / 2) & (beside < math.pi)]
    left = np.abs((fit.residuals - outside @ amplitudes) @ np.exp(-1j * np.outer(fit.rows, beside))) ** 2
    return float(np.sum((wave @ amplitudes) ** 2) / 2 / max(left.mean() / len(fit.rows), np.finfo(float).tiny))
