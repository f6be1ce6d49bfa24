"""Simulate the tables of the `stock` and `elliott_stock` intervals. It takes a minute.

    python frequentist/simulate_root_tables.py

Both laws are functions of an Ornstein–Uhlenbeck process X that starts from zero. Unlike the t-ratio at the true
root, they are sensitive to its variance, so X moves by its exact transition and is integrated by the trapezoid rule.
"""

import math

import numpy as np
from simulate_tables import BATCH, SEED, quantiles, save

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.frequentist.intervals.elliott_stock import STEPS, tabulated_statistic
from bayes_ur.frequentist.intervals.stock import tabulated_ratio
from bayes_ur.frequentist.laws.local_to_unity import C_VALUES, PROBITS

PATHS = 640_000
PERIODS = 1_000


@jit
def functionals(noise: Floats, c: float) -> Floats:
    """X(1) and the integrals of X², X and t·X, for a batch of paths driven by the columns of `noise`."""
    dt = 1 / len(noise)
    decay, spread = math.exp(c * dt), math.sqrt(math.expm1(2 * c * dt) / (2 * c) if c else dt)
    sums = np.zeros((4, BATCH))
    for t in range(len(noise)):
        weight, time = dt if t < len(noise) - 1 else dt / 2, (t + 1) * dt
        for path in range(BATCH):
            x = sums[0, path] = decay * sums[0, path] + spread * noise[t, path]
            sums[1, path] += weight * x * x
            sums[2, path] += weight * x
            sums[3, path] += weight * time * x
    return sums


def dickey_fuller(sums: Floats, trend: str) -> Floats:
    """∫D dD/sqrt(∫D²), where D is X less its least-squares trend. By Itô, 2∫D dD = D(1)² − D(0)² − 1."""
    end, square, mean, moment = sums
    slope = 12 * (moment - mean / 2) * (trend == "ct")
    first, last = slope / 2 - mean, end - mean - slope / 2
    return (last**2 - first**2 - 1) / 2 / np.sqrt(square - mean**2 - slope**2 / 12)


def point_optimal(sums: Floats, trend: str, c: float, step: float) -> Floats:
    """The limit of P for the null c against c + step."""
    end, square, _, moment = sums

    def squares(c: float) -> Floats:
        explained = ((1 - c) * end + c * c * moment) ** 2 / (1 - c + c * c / 3) * (trend == "ct")
        return c * c * square - c * end**2 - explained

    return squares(c + step) - squares(c)


def main() -> None:
    rng, finite = np.random.default_rng(SEED), C_VALUES[1:-1]
    sums = np.empty((len(finite), 4, PATHS))
    for first in range(0, PATHS, BATCH):
        noise = rng.standard_normal((PERIODS, BATCH))
        sums[..., first : first + BATCH] = [functionals(noise, c) for c in finite]
    laws = list(zip(sums, finite, strict=True))
    for trend, steps in STEPS.items():
        rows = [quantiles(tabulated_ratio(dickey_fuller(x, trend), c)) for x, c in laws]
        save(f"dickey_fuller_{trend}", [np.arcsinh(PROBITS / 2), *rows])
        for direction, step in steps.items():
            rows = [quantiles(tabulated_statistic(point_optimal(x, trend, c, step), c, step)) for x, c in laws]
            save(f"point_optimal_{direction}_{trend}", [np.arcsinh(PROBITS), *rows])


if __name__ == "__main__":
    main()
