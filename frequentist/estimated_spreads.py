"""How the tests and the rlrt interval fare on a spread whose weights are estimated, and on short random walks.

python frequentist/estimated_spreads.py [replications]
"""

import sys

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from bayes_ur.comparison.registry import EVERY_TEST, INTERVALS
from bayes_ur.core.samples.door import make_sample

SEED = 7
ORDER = 3  # the default


def rejects(method: str, y: np.ndarray, x: np.ndarray | None = None) -> bool:
    return EVERY_TEST[method].function(make_sample(y, regressors=x, order=ORDER)).rejects()


def unrelated(rng: np.random.Generator, n: int, hedges: int) -> dict[str, bool]:
    """Whether each test finds stationarity among independent random walks."""
    walks = rng.standard_normal((n, hedges + 1)).cumsum(axis=0)
    y, x = walks[:, 0], walks[:, 1:]
    return {
        "adf on the residual": rejects("adf", make_sample(y, regressors=x, order=ORDER).standardised),
        **{method: rejects(method, y, x) for method in ("engle_granger", "phillips_ouliaris")},
        "dfgls on y": rejects("dfgls", y),
    }


def covers(rng: np.random.Generator, rho: float, correlation: float, n: int = 250) -> dict[str, bool]:
    """Whether rlrt holds the ρ of a spread whose shocks have this correlation with those of the hedge."""
    common, own = rng.standard_normal((2, n))
    x = common.cumsum()
    y = x + lfilter([1], [1, -rho], correlation * common + np.sqrt(1 - correlation**2) * own)
    hedged = make_sample(y, regressors=x, order=ORDER)
    samples = {"regressors=": hedged, "the residual": make_sample(hedged.standardised, order=ORDER)}
    return {name: rho in INTERVALS["rlrt"].function(sample, level=0.95) for name, sample in samples.items()}


def main(replications: int) -> None:
    rng = np.random.default_rng(SEED)
    tables = [
        ("Rejections (%) at 5%", unrelated, ["n", "hedges"], [(n, k) for n in (50, 250) for k in (1, 3)]),
        ("Coverage (%) of rlrt", covers, ["rho", "correlation"], [(r, c) for r in (0.8, 0.95, 1) for c in (0, 0.5)]),
    ]
    for title, trial, names, cells in tables:
        rows = [pd.DataFrame(trial(rng, *cell) for _ in range(replications)).mean() for cell in cells]
        table = 100 * pd.DataFrame(rows, pd.MultiIndex.from_tuples(cells, names=names))
        print(f"{title}, from {replications:,} series a row\n{table.round(1).to_string()}\n", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 500)
