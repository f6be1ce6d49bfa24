"""How often each unit root test, with its default options, rejects at the 5% level.

python frequentist/unit_root_sizes.py [replications]
"""

import sys

import pandas as pd

import bayes_ur as bu

SEED = 5
CLEAN = [bu.Design(root=1, n=n, label=f"n = {n}") for n in (50, 100, 500)]
TROUBLED = [
    bu.Design(root=1, label="normal"),
    bu.Design(root=1, errors="t3", label="t3"),
    bu.Design(root=1, garch=(0.25, 0.7), label="GARCH(0.25, 0.7)"),
    bu.Design(root=1, additive_outliers=0.05, label="5% additive outliers"),
    bu.Design(root=1, error_ma=-0.5, label="MA(−0.5)"),
    bu.Design(root=0.85, label="power: root 0.85, normal"),
    bu.Design(root=0.85, errors="t3", label="power: root 0.85, t3"),
]
MOVING_AVERAGES = [
    *(bu.Design(root=1, error_ma=ma, label=f"MA({ma})") for ma in (-0.5, -0.8)),
    *(bu.Design(root=root, label=f"power: root {root}") for root in (0.5, 0)),
]
# A title, the designs, the tests, the order, the trends, and a multiple of the replications.
TABLES = [
    ("Gaussian random walks", CLEAN, "adf,mlt,rlrt,chr", 1, ("c", "ct"), 5),
    ("n = 100", TROUBLED, "adf,mlt,arma_m,semiparametric_m,rlrt,chr", 3, ("ct",), 1),
    ("n = 100, around a moving average", MOVING_AVERAGES, "adf,arma_m", 3, ("c", "ct"), 0.5),
]


def rejections(designs: list[bu.Design], tests: str, order: int, trend: str, replications: int) -> pd.DataFrame:
    """Percentages, by design and test."""
    result = bu.study(designs, tests=tests, order=order, trend=trend, replications=replications, seed=SEED, workers=1)
    return 100 * result["rejection"].to_pandas().rename_axis(index=None, columns=None)


def main(replications: int) -> None:
    for title, designs, tests, order, trends, multiple in TABLES:
        count = round(multiple * replications)
        for trend in trends:
            print(f"{title}, order {order}, trend {trend}: rejections (%) of {count:,} series")
            print(rejections(designs, tests, order, trend, count).round(1).to_string(), end="\n\n", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
