"""Simulation-based calibration of the model with breaks at unknown dates (Talts and others 2018).

    python models/calibrate_breaks.py [SERIES]

The breaks, φ and ν are drawn from their priors, and a series from the model. If the sampler is right, the rank of each
true value among the draws is uniform. That holds for σ, the terms and the missing values too, although they stay fixed,
because their priors are invariant. Every series has Student-t errors, gaps, seasonal dummies and a regressor.
"""

import sys

import numpy as np
from scipy.stats import chisquare

import bayes_ur as bu
from bayes_ur.core.arrays import Floats
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.breaks.prior import BreakPrior
from bayes_ur.models.breaks.sampling import sample_breaks
from bayes_ur.models.laws import Beta

SEED, LENGTH, BINS, KEPT, APART = 2018, 60, 10, 99, 10
GAPS = [1, 20, 21, 22, 23, 41, 43]
PRIOR, NU = BreakPrior(), Beta(1.5, 20.0)
NAMES = ("rho", "last pacf", "nu", "sigma", "count", "first date", "total shift", "coefficient", "gap")


def generate(pacf: Floats, shocks: Floats) -> Floats:
    """The series whose prediction errors, from the first observation on, are `shocks`."""
    filters, u = [np.zeros(0), *(bu.pacf_to_ar(pacf[: k + 1]) for k in range(len(pacf)))], np.zeros(len(shocks))
    for t, shock in enumerate(shocks):
        k = min(t, len(pacf))
        u[t] = filters[k] @ u[t - k : t][::-1] + shock / np.sqrt(np.prod(1 - pacf[k:] ** 2))
    return u


def ranks(order: int, trend: str, number: int) -> list[int]:
    rng = np.random.default_rng([SEED, order, number])
    pacf, nu, count = (
        rng.uniform(-1, 1, order),
        rng.uniform(NU.lower, NU.upper),
        rng.choice(4, p=np.array([8, 4, 2, 1]) / 15),
    )
    while np.diff([0, *(dates := np.sort(rng.integers(LENGTH, size=count))), LENGTH]).min() < LENGTH / 10:
        pass
    shifts, slopes, x = rng.normal(0, 5, count), rng.normal(0, 0.5 * (trend == "ct"), count), rng.normal(size=LENGTH)
    ages = np.maximum(np.arange(LENGTH)[:, None] - dates + 1, 0)
    full = 3 + 2 * x + (ages > 0) @ shifts + ages @ slopes + generate(pacf, rng.standard_t(nu, LENGTH))
    y = np.where(np.isin(np.arange(LENGTH), GAPS), np.nan, full)
    sample = make_sample(y, order=order, trend=trend, seasonal=2, regressors=x, missing="span")
    chains = {"chains": 2, "tune": 160, "draws": KEPT * APART // 2, "seed": number}
    found = sample_breaks(sample, PRIOR, log_pacf_prior=np.zeros_like, nu=NU, sigma_floor=1e-9, **chains)
    removed = sample.terms.matrix(LENGTH) @ sample.removed
    pairs = [
        (1 - (1 - found["pacf"]).prod(axis=-1), 1 - np.prod(1 - pacf)),
        (found["pacf"][..., -1], pacf[-1]),
        (found["nu"], nu),
        (found["sigma"] * sample.scale, 1),
        (found["break_count"], count),
        (found["break_position"][..., 0], min(dates, default=LENGTH)),
        (found["break_shift"].sum(axis=-1) * sample.scale, shifts.sum()),
        (found["terms"][..., -1] * sample.scale + sample.removed[-1], 2),
        (found["gaps"][..., 2] * sample.scale + removed[GAPS[2]], full[GAPS[2]]),
    ]
    thinned = [(draws.ravel()[::APART], truth) for draws, truth in pairs]
    return [
        np.sum(draws < truth) + rng.integers(np.sum(draws == truth) + 1) for draws, truth in thinned
    ]  # ties at random


def histograms(order: int, trend: str, series: int) -> dict[str, np.ndarray]:
    found = np.array([ranks(order, trend, number) for number in range(series)]) * BINS // (KEPT + 1)
    return {name: np.bincount(column, minlength=BINS) for name, column in zip(NAMES, found.T, strict=True)}


def main(series: int = 400) -> None:
    print(f"Ranks among {KEPT} draws in {BINS} bins; {series} series of length {LENGTH}; seed {SEED}")
    for order, trend in ((2, "c"), (3, "ct")):
        for name, counts in histograms(order, trend, series).items():
            print(
                f"order {order}  {trend:2}  {name:11}  {counts}  chi-square p = {chisquare(counts).pvalue:.2f}",
                flush=True,
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
