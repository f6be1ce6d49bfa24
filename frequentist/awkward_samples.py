"""Whether the classical methods keep their level with gaps, with regressors, and after a far first value.

    python frequentist/awkward_samples.py [replications]

Every series has 100 periods, and is fitted at order 3. The methods that resample get 40% of the replications.
"""

import sys
import warnings

import numpy as np
import pandas as pd

import bayes_ur as bu
from bayes_ur.comparison.registry import INTERVALS, TESTS
from bayes_ur.core.records.traits import Extras

SEED, RESAMPLES, ROOTS = 7, 199, (0.8, 1)
CLASSICAL = {name: entry for name, entry in INTERVALS.items() if entry.kind == "confidence"}
GAPS = {"none": {}, "random": {"missing": 0.1}, "block": {"missing_block": 0.1}, "40% block": {"missing_block": 0.4}}


def show(title: str, table: pd.DataFrame) -> None:
    print(title, table.rename_axis(index=None, columns=None).round(3).to_string(), sep="\n", end="\n\n", flush=True)


def measured(what: str, designs: list[bu.Design], trend: str, replications: int, **chosen: object) -> pd.DataFrame:
    """A study's figure, by method and design."""
    result = bu.study(designs, order=3, trend=trend, replications=replications, seed=SEED, workers=1, **chosen)
    return result[what].to_pandas().T


def coverage(designs: list[bu.Design], names: list[str], trend: str, replications: int) -> pd.DataFrame:
    resampled = [bu.Method(name, resamples=RESAMPLES) for name in names if "resamples" in INTERVALS[name].keywords]
    others = [name for name in names if "resamples" not in INTERVALS[name].keywords]
    groups = ((others, replications), (resampled, replications * 2 // 5))
    return pd.concat(measured("coverage", designs, trend, count, methods=group) for group, count in groups if group)


def gaps(replications: int) -> None:
    designs = [bu.Design(root=root, label=f"{root}, {name}", **how) for root in ROOTS for name, how in GAPS.items()]
    takers = [name for name, entry in CLASSICAL.items() if Extras.GAPS in entry.takes]
    tests = [name for name, entry in TESTS.items() if Extras.GAPS in entry.takes]
    for trend, names in (("c", takers), ("ct", ["rlrt", "chr", "aligned_wilcoxon"])):
        show(f"Gaps, trend {trend}: coverage at 95%", coverage(designs, names, trend, replications))
        sizes = measured("rejection", designs[len(GAPS) :], trend, replications, tests=tests)
        show(f"Gaps, trend {trend}: size at 5%", sizes)


def regressors(replications: int) -> None:
    """A persistent regressor and a change of slope, both at once."""
    names = [name for name, entry in CLASSICAL.items() if Extras.REGRESSORS in entry.takes and name != "ols"]
    covered = pd.DataFrame(0.0, names, ROOTS)
    for root in ROOTS:
        for seed in range(replications):
            y, x = bu.simulate(bu.Design(root=root), seed=seed), np.random.default_rng([SEED, seed]).normal(size=100)
            model = {"order": 3, "trend": "ct", "slope_breaks": [50], "regressors": x.cumsum(), "seed": seed}
            for name in names:
                options = {"resamples": RESAMPLES} if "resamples" in INTERVALS[name].keywords else {}
                covered.loc[name, root] += root in bu.interval(y, method=name, **model, **options)
    show("A random walk as regressor, and a change of slope: coverage at 95%", covered / replications)


def far_start(replications: int) -> None:
    """The first value is six stationary standard deviations from the mean."""
    designs = [bu.Design(root=root, start=6 / root / np.sqrt(1 - root**2), label=str(root)) for root in (0.8, 0.95)]
    show("A far start, trend c: coverage at 95%", coverage(designs, list(CLASSICAL), "c", replications))


if __name__ == "__main__":
    warnings.simplefilter("ignore", bu.InferenceWarning)
    count = int(sys.argv[1]) if sys.argv[1:] else 800
    print(f"{count} replications for gaps, {count // 2} for the far start and {count * 3 // 10} for regressors.\n")
    far_start(count // 2)
    gaps(count)
    regressors(count * 3 // 10)
