"""Coverage of the slope's 95% interval, by the plain and the robust posterior, from ρ = 0.5 to a unit root.

python models/slope_coverage.py [replications]

"As printed" also counts the interval under a unit root, where the output shows one.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import bayes_ur as bu

SEED, N, SLOPE = 3, 100, 0.1
ROOTS = (0.5, 0.8, 0.9, 0.95, 1.0)
SAMPLER = {"chains": 1, "tune": 150, "draws": 400, "target_accept": 0.85, "cores": 1}
MODELS = {"bayes": ({}, 1), "bayes_robust": ({"robust": True}, 0.5)}  # with a share of the replications


def trial(root: float, replication: int, model: dict) -> dict[str, float]:
    """Whether each interval covers, for an AR(1) with normal shocks and a stationary start, fitted at order 3."""
    shocks = np.random.default_rng([SEED, replication]).standard_normal(N)
    shocks[0] /= np.sqrt(1 - root**2) if root < 1 else 1
    y = SLOPE * np.arange(N) + lfilter([1], [1, -root], shocks)
    slope = bu.fit(y, order=3, trend="ct", seed=replication, **model, **SAMPLER).term_records()["slope"]
    both = [slope, slope["unit_root"] or slope]
    return {
        "posterior": slope["lower"] <= SLOPE <= slope["upper"],
        "as printed": min(ends["lower"] for ends in both) <= SLOPE <= max(ends["upper"] for ends in both),
        "both shown": slope["unit_root"] is not None,
        "length": slope["upper"] - slope["lower"],
    }


def main(replications: int) -> None:
    warnings.simplefilter("ignore", bu.InferenceWarning)
    for name, (model, share) in MODELS.items():
        count = round(share * replications)
        for root in ROOTS:
            means = pd.DataFrame(trial(root, replication, model) for replication in range(count)).mean()
            figures = ", ".join(f"{what} {value:.3f}" for what, value in means.items())
            print(f"{name}, ρ = {root:g}, {count} series: {figures}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
