"""A sample and a model, laid out as the one array that a kernel reads, with the way from its points to named draws."""

import math
from dataclasses import dataclass, replace
from types import ModuleType
from typing import ClassVar, NamedTuple, Self

import numpy as np
from scipy import sparse
from scipy.linalg import cho_solve_banded, cholesky_banded

from bayes_ur.core.arrays import Floats
from bayes_ur.core.pacf import damped_pacf
from bayes_ur.core.regression import adf_design, least_squares, to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.core.whitening import prediction_filters
from bayes_ur.frequentist.screens.explosive import robust_fit
from bayes_ur.models.draws import NEUTRAL, Draws
from bayes_ur.models.fast.compiled import Density
from bayes_ur.models.fast.coordinates import PARAMETERS, coordinate, pack
from bayes_ur.models.fast.inputs import ABSENT, LOWER, NU, PLACE, SCALARS, STRETCH, UPPER, Inputs, Places
from bayes_ur.models.laws import Law, Shape, fixed
from bayes_ur.models.specification import Specification

_NU_STRETCH = 0.7
_FIRST = {"theta": 0.0, "reaction": 0.15, "memory": 0.8, "outlier_share": 0.01}  # where the chains start

Slots = dict[str, int | slice]  # where each named parameter stands in a point


class Bridge(NamedTuple):
    """The standardised series with each gap at its likeliest value, and the rows that whiten the gaps' parameters.

    A run of gaps near a unit root is a random-walk bridge, along which NUTS would otherwise crawl.
    """

    series: Floats
    rows: Floats

    @classmethod
    def of(cls, sample: Sample, scales: Floats | float = 1.0) -> "Bridge":
        """Under a Gaussian autoregression at the least-squares estimate, whose shocks have these `scales`."""
        order, gaps = sample.order, np.flatnonzero(~sample.observed)
        if not len(gaps):
            return cls(sample.standardised, np.empty((0, order + 2)))
        fit = least_squares(sample)
        pacf = damped_pacf(to_ar(fit.rho, fit.short_run), 1 - 1 / sample.length)
        filters, weights = prediction_filters(1 + pacf, 1 - pacf)
        known = np.minimum(np.arange(sample.length), order)  # the values at hand in each period
        bands = [(weights[known] / scales * filters[known, lag])[lag:] for lag in range(order + 1)]
        whitening = sparse.diags_array(bands, offsets=-np.arange(order + 1), format="csc")
        pulses = whitening[:, gaps]
        precision = pulses.T @ pulses
        band = np.zeros((order + 1, len(gaps)))
        for lag in range(min(order + 1, len(gaps))):
            band[lag, : len(gaps) - lag] = precision.diagonal(lag)
        factor, series = cholesky_banded(band, lower=True), sample.filled.copy()
        series[gaps] -= cho_solve_banded((factor, True), pulses.T @ (whitening @ series))
        return cls(series, np.column_stack([gaps, factor.T]))

    @property
    def centres(self) -> Floats:
        """The gaps' likeliest values."""
        return self.series[self.rows[:, 0].astype(int)]

    def steps(self, distances: Floats) -> Floats:
        """The coordinates of gaps at these distances from their centres."""
        count = len(self.rows)
        padded = np.pad(distances, ((0, 0), (0, self.rows.shape[1])))
        return np.sum([band * padded[:, lag : lag + count] for lag, band in enumerate(self.rows.T[1:])], axis=0)


@dataclass(frozen=True, eq=False)
class Layout(Density):
    """The density of a model of one series."""

    inputs: Inputs
    slots: Slots
    bridge: Bridge

    cost: ClassVar[int]  # of an evaluation, in units of the plain kernel's

    @classmethod
    def starting_at(cls, pacf: Floats, kernel: ModuleType, inputs: Inputs, slots: Slots, bridge: Bridge) -> Self:
        """The layout whose start has these partial autocorrelations, and usual values of the other parameters."""
        size = max(slot + 1 if isinstance(slot, int) else slot.stop for slot in slots.values())
        found, nu = cls(kernel, pack(*inputs), np.zeros(size), inputs, slots, bridge), inputs.laws[NU].tolist()
        first = _FIRST | {"nu": nu[LOWER] + min(5, (nu[UPPER] - nu[LOWER]) / 2), "skew": 0, "first_variance": 1}
        named = {name: np.array([value]) for name, value in first.items()}
        found._place_shapes(named | {"pacf": pacf[None]}, found.start[None])
        return found

    @property
    def floor(self) -> float:
        """σ's lower bound, in the units of the standardised series."""
        return self.inputs.constants.floor

    def natural(self, points: Floats) -> Floats:
        """The parameter that each coordinate stands for."""
        return self.evaluate(points, PARAMETERS)[1]

    def draws(self, points: Floats) -> Draws:
        """The named parameters of each point."""
        natural = self.natural(points)
        named = {name: natural[:, slot] for name, slot in self.slots.items()}
        if "gaps" in named:
            named["gaps"] = named["gaps"] + self.bridge.centres
        return self._complete(named)

    def points(self, draws: Draws) -> Floats:
        """The inverse of `draws`.

        σ is log-linear in its coordinate, and the terms and u[0] are linear, so a few evaluations give their inverses.
        """
        named, points = self._named(draws), np.zeros((draws.count, len(self.start)))
        self._place_shapes(named, points)
        if "gaps" in self.slots:
            points[:, self.slots["gaps"]] = self.bridge.steps(named["gaps"] - self.bridge.centres)
        scale, excess = self.slots["sigma"], np.maximum(named["sigma"] - self.floor, 1e-12 * self.floor)
        points[:, scale] = np.log(excess / np.maximum(self.natural(points)[:, scale] - self.floor, 1e-12 * self.floor))
        for name in ("terms", "presample"):
            if name in self.slots:
                self._place_linear(name, named[name], points)
        return points

    def flattened(self, name: str, lower: float) -> Self:
        """The layout with a uniform prior from `lower` for φ₁ ("pacf") or "nu", whose coordinate is then a logit."""
        laws = self.inputs.laws.copy()
        row = laws[0 if name == "pacf" else NU]
        row[:PLACE] = *Shape(lower, row[UPPER]), 1.0
        inputs = self.inputs._replace(laws=laws)
        if name == "pacf":  # a prior on ρ goes with φ₁'s, and the ridge would move the logit
            inputs = inputs._replace(rho_table=np.zeros(0), ridge=np.zeros(0))
        return replace(self, data=pack(*inputs), inputs=inputs)

    def _place_shapes(self, named: dict[str, Floats], points: Floats) -> None:
        """Fill in the coordinates on which σ's, the terms' and u[0]'s depend."""
        laws, order = self.inputs.laws[:, [LOWER, UPPER, STRETCH]], self.inputs.constants.order
        if order:
            points[:, :order] = coordinate(named["pacf"], *laws[:order].T)
        for name, law in zip(SCALARS, laws[order:], strict=True):
            if name in self.slots:
                points[:, self.slots[name]] = coordinate(named[name], *law)

    def _place_linear(self, name: str, values: Floats, points: Floats) -> None:
        """Fill in coordinates that are still zero, in which these values are linear."""
        at = np.atleast_1d(np.arange(len(self.start))[self.slots[name]])
        centre = self.natural(points)[:, at]
        steps = [self.natural(points + unit)[:, at] - centre for unit in np.eye(len(self.start))[at]]
        distance = values.reshape(centre.shape) - centre
        points[:, at] = np.linalg.solve(np.stack(steps, axis=-1), distance[..., None])[..., 0]

    def _complete(self, named: dict[str, Floats]) -> Draws:
        """The draws, from the parameters of `slots`."""
        return Draws.of_pacf(named)

    def _named(self, draws: Draws) -> dict[str, Floats]:
        """The inverse of `_complete`."""
        return draws


def slots_for(sizes: dict[str, int | None]) -> Slots:
    """The places of parameters that follow one another. A size of None is a scalar, and one of 0 is absent."""
    slots: Slots = {}
    at = 0
    for name, size in sizes.items():
        if size != 0:
            slots[name], at = (at, at + 1) if size is None else (slice(at, at + size), at + size)
    return slots


def first_place(slot: int | slice) -> int:
    """Where a parameter stands in a point, or where a group of them begins."""
    return slot if isinstance(slot, int) else slot.start


def row_weights(sample: Sample, weights: Floats) -> Floats:
    """Weights of the regression's rows, for all periods from `order` on. Those beside a gap get 1."""
    spread = np.ones(sample.length - sample.order)
    spread[least_squares(sample).rows - sample.order] = weights
    return spread


def spanning_columns(sample: Sample, y: Floats) -> Floats:
    """Columns that span every lag of `y` and of the terms, in the periods from `order` on."""
    rows, fixed, changes = adf_design(y, sample.order, sample.terms)
    return np.column_stack([fixed, changes, y[rows - 1], y[rows]])


def lag_coordinates(columns: Floats, basis: Floats, order: int) -> Floats:
    """The lags 0 to `order` of each row of `columns`, in the basis. They then cost nothing that grows with n."""
    return np.stack([columns[:, order - j : columns.shape[1] - j] @ basis for j in range(order + 1)], axis=1)


def places(slots: Slots) -> Places:
    """The places that a kernel needs."""
    return Places(*(first_place(slots.get(name, ABSENT)) for name in Places._fields))


def laws_and_start(sample: Sample, model: Specification, slots: Slots) -> tuple[Floats, Floats]:
    """The rows of the bounded parameters' laws, and partial autocorrelations to start from."""
    pacf_laws = prior.pacf_laws if (prior := model.persistence(sample)) else []
    rows = [(*law.shape, 1.0, place) for place, law in enumerate(pacf_laws)]
    for name in SCALARS:
        rows.append((*model.laws.get(name, fixed(NEUTRAL[name])).shape, 1.0, first_place(slots.get(name, ABSENT))))
    laws, pacf = np.array(rows), np.zeros(0)
    laws[NU, STRETCH] = _NU_STRETCH
    if pacf_laws:
        pacf, laws[0, STRETCH] = _first_pacf(sample, pacf_laws[0])
    return laws, pacf


def _first_pacf(sample: Sample, law: Law) -> tuple[Floats, float]:
    """Partial autocorrelations to start from, and the stretch that makes φ₁ nearly linear in its coordinate."""
    coefficients = robust_fit(sample).coefficients[-sample.order :]
    pacf = damped_pacf(to_ar(1 + coefficients[-1], coefficients[:-1]), 1 - 1 / sample.n)
    spread = max(math.sqrt(max(1 - pacf[0] ** 2, 0) / sample.n), 1 / sample.n)
    pacf[0] = max(pacf[0], law.lower + min(spread, (1 - law.lower) / 2))
    return pacf, min(1, 2 * spread / (1 - law.lower))
