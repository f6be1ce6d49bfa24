"""Telling recording errors from large shocks.

A shock leaves one large residual. An additive outlier, such as a recording error, leaves the pattern of the whole AR
polynomial. The first values, and those after a gap, have no residual of their own. They are judged with time
reversed, which leaves an autoregression as it is.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtri

from bayes_ur.core.arrays import Floats
from bayes_ur.core.regression import AdfRegression, adf_regression, least_squares, to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.screens.measures import free_rows, jump_sizes, robust_scale

_MOST_OUTLIERS = 25
_JUMP = 3.0  # robust standard deviations
_NU = 4
_NEIGHBOURS = 6
_MARGIN = 1.5  # in log likelihood, beyond the log n that pays for searching every date
_FIRST_VALUE = 4.5  # in log likelihood, with no search to pay for: an error of 4.5 standard deviations


def find_outliers(sample: Sample) -> tuple[tuple[int, ...], tuple[int, ...], Floats]:
    """Positions of additive outliers and of large shocks, and the residuals that remain without the former.

    Take out the clearest additive outlier, fit again, and repeat.
    """
    y, fit = sample.standardised.copy(), least_squares(sample)
    free, additive = free_rows(fit), list[int]()
    while len(additive) < _MOST_OUTLIERS:
        sizes, evidence = _evidence(sample, fit, y)
        evidence[additive] = 0
        if not evidence[position := int(np.argmax(evidence))]:
            break
        y[position] -= sizes[position]
        additive.append(position)
        try:
            fit = adf_regression(y, sample.order, sample.terms)
        except np.linalg.LinAlgError:  # nothing else ever moved
            break
    # One normal series in twenty passes this.
    limit = -ndtri(0.05 / (2 * len(free))) * robust_scale(fit.residuals[free])
    shocks = set(fit.rows[np.abs(fit.residuals) > limit].tolist()) - set(additive)
    return tuple(sorted(additive)), tuple(sorted(shocks)), fit.residuals[free]


def _evidence(sample: Sample, fit: AdfRegression, y: Floats) -> tuple[Floats, Floats]:
    """For each period, the size of an additive outlier there, and the log likelihood that it gains if that is clear."""
    calm = _without_jumps(fit, y)
    sizes, gains = _gains(calm, len(y))
    try:
        reverse = adf_regression(y[::-1], sample.order, sample.terms.backwards(len(y)))
        blind = np.setdiff1d(np.arange(len(y)), fit.rows)
        sizes[blind], gains[blind] = (each[::-1][blind] for each in _gains(_without_jumps(reverse, y[::-1]), len(y)))
    except np.linalg.LinAlgError:  # only the last values ever moved
        pass
    total = gains.sum(axis=1)
    # One residual alone, however large, is a shock: the others must speak for the outlier too.
    clear = np.array((total > math.log(len(fit.rows)) + _MARGIN) & (total - gains.max(axis=1) > _MARGIN))
    # The first value has only one. It is an error, and no far start, if the second does not follow on from it.
    carried = min(max(calm.rho, 0), 1)
    bar = max(_JUMP * robust_scale(calm.residuals), carried * max(abs(sizes[0]), abs(y[0])) / 2)
    clear[0] = total[0] > _FIRST_VALUE and abs(y[1] - carried * y[0]) > bar
    return sizes, np.where(clear, total, 0)


def _without_jumps(fit: AdfRegression, y: Floats) -> AdfRegression:
    """The fit to the rows that hold no extreme change, since outliers bend least squares until it hides them."""
    jumpy = sliding_window_view(jump_sizes(y) > _JUMP, fit.order).any(axis=1)
    calm = ~np.asarray(jumpy)[fit.rows - fit.order] | ~free_rows(fit)
    step, _, rank, _ = np.linalg.lstsq(fit.basis[calm], fit.residuals[calm])
    if rank < len(step) or calm.mean() < 0.5:
        return fit
    coefficients = fit.coefficients + np.linalg.solve(fit.triangle, step)
    return replace(fit, coefficients=coefficients, residuals=fit.residuals - fit.basis @ step)


def _gains(fit: AdfRegression, length: int) -> tuple[Floats, Floats]:
    """For each period, the size of an additive outlier, and what each residual's log likelihood gains without it.

    The errors count as Student-t, with a scale that rises where the neighbours are volatile. Otherwise two large
    shocks of opposite sign, which heavy tails and volatile spells often bring, would pass for an outlier.
    """
    free = free_rows(fit)
    rows, residuals = fit.rows[free], fit.residuals[free]
    by_period = np.zeros((2, length + fit.order))
    by_period[0, rows], by_period[1, rows] = residuals, 1
    windows, present = sliding_window_view(by_period, fit.order + 1, axis=1)[:, rows]
    pattern = present * np.r_[1, -to_ar(fit.rho, fit.short_run)]
    around = sliding_window_view(np.pad(np.abs(residuals), _NEIGHBOURS, mode="reflect"), 2 * _NEIGHBOURS + 1)
    local = np.maximum(robust_scale(residuals), np.median(around, axis=1) / 0.6745)[:, None]

    def loss(errors: Floats) -> Floats:
        return (_NU + 1) / 2 * np.log1p((errors / local) ** 2 / _NU)

    sizes, gains = np.zeros(length), np.zeros((length, fit.order + 1))
    sizes[rows] = np.vecdot(windows, pattern) / np.vecdot(pattern, pattern)
    gains[rows] = loss(windows) - loss(windows - sizes[rows, None] * pattern)
    return sizes, gains
