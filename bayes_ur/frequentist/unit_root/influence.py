"""The influence of additive outliers on the `mlt` estimate of an AR(1) coefficient (Lucas, Proposition 4.2)."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import erfcx, wofz

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_number
from bayes_ur.core.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LARGE_NU = 1e6  # beyond this the closed form of E ψ′ cancels, and its expansion is exact to rounding


@dataclass(frozen=True, eq=False)
class Influence:
    """Influence functions at a Gaussian AR(1). `values` has a row for each of `sizes` and a column for each `nu`."""

    rho: float
    sizes: Floats
    nu: tuple[float, ...]
    values: Floats

    def to_frame(self) -> pd.DataFrame:
        """The influence as a table, with a row for each size of outlier and a column for each ν."""
        return pd.DataFrame(self.values, index=pd.Index(self.sizes, name="size"), columns=pd.Index(self.nu, name="nu"))

    def plot(self) -> "Figure":
        """A curve for each ν, as in Lucas's Figure 4.2."""
        from bayes_ur.plots.influence import plot_influence

        return plot_influence(self.to_frame(), self.rho)

    def __repr__(self) -> str:
        return f"Influence of additive outliers on mlt at ρ = {self.rho:g}\n{self.to_frame()}"


def mlt_influence(
    sizes: ArrayLike | None = None, *, rho: float = 0.8, nu: ArrayLike = (1, 3, 5, 10, math.inf)
) -> Influence:
    """How far isolated additive outliers move the estimate of ρ, per unit of their share of the observations.

    The process is an AR(1) with standard normal shocks and a known scale, and `sizes` are those of the outliers, by
    default from −15 to 15. The influence is bounded for every finite `nu`; for least squares, `nu=inf`, it is not.

    >>> mlt_influence(10, rho=0.8, nu=[3, math.inf]).values.round(1)
    array([[ -2.3, -28.8]])
    """
    rho = check_number("rho", rho, -1, 1, ends="(]")
    tunings = _numbers("nu", nu, 0, "(]")
    outliers = np.linspace(-15, 15, 301) if sizes is None else np.array(_numbers("sizes", sizes, -math.inf, "()"))
    # y[t−1] has mean zero and is independent of the shock, so the proposition's integrals are over the shock alone.
    values = [(1 - rho**2) * outliers * _mean_score(-rho * outliers, one) / _mean_slope(one) for one in tunings]
    return Influence(rho, outliers, tunings, np.column_stack(values))


def _numbers(name: str, values: ArrayLike, low: float, ends: str) -> tuple[float, ...]:
    listed = np.array(values, dtype=object, ndmin=1)
    if not listed.size:
        raise InputError(f"{name} is empty. Give at least one number.")
    return tuple(check_number(name, value, low, ends=ends) for value in listed)


def _mean_score(shift: Floats, nu: float) -> Floats:
    """E ψ(ε + shift). ψ(x) = x/(1 + x²/ν) is the real part of ν/(x − i√ν), whose mean is Faddeeva's function."""
    if nu == math.inf:
        return shift
    return -nu * math.sqrt(math.pi / 2) * wofz((1j * math.sqrt(nu) - shift) / math.sqrt(2)).imag


def _mean_slope(nu: float) -> float:
    """E ψ′(ε), which equals E εψ(ε)."""
    if nu > _LARGE_NU:
        return 1 - 3 / nu + 15 / nu**2
    return nu * (1 - math.sqrt(math.pi * nu / 2) * erfcx(math.sqrt(nu / 2)))
