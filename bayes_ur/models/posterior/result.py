"""The result of `fit`, and all that can be asked of it."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_choice, check_count, check_level, check_number, resolve_seed
from bayes_ur.core.errors import InputError
from bayes_ur.core.pacf import largest_root, pacf_to_ar
from bayes_ur.core.records.interval import Estimate, Interval, format_rho
from bayes_ur.core.sample import Sample
from bayes_ur.models.posterior import pictures, predictive, storage
from bayes_ur.models.posterior.boundary import Edges
from bayes_ur.models.posterior.density import highest_density, smooth_density
from bayes_ur.models.posterior.diagnostics import Diagnostics
from bayes_ur.models.posterior.evidence import Evidence
from bayes_ur.models.posterior.parameters import Parameters
from bayes_ur.models.posterior.responses import half_lives, impulse_responses
from bayes_ur.models.priors import NuPrior, PacfPrior, UniformNu, UniformPacf
from bayes_ur.models.specification import Specification
from bayes_ur.render.files import PathLike

if TYPE_CHECKING:
    import pymc as pm
    from matplotlib.figure import Figure

LOWER_BOUNDS = (-1.0, 0.0, 0.5, 0.8)  # a Bayes factor depends on its alternative, so several are always shown
_AVERAGED = 2000  # draws enough for a mean weight, or for the half-life at a unit root
_MOST_POINTWISE = 200_000_000  # 1.6 GB
_LONGEST_HORIZON = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class Posterior:
    """Draws from a posterior, as `fit` and `load` return them.

    `idata` is the DataTree for ArviZ, `sigma_floor` the lower bound that σ had, and `notes` every reason for doubt.
    An estimate is a posterior median.
    """

    idata: xr.DataTree
    diagnostics: Diagnostics
    seed: int
    sigma_floor: float
    notes: tuple[str, ...]
    _sample: Sample
    _specification: Specification

    @property
    def n(self) -> int:
        """The length of the series."""
        return self._sample.n

    @property
    def order(self) -> int:
        """The order of the autoregression."""
        return self._sample.order

    @property
    def trend(self) -> str:
        """The trend terms: "c" or "ct"."""
        return self._sample.trend

    @property
    def likelihood(self) -> str:
        """The law of the errors: "student_t" or "gaussian"."""
        return self._specification.likelihood

    @property
    def parametrisation(self) -> str:
        """The kind of parameters: "pacf" or "regression"."""
        return self._specification.parametrisation

    @property
    def nu_prior(self) -> NuPrior | None:
        """The prior for ν, unless the errors are Gaussian."""
        return self._specification.nu_prior

    @property
    def pacf_prior(self) -> PacfPrior | None:
        """The prior for the partial autocorrelations, unless this is the regression."""
        return self._specification.pacf_prior

    @property
    def model(self) -> "pm.Model":
        """A new PyMC model of this posterior, with named variables, to extend and to sample by PyMC's own means."""
        from bayes_ur.models.build import readable_model

        return readable_model(self._sample, self._specification, self.sigma_floor)

    def draws(self, name: str) -> Floats:
        """The draws of a variable of the posterior group, one chain after another."""
        check_choice("name", name, list(map(str, self.idata["posterior"].data_vars)))
        return np.concatenate(self.idata["posterior"][name].to_numpy())

    def density(self, name: str = "rho") -> tuple[Floats, Floats]:
        """A grid, and the posterior density of "rho" or "nu" on it, which holds up to the ends of their range."""
        check_choice("name", name, ("rho", *["nu"] * self._specification.estimates_nu))
        return smooth_density(self.draws(name), *self._edges.bounds(name))

    def interval(self, level: float = 0.95) -> Interval:
        """The highest-density interval for ρ. It is closed at 1 if the density there is as high as at its other end."""
        level, notes = check_level(level), self.notes
        lower, upper, close_call = self._edges.rho_interval(level)
        if close_call:
            notes += (f"Whether {self._specification.method} holds 1 is a close call: another seed may differ.",)
        if not self.pacf_prior:
            notes += (f"Under the flat prior, P(ρ ≥ 1) = {self.probability_explosive:.2f}.",)
        found = Interval.from_pieces(
            [(lower, upper)], self._sample, method=self._specification.method, level=level, kind="credible",
            estimate=float(np.median(self.draws("rho"))), options=self._specification.options(), notes=notes,
        )  # fmt: skip
        return replace(found, seed=self.seed)

    def tail_weight(self, level: float = 0.95) -> Estimate:
        """ν with its highest-density interval. The smaller it is, the heavier the tails."""
        level = check_level(level)
        if not self.nu_prior:
            raise InputError('Gaussian errors have no ν. Fit with likelihood="student_t".')
        nu = self.draws("nu")
        ends = self._edges.bounds("nu")
        if self._specification.estimates_nu:
            ends = highest_density(nu, level, *ends)
        return Estimate("tail weight ν", float(np.median(nu)), *ends, level)

    @property
    def probability_explosive(self) -> float:
        """P(ρ ≥ 1) in the regression. Above about 0.75, a fit that stops at 1 cannot be taken at face value."""
        if self.pacf_prior:
            raise InputError('This model stops at ρ = 1. Use unit_root(), or fit with parametrisation="regression".')
        return float(np.mean(self.draws("rho") >= 1))

    def unit_root(self, lower: float = -1.0, prior_probability: float = 0.5) -> Evidence:
        """The evidence for a unit root, φ₁ = 1, against φ₁ ~ Uniform(`lower`, 1), whatever prior φ₁ was sampled under.

        A wide alternative favours the unit root, so look at several values of `lower`. It bounds φ₁, and not ρ.
        """
        return self._edges.unit_root(UniformPacf(check_number("lower", lower, -1, 1, ends="[)")), prior_probability)

    def normal_tails(self, prior_probability: float = 0.5) -> Evidence:
        """The evidence for nearly normal tails, ν = ν*, against the uniform prior below ν* (Lucas, section 4.4)."""
        return self._edges.normal_tails(prior_probability)

    def largest_root(self, level: float = 0.95) -> Estimate:
        """The largest modulus among the AR roots. Above order 1 it is not ρ: it sets the pace of the final decay."""
        return self._derived("largest root", largest_root(self._parameters.ar), lambda: 1.0, level)

    def cumulative_response(self, level: float = 0.95) -> Estimate:
        """1/(1 − ρ), the sum of all responses to a unit shock. It is infinite from ρ = 1 on."""
        return self.interval(level).cumulative_response

    def half_life(self, level: float = 0.95) -> Estimate:
        """The periods until the size of the impulse response first falls to a half. Infinity is a legitimate end."""

        def at_unit_root() -> float:
            pacf = self.draws("pacf")[:: 1 + self.diagnostics.draws // _AVERAGED]
            pacf[:, 0] = 1
            return float(np.quantile(half_lives(pacf_to_ar(pacf)), level, method="nearest"))

        return self._derived("half-life", half_lives(self._parameters.ar), at_unit_root, level)

    def impulse_response(self, horizon: int = 20, level: float = 0.95) -> pd.DataFrame:
        """The response to a unit shock at horizons 0 to `horizon`, with an equal-tailed band at each."""
        horizon = check_count("horizon", horizon, 1, _LONGEST_HORIZON)
        return _band(impulse_responses(self._parameters.ar, horizon), level, pd.RangeIndex(horizon + 1, name="horizon"))

    def forecast(self, steps: int = 10, level: float = 0.95, seed: int | None = None) -> pd.DataFrame:
        """The next values, with equal-tailed bands that allow for future shocks and for uncertain parameters."""
        steps = check_count("steps", steps, 1, _LONGEST_HORIZON)
        values = predictive.future_values(self._sample, self._parameters, steps, self._generator(seed))
        return _band(values, level, predictive.future_index(self._sample.index, steps))

    def outliers(self) -> pd.Series:
        """Each observation's posterior weight, by date: about 1 for an ordinary shock, and near 0 for an outlier.

        It is the mean of (ν + 1)/(ν + e²), where e is the observation's error over σ.
        """
        sample, parameters = self._sample, self._parameters.thinned(_AVERAGED)
        dates = sample.index[predictive.modelled_rows(sample, parameters)]
        return pd.Series(predictive.weights(sample, parameters), index=dates, name="weight")

    def with_log_likelihood(self) -> "Posterior":
        """This posterior with the group `log_likelihood`, for ArviZ's LOO."""
        self._check_pointwise()
        return self._with_group("log_likelihood", predictive.log_likelihoods(self._sample, self._parameters))

    def with_predictive(self, seed: int | None = None) -> "Posterior":
        """This posterior with the group `posterior_predictive`: each change drawn anew, given the series before it."""
        self._check_pointwise()
        changes = predictive.predicted_changes(self._sample, self._parameters, self._generator(seed))
        return self._with_group("posterior_predictive", changes)

    def plot(self, level: float = 0.95) -> "Figure":
        """ρ and ν, each with its prior and its interval."""
        return pictures.marginals(self, level)

    def plot_joint(self) -> "Figure":
        """Contours of the joint posterior of ρ and ν (Lucas, Figures 4.4 to 4.7)."""
        return pictures.joint(self)

    def plot_outliers(self) -> "Figure":
        """The series with its outliers marked, over the weight of each observation."""
        return pictures.outliers(self)

    def plot_impulse_response(self, horizon: int = 20, level: float = 0.95) -> "Figure":
        """The impulse response with its band."""
        return pictures.impulse_response(self, horizon, level)

    def plot_forecast(self, steps: int = 10, level: float = 0.95, seed: int | None = None) -> "Figure":
        """The end of the series, and its forecast with a band."""
        return pictures.forecast(self, steps, level, seed)

    def plot_bayes_factor(self) -> "Figure":
        """The Bayes factor for a unit root, against the lower bound of its alternative."""
        return pictures.bayes_factors(self)

    def save(self, path: PathLike) -> None:
        """Write a netCDF file that `bayes_ur.load` opens. A write that fails leaves an existing file whole."""
        storage.write(self, path)

    def to_dict(self, level: float = 0.95) -> dict[str, Any]:
        """The main results as plain data. What does not apply to the model is None."""
        rho = self.interval(level)
        return {
            "method": rho.method,
            "likelihood": self.likelihood,
            "parametrisation": self.parametrisation,
            "options": dict(rho.options),
            "rho": asdict(Estimate("ρ, the sum of the AR coefficients", rho.estimate, rho.lower, rho.upper, rho.level)),
            "nu": asdict(self.tail_weight(level)) if self.nu_prior else None,
            "largest_root": asdict(self.largest_root(level)),
            "cumulative_response": asdict(rho.cumulative_response),
            "half_life": asdict(self.half_life(level)),
            "unit_root": [{"lower": lower, **self.unit_root(lower).to_dict()} for lower in LOWER_BOUNDS]
            if self.pacf_prior
            else None,
            "normal_tails": self.normal_tails().to_dict() if isinstance(self.nu_prior, UniformNu) else None,
            "probability_explosive": None if self.pacf_prior else self.probability_explosive,
            "sigma_floor": self.sigma_floor,
            "diagnostics": asdict(self.diagnostics),
        }

    def __repr__(self) -> str:
        rho = self.interval()
        lines = [
            f"Posterior of {self._sample.describe()}",
            f"{self._specification}; seed {self.seed}",
            f"ρ, the sum of the AR coefficients: {format_rho(rho.estimate)}, 95% {rho.format_pieces()}",
            *([repr(self.tail_weight())] if self.nu_prior else []),
            str(self.diagnostics),
        ]
        return "\n".join([*lines, *(f"Note: {note}" for note in rho.notes)])

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"

    @cached_property
    def _parameters(self) -> Parameters:
        return Parameters.from_dataset(self.idata["posterior"].to_dataset(), self._sample)

    @cached_property
    def _edges(self) -> Edges:
        return Edges(self._sample, self._specification, self._parameters, self.sigma_floor)

    def _derived(self, quantity: str, values: Floats, at_unit_root: Callable[[], float], level: float) -> Estimate:
        """An equal-tailed interval, unless that of ρ is closed at 1: then this one reaches the value there."""
        level = check_level(level)
        shares = [0.5, (1 - level) / 2, (1 + level) / 2, 1 - level]
        median, lower, upper, one_sided = np.quantile(values, shares, method="nearest").tolist()
        if self.pacf_prior and self._edges.rho_interval(level).upper == 1:
            lower, upper = one_sided, max(float(values.max()), at_unit_root())
        return Estimate(quantity, median, lower, upper, level)

    def _generator(self, seed: int | None) -> np.random.Generator:
        return np.random.default_rng(self.seed if seed is None else resolve_seed(seed))

    def _check_pointwise(self) -> None:
        if self.diagnostics.draws * self.n > _MOST_POINTWISE:
            raise InputError(
                f"A value for each of {self.n:,} observations and {self.diagnostics.draws:,} draws would not fit in "
                f"memory. Fit again with at most {_MOST_POINTWISE // self.n:,} draws in all."
            )

    def _with_group(self, name: str, values: Floats) -> "Posterior":
        idata, like = self.idata.copy(), self.idata["posterior"]["rho"]
        coords = {**like.coords, **self.idata["observed_data"].coords}
        idata[name] = xr.Dataset({"change": ((*like.dims, "time"), values.reshape(*like.shape, -1))}, coords)
        return replace(self, idata=idata)


def load(path: PathLike) -> Posterior:
    """The posterior that `Posterior.save` wrote, with this or an earlier release."""
    return Posterior(**storage.read(path))


def _band(values: Iterable[Floats], level: float, index: pd.Index) -> pd.DataFrame:
    """The median and an equal-tailed interval of each array of draws."""
    level = check_level(level)
    rows = [np.quantile(draws, [0.5, (1 - level) / 2, (1 + level) / 2]) for draws in values]
    return pd.DataFrame(rows, index=index, columns=["estimate", "lower", "upper"])
