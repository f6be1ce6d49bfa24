"""Simulate the local-to-unity tables in bayes_ur/frequentist/laws/tables. It takes about two minutes and 2 GB.

    python frequentist/simulate_tables.py

Each law is a function of an Ornstein–Uhlenbeck process X, dX = cX dt + dW, on [0, 1]. The same Brownian motions
serve every c, so that the tables are smooth in it.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.frequentist.laws.local_to_unity import C_VALUES, CORRELATIONS, PROBITS, TABLE_VERSION, TABLES

SEED = 2014
PATHS = 1_000_000
STEPS = 2_000
BATCH = 64


class Integrals(NamedTuple):
    """For each path: X(1), and the integrals of X², X dW, X and X·L, where L = sqrt(12)·(t − ½)."""

    end: Floats
    square: Floats
    ito: Floats
    mean: Floats
    slope: Floats


@jit
def integrate(steps: Floats, line: Floats, c: float, start: Floats) -> Floats:
    """The fields of `Integrals` for a batch of paths, whose increments are the columns of `steps`."""
    sums = np.zeros((5, BATCH))
    sums[0] = start
    dt = 1 / len(steps)
    for t in range(len(steps)):
        for path in range(BATCH):
            x = sums[0, path]
            sums[1, path] += x * x * dt
            sums[2, path] += x * steps[t, path]
            sums[3, path] += x * dt
            sums[4, path] += x * line[t] * dt
            sums[0, path] = (1 + c * dt) * x + steps[t, path]
    return sums


def simulate(c_values: Floats, stationary: bool) -> tuple[list[Integrals], Floats]:
    """The integrals at each c, and those of dW and L dW."""
    rng = np.random.default_rng(SEED)
    line = np.arange(STEPS) - (STEPS - 1) / 2
    line /= line.std()
    sums, noise = np.empty((len(c_values), 5, PATHS), np.float32), np.empty((2, PATHS))
    for first in range(0, PATHS, BATCH):
        batch = slice(first, first + BATCH)
        steps, origin = rng.standard_normal((STEPS, BATCH)) / np.sqrt(STEPS), rng.standard_normal(BATCH)
        noise[:, batch] = steps.sum(axis=0), line @ steps
        for row, c in enumerate(c_values):
            spread = (-2 * c - c * c / STEPS) ** -0.5 if stationary and c < 0 else 0.0
            sums[row, :, batch] = integrate(steps, line, c, spread * origin)
    return [Integrals(*row) for row in sums], noise


def t_ratio(x: Integrals, noise: Floats, trend: str) -> tuple[Floats, Floats]:
    """DF(c), and the norm of X once the trend is taken out of it."""
    terms = np.array([x.mean, x.slope], dtype=float)[: len(trend.strip("n"))]
    norm = np.sqrt(x.square - (terms**2).sum(axis=0))
    return (x.ito - (terms * noise[: len(terms)]).sum(axis=0)) / norm, norm


def quantiles(draws: Floats) -> Floats:
    return np.sort(draws)[np.round(ndtr(PROBITS) * (len(draws) - 1)).astype(int)]


def mixed_law(paths: list[Integrals], noise: Floats, trend: str) -> list[list[Floats]]:
    """Quantiles of r·DF(c) + sqrt(1 − r²)·N(0, 1), by c and r."""
    normal = np.random.default_rng(SEED + 1).permutation(ndtri((np.arange(PATHS) + 0.5) / PATHS))
    ratios = (t_ratio(x, noise, trend)[0] for x in paths)
    return [[quantiles(r * ratio + np.sqrt(1 - r * r) * normal) for r in CORRELATIONS] for ratio in ratios]


def save(name: str, rows: list) -> None:
    thousandths = np.round(1000 * np.array(rows)).astype(np.int32)
    np.savez_compressed(TABLES / f"{name}.npz", version=TABLE_VERSION, seed=SEED, thousandths=thousandths)
    print(name, thousandths.shape)


def main() -> None:
    normal_limit = [PROBITS] * len(CORRELATIONS)
    finite = C_VALUES[1:-1]
    paths, noise = simulate(finite, stationary=False)
    for trend in ("n", "c", "ct"):
        save(f"zero_{trend}", [normal_limit, *mixed_law(paths, noise, trend), normal_limit])
    paths, noise = simulate(finite[finite <= 0], stationary=True)
    for trend in ("c", "ct"):
        save(f"stationary_{trend}", [normal_limit, *mixed_law(paths, noise, trend)])


if __name__ == "__main__":
    main()
