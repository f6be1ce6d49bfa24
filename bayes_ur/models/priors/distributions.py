"""Any continuous distribution of PyMC or SciPy as the prior for ν or for ρ."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt
from bayes_ur.models import laws
from bayes_ur.models.persistence import Persistence, RhoPersistence
from bayes_ur.models.priors.foreign import is_distribution
from bayes_ur.models.priors.nu import LARGEST_NU, NuPrior
from bayes_ur.models.priors.pacf import NO_THETA, Scales, ShrinkingPrior
from bayes_ur.models.priors.tables import density_table

_LEAST_UPPER_NU = 0.5  # as in `UniformNu`


@dataclass(frozen=True)
class NuDistribution(NuPrior):
    """ν has any continuous `distribution` of PyMC or SciPy, cut to positive values. It is kept as a table.

    >>> from scipy import stats
    >>> print(NuDistribution(stats.lognorm(1, scale=8)))
    ν ~ lognorm(1, scale=8)
    """

    distribution: Any

    def __post_init__(self) -> None:
        table = density_table(self.distribution, "ν", 0.0, LARGEST_NU)
        if table.upper < _LEAST_UPPER_NU:
            raise InputError(f"The distribution for ν has no mass above {_LEAST_UPPER_NU}. Widen it.")
        object.__setattr__(self, "distribution", table)

    @property
    def law(self) -> laws.Law:
        table = self.distribution
        # Known as uniform, it gives the Bayes factor for normal tails too.
        return laws.Beta(table.lower, table.upper) if np.ptp(table.logs) < 1e-9 else table.law

    def doubts(self) -> tuple[Doubt, ...]:
        return self.distribution.doubts("ν")

    def __str__(self) -> str:
        return f"ν ~ {self.distribution.words}"


@dataclass(frozen=True)
class RhoDistribution(ShrinkingPrior):
    """ρ itself has any continuous `distribution` of PyMC or SciPy, cut to (−1, 1), at any order. It is kept as a table.

    `shrink` means what it does in `ArcsinePacf`.

    >>> from scipy import stats
    >>> print(RhoDistribution(stats.norm(0.9, 0.1)))
    ρ ~ norm(0.9, 0.1) cut to (−1, 1)
    """

    distribution: Any
    shrink: Scales = None

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "distribution", density_table(self.distribution, "ρ", -1.0, 1.0))

    @property
    def lower(self) -> float:  # type: ignore[override]
        """The least ρ that it allows."""
        return self.distribution.lower

    def persistence(self, order: int, n: int, theta: laws.Law = NO_THETA) -> Persistence:
        return RhoPersistence(self.distribution.law, self._later(order), theta)

    def doubts(self) -> tuple[Doubt, ...]:
        return self.distribution.doubts("ρ")

    def __str__(self) -> str:
        return f"ρ ~ {self.distribution.words}{self._later_words()}"


def with_plain_priors(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with each distribution replaced by its prior, which can be compared, sent to workers and saved."""
    records = {"nu_prior": NuDistribution, "rho_prior": RhoDistribution}
    return {
        name: records[name](value) if name in records and is_distribution(value) else value
        for name, value in options.items()
    }
