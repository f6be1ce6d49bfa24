"""The coverage map: the recommended interval, the default methods and the textbook one, on 14 kinds of series.

    python benchmarks/coverage_map.py

It writes docs/coverage-map.csv and docs/coverage-map.png. `--only PART` remakes that part's figures and keeps the
others; `--only gaps` prints those for missing values. Run it again to resume from the checkpoints in
build/coverage-map/, and delete them after changing a method.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import bayes_ur as bu
from bayes_ur.plots.heat_map import HeatMap, heat_maps
from bayes_ur.render.pictures import save_picture

ROOT = Path(__file__).parents[1]
DATA, PICTURE = ROOT / "docs" / "coverage-map.csv", ROOT / "docs" / "coverage-map.png"
CHECKPOINTS = ROOT / "build" / "coverage-map"
SEED, LEVEL = 1, 0.95

# With the same options, the recommended interval and the robust posterior share one fit of each series.
ROBUST = [
    bu.Method(name, chains=1, tune=120, draws=300, target_accept=0.85) for name in ("recommended", "bayes_robust")
]
PLAIN = [bu.Method(name, chains=1, tune=100, draws=400, target_accept=0.8) for name in ("bayes", "bayes_gaussian")]
CLOSED_FORM = [bu.Method(name) for name in ("rlrt", "chr", "aligned_wilcoxon", "ols")]
BOOTSTRAP = [bu.Method("grid_bootstrap")]
COLUMNS = [method.label for method in (*ROBUST, *PLAIN, *CLOSED_FORM[:-1], *BOOTSTRAP, CLOSED_FORM[-1])]

US = bu.datasets.fred_md()[:"2019"].resample("Q").last()
REAL = {"unemployment": US["UNRATE"], "inflation": US["CPIAUCSL"].pct_change(), "the funds rate": US["FEDFUNDS"]}
USUAL = [*bu.designs("coverage_map"), *bu.designs("coverage_map_stress")]
HARD = [
    *(
        bu.Design(
            root=rho, errors="lognormal", volatility_break=4, label=f"log-normal with a variance break, ρ = {rho}"
        )
        for rho in (0.8, 0.95, 1)
    ),
    *(bu.Design.like(y, root=0.95, n=100, label=f"shocks of {name}, ρ = 0.95") for name, y in REAL.items()),
]
BENT = [bu.Design(root=1, curvature=size, label=f"bent trend of {size}·t², ρ = 1") for size in (0.005, 0.01, 0.03)]
WITH_GAPS = [
    replace(bu.Design(root=root), **gaps) for gaps in ({"missing": 0.1}, {"missing_block": 0.1}) for root in (0.8, 1)
]


class MapPart(NamedTuple):
    """One study. A part with fewer replications sees the first of the same series."""

    designs: list[bu.Design]
    methods: list[bu.Method]
    replications: int
    trend: str = "c"


PARTS = {
    "robust": MapPart(USUAL, ROBUST, 200),
    "plain": MapPart(USUAL, PLAIN, 300),
    "closed_form": MapPart(USUAL, CLOSED_FORM, 1000),
    "bootstrap": MapPart(USUAL, BOOTSTRAP, 200),
    "robust_hard": MapPart(HARD, ROBUST, 200),
    "others_hard": MapPart(HARD, PLAIN + BOOTSTRAP, 100),
    "closed_form_hard": MapPart(HARD, CLOSED_FORM, 500),
    "robust_bent": MapPart(BENT, ROBUST, 200, "ct"),
    "others_bent": MapPart(BENT, PLAIN + BOOTSTRAP, 100, "ct"),
    "closed_form_bent": MapPart(BENT, CLOSED_FORM, 500, "ct"),
    "gaps": MapPart(WITH_GAPS, [ROBUST[1], PLAIN[0], CLOSED_FORM[0]], 200),
}


def run(name: str, workers: int | None) -> pd.DataFrame:
    """The table of one part of the map."""
    part = PARTS[name]
    CHECKPOINTS.mkdir(parents=True, exist_ok=True)
    result = bu.study(
        part.designs,
        methods=part.methods,
        trend=part.trend,
        level=LEVEL,
        replications=part.replications,
        seed=SEED,
        checkpoint=CHECKPOINTS / f"{name}.jsonl",
        workers=workers,
        progress=True,
    )
    return result.study.table().drop(columns=["kind", "target", "doubted"]).assign(replications=part.replications)


def draw(table: pd.DataFrame) -> None:
    """Save the heat map of coverage and length."""

    def grid(measure: str) -> pd.DataFrame:
        rows = [design.name for design in (*USUAL, *HARD, *BENT)]
        return table.pivot(index="design", columns="method", values=measure).reindex(index=rows, columns=COLUMNS)

    panels = [
        HeatMap("Coverage (red: below 0.95)", grid("coverage"), LEVEL),
        HeatMap("Mean length (paler: shorter)", grid("length")),
    ]
    title = "95% intervals for ρ, with n = 100 and the default order"
    save_picture(heat_maps(panels, title=title, block=3), PICTURE)


def main() -> None:
    """Run the parts that are asked for, and put their figures into the map."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--workers", type=int, help="local processes; by default every core")
    parser.add_argument("--only", choices=PARTS, nargs="+", help="run only these parts")
    arguments = parser.parse_args()
    for name in arguments.only or [name for name in PARTS if name != "gaps"]:
        table = run(name, arguments.workers)
        if name == "gaps":
            print(table.to_csv(index=False), end="")
            continue
        table = pd.concat([pd.read_csv(DATA), table]).drop_duplicates(["design", "method"], keep="last")
        table.to_csv(DATA, index=False, float_format="%.5g")
        draw(table)


if __name__ == "__main__":
    main()
