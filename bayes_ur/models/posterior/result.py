"""The result of `fit`, and all that can be asked of it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property, partial
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_choice, check_count, check_level, check_number, resolve_seed
from bayes_ur.core.dates.index import label
from bayes_ur.core.dates.units import period_unit
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Note, terminal_text, warn_of
from bayes_ur.core.pacf import largest_root
from bayes_ur.core.records.interval import Estimate, Interval, format_rho, percent
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.half_lives.response import half_lives
from bayes_ur.models.breaks.summary import Breaks, summarise_breaks
from bayes_ur.models.compatibility import group_of
from bayes_ur.models.components.observation import LIKELY
from bayes_ur.models.density import smooth_density
from bayes_ur.models.draws import Draws
from bayes_ur.models.posterior import groups, pictures, predictive, storage, summaries, view
from bayes_ur.models.posterior.boundary import Boundary
from bayes_ur.models.posterior.diagnostics import Diagnostics, diagnose
from bayes_ur.models.posterior.doubts import notes_on
from bayes_ur.models.posterior.evidence import Evidence
from bayes_ur.models.posterior.future import future_index, future_terms
from bayes_ur.models.posterior.netcdf import plain_labels
from bayes_ur.models.priors import NuPrior, PacfPrior, UniformPacf
from bayes_ur.models.specification import Specification
from bayes_ur.plots import by_date
from bayes_ur.plots import posterior as plots
from bayes_ur.render.exports import interval_record, sample_record
from bayes_ur.render.files import PathLike
from bayes_ur.render.result import Result, View

if TYPE_CHECKING:
    import pymc as pm
    from matplotlib.figure import Figure

# A Bayes factor depends on its alternative, so several are always shown. Monthly data need the last two.
LOWER_BOUNDS = (-1.0, 0.0, 0.5, 0.8, 0.95, 0.99)
_MOST_POINTWISE = 200_000_000  # 1.6 GB
_LONGEST_HORIZON = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class Posterior(Result):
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
    _extended: bool = False
    _level: float = 0.95  # of its tables

    @classmethod
    def from_pymc(cls, idata: Any, *, like: "Posterior", extended: bool = True) -> "Posterior":
        """The posterior whose draws `pm.sample` gave for `like.model`, or for a model that extends it.

        Its summaries read the draws as parameters of `like`'s model, and know nothing of what was added. A Bayes factor
        needs the density too, so it is given only if `extended` is False.
        """
        if not isinstance(like, Posterior):
            raise InputError(f"like must be the Posterior whose model was sampled, not a {type(like).__name__}.")
        return cls._with_draws_of(like, idata, bool(extended))

    @property
    def n(self) -> int:
        """The number of observed values."""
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
        """The law of the errors: "student_t", "skew_t" or "gaussian"."""
        return self._specification.shocks.name

    @property
    def parametrisation(self) -> str:
        """The kind of parameters: "pacf" or "regression"."""
        return self._specification.dynamics.name

    @property
    def nu_prior(self) -> NuPrior | None:
        """The prior for ν, unless the errors are Gaussian."""
        return self._specification.keywords().get("nu_prior")

    @property
    def pacf_prior(self) -> PacfPrior | None:
        """The prior for the partial autocorrelations, unless this is the regression."""
        return self._specification.keywords().get("pacf_prior")

    @property
    def traits(self) -> Traits:
        """What the model resists. This is for the package's own use, and may change."""
        return self._specification.traits

    @property
    def model(self) -> "pm.Model":
        """A new PyMC model of this posterior, with named variables, to extend and to sample by PyMC's own means."""
        from bayes_ur.models.build import readable_model

        return readable_model(self._sample, self._specification, self.sigma_floor)

    def draws(self, name: str) -> Floats:
        """The draws of a variable of the posterior group, or of "half_life" in periods, one chain after another."""
        check_choice("name", name, [*map(str, self.idata["posterior"].data_vars), "half_life"])
        if name in self.idata["posterior"]:
            return np.concatenate(self.idata["posterior"][name].to_numpy())
        return half_lives(self._draws["ar"], self._draws["theta"])

    def density(self, name: str = "rho") -> tuple[Floats, Floats]:
        """A grid, and the posterior density of "rho" or "nu" on it, which holds up to the ends of their range."""
        check_choice("name", name, ("rho", *filter(self._specification.estimates, self._specification.laws)))
        return smooth_density(self.draws(name), *self._boundary.bounds(name))

    def interval(self, level: float = 0.95) -> Interval:
        """The highest-density interval for ρ. It is closed at 1 if the density there is as high as at its other end."""
        level, notes, method = check_level(level), self.notes, self._specification.method
        lower, upper, close_call, by_prior = self._boundary.rho_interval(level)
        if by_prior:
            text = "The prior's density at 1 is infinite or zero, so whether the interval holds 1 is no evidence."
            notes += (Note(text, "prior_at_one"),)
        if close_call:
            notes += (
                Note(f"Whether {method} holds 1 is a close call: another seed may differ.", "close_call", method),
            )
        if not self.pacf_prior:
            notes += (Note(f"Under the flat prior, P(ρ ≥ 1) = {self.probability_explosive:.2f}.", "flat_prior"),)
        found = Interval.from_pieces(
            [(lower, upper)], self._sample, method=method, level=level, kind="credible",
            estimate=float(np.median(self.draws("rho"))), options=self._specification.options(), notes=notes,
        )  # fmt: skip
        return replace(found, seed=self.seed)

    def tail_weight(self, level: float = 0.95) -> Estimate:
        """ν with its interval, which reaches the prior's upper bound if the data allow normal tails."""
        level = check_level(level)
        self._require("nu", 'Gaussian errors have no ν. Fit with likelihood="student_t".')
        ends = self._boundary.nu_interval(level) if self._specification.estimates("nu") else self._boundary.bounds("nu")
        return Estimate("tail weight ν", float(np.median(self.draws("nu"))), *ends, level)

    @property
    def probability_explosive(self) -> float:
        """P(ρ ≥ 1) in the regression. Above about 0.75, a fit that stops at 1 cannot be taken at face value."""
        if self.pacf_prior:
            raise InputError('This model stops at ρ = 1. Use unit_root(), or fit with parametrisation="regression".')
        return float(np.mean(self.draws("rho") >= 1))

    def unit_root(
        self, lower: float = -1.0, prior_probability: float = 0.5, *, against: PacfPrior | None = None
    ) -> Evidence:
        """The evidence for a unit root, φ₁ = 1, against φ₁ ~ Uniform(`lower`, 1), whatever prior φ₁ was sampled under.

        A wide alternative favours the unit root, so look at several values of `lower`. It bounds φ₁, and not ρ.
        `against` takes any prior on persistence in its place.
        """
        if against is not None and (lower != -1 or not isinstance(against, PacfPrior)):
            raise InputError("against takes a prior such as bayes_ur.priors.UniformRho(0.5), in place of lower.")
        alternative = against or UniformPacf(check_number("lower", lower, -1, 1, ends="[)"))
        return self._boundary.unit_root(alternative, prior_probability)

    def normal_tails(self, prior_probability: float = 0.5) -> Evidence:
        """The evidence for nearly normal tails, ν = ν*, against the uniform prior below ν* (Lucas, section 4.4)."""
        return self._boundary.normal_tails(prior_probability)

    def largest_root(self, level: float = 0.95) -> Estimate:
        """The largest modulus among the AR roots. Above order 1 it is not ρ: it sets the pace of the final decay."""
        level = check_level(level)
        return summaries.estimate(
            "largest root", largest_root(self._draws["ar"]), level, 1.0 if self._reaches_one(level) else None
        )

    def cumulative_response(self, level: float = 0.95) -> Estimate:
        """1/(1 − ρ), the sum of all responses to a unit shock. It is infinite from ρ = 1 on."""
        return self.interval(level).cumulative_response

    def half_life(self, level: float = 0.95) -> Estimate:
        """The periods until the size of the impulse response first falls to a half. Infinity is a legitimate end."""
        level = check_level(level)
        end = summaries.half_life_at_unit_root(self._draws, level) if self._reaches_one(level) else None
        found = summaries.estimate("half-life", self.draws("half_life"), level, end)
        return replace(found, unit=period_unit(self._sample.series.spacing))

    def impulse_response(self, horizon: int | None = None, level: float = 0.95) -> pd.DataFrame:
        """The response to a unit shock, with an equal-tailed band. By default it runs until it has halved."""
        horizon = (
            summaries.horizon(self._draws) if horizon is None else check_count("horizon", horizon, 1, _LONGEST_HORIZON)
        )
        responses = summaries.impulse_responses(self._draws, horizon)
        return summaries.band(responses, level, pd.RangeIndex(horizon + 1, name="horizon"))

    def forecast(
        self, steps: int = 10, level: float = 0.95, seed: int | None = None, *, regressors: Any = None
    ) -> pd.DataFrame:
        """The next values, with equal-tailed bands that allow for future shocks and for uncertain parameters.

        A fit with regressors needs their future values in `regressors`.
        """
        index = future_index(self._sample.index, check_count("steps", steps, 1, _LONGEST_HORIZON))
        terms = future_terms(self._sample, index, regressors)
        return summaries.band(
            predictive.future_values(*self._fitted, self._draws, terms, self._generator(seed)), level, index
        )

    def outliers(self) -> pd.Series:
        """Each observation's posterior weight, by date: about 1 for an ordinary shock, and near 0 for an outlier.

        It is the mean of (ν + 1)/(ν + e²), where e is its error over its scale, and 0 for a recording error.
        """
        rows = self._specification.dynamics.rows(self._sample)
        return pd.Series(self._average(predictive.precision_weights)[rows], self._sample.index[rows], name="weight")

    def volatility(self, level: float = 0.95) -> pd.DataFrame:
        """The scale of the shocks, σ·√v, by date and in the units of the series, with an equal-tailed band."""
        self._require("reaction", 'This model holds the volatility at σ. Fit with robust=True, or volatility="garch".')
        scales = predictive.scales(*self._fitted, predictive.thinned(self._sample, self._draws))
        return summaries.band(scales.T, level, self._sample.index)

    def recording_errors(self) -> pd.DataFrame:
        """By date, the `probability` that the value is a recording error, and its `cleaned` value, a posterior mean."""
        self._require(
            "outlier_share", "This model has no recording errors. Fit with robust=True, or recording_errors=True."
        )
        sample = self._sample
        chances, corrections = self._average(lambda history: np.stack([history.wrong, history.corrections], axis=1))
        columns = {"probability": chances, "cleaned": sample.values - corrections * sample.scale}
        return pd.DataFrame(columns, sample.index)[sample.observed]

    def missing_values(self, level: float = 0.95) -> pd.DataFrame:
        """The values that were missing or excluded, by date, with equal-tailed intervals.

        They are NaN where a regressor is missing too.
        """
        gaps, regressors = ~self._sample.observed, self._sample.terms.regressors
        if not gaps.any():
            return summaries.band([], level, self._sample.index[:0])
        if "gaps" not in self._draws:
            raise InputError('The regression leaves out the rows that touch a gap. Fit with parametrisation="pacf".')
        found = summaries.band(self.draws("missing_value").T, level, self._sample.index[gaps])
        if regressors:
            found[np.isnan(regressors.values[:, gaps]).any(axis=0)] = np.nan
        return found

    def breaks(self, level: float = 0.95) -> Breaks:
        """The probabilities of each number of breaks and each date, and the likeliest breaks with their sizes."""
        self._require("break_count", 'This fit did not search for breaks. Fit with breaks="auto".')
        unbroken = self.idata["sample_stats"]["rho_without_breaks"].to_numpy().ravel()
        return summarise_breaks(self._sample, self._draws | {"rho_without_breaks": unbroken}, level)

    def findings(self) -> dict[str, str]:
        """What the data asked of the model's parts, such as "skewness" or "recording errors", each with a phrase."""
        return dict(self._findings)

    def with_log_likelihood(self, order: int | None = None) -> "Posterior":
        """This posterior with the group `log_likelihood`, for ArviZ's LOO.

        To compare fits of different orders, give each the highest as `order`: all then predict the same dates.
        """
        rows = self._pointwise_rows(
            self.order if order is None else check_count("order", order, self.order, self.n - 2)
        )
        return self._with_group("log_likelihood", predictive.log_likelihoods(*self._fitted, self._draws, rows), rows)

    def with_predictive(self, seed: int | None = None) -> "Posterior":
        """This posterior with the group `posterior_predictive`: each change drawn anew, given the series before it."""
        rows = self._pointwise_rows(self.order)
        changes = predictive.predicted_changes(*self._fitted, self._draws, rows, self._generator(seed))
        return self._with_group("posterior_predictive", changes, rows)

    def plot(self, level: float | None = None) -> "Figure":
        """ρ and ν, each with its prior and its interval."""
        level = self._level if level is None else level
        nu = self.tail_weight(level) if self._specification.estimates("nu") else None
        return pictures.marginals(*self._fitted, self.density, self._rho(level), nu)

    def plot_joint(self) -> "Figure":
        """Contours of the joint posterior of ρ and ν (Lucas, Figures 4.4 to 4.7)."""
        if not self._specification.estimates("nu"):
            raise InputError("The joint plot needs Student-t errors whose ν is estimated.")
        return plots.joint(self.draws("rho"), self.draws("nu"), title=self._sample.title)

    def plot_outliers(self) -> "Figure":
        """The series with its outliers marked, over the weight of each observation."""
        rows = self._specification.dynamics.rows(self._sample)
        return by_date.weighted_series(self._sample, rows, self.outliers().to_numpy())

    def plot_volatility(self, level: float = 0.95) -> "Figure":
        """The series, over the scale of its shocks with a band."""
        return by_date.volatility(self._sample, self.volatility(level), level)

    def plot_recording_errors(self) -> "Figure":
        """The series with its likely recording errors and their cleaned values, over each date's probability."""
        return by_date.recording_errors(self._sample, self.recording_errors(), LIKELY)

    def plot_missing_values(self, level: float = 0.95) -> "Figure":
        """The series, with a band across each gap."""
        return by_date.missing_values(self._sample, self.missing_values(level), level)

    def plot_breaks(self, level: float = 0.95) -> "Figure":
        """The series and its fitted mean with a band, over the probability of a break at each date."""
        return self.breaks(level).plot()

    def plot_impulse_response(self, horizon: int | None = None, level: float = 0.95) -> "Figure":
        """The impulse response with its band."""
        title = f"{self._sample.title}: impulse response with its {percent(check_level(level))} band"
        unit = period_unit(self._sample.series.spacing)
        return plots.impulse_response(self.impulse_response(horizon, level), unit, title=title)

    def plot_forecast(
        self, steps: int = 10, level: float = 0.95, seed: int | None = None, *, regressors: Any = None
    ) -> "Figure":
        """The end of the series, and its forecast with a band."""
        return pictures.forecast(self._sample, self.forecast(steps, level, seed, regressors=regressors), level)

    def plot_bayes_factor(self) -> "Figure":
        """The Bayes factor for a unit root, against the lower bound of its alternative."""
        return pictures.bayes_factors(self._sample, self.unit_root)

    def save(self, path: PathLike) -> None:
        """Write a netCDF file that `bayes_ur.load` opens. A write that fails leaves an existing file whole."""
        storage.write({field.name: getattr(self, field.name) for field in fields(self)}, path)

    def to_dict(self, level: float = 0.95) -> dict[str, Any]:
        """The main results as plain data. What does not apply to the model is None."""
        found: dict[str, Any] = {"unit_root": None, "normal_tails": None}
        with suppress(InputError):  # which says that this model has no such Bayes factor
            found["unit_root"] = [{"lower": lower, **self.unit_root(lower).to_dict()} for lower in LOWER_BOUNDS]
        with suppress(InputError):
            found["normal_tails"] = self.normal_tails().to_dict()
        return self._estimates(level) | found | {
            "probability_explosive": None if self.pacf_prior else self.probability_explosive,
            "sigma_floor": self.sigma_floor,
            "diagnostics": asdict(self.diagnostics),
            "findings": self.findings(),
            "break_search": self.breaks(level).to_dict() if "break_count" in self._draws else None,
        }  # fmt: skip

    def at_level(self, level: float) -> "Posterior":
        """This posterior, with intervals of this probability in its exports and in the report."""
        return replace(self, _level=check_level(level))

    def to_records(self) -> list[dict[str, Any]]:
        """`to_dict()` with the series and its outliers, in a list, as under "results" in the command's JSON."""
        level = self._level
        heading = sample_record(self._sample) | {"level": level, "seed": self.seed, "notes": list(self.notes)}
        tables = {
            "missing_value": self.missing_values,
            "outlier_share": lambda _: self.recording_errors().query("probability > 0.1"),
        }
        missing, errors = (
            _dated(table(level)) if name in self.idata["posterior"] else None for name, table in tables.items()
        )
        dated = {"outliers": self._light(), "missing_values": missing, "recording_errors": errors}
        return [heading | self.to_dict(level) | dated | {"intervals": [interval_record(self.interval(level))]}]

    def to_frame(self) -> pd.DataFrame:
        """A row for each quantity, with its median and interval. The half-life counts periods of the given `unit`."""
        heading = sample_record(self._sample) | {"seed": self.seed}
        return view.frame(heading, self._estimates(self._level), period_unit(self._sample.series.spacing))

    def view(self) -> View:
        """What it shows of itself. This is for the package's own use, and may change."""
        level = self._level
        blocks = [
            f"{self._specification}.",
            *view.blocks(self.to_dict(level), period_unit(self._sample.series.spacing)),
        ]
        if "break_count" in self._draws:
            blocks[2:2] = self.breaks(level).view().blocks
        blocks += [view.lightest(self._light()), f"Sampler: {self.diagnostics}."]
        figures: dict[str, Callable[[], Figure]] = {
            "The posterior and the prior": partial(self.plot, level),
            "The response to a shock": partial(self.plot_impulse_response, None, level),
        }
        further: dict[str, tuple[str, Callable[[], Figure]]] = {
            "reaction": ("The volatility by date", partial(self.plot_volatility, level)),
            "outlier_share": ("The probability of a recording error by date", self.plot_recording_errors),
            "gaps": ("The missing values", partial(self.plot_missing_values, level)),
            "break_count": (
                "The fitted mean, and the probability of a break by date",
                partial(self.plot_breaks, level),
            ),
        }
        figures |= dict(figure for name, figure in further.items() if name in self._draws)
        return View("Posterior", self._sample.describe(), blocks, self.interval(level).notes, figures, self.seed)

    def __repr__(self) -> str:
        rho = self.interval()
        lines = [
            f"Posterior of {self._sample.describe()}",
            f"{self._specification}; seed {self.seed}",
            f"ρ, the sum of the AR coefficients: {format_rho(rho.estimate)}, 95% {rho.format_pieces()}",
            repr(self.tail_weight()) if self.nu_prior else "",
            view.findings_sentence(self._findings, self._draws),
            self.breaks().describe() if "break_count" in self._draws else "",
            str(self.diagnostics),
            *(f"Note: {note}" for note in rho.notes),
        ]
        return "\n".join(map(terminal_text, filter(None, lines)))

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"

    @property
    def _fitted(self) -> tuple[Sample, Specification]:
        return self._sample, self._specification

    @cached_property
    def _draws(self) -> Draws:
        return groups.draws_of(self.idata["posterior"].to_dataset(), *self._fitted)

    @cached_property
    def _boundary(self) -> Boundary:
        return Boundary(
            *self._fitted, self._draws, self.sigma_floor, self.seed, self.diagnostics.ess_bulk, self._extended
        )

    @cached_property
    def _findings(self) -> dict[str, str]:
        return predictive.findings(*self._fitted, self._draws)

    def _require(self, name: str, refusal: str) -> None:
        if name not in self._draws:
            raise InputError(refusal)

    def _reaches_one(self, level: float) -> bool:
        return bool(self.pacf_prior) and self._boundary.rho_interval(level).upper == 1

    def _rho(self, level: float) -> Estimate:
        found = self.interval(level)
        return Estimate("ρ, the sum of the AR coefficients", found.estimate, found.lower, found.upper, found.level)

    def _estimates(self, level: float) -> dict[str, Any]:
        model, level = self._specification, check_level(level)
        return {
            "method": model.method,
            "likelihood": self.likelihood,
            "parametrisation": self.parametrisation,
            "options": model.options(),
            "rho": asdict(self._rho(level)),
            "nu": asdict(self.tail_weight(level)) if self.nu_prior else None,
            "largest_root": asdict(self.largest_root(level)),
            "cumulative_response": asdict(self.cumulative_response(level)),
            "half_life": asdict(self.half_life(level)),
            "parameters": {
                name: asdict(summaries.estimate(variable.words, self.draws(name), level))
                for name, variable in model.variables.items()
                if variable.words
            },
        }

    def _light(self) -> list[dict[str, Any]]:
        """The observations of little weight, the least first."""
        weights = self.outliers()
        return _dated(weights[weights < by_date.OUTLIER_WEIGHT].sort_values().to_frame())

    def _average(self, quantity: Callable[..., Floats]) -> Floats:
        return predictive.average(*self._fitted, predictive.thinned(self._sample, self._draws), quantity)

    def _generator(self, seed: int | None) -> np.random.Generator:
        return np.random.default_rng(self.seed if seed is None else resolve_seed(seed))

    def _pointwise_rows(self, order: int) -> np.ndarray:
        if self.diagnostics.draws * self.n > _MOST_POINTWISE:
            raise InputError(
                f"A value for each of {self.n:,} observations and {self.diagnostics.draws:,} draws would not fit in "
                f"memory. Fit again with at most {_MOST_POINTWISE // self.n:,} draws in all."
            )
        return predictive.predicted_rows(*self._fitted, order)

    def _with_group(self, name: str, values: Floats, rows: np.ndarray) -> "Posterior":
        idata = self.idata.copy()
        idata[name] = groups.pointwise_group(values, plain_labels(self._sample.index)[rows], self.idata["posterior"])
        return replace(self, idata=idata)

    def _with_draws_of(self, idata: Any, extended: bool) -> "Posterior":
        group, own = group_of(idata, "posterior"), self.idata["posterior"]
        shapes = {name: values.shape[2:] for name, values in group.data_vars.items()}
        if lacking := [str(name) for name, values in own.data_vars.items() if shapes.get(name) != values.shape[2:]]:
            raise InputError(
                f"These are not draws of this posterior's model: they lack {', '.join(lacking)}, or its shape."
            )
        statistics = {
            str(name): values.to_numpy() for name, values in group_of(idata, "sample_stats").items() if values.ndim == 2
        }
        found = posterior_of(group, statistics, *self._fitted, self.sigma_floor, self.seed)
        warn_of(found.notes)
        return replace(found, _extended=extended)


def posterior_of(
    group: xr.Dataset,
    statistics: Mapping[str, Any],
    sample: Sample,
    model: Specification,
    sigma_floor: float,
    seed: int,
) -> Posterior:
    """The posterior with these named draws, whichever sampler made them, and every doubt about it."""
    draws = groups.draws_of(group, sample, model)
    watched = [draws.rho, draws["sigma"], *(values for part in model.parts for values in part.watched(draws))]
    diagnostics = diagnose([values.reshape(group.sizes["chain"], -1) for values in watched], statistics)
    notes = notes_on(sample, model, draws, diagnostics, sigma_floor)
    tree = groups.data_tree(group, statistics, sample, model)
    return Posterior(tree, diagnostics, seed, sigma_floor, notes, sample, model)


def _dated(table: pd.DataFrame) -> list[dict[str, Any]]:
    return [{"date": label(table.index, at), **row} for at, row in enumerate(table.to_dict("records"))]
