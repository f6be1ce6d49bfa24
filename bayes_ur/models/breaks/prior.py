"""The prior on the number of breaks, their dates and their sizes."""

import math
from dataclasses import dataclass

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_count, check_number
from bayes_ur.core.errors import InputError
from bayes_ur.core.sample import Sample

_MOST_BREAKS = 20
_FEWEST_PERIODS = 3  # in a regime: a shorter one cannot be told from an outlier


@dataclass(frozen=True)
class BreakPrior:
    """Up to `max_breaks` breaks, where each further one is `count_ratio` times as likely as the count before it.

    Given their number, all sets of dates are equally likely whose regimes each hold at least the share
    `shortest_regime` of the periods. A shift in the level is normal with the standard deviation `shift_sd`·σ, and
    under a trend each break also changes the slope, with the standard deviation `slope_sd`·σ.

    >>> print(BreakPrior(max_breaks=2))
    up to 2 breaks, P(K) ∝ 0.5^K, shifts ~ N(0, (5σ)²), changes of slope ~ N(0, (0.5σ)²), regimes ≥ 10%
    """

    max_breaks: int = 3
    count_ratio: float = 0.5
    shift_sd: float = 5.0
    slope_sd: float = 0.5
    shortest_regime: float = 0.1

    def __post_init__(self) -> None:
        object.__setattr__(self, "max_breaks", check_count("max_breaks", self.max_breaks, 1, _MOST_BREAKS))
        ranges = {
            "count_ratio": (1e-6, 1e6),
            "shift_sd": (1e-3, 1e3),
            "slope_sd": (1e-6, 1e3),
            "shortest_regime": (1e-3, 0.5),
        }
        for name, (low, high) in ranges.items():
            value = check_number(f"{name} of BreakPrior", getattr(self, name), low, high, ends="[]")
            object.__setattr__(self, name, value)
        if (self.max_breaks + 1) * self.shortest_regime > 1 + 1e-9:
            raise InputError(
                f"No series has room for {self.max_breaks} breaks, since each regime must hold "
                f"{100 * self.shortest_regime:g}% of it. Lower max_breaks, or the shortest_regime of a BreakPrior."
            )

    def regime_length(self, length: int) -> int:
        """The fewest periods in a regime of a series of this length."""
        return math.ceil(self.shortest_regime * length - 1e-9)  # 0.1 × 30 is a hair above 3

    def count_probabilities(self) -> Floats:
        """The prior probability of 0, 1, … `max_breaks` breaks."""
        weights = self.count_ratio ** np.arange(self.max_breaks + 1)
        return weights / weights.sum()

    def log_set_probabilities(self, length: int) -> Floats:
        """For each count, the log prior probability of any one admissible set of that many dates."""
        regime, counts = self.regime_length(length), range(self.max_breaks + 1)
        sets = [math.log(math.comb(length - (count + 1) * regime + count, count)) for count in counts]
        return np.log(self.count_probabilities()) - sets

    def require_room(self, sample: Sample) -> None:
        """Refuse a series that is too short for its regimes."""
        regime = self.regime_length(sample.length)
        if self.regime_length(sample.n) < _FEWEST_PERIODS:
            needed = math.floor((_FEWEST_PERIODS - 1) / self.shortest_regime + 1e-6) + 1
            raise InputError(
                f"{sample.name} is too short to search for breaks: it has {sample.n} observations, and needs {needed} "
                f"for its shortest regime, {100 * self.shortest_regime:g}% of them, to hold {_FEWEST_PERIODS}. Use a "
                "longer series, or give the dates of the breaks."
            )
        if (self.max_breaks + 1) * regime > sample.length:
            most = sample.length // regime - 1
            way_out = f"Use max_breaks={most} (--max-breaks {most})." if most else "Lower shortest_regime."
            raise InputError(
                f"{sample.name} is too short for {self.max_breaks + 1} regimes of at least {regime} periods each: it "
                f"has {sample.length}. {way_out}"
            )

    def __str__(self) -> str:
        return (
            f"up to {self.max_breaks} break{'s' * (self.max_breaks > 1)}, P(K) ∝ {self.count_ratio:g}^K, "
            f"shifts ~ N(0, ({self.shift_sd:g}σ)²), changes of slope ~ N(0, ({self.slope_sd:g}σ)²), "
            f"regimes ≥ {100 * self.shortest_regime:g}%"
        )
