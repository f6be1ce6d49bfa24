"""The path along which the first partial autocorrelation φ₁ moves, in the model of a ρ that varies.

    s(t)  = max(0, s̄ + g(t))                  s̄ = 2·√((1 − φ₁)/(1 + φ₁))
    φ₁(t) = (4 − s(t)²)/(4 + s(t)²)            g(t) = ω·(√12/π)·Σ over k ≤ 12 of z[k]·cos(πk(t − ½)/n)/k

A period says about as much of s at any persistence, so one prior on ω serves all series. s = 0 is a unit root. The
functions that are not compiled take draws, with a row for each, or the tensors of a PyMC model.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.jit import jit
from bayes_ur.core.pacf import pacf_to_ar
from bayes_ur.frequentist.half_lives.response import half_lives
from bayes_ur.models.persistence import stretch

WAVES = 12  # the cosines in a path


def waves(length: int) -> Floats:
    """A row for each cosine, scaled so that their sum with standard normal weights has an sd of about 1."""
    k = np.arange(1, WAVES + 1)[:, None]
    return np.sqrt(12) / np.pi * np.cos(np.pi * k * (np.arange(length) + 0.5) / length) / k


def uncut_path(named: Mapping[str, Any], cosines: Floats) -> Any:
    """s̄ + g(t), in each period for which `cosines` has a column."""
    first = named["pacf"][..., :1]
    return 2 * np.sqrt((1 - first) / (1 + first)) + named["omega"][..., None] * (named["wave"] @ cosines)


def first_pacf_path(named: Mapping[str, Any], cosines: Floats) -> Any:
    """φ₁(t), which is exactly 1 where the path is cut."""
    uncut = uncut_path(named, cosines)
    square = (uncut * (uncut > 0)) ** 2
    return (4 - square) / (4 + square)


def rho_path(named: Mapping[str, Any], length: int) -> Any:
    """ρ in each period."""
    stretches: Any = stretch(named["pacf"][..., 1:], named["theta"])
    return 1 - (1 - first_pacf_path(named, waves(length))) * stretches[..., None]


def half_lives_by_date(draws: Mapping[str, Floats], length: int) -> Iterator[Floats]:
    """For each period, every draw's half-life if that period's coefficients lasted."""
    for cosines in waves(length).T:
        first = np.maximum(first_pacf_path(draws, cosines[:, None]), np.nextafter(-1, 0))
        yield half_lives(pacf_to_ar(np.column_stack([first, draws["pacf"][:, 1:]])), draws["theta"])


@jit
def ar_slopes(pacf: Floats) -> Floats:
    """The AR coefficients are linear in φ₁. Row k holds their slopes in a prediction from k + 1 values."""
    slopes = np.zeros((len(pacf), len(pacf)))
    slopes[0, 0] = 1.0
    for k in range(1, len(pacf)):
        for j in range(k):
            slopes[k, j] = slopes[k - 1, j] - pacf[k] * slopes[k - 1, k - 1 - j]
    return slopes


@jit
def ar_by_step(ar: Floats, slopes: Floats, moves: Floats) -> Floats:
    """The filter's coefficients in each step, where φ₁ has moved so far. Its first steps keep their rows of `ar`."""
    order = ar.shape[1]
    rows = np.empty((len(moves), order))
    for t in range(len(moves)):
        for j in range(order):
            rows[t, j] = ar[t, j] if t < order else ar[order, j] + moves[t] * slopes[j]
    return rows
