"""How well `varying` follows a ρ that changes, and how often it finds a change where there is none.

    python models/varying_study.py [SERIES]

A series is an AR(1) of 240 values. It is fitted at order 3 by two chains of 300 draws. "Calmer" has t5 shocks whose
scale falls to a third halfway. Each date is also given the estimate of rlrt in the nearest window of 60.
"""

import sys
from typing import NamedTuple

import numpy as np
import pandas as pd

import bayes_ur as bu
from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import codes, hushed
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.varying.fitting import fit_path, path_model

SEED, LENGTH, BURN_IN, WINDOW, STEP = 2026, 240, 100, 60, 12
LATER = np.arange(LENGTH) >= LENGTH // 2


class PathDesign(NamedTuple):
    """ρ by date, and the `shift` of the mean halfway, in units of σ."""

    rho: Floats | float
    calmer: bool = False
    shift: float = 0.0


DESIGNS = {
    "0.5": PathDesign(0.5),
    "0.9": PathDesign(0.9),
    "1": PathDesign(1.0),
    "0.9, calmer": PathDesign(0.9, calmer=True),
    "1, calmer": PathDesign(1.0, calmer=True),
    "0.95, then 0.6": PathDesign(np.where(LATER, 0.6, 0.95)),
    "0.6, then 1": PathDesign(np.where(LATER, 1, 0.6)),
    "1, then 0.6": PathDesign(np.where(LATER, 0.6, 1)),
    "0.9, then 0.5, calmer": PathDesign(np.where(LATER, 0.5, 0.9), calmer=True),
    "a hump from 0.5 to 0.98": PathDesign(0.5 + 0.48 * np.sin(np.pi * (np.arange(LENGTH) + 0.5) / LENGTH) ** 2),
    "0.6, a shift of 4σ": PathDesign(0.6, shift=4.0),
}


def simulate(design: PathDesign, rng: np.random.Generator) -> Floats:
    """A series that starts from its stationary law, or at a unit root from its mean."""
    rho = np.pad(np.broadcast_to(design.rho, LENGTH), (BURN_IN, 0), mode="edge")
    shocks = rng.standard_t(5, len(rho)) if design.calmer else rng.normal(size=len(rho))
    shocks[BURN_IN:] /= np.where(LATER & design.calmer, 3, 1)
    u = np.zeros(len(rho))
    for t in range(BURN_IN if rho[0] == 1 else 1, len(rho)):
        u[t] = rho[t] * u[t - 1] + shocks[t]
    return u[BURN_IN:] + design.shift * LATER


def windows(y: Floats) -> Floats:
    """For each date, rlrt's estimate in the window whose centre is nearest."""
    starts = np.arange(0, LENGTH - WINDOW + 1, STEP)
    estimates = np.array([bu.interval(y[at : at + WINDOW], method="rlrt", order=3).estimate for at in starts])
    return estimates[np.abs(np.arange(LENGTH)[:, None] - starts - (WINDOW - 1) / 2).argmin(axis=1)]


def trial(design: PathDesign, row: int, number: int) -> dict[str, float]:
    y, truth = simulate(design, np.random.default_rng([SEED, row, number])), np.broadcast_to(design.rho, LENGTH)
    sample = make_sample(y, order=3)
    model = path_model(sample, {})
    sampler = model.sampler(draws=300, tune=120, chains=2, target_accept=0.85, cores=1, progress=False)
    path = fit_path(sample, model, sampler, number, constant=False)
    band, factor = path.rho(), path.evidence().bayes_factor
    halves = path.difference((0, LENGTH // 2 - 1), (LENGTH // 2, LENGTH - 1))
    return {
        "covers": np.mean((band["lower"] <= truth) & (truth <= band["upper"])),
        "RMSE": np.mean((band["estimate"] - truth) ** 2),
        "rlrt RMSE": np.mean((windows(y) - truth) ** 2),
        "halves cover": halves.lower <= truth[LATER].mean() - truth[~LATER].mean() <= halves.upper,
        "BF > 3": factor > 3,
        "BF > 10": factor > 10,
        "break warned": "likely_break" in codes(path.notes),
        "modes warned": "modes" in codes(path.notes),
    }


def main(series: int = 100) -> None:
    print(f"{series} series of {LENGTH} values in each row; 95% intervals; seed {SEED}")
    for row, (label, design) in enumerate(DESIGNS.items()):
        with hushed():
            means = pd.DataFrame([trial(design, row, number) for number in range(series)]).mean()
        means[["RMSE", "rlrt RMSE"]] **= 0.5
        if not row:
            print(f"{'ρ':24}", *(f"{name:>6}" for name in means.index), sep="  ")
        print(
            f"{label:24}", *(f"{value:{max(len(name), 6)}.3f}" for name, value in means.items()), sep="  ", flush=True
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
