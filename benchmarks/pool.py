"""The speed of `pool`, as ratios measured in one run. Run it on an idle machine.

    python benchmarks/pool.py [--repeats N]

A panel has 150 periods, ρ = 0.9 and shocks that correlate 0.6. Each fit runs in a process of its own, with warm caches.
"""

import argparse
import json
from functools import partial
from pathlib import Path

from speed import python, report, seconds, warm

FIT = """
import json, resource, sys, time, warnings
import numpy as np
from scipy.signal import lfilter
import bayes_ur as bu
from bayes_ur.models.compatibility import arviz
from bayes_ur.pooling.mean_group import mean_group_interval
from bayes_ur.pooling.panel import make_panel

warnings.simplefilter("ignore")
series, draws, chains = map(int, sys.argv[1:])
rng, pool = np.random.default_rng(1), bu.pool
shocks = np.sqrt(0.6) * rng.normal(size=(250, 1)) + np.sqrt(0.4) * rng.normal(size=(250, series))
panel = lfilter([1], [1, -0.9], shocks, axis=0)[100:]
pool(panel[:, :3], order=1, seed=1, draws=10, tune=10, chains=1)  # loads the compiled code
began = time.perf_counter()
pooled = pool(panel, order=1, seed=1, draws=draws, chains=chains, cores=2)
took, ess = time.perf_counter() - began, float(arviz.ess(pooled.idata, var_names=["typical_rho"])["typical_rho"])
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
checked, began = make_panel(panel, order=1), time.perf_counter()
mean_group_interval(checked, 0.95, seed=1)
print(json.dumps({"seconds": took, "megabytes": peak, "ess": ess, "mean group": time.perf_counter() - began}))
"""


def fit(series: int, draws: int, chains: int) -> dict[str, float]:
    return json.loads(python("-c", FIT, str(series), str(draws), str(chains)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=1)
    repeats = parser.parse_args().repeats
    fit(3, 10, 1)  # fills the caches
    runs: list[dict[str, float]] = []
    ours = partial(seconds, lambda: runs.append(fit(17, 2000, 4)))
    yardstick = warm(str(Path(__file__).with_name("baseline.py")), "real_gnp")
    report("pool, 17 series, whole process, warm", ours, yardstick, "<= 3", "s", repeats)
    print(f"Its default draws are worth {runs[0]['ess']:,.0f} independent ones of the typical ρ, target >= 400")
    group, whole = runs[0]["mean group"], runs[0]["seconds"]
    report("the mean group, against the rest of pool", lambda: group, lambda: whole - group, "<= 0.25", "s", 1)
    many, few = fit(170, 1000, 2), fit(17, 1000, 2)
    measures = {"seconds": ("time", "s"), "megabytes": ("peak memory", "MB"), "mean group": ("mean group's time", "s")}
    for name, (words, unit) in measures.items():
        work = f"pool, 170 against 17 series, {words}"
        report(work, partial(many.get, name, 0), partial(few.get, name, 0), "about 10 or less", unit, 1)
    print(f"Those 2,000 draws are worth {many['ess']:,.0f} and {few['ess']:,.0f} independent ones")


if __name__ == "__main__":
    main()
