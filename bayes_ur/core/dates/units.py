"""The length of a series' period in the calendar's words, for half-lives and horizons."""

import math
from typing import NamedTuple

from bayes_ur.core.dates.spacing import Spacing

_MONTHS = ((12, "year"), (3, "quarter"), (1, "month"))
_SECONDS = ((7 * 86_400, "week"), (86_400, "day"), (3600, "hour"), (60, "minute"), (1, "second"))


class Unit(NamedTuple):
    """One period lasts `size` times the unit that is called `name`."""

    size: float = 1
    name: str = "period"

    def format(self, periods: float) -> str:
        """A number of periods as a length of time in this unit.

        >>> Unit(1, "year").format(3.14), Unit(1, "month").format(14.2), Unit(0.5, "year").format(math.inf)
        ('3.1 years', '14 months', '∞ years')
        """
        length = periods * self.size
        number = "∞" if math.isinf(length) else f"{length:,.0f}" if length >= 9.95 else f"{length:.1f}"
        return f"{number} {self.name}s"


def period_unit(spacing: Spacing) -> Unit:
    """The unit in which to count the periods of a series. Without evenly spaced dates, it is the period itself.

    >>> period_unit(Spacing("quarterly", months=3)), period_unit(Spacing("every 14 days", days=14))
    (Unit(size=1.0, name='quarter'), Unit(size=2.0, name='week'))
    """
    if spacing.months == 6:
        return Unit(0.5, "year")
    if spacing.frequency == "daily":
        return Unit(1, "trading day" if spacing.trading else "day")
    length, units = (spacing.months, _MONTHS) if spacing.months else (86_400 * spacing.days + spacing.seconds, _SECONDS)
    return next((Unit(length / size, name) for size, name in units if length and length % size == 0), Unit())


def duration(periods: float, spacing: Spacing) -> str:
    """So many periods of a series in its own unit, such as "3.1 years"."""
    return period_unit(spacing).format(periods)
