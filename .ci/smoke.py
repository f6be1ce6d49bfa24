"""Use every command of the installed package once, from end to end, in a temporary folder.

With --lowest, it first checks that each dependency is installed at its lower bound, and it also uses a Dask cluster.
"""

import contextlib
import io
import re
import subprocess
import sys
import tempfile
from importlib.metadata import requires, version
from pathlib import Path

import pandas as pd
import xarray as xr
from packaging.requirements import Requirement
from packaging.version import Version

import bayes_ur as bu
from bayes_ur.cli.app import run

GNP = "nelson-plosser --column real_gnp --trend ct --seed 1"
QUICK = "--draws 300 --tune 300 --chains 2"
MODELS = ("--likelihood student_t", "--likelihood gaussian", "--robust", "--break auto")
STUDY = "study --root 0.9,1 --methods rlrt,ols --tests adf --replications 20 --seed 1 --format csv"
WORKBOOK = Path(__file__).resolve().parents[1] / "tests" / "io" / "made_up.xls"
USED: set[str] = set()


def command(line: str, *more: object) -> str:
    """The output of a command that must succeed, with no method failing in it."""
    print("bayes-ur", line, *more, flush=True)
    USED.add(line.split()[0])
    with contextlib.redirect_stdout(io.StringIO()) as output:
        status = run([*line.split(), *map(str, more)])
    assert status == 0, output.getvalue()
    assert line.startswith("study") or "failed" not in output.getvalue(), output.getvalue()
    return output.getvalue()


def check_bounds() -> None:
    """A resolver passes over a bound that cannot be installed, which would leave a false one untried."""
    for needed in map(Requirement, requires("bayes-ur") or ()):
        if needed.marker is None or needed.marker.evaluate({"extra": "cluster"}):
            (bound,) = (Version(part.version) for part in needed.specifier if part.operator == ">=")
            assert Version(version(needed.name)) == bound, f"{needed} resolves to {version(needed.name)}"


def read() -> None:
    """Read each kind of file that rests on another library."""
    monthly = bu.datasets.fred_md().to_timestamp()
    monthly.to_csv("monthly.csv")
    monthly.to_parquet("monthly.parquet")
    monthly.to_stata("monthly.dta", convert_dates={"month": "tm"})
    for name in ("monthly.csv", "monthly.parquet", "monthly.dta"):
        assert "2024-07" in command("inspect", name)
    Path("french.csv").write_text("année;chômage réel\n1990;1,5\n1991;2,5\n", encoding="cp1252")
    assert "1991" in command("inspect french.csv")
    command("inspect", WORKBOOK)


def analyse() -> None:
    """Run each analysis, with its picture, and load what it saves."""
    assert "--trend" in command("fit --help")
    command("study --like nile --root 0.9 --methods recommended --replications 2 --seed 1")
    command(f"compare {GNP} --methods all --explain --plot compare.png --report compare.html")
    command("compare monthly.csv --column UNRATE --column GS10 --methods rlrt,chr --format latex --plot many.pdf")
    command("rolling monthly.csv --column UNRATE --window 240 --step 120 --plot rolling.svg")
    command("periods deflators --column pce --growth --at 1984 --seed 1 --plot periods.png --report periods.html")
    command(f"test {GNP}")
    command(f"sensitivity {GNP} {QUICK} --plot sensitivity.png")
    for model in MODELS:
        printed = command(f"fit {GNP} {QUICK} {model} --format json --plot fit.png --save fit.nc")
        loaded = bu.load("fit.nc")
        assert str(loaded.interval().lower) in printed
        assert loaded.forecast(4).notna().all(axis=None)
    printed = command(f"varying {GNP} {QUICK} --format json --plot varying.png --save varying.nc")
    assert str(bu.load("varying.nc").evidence().bayes_factor) in printed
    growth = "nelson-plosser --column cpi --column gnp_deflator --column money_stock --diff --order 1"
    printed = command(f"pool {growth} {QUICK} --format json --plot pool.png --save pool.nc")
    assert str(bu.load("pool.nc").interval().lower) in printed
    assert all(Path(name).stat().st_size for name in ("compare.html", "compare.png", "fit.png"))


def simulate(*, cluster: bool) -> None:
    """Run a study over workers, resume it, and save its result."""
    first = subprocess.run(
        [Path(sys.executable).with_name("bayes-ur"), *STUDY.split(), "--workers", "2", "--checkpoint", "study.jsonl"],
        stdout=subprocess.PIPE, text=True, check=True,
    ).stdout  # fmt: skip
    assert command(f"{STUDY} --checkpoint study.jsonl --plot study.png --report study.html") == first
    assert not pd.read_csv(io.StringIO(first))["failed"].any()
    settings = {"designs": bu.Design(root=1), "methods": "ols", "replications": 5, "seed": 1}
    result = bu.study(**settings)
    result.to_netcdf("study.nc")
    assert xr.load_dataset("study.nc").study.to_csv() == result.study.to_csv()
    if cluster:
        from distributed import Client

        with Client(processes=False, n_workers=1, dashboard_address=None) as client:
            assert bu.study(**settings, client=client).identical(result)


if __name__ == "__main__":
    lowest = "--lowest" in sys.argv
    if lowest:
        check_bounds()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        read()
        analyse()
        simulate(cluster=lowest)
    listing = command("--help").partition("Commands:")[2]
    unused = set(re.findall(r"^  (\w+)", listing, re.MULTILINE)) - USED
    assert listing, "The help lists no commands."
    assert not unused, f"Add these commands to this script: {unused}"
    print("Every command ran.")
