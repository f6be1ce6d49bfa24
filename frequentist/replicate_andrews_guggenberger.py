"""Andrews and Guggenberger (2014): the quantiles of Tables 1 and 2, and the simulations of Table 3.

    python frequentist/replicate_andrews_guggenberger.py

The paper's lengths are those at the nominal level at which an interval truly covers 0.95, unless it covers more
already. Here they are interpolated between the nominal levels 0.95 and 0.975.
"""

from pathlib import Path

import numpy as np
from beside_paper import Study, numbers, rate_error, show, study_from_arguments

import bayes_ur as bu
from bayes_ur.frequentist.laws.local_to_unity import quantile

THEIR_REPLICATIONS = 30_000
PROBABILITIES = (0.025, 0.975, 0.05, 0.95)
CASES = ["a. GARCH(.05, .9)", "b. GARCH(.15, .8)", "c. i.i.d.", "d. GARCH(.25, .7)", "e. ARCH(4)"]
ROOTS = [f"ρ = {root}" for root in (0.99, 0.9, 0.5, 0, -0.9)]

# Coverage, then length, in per cent.
TABLE_3 = {
    "chr": numbers("""
        94.2 94.7 94.8 94.5 94.4   8.5 19 33 37 17
        94.2 94.6 94.7 94.1 94.2   8.8 20 37 43 18
        94.5 94.7 94.8 94.7 94.6   8.3 18 31 35 16
        94.3 94.5 94.4 93.7 94.1   9.2 21 42 49 20
        94.5 94.3 93.9 93.2 94.0   9.6 23 48 56 22
    """),
    "hybrid": numbers("""
        98.5 98.3 96.5 95.2 95.6   9.6 21 46 47 19
        98.0 97.9 96.0 94.3 95.0   9.8 22 49 52 21
        97.7 97.6 95.7 94.2 94.8   9.6 21 45 48 19
        98.4 98.3 95.9 94.8 95.1   9.5 22 51 54 21
        98.5 98.2 95.9 94.2 95.4   9.1 22 53 57 21
    """),
}


def tables_1_and_2() -> None:
    h, *paper = np.loadtxt(Path(__file__).parents[1] / "tests/data/chr_quantiles.csv", delimiter=",", unpack=True)
    ours = [quantile(probability, "c", c=-h, start="stationary") for probability in PROBABILITIES]
    # A tail quantile of 300,000 draws has a standard error of about 0.005.
    rows = [f"h = {value:g}" for value in h]
    show(
        "Tables 1 and 2: quantiles of J_h",
        rows,
        PROBABILITIES,
        np.transpose(paper),
        np.transpose(ours),
        0.006,
        digits=2,
    )


def table_3(study: Study, replications: int, method: str) -> None:
    designs, (their_coverage, their_length) = bu.designs("andrews_guggenberger"), np.hsplit(TABLE_3[method] / 100, 2)
    run = study(designs, methods=[method], order=1)
    coverage, length, error = (run[name].values.flatten() for name in ("coverage", "length", "length_se"))
    title, rate = f"Table 3: coverage of {method}", rate_error(their_coverage, replications, THEIR_REPLICATIONS)
    show(title, CASES, ROOTS, their_coverage, coverage.reshape(5, 5), rate, digits=3)

    if (short := np.flatnonzero(coverage < 0.95)).size:
        wider = study([designs[at] for at in short], methods=[method], order=1, level=0.975)
        gain = np.maximum(wider["coverage"].values[:, 0] - coverage[short], 1 / replications)
        slope = (wider["length"].values[:, 0] - length[short]) / gain
        length[short] += slope * (0.95 - coverage[short])
        error[short] = np.hypot(error[short], slope * rate_error(0.95, replications))
    title = f"Table 3: coverage-corrected length of {method}"
    show(title, CASES, ROOTS, their_length, length.reshape(5, 5), error.reshape(5, 5), digits=[3, 2, 2, 2, 2])


def subsampling(study: Study, replications: int) -> None:
    sizes, paper = (8, 12, 16), (0.889, 0.883, 0.867)
    methods = [bu.Method("romano_wolf", label=str(size), block_size=size) for size in sizes]
    ours = study(bu.Design(root=0, n=130, garch=(0.15, 0.8)), methods=methods, order=1)["coverage"].values
    error = rate_error(paper, replications, THEIR_REPLICATIONS)
    show(
        "Section IV: coverage of romano_wolf",
        ["b, ρ = 0"],
        [f"blocks of {size}" for size in sizes],
        [paper],
        ours,
        error,
        digits=3,
    )


if __name__ == "__main__":
    settings = study_from_arguments(__doc__)
    tables_1_and_2()
    table_3(*settings, "chr")
    table_3(*settings, "hybrid")
    subsampling(*settings)
