"""The partial autocorrelations as one free variable of a PyMC model, under any prior on persistence."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from pymc.logprob.transforms import Transform

from bayes_ur.core.arrays import Floats
from bayes_ur.models.draws import INSIDE
from bayes_ur.models.persistence import Persistence, RhoPersistence, stretch

_ROOM_NODES = 1001


def pacf_variable(prior: Persistence, theta: Any) -> Any:
    """The variable `pacf`. Its parameters are θ, and a row of zeros that gives PyMC its length."""
    zeros, within = np.zeros(len(prior.pacf_laws)), WithinRange(prior)
    return pm.CustomDist(
        "pacf",
        pt.as_tensor(theta).astype("float64"),
        zeros,
        logp=partial(_log_density, prior),
        random=partial(_draw, prior),
        support_point=lambda value, size, theta, zeros: within.backward(pt.zeros_like(value), theta, zeros),
        signature="(),(p)->(p)",
        default_transform=within,
        shape=len(zeros),
        dims="lag",
    )


@dataclass(frozen=True, eq=False)
class WithinRange(Transform):
    """Each φ's logit within its range. Under a prior on ρ, φ₁'s range depends on the later φ and on θ."""

    prior: Persistence

    name = "interval"

    def backward(self, value: Any, *inputs: Any) -> Any:
        lower, upper = self._ends(pt.tanh(value / 2), inputs[-2])
        return lower + (upper - lower) * pt.sigmoid(value)

    def forward(self, value: Any, *inputs: Any) -> Any:
        lower, upper = self._ends(value, inputs[-2])
        return pt.log(value - lower) - pt.log(upper - value)

    def log_jac_det(self, value: Any, *inputs: Any) -> Any:
        lower, upper = self._ends(pt.tanh(value / 2), inputs[-2])
        return pt.sum(pt.log(upper - lower) - pt.softplus(value) - pt.softplus(-value))

    def _ends(self, pacf: Any, theta: Any) -> tuple[Any, Any]:
        law, later = self.prior.law, np.ones(len(self.prior.later))
        lower, upper = law.lower, law.upper
        if isinstance(self.prior, RhoPersistence):
            lower, upper = (pt.maximum(1 - (1 - end) / stretch(pacf[1:], theta), -1) for end in (lower, upper))
        return pt.stack([lower, *-later]), pt.stack([upper, *later])


def _log_density(prior: Persistence, pacf: Any, theta: Any, _: Any) -> Any:
    total = sum(law.symbolic(pacf[lag]) for lag, law in enumerate(prior.later, 1))
    first, law = pacf[0], prior.law
    if isinstance(prior, RhoPersistence):
        gaps, factor = np.linspace(0, 1 - law.lower, _ROOM_NODES), stretch(pacf[1:], theta)
        first = 1 - (1 - first) * factor
        total += pt.log(factor) - _interpolated(np.log(prior.room(gaps)), (1 - first) / gaps[1])
    possible = (law.lower <= first) & (first <= law.upper) & pt.all(pt.abs(pacf) < 1)
    return pt.switch(possible, total + law.symbolic(first), -np.inf)


def _interpolated(table: Floats, place: Any) -> Any:
    at = pt.clip(pt.floor(place).astype("int64"), 0, len(table) - 2)
    return pt.as_tensor(table)[at] + pt.as_tensor(np.diff(table))[at] * (place - at)


def _draw(prior: Persistence, theta: Floats, _: Floats, rng: np.random.Generator, size: Any = None) -> Floats:
    pacf = np.stack([law.draw(rng, size or np.shape(theta)) for law in (prior.law, *prior.later)], axis=-1)
    if isinstance(prior, RhoPersistence):
        pacf[..., 0] = np.maximum(1 - (1 - pacf[..., 0]) / stretch(pacf[..., 1:], theta), -INSIDE)
    return pacf
