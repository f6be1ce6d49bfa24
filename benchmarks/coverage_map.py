"""The coverage map: the default intervals and the textbook one, on eleven kinds of series at three values of ρ.

    python benchmarks/coverage_map.py

It writes docs/coverage-map.csv and docs/coverage-map.png. `--only gaps` prints the figures for missing values.
Run it again to resume from the checkpoints in build/coverage-map/, and delete them after changing a method.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import bayes_ur as bu
from bayes_ur.core.arrays import Floats
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.choices import specify
from bayes_ur.models.engines import engine_for
from bayes_ur.models.fitting import sigma_floor
from bayes_ur.models.posterior.boundary import Boundary
from bayes_ur.models.specification import Sampler
from bayes_ur.plots.heat_map import HeatMap, heat_maps
from bayes_ur.render.pictures import save_picture

ROOT = Path(__file__).parents[1]
DATA, PICTURE = ROOT / "docs" / "coverage-map.csv", ROOT / "docs" / "coverage-map.png"
CHECKPOINTS = ROOT / "build" / "coverage-map"
SEED, LEVEL = 1, 0.95
Ends = tuple[float, float, float]


def posterior_interval(y: Floats, seed: int, sampler: Sampler, **parts: Any) -> Ends:
    """What `bu.fit(y, **parts).interval()` gives, without the ArviZ groups and checks that would double the time."""
    sample, model = make_sample(y, missing="span"), specify(**parts)
    floor = sigma_floor(sample, model)
    draws, _ = engine_for(sample, model, floor).run(sampler, seed)
    ends = Boundary(sample, model, draws, floor, seed, draws.count, False).rho_interval(LEVEL)
    return ends.lower, ends.upper, float(np.median(draws.rho))


def bayes_robust(y: Floats, seed: int) -> Ends:
    return posterior_interval(y, seed, Sampler(300, 120, 1, 0.8, 1, False), robust=True)


def bayes(y: Floats, seed: int) -> Ends:
    return posterior_interval(y, seed, Sampler(400, 100, 1, 0.8, 1, False))


def bayes_gaussian(y: Floats, seed: int) -> Ends:
    return posterior_interval(y, seed, Sampler(400, 100, 1, 0.8, 1, False), likelihood="gaussian")


USUAL, STRESS = list(bu.designs("coverage_map")), list(bu.designs("coverage_map_stress"))
WITH_GAPS = [
    replace(bu.Design(root=root), **gaps) for gaps in ({"missing": 0.1}, {"missing_block": 0.1}) for root in (0.8, 1)
]
# Each part's designs, methods and replications. A part with fewer replications sees the first of the same series.
PARTS: dict[str, tuple[list[bu.Design], list[Any], int]] = {
    "robust": (USUAL, [bayes_robust], 300),
    "robust_stress": (STRESS, [bayes_robust], 300),
    "plain": (USUAL + STRESS, [bayes, bayes_gaussian], 300),
    "closed_form": (USUAL + STRESS, ["rlrt", "chr", "aligned_wilcoxon", "ols"], 1000),
    "bootstrap": (USUAL + STRESS, ["grid_bootstrap"], 200),
    "gaps": (WITH_GAPS, [bayes_robust, bayes, "rlrt"], 200),
}
COLUMNS = ["bayes_robust", "bayes", "bayes_gaussian", "rlrt", "chr", "aligned_wilcoxon", "grid_bootstrap", "ols"]


def run(part: str, workers: int | None) -> pd.DataFrame:
    """The table of one part of the map."""
    designs, methods, replications = PARTS[part]
    CHECKPOINTS.mkdir(parents=True, exist_ok=True)
    result = bu.study(
        designs,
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
        HeatMap("Coverage (red: below 0.95)", grid("coverage"), LEVEL),
        HeatMap("Mean length (paler: shorter)", grid("length")),
    ]
    title = "95% intervals for ρ, with n = 100, a constant and the default order"
    save_picture(heat_maps(panels, title=title, block=3), PICTURE)


def main() -> None:
    """Run the parts that are asked for, and write the map once all of them are there."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--workers", type=int, help="local processes; by default every core")
    parser.add_argument("--only", choices=PARTS, nargs="+", help="run these parts and print them")
    arguments = parser.parse_args()
    if arguments.only:
        for part in arguments.only:
            print(run(part, arguments.workers).to_csv(index=False), end="", flush=True)
        return
    table = pd.concat([run(part, arguments.workers) for part in PARTS if part != "gaps"])
    table.to_csv(DATA, index=False, float_format="%.5g")
    draw(table)


if __name__ == "__main__":
    main()
