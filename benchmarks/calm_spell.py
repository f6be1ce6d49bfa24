"""Coverage on series that are held still for a while, which is what the rule for a calm spell is for.

    python benchmarks/calm_spell.py [SERIES]

Each series is an AR(1) of 120 values with normal shocks. Under a "floor" it is not allowed below its own lower
quartile. Under a "peg" it stays where it is for 30 periods in the middle, and then goes on from there. While it is held
it wobbles by 3% of a usual shock, so that it has no ties.
"""

import sys
import warnings

import numpy as np
import pandas as pd

import bayes_ur as bu
from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import codes

N, SPELL, WOBBLE = 120, 30, 0.03
METHODS = ["rlrt", bu.Method("bayes_robust", chains=1, tune=120, draws=300, target_accept=0.85)]


def held(kind: str, rho: float, replication: int) -> Floats:
    """One series that is held at a floor or under a peg."""
    free = bu.simulate(bu.Design(root=rho, n=N), seed=1, replication=replication)
    wobble = WOBBLE * np.random.default_rng(replication).standard_normal(N)
    if kind == "floor":
        return np.maximum(free, np.quantile(free, SPELL / N) + wobble)
    start = (N - SPELL) // 2
    return np.concatenate([free[:start], free[start - 1] + wobble[:SPELL], free[start : N - SPELL]])


def scores(kind: str, rho: float, replication: int) -> dict[str, float]:
    """Whether each interval covers, how long it is, and whether the rule spoke."""
    table = bu.compare(held(kind, rho, replication), methods=METHODS, seed=replication)
    intervals = {"recommended": table.recommended, **table}
    return (
        {"calm_spell": "calm_spell" in codes(table.recommended.notes), "fell back": table.lead != "bayes_robust"}
        | {f"{name} covers": rho in found for name, found in intervals.items()}
        | {f"{name} length": found.upper - found.lower for name, found in intervals.items()}
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", bu.InferenceWarning)
    series = int(sys.argv[1]) if sys.argv[1:] else 100
    for kind in ("floor", "peg"):
        for rho in (0.8, 0.95):
            means = pd.DataFrame([scores(kind, rho, replication) for replication in range(series)]).mean()
            print(f"{kind}, ρ = {rho}:", ", ".join(f"{name} {value:.3f}" for name, value in means.items()), flush=True)
