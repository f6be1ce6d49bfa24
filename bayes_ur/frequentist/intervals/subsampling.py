"""Intervals that take the law of the t-ratio from its values on short blocks of the series."""

import math
from statistics import NormalDist

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_choice, check_count
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.fits.garch import garch_variances
from bayes_ur.frequentist.intervals.sides import SIDES, critical_values, resampled_critical_values

_MOST_BLOCKS = 2_000  # beyond this, neighbours overlap so much that more of them only cost time
_CHUNK = 2**21  # numbers in the blocks that are fitted at once
_SPARE_ROWS = 3  # the residual degrees of freedom that a default block keeps


def romano_wolf_interval(sample: Sample, *, level: float, block_size: int | None = None) -> Interval:
    """Romano and Wolf's (2001) symmetric interval: ρ̂ ± its standard error times a quantile of the blocks' |t|."""
    fit, size = least_squares(sample), _block_size(sample, block_size, round(math.sqrt(sample.n)))
    ratios, notes = _block_ratios("romano_wolf", sample, np.ones(len(fit.response)), fit.rho, size, sandwich=False)
    reach = resampled_critical_values("symmetric", level, ratios)[1] * fit.std_error
    return Interval.from_pieces(
        [(fit.rho - float(reach), fit.rho + float(reach))],
        sample,
        method="romano_wolf",
        level=level,
        estimate=fit.rho,
        options={"block_size": size},
        notes=notes + _too_few("romano_wolf", len(ratios), level),
    )


def hybrid_interval(
    sample: Sample, *, level: float, side: str = "two-sided", block_size: int | None = None
) -> Interval:
    """The hybrid interval of Andrews and Guggenberger (2009).

    The estimate is least squares weighted by GARCH(1, 1) variances, with White's standard error. On each side the
    critical value is the blocks' or the normal one, whichever is further out.
    """
    check_choice("side", side, SIDES)
    fit, normal = least_squares(sample), NormalDist().inv_cdf
    size = _block_size(sample, block_size, math.ceil(math.sqrt(sample.n)))
    weights = garch_variances(fit.residuals) ** -0.5
    (estimate,), (error,) = _fit_blocks(_rows(sample, weights)[None], sandwich=True, rounding=0.0)
    ratios, notes = _block_ratios("hybrid", sample, weights, estimate, size, sandwich=True)
    by_blocks = resampled_critical_values(side, level, ratios)
    by_normal = critical_values(side, level, normal, lambda p: normal((1 + p) / 2))
    lowest, highest = np.array([by_blocks, by_normal]).T
    return Interval.from_pieces(
        [(estimate - highest.max() * error, estimate - lowest.min() * error)],
        sample,
        method="hybrid",
        level=level,
        estimate=estimate,
        options={"side": side, "block_size": size},
        notes=notes + _too_few("hybrid", len(ratios), level),
    )


def _block_size(sample: Sample, size: int | None, usual: int) -> int:
    """The checked number of the regression's rows in a block."""
    rows, regressors = least_squares(sample).design.shape
    if size is None:
        return max(usual, regressors + _SPARE_ROWS)
    return check_count("block_size", size, regressors + 1, rows - 1)


def _too_few(method: str, blocks: int, level: float) -> list[str]:
    """A doubt if even the most extreme block falls short of the level."""
    if blocks / (blocks + 1) >= level:
        return []
    return [
        Doubt(
            f"The {blocks} blocks of {method} cannot show the tails at level {level:g}. Use a lower one, or chr.",
            "few_blocks",
            method,
        )
    ]


def _rows(sample: Sample, weights: Floats) -> Floats:
    """The weighted regressors, the lagged level last, and then the response."""
    return np.column_stack([least_squares(sample).design, least_squares(sample).response]) * weights[:, None]


def _block_ratios(
    method: str, sample: Sample, weights: Floats, estimate: float, size: int, *, sandwich: bool
) -> tuple[Floats, list[str]]:
    """The sorted t-ratios of the blocks, centred at the whole sample's `estimate`, and any doubts about them."""
    rows = _rows(sample, weights)
    count = len(rows) - size + 1
    starts = np.linspace(0, count - 1, min(count, _MOST_BLOCKS)).round().astype(int)
    chunks = np.array_split(starts, min(len(starts), 1 + len(starts) * size * rows.shape[1] // _CHUNK))
    rounding = sample.rounding * weights.max()
    fits = [_fit_blocks(rows[chunk[:, None] + np.arange(size)], sandwich, rounding) for chunk in chunks]
    slopes, errors = np.concatenate(fits, axis=1)
    if len(slopes) < 2:
        raise InputError(f"{sample.name} hardly changes within blocks of {size}. Use a larger block_size, or chr.")
    notes: list[str] = []
    if len(slopes) < 0.9 * len(starts):
        notes.append(
            Doubt(
                f"{method} left out {1 - len(slopes) / len(starts):.0%} of its blocks, in which the series hardly "
                "changes. Use a larger block_size, or chr.",
                "flat_blocks",
                method,
            )
        )
    if 4 * size > len(rows):
        notes.append(
            Doubt(
                f"Blocks of {size} in {len(rows)} periods are too much alike, so the {method} interval can be far too "
                "short. Use a lower order or block_size, or chr.",
                "long_blocks",
                method,
            )
        )
    return np.sort((slopes - estimate) / errors), notes


def _fit_blocks(blocks: Floats, sandwich: bool, rounding: float) -> Floats:
    """ρ̂ and its standard error, White's if `sandwich`, in each block that is not degenerate."""
    size, columns = blocks.shape[1:]
    basis, triangle = np.linalg.qr(blocks)
    kept = (abs(triangle.diagonal(axis1=1, axis2=2)) > 4 * rounding * math.sqrt(size)).all(axis=1)
    basis, (level, response), spread = basis[kept], triangle[kept, -2, -2:].T, abs(triangle[kept, -1, -1])
    # The last two columns of the basis are the directions of the partialled level and of the residuals.
    share = np.linalg.norm(basis[..., -2] * basis[..., -1], axis=1) if sandwich else (size - columns + 1) ** -0.5
    return np.array([response / level, spread * share / abs(level)])
