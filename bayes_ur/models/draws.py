"""Named draws of a model's parameters, whichever sampler made them."""

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.pacf import pacf_to_ar
from bayes_ur.models.components.registry import NEUTRAL
from bayes_ur.models.persistence import stretch

Figure = tuple[float, float]  # a value and its Monte Carlo error
Statistics = dict[str, np.ndarray]  # by chain and draw

INSIDE = np.nextafter(1.0, 0.0)


class Draws(dict[str, np.ndarray]):
    """A row for each draw, in the units of the standardised series.

    Every model has "ar", "terms" and "sigma", and a sample with gaps has their values in "gaps". The parts name the
    rest. With "pacf", the terms are those of the series' mean. Without, they are the regression's own.
    A parameter of a part that is off reads as its neutral value.
    """

    def __missing__(self, name: str) -> Floats:
        return np.full(self.count, NEUTRAL[name])

    @classmethod
    def of_pacf(cls, named: dict[str, np.ndarray]) -> "Draws":
        """The draws, with the AR coefficients that their partial autocorrelations give."""
        pacf = np.clip(named["pacf"], -INSIDE, INSIDE)
        return cls(named, pacf=pacf, ar=pacf_to_ar(pacf))

    @property
    def count(self) -> int:
        """The number of draws."""
        return len(self["sigma"])

    @property
    def rho(self) -> Floats:
        """The sum of the AR coefficients: with a moving average, those of the infinite autoregression."""
        if "pacf" not in self:
            return self["ar"].sum(axis=1)
        return np.minimum(1 - stretch(self["pacf"], self["theta"]), INSIDE)

    def take(self, rows: slice | np.ndarray) -> "Draws":
        """Some of the draws."""
        return Draws({name: values[rows] for name, values in self.items()})

    def thinned(self, most: int) -> "Draws":
        """At most this many draws, evenly spaced."""
        return self.take(slice(None, None, -(-self.count // most)))
