"""Shocks with the volatility, the tails and the skew of a real series."""

import hashlib
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import InputError
from bayes_ur.core.regression import adf_regression, complete_rows
from bayes_ur.core.sample import Sample

_MOST_LAGS, _ROWS_A_LAG = 12, 15
_WINDOW = np.hanning(27)[1:-1]  # 25 weights above zero
_FEWEST = 30  # residuals
_LOWEST_SCALE = 1e-6  # of the highest: a series may stand still for longer than the window


@dataclass(frozen=True, repr=False)
class RealShocks:
    """A scale for each period of the series `name`, and the pool of its residuals over their scales."""

    name: str
    scales: tuple[float, ...]
    pool: tuple[float, ...]

    @classmethod
    def of(cls, sample: Sample) -> "RealShocks":
        """The residuals of a long autoregression, split into a moving average of their size and what that leaves."""
        y = sample.standardised
        order = max(sample.order, min(_MOST_LAGS, len(complete_rows(y, _MOST_LAGS)) // _ROWS_A_LAG))
        fit = adf_regression(y, order, sample.terms)
        if len(fit.rows) < _FEWEST:
            raise InputError(
                f"{sample.name} is too short to lend its shocks: it has {len(fit.rows)} residuals, and {_FEWEST} are "
                'needed. Use a longer series, or a law such as Design(root=0.9, errors="t5").'
            )
        sizes, present = np.zeros((2, sample.length))
        sizes[fit.rows], present[fit.rows] = np.abs(fit.residuals), 1
        totals, weights = (np.convolve(values, _WINDOW, mode="same")[fit.rows] for values in (sizes, present))
        local = np.maximum(totals / weights, _LOWEST_SCALE * sizes.max())
        scales, pool = np.interp(np.arange(sample.length), fit.rows, local), fit.residuals / local
        scales, pool = scales / np.sqrt(np.mean(scales**2)), (pool - pool.mean()) / pool.std()
        # Rounded, so that a checkpoint knows the design again on another processor.
        return cls(sample.name, tuple(scales.astype("f4").tolist()), tuple(pool.astype("f4").tolist()))

    def draw(self, rng: Generator, size: int, n: int) -> Floats:
        """`size` shocks, of which the last `n` are a series' own, and those before them have its first scale.

        A shorter series takes a stretch of the scales at random. A longer one runs through them back and forth.
        """
        spare = len(self.scales) - n
        first = rng.integers(max(spare, 0) + 1)
        scales = np.pad(self.scales, (0, max(-spare, 0)), mode="symmetric")[first : first + n]
        return np.pad(scales, (size - n, 0), mode="edge") * rng.choice(self.pool, size)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        digest = hashlib.sha256(np.round(self.scales + self.pool, 3).tobytes()).hexdigest()[:8]
        return f"<shocks of {self.name}, {digest}>"
