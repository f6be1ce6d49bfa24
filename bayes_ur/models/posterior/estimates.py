"""The numbers that a posterior gives of a constant ρ: intervals, Bayes factors, half-lives and forecasts."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from bayes_ur.advice.adviser import Candidate, advise
from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_choice, check_count, check_number
from bayes_ur.core.dates.units import period_unit
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Note, codes, warn_of
from bayes_ur.core.pacf import largest_root
from bayes_ur.core.records.interval import Estimate, Interval
from bayes_ur.core.records.traits import Traits
from bayes_ur.frequentist.half_lives.response import half_lives
from bayes_ur.models.breaks.summary import Breaks
from bayes_ur.models.components.breaks import UnknownBreaks
from bayes_ur.models.density import band, smooth_density
from bayes_ur.models.persistence import RhoPersistence
from bayes_ur.models.posterior import predictive, summaries, terms_view
from bayes_ur.models.posterior.boundary import Boundary
from bayes_ur.models.posterior.doubts import misreadings
from bayes_ur.models.posterior.evidence import Evidence
from bayes_ur.models.posterior.future import STEPS_AHEAD, forecast_notes, future_index, future_terms
from bayes_ur.models.posterior.sampled import SampledSeries, dated
from bayes_ur.models.posterior.terms import Records, posterior_terms, term_records, unit_root_terms
from bayes_ur.models.priors import NuPrior, PacfPrior, UniformPacf

if TYPE_CHECKING:
    pass

_LONGEST_HORIZON = 10_000


class Estimates(SampledSeries):
    """The estimates of a `Posterior`, which adds its pictures and exports."""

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
    def rho_prior(self) -> PacfPrior | None:
        """The prior for ρ, if the fit has one on ρ itself. It is then `pacf_prior` too."""
        return self.pacf_prior if isinstance(self._specification.persistence(self._sample), RhoPersistence) else None

    @property
    def traits(self) -> Traits:
        """What the model resists. This is for the package's own use, and may change."""
        return self._specification.traits

    def draws(self, name: str) -> Floats:
        """The draws of a variable of the posterior group, or of "half_life" in periods, one chain after another."""
        check_choice("name", name, [*map(str, self.idata["posterior"].data_vars), "half_life"])
        return self._half_lives.copy() if name == "half_life" else super().draws(name)

    def density(self, name: str = "rho") -> tuple[Floats, Floats]:
        """A grid, and the posterior density of "rho" or "nu" on it, which holds up to the ends of their range."""
        check_choice("name", name, ("rho", *filter(self._specification.estimates, self._specification.laws)))
        return smooth_density(self.draws(name), *self._boundary.bounds(name))

    def interval(self, level: float | None = None) -> Interval:
        """The highest-density interval for ρ. It is closed at 1 if the density there is as high as at its other end."""
        level, notes, method = self._probability(level), self.notes, self._specification.method
        lower, upper, close_call, by_prior = self._boundary.rho_interval(level)
        if by_prior:
            text = "The prior's density at 1 is infinite or zero, so whether the interval holds 1 is no evidence."
            notes += (Note(text, "prior_at_one"),)
        if close_call and not self.diagnostics.failed:
            notes += (
                Note(f"Whether {method} holds 1 is a close call: another seed may differ.", "close_call", method),
            )
        notes += self._specification.dynamics.interval_notes(self._draws)
        found = Interval.from_pieces(
            [(lower, upper)], self._sample, method=method, level=level, kind="credible",
            estimate=float(np.median(self.draws("rho"))), options=self._specification.options(), notes=notes,
        )  # fmt: skip
        return replace(found, seed=self.seed)

    @cached_property
    def recommended(self) -> Interval:
        """The interval to report, with its `half_life`. Its notes say what widened it, and which doubts bear on it.

        A robust fit's is widened after skew, a calm spell or a lasting bend. After a failed run it is that of `rlrt`.
        """
        return advise(self._sample, [Candidate(self.interval(), self.traits, self)]).recommended

    @cached_property
    def misreadings(self) -> tuple[Note, ...]:
        """What the fit may have misread. This is for the package's own use, and may change."""
        return misreadings(*self._fitted, self._draws)

    def tail_weight(self, level: float | None = None) -> Estimate:
        """ν with its interval, which reaches the prior's upper bound if the data allow normal tails."""
        if not (found := self._boundary.tail_weight(self._probability(level))):
            raise InputError('Gaussian errors have no ν. Fit with likelihood="student_t".')
        return found

    @property
    def probability_explosive(self) -> float:
        """P(ρ ≥ 1) in the regression. Above about 0.75, a fit that stops at 1 cannot be taken at face value."""
        return self._specification.dynamics.probability_explosive(self._draws)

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

    def largest_root(self, level: float | None = None) -> Estimate:
        """The largest modulus among the AR roots. Above order 1 it is not ρ: it sets the pace of the final decay."""
        level = self._probability(level)
        return summaries.estimate(
            "largest root", largest_root(self._draws["ar"]), level, 1.0 if self._reaches_one(level) else None
        )

    def cumulative_response(self, level: float | None = None) -> Estimate:
        """1/(1 − ρ), the sum of all responses to a unit shock. It is infinite from ρ = 1 on."""
        return self.interval(level).cumulative_response

    def half_life(self, level: float | None = None) -> Estimate:
        """The periods until the size of the impulse response first falls to a half. Infinity is a legitimate end."""
        level = self._probability(level)
        end = summaries.half_life_at_unit_root(self._draws, level) if self._reaches_one(level) else None
        found = summaries.estimate("half-life", self.draws("half_life"), level, end)
        return replace(found, unit=period_unit(self._sample.series.spacing))

    def impulse_response(self, horizon: int | None = None, level: float | None = None) -> pd.DataFrame:
        """The response to a unit shock, with an equal-tailed band. By default it runs until it has halved."""
        horizon = (
            summaries.horizon(self._draws) if horizon is None else check_count("horizon", horizon, 1, _LONGEST_HORIZON)
        )
        responses = summaries.impulse_responses(self._draws, horizon)
        return band(responses, self._probability(level), pd.RangeIndex(horizon + 1, name="horizon"))

    def forecast(
        self, steps: int = 10, level: float | None = None, seed: int | None = None, *, regressors: Any = None
    ) -> pd.DataFrame:
        """The next values, with equal-tailed bands that allow for future shocks and for uncertain parameters.

        It starts after the end of the series, even if the last values were excluded. A fit with regressors needs their
        future values in `regressors`. Any doubt about the forecast is a warning, and stays in its `attrs["notes"]`.
        """
        skipped = self._sample.series.excluded_after
        index = future_index(self._sample.index, skipped + check_count("steps", steps, 1, _LONGEST_HORIZON))
        values = self._future(future_terms(self._sample, index, regressors, skipped), seed)
        found = band(islice(values, skipped, None), self._probability(level), index[skipped:])
        found.attrs["notes"] = notes = forecast_notes(self._sample, self.notes)
        warn_of(notes)
        return found

    def missing_values(self, level: float | None = None) -> pd.DataFrame:
        """The values that were missing or excluded after the first one used, by date, with equal-tailed intervals.

        Those that were excluded at the end are forecast. A value is NaN where the fit lacks its regressors.
        """
        inside, sample = super().missing_values(level), self._sample
        count = sample.series.excluded_after
        if not count or (index := future_index(sample.index, count)).name == STEPS_AHEAD:
            return inside
        after = band(self._future(future_terms(sample, index, None, count), None), self._probability(level), index)
        return pd.concat([inside, after * np.nan if sample.terms.regressors else after])

    def terms(self, level: float | None = None, *, unit_root: bool = False) -> pd.DataFrame:
        """The slope in each regime, the sizes of known breaks, and the regressors' coefficients.

        Parameters
        ----------
        level
            The probability of the equal-tailed intervals, which average over ρ.
        unit_root
            True gives the classical estimates under ρ = 1 instead. Report those too if the interval for ρ reaches 1.

        Returns
        -------
        pandas.DataFrame
            A row for each term, such as "slope", with its `estimate`, `lower` and `upper`. A slope is per period.

        Examples
        --------
        >>> import bayes_ur as bu
        >>> post = bu.fit(bu.datasets.nelson_plosser()["real_gnp"], order=2, trend="ct", draws=300, seed=1)
        >>> print(f"{post.terms().loc['slope', 'estimate']:.0%} a year")
        3% a year
        """
        level = self._probability(level)
        return unit_root_terms(self._sample, level) if unit_root else posterior_terms(*self._fitted, self._draws, level)

    def term_lines(self, level: float | None = None) -> tuple[str, ...]:
        """A sentence for each of `terms()`. This is for the package's own use, and may change."""
        trusted = "lasting_bend" not in codes(self.notes)
        return terms_view.lines(self.term_records(level), period_unit(self._sample.series.spacing), trusted=trusted)

    def term_records(self, level: float | None = None) -> Records:
        """`terms()` as plain data, or nothing if it has none. This is for the package's own use, and may change."""
        level, sample = self._probability(level), self._sample
        try:
            table = self.terms(level)
        except InputError:
            return {}
        answer = self if level == self._level else self.at_level(level)
        doubtful = len(table) and not sample.terms.unknown_breaks and 1 in answer.recommended
        return term_records(sample, table, self.terms(level, unit_root=True) if doubtful else None, level)

    def breaks(self, level: float | None = None) -> Breaks:
        """The probabilities of each number of breaks and each date, and the likeliest breaks with their sizes."""
        return self._specification.require(UnknownBreaks).summary(self._fit(level))

    def __getstate__(self) -> dict[str, Any]:
        # The boundary may hold a compiled kernel, which cannot travel to another process.
        return {name: value for name, value in vars(self).items() if name != "_boundary"}

    @cached_property
    def _half_lives(self) -> Floats:
        return half_lives(self._draws["ar"], self._draws["theta"])

    @cached_property
    def _boundary(self) -> Boundary:
        return Boundary(
            *self._fitted, self._draws, self.sigma_floor, self.seed, self.diagnostics.ess_bulk, self._extended
        )

    def _dated_entries(self) -> dict[str, Any]:
        entries = super()._dated_entries()
        if self._sample.series.excluded_after:
            with suppress(InputError):  # the regression has no values for its gaps
                entries["missing_values"] = dated(self.missing_values())
        return entries

    def _future(self, terms: Floats, seed: int | None) -> Iterator[Floats]:
        return predictive.future_values(*self._fitted, self._draws, terms, self._generator(seed))

    def _reaches_one(self, level: float) -> bool:
        return self._specification.dynamics.stops_at_one and self._boundary.rho_interval(level).upper == 1
