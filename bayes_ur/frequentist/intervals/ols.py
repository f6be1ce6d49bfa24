"""The textbook least-squares interval, which is invalid near a unit root and serves as a contrast."""

from scipy.special import stdtrit

from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.laws.gaps import periods
from bayes_ur.frequentist.laws.local_to_unity import local_parameter

_NEAR_UNIT_ROOT = 50  # |c| within which the t-ratio is off centre by about a third of a standard error, or more


def ols_interval(sample: Sample, *, level: float) -> Interval:
    """The least-squares estimate, plus and minus a Student-t quantile times its standard error."""
    fit = least_squares(sample)
    reach = stdtrit(fit.degrees_of_freedom, (1 + level) / 2) * fit.std_error
    notes = []
    if abs(local_parameter(fit.rho, periods(fit), fit.short_run.sum())) < _NEAR_UNIT_ROOT:
        notes.append(
            Doubt(
                "This close to a unit root the textbook interval (ols) lies too low and covers too rarely.",
                "invalid_near_one",
                "ols",
            )
        )
    pieces = [(fit.rho - reach, fit.rho + reach)]
    return Interval.from_pieces(pieces, sample, method="ols", level=level, estimate=fit.rho, notes=notes)
