"""Each speed target as a ratio, with both sides measured in turn in one run. Run it on an idle machine.

    python benchmarks/speed.py [PART ...] [--repeats N] [--baseline SCRIPT]

The parts are sampling, growth, gaps, awkward, views, process, start, interval and length.

Each figure is the median over the repeats, of which quick work gets three times as many. Python's bytecode cache is on
for both sides.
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
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from statistics import median
from typing import Any

Measure = Callable[[], float]

ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
COMMAND = ["-m", "bayes_ur"]
COMPARE = [*COMMAND, "compare", "nelson-plosser", "--column", "real_gnp", "--trend", "ct", "--seed", "1"]
# Ten years of the 10-year Treasury yield, as FRED exports DGS10. The project does not hold this file.
DAILY = Path(__file__).parents[2] / "shared" / "data" / "downloads" / "fred_new_dgs10_daily.csv"
FIT_ALL = """
import json, sys, time, warnings
import bayes_ur as bu
from bayes_ur.models.compatibility import arviz
warnings.simplefilter("ignore")
fit, series, robust = bu.fit, bu.datasets.nelson_plosser(), sys.argv[1] == "robust"
began = time.perf_counter()
fits = [fit(series[name], order=3, trend="ct", robust=robust, seed=1) for name in series]
names = ("rho",) if robust else ("rho", "nu")
sizes = [min(float(arviz.ess(post.idata, var_names=[name])[name]) for name in names) for post in fits]
rate = sum(sizes) / (time.perf_counter() - began)
r_hat, divergences = (max(getattr(post.diagnostics, name) for post in fits) for name in ("r_hat", "divergences"))
print(f"At worst, R-hat {r_hat:.4f}, {divergences} divergences, ESS {min(sizes):.0f}")
print(json.dumps({"ess_per_second": rate}))
"""
GROWTH = """
import resource, sys, time, warnings
import bayes_ur as bu
warnings.simplefilter("ignore")
def work(n):
    y = bu.simulate(bu.Design(root=0.9, n=n, errors="t5"), seed=int(sys.argv[2]))
    bu.fit(y, order=3, robust=True, seed=1).interval()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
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


@cache
def fill_caches(baseline: str) -> None:
    python(baseline, "real_gnp")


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

    python("-c", FIT_ALL, "robust"), python("-c", FIT_ALL, "plain"), fill_caches(baseline)
    yardsticks = [rate(baseline)() for _ in range(repeats)]
    for model, target in {"plain": 20, "robust": 20}.items():
        theirs = iter(yardsticks).__next__
        report(f"{model} fit, 14 series", rate("-c", FIT_ALL, model), theirs, f">= {target}", "ESS/s", repeats)


def growth(_: str, repeats: int) -> None:
    """Each repeat has a series of its own, since the gradients that a fit needs differ from one to the next."""
    seeds = [str(seed) for seed in range(1, repeats + 1)]
    runs = [[tuple(map(float, python("-c", GROWTH, n, seed).split())) for seed in seeds] for n in ("8000", "800")]
    for at, (measure, unit) in enumerate({"time": "s", "peak memory": "MB"}.items()):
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


def awkward(_: str, repeats: int) -> None:
    """Series that can trap a sampler, each against a clean one of its length and order. Some are refused."""
    import numpy as np
    import pandas as pd

    import bayes_ur as bu

    def fit(y: pd.Series, **options: Any) -> None:
        with suppress(bu.InputError):
            bu.fit(y, robust=True, missing="span", seed=1, **options)

    y = pd.Series(np.asarray(bu.simulate(bu.Design(root=0.8, n=80), seed=1)))
    cases = {
        "order 12 with five gaps": (y.mask(y.index.isin([1, 20, 21, 50, 78])), 12),
        "a wild first value": (y.mask(y.index == 0, 1e4), 3),
        "a wild second value": (y.mask(y.index == 1, 1e4), 3),
        "seasons left out": (y + np.tile([50, 0, -30, -20], 20), 3),
        "a price fixed for years": (y.mask(y.index < 30, y[30]), 3),
    }
    for work, (series, order) in cases.items():
        fit(series, order=order, draws=10, tune=10)  # loads the kernel and the screens
        odd, clean = (partial(seconds, partial(fit, each, order=order)) for each in (series, y))
        report(f"robust fit, {work}", odd, clean, "<= 4", "s", repeats)


def views(_: str, repeats: int) -> None:
    """The costliest export, which has every Bayes factor and every table by date, against the fit."""
    import bayes_ur as bu

    gnp, unemployment = bu.datasets.nelson_plosser()["real_gnp"], bu.datasets.fred_md()["UNRATE"]
    bu.fit(gnp, robust=True, draws=50, seed=1).to_records()  # loads what they use
    for y, trend, robust in ((gnp, "ct", False), (gnp, "ct", True), (unemployment, "c", True)):
        fit = partial(bu.fit, y, order=3, trend=trend, robust=robust, seed=1)
        work = f"{'robust' if robust else 'plain'} to_records, n = {y.count()}"
        report(work, lambda fit=fit: seconds(fit().to_records), partial(seconds, fit), "<= 1", "s", repeats)


def process(baseline: str, repeats: int) -> None:
    python(*COMPARE), fill_caches(baseline)
    yardsticks = [seconds(partial(python, baseline, "real_gnp")) for _ in range(repeats)]
    commands = {
        "real GNP": (COMPARE, 0.45),
        "787 months": ([*COMMAND, "compare", "fred-md", "--column", "UNRATE", "--seed", "1"], 0.75),
    }
    if DAILY.exists():
        commands["2,500 days"] = [*COMMAND, "compare", str(DAILY), "--seed", "1"], 1.5
    else:
        print(f"The daily series is left out, since there is no {DAILY}.")
    for name, (command, target) in commands.items():
        python(*command, "--set", "bayes_robust.draws=10", "--set", "bayes_robust.tune=10")  # compiles its screens
        ours, theirs = partial(seconds, partial(python, *command)), iter(yardsticks).__next__
        report(f"compare, {name}, warm", ours, theirs, f"<= {target}", "s", repeats)
    report("compare, real GNP, cold", cold(*COMPARE), cold(baseline, "real_gnp"), "<= 1.5", "s", repeats)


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
    parts = {part.__name__: part for part in (sampling, growth, gaps, awkward, views, process, start, interval, length)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--repeats", type=int, default=1)
    parser.add_argument("--baseline", default=str(Path(__file__).with_name("baseline.py")))
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    # A process inherits its parent's peak memory, so `growth` must come before the parts that sample in this one.
    for name in sorted(options.parts, key=list(parts).index):
        parts[name](options.baseline, options.repeats)


if __name__ == "__main__":
    main()
