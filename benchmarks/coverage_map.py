"""The coverage map: the default intervals and the textbook one, on eight kinds of error at three values of ρ.

    python benchmarks/coverage_map.py

It writes docs/coverage-map.csv and docs/coverage-map.png. Run it again to resume from the checkpoints in
build/coverage-map/, and delete them after changing a method.
"""

import argparse
from pathlib import Path

import pandas as pd

import bayes_ur as bu
from bayes_ur.plots.heat_map import Panel, heat_maps
from bayes_ur.render.pictures import save_picture

ROOT = Path(__file__).parents[1]
DATA, PICTURE = ROOT / "docs" / "coverage-map.csv", ROOT / "docs" / "coverage-map.png"
CHECKPOINTS = ROOT / "build" / "coverage-map"
SEED, LEVEL = 1, 0.95
SAMPLER = {"chains": 2, "draws": 600, "tune": 200, "cores": 1}
# Each part's methods and replications. A part with fewer replications sees the first of the same series.
PARTS = {
    "closed_form": (["rlrt", "chr", "aligned_wilcoxon", "ols"], 2000),
    "bootstrap": (["grid_bootstrap"], 500),
    "bayes": ([bu.Method("bayes", **SAMPLER)], 200),
    "bayes_gaussian": ([bu.Method("bayes_gaussian", **SAMPLER)], 200),
}
COLUMNS = ["bayes", "bayes_gaussian", "rlrt", "chr", "aligned_wilcoxon", "grid_bootstrap", "ols"]


def run(part: str, workers: int | None) -> pd.DataFrame:
    """The table of one part of the map."""
    methods, replications = PARTS[part]
    CHECKPOINTS.mkdir(parents=True, exist_ok=True)
    result = bu.study(
        "coverage_map",
        methods=methods,
        level=LEVEL,
        replications=replications,
        seed=SEED,
        checkpoint=CHECKPOINTS / f"{part}.jsonl",
        workers=workers,
        progress=True,
    )
    return result.study.table().drop(columns=["kind", "target", "doubted"]).assign(replications=replications)


def draw(table: pd.DataFrame) -> None:
    """Save the heat map of coverage and length."""

    def grid(measure: str) -> pd.DataFrame:
        return table.pivot(index="design", columns="method", values=measure).loc[table["design"].unique(), COLUMNS]

    panels = [
        Panel("Coverage (red: below 0.95)", grid("coverage"), LEVEL),
        Panel("Mean length (paler: shorter)", grid("length")),
    ]
    title = "95% intervals for ρ, with n = 100, a constant and the default order"
    save_picture(heat_maps(panels, title=title, block=3), PICTURE)


def main() -> None:
    """Run the parts that are asked for, and write the map once all of them are there."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--workers", type=int, help="local processes; by default every core")
    parser.add_argument("--only", choices=PARTS, help="run one part and print it")
    arguments = parser.parse_args()
    if arguments.only:
        print(run(arguments.only, arguments.workers).to_csv(index=False), end="")
        return
    table = pd.concat([run(part, arguments.workers) for part in PARTS])
    table.to_csv(DATA, index=False, float_format="%.5g")
    draw(table)


if __name__ == "__main__":
    main()
