"""What gaps do to the law of a t-ratio whose regression leaves out the rows that touch them.

The level still takes up the shocks of those rows, but the regression does not see them. That dilutes the correlation
that skews the Dickey–Fuller law: if a share r² of the rows is kept at random, the limit is r·DF + sqrt(1 − r²)·N(0, 1).
For any other pattern, r² is set so that the t-ratio's denominator has the right mean square under a unit root.
"""

from typing import NamedTuple

import numpy as np

from bayes_ur.core.arrays import Positions
from bayes_ur.core.regression import AdfRegression, least_squares
from bayes_ur.core.sample import Sample


class Dilution(NamedTuple):
    """The `length` of an unbroken random walk that strays as far as one with these gaps, and the `correlation` r."""

    length: float
    correlation: float


def dilution(sample: Sample) -> Dilution:
    """How far the sample's gaps dilute the Dickey–Fuller law. Without gaps, the number of rows and r = 1."""
    rows, degree = least_squares(sample).rows, sample.terms.degree
    if not sample.has_gaps:
        return Dilution(len(rows), 1.0)
    ratio = max(_straying(rows - sample.order + 1, degree) / _straying(np.arange(1, len(rows) + 1), degree), 1.0)
    return Dilution(len(rows) * ratio, ratio**-0.5)


def periods(fit: AdfRegression) -> int:
    """The periods from the regression's first row to its last, gaps included."""
    return int(fit.rows[-1] - fit.rows[0]) + 1


def _straying(times: Positions, degree: int) -> float:
    """The expected sum of squares of a standard random walk at these times, less a polynomial fitted to it there."""
    basis = np.linalg.qr(np.vander(times / times[-1], degree + 1))[0]
    from_here_on = basis[::-1].cumsum(axis=0)[::-1]
    return float(times.sum() - np.diff(times, prepend=0) @ np.vecdot(from_here_on, from_here_on))
