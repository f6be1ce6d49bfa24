"""Whether the draws can be trusted, said in plain words."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from bayes_ur.core.notes import Doubt
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.screens.residual_checks import check_residuals
from bayes_ur.models.compatibility import arviz
from bayes_ur.models.specification import Specification

_R_HAT, _ESS, _DIVERGENT, _TOO_DEEP = 1.01, 400, 0.001, 0.05
_AT_BOUND, _GATHERED = 1.1, 0.05  # σ within a tenth of its bound, in more than this share of the draws
_MANY_TIES = 0.3
_CLEARLY_STATIONARY = -4.0  # a Dickey–Fuller t-ratio that one random walk in 500 passes


@dataclass(frozen=True)
class Diagnostics:
    """The largest R-hat and the smallest bulk effective sample size among ρ, ν and σ, and counts over all draws."""

    r_hat: float
    ess_bulk: float
    divergences: int
    at_max_depth: int
    draws: int

    def __str__(self) -> str:
        return (
            f"R-hat {self.r_hat:.3f}, bulk ESS {self.ess_bulk:,.0f}, "
            f"{self.divergences:,} divergences in {self.draws:,} draws"
        )


def diagnose(posterior: xr.Dataset, statistics: xr.Dataset, model: Specification) -> Diagnostics:
    """ArviZ's diagnostics of a fit."""
    watched = [posterior[name].to_numpy() for name in ("rho", "sigma", *["nu"] * model.estimates_nu)]
    # A single chain is compared with itself, half against half.
    watched = [x if len(x) > 1 else x[0, : x.size // 2 * 2].reshape(2, -1) for x in watched]
    with np.errstate(all="ignore"):
        r_hat = np.max([arviz.rhat(draws) for draws in watched])
        ess = np.min([arviz.ess(draws, method="bulk") for draws in watched])
    counts = (int(statistics[name].to_numpy().sum()) for name in ("diverging", "reached_max_treedepth"))
    return Diagnostics(float(r_hat), float(ess), next(counts), next(counts), posterior["rho"].size)


def sampler_doubts(found: Diagnostics, method: str) -> list[Doubt]:
    """What is wrong with the sampling, each with a remedy."""
    doubts = []
    if not found.r_hat <= _R_HAT:
        doubts.append(
            f"The chains of {method} disagree (R-hat {found.r_hat:.3f}, above {_R_HAT}), so its figures are "
            "unreliable. Raise draws and tune. If that does not help, the posterior has several peaks: look for a "
            "break or a wild first value."
        )
    if not found.ess_bulk >= _ESS:
        doubts.append(
            f"The draws of {method} are worth only {found.ess_bulk:.0f} independent ones (bulk ESS, below {_ESS}), "
            "so its interval is rough. Raise draws."
        )
    if found.divergences > _DIVERGENT * found.draws:
        doubts.append(
            f"{found.divergences:,} of the {found.draws:,} draws of {method} diverged, so part of the posterior may "
            "be missed. Raise target_accept to 0.99, or lower the order."
        )
    if found.at_max_depth > _TOO_DEEP * found.draws:
        doubts.append(
            f"The sampler of {method} ran out of steps in {found.at_max_depth / found.draws:.0%} of its draws. The "
            "model may not suit the series: look for explosive growth, or lower the order."
        )
    return [Doubt(doubt) for doubt in doubts]


def tie_doubts(sample: Sample, model: Specification, sigma_over_floor: np.ndarray) -> list[Doubt]:
    """A doubt if σ gathers at its lower bound, or if there are ties enough for a peak there that NUTS may miss."""
    ties, changes = np.count_nonzero(np.diff(sample.values) == 0), sample.n - 1
    gathered = np.mean(sigma_over_floor < _AT_BOUND) > _GATHERED
    if not gathered and not (model.nu_prior and ties > _MANY_TIES * changes):
        return []
    cause = f"{sample.name} has many ties: {ties} of its {changes} changes are exactly zero"
    if ties <= sample.order + len(sample.removed):
        cause = f"Much of {sample.name} can be fitted exactly, as if it had ties, or to within its resolution"
    effect = "σ gathers at its lower bound" if gathered else "σ may have a second peak at its lower bound"
    step = "" if model.resolution else ", or give the recording step as resolution"
    return [
        Doubt(
            f"{cause}. In {model.method}, {effect}, so the result reflects the ties more than the persistence. "
            f"Use rlrt, chr or grid_bootstrap instead{step}."
        )
    ]


def skew_doubts(sample: Sample, model: Specification) -> list[Doubt]:
    """A doubt if the shocks' typical value is not their mean, which a model without a trend takes for a drift."""
    fit = least_squares(sample)
    if not model.nu_prior or sample.trend == "ct" or fit.rho - 1 < _CLEARLY_STATIONARY * fit.std_error:
        return []
    if "skewness" not in check_residuals(sample).found:
        return []
    return [
        Doubt(
            f"The shocks of {sample.name} are skewed. Without a trend, {model.method} takes that for a drift, and can "
            'then reject a true unit root with great confidence. Use trend="ct", or rlrt or aligned_wilcoxon.'
        )
    ]
