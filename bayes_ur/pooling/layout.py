"""A panel as the arrays that the kernel reads, and a point to start from.

The model's flat parameters are measured from a rough fit of each series, in units of their rough uncertainty. That fit
shapes the coordinates, and never the posterior.
"""

from collections.abc import Sequence
from dataclasses import asdict
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import eigh

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.pacf import stable_pacf
from bayes_ur.core.regression import least_squares, to_ar
from bayes_ur.core.sample import Sample, per_sample
from bayes_ur.models.fast.layout import Bridge
from bayes_ur.models.priors.pool import PoolPrior
from bayes_ur.pooling.kernel import LATER, SIGMA, VALUE, S
from bayes_ur.pooling.panel import Panel

_FLOOR_SHARE = 0.01  # of the robust scale of the residuals, as in the plain model


class PanelLayout(NamedTuple):
    """A row of `y`, `terms` and `date` holds one series from its own first period on, and zeros after its last."""

    order: int
    prior: Floats  # the fields of a PoolPrior, with an infinite nu_max for Gaussian errors
    y: Floats
    terms: Floats  # besides the constant
    roughness: Floats
    length: Positions
    floor: Floats  # of σ
    date: Positions  # among the panel's dates
    present: Floats  # by series and date: 1 from a series' first period to its last
    guess: Floats  # of each series' s and of its loading, as the kernel describes
    gaps: Floats  # the rows of each series' `Bridge`, which start with the cell of `y` that is missing


def lay_out(panel: Panel, prior: PoolPrior, likelihood: str) -> PanelLayout:
    """The arrays of a panel under this prior."""
    samples = panel.samples
    length = np.array([sample.length for sample in samples])
    values, terms, roughness = zip(*map(_centred, samples), strict=True)
    present = np.isfinite(panel.by_date([sample.filled for sample in samples]))
    numbers = asdict(prior) | ({"nu_max": np.inf} if likelihood == "gaussian" else {})
    guess = np.array([_guess_persistence(panel), _guess_loadings(panel)])
    step = np.eye(1, panel.order + 2) * length.max()  # moves a position on by one row of `y`
    gaps = [Bridge.of(sample).rows + at * step for at, sample in enumerate(samples)]
    return PanelLayout(
        panel.order, np.array(list(numbers.values())), _padded(values), _padded(terms), np.array(roughness), length,
        np.array([_floor(sample) for sample in samples]), _padded(panel.places), present.astype(float), guess,
        np.vstack(gaps),
    )  # fmt: skip


def starting_point(panel: Panel, layout: PanelLayout) -> Floats:
    """A point near the rough fit, around which every φ₁ is well above −1."""
    loadings = _rough_loadings(panel)
    rows = np.zeros((len(layout.y), LATER + panel.order - 1 + layout.terms.shape[1]))
    rows[:, SIGMA] = -np.log1p(loadings**2) / 2
    rows[:, LATER : LATER + panel.order - 1] = [np.clip(_rough_pacf(sample)[1:], -0.5, 0) for sample in panel.samples]
    m = np.clip(layout.guess[S, :, VALUE].mean(), 0.1, 0.8)
    shared = [m, np.log(0.05), np.log(max(loadings.mean(), 0.1)), np.log(max(loadings.std(), 0.1)), -1]
    return np.concatenate([shared, rows.ravel(), np.zeros(len(layout.gaps))])


def _guess_persistence(panel: Panel) -> Floats:
    """Each s, whose variance is about 1/2n. Near a unit root the data bound it on one side only, so it is no guide."""
    n = np.array([sample.n for sample in panel.samples])
    gap = 1 - np.array([least_squares(sample).rho for sample in panel.samples]) - 4 / n  # less its bias
    return np.column_stack([np.sqrt(np.clip(gap, 0, 1)), np.ones(len(n)), 2 * n * np.clip(gap * n / 15 - 1, 0, 1)])


def _guess_loadings(panel: Panel) -> Floats:
    """Each loading. The data know their differences far better than their level, which rests on one factor's size."""
    loadings, n = _rough_loadings(panel), np.isfinite(panel.residuals).sum(axis=1)
    level, strength = loadings.mean(), loadings @ loadings
    of_population = max(loadings.var() - np.mean(1 / n), 1e-9) / len(n)
    anchor = of_population / (of_population + level**2 / (2 * n.max()))
    precision = n * (strength / (1 + strength)) ** 2
    return np.column_stack([loadings - (1 - anchor) * level, np.full(len(n), anchor), precision])


def _rough_loadings(panel: Panel) -> Floats:
    """The loadings of one principal factor of the residuals' rank correlations."""
    correlation = pd.DataFrame(panel.residuals.T).rank().corr(min_periods=5).fillna(0).to_numpy()
    shares = np.full(len(correlation), 0.5)
    for _ in range(10):
        sizes, directions = np.linalg.eigh(correlation + np.diag(shares - correlation.diagonal()))
        shares = np.minimum(sizes[-1] * directions[:, -1] ** 2, 0.95)
    return np.copysign(np.sqrt(shares / (1 - shares)), directions[:, -1] * directions[:, -1].sum())


def _padded(rows: Sequence[np.ndarray]) -> np.ndarray:
    width = max(row.shape[-1] for row in rows)
    return np.array([np.pad(row, [(0, 0)] * (row.ndim - 1) + [(0, width - row.shape[-1])]) for row in rows])


@per_sample
def _rough_pacf(sample: Sample) -> Floats:
    fit = least_squares(sample)
    return stable_pacf(to_ar(fit.rho, fit.short_run), 1 - 1 / sample.length)


def _centred(sample: Sample) -> tuple[Floats, Floats, Floats]:
    """The series less a rough GLS fit of its terms, the terms besides the constant, and their roughness.

    These terms are mixed so that they are orthonormal and their changes orthogonal, with the roughness as their sums
    of squares. Their coefficients are then nearly uncorrelated, whatever the persistence.
    """
    matrix, first = sample.terms.matrix(sample.length), _rough_pacf(sample)[0]
    terms, roughness = matrix[:, 1:] - matrix[:, 1:].mean(axis=0), np.zeros(0)
    if terms.size:
        terms = np.linalg.qr(terms)[0]
        roughness, mix = eigh(np.diff(terms, axis=0).T @ np.diff(terms, axis=0))
        terms = terms @ mix
    columns = np.column_stack([matrix[:, 0], terms, sample.filled])
    white = np.vstack([np.sqrt(1 - first**2) * columns[0], columns[1:] - first * columns[:-1]])
    return sample.filled - columns[:, :-1] @ np.linalg.lstsq(white[:, :-1], white[:, -1])[0], terms.T, roughness


def _floor(sample: Sample) -> float:
    """The lower bound on σ that keeps the posterior proper on tied data, in standardised units."""
    fit = least_squares(sample)
    moved = sample.values[fit.rows] != sample.values[fit.rows - 1]
    sizes = np.abs(fit.residuals[moved] if moved.any() else fit.residuals)
    return max(_FLOOR_SHARE * float(np.median(sizes)) / 0.6745, sample.rounding)
