"""The restricted likelihood, profiled over everything but ρ, and the search for its highest point."""

import math
from bisect import bisect, insort
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from bayes_ur.core.arrays import Floats
from bayes_ur.core.pacf import stable_pacf, stable_range
from bayes_ur.core.regression import least_squares, to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.core.whitening import prediction_filters
from bayes_ur.frequentist.fits import restricted

_NEGLIGIBLE = 7.0  # a fall in the log likelihood that no level accepts: the 99.9% point is 5.4
_ABYSS = 50.0  # between two points this far down, no mode is looked for


class _Found(NamedTuple):
    value: float
    point: Floats
    curvature: Floats


class Profile:
    """The profile log likelihood of ρ. Each search starts from its neighbours' results.

    `estimate` is its highest point, and `grid` spans every value of ρ that has some likelihood.
    """

    def __init__(self, sample: Sample) -> None:
        self.data, fit = restricted.prepare(sample), least_squares(sample)
        self._visited: list[float] = []
        self._found: dict[float, _Found] = {}
        self._best = -math.inf

        # Two starts: least squares, and the unit root, where φ₂…φₚ are minus the differences' partial autocorrelations.
        curvature = self._first_curvature = np.eye(sample.order - 1) / sample.n
        gap, point = restricted.coordinates(stable_pacf(to_ar(fit.rho, fit.short_run), 1 - 0.5 / sample.n))
        self._search(1 - gap, point, curvature)
        self._search(1.0, -np.arctanh(stable_pacf(fit.short_run, 0.95)), curvature)
        self.grid = self._explore(1 - gap, max(fit.std_error, 1e-12), sample)
        self._join_branches()
        self.estimate = self._refine()

    def __call__(self, rho: float) -> float:
        if rho not in self._found:
            at = bisect(self._visited, rho)
            left, right = self._visited[max(at - 1, 0)], self._visited[at]
            lower, upper = self._found[left], self._found[right]
            share = (rho - left) / (right - left) if at else 0.0
            self._search(
                rho, lower.point + share * (upper.point - lower.point), (upper if share > 0.5 else lower).curvature
            )
        return self._found[rho].value

    def ar(self, rho: float) -> Floats:
        """The likeliest AR coefficients with this sum."""
        self(rho)
        return -prediction_filters(*restricted.margins(1.0 - rho, self._found[rho].point))[0][-1, 1:]

    def at_unit_root(self) -> float:
        """The profile log likelihood at ρ = 1, to full precision even where it is too low to matter to an interval."""
        for source in (1.0, self.estimate):
            self._search(1.0, self._found[source].point, self._first_curvature, rough=False)
        return self(1.0)

    def _search(self, rho: float, point: Floats, curvature: Floats, *, rough: bool = True) -> bool:
        """Climb from `point`, and say whether that led clearly higher than any earlier search at this ρ."""
        point, curvature = point.copy(), curvature.copy()
        floor = self._best - _NEGLIGIBLE if rough else -math.inf
        value = restricted.maximise(1.0 - rho, point, curvature, floor, *self.data)
        if rho not in self._found:
            insort(self._visited, rho)
        elif not value > self._found[rho].value + 1e-6:
            return False
        self._found[rho], self._best = _Found(value, point, curvature), max(self._best, value)
        return True

    def _follow(self, source: float, rho: float) -> bool:
        return self._search(rho, self._found[source].point, self._found[source].curvature)

    def _explore(self, centre: float, step: float, sample: Sample) -> list[float]:
        floor, grid = stable_range(sample.order)[0], [centre]
        while grid[-1] > floor and self(grid[-1]) > self._best - _NEGLIGIBLE:
            grid.append(max(grid[-1] - max(step, (centre - grid[-1]) / 2), floor))
        grid.reverse()
        # There can be a second mode near the unit root, so go all the way there, in steps that shrink as it nears.
        while grid[-1] < 1 and max(self(grid[-1]), self(1.0)) > self._best - _ABYSS:
            stride = min(max(step, (grid[-1] - centre) / 2), (1 - grid[-1]) / 2 + 0.5 / sample.n)
            grid.append(min(grid[-1] + stride, 1.0))
            self._follow(*grid[-2:])
        return grid if grid[-1] == 1 else [*grid, 1.0]

    def _join_branches(self) -> None:
        """Where the start at the unit root found a higher ridge than the one from least squares, follow it down."""
        for source, rho in pairwise(reversed(self.grid)):
            if self(source) < self._best - _ABYSS or not self._follow(source, rho):
                break

    def _refine(self) -> float:
        grid = self.grid
        at = grid.index(max(grid, key=self))
        left, right = grid[max(at - 1, 0)], grid[min(at + 1, len(grid) - 1)]
        if grid[at] == 1 and self(1 - 1e-3 * (1 - left)) <= self(1.0):
            return 1.0
        # Search in the distance from the best grid point, since the search's tolerance is relative.
        offset = minimize_scalar(
            lambda offset: -self(grid[at] + float(offset)),
            bounds=(left - grid[at], right - grid[at]),
            method="bounded",
            options={"xatol": 1e-4 * (right - left)},
        ).x
        return max(grid[at], grid[at] + float(offset), key=self)


def unit_root_ratio(sample: Sample) -> tuple[float, float]:
    """The estimate of ρ, and the likelihood ratio statistic for ρ = 1."""
    profile = Profile(sample)
    at_unit_root = profile.at_unit_root()
    return profile.estimate, 2 * (profile(profile.estimate) - at_unit_root)
