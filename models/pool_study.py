"""Coverage and length of the pooled intervals, and how often `pool` warns, on simulated panels.

    python models/pool_study.py [PANELS]

A panel has 12 series of 100 values, each in units of its own, and gets one chain of 700 draws.
"""

import sys
import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import bayes_ur as bu
from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import codes

SEED, SERIES, LENGTH, BURN_IN = 2026, 12, 100, 300


@dataclass(frozen=True)
class Design:
    """The series have ρ = 1 − max(0, s)², with s normal around the typical series' and of this `spread`."""

    label: str
    typical: float
    correlation: float
    spread: float = 0.0


DESIGNS = [
    *(Design("all 0.9", 0.9, correlation) for correlation in (0, 0.6)),
    *(Design("all 1", 1, correlation) for correlation in (0, 0.6)),
    *(Design("around 0.86", 0.86, correlation, spread=0.12) for correlation in (0, 0.6)),
    Design("all 0.97", 0.97, 0.6),
]


def simulate(design: Design, rng: np.random.Generator) -> tuple[pd.DataFrame, Floats]:
    """A panel, and each series' ρ."""
    rho = 1 - np.maximum(0, np.sqrt(1 - design.typical) + design.spread * rng.normal(size=SERIES)) ** 2
    common, own = rng.normal(size=BURN_IN + LENGTH), rng.normal(size=(SERIES, BURN_IN + LENGTH))
    shocks = np.sqrt(design.correlation) * common + np.sqrt(1 - design.correlation) * own
    values = np.array([lfilter([1], [1, -root], row)[BURN_IN:] for root, row in zip(rho, shocks, strict=True)])
    values = (values + 10 * rng.normal(size=(SERIES, 1))) * np.exp(2 * rng.normal(size=(SERIES, 1)))
    return pd.DataFrame(values.T, index=range(1920, 1920 + LENGTH)), rho


def trial(design: Design, number: int) -> dict[str, float]:
    frame, rho = simulate(design, np.random.default_rng([SEED, number]))
    options = {"draws": 700, "tune": 300, "chains": 1, "target_accept": 0.85, "progress": False}
    with warnings.catch_warnings(action="ignore", category=bu.InferenceWarning):
        pooled = bu.pool(frame, order=1, seed=number, **options)
    typical, doubts = pooled.interval(), codes(pooled.notes)
    return {
        "covers": design.typical in typical,
        "length": typical.upper - typical.lower,
        "each covers": np.mean([truth in own for truth, own in zip(rho, pooled.values(), strict=True)]),
        "each length": np.mean([own.upper - own.lower for own in pooled.values()]),
        "rlrt length": np.mean([own.upper - own.lower for own in pooled.alone.values()]),
        "P(unit root)": pooled.unit_root_probability(),
        "stranger": "stranger" in doubts,
        "correlation": "remaining_correlation" in doubts,
        "divergent": pooled.diagnostics.divergences / pooled.diagnostics.draws,
    }


def main(panels: int = 100) -> None:
    print(f"Panels of {SERIES} series of {LENGTH}; 95% intervals; seed {SEED}")
    for row, design in enumerate(DESIGNS):
        means = pd.DataFrame([trial(design, panel) for panel in range(panels)]).mean()
        if not row:
            print(f"{'design':26} corr  panels", *means.index, sep="  ")
        figures = (f"{value:{len(name)}.3f}" for name, value in means.items())
        print(f"{design.label:26} {design.correlation:4}  {panels:6}", *figures, sep="  ", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
