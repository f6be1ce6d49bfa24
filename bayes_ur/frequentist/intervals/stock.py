"""Stock's (1991) interval for the largest root."""

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.intervals.largest_root import root_interval
from bayes_ur.frequentist.laws.local_to_unity import along_c, tabulated


def stock_interval(sample: Sample, *, level: float) -> Interval:
    """Keeps each root 1 + c/n under which the Dickey–Fuller t-ratio for a unit root is not extreme.

    The estimate is the root under which it is the median.
    """
    fit = least_squares(sample)
    ratio = (fit.rho - 1) / fit.std_error
    quantiles = [tabulated(f"dickey_fuller_{sample.trend}", p) for p in ((1 - level) / 2, 0.5, (1 + level) / 2)]

    def test(c: Floats) -> tuple[Floats, Floats, Floats]:
        lower, median, upper = (along_c(row, c) for row in quantiles)
        statistic, lower, upper = 2 * (np.array([tabulated_ratio(ratio, c), lower, upper]) - median)
        return statistic, lower, upper

    return root_interval(test, sample, method="stock", level=level)


def tabulated_ratio(ratio: Floats | float, c: Floats | float) -> Floats:
    """Transform the Dickey–Fuller t-ratio to the scale on which its quantiles are tabulated.

    Less its drift, it tends to N(0, ¼) as c falls. It grows exponentially as c rises, which arcsinh makes linear.
    """
    return np.arcsinh(ratio + np.sqrt((1 - np.minimum(c, 0)) / 2))
