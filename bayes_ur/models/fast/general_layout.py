"""The layout of the general kernel, which serves any parts and any prior."""

from dataclasses import replace
from typing import Self

import numpy as np
from scipy.ndimage import median_filter
from scipy.special import expit, logit

from bayes_ur.core.arrays import Floats
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.screens.explosive import robust_fit
from bayes_ur.models.draws import Draws
from bayes_ur.models.fast import general_kernel, layout
from bayes_ur.models.fast.coordinates import inverse_softplus
from bayes_ur.models.fast.general_mean import TAIL
from bayes_ur.models.fast.general_path import firmness
from bayes_ur.models.fast.general_ridge import move_back, ridge_tables
from bayes_ur.models.fast.inputs import SCALARS, STRETCH, Constants, Inputs
from bayes_ur.models.laws import MOST_SKEW, TanhStudent, fixed
from bayes_ur.models.path import WAVES, waves
from bayes_ur.models.persistence import RhoPersistence, stretch
from bayes_ur.models.specification import Specification

_WINDOW = 21  # periods, over which the local scale is taken
_WILD = 4.0  # local scales, beyond which a value has less say in the coordinates
_TABLE_END, _TABLE_STEPS = 20.0, 4001  # of a prior on ρ, in logits


class GeneralLayout(layout.Layout):
    """Everything here but the priors and the series only shapes the coordinates, and never the posterior.

    The kernel takes the terms in reverse order, with the constant last.
    """

    cost = 3

    @classmethod
    def of(cls, sample: Sample, model: Specification, floor: float) -> Self:
        """The layout, where `floor` is σ's lower bound in the units of the standardised series."""
        prior, order = model.persistence(sample), sample.order
        assert prior
        skew, has = model.laws.get("skew"), dict.fromkeys(model.variables, None)
        sizes: dict[str, int | None] = {"pacf": order, **dict.fromkeys(filter(model.estimates, SCALARS))}
        sizes |= {"skew": has.get("skew", 0), "first_variance": has.get("first_variance", 0)}
        sizes |= {"omega": has.get("omega", 0), "wave": WAVES * bool(model.path), "sigma": None}
        sizes |= {"terms": len(sample.removed), "presample": has.get("presample", 0), "gaps": sample.length - sample.n}
        slots = layout.slots_for(sizes)

        calm = _without_spikes(sample) if model.observation else sample
        scales = _local_scales(calm, changing=bool(model.volatility))
        matrix = sample.terms.matrix(sample.length)[:, ::-1]
        bridge = layout.Bridge.of(calm, scales)
        series = np.where(sample.observed, sample.standardised, bridge.series)
        sizes_of_shocks = layout.row_weights(calm, np.abs(robust_fit(calm).residuals)) / scales[order:]
        root = (1 / scales[order:] / np.maximum(sizes_of_shocks / _WILD, 1))[:, None]
        columns = np.vstack([matrix.T, bridge.series])
        basis = np.linalg.qr(layout.spanning_columns(sample, bridge.series) * root)[0]

        laws, pacf = layout.laws_and_start(calm, model, slots)
        table = _rho_table(prior) if isinstance(prior, RhoPersistence) else np.zeros(0)
        least_gap, reach = 1 - prior.law.upper, 1 - prior.law.lower
        skew_scale, degrees = (skew.scale, skew.degrees_of_freedom) if isinstance(skew, TanhStudent) else (0, 0)
        first_error, omega_scale = series[0] - bridge.series[0], getattr(model.laws.get("omega"), "scale", 0)
        inputs = Inputs(
            Constants(order, floor, bool(model.start), skew_scale, degrees, least_gap, reach, first_error, omega_scale),
            layout.places(slots),
            laws,
            head=columns[:, :order] / np.sqrt(scales[0]),
            lags=layout.lag_coordinates(columns, basis * root, order),
            terms=matrix.T,
            series=series,
            suspect=np.concatenate([np.zeros(int("presample" in slots)), sample.observed]),
            waves=waves(sample.length) if model.path else np.zeros(0),
            gaps=bridge.rows,
            nu_table=model.laws.get("nu", fixed(np.inf)).table,
            rho_table=table,
            ridge=ridge_tables(pacf, laws, prior_on_rho=len(table) > 0) if "theta" in slots else np.zeros(0),
        )

        found = cls.starting_at(pacf, general_kernel, inputs, slots, bridge)
        found.start[0] = np.clip(found.start[0], -3, 3 / laws[0, STRETCH]) if len(table) else found.start[0]
        found.start[slots["sigma"]] = np.log(scales[0])
        return found

    def _place_shapes(self, named: dict[str, Floats], points: Floats) -> None:
        pacf = named["pacf"].copy()
        if len(self.inputs.rho_table):
            constants, factor = self.inputs.constants, stretch(pacf[:, 1:], named["theta"])
            nearest, farthest = constants.least_gap / factor, np.minimum(2, constants.reach / factor)
            pacf[:, 0] = 1 - 2 * (1 - pacf[:, 0] - nearest) / (farthest - nearest)
        super()._place_shapes(Draws(named, pacf=pacf), points)
        if len(self.inputs.ridge):
            move_back(points, self.inputs.ridge)
        if "skew" in self.slots:
            unbounded = np.arctanh(np.clip(named["skew"] / MOST_SKEW, -1 + 1e-16, 1 - 1e-16))
            points[:, self.slots["skew"]] = np.arcsinh(unbounded / self.inputs.constants.skew_scale)
        if "first_variance" in self.slots:
            spread = 2 * named["reaction"] * named["memory"] / np.sqrt(np.maximum(1 - named["memory"] ** 2, 1e-16))
            zeta = np.log(named["first_variance"]) / np.maximum(spread, 1e-300)
            points[:, self.slots["first_variance"]] = zeta * np.sqrt(1 + general_kernel.FIRST_VARIANCE_PULL * spread**2)
        if "omega" in named:  # the start leaves these coordinates at zero
            points[:, self.slots["omega"]] = inverse_softplus(named["omega"] / self.inputs.constants.omega_scale)
            precisions = firmness(named["omega"][:, None], len(self.inputs.series), np.arange(WAVES))
            points[:, self.slots["wave"]] = named["wave"] * np.sqrt(precisions)

    def _place_linear(self, name: str, values: Floats, points: Floats) -> None:
        super()._place_linear(name, values, points)
        if name == "terms":  # that gave the constant's z, in units of the z at x = 1
            constant = self.inputs.at.terms + values.shape[1] - 1
            points[:, constant] = TAIL * np.arcsinh(points[:, constant] * np.sinh(1 / TAIL))

    def _complete(self, named: dict[str, Floats]) -> Draws:
        return super()._complete(named | {"terms": named["terms"][:, ::-1]})

    def _named(self, draws: Draws) -> dict[str, Floats]:
        return Draws(draws, terms=draws["terms"][:, ::-1])


def _rho_table(prior: RhoPersistence) -> Floats:
    """Its log weight by the logit of 1 − ρ within its range: at even steps, and at the nodes of the law's own table."""
    law = prior.law
    own = logit((law.upper - law.table[0]) / (law.upper - law.lower))
    logits = np.union1d(np.linspace(-_TABLE_END, _TABLE_END, _TABLE_STEPS), own[np.abs(own) < _TABLE_END - 1])
    logits = logits[np.diff(logits, prepend=-np.inf) > 1e-6]  # rounding would decide the slope between nearer ones
    return np.array([logits, prior.log_weight(1 - law.upper + (law.upper - law.lower) * expit(logits))])


def _local_scales(sample: Sample, *, changing: bool) -> Floats:
    """A robust size of each period's shock: a rolling median of the residuals' if the volatility may change."""
    sizes = layout.row_weights(sample, np.abs(robust_fit(sample).residuals) / 0.6745)
    typical = max(float(np.median(sizes)), 0.1 * float(np.median(sizes[sizes > sample.rounding])))
    if not changing:
        return np.full(sample.length, typical)
    local = np.maximum(median_filter(sizes, _WINDOW, mode="reflect"), 0.1 * typical)
    return np.pad(local, (sample.order, 0), mode="edge")


def _without_spikes(sample: Sample) -> Sample:
    """The sample with each value that lies far from its neighbours brought back among them, as a recording error is."""
    y = sample.filled
    changes = np.abs(np.diff(y, prepend=y[1]))
    scales = np.maximum(median_filter(changes, _WINDOW, mode="reflect"), np.median(changes[changes > 0])) / 0.6745
    middle = median_filter(y, 5, mode="mirror")
    for end, inward in ((0, 1), (-1, -1)):  # Tukey's rule for an end, which keeps a far value that the next ones follow
        second, third = end + inward, end + 2 * inward
        middle[second] = np.median([y[end], y[second], middle[third]])
        middle[end] = np.median([y[end], middle[second], 3 * middle[second] - 2 * middle[third]])
    spikes = sample.observed & (np.abs(y - middle) > _WILD * scales)
    return replace(sample, standardised=np.where(spikes, middle, sample.standardised)) if spikes.any() else sample
