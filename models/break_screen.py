"""How often the screen for breaks speaks, on series without a break and with one.

    python models/break_screen.py [SERIES]

The screen runs alone here. In an analysis it stays silent where a graver doubt stands.
"""

import sys

import numpy as np

import bayes_ur as bu
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.screens.breaks import break_doubts

SEED = 1992
DESIGNS = [
    *(bu.Design(root=root, n=n) for n in (50, 100, 500) for root in (1, 0.9, 0.5)),
    bu.Design(root=1, errors="t3"),
    bu.Design(root=0.95, garch=(0.2, 0.75)),
    bu.Design(root=0.95, volatility_break=4),
    bu.Design(root=1, error_ar=0.5),
    bu.Design(root=1, error_ma=-0.5),
    bu.Design(root=0.5, level_shift=3, shift_at="random"),
    bu.Design(root=0.8, level_shift=5, shift_at="random"),
    bu.Design(root=0.5, slope=-0.3, slope_shift=0.6, shift_at=61),
]


def main(series: int = 400) -> None:
    print(f"The share of {series} series on which the screen speaks; seed {SEED}\n    c     ct")
    for number, design in enumerate(DESIGNS):
        seeds = np.random.default_rng([SEED, number]).integers(2**31, size=series).tolist()
        draws = [bu.simulate(design, seed=seed) for seed in seeds]
        shares = (np.mean([bool(break_doubts(make_sample(y, trend=trend))) for y in draws]) for trend in ("c", "ct"))
        print(*(f"{share:.3f} " for share in shares), design.name, flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
