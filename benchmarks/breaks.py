"""The speed of the search for breaks and of its screen, as ratios. Run it on an idle machine.

python benchmarks/breaks.py
"""

import warnings
from functools import partial
from pathlib import Path

from speed import Measure, report, seconds, warm

import bayes_ur as bu
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.screens.breaks import search
from bayes_ur.models.compatibility import arviz


def series(n: int) -> object:
    """The shift shrinks with n, so that a break and a high ρ compete at every length."""
    return bu.simulate(bu.Design(root=0.5, n=n, level_shift=25 / n**0.5), seed=1)


def thousand_draws(n: int) -> Measure:
    def measure() -> float:
        fits = []
        taken = seconds(lambda: fits.append(bu.fit(series(n), breaks="auto", seed=1, progress=False)))
        return 1000 * taken / float(arviz.ess(fits[0].idata, var_names=["rho"])["rho"])

    return measure


def screen(n: int, calls: int) -> Measure:
    return partial(seconds, partial(search, make_sample(series(n), trend="ct")), calls)


def main() -> None:
    warnings.simplefilter("ignore")
    short, long = thousand_draws(100), thousand_draws(800)
    compare = partial(seconds, partial(bu.compare, series(100), trend="ct", seed=1))
    short(), compare(), screen(100, 1)()  # loads the compiled code
    yardstick = warm(str(Path(__file__).with_name("baseline.py")), "real_gnp")
    report("1,000 effective draws, n = 100", short, yardstick, "<= 1", "s", 1)
    report("the same, n = 800 against 100", long, short, "<= 15", "s", 2)
    report("the screen against compare", screen(100, 20), compare, "<= 0.1", "s", 3)
    report("the screen, n = 20,000 against 2,000", screen(20_000, 1), screen(2_000, 10), "<= 13", "s", 3)


if __name__ == "__main__":
    main()
