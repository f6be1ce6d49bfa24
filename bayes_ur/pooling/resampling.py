"""Simulated panels in which every series has one ρ, and the mean of their least-squares estimates.

The shocks are whole dates of residuals with one random sign a date, so they keep whatever the series share. A date
takes its residuals from a date on which the same series were observed, which in a balanced panel is any date.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Bools, Floats, Positions
from bayes_ur.core.jit import jit
from bayes_ur.core.pacf import largest_root
from bayes_ur.core.regression import least_squares, to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.null_fit import NullRegression
from bayes_ur.frequentist.fits.refit import LANES, cholesky_factor
from bayes_ur.frequentist.laws.resampled_law import kept_periods
from bayes_ur.pooling.panel import Panel

# A series that grows by more than this has collinear regressors, and estimates that are as good as exact.
_MOST_GROWTH = 1e6


class NullSeries(NamedTuple):
    """One series' regression, from its first row to its last, and its process under each null value of ρ."""

    terms: Floats
    kept: Bools
    slopes: Floats  # by null value: the coefficients of Δy[t] on the lagged differences and the level
    tame: Bools  # by null value: whether the process can be simulated
    start: Floats  # those regressors in the first row, as they were observed
    dates: Positions  # of its periods, among the panel's
    residuals: Floats  # by the panel's dates, and NaN where it has none

    @classmethod
    def of(cls, sample: Sample, places: Positions, dates: int, nulls: Floats) -> "NullSeries":
        """`places` says where its periods lie among the panel's `dates`.

        Its short-run coefficients are fitted under each null value. Those of the free regression share the error of
        its ρ, which would make the interval too short and the test reject twice as often as it should.
        """
        fit, residuals = least_squares(sample), np.full(dates, np.nan)
        kept, basis = kept_periods(fit), fit.basis[:, : -fit.order]
        terms = np.zeros((len(kept), basis.shape[1]))
        terms[kept] = basis
        shown = np.vecdot(basis, basis) < 1 - 1e-8  # a period with a dummy of its own shows no shock
        residuals[places[fit.rows[shown]]] = fit.residuals[shown] * math.sqrt(shown.sum() / fit.degrees_of_freedom)
        short_run = NullRegression.of(fit).short_run(nulls)
        tame = largest_root(to_ar(nulls, short_run)) < _MOST_GROWTH ** (1 / len(kept))
        start = np.repeat(fit.design[0, -fit.order :, None], LANES, axis=1)
        own = places[fit.rows[0] : fit.rows[-1] + 1]
        return cls(terms, kept, np.column_stack([short_run, nulls - 1]), tame, start, own, residuals)

    def shocks(self, donors: Positions, shares: Floats, signs: Floats) -> Floats:
        """Its shocks in `LANES` panels. A period without a residual, as in a gap, draws from all that it has."""
        shocks, own = self.residuals[donors[self.dates]], self.residuals[~np.isnan(self.residuals)]
        lacking = np.isnan(self.residuals[self.dates])
        shocks[lacking] = own[(shares[self.dates[lacking]] * len(own)).astype(int)]
        return shocks * signs[self.dates]


def mean_errors(panel: Panel, nulls: Floats, resamples: int, seed: int) -> Floats:
    """The mean error of the series' least-squares coefficients, by null value, resample and coefficient.

    The short-run coefficients come first, and ρ last. Every null value gets the same shocks.
    """
    pairs = zip(panel.samples, panel.places, strict=True)
    series = [NullSeries.of(sample, places, len(panel.dates), nulls) for sample, places in pairs]
    totals = np.zeros((math.ceil(resamples / LANES), len(nulls), panel.order, LANES))
    draws = _drawn_dates(np.isfinite([one.residuals for one in series]), np.random.default_rng(seed))
    for total, drawn in zip(totals, draws, strict=False):
        for one in series:
            _add_errors(one.terms, one.kept, one.slopes, one.tame, one.start, one.shocks(*drawn), total)
    return np.concatenate(totals, axis=-1)[..., :resamples].transpose(0, 2, 1) / len(series)


def _drawn_dates(present: Bools, rng: np.random.Generator) -> Iterator[tuple[Positions, Floats, Floats]]:
    """For each date of `LANES` panels at a time: the date that lends its residuals, the draw behind it, and a sign."""
    _, kind, sizes = np.unique(np.packbits(present, axis=0), axis=1, return_inverse=True, return_counts=True)
    kind = kind.ravel()
    by_kind, firsts = np.argsort(kind, kind="stable"), np.cumsum(sizes) - sizes
    while True:
        shares = rng.random((len(kind), LANES))
        donors = by_kind[firsts[kind, None] + (shares * sizes[kind, None]).astype(int)]
        yield donors, shares, rng.choice([-1.0, 1.0], shares.shape)


@jit
def _add_errors(
    terms: Floats, kept: Bools, slopes: Floats, tame: Bools, start: Floats, shocks: Floats, total: Floats
) -> None:
    """Simulate one series under each null value, and add the errors of its estimates to `total`."""
    fixed, order = terms.shape[1], slopes.shape[1]
    errors, last = np.empty(order), fixed + order
    for null in range(len(slopes)):
        if not tame[null]:
            continue
        factor = np.zeros((last + 1, last + 1, LANES))
        cholesky_factor(terms, kept, slopes[null], start, shocks, factor)
        for lane in range(LANES):
            for i in range(order - 1, -1, -1):
                rest = factor[last, fixed + i, lane]
                for j in range(i + 1, order):
                    rest -= factor[fixed + j, fixed + i, lane] * errors[j]
                errors[i] = rest / factor[fixed + i, fixed + i, lane]
                if math.isfinite(errors[i]):  # a resample without any variation counts as no evidence either way
                    total[null, i, lane] += errors[i]
