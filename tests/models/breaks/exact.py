"""The posterior with breaks by enumeration, from dense covariance matrices. It shares no code with the sampler."""

from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import toeplitz
from scipy.special import logsumexp, softmax
from statsmodels.tsa.arima_process import arma_acovf

from tests import oracles


def default_prior(n):
    """The log prior of the model's φ, lag by lag."""

    def log_density(values):
        logs = np.zeros(values.shape)
        logs[:, 0] = -0.5 * np.log(1 - values[:, 0] ** 2 + 10 / n)
        return logs

    return log_density


def first_pacf_nodes(count):
    """Gauss–Legendre nodes and weights on (−1, 1), in √(1 − φ) so that they crowd near 1."""
    x, weights = np.polynomial.legendre.leggauss(count)
    root = (x + 1) / np.sqrt(2)
    return 1 - root**2, weights * root * np.sqrt(2)


def date_sets(n, count):
    regime = -(-n // 10)
    sets = [dates for dates in combinations(range(1, n), count) if np.diff([0, *dates, n]).min() >= regime]
    return np.array(sets, dtype=int).reshape(len(sets), count)


def log_likelihoods(y, terms, pacf, sets, sds):
    """For each count, the log likelihood of each set of dates: Harville's, with the sizes as random effects."""
    seen, time = ~np.isnan(y), np.arange(len(y))
    if len(pacf) == 1:
        autocovariances = pacf[0] ** time / (1 - pacf[0] ** 2)
    else:
        autocovariances = arma_acovf(np.r_[1, -oracles.ar_from(pacf)], [1], nobs=len(y))
    covariance, x = toeplitz(autocovariances)[np.ix_(seen, seen)], terms[seen]
    inverse = np.linalg.inv(covariance)
    information = x.T @ inverse @ x
    residual_maker = inverse - inverse @ x @ np.linalg.solve(information, x.T @ inverse)
    base = -0.5 * (np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(information)[1])
    age = time[seen, None] - time + 1
    shapes = np.hstack([sd * shape for sd, shape in zip(sds, [age > 0, np.maximum(age, 0)], strict=False)])
    products, on_y = shapes.T @ residual_maker @ shapes, shapes.T @ residual_maker @ y[seen]
    squares, logs = y[seen] @ residual_maker @ y[seen], []
    for dates in sets:
        columns = np.hstack([dates + len(y) * kind for kind in range(len(sds))])
        ridge = products[columns[:, :, None], columns[:, None, :]] + np.eye(columns.shape[1])
        gain = np.einsum("ij,ij->i", on_y[columns], np.linalg.solve(ridge, on_y[columns][..., None])[..., 0])
        logs.append(base - 0.5 * np.linalg.slogdet(ridge)[1] - (len(x) - x.shape[1]) / 2 * np.log(squares - gain))
    return logs


@dataclass
class Exact:
    pacf: np.ndarray  # the nodes
    joint: np.ndarray  # probability by node and count
    dates: np.ndarray
    log_curve: np.ndarray  # the log likelihood at each node, with the breaks summed out

    @property
    def count(self):
        return self.joint.sum(axis=0)

    @property
    def rho(self):
        return self.joint.sum(axis=1) @ (1 - (1 - self.pacf).prod(axis=1))


def enumerate_breaks(y, terms, max_breaks, sds=(5.0,), pacf=None, weights=None):
    """The Gaussian posterior under the default priors, at order 1 unless nodes and their weights are given."""
    y = np.asarray(y, dtype=float)
    y = y - np.nanmean(y)
    if pacf is None:
        pacf, weights = first_pacf_nodes(48)
        pacf = pacf[:, None]
    sets = [date_sets(len(y), count) for count in range(max_breaks + 1)]
    counts = np.concatenate([np.full(len(dates), count) for count, dates in enumerate(sets)])
    log_set_prior = -counts * np.log(2) - np.log([len(dates) for dates in sets])[counts]
    logs = np.array([np.concatenate(log_likelihoods(y, terms, node, sets, sds)) for node in pacf]) + log_set_prior
    joint = softmax(logs + (np.log(weights) + default_prior(len(y))(pacf).sum(axis=1))[:, None])
    by_set = joint.sum(axis=0)
    dates = sum(
        np.bincount(dates.ravel(), np.repeat(by_set[counts == count], count), len(y))
        for count, dates in enumerate(sets)
    )
    return Exact(pacf, joint @ (counts[:, None] == np.arange(max_breaks + 1)), dates, logsumexp(logs, axis=1))


def reference_series(name):
    """A quarterly series from R that may not be redistributed."""
    path = Path(__file__).parents[4] / "shared" / "data" / "reference" / "series.csv"
    if not path.exists():
        pytest.skip("The reference data are not here.")
    rows = pd.read_csv(path).query("series == @name")
    return pd.Series(rows["value"].to_numpy(), pd.PeriodIndex(rows["period"], freq="Q"), name=name)
