"""How often the differences of `compare_periods` cover the truth: python models/period_study.py [SERIES].

Each series has two periods of 100 values, and the second goes on from where the first ends.
"""

import sys
import warnings

import numpy as np
from scipy.signal import lfilter

import bayes_ur as bu

LENGTH, SEED = 100, 1
# ρ in each period, and the size of the later shocks.
DESIGNS = [(0.5, 0.5, 1.0), (0.9, 0.9, 1.0), (1.0, 1.0, 1.0), (0.95, 0.6, 1.0), (1.0, 0.8, 1 / 3)]
METHODS = {"bayes_robust": {"draws": 400, "tune": 150, "chains": 1}, "grid_bootstrap": {}, "rlrt": {}}


def series(before: float, after: float, size: float, rng: np.random.Generator) -> np.ndarray:
    """A Gaussian AR(1) whose coefficient changes halfway."""
    first = lfilter([1], [1, -before], rng.standard_normal(3 * LENGTH))[-LENGTH:]
    return np.append(first, lfilter([1], [1, -after], size * rng.standard_normal(LENGTH), zi=[after * first[-1]])[0])


def main(count: int) -> None:
    """Print each method's coverage, its mean length, and how often it finds a change."""
    print(f"{count} series a row, at the default order; seed {SEED}. Coverage / length / share that excludes 0.")
    labels = ["recommended", *METHODS]
    print(f"{'design':24}" + "".join(f"{label:22}" for label in labels))
    for number, (before, after, size) in enumerate(DESIGNS):
        ends = []
        for replication in range(count):
            y = series(before, after, size, np.random.default_rng([SEED, number, replication]))
            periods = bu.compare_periods(y, at=LENGTH, methods=METHODS, seed=replication, workers=1)
            ends.append([(found.lower, found.upper) for found in (periods.difference(method=name) for name in labels)])
        lower, upper = np.transpose(ends, (2, 1, 0))
        covers = (lower <= after - before) & (after - before <= upper)  # a missing interval does not cover
        cells = zip(covers.mean(1), np.nanmean(upper - lower, 1), ((lower > 0) | (upper < 0)).mean(1), strict=True)
        name = f"{before:g}, then {after:g}" + ", calmer" * (size < 1)
        print(f"{name:24}" + "".join(f"{a:.3f} / {b:.2f} / {c:.2f}".ljust(22) for a, b, c in cells), flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", bu.InferenceWarning)
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
