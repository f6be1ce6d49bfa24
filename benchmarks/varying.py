"""The speed of `varying`, as ratios measured in one run. Run it on an idle machine.

    python benchmarks/varying.py [--repeats N]

Each fit runs in a process of its own, with warm caches.
"""

import argparse
import json
from functools import partial
from pathlib import Path

from speed import python, report, seconds, warm

INFLATION = """
import warnings
import numpy as np
import bayes_ur as bu
from bayes_ur.models.compatibility import arviz

warnings.simplefilter("ignore")
inflation = 400 * np.log(bu.datasets.deflators()["pce"]).diff()["1960":"2019"]
path = bu.varying(inflation, order=3, seed=1, cores=2)
print(float(arviz.ess(path.idata, var_names=["omega"])["omega"]))
"""
GROWTH = """
import json, resource, sys, time, warnings
import bayes_ur as bu

warnings.simplefilter("ignore")
def work(n):
    y = bu.simulate(bu.Design(root=0.9, n=n, errors="t5"), seed=1)
    repr(bu.varying(y, order=3, draws=250, tune=150, chains=2, seed=1))
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
work(50)  # loads the compiled code
began = time.perf_counter()
peak = work(int(sys.argv[1]))
print(json.dumps({"seconds": time.perf_counter() - began, "megabytes": peak}))
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=1)
    repeats = parser.parse_args().repeats
    short, long = (json.loads(python("-c", GROWTH, length)) for length in ("240", "2400"))  # this fills the caches
    sizes: list[float] = []
    ours = partial(seconds, lambda: sizes.append(float(python("-c", INFLATION))))
    yardstick = warm(str(Path(__file__).with_name("baseline.py")), "real_gnp")
    report("varying, n = 240, whole process, warm", ours, yardstick, "<= 1", "s", repeats)
    print(f"Its default draws are worth {sizes[0]:,.0f} independent ones of ω, target >= 400")
    for name, unit in (("seconds", "s"), ("megabytes", "MB")):
        work = f"varying, n = 2400 against 240, {'time' if unit == 's' else 'peak memory'}"
        report(work, partial(long.get, name, 0), partial(short.get, name, 0), "about 10 or less", unit, 1)


if __name__ == "__main__":
    main()
