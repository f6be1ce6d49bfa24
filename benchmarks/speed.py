"""Each speed target as a ratio, with both sides measured in turn in one run. Run it on an idle machine.

    python benchmarks/speed.py [PART ...] [--repeats N] [--baseline SCRIPT]

The parts are sampling, growth, gaps, process, start, interval and length.

Each figure is the median over the repeats. Python's bytecode cache is on for both sides.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

Measure = Callable[[], float]

ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
COMMAND = ["-m", "bayes_ur"]
COMPARE = [*COMMAND, "compare", "nelson-plosser", "--column", "real_gnp", "--trend", "ct", "--seed", "1"]
FIT_ALL = """
import json, sys, time, warnings
import bayes_ur as bu
from bayes_ur.models.compatibility import arviz
warnings.simplefilter("ignore")
fit, series, robust = bu.fit, bu.datasets.nelson_plosser(), sys.argv[1] == "robust"
began = time.perf_counter()
fits = [fit(series[name], order=3, trend="ct", robust=robust, seed=1) for name in series]
names = ("rho",) if robust else ("rho", "nu")
draws = sum(min(float(arviz.ess(post.idata, var_names=[name])[name]) for name in names) for post in fits)
rate = draws / (time.perf_counter() - began)
r_hat, divergences = (max(getattr(post.diagnostics, name) for post in fits) for name in ("r_hat", "divergences"))
print(f"At worst, R-hat {r_hat:.4f}, {divergences} divergences, ESS {min(p.diagnostics.ess_bulk for p in fits):.0f}")
print(json.dumps({"ess_per_second": rate}))
"""
GROWTH = """
import resource, sys, time, warnings
import bayes_ur as bu
warnings.simplefilter("ignore")
def work(n):
    y = bu.simulate(bu.Design(root=0.9, n=n, errors="t5"), seed=1)
    bu.fit(y, order=3, robust=True, draws=150, tune=150, chains=2, seed=1)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
work(50)
began = time.perf_counter()
peak = work(int(sys.argv[1]))
print(time.perf_counter() - began, peak)
"""


def python(*arguments: str, **environment: str) -> str:
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=ENVIRONMENT | environment, check=True, capture_output=True, text=True).stdout


def seconds(work: Callable[[], object], calls: int = 1) -> float:
    began = time.perf_counter()
    for _ in range(calls):
        work()
    return (time.perf_counter() - began) / calls


def warm(*arguments: str) -> Measure:
    python(*arguments)
    return partial(seconds, partial(python, *arguments))


def cold(*arguments: str) -> Measure:
    def measure() -> float:
        with tempfile.TemporaryDirectory() as empty:
            caches = {"NUMBA_CACHE_DIR": empty, "PYTENSOR_FLAGS": f"base_compiledir={empty}"}
            return seconds(partial(python, *arguments, **caches))

    return measure


def report(work: str, ours: Measure, theirs: Measure, target: str, unit: str, repeats: int) -> None:
    pairs = [(ours(), theirs()) for _ in range(repeats)]
    ratios, (a, b) = [a / b for a, b in pairs], map(median, zip(*pairs, strict=True))
    spread = f"({min(ratios):.3g} to {max(ratios):.3g})"
    print(
        f"{work:40} {a:8.4g} against {b:8.4g} {unit:5} {median(ratios):6.3g}x {spread:18} target {target}", flush=True
    )


def sampling(baseline: str, repeats: int) -> None:
    def rate(*arguments: str) -> Measure:
        def measure() -> float:
            *remarks, figures = python(*arguments).splitlines()
            print(*remarks[-1:])
            return json.loads(figures)["ess_per_second"]

        return measure

    python(*COMPARE), python(baseline, "real_gnp")  # fills the disk caches
    yardsticks = [rate(baseline)() for _ in range(repeats)]
    for model, target in {"plain": 20, "robust": 5}.items():
        theirs = iter(yardsticks).__next__
        report(f"{model} fit, 14 series", rate("-c", FIT_ALL, model), theirs, f">= {target}", "ESS/s", repeats)


def growth(_: str, repeats: int) -> None:
    runs = [[tuple(map(float, python("-c", GROWTH, str(n)).split())) for _ in range(repeats)] for n in (8000, 800)]
    for at, (measure, unit) in enumerate({"time": "s", "peak memory": "rss"}.items()):
        long, short = (iter([run[at] for run in own]).__next__ for own in runs)
        report(f"robust fit, n = 8,000 to 800: {measure}", long, short, "<= about 10", unit, repeats)


def gaps(_: str, repeats: int) -> None:
    import bayes_ur as bu

    def fit(robust: bool, **absent: float) -> Measure:
        y = bu.simulate(bu.Design(root=0.9, n=800, errors="t5", **absent), seed=1)
        short = {"draws": 300, "chains": 2} if robust else {}
        return partial(seconds, partial(bu.fit, y, order=3, missing="span", robust=robust, seed=1, **short))

    for robust in (False, True):
        bu.fit(bu.simulate(bu.Design(root=0.9), seed=1), robust=robust, draws=20)  # loads the kernel
        for how in ("missing", "missing_block"):
            work = f"{'robust' if robust else 'plain'} fit, n = 800, 40 {how}"
            report(work, fit(robust, **{how: 0.05}), fit(robust), "<= 3", "s", repeats)


def process(baseline: str, repeats: int) -> None:
    report("compare, whole process, warm", warm(*COMPARE), warm(baseline, "real_gnp"), "<= 0.75", "s", repeats)
    report("compare, whole process, cold", cold(*COMPARE), cold(baseline, "real_gnp"), "<= 1.5", "s", repeats)


def start(_: str, repeats: int) -> None:
    imports = warm("-c", "import pandas, scipy.stats")
    report("--help", warm(*COMMAND, "--help"), imports, "<= 1", "s", 3 * repeats)
    report("compare --methods rlrt,chr", warm(*COMPARE, "--methods", "rlrt,chr"), imports, "<= 2", "s", 3 * repeats)


def interval(_: str, repeats: int) -> None:
    from arch.unitroot import ADF

    import bayes_ur as bu

    series = [bu.simulate(bu.Design(root=root), seed=seed) for root in (0.8, 0.95, 1) for seed in range(7)]

    def each(work: Callable[..., object], calls: int) -> Measure:
        work(series[0])
        return lambda: 1000 * seconds(lambda: [work(y) for y in series], calls) / len(series)

    adf = each(lambda y: ADF(y, lags=2, trend="ct").stat, 5)
    for method, target in {"rlrt": 1, "chr": 1, "aligned_wilcoxon": 1, "grid_bootstrap": 100}.items():
        ours = each(partial(bu.interval, method=method, order=3, trend="ct", seed=1), 5 if target == 1 else 1)
        report(method, ours, adf, f"<= {target}", "ms", 3 * repeats)


def length(_: str, repeats: int) -> None:
    import bayes_ur as bu
    from bayes_ur.comparison.registry import INTERVALS, TESTS

    series = [bu.simulate(bu.Design(root=0.99, n=n, errors="t5"), seed=1) for n in (20_000, 2_000)]
    for function, registry in ((bu.interval, INTERVALS), (bu.unit_root_test, TESTS)):
        quick = registry.keys() - {"bayes_robust", "recommended"}
        for method in (name for name, entry in registry.items() if entry.longest >= 20_000 and name in quick):
            long, short = (partial(seconds, partial(function, y, method=method, trend="ct", seed=1)) for y in series)
            short()
            report(f"{function.__name__} {method}", long, short, "<= 15", "s", repeats)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"Peak memory of the one process that ran them all: {peak / 1e9:.2f} GB, target < 1.5")


def main() -> None:
    parts = {part.__name__: part for part in (sampling, growth, gaps, process, start, interval, length)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--baseline", default=str(Path(__file__).with_name("baseline.py")))
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    # A process inherits its parent's peak memory, so `growth` must come before the parts that sample in this one.
    for name in sorted(options.parts, key=list(parts).index):
        parts[name](options.baseline, options.repeats)


if __name__ == "__main__":
    main()
