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
from bayes_ur.models.fast.plain_kernel import PRIOR, PlainInputs
from bayes_ur.models.laws import Beta, fixed
from bayes_ur.models.persistence import RhoPersistence
from bayes_ur.models.specification import Specification


@dataclass(frozen=True, eq=False)
class PlainLayout(layout.Layout):
    """`order` is the sample's. In the regression, the last `order` terms are the short-run coefficients and ρ."""

    order: int
    inputs: PlainInputs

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
        priors, start = (
            np.zeros((order + 1, PRIOR)),
            np.zeros(order + len(columns) + (not nu.is_fixed) + len(bridge.rows)),
        )
        if prior:
            priors[:order] = [(law.lower, law.upper, 1, law.shape.a, law.shape.b) for law in prior.pacf_laws]
            pacf, priors[0, 2] = layout.first_pacf(sample, prior.law)
            start[:order] = layout.coordinate(pacf, *priors[:order, :3].T)
        if not nu.is_fixed:
            priors[order] = nu.lower, nu.upper, layout.NU_STRETCH, 1 + nu.shape.power, nu.shape.rate
            start[slots["nu"]] = layout.coordinate(layout.first_nu(nu), *priors[order, :3])
        inputs = PlainInputs(
            order, len(columns) - 1, len(basis), floor, nu.lower if nu.is_fixed else 0, priors, columns[:, :order],
            layout.lag_coordinates(columns, basis * root, order), (basis / root).T, bridge.rows,
        )  # fmt: skip
        return cls(plain_kernel, inputs.packed(), start, slots, bridge, floor, sample.order, inputs)

    def flattened(self, name: str, lower: float) -> Self:
        inputs = self.inputs._replace(priors=self.inputs.priors.copy())
        row = inputs.priors[0 if name == "pacf" else -1]
        row[:] = lower, row[1], 1, 1, name == "pacf"
        return replace(self, data=inputs.packed(), inputs=inputs)

    def _place_shapes(self, named: dict[str, Floats], points: Floats) -> None:
        priors = self.inputs.priors
        for name, rows in (("pacf", priors[:-1]), ("nu", priors[-1])):
            if name in self.slots:
                points[:, self.slots[name]] = layout.coordinate(named[name], *rows.T[:3])

    def _complete(self, named: dict[str, Floats]) -> Draws:
        if "pacf" in named:
            return Draws.of_pacf(named)
        terms, own = np.hsplit(named["terms"], [-self.order])
        return Draws(named, terms=terms, ar=to_ar(own[:, -1], own[:, :-1]))

    def _named(self, draws: Draws) -> dict[str, Floats]:
        if "pacf" in draws:
            return draws
        short_run = draws["ar"].cumsum(axis=1)[:, :-1] - draws.rho[:, None]
        return draws | {"terms": np.column_stack([draws["terms"], short_run, draws.rho])}
