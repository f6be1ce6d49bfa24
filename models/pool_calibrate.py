"""Simulation-based calibration of the pooled model (Talts and others 2018).

    python models/pool_calibrate.py [PANELS]

Parameters are drawn from the default prior, a panel from the model, and the posterior from the panel. If the sampler is
right, the true value's rank among the draws is uniform. The ranks do not depend on the terms or the scales, whose flat
priors cannot be drawn from. A panel has five series that start at different dates, and one of them has gaps.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from calibrate import generate, histogram
from scipy.stats import chisquare

import bayes_ur as bu

SEED, SERIES, LENGTH, KEPT, THINNED = 2026, 5, 50, 99, 8


def draw_panel(order: int, rng: np.random.Generator) -> tuple[pd.DataFrame, dict[str, float]]:
    """A panel from the prior, and its parameters."""
    prior, pacf = bu.priors.PoolPrior(), np.full((SERIES, order), -1.0)
    while (pacf[:, 0] <= -1).any():  # the model keeps φ₁ above −1
        m, tau = rng.normal(prior.mean, prior.sd), abs(rng.normal(0, prior.spread))
        gap = np.maximum(0, m + tau * rng.normal(size=SERIES)) ** 2
        pacf = rng.uniform(-1, 1, (SERIES, order))
        pacf[:, 0] = 1 - gap / np.prod(1 - pacf[:, 1:], axis=1)
    c, w = np.abs(rng.normal(0, [prior.loading, prior.loading_spread]))
    loading, nu = c + w * rng.normal(size=SERIES), rng.uniform(2, prior.nu_max)
    shocks = rng.normal(size=(SERIES, LENGTH)) + np.outer(loading, rng.normal(size=LENGTH))
    shocks /= np.sqrt(rng.chisquare(nu, LENGTH) / nu)
    pacf[:, 0] = np.minimum(pacf[:, 0], 1 - 1e-12)  # a unit root is the limit, with a first value far from the mean
    values = np.full((SERIES, LENGTH), np.nan)
    for row in range(SERIES):
        values[row, 3 * row :] = generate(pacf[row], shocks[row, 3 * row :])
    values[0, [10, 20, 21, 22]] = np.nan
    truths = {"m": m, "tau": tau, "rho": 1 - gap[0], "c": c, "w": w, "nu": nu}
    return pd.DataFrame(values.T, index=range(1950, 1950 + LENGTH)), truths


def ranks(order: int, trend: str, number: int) -> dict[str, int]:
    """The rank of each true value. A ρ of 1 ties with many draws, and takes a random place among them."""
    rng = np.random.default_rng([SEED, order, number])
    frame, truths = draw_panel(order, rng)
    options = {"draws": THINNED * KEPT, "tune": 300, "chains": 1, "seed": number, "progress": False}
    with warnings.catch_warnings(action="ignore", category=bu.InferenceWarning):
        pooled = bu.pool(frame, order=order, trend=trend, **options)
    draws = {name: pooled.draws(name)[::THINNED].reshape(KEPT, -1)[:, 0] for name in truths}
    return {
        name: np.sum(draws[name] < truth) + rng.integers(np.sum(draws[name] == truth) + 1)
        for name, truth in truths.items()
    }


def main(panels: int = 100) -> None:
    print(f"Ranks among {KEPT} draws in 10 bins; {panels} panels of {SERIES} series of up to {LENGTH}; seed {SEED}")
    for order, trend in ((1, "c"), (2, "ct")):
        for name, found in pd.DataFrame([ranks(order, trend, number) for number in range(panels)]).items():
            counts = histogram(found.to_numpy())
            print(
                f"order {order} {trend:2}  {name:3}  {counts}  chi-square p = {chisquare(counts).pvalue:.2f}",
                flush=True,
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
