"""The search for a sine wave that an autoregression has left in its residuals, over all frequencies at once."""

import math

import numpy as np

from bayes_ur.core.arrays import Complexes, Floats
from bayes_ur.core.regression import AdfRegression

FEWEST_CYCLES = 1.75  # a slower one cannot be told from a trend, a break or a unit root
_MARGIN = 7.5  # in log likelihood, beyond the log n that pays for searching every frequency
_LEAST_SHARE = 0.05  # of the residual variance
_NEIGHBOURS = 5


def wave_frequency(fit: AdfRegression, length: int) -> float | None:
    """The frequency of a sine wave that adds much to the autoregression, if there is one."""
    # Four frequencies for each that the series can tell apart. A long series has the power to do with one.
    size = 1 << (length * (4 if length < 5000 else 1) - 1).bit_length()
    columns = np.zeros((fit.basis.shape[1] + 2, length))
    columns[:-2, fit.rows], columns[-2, fit.rows], columns[-1, fit.rows] = fit.basis.T, fit.residuals, 1
    lowest = math.ceil(FEWEST_CYCLES * size / length)
    doubled = np.fft.fft(columns[-1], size)[2 * np.arange(lowest, size // 2 + 1) % size]
    shares = _explained(fit, np.fft.rfft(columns[:-1], size)[:, lowest:], doubled)
    bar, share = math.log(len(fit.rows)) + _MARGIN, min(float(shares.max()), 1 - 1e-12)
    if share < _LEAST_SHARE or -(fit.degrees_of_freedom - 2) / 2 * math.log1p(-share) < bar:
        return None
    frequency = _refined(fit, 2 * math.pi * (lowest + int(shares.argmax())) / size, 2 * math.pi / size)
    # A break or a moving average also leaves power at low frequencies, but in a broad band.
    slow = frequency * length < 2 * math.pi * _NEIGHBOURS
    return frequency if _prominence(fit, frequency, length) > bar * (2 if slow else 1) else None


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
