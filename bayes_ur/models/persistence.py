"""The prior on persistence, whether it is put on φ₁ or on ρ itself.

1 − ρ = (1 − φ₁)·c, where the stretch c = ∏ over i > 1 of (1 − φᵢ), over 1 + θ.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.models.laws import Beta, Law

_STRETCHES = 100_000


def stretch(later: Floats, theta: Floats | float) -> Floats:
    """c, for each row of later partial autocorrelations."""
    return (1 - later).prod(axis=-1) / (1 + theta)


@dataclass(frozen=True)
class Persistence:
    """Independent laws for φ₁, for the `later` partial autocorrelations, and for θ."""

    law: Law
    later: Sequence[Law]
    theta: Law

    @property
    def pacf_laws(self) -> list[Law]:
        """The range of each partial autocorrelation, and its law but for any weight on ρ."""
        return [self.law, *self.later]

    def lowest_rho(self) -> float:
        """The infimum of ρ."""
        if not self.theta.is_fixed:
            return -np.inf
        return 1 - (1 - self.law.lower) * 2.0 ** len(self.later)

    def masses(self, edges: Floats, stretches: Floats) -> Floats:
        """The prior's weight between `edges` of 1 − φ₁, for each cell and each draw, given `stretches` at the edges."""
        return np.diff(self.law.mass_near_top(edges))[:, None]

    def rho_density_at_one(self, stretches: Floats) -> Floats:
        """The density of ρ at 1, given the stretch."""
        return np.exp(self.law.log_density(1.0)) / stretches

    def log_density(self, pacf: Floats, theta: Floats | float) -> Floats:
        """The log prior density of each draw of the partial autocorrelations, lag by lag."""
        return np.column_stack([law.log_density(column) for law, column in zip(self.pacf_laws, pacf.T, strict=True)])

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """Draws of the partial autocorrelations, and of θ."""
        pacf = np.column_stack([law.draw(rng, count) for law in self.pacf_laws])
        return pacf, self.theta.draw(rng, count)

    def draw_rho(self, rng: np.random.Generator, count: int) -> Floats:
        """Draws of ρ."""
        pacf, theta = self.draw(rng, count)
        return 1 - stretch(pacf, theta)


@dataclass(frozen=True)
class RhoPersistence(Persistence):
    """`law` is that of ρ, exactly, at any order. Given ρ, the others keep their laws wherever φ₁ is then above −1."""

    @property
    def pacf_laws(self) -> list[Law]:
        return [Beta(-1, 1), *self.later]

    def lowest_rho(self) -> float:
        return self.law.lower

    def room(self, gap: Floats) -> Floats:
        """The probability that the stretch leaves room for 1 − ρ = `gap`."""
        ranked = np.sort(stretch(*self._others))
        return np.maximum(1 - np.searchsorted(ranked, gap / 2) / len(ranked), 1 / len(ranked))

    def log_weight(self, gap: Floats) -> Floats:
        """What the log prior of φ gains, beside log c, where 1 − ρ = `gap`."""
        return self.law.log_density(1 - gap) - np.log(self.room(gap))

    def masses(self, edges: Floats, stretches: Floats) -> Floats:
        # The stretch changes along a curve. Cells must meet in ρ too, or a narrow prior could fall between two.
        gaps, middle = edges[:, None] * stretches, (stretches[1:] + stretches[:-1]) / 2
        shares = self.law.mass_near_top(np.maximum(gaps - (1 - self.law.upper), 0))
        densities = np.abs(np.diff(shares, axis=0)) / np.maximum(np.abs(np.diff(gaps, axis=0)), 1e-300)
        return densities * middle * np.diff(edges)[:, None] / self.room((gaps[1:] + gaps[:-1]) / 2)

    def rho_density_at_one(self, stretches: Floats) -> Floats:
        return super().rho_density_at_one(np.ones_like(stretches))

    def log_density(self, pacf: Floats, theta: Floats | float) -> Floats:
        logs, stretches = super().log_density(pacf, theta), stretch(pacf[:, 1:], theta)
        logs[:, 0] = self.log_weight((1 - pacf[:, 0]) * stretches) + np.log(stretches)
        return logs

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        gap, (later, theta) = 1 - self.law.draw(rng, count), self._others
        stretches = stretch(later, theta)
        chosen = np.argsort(-stretches)[(rng.random(count) * self.room(gap) * len(theta)).astype(int)]
        return np.column_stack([1 - gap / stretches[chosen], later[chosen]]), theta[chosen]

    @cached_property
    def _others(self) -> tuple[Floats, Floats]:
        """A fixed set of draws of the later partial autocorrelations and θ, which gives `room` to about 0.3%."""
        pacf, theta = super().draw(np.random.default_rng(0), _STRETCHES)
        return pacf[:, 1:], theta
