"""How often the 95% interval of `breaks="auto"` holds the true ρ, with and without a break in the series.

    python models/break_coverage.py [SERIES] [--order P] [--gaussian] [--max-breaks K] [--cells 2 3 …]

The model is the default one: Student-t errors, up to three breaks, and the default order, which is at least 3. Each
series is an AR(1) of 100 values whose shocks have variance 1, and its break falls on a random date from 15 to 85.
The sampler is called directly, with two short chains, and the interval is the highest-density one of its draws.
"""

import argparse
import warnings

import numpy as np

import bayes_ur as bu
from bayes_ur.core.arrays import Floats
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.breaks.prior import BreakPrior
from bayes_ur.models.breaks.sampling import sample_breaks
from bayes_ur.models.density import highest_density
from bayes_ur.models.laws import Beta

SEED, LENGTH = 1989, 100
CHAINS = {"chains": 2, "tune": 160, "draws": 750}
# The trend, ρ, the shift in the level, and the change of slope.
DESIGNS = [
    ("c", 1.0, 0, 0),
    ("c", 0.8, 0, 0),
    ("c", 0.5, 3, 0),
    ("c", 0.8, 5, 0),
    ("c", 0.8, 2, 0),
    ("ct", 1.0, 0, 0),
    ("ct", 0.5, 0, 0.3),
]
CELLS = [(errors, *design) for errors in ("normal", "t3") for design in DESIGNS]


def log_pacf_prior(values: Floats) -> Floats:
    logs = np.zeros(values.shape)
    logs[:, 0] = -0.5 * np.log(1 - values[:, 0] ** 2 + 10 / LENGTH)
    return logs


def replicate(cell: int, number: int, options: argparse.Namespace) -> list[float]:
    errors, trend, rho, shift, bend = CELLS[cell]
    seed, date = np.random.default_rng([SEED, cell, number]).integers([0, 15], [2**31, 86]).tolist()
    age = np.maximum(np.arange(LENGTH) - date + 1, 0)
    y = (
        np.asarray(bu.simulate(bu.Design(root=rho, n=LENGTH, errors=errors), seed=seed))
        + shift * (age > 0)
        + bend * age
    )
    sample = make_sample(y, order=options.order, trend=trend)
    nu, prior = None if options.gaussian else Beta(0, 20), BreakPrior(options.max_breaks)
    draws = sample_breaks(sample, prior, log_pacf_prior=log_pacf_prior, nu=nu, sigma_floor=0.01, seed=seed, **CHAINS)
    lower, upper = highest_density(1 - (1 - draws["pacf"]).prod(axis=-1).ravel(), 0.95, upper=1.0)
    plain = bu.interval(y, method="rlrt", order=sample.order, trend=trend)
    return [
        lower <= rho <= upper,
        upper - lower,
        rho < lower,
        np.mean(draws["break_count"] > 0) > 0.9,
        plain.lower <= rho <= plain.upper,
        plain.upper - plain.lower,
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("series", nargs="?", type=int, default=200)
    parser.add_argument("--order", type=int)
    parser.add_argument("--gaussian", action="store_true")
    parser.add_argument("--max-breaks", type=int, default=3)
    parser.add_argument("--cells", type=int, nargs="+", default=range(len(CELLS)))
    options = parser.parse_args()
    warnings.simplefilter("ignore", bu.InferenceWarning)
    model = f"{'Gaussian' if options.gaussian else 'Student-t'} model, order {options.order or 'by default'}"
    print(f"{options.series} series a cell; {model}, up to {options.max_breaks} breaks; seed {SEED}")
    print("errors  trend  rho  shift  slope   covers  length  too high  P(break) > 0.9   rlrt covers  length")
    for cell in options.cells:
        means = np.mean([replicate(cell, number, options) for number in range(options.series)], axis=0)
        design = "{:6}  {:5}  {:3.1f}  {:5g}  {:5g}".format(*CELLS[cell])
        print(design, "{:8.3f} {:7.3f} {:9.3f} {:15.3f} {:13.3f} {:7.3f}".format(*means), flush=True)


if __name__ == "__main__":
    main()
