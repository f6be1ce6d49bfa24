"""The law of a parameter whose log density is known from a table."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import exprel

from bayes_ur.core.arrays import Floats
from bayes_ur.models.laws import Law

_FLAT_END = 0.01  # the power of the distance from an end, below which the density is taken to have a limit there


@dataclass(frozen=True)
class Tabulated(Law):
    """The log density runs straight between the `logs` at the `nodes`, and is level from the outer ones to the ends.

    It is cut to the range, and scaled to a mass of one there.
    """

    nodes: tuple[float, ...]
    logs: tuple[float, ...]

    @cached_property
    def table(self) -> Floats:
        nodes = np.unique(np.clip([self.lower, *self.nodes, self.upper], self.lower, self.upper))
        logs = np.interp(nodes, self.nodes, self.logs)
        logs -= logs.max()
        return np.array([nodes, logs - math.log(cell_masses(nodes, logs).sum())])

    def log_density(self, x: Any) -> Floats:
        return self._within(x, np.where(x == self.upper, self._log_density_at_top, np.interp(x, *self.table)))

    def symbolic(self, x: Any) -> Any:
        import pytensor.tensor as pt

        nodes, logs, slopes = map(pt.as_tensor, (*self.table, np.diff(self.table[1]) / np.diff(self.table[0])))
        at = pt.sum(nodes[1:-1] < x[..., None], axis=-1)
        return logs[at] + slopes[at] * (x - nodes[at])

    def quantile(self, share: Any) -> Floats:
        (nodes, logs), masses = self.table, cell_masses(*self.table)
        below = np.cumsum(masses) - masses
        at = np.clip(np.searchsorted(below, share) - 1, 0, len(masses) - 1)
        within, rise = np.clip((share - below[at]) / np.maximum(masses[at], 1e-300), 0, 1), np.diff(logs)[at]
        rise = np.where(np.abs(rise) < 1e-9, 1e-9, np.clip(rise, -30, 700))
        return np.minimum(nodes[at] + np.diff(nodes)[at] * np.log1p(within * np.expm1(rise)) / rise, self.upper)

    def mass_near_top(self, distance: Floats) -> Floats:
        (nodes, logs), x = self.table, np.clip(self.upper - distance, self.lower, self.upper)
        above = np.append(np.cumsum(cell_masses(nodes, logs)[::-1])[::-1], 0)
        at = np.searchsorted(nodes, x)
        return above[at] + cell_masses(np.array([x, nodes[at]]), np.array([np.interp(x, nodes, logs), logs[at]]))[0]

    @property
    def _log_density_at_top(self) -> float:
        """Its limit, which is ±∞ if the density follows a power of the distance from there."""
        farther, nearer = self.upper - np.array(self.nodes[-2:])
        power = (self.logs[-2] - self.logs[-1]) / math.log(farther / nearer)
        return self.table[1, -1] if abs(power) < _FLAT_END else -math.copysign(math.inf, power)


def cell_masses(nodes: Floats, logs: Floats) -> Floats:
    """The mass between each two nodes, along the first axis, where the log density runs straight."""
    return np.diff(nodes, axis=0) * np.exp(np.maximum(logs[1:], logs[:-1])) * exprel(-np.abs(np.diff(logs, axis=0)))
