"""A sample and a model, laid out as the one array that the density reads."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import InputError
from bayes_ur.core.pacf import stable_pacf
from bayes_ur.core.regression import least_squares, to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.screens.explosive import robust_fit
from bayes_ur.models.fast.kernel import HEADER, PRIOR, evaluate
from bayes_ur.models.specification import Specification

FLOOR_SHARE = 0.01  # of the robust residual scale: the bound that keeps the posterior proper on tied data
_NU_STRETCH = 0.7


@dataclass(frozen=True, eq=False)
class Problem:
    """What the density needs, in the units of the standardised series, and a point to start from."""

    data: Floats
    start: Floats

    @property
    def order(self) -> int:
        """The number of partial autocorrelations, which come first in a point."""
        return int(self.data[1])

    @property
    def scale(self) -> int:
        """Where σ stands in a point. The terms' coefficients come before it, and an estimated ν after."""
        return self.order + int(self.data[2])

    @property
    def floor(self) -> float:
        """The lower bound on σ."""
        return float(self.data[5])

    def prior(self, position: int) -> Floats:
        """The lower and upper bounds, stretch and shapes of the φ or the ν at this position of a point."""
        at = HEADER + PRIOR * min(position, self.order)
        return self.data[at : at + PRIOR]

    def flattened(self, position: int, lower: float) -> "Problem":
        """The problem with a uniform prior from `lower` for one parameter, whose coordinate is then a logit."""
        flat = replace(self, data=self.data.copy())
        flat.prior(position)[[0, 2, 3, 4]] = lower, 1, 1, position < self.order
        return flat

    def natural(self, points: Floats) -> Floats:
        """φ, the coefficients, σ and an estimated ν, for each row of `points`."""
        return evaluate(np.ascontiguousarray(points), self.data)[2]

    def points(self, natural: Floats) -> Floats:
        """The inverse of `natural`. σ is log-linear in τ and the coefficients are linear in z, so it can be probed."""
        points, terms = np.zeros(natural.shape), slice(self.order, self.scale)
        for at in (*range(self.order), *range(self.scale + 1, natural.shape[1])):
            points[:, at] = _coordinate(natural[:, at], *self.prior(at)[:3])
        excess = np.maximum(natural[:, self.scale] - self.floor, 1e-12 * self.floor)
        points[:, self.scale] = np.log(excess / (self.natural(points)[:, self.scale] - self.floor))
        centre = self.natural(points)[:, terms]
        steps = [self.natural(points + unit)[:, terms] - centre for unit in np.eye(natural.shape[1])[terms]]
        points[:, terms] = np.linalg.solve(np.stack(steps, axis=-1), (natural[:, terms] - centre)[..., None])[..., 0]
        return points


def make_problem(sample: Sample, model: Specification, floor: float | None = None) -> Problem:
    """Lay out the problem. `floor` is σ's lower bound in the series' own units, where it is already known."""
    fit, robust, y = least_squares(sample), robust_fit(sample), sample.standardised
    # The weights shape the coordinates, never the posterior: they keep an outlier from pulling the centre away.
    root = np.sqrt(robust.weights) if model.nu_prior else np.ones(len(fit.response))
    if model.pacf_prior:
        order, kept = sample.order, slice(None)
        columns = np.vstack([sample.terms.matrix(sample.n).T, y])
        spanning = np.column_stack([fit.design, fit.response])
    else:
        order, kept = 0, regression_rows(sample) - sample.order
        terms = sample.terms.matrix(sample.n)[sample.order :]
        spanning = np.column_stack([terms, fit.design[:, -sample.order :], fit.response])[kept]
        columns = spanning.T
    # Every lag of every column lies in this span, so that only the errors themselves cost time in proportion to n.
    root = root[kept, None]
    basis = np.linalg.qr(spanning * root)[0]
    lags = np.stack([columns[:, order - j : columns.shape[1] - j] @ (basis * root) for j in range(order + 1)], axis=1)

    priors, start = np.zeros((order + 1, PRIOR)), np.zeros(order + len(columns))
    if model.pacf_prior:
        priors[:order] = np.column_stack([np.tile([-1, 1, 1], (order, 1)), model.pacf_prior._shapes(order)])
        coefficients = robust.coefficients[-order:]
        pacf = stable_pacf(to_ar(1 + coefficients[-1], coefficients[:-1]), 1 - 1 / sample.n)
        spread = max(math.sqrt(max(1 - pacf[0] ** 2, 0) / sample.n), 1 / sample.n)
        lower = priors[0, 0] = model.pacf_prior.lower
        priors[0, 2], pacf[0] = min(1, 2 * spread / (1 - lower)), max(pacf[0], lower + min(spread, (1 - lower) / 2))
        start[:order] = _coordinate(pacf, *priors[:order, :3].T)
    nu = model.nu_prior._form.upper if model.nu_prior else math.inf
    if model.nu_prior and model.estimates_nu:
        lower, upper, shape, rate = model.nu_prior._form
        priors[order], nu = (lower, upper, _NU_STRETCH, shape, rate), 0
        start = np.append(start, _coordinate(lower + min(5, (upper - lower) / 2), lower, upper, _NU_STRETCH))

    header = [0, order, len(columns) - 1, *basis.shape[::-1], (floor or sigma_floor(sample, model)) / sample.scale, nu]
    data = np.concatenate([np.ravel(part) for part in (header, priors, columns[:, :order], lags, (basis / root).T)])
    data[0] = len(data)
    return Problem(data, start)


def sigma_floor(sample: Sample, model: Specification) -> float:
    """σ's lower bound in the series' units: the sd of a rounding error, if that exceeds the usual small bound."""
    sizes = np.abs(robust_fit(sample).residuals)
    moved = np.diff(sample.values)[sample.order - 1 :] != 0
    usual = FLOOR_SHARE * sample.scale * float(np.median(sizes[moved] if moved.any() else sizes)) / 0.6745
    return max(usual, (model.resolution or 0) / math.sqrt(12), sample.rounding * sample.scale)


def regression_rows(sample: Sample) -> np.ndarray:
    """The observations of Lucas's regression: it conditions on the first `order` values of each regime."""
    starts = np.array([0, *sample.terms.breaks, sample.n])
    if np.diff(starts).min() <= sample.order:
        raise InputError(
            f"The regression needs more than {sample.order} observations between breaks, and after the last. "
            'Drop a break, or use parametrisation="pacf".'
        )
    return np.setdiff1d(np.arange(sample.n), starts[:, None] + np.arange(sample.order))


def _coordinate(value: Floats | float, lower: Floats | float, upper: Floats | float, stretch: Floats | float) -> Floats:
    """The x at which a bounded parameter has this value."""
    softplus = -np.log(np.clip((value - lower) / (upper - lower), 1e-300, 1 - 1e-16)) / stretch
    return softplus + np.log(-np.expm1(-softplus))
