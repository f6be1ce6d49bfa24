"""The door: a series and the arguments that describe its model are checked once, and travel as one record."""

from collections.abc import Iterable, Mapping
from typing import Any, Unpack

import numpy as np

from bayes_ur.core.arrays import Positions
from bayes_ur.core.checks import check_choice, check_count
from bayes_ur.core.dates.index import label, positions
from bayes_ur.core.errors import InputError
from bayes_ur.core.options import DataOptions, pick, takes
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.derive import SPARE_OBSERVATIONS, assemble
from bayes_ur.core.samples.regressors import aligned_regressors
from bayes_ur.core.seasons import MOST_SEASONS, calendar_seasons, usual_seasons
from bayes_ur.core.series import Observations, observations
from bayes_ur.core.terms import TRENDS, Terms


@takes(DataOptions)
def make_sample(
    y: Any, *, trends: tuple[str, ...] = TRENDS, spare: int = SPARE_OBSERVATIONS, **options: Unpack[DataOptions]
) -> Sample:
    """Check everything about a series and its model, or raise an `InputError` that names the cause.

    `spare` is the least number of residual degrees of freedom. Only a series of a panel may do with fewer than usual.
    """
    given = pick(DataOptions, options)
    check_choice("trend", trend := given["trend"], trends)
    series = observations(y, missing=given["missing"], exclude=given["exclude"])
    unknown = searches_for_breaks(given)
    seasons, phases = _seasons(series, given["seasonal"])
    terms = Terms(
        trend,
        () if unknown else regime_starts(series, given["breaks"]),
        seasons,
        regime_starts(series, given["slope_breaks"]),
        aligned_regressors(given["regressors"], series),
        unknown,
        phases,
    )
    if trend == "n" and terms != Terms("n"):
        raise InputError('Breaks, seasonal dummies and regressors need a constant: use trend="c" or "ct".')
    if terms.slope_breaks and terms.degree < 1:
        raise InputError('A change of slope needs a trend: use trend="ct" (--trend ct).')
    return assemble(series, terms, given["order"], spare)


def _dates(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def searches_for_breaks(options: Mapping[str, Any]) -> bool:
    """Whether the dates of the breaks are left to the method, which rules out giving some of them."""
    breaks, slope_breaks = _dates(options.get("breaks")), _dates(options.get("slope_breaks"))
    level, slope = (
        any(isinstance(date, str) and date.strip().lower() == "auto" for date in dates)
        for dates in (breaks, slope_breaks)
    )
    if slope:
        raise InputError(
            'slope_breaks takes dates only. To look for changes of slope, use breaks="auto" with trend="ct" '
            "(--break auto --trend ct)."
        )
    if level and len(breaks) + len(slope_breaks) > 1:
        raise InputError(
            'breaks="auto" looks for every break itself, so it cannot be combined with known breaks or slope breaks. '
            'Give either the dates or "auto".'
        )
    return level


def regime_starts(series: Observations, dates: Any, what: str = "break") -> tuple[int, ...]:
    """The sorted positions of one date or several, each of which begins a new regime. `what` names such a date."""
    starts = sorted(positions(series.index, _dates(dates)))
    if starts and starts[0] == 0:
        raise InputError(
            f"A {what} is the first period of a new regime, so it cannot be {label(series.index, 0)}, "
            f"where {series.name} starts."
        )
    if len(set(starts)) < len(starts):
        raise InputError(f"Two of the {what}s fall on the same period. Give each once.")
    return tuple(starts)


def _seasons(series: Observations, seasonal: Any) -> tuple[int, Positions | None]:
    """The number of seasons, and the season of each period."""
    if seasonal and series.spacing.has_gaps:
        raise InputError(f"Seasonal dummies would fall out of step where the gaps of {series.name} were closed up.")
    if not isinstance(seasonal, bool | np.bool_):
        return calendar_seasons(series.index, check_count("seasonal", seasonal, 2, MOST_SEASONS))
    if not seasonal:
        return 1, None
    if (length := usual_seasons(series.index, series.spacing)) is None:
        raise InputError(
            f"Seasonal dummies need quarterly, monthly, daily or hourly dates, which {series.name} does not have. "
            "Give the length of the cycle instead, as in seasonal=12 (--seasons 12)."
        )
    return calendar_seasons(series.index, length)
