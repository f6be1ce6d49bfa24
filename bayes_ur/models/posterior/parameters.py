"""Draws of the parameters in the units of the standardised series, and their way to and from the user's units."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from bayes_ur.core.arrays import Floats
from bayes_ur.core.pacf import pacf_to_ar
from bayes_ur.core.regression import to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.models.fast.layout import regression_rows
from bayes_ur.models.specification import Specification

_INSIDE = np.nextafter(1.0, 0.0)


@dataclass(frozen=True, eq=False)
class Parameters:
    """A row for each draw. `nu` is infinite for Gaussian errors.

    With `pacf`, `terms` are the coefficients of the series' mean. Without, they are the regression's own.
    """

    ar: Floats
    pacf: Floats | None
    terms: Floats
    sigma: Floats
    nu: Floats

    @classmethod
    def from_natural(cls, natural: Floats, sample: Sample, model: Specification) -> "Parameters":
        """From the density's natural parameters."""
        order, count = sample.order, len(sample.removed)
        fixed = model.nu_prior._form.upper if model.nu_prior else np.inf
        sigma, nu = natural[:, order + count], natural[:, -1] if model.estimates_nu else np.full(len(natural), fixed)
        if model.pacf_prior:
            pacf = np.clip(natural[:, :order], -_INSIDE, _INSIDE)
            return cls(pacf_to_ar(pacf), pacf, natural[:, order : order + count], sigma, nu)
        ar = to_ar(natural[:, count + order - 1], natural[:, count : count + order - 1])
        return cls(ar, None, natural[:, :count], sigma, nu)

    def to_natural(self, model: Specification) -> Floats:
        """The inverse of `from_natural`."""
        if self.pacf is None:
            short_run = self.ar.cumsum(axis=1)[:, :-1] - self.rho[:, None]
            location = [self.terms, short_run, self.rho]
        else:
            location = [self.pacf, self.terms]
        return np.column_stack([*location, self.sigma, *[self.nu] * model.estimates_nu])

    @classmethod
    def from_dataset(cls, posterior: xr.Dataset, sample: Sample) -> "Parameters":
        """From ArviZ's posterior group."""
        count = posterior["rho"].size
        flat = {str(name): values.to_numpy().reshape(count, -1) for name, values in posterior.data_vars.items()}
        terms = np.column_stack([flat[name] for name in _term_columns(sample)])
        terms = (terms - _removed(sample, flat["ar"], "pacf" in flat)) / sample.scale
        nu = flat["nu"].ravel() if "nu" in flat else np.full(count, np.inf)
        return cls(flat["ar"], flat.get("pacf"), terms, flat["sigma"].ravel() / sample.scale, nu)

    def to_dataset(self, sample: Sample, chains: int) -> xr.Dataset:
        """ArviZ's posterior group, in the units of the series."""
        terms = self.terms * sample.scale + _removed(sample, self.ar, self.pacf is not None)
        variables = {"rho": self.rho, "nu": self.nu, "sigma": self.sigma * sample.scale, "ar": self.ar}
        variables |= {} if self.pacf is None else {"pacf": self.pacf}
        variables |= {name: terms[:, columns] for name, columns in _term_columns(sample).items()}
        if np.isinf(self.nu[0]):
            del variables["nu"]
        axes = {"ar": "lag", "pacf": "lag", "shift": "break_date", "season": "season_number"}
        labels: dict[str, Any] = {
            "lag": np.arange(1, sample.order + 1),
            "break_date": [sample.label(start) for start in sample.terms.breaks],
            "season_number": np.arange(1, sample.terms.seasons),
        }
        arrays = {
            name: (("chain", "draw", axes.get(name))[: values.ndim + 1], values.reshape(chains, -1, *values.shape[1:]))
            for name, values in variables.items()
        }
        coords = {"chain": np.arange(chains), "draw": np.arange(len(self.ar) // chains)}
        return xr.Dataset(arrays, coords | {name: values for name, values in labels.items() if len(values)})

    @property
    def rho(self) -> Floats:
        """The sum of the AR coefficients."""
        return self.ar.sum(axis=1) if self.pacf is None else np.minimum(1 - (1 - self.pacf).prod(axis=1), _INSIDE)

    def take(self, rows: slice | np.ndarray) -> "Parameters":
        """Some of the draws."""
        pacf = None if self.pacf is None else self.pacf[rows]
        return Parameters(self.ar[rows], pacf, self.terms[rows], self.sigma[rows], self.nu[rows])

    def thinned(self, most: int) -> "Parameters":
        """At most this many draws, evenly spaced."""
        return self.take(slice(None, None, -(-len(self.ar) // most)))


def _term_columns(sample: Sample) -> dict[str, int | slice]:
    """The name of each kind of deterministic term in the sample, and its columns of `Terms.matrix`."""
    shifts = len(sample.trend)
    seasons = shifts + len(sample.terms.breaks)
    columns: dict[str, int | slice] = {"intercept": 0, "slope": 1}
    columns |= {"shift": slice(shifts, seasons), "season": slice(seasons, None)}
    present = (True, sample.trend == "ct", sample.terms.breaks, sample.terms.seasons > 1)
    return {name: where for (name, where), keep in zip(columns.items(), present, strict=True) if keep}


def _removed(sample: Sample, ar: Floats, of_mean: bool) -> Floats:
    """What standardising took from the terms' coefficients. In the regression it passes through the AR filter."""
    if of_mean:
        return sample.removed
    matrix, rows = sample.terms.matrix(sample.n), regression_rows(sample)
    varying = matrix[:, 1:] @ sample.removed[1:]  # a huge constant would drown the others' digits
    lagged = np.linalg.lstsq(matrix[rows], varying[rows[:, None] - np.arange(1, sample.order + 1)])[0]
    lagged[0] += sample.removed[0]
    return sample.removed - ar @ lagged.T
