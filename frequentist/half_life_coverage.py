"""Coverage of the 95% intervals for the half-life, at order 3 with a constant and 100 observations.

python frequentist/half_life_coverage.py [replications]
"""

import sys
import warnings

import numpy as np
import pandas as pd

import bayes_ur as bu
from bayes_ur.frequentist.half_lives.response import half_lives

RESAMPLED = ("grid_bootstrap", "chr_wild", "andrews_chen")
METHODS = [bu.Method("rlrt"), *(bu.Method(name, resamples=199) for name in RESAMPLED)]
PROCESSES = [(0.9,), (1.2, -0.4), (1.25, -0.3), (0.6, 0.3), (1.3, -0.3)]


def covers(ar: tuple[float, ...], truth: float, method: bu.Method, seed: int) -> bool:
    y = bu.simulate(bu.Design(ar=ar), seed=seed)
    life = bu.interval(y, method=method, order=3, seed=seed).half_life
    return life.lower <= truth <= life.upper


def main(replications: int) -> None:
    rows = {}
    for ar in PROCESSES:
        truth = float(half_lives(np.array([ar]))[0])
        shares = {m.name: np.mean([covers(ar, truth, m, seed) for seed in range(replications)]) for m in METHODS}
        rows[", ".join(map(str, ar))] = {"half-life": truth} | shares
    print(f"{replications} series a cell, by AR coefficients. An empty set counts as a miss.")
    print(pd.DataFrame(rows).T.round(3).to_string())


if __name__ == "__main__":
    warnings.simplefilter("ignore", bu.InferenceWarning)
    main(int(sys.argv[1]) if sys.argv[1:] else 300)
