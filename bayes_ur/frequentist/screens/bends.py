"""A screen for a trend that bends, as that of carbon dioxide does. A straight line leaves the bend to ρ."""

from dataclasses import replace

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample, per_sample
from bayes_ur.core.samples.derive import with_terms
from bayes_ur.frequentist.intervals.rlrt import rlrt_interval

_FEWEST = 30  # observations
# t-ratios that about one random walk in 200 passes: of a trend in its changes, and of t² beside its lagged level.
_IN_CHANGES, _IN_LEVELS = 3.0, 4.6


@per_sample
def bent_trend(sample: Sample) -> tuple[Doubt, ...]:
    """The doubt that the slope of a linear trend rises or falls steadily, with the answer around a quadratic."""
    if sample.trend != "ct" or sample.n < _FEWEST:
        return ()
    fit = least_squares(sample)
    time = fit.rows / sample.length
    # The regression's columns are the constant, the trend, the other terms and lagged changes, and the lagged level.
    in_changes = _t_ratio(fit.response - fit.design[:, -1], time, np.delete(fit.design, [1, -1], axis=1))
    in_levels = _t_ratio(fit.response, time**2, fit.design)
    if abs(in_changes) < _IN_CHANGES and abs(in_levels) < _IN_LEVELS:
        return ()
    rises = (in_changes if abs(in_changes) >= _IN_CHANGES else in_levels) > 0
    around = rlrt_interval(with_terms(sample, replace(sample.terms, trend="ctt")), level=0.95)
    text = (
        f"The trend of {sample.name} seems to bend {'upwards' if rises else 'downwards'}. Around a quadratic trend, "
        f"rlrt gives {around.format()} (95%)."
    )
    return (Doubt(text, "bent_trend", sample.name, rises=rises, rho=around.estimate),)


def _t_ratio(response: Floats, column: Floats, others: Floats) -> float:
    """The t-ratio of `column` beside the `others`, by the larger of the textbook and White's standard errors."""
    both = np.column_stack([response, column])
    y, x = (both - others @ np.linalg.lstsq(others, both)[0]).T
    squares = (y - x * (x @ y) / (x @ x)) ** 2 * len(y) / (len(y) - others.shape[1] - 1)
    return float(x @ y / np.sqrt(max(x**2 @ squares, x @ x * squares.mean())))
