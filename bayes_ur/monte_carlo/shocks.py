"""The random inputs of a simulated series: independent errors, clustered volatility and outliers."""

import math
import re
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.random import Generator

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_choice
from bayes_ur.core.jit import jit
from bayes_ur.monte_carlo.dynamics import autoregress, memory, roots

ERRORS = ("normal", "t3", "chi2_4", "double_exponential", "lognormal", "mixture")
OUTLIER_LAWS = ("normal", "cauchy", "fixed")


def degrees_of_freedom(errors: Any) -> float:
    """ν for Student-t errors such as "t3" or "t2.5", and infinity for the other laws. Refuses an unknown law."""
    if nu := _number_after("t", errors):
        return nu
    if not _number_after("chi2_", errors):
        check_choice("errors", errors, ERRORS)
    return math.inf


def _number_after(family: str, errors: Any) -> float:
    """The degrees of freedom in a name of this family, or 0 for another name."""
    match = isinstance(errors, str) and re.fullmatch(rf"{family}(\d+(\.\d+)?)", errors)
    return float(match[1]) if match else 0.0


def draw_errors(rng: Generator, size: int, errors: str, mixture: tuple[float, ...]) -> Floats:
    """Independent errors with mean 0 and variance 1. A t law that has no variance keeps its scale of 1."""
    match errors:
        case "normal":
            return rng.standard_normal(size)
        case "double_exponential":
            return rng.laplace(scale=math.sqrt(0.5), size=size)
        case "lognormal":
            return (rng.lognormal(size=size) - math.sqrt(math.e)) / math.sqrt(math.e * (math.e - 1))
        case "mixture":
            share, spread = mixture
            draws = rng.standard_normal(size) * np.where(rng.random(size) < share, spread, 1.0)
            return draws / math.sqrt(1 - share + share * spread**2)
    if nu := _number_after("chi2_", errors):
        return (rng.chisquare(nu, size) - nu) / math.sqrt(2 * nu)
    nu = degrees_of_freedom(errors)
    return rng.standard_t(nu, size) * (math.sqrt(1 - 2 / nu) if nu > 2 else 1.0)


def draw_volatility(rng: Generator, size: int, persistence: float, sd: float) -> Floats:
    """σ whose log σ² is a stationary Gaussian AR(1), with the mean that makes E σ² = 1."""
    variance = sd**2 / (1 - persistence**2)
    news = sd * rng.standard_normal(size)
    news[0] *= math.sqrt(variance) / sd
    # A Gaussian AR(1) is the same backwards. So drawn, the series' own periods do not depend on the run-in before them.
    return np.exp((autoregress(news, np.array([persistence]))[::-1] - variance / 2) / 2)


@lru_cache(maxsize=1024)
def run_in(alpha: tuple[float, ...], beta: float) -> int:
    """The periods that it takes `cluster_volatility` to forget its start."""
    return memory(roots(np.add(alpha, beta)))


@jit
def cluster_volatility(errors: Floats, alpha: Floats, beta: float) -> Floats:
    """Shocks u = σε with σ²[t] = ω + Σ alpha[j]·u²[t−1−j] + beta·σ²[t−1], and the ω that makes their variance 1."""
    shocks = np.empty_like(errors)
    omega, variance = 1.0 - alpha.sum() - beta, 1.0
    for t in range(len(errors)):
        variance = omega + beta * variance
        for j in range(len(alpha)):
            variance += alpha[j] * (shocks[t - 1 - j] ** 2 if j < t else 1.0)
        shocks[t] = math.sqrt(variance) * errors[t]
    return shocks


def draw_outliers(rng: Generator, size: int, share: float, patch: int, law: str) -> Floats:
    """Zeros, but for an expected `share` of outliers of scale 1 that come in runs of `patch` (Lucas, section 4.2)."""
    # A period is clean if no run began in the last `patch` periods, and runs may begin before the sample does.
    begins = rng.random(size + patch - 1) < 1 - (1 - share) ** (1 / patch)
    struck = np.convolve(begins, np.ones(patch), mode="valid") > 0
    draws = rng.standard_cauchy(size) if law == "cauchy" else rng.standard_normal(size)
    return struck * (np.sign(draws) if law == "fixed" else draws)
