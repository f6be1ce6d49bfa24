"""Whether the draws can be trusted, said in plain words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayes_ur.core.notes import Doubt
from bayes_ur.models.compatibility import arviz

_R_HAT, _ESS, _DIVERGENT, _TOO_DEEP = 1.01, 400, 0.001, 0.05
_RHO_ESS = 1000  # what an open-ended run aims at
_FAILED_R_HAT, _FAILED_DIVERGENT, _FAILED_TOO_DEEP = 1.2, 0.1, 0.5  # beyond any of these, a run's figures mean nothing


@dataclass(frozen=True)
class Diagnostics:
    """The largest R-hat and the least bulk effective sample size among ρ, σ and the parts' parameters, and counts."""

    r_hat: float
    ess_bulk: float
    divergences: int
    at_max_depth: int
    draws: int

    @property
    def failed(self) -> bool:
        """Whether the run is too bad to report: its chains lie apart, or many draws diverged or ran out of steps."""
        return (
            not self.r_hat <= _FAILED_R_HAT
            or self.divergences > _FAILED_DIVERGENT * self.draws
            or self.at_max_depth > _FAILED_TOO_DEEP * self.draws
        )

    def __str__(self) -> str:
        return (
            f"R-hat {self.r_hat:.3f}, bulk ESS {self.ess_bulk:,.0f}, "
            f"{self.divergences:,} divergence{'s' * (self.divergences != 1)} in {self.draws:,} draws"
        )


def diagnose(watched: Sequence[np.ndarray], statistics: Mapping[Any, Any]) -> Diagnostics:
    """ArviZ's diagnostics of these quantities, each by chain and draw."""
    draws = watched[0].size
    # A single chain is compared with itself, half against half.
    watched = [x if len(x) > 1 else x[0, : x.size // 2 * 2].reshape(2, -1) for x in watched]
    with np.errstate(all="ignore"):
        r_hat = np.max([arviz.rhat(x) for x in watched])
        ess = np.min([arviz.ess(x, method="bulk") for x in watched])
    counts = (int(np.sum(statistics.get(name, 0))) for name in ("diverging", "reached_max_treedepth"))
    return Diagnostics(float(r_hat), float(ess), next(counts), next(counts), draws)


def shortfall(watched: Sequence[np.ndarray]) -> float:
    """About how many times as many draws these quantities need. ρ is the first, and needs the most."""
    if (factor := _RHO_ESS / float(arviz.ess(watched[0], method="bulk"))) > 1:
        return factor
    found = diagnose(watched, {})
    return max(_ESS / found.ess_bulk, (found.r_hat - 1) / (_R_HAT - 1))


def sampler_doubts(found: Diagnostics, method: str) -> list[Doubt]:
    """What is wrong with the sampling, each with a remedy."""
    doubts = {}
    if not found.r_hat <= _R_HAT:
        doubts["r_hat"] = (
            f"The chains of {method} disagree (R-hat {found.r_hat:.3f}, above {_R_HAT}), so its figures are "
            "unreliable. Raise draws and tune. If that does not help, the posterior has several peaks, which "
            "a break or a wild value can cause."
        )
    if not found.ess_bulk >= _ESS:
        doubts["ess"] = (
            f"The draws of {method} are worth only {found.ess_bulk:.0f} independent ones (bulk ESS, below {_ESS}), "
            "so its interval is rough. Raise draws."
        )
    if found.divergences > _DIVERGENT * found.draws:
        doubts["divergences"] = (
            f"{found.divergences:,} of the {found.draws:,} draws of {method} diverged, so part of the posterior may "
            "be missed. Raise target_accept to 0.99, or lower the order."
        )
    if found.at_max_depth > _TOO_DEEP * found.draws:
        doubts["depth"] = (
            f"The sampler of {method} ran out of steps in {found.at_max_depth / found.draws:.0%} of its draws. The "
            "model may not suit the series: look for explosive growth, or lower the order."
        )
    if found.failed:
        doubts["failed_run"] = f"The run of {method} failed ({found}), so do not use its figures."
    return [Doubt(text, code, method) for code, text in doubts.items()]
