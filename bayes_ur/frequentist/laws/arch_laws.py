"""Null laws whose p-values agree with arch's critical values.

arch makes its critical values for the length of the sample, but takes its p-values from the large-sample law, by which
a short series rejects too often.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.optimize import brentq

from bayes_ur.core.arrays import Floats
from bayes_ur.core.records.unit_root import SIZES
from bayes_ur.core.terms import DEGREES
from bayes_ur.frequentist.fits.gls import HALF_POWER, quasi_differences
from bayes_ur.frequentist.laws.null_laws import PROBABILITIES, NullLaw, surface, tabulated_law

_REACH = (0.0001, 0.999)
_T_RATIOS = (-12.0, 0.0)  # every critical value lies between these
FEWEST_ROWS = 20  # of arch's simulations, below which its formulas for critical values go astray


def rescaled_law(limit: Callable[[float], float], points: Sequence[float]) -> NullLaw:
    """The law of a t-ratio whose large-sample p-value is `limit`, stretched to these critical `points`."""
    limits = [brentq(lambda ratio, size: limit(ratio) - size, *_T_RATIOS, args=(size,)) for size in SIZES]
    to_limit = make_interp_spline(points, limits, k=1)  # which goes straight on beyond its ends
    return NullLaw(
        lambda ratio: limit(float(to_limit(ratio))), dict(zip(SIZES, points, strict=True)).__getitem__, _REACH
    )


def dfgls_law(rows: int, trend: str, points: Sequence[float]) -> NullLaw:
    """The DF-GLS law for this many rows. It changes its shape with the length, so it has a response surface.

    arch's critical `points` take the place of the surface's. They are the same in long series, and up to 0.1 stricter
    in short ones.
    """
    quantiles = dfgls_surface_terms(rows) @ surface("dfgls", trend)
    if rows >= FEWEST_ROWS:
        quantiles[np.isin(PROBABILITIES, SIZES)] = points
    return tabulated_law(quantiles)


def dfgls_surface_terms(rows: int) -> Floats:
    """The functions of the number of rows in which the DF-GLS quantiles are linear."""
    return (10 / rows) ** np.array([0, 0.5, 1, 1.5, 2, 3])


def dfgls_draws(rng: np.random.Generator, count: int, rows: int, trend: str) -> Floats:
    """DF-GLS t-ratios of Gaussian random walks, without lagged differences."""
    walks, root = rng.standard_normal((rows + 1, count)).cumsum(axis=0), 1 + HALF_POWER[trend] / (rows + 1)
    terms = np.vander(np.arange(rows + 1.0), DEGREES[trend] + 1)
    walks -= terms @ (np.linalg.pinv(quasi_differences(terms, root)) @ quasi_differences(walks, root))
    change, level = np.diff(walks, axis=0).T, walks[:-1].T
    explained = np.vecdot(change, level) / np.sqrt(np.vecdot(level, level))
    return explained / np.sqrt((np.vecdot(change, change) - explained**2) / (rows - 1))
