"""Simulate the response surfaces of the unit root tests, bayes_ur/frequentist/laws/tables/null_*.json.

    python frequentist/simulate_null_laws.py [adf] [dfgls] [mlt] [mlt_estimate] [rlrt]

All five take about a quarter of an hour. Each cell of a grid of designs gives the quantiles of a statistic for
Gaussian random walks, and each quantile is then regressed on the test's `surface_terms`. The script prints how
often the cells' own draws pass the fitted 5% point: if the surface has the right form, χ² is near its degrees of
freedom.
"""

import json
import math
import sys
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from bayes_ur.core.arrays import Floats
from bayes_ur.core.terms import DEGREES
from bayes_ur.frequentist.laws import arch_laws, local_to_unity
from bayes_ur.frequentist.laws.null_laws import PROBABILITIES, SURFACE_VERSION, dickey_fuller_draws
from bayes_ur.frequentist.unit_root import adf, mlt
from bayes_ur.frequentist.unit_root import rlrt as rlrt_test

SEED = 1979
LIMIT_WEIGHT = 50_000  # the draws that a known limit counts for


class Cell(NamedTuple):
    """A design's terms, its figures on the scale of the surface, and its draws on that scale (none for a limit)."""

    terms: Floats
    figures: Floats
    draws: Floats


def draw(test: str, function: Callable[..., Floats], count: int, *design: Any) -> Floats:
    """`count` draws from a stream that belongs to this test and this design."""
    rng = np.random.default_rng([SEED, crc32(repr((test, design)).encode())])
    return np.concatenate([function(rng, 1000, *design) for _ in range(count // 1000)])


def cell(terms: Floats, draws: Floats) -> Cell:
    return Cell(terms, np.quantile(draws, PROBABILITIES, method="normal_unbiased"), draws)


def adf_cells(trend: str) -> Iterator[Cell]:
    for rows in (6, 8, 10, 13, 17, 25, 40, 70, 150, 400):
        if rows >= 7 + DEGREES[trend]:
            yield cell(adf.surface_terms(rows), draw("adf", dickey_fuller_draws, 400_000, rows, DEGREES[trend]))


def dfgls_cells(trend: str) -> Iterator[Cell]:
    for rows in (6, 8, 10, 13, 17, 25, 40, 70, 150, 400, 2000):
        draws = draw("dfgls", arch_laws.dfgls_draws, 200_000 if rows < 2000 else 100_000, rows, trend)
        yield cell(arch_laws.dfgls_surface_terms(rows), draws)


def mlt_cells(trend: str, tunings: tuple = (1.0, 1.5, 3.0, 8.0, math.inf), count: int = 2000) -> Iterator[Cell]:
    for nu in tunings:
        for rows, order in product((mlt.FEWEST_ROWS, 25, 35, 50, 100, 250), (1, 3, 6, 12)):
            if mlt.on_surface(rows, order, trend, nu):
                draws = draw("mlt", mlt.null_draws, count, rows, order, trend, nu)
                yield cell(mlt.surface_terms(rows, order, nu), np.arcsinh(draws))
        correlation = 1.0 if nu == "estimate" else score_correlation(nu)  # the estimate tends to infinity
        limit = [local_to_unity.quantile(p, trend, correlation=correlation) for p in PROBABILITIES]
        yield Cell(mlt.surface_terms(10**9, 1, nu), np.arcsinh(limit), np.empty(0))


def score_correlation(nu: float) -> float:
    """corr(ε, ψ(ε/σ)) for normal ε, at the σ that the Student-t likelihood then converges to."""
    shocks = ndtri((np.arange(100_000) + 0.5) / 100_000)

    def score(scale: float) -> Floats:
        return (1 + 1 / nu) * shocks / (scale**2 + shocks**2 / nu)

    return np.corrcoef(shocks, score(brentq(lambda scale: np.mean(score(scale) * shocks) - 1, 0.1, 2)))[0, 1]


def rlrt_cells(trend: str) -> Iterator[Cell]:
    """The draws are minus the root of the ratio, so that here too the lower tail rejects."""
    designs = [(10, 1, 8), (25, 1, 12), (60, 1, 16), (400, 1, 40), (14, 3, 4), (30, 3, 6), (100, 3, 8)]
    for n, order, thousands in [*designs, (20, 2, 6), (50, 2, 10), (20, 6, 3), (50, 6, 3), (32, 12, 2), (60, 12, 2)]:
        ratios = draw("rlrt", rlrt_test.null_draws, 1000 * thousands, n, order, trend)
        positive = ratios > rlrt_test.ZERO
        roots = np.sqrt(ratios * positive)
        figures = np.quantile(roots[positive], 1 - PROBABILITIES, method="normal_unbiased")
        yield Cell(rlrt_test.surface_terms(n, order), np.append(positive.mean(), figures), -roots)


def five_percent_point(name: str, figures: Floats) -> float:
    if name == "rlrt":
        return -np.interp(ndtri(0.05), ndtri(figures[0] * PROBABILITIES), figures[1:])
    return figures[PROBABILITIES == 0.05].item()


def fit(name: str, trend: str, cells: list[Cell]) -> Floats:
    """Weighted least squares, with a line on how well it fits."""
    root = np.sqrt([[len(cell.draws) or LIMIT_WEIGHT] for cell in cells])
    terms, figures = np.array([cell.terms for cell in cells]), np.array([cell.figures for cell in cells])
    coefficients = np.linalg.lstsq(root * terms, root * figures)[0]
    simulated = [cell for cell in cells if len(cell.draws)]
    counts = np.array([len(cell.draws) for cell in simulated])
    sizes = np.array([np.mean(cell.draws < five_percent_point(name, cell.terms @ coefficients)) for cell in simulated])
    print(
        f"{name}, trend {trend}: {counts.sum():,} draws in {len(sizes)} cells, sizes {100 * sizes.min():.1f}% to "
        f"{100 * sizes.max():.1f}%, χ² = {counts @ (sizes - 0.05) ** 2 / 0.0475:.0f} "
        f"on {len(cells) - len(coefficients)} degrees of freedom",
        flush=True,
    )
    return coefficients


SURFACES: dict[str, Callable[[str], Iterator[Cell]]] = {
    "adf": adf_cells,
    "dfgls": dfgls_cells,
    "mlt": mlt_cells,
    "mlt_estimate": lambda trend: mlt_cells(trend, ("estimate",)),
    "rlrt": rlrt_cells,
}
TRENDS = {"adf": ("n", "c", "ct", "ctt"), "dfgls": ("c", "ct"), "rlrt": ("c", "ct")}


def main(names: list[str]) -> None:
    for name in names or SURFACES:
        trends = TRENDS.get(name, ("n", "c", "ct"))
        coefficients = {trend: fit(name, trend, list(SURFACES[name](trend))).round(5).tolist() for trend in trends}
        stored = {"version": SURFACE_VERSION, "seed": SEED, "coefficients": coefficients}
        (local_to_unity.TABLES / f"null_{name}.json").write_text(json.dumps(stored) + "\n")


if __name__ == "__main__":
    main(sys.argv[1:])
