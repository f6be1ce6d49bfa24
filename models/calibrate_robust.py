"""Simulation-based calibration of the robust model (Talts and others 2018), and how often it warns of its weak spot.

    python models/calibrate_robust.py [SERIES]

Parameters are drawn from the prior with SciPy, and a series from the model's equations. The terms and σ have flat
priors, on which the ranks do not depend, so they stay fixed. With recording errors the filter is an approximation, so
the ranks need not be exactly uniform.
"""

import sys

import numpy as np
from scipy import stats

import bayes_ur as bu
from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import FailedRun
from bayes_ur.core.notes import codes, hushed

SEED, LENGTH, BINS, KEPT, THINNING = 2003, 50, 10, 49, 8
SHORT = {"chains": 1, "tune": 150, "target_accept": 0.85, "progress": False}


def generate(rng: np.random.Generator, *, recording_errors: bool) -> tuple[Floats, dict[str, float]]:
    """A series of order 2, and its true ρ, ν and λ."""
    radius = np.sqrt(1 + 10 / LENGTH)
    first = radius * np.sin(rng.uniform(-1, 1) * np.arcsin(1 / radius))
    second = 0.3 * np.tan(rng.uniform(-1, 1) * np.arctan(1 / 0.3))
    theta, nu, skew = 2 * rng.beta(2, 4) - 1, rng.uniform(2, 20), 0.98 * np.tanh(0.5 * rng.standard_t(3))
    alpha, beta, share = rng.beta(1, 6), rng.beta(8, 1.5), rng.beta(1, 30) * recording_errors
    a, b = nu / 2 / (1 - skew), nu / 2 / (1 + skew)
    law, width = stats.jf_skew_t(a, b), (a + b + 1) ** 2 / ((2 * a + 1) * (2 * b + 1))
    e = (law.rvs(LENGTH + 1, random_state=rng) - law.mean()) / width
    e[0], e[1] = 4 * rng.standard_cauchy() if rng.random() < 0.25 else rng.standard_t(nu), rng.standard_t(nu)

    v = np.exp(rng.normal() * 2 * alpha * beta / np.sqrt(1 - beta**2))
    u, y = [np.sqrt(v / (1 - first**2) / (1 - second**2)) * e[0]], []
    for t in range(1, LENGTH + 1):
        forecast = first * u[0] if t == 1 else first * (1 - second) * u[-1] + second * u[-2]
        scale = np.sqrt(v / (1 - second**2) if t == 1 else v)
        shown = 3 * rng.standard_cauchy() if rng.random() < share else e[t]
        y.append(forecast + scale * shown + theta * u[-1])
        u.append(forecast + scale * e[t])
        v = 1 - beta + beta * v * (1 - alpha + alpha * e[t] ** 2)
    return 3 + np.array(y), {"rho": 1 - (1 - first) * (1 - second) / (1 + theta), "nu": nu, "skew": skew}


def ranks(series: int, *, recording_errors: bool) -> np.ndarray:
    """The ranks of the true ρ, ν and λ for each series whose run was not refused as hopeless."""
    found = []
    for number in range(series):
        y, truths = generate(np.random.default_rng([SEED, number]), recording_errors=recording_errors)
        try:
            post = bu.fit(
                y, order=2, robust=True, recording_errors=recording_errors, draws=THINNING * KEPT, seed=number, **SHORT
            )
        except FailedRun:  # which depends on the data alone, and so leaves the ranks uniform
            continue
        found.append([np.sum(post.draws(name)[::THINNING] < truth) for name, truth in truths.items()])
    return np.array(found)


def histogram(found: np.ndarray) -> np.ndarray:
    return np.bincount(found * BINS // (KEPT + 1), minlength=BINS)


def weak_spot(series: int) -> None:
    for errors, volatility in (("lognormal", (0.95, 0.3)), ("lognormal", None)):
        design = bu.Design(root=0.8, errors=errors, stochastic_volatility=volatility)
        fits = (
            bu.fit(bu.simulate(design, seed=SEED + k), robust=True, draws=300, seed=k, **SHORT) for k in range(series)
        )
        missed, warned = np.array([(0.8 not in fit.interval(), "weak_spot" in codes(fit.notes)) for fit in fits]).T
        print(
            f"{errors} shocks, stochastic volatility {volatility}: it warns on {warned.sum()} of {series} series, "
            f"and on {(warned & missed).sum()} of the {missed.sum()} whose interval misses ρ = 0.8"
        )


def main(series: int = 1000) -> None:
    print(f"Ranks among {KEPT} draws in {BINS} bins; {series} series of length {LENGTH} at order 2; seed {SEED}")
    with hushed():
        for on in (False, True):
            for name, column in zip(("rho", "nu", "skew"), ranks(series, recording_errors=on).T, strict=True):
                counts = histogram(column)
                verdict = f"{counts.sum()} fitted, chi-square p = {stats.chisquare(counts).pvalue:.2f}"
                print(f"recording errors {'on ' if on else 'off'}  {name:4}  {counts}  {verdict}", flush=True)
        weak_spot(series // 5)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
