"""What several screens measure, and do, in the same way."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from bayes_ur.core.arrays import Bools, Floats, upper_median
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Note
from bayes_ur.core.regression import AdfRegression, least_squares, to_ar
from bayes_ur.core.sample import Sample, per_sample

Found = TypeVar("Found", bound=Note)

_MANY_TIES = 0.3


def run_screen(screen: Callable[[Sample], tuple[Found, ...]], sample: Sample) -> tuple[Found, ...]:
    """The screen's doubts, or none if the series is too short or too tied for it. The methods say what is wrong."""
    try:
        with np.errstate(all="ignore"):
            return screen(sample)
    except (np.linalg.LinAlgError, InputError):
        return ()


def robust_scale(values: Floats) -> float:
    """A standard deviation that a few outliers do not inflate, and that many ties do not shrink to nothing."""
    size = np.abs(values - upper_median(values))
    return max(upper_median(size) / 0.6745, float(size.sum()) / len(size), np.finfo(float).eps)


def jump_sizes(y: Floats) -> Floats:
    """How far each change is from the usual one, in robust standard deviations. It is 0 beside a gap."""
    change = y[1:] - y[:-1]
    known = change[~np.isnan(change)]
    return np.fmax(np.abs(change - upper_median(known)) / robust_scale(known), 0)


def leverage(fit: AdfRegression) -> Floats:
    """Each row's weight in its own fitted value."""
    return np.einsum("ij,ij->i", fit.basis, fit.basis)


def free_rows(fit: AdfRegression) -> Bools:
    """The rows that say something about the errors: not those that a break's pulse has fitted exactly."""
    return leverage(fit) < 1 - 1e-8


@per_sample
def deviations(sample: Sample) -> Floats:
    """The series less its terms, with NaN in its gaps.

    Near a unit root, least squares in levels misjudges breaks and regressors, and leaves jumps and noise that the
    series does not have. So those are estimated again, from the series filtered by its autoregression.
    """
    y, terms = sample.standardised, sample.terms
    if not terms.irregular:
        return y
    fit, matrix = least_squares(sample), terms.matrix(sample.length)
    columns = np.column_stack([matrix / np.abs(matrix).max(axis=0), y])
    polynomial = np.r_[1, -to_ar(fit.rho, fit.short_run)]
    filtered = np.zeros((len(fit.rows), columns.shape[1]))
    for lag, weight in enumerate(polynomial):
        filtered += weight * columns[fit.rows - lag]
    trend = terms.degree + 1
    rest = y - columns[:, trend:-1] @ np.linalg.lstsq(filtered[:, :-1], filtered[:, -1], rcond=1e-8)[0][trend:]
    return rest - columns[:, :trend] @ np.linalg.lstsq(columns[sample.observed, :trend], rest[sample.observed])[0]


@per_sample
def centred_changes(sample: Sample) -> Floats:
    """The changes of `deviations` less their mean, and 0 beside a gap."""
    y = deviations(sample)
    change = y[1:] - y[:-1]
    return np.nan_to_num(change - np.nanmean(change)) if sample.has_gaps else change - (y[-1] - y[0]) / len(change)


def change_correlation(sample: Sample) -> float:
    """The correlation of each change with the one before."""
    change = centred_changes(sample)
    return float(change[1:] @ change[:-1]) / max(float(change @ change), np.finfo(float).tiny)


def count_ties(sample: Sample) -> tuple[int, int]:
    """The number of changes that are exactly zero, and the number of all changes."""
    changes = np.diff(sample.values)
    return int(np.count_nonzero(changes == 0)), int(np.count_nonzero(~np.isnan(changes)))


def has_many_ties(sample: Sample) -> bool:
    """Whether so many values are unchanged that a model with heavy tails may take them for an exact fit."""
    ties, changes = count_ties(sample)
    return ties > _MANY_TIES * changes
