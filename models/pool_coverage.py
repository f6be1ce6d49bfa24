"""Coverage and length of a panel's three intervals, and the rejections of its unit root test.

    python models/pool_coverage.py [PANELS] [ROW ...]

Each panel goes through `pool` whole, with one short chain. The truth is the mean of the series' ρ.
"""

import sys
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import bayes_ur as bu

SEED, BURN_IN = 2027, 200
SAMPLER = {"draws": 400, "tune": 200, "chains": 1, "target_accept": 0.85, "progress": False}


class PanelDesign(NamedTuple):
    """The series' ρ are evenly spaced. `common` and `bloc` are the shares of a shock's variance that are shared."""

    label: str
    lowest: float
    highest: float
    common: float = 0.0
    bloc: float = 0.0
    series: int = 17
    length: int = 48
    order: int = 1


DESIGNS = [
    PanelDesign("all 0.85, independent", 0.85, 0.85),
    PanelDesign("all 0.85, common shock", 0.85, 0.85, 0.6),
    PanelDesign("all 1, independent", 1, 1),
    PanelDesign("all 1, common shock", 1, 1, 0.6),
    PanelDesign("0.70 to 0.98, common shock", 0.7, 0.98, 0.6),
    PanelDesign("all 0.85, common shock, 3 blocs", 0.85, 0.85, 0.5, 0.3),
    *(PanelDesign(f"100 series of 6, all {rho}", rho, rho, series=100, length=6) for rho in (0.5, 0.85, 1)),
    *(PanelDesign(f"all {rho}, common shock, order 3", rho, rho, 0.6, order=3) for rho in (1, 0.85)),
]


def simulate(design: PanelDesign, rng: np.random.Generator) -> pd.DataFrame:
    common, *blocs = rng.normal(size=(4, BURN_IN + design.length))
    own = rng.normal(size=(design.series, BURN_IN + design.length))
    shocks = np.sqrt(design.common) * common + np.sqrt(1 - design.common - design.bloc) * own
    shocks += np.sqrt(design.bloc) * np.array(blocs)[np.arange(design.series) % 3]
    roots = np.linspace(design.lowest, design.highest, design.series)
    values = np.array([lfilter([1], [1, -root], row)[BURN_IN:] for root, row in zip(roots, shocks, strict=True)])
    values = (values + 10 * rng.normal(size=(design.series, 1))) * np.exp(rng.normal(size=(design.series, 1)))
    return pd.DataFrame(values.T, index=range(1973, 1973 + design.length))


def trial(row: int, number: int) -> dict[str, float]:
    design = DESIGNS[row]
    with warnings.catch_warnings(action="ignore", category=bu.InferenceWarning):
        frame = simulate(design, np.random.default_rng([SEED, row, number]))
        pooled = bu.pool(frame, order=design.order, seed=number, **SAMPLER)
    truth, test, found = (design.lowest + design.highest) / 2, pooled.test(), {}
    intervals = {"recommended": pooled.recommended, "posterior": pooled.interval(), "mean group": pooled.mean_group}
    for name, interval in intervals.items():
        found[name] = float(truth in interval) if interval.pieces else np.nan
        found[f"{name} length"] = interval.upper - interval.lower
    found["switched"] = pooled.recommended.method == "mean_group"
    return found | {"rejects at 5%": float(test.rejects()) if test.status == "ok" else np.nan}


def main(panels: int = 200, *rows: int) -> None:
    print(
        f"{panels} panels a design, of 17 series of 48 at order 1 unless it says otherwise; 95% intervals; seed {SEED}"
    )
    for at, row in enumerate(rows or range(len(DESIGNS))):
        means = pd.DataFrame([trial(row, number) for number in range(panels)]).mean()
        if not at:
            print(f"{'design':32}", *means.index, sep="  ")
        figures = (f"{value:{len(name)}.3f}" for name, value in means.items())
        print(f"{DESIGNS[row].label:32}", *figures, sep="  ", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
