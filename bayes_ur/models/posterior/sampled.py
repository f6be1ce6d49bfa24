"""What every sampled model of one series offers: its draws, its tables by date, and ArviZ's further groups."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_count, check_level, resolve_seed
from bayes_ur.core.dates.index import label, plain_labels
from bayes_ur.core.errors import InputError
from bayes_ur.core.sample import Sample
from bayes_ur.models.components.base import Figures, Fitted
from bayes_ur.models.components.observation import RecordingErrors
from bayes_ur.models.components.volatility import Volatility
from bayes_ur.models.density import band
from bayes_ur.models.draws import Draws
from bayes_ur.models.posterior import groups, predictive, summaries
from bayes_ur.models.posterior.run import SampledResult
from bayes_ur.models.specification import Specification
from bayes_ur.plots import by_date

if TYPE_CHECKING:
    import pymc as pm
    from matplotlib.figure import Figure

_MOST_POINTWISE = 200_000_000  # 1.6 GB


@dataclass(frozen=True, eq=False, repr=False)
class SampledSeries(SampledResult):
    """A series, its model, and draws from their posterior."""

    sigma_floor: float
    _sample: Sample
    _specification: Specification
    _extended: bool = False
    _level: float = 0.95  # of its intervals, where a call names no other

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
        """The trend terms: "c", "ct" or "ctt"."""
        return self._sample.trend

    @property
    def model(self) -> "pm.Model":
        """A new PyMC model of this posterior, with named variables, to extend and to sample by PyMC's own means."""
        from bayes_ur.models.build import readable_model

        return readable_model(self._sample, self._specification, self.sigma_floor)

    def at_level(self, level: float) -> Self:
        """This result, whose intervals have this probability wherever a call names no other `level`."""
        return replace(self, _level=check_level(level))

    def findings(self) -> dict[str, str]:
        """What the data asked of the model's parts, such as "skewness" or "recording errors", each with a phrase."""
        return dict(self._findings)

    def outliers(self) -> pd.Series:
        """Each observation's posterior weight, by date: about 1 for an ordinary shock, and near 0 for an outlier.

        It is the mean of (ν + 1)/(ν + e²), where e is its error over its scale, and 0 for a recording error.
        """
        rows = self._specification.dynamics.rows(self._sample)
        return pd.Series(
            self._fit().average(predictive.precision_weights)[rows], self._sample.index[rows], name="weight"
        )

    def volatility(self, level: float | None = None) -> pd.DataFrame:
        """The scale of the shocks, σ·√v, by date and in the units of the series, with an equal-tailed band."""
        return self._specification.require(Volatility).table(self._fit(level))

    def recording_errors(self) -> pd.DataFrame:
        """By date, the `probability` that the value is a recording error, and its `cleaned` value, a posterior mean."""
        return self._specification.require(RecordingErrors).table(self._fit())

    def missing_values(self, level: float | None = None) -> pd.DataFrame:
        """The values that were missing or excluded, by date, with equal-tailed intervals.

        They are NaN where a regressor is missing too.
        """
        if not self._sample.has_gaps:
            return band([], self._probability(level), self._sample.index[:0])
        return self._specification.dynamics.missing_values(self._fit(level))

    def plot_outliers(self) -> "Figure":
        """The series with its outliers marked, over the weight of each observation."""
        rows = self._specification.dynamics.rows(self._sample)
        return by_date.weighted_series(self._sample, rows, self.outliers().to_numpy())

    def plot_volatility(self, level: float | None = None) -> "Figure":
        """The series, over the scale of its shocks with a band."""
        return self._specification.require(Volatility).plot(self._fit(level))

    def plot_recording_errors(self) -> "Figure":
        """The series with its likely recording errors and their cleaned values, over each date's probability."""
        return self._specification.require(RecordingErrors).plot(self._fit())

    def plot_missing_values(self, level: float | None = None) -> "Figure":
        """The series, with a band across each gap."""
        return by_date.missing_values(self._sample, self.missing_values(level), self._probability(level))

    def with_log_likelihood(self, order: int | None = None) -> Self:
        """This posterior with the group `log_likelihood`, for ArviZ's LOO.

        To compare fits of different orders, give each the highest as `order`: all then predict the same dates.
        The groups `observed_data` and `posterior_predictive` keep to those dates too.
        """
        rows = self._pointwise_rows(
            self.order if order is None else check_count("order", order, self.order, self.n - 2)
        )
        found = self._with_group("log_likelihood", predictive.log_likelihoods(*self._fitted, self._draws, rows), rows)
        if "posterior_predictive" not in self.idata:
            return found
        predicted, times = self.idata["posterior_predictive"].to_dataset(), found.idata["log_likelihood"]["time"]
        if predicted.sizes["time"] < len(times):
            return found.with_predictive()
        found.idata["posterior_predictive"] = predicted.sel(time=times)
        return found

    def with_predictive(self, seed: int | None = None) -> Self:
        """This posterior with the group `posterior_predictive`: each change drawn anew, given the series before it."""
        rows = self._pointwise_rows(self.order)
        if "log_likelihood" in self.idata:
            times = pd.Index(plain_labels(self._sample.index)[rows])
            rows = rows[times.isin(self.idata["log_likelihood"]["time"].to_numpy())]
        changes = predictive.predicted_changes(*self._fitted, self._draws, rows, self._generator(seed))
        return self._with_group("posterior_predictive", changes, rows)

    @property
    def _fitted(self) -> tuple[Sample, Specification]:
        return self._sample, self._specification

    @cached_property
    def _draws(self) -> Draws:
        return groups.draws_of(self.idata["posterior"].to_dataset(), *self._fitted)

    @cached_property
    def _findings(self) -> dict[str, str]:
        return {name: words for part in self._specification.parts for name, words in part.findings(self._fit()).items()}

    def _probability(self, level: float | None) -> float:
        return self._level if level is None else check_level(level)

    def _fit(self, level: float | None = None) -> Fitted:
        histories = partial(predictive.thinned_histories, *self._fitted, self._draws)
        return Fitted(self._sample, self._draws, self.idata, self._probability(level), histories)

    def _parameters(self, level: float) -> dict[str, Any]:
        """The estimates of the parts' parameters, as plain data."""
        return {
            name: asdict(summaries.estimate(variable.words, self._draws[name], level))
            for name, variable in self._specification.variables.items()
            if variable.words
        }

    def _dated_entries(self) -> dict[str, Any]:
        """The parts' tables by date, as plain data. One that the model does not have is None."""
        tables = {
            name: table for part in self._specification.parts for name, table in part.dated_entries(self._fit()).items()
        }
        absent = {"outliers": self._light(), "missing_values": None, "recording_errors": None}
        return absent | {name: dated(table) for name, table in tables.items()}

    def _figures(self) -> Figures:
        parts = (*self._specification.further_parts, self._specification.dynamics)
        return {caption: draw for part in parts for caption, draw in part.figures(self._fit()).items()}

    def _light(self) -> list[dict[str, Any]]:
        """The observations of little weight, the least first."""
        weights = self.outliers()
        return dated(weights[weights < by_date.OUTLIER_WEIGHT].sort_values().to_frame())

    def _generator(self, seed: int | None) -> np.random.Generator:
        return np.random.default_rng(self.seed if seed is None else resolve_seed(seed))

    def _pointwise_rows(self, order: int) -> np.ndarray:
        if self.diagnostics.draws * self.n > _MOST_POINTWISE:
            raise InputError(
                f"A value for each of {self.n:,} observations and {self.diagnostics.draws:,} draws would not fit in "
                f"memory. Fit again with at most {_MOST_POINTWISE // self.n:,} draws in all."
            )
        return predictive.predicted_rows(*self._fitted, order)

    def _with_group(self, name: str, values: Floats, rows: np.ndarray) -> Self:
        idata = self.idata.copy()
        idata["observed_data"] = observed = groups.observed_group(self._sample, rows)
        idata[name] = groups.pointwise_group(values, observed["time"].variable, self.idata["posterior"])
        return replace(self, idata=idata)


def dated(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table by date as plain data."""
    return [{"date": label(table.index, at), **row} for at, row in enumerate(table.to_dict("records"))]
