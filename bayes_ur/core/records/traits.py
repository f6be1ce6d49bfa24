"""Facts about a method, from which the guidance is worded and by which a method declines."""

from enum import Flag, auto

from bayes_ur.core.sample import Sample


class Traits(Flag):
    """What a method resists, and what misleads it."""

    NONE = 0
    RESISTS_TAILS = auto()
    RESISTS_VOLATILITY = auto()
    RESISTS_RECORDING_ERRORS = auto()
    ALLOWS_SKEW = auto()  # a likelihood that estimates it
    ALLOWS_MOVING_AVERAGE = auto()
    FREE_OF_START = auto()  # a far first value does not sway it
    MISLED_BY_SKEW = auto()  # without a trend, it takes the skew for a drift
    INVALID_NEAR_ONE = auto()


# What a method needs to allow for every usual fault of real series.
ROBUST = (
    Traits.RESISTS_TAILS
    | Traits.ALLOWS_SKEW
    | Traits.RESISTS_VOLATILITY
    | Traits.ALLOWS_MOVING_AVERAGE
    | Traits.RESISTS_RECORDING_ERRORS
)


class Extras(Flag):
    """What a sample may have beyond a complete series with a constant or a linear trend."""

    NONE = 0
    BREAKS = auto()  # known ones, in the level or the slope
    SEASONAL_DUMMIES = auto()
    REGRESSORS = auto()
    GAPS = auto()
    UNKNOWN_BREAKS = auto()  # at dates that the method must find
    QUADRATIC_TREND = auto()

    @classmethod
    def of(cls, sample: Sample) -> "Extras":
        """The extras that this sample has."""
        terms = sample.terms
        present = (
            terms.breaks or terms.slope_breaks,
            terms.seasons > 1,
            terms.regressors,
            sample.has_gaps,
            terms.unknown_breaks,
            terms.degree > 1,
        )
        return cls(sum(extra.value for extra, has in zip(cls, present, strict=True) if has))

    def __str__(self) -> str:
        return " and ".join(str(extra.name).lower().replace("_", " ") for extra in self)
