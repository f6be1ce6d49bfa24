"""What gaps and the half-life cost the classical intervals, as ratios in one run.

python benchmarks/classical.py
"""

import tracemalloc
import warnings
from functools import partial

from speed import report, seconds

import bayes_ur as bu

REPEATS = 5


def main() -> None:
    warnings.simplefilter("ignore")
    whole = bu.simulate(bu.Design(root=0.95, n=20_000), seed=1)
    for pattern in ("missing", "missing_block"):
        gapped = bu.simulate(bu.Design(root=0.95, n=20_000, **{pattern: 0.1}), seed=1)
        ours, theirs = (partial(bu.interval, y, method="rlrt", order=3, missing="span") for y in (gapped, whole))
        ours()
        report(
            f"rlrt, 2,000 of 20,000 {pattern}", partial(seconds, ours), partial(seconds, theirs), "<= 10", "s", REPEATS
        )
        tracemalloc.start()
        ours()
        print(f"Peak of its allocations: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB, target < 1,000")
        tracemalloc.stop()
    for method in ("rlrt", "grid_bootstrap"):
        alone = partial(bu.interval, bu.simulate(bu.Design(root=0.9), seed=1), method=method, order=3, seed=1)
        with_half_life = partial(lambda interval: interval().half_life, alone)
        with_half_life()
        measures = (partial(seconds, work, 5) for work in (with_half_life, alone))
        report(f"{method} with its half-life", *measures, "none", "s", REPEATS)


if __name__ == "__main__":
    main()
