"""The restricted likelihood ratio interval of Chen and Deo."""

import math
from functools import partial
from statistics import NormalDist

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.interval import Interval, format_rho
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.profile import Profile
from bayes_ur.frequentist.half_lives.likelihood import likelihood_half_life
from bayes_ur.frequentist.half_lives.slow_tail import slow_tail
from bayes_ur.frequentist.intervals.inversion import invert

_EXPLOSIVE = 1.0  # a Dickey–Fuller t-ratio that fewer than 1 in 200 random walks exceed


def rlrt_interval(sample: Sample, *, level: float) -> Interval:
    """Interval for ρ ≤ 1 from the restricted likelihood, which is free of the deterministic terms.

    Keeps each ρ whose likelihood ratio is below the χ²(1) quantile, a law that holds well up to the unit root
    (Chen and Deo, Theorem 1). The estimate maximises the likelihood, and may be exactly 1.
    """
    profile = Profile(sample)
    estimate = profile.estimate
    peak, critical = profile(estimate), NormalDist().inv_cdf((1 + level) / 2)

    def signed_root(values: Floats) -> tuple[Floats, float, float]:
        roots = [math.copysign(math.sqrt(2 * max(peak - profile(rho), 0)), estimate - rho) for rho in values.tolist()]
        return np.array(roots), -critical, critical

    pieces = invert(signed_root, np.unique([*profile.grid, estimate]), costly=True).pieces
    fit, notes = least_squares(sample), slow_tail(sample, profile.ar(estimate)[None])
    if fit.rho - 1 > _EXPLOSIVE * fit.std_error:
        notes.append(
            Doubt(
                f"rlrt stops at ρ = 1, but least squares gives {format_rho(fit.rho)}, as for an explosive series or a "
                "trend that was left out. grid_bootstrap and the aligned intervals go beyond 1.",
                "beyond_range",
                "rlrt",
            )
        )
    finder = partial(likelihood_half_life, sample, level, (pieces[0][0], pieces[-1][1])) if pieces else None
    return Interval.from_pieces(
        pieces, sample, method="rlrt", level=level, estimate=estimate, notes=notes, half_life_finder=finder
    )
