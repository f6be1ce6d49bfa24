"""Elliott and Stock's (2001) interval for the largest root, for a series that starts from its trend."""

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.gls import HALF_POWER, gls_regression, quasi_difference_squares
from bayes_ur.frequentist.intervals.largest_root import root_interval
from bayes_ur.frequentist.laws.local_to_unity import along_c, short_run_gain, tabulated

# How far from the null c lie the alternatives against which the two one-sided tests are optimal.
STEPS = {"c": {"down": HALF_POWER["c"], "up": 2.0}, "ct": {"down": HALF_POWER["ct"], "up": 5.0}}
_LOWEST_ROOT = 0.1  # the statistic divides by the null root


def elliott_stock_interval(sample: Sample, *, level: float) -> Interval:
    """Keeps each root a = 1 + c/n that point-optimal tests reject neither for a lower root nor for a higher one.

    Against the root ā the statistic is P = (S(ā) − (ā/a)·S(a))/ω², with S the sum of squares of the GLS-detrended
    quasi-differences and ω² the long-run variance; small values reject. The estimate is where the two tests
    stand equally far from their medians.
    """
    n, squares = sample.n, quasi_difference_squares(sample)
    fit, notes = gls_regression(sample, sample.order, "elliott_stock")
    long_run_variance = np.mean(fit.residuals**2) / short_run_gain(fit.short_run.sum()) ** 2

    def one_sided(direction: str, c: Floats) -> tuple[Floats, Floats]:
        """The statistic's excess over its critical value, and over its median."""
        step = STEPS[sample.trend][direction]
        null, other = 1 + c / n, 1 + (c + step) / n
        statistic = tabulated_statistic((squares(other) - other / null * squares(null)) / long_run_variance, c, step)
        name = f"point_optimal_{direction}_{sample.trend}"
        critical, median = (along_c(tabulated(name, p), c) for p in ((1 - level) / 2, 0.5))
        return statistic - critical, statistic - median

    def test(c: Floats) -> tuple[Floats, Floats, Floats]:
        (over_lower, down), (under_upper, up) = one_sided("down", c), one_sided("up", c)
        balance = down - up
        return balance, balance - over_lower, balance + under_upper

    lowest_c = n * (_LOWEST_ROOT - 1)
    return root_interval(test, sample, method="elliott_stock", level=level, lowest_c=lowest_c, notes=notes)


def tabulated_statistic(statistic: Floats, c: Floats | float, step: float) -> Floats:
    """Transform the point-optimal statistic P to the scale on which its quantiles are tabulated.

    Centred and scaled, it tends to N(0, 1) as c falls. It grows exponentially as c rises, which arcsinh makes linear.
    """
    return np.arcsinh((statistic + step) * np.sqrt((1 - np.minimum(c, 0)) / 2) / abs(step))
