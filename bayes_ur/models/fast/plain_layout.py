"""The layout of the plain kernel: an autoregression with Beta priors or a regression, and symmetric shocks."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.regression import lagged_differences, to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.screens.explosive import robust_fit
from bayes_ur.models.draws import Draws
from bayes_ur.models.fast import layout, plain_kernel
from bayes_ur.models.fast.inputs import Constants, Inputs
from bayes_ur.models.laws import Beta, fixed
from bayes_ur.models.persistence import RhoPersistence
from bayes_ur.models.specification import Specification


@dataclass(frozen=True, eq=False)
class PlainLayout(layout.Layout):
    """In the regression, the last `regressed_lags` terms are the short-run coefficients and ρ."""

    regressed_lags: int = 0

    cost = 1

    @staticmethod
    def serves(sample: Sample, model: Specification) -> bool:
        """Whether the plain kernel has this model's density."""
        if model.further_parts or set(model.laws) - {"nu"}:
            return False
        prior = model.persistence(sample)
        return not prior or (
            not isinstance(prior, RhoPersistence) and all(type(law) is Beta for law in prior.pacf_laws)
        )

    @classmethod
    def of(cls, sample: Sample, model: Specification, floor: float) -> Self:
        """The layout, where `floor` is σ's lower bound in the units of the standardised series."""
        prior, nu, robust = model.persistence(sample), model.laws.get("nu", fixed(math.inf)), robust_fit(sample)
        # The weights shape the coordinates, never the posterior: they keep an outlier from pulling the centre away.
        root = layout.row_weights(
            sample, np.sqrt(robust.weights) if nu.lower < math.inf else np.ones(len(robust.weights))
        )
        matrix = sample.terms.matrix(sample.length)
        if prior:
            order, bridge = sample.order, layout.Bridge.of(sample)
            columns, spanning = np.vstack([matrix.T, bridge.series]), layout.spanning_columns(sample, bridge.series)
        else:
            order, y, rows = 0, sample.standardised, model.dynamics.rows(sample)
            changes, root = lagged_differences(y, sample.order)[rows - sample.order], root[rows - sample.order]
            spanning = np.ascontiguousarray(np.column_stack([matrix[rows], changes, y[rows - 1], y[rows]]))
            columns, bridge = spanning.T, layout.Bridge(y, np.empty((0, 2)))
        root = root[:, None]
        basis = np.linalg.qr(spanning * root)[0]

        sizes = {"pacf": order, "terms": len(columns) - 1, "sigma": None, "nu": 0 if nu.is_fixed else None}
        slots = layout.slots_for(sizes | {"gaps": len(bridge.rows)})
        laws, pacf = layout.laws_and_start(sample, model, slots)
        head, lags = columns[:, :order], layout.lag_coordinates(columns, basis * root, order)
        constants, at = Constants(order, floor), layout.places(slots)
        inputs = Inputs(constants, at, laws, head, lags, bridge.rows, nu.table, (basis / root).T)
        found = cls.starting_at(pacf, plain_kernel, inputs, slots, bridge)
        return replace(found, regressed_lags=sample.order - order)

    def _complete(self, named: dict[str, Floats]) -> Draws:
        if not self.regressed_lags:
            return Draws.of_pacf(named)
        terms, own = np.hsplit(named["terms"], [-self.regressed_lags])
        return Draws(named, terms=terms, ar=to_ar(own[:, -1], own[:, :-1]))

    def _named(self, draws: Draws) -> dict[str, Floats]:
        if not self.regressed_lags:
            return draws
        short_run = draws["ar"].cumsum(axis=1)[:, :-1] - draws.rho[:, None]
        return draws | {"terms": np.column_stack([draws["terms"], short_run, draws.rho])}
