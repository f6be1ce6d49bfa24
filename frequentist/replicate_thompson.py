"""Thompson (2001): Table 2, and Table 4 for variant="paper".

python frequentist/replicate_thompson.py
"""

from itertools import product

import numpy as np
from beside_paper import SEED, Study, numbers, rate_error, show, study_from_arguments

import bayes_ur as bu
from bayes_ur.core.arrays import Floats
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.fits.gls import maic_order
from bayes_ur.frequentist.fits.scores import RANK_SCORES, m_score, rank_scores

SCORES = ["ls", "lad", "huber", "t", "wilcoxon", "normal", "sign"]
LAWS = ["normal", "double_exponential", "lognormal", "mixture"]
DESIGNS = [f"{law} {errors}" for law, errors in product(["N", "DE", "LN", "Mix"], ["IID", "AR", "MA"])]

# The correlation under each law, then λ.
TABLE_2 = numbers("""
    1.00 1.00 1.00 1.00   1.00 1.00 1.00 1.00
     .80  .71  .63  .47    .80 1.42  .99 1.86
     .97  .94  .82  .78    .97 1.13 1.59 1.98
     .95  .89  .72  .61    .95 1.21 1.70 2.19
     .98  .92  .68  .64    .98 1.22 2.72 2.17
    1.00  .98  .76  .77   1.00 1.28 3.55 2.06
     .80  .71  .52  .47    .80 1.42 1.73 1.86
""")
# P_T and the seven scores at c = 0, then at c = −30.
TABLE_4 = numbers("""
    .94 .91 .91   .94 .92 .91   .95 .93 .92   .95 .93 .91
    .95 .94 .94   .95 .94 .93   .96 .95 .95   .94 .93 .93
    .96 .95 .96   .96 .95 .95   .95 .95 .95   .97 .96 .95
    .95 .94 .94   .96 .94 .94   .96 .95 .94   .96 .95 .93
    .96 .94 .95   .95 .94 .94   .96 .95 .95   .96 .95 .94
    .96 .95 .95   .96 .95 .94   .96 .95 .95   .96 .95 .95
    .96 .95 .94   .96 .95 .94   .96 .95 .94   .96 .95 .95
    .96 .96 .94   .95 .95 .94   .95 .95 .95   .96 .96 .96
    .61 .31 .36   .61 .30 .34   .66 .26 .34   .71 .28 .32
    .88 .63 .74   .88 .63 .75   .87 .61 .74   .92 .58 .73
    .90 .75 .82   .88 .57 .71   .86 .46 .62   .90 .48 .71
    .88 .65 .76   .87 .54 .69   .84 .34 .51   .88 .33 .45
    .88 .67 .78   .87 .52 .66   .83 .33 .51   .87 .32 .47
    .88 .66 .77   .87 .53 .68   .81 .28 .50   .87 .36 .55
    .89 .64 .75   .88 .58 .71   .81 .29 .52   .88 .35 .52
    .91 .75 .82   .88 .57 .71   .84 .38 .59   .90 .49 .73
""")


def correlation_and_lambda(score: str, errors: Floats, shift: float = 0.005) -> tuple[float, float]:
    """λ is the rate at which the mean score rises as the errors shift, over the score's standard deviation."""
    both = np.concatenate([errors + shift, errors - shift])
    scores = rank_scores(score, both) if score in RANK_SCORES else m_score(score).psi(both)
    raised, lowered = scores.reshape(2, -1).mean(axis=1)
    return np.corrcoef(both, scores)[0, 1], (raised - lowered) / (2 * shift) / scores.std()


def table_2() -> None:
    designs = [bu.Design(root=0, n=1_000_000, errors=law) for law in LAWS]
    designs.append(bu.Design(root=0, n=1_000_000, errors="mixture", mixture=(0.05, 6)))
    draws = [bu.simulate(design, seed=SEED) for design in designs]
    ours = np.array([[correlation_and_lambda(score, errors) for errors in draws] for score in SCORES])
    columns, as_printed = [*LAWS[:3], "mixture, sd 10", "mixture, sd 6"], [0, 1, 2, 3, 3]
    # A million draws on each side leave errors of about 0.002 in a correlation, and 1% in a density.
    show("Table 2: correlation", SCORES, columns, TABLE_2[:, as_printed], ours[..., 0], 0.002, digits=2)
    show("Table 2: λ", SCORES, columns, TABLE_2[:, 4:][:, as_printed], ours[..., 1], 0.01 * ours[..., 1], digits=2)


def point_optimal(y: Floats) -> bu.Interval:
    """`elliott_stock` at the order that the paper gives every method."""
    return bu.interval(y, method="elliott_stock", order=maic_order(make_sample(y, order=1, trend="ct"), 4), trend="ct")


def table_4(study: Study, replications: int) -> None:
    methods = [point_optimal, *(bu.Method(f"aligned_{score}", variant="paper") for score in SCORES)]
    coverage = study("thompson", methods=methods, order=1, trend="ct")["coverage"].values
    for c, paper, ours in zip((0, -30), np.split(TABLE_4, 2), np.split(coverage, 2), strict=True):
        error = rate_error(paper, replications, 2000)
        show(f"Table 4: coverage of the root at c = {c}", DESIGNS, ["P_T", *SCORES], paper.T, ours, error.T, digits=2)


if __name__ == "__main__":
    settings = study_from_arguments(__doc__)
    table_2()
    table_4(*settings)
