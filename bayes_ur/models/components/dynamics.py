"""How a shock lasts: an autoregression in its partial autocorrelations or as a regression, and a moving average."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.errors import Declined, InputError
from bayes_ur.core.notes import Doubt, Note
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.regression import complete_rows
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.derive import with_terms
from bayes_ur.models.components.base import Figures, Fitted, Named, Part, Paths, Switch, Variable, excludes_zero, signed
from bayes_ur.models.density import band
from bayes_ur.models.laws import Beta, Law
from bayes_ur.models.persistence import Persistence
from bayes_ur.models.priors import BetaPacf, PacfPrior, ThetaPrior, UniformPacf, UniformRho
from bayes_ur.plots import by_date

_AR = Variable("ar", dimension="lag")


@dataclass(frozen=True)
class Pacf(Part):
    """The series is its mean plus an autoregression u that starts from its stationary law, and stops at ρ = 1."""

    prior: PacfPrior

    name: ClassVar[str] = "pacf"
    stops_at_one: ClassVar[bool] = True
    switch = Switch("parametrisation", name)
    prior_keyword, prior_kind = "pacf_prior", PacfPrior
    variables = (_AR, Variable("pacf", dimension="lag"))

    def rival_priors(self, *, few: bool) -> dict[Any, str]:
        many = (*map(UniformPacf, (0, 0.5, 0.8)), BetaPacf(5, 1), BetaPacf(0.5, 0.5), UniformRho())
        return dict.fromkeys([UniformPacf(), UniformPacf(0.5)] if few else many, "")

    def doubts(self, sample: Sample) -> tuple[Doubt, ...]:
        return self.prior.doubts()

    def persistence(self, sample: Sample, theta: Law) -> Persistence | None:
        """The prior on persistence, if it is a proper one."""
        return self.prior.persistence(sample.order, sample.n, theta)

    def prepare(self, sample: Sample) -> Sample:
        """The sample with the terms that this kind of autoregression needs."""
        return sample

    def rows(self, sample: Sample) -> Positions:
        """The positions of the observations that have a prediction error."""
        return np.flatnonzero(sample.observed)

    def removed(self, sample: Sample, ar: Any) -> Any:
        """What standardising the series took from the terms' coefficients."""
        return sample.removed

    def mean_coefficients(self, sample: Sample, draws: Named) -> Floats:
        """The draws of the coefficients of the series' mean, in its own units."""
        return draws["terms"] * sample.scale + sample.removed

    def filtered(self, sample: Sample, draws: Named, y: Floats, means: Floats) -> tuple[Floats, Floats]:
        """What the filter runs over, and its partial autocorrelations, for each draw of the values and their mean."""
        return y - means, draws["pacf"]

    def last_lags(self, sample: Sample, filtered: Floats) -> Floats:
        """The lags that a forecast starts from, given the filter's."""
        return filtered

    def step(self, paths: Paths, draws: Named, rng: np.random.Generator) -> None:
        paths.value = _advance(paths, draws, 0.0) + paths.mean

    def probability_explosive(self, draws: Named) -> float:
        """P(ρ ≥ 1), where ρ can exceed 1."""
        raise InputError('This model stops at ρ = 1. Use unit_root(), or fit with parametrisation="regression".')

    def interval_notes(self, draws: Named) -> tuple[Note, ...]:
        """What must be said beside its interval for ρ."""
        return ()

    def missing_values(self, fit: Fitted) -> pd.DataFrame:
        """The values in the gaps with their bands, and NaN where a regressor is missing too."""
        gaps, regressors = ~fit.sample.observed, fit.sample.terms.regressors
        values = np.concatenate(fit.idata["posterior"]["missing_value"].to_numpy())
        found = band(values.T, fit.level, fit.sample.index[gaps])
        if regressors:
            found[np.isnan(regressors.values[:, gaps]).any(axis=0)] = np.nan
        return found

    def dated_entries(self, fit: Fitted) -> dict[str, Any]:
        return {"missing_values": self.missing_values(fit)} if fit.sample.has_gaps else {}

    def figures(self, fit: Fitted) -> Figures:
        if not fit.sample.has_gaps:
            return {}
        return {"The missing values": lambda: by_date.missing_values(fit.sample, self.missing_values(fit), fit.level)}

    def __str__(self) -> str:
        return str(self.prior)


@dataclass(frozen=True)
class Regression(Part):
    """Lucas's regression on the lags, with flat priors. It takes the first values as given, and ρ can exceed 1."""

    name: ClassVar[str] = "regression"
    stops_at_one: ClassVar[bool] = False
    switch = Switch("parametrisation", name)
    variables = (_AR,)
    traits = Traits.FREE_OF_START

    def persistence(self, sample: Sample, theta: Law) -> Persistence | None:
        return None

    def prepare(self, sample: Sample) -> Sample:
        terms = sample.terms
        if terms.regressors:
            raise Declined(
                "bayes_regression", "regressors", "its terms are those of the equation, and not of the mean."
            )
        if set(terms.slope_breaks) <= set(terms.breaks):
            return sample
        # In the equation, a change in the slope of the mean also shifts the constant.
        return with_terms(sample, replace(terms, breaks=tuple(sorted({*terms.breaks, *terms.slope_breaks}))))

    def rows(self, sample: Sample) -> Positions:
        """It conditions on the first `order` values of each regime, after each gap, and after a slip of the seasons."""
        starts = np.array([0, *sample.terms.breaks, sample.length])
        given = np.append(starts, sample.terms.slips)[:, None] + np.arange(sample.order)
        rows = np.setdiff1d(complete_rows(sample.values, sample.order), given)
        if not np.histogram(rows, starts)[0].all():
            raise InputError(
                f"The regression needs more than {sample.order} observations between breaks, and after the last. "
                'Drop a break, or use parametrisation="pacf".'
            )
        return rows

    def removed(self, sample: Sample, ar: Any) -> Any:
        """What standardising took from the mean, passed through the AR filter into the equation's own terms."""
        matrix, rows = sample.terms.matrix(sample.length), self.rows(sample)
        varying = matrix[:, 1:] @ sample.removed[1:]  # a huge constant would drown the others' digits
        sizes = np.abs(matrix).max(axis=0)  # t² dwarfs the constant
        lags = varying[rows[:, None] - np.arange(1, sample.order + 1)]
        lagged = np.linalg.lstsq(matrix[rows] / sizes, lags)[0] / sizes[:, None]
        lagged[0] += sample.removed[0]
        return sample.removed - ar @ lagged.T

    def mean_coefficients(self, sample: Sample, draws: Named) -> Floats:
        raise InputError('The regression has the terms of its equation, not of the mean. Use parametrisation="pacf".')

    def filtered(self, sample: Sample, draws: Named, y: Floats, means: Floats) -> tuple[Floats, Floats]:
        """The regression's errors, with a partial autocorrelation of zero, since they are white noise."""
        errors, order, length = y - means, sample.order, y.shape[1]
        for lag in range(1, order + 1):
            errors[:, order:] -= draws["ar"][:, lag - 1, None] * y[:, order - lag : length - lag]
        return errors, np.zeros((len(y), 1))

    def last_lags(self, sample: Sample, filtered: Floats) -> Floats:
        if not sample.observed[-sample.order :].all() or (sample.terms.slips > sample.length - sample.order).any():
            raise InputError(
                f"The regression forecasts from the last {sample.order} values, and one is missing or a holiday. "
                'Fit with parametrisation="pacf".'
            )
        return np.tile(sample.standardised[: -sample.order - 1 : -1], (len(filtered), 1))

    def step(self, paths: Paths, draws: Named, rng: np.random.Generator) -> None:
        paths.value = _advance(paths, draws, paths.mean)

    def probability_explosive(self, draws: Named) -> float:
        return float(np.mean(draws["ar"].sum(axis=1) >= 1))

    def interval_notes(self, draws: Named) -> tuple[Note, ...]:
        return (Note(f"Under the flat prior, P(ρ ≥ 1) = {self.probability_explosive(draws):.2f}.", "flat_prior"),)

    def missing_values(self, fit: Fitted) -> pd.DataFrame:
        raise InputError('The regression leaves out the rows that touch a gap. Fit with parametrisation="pacf".')

    def entries(self, fit: Fitted) -> dict[str, Any]:
        return {"probability_explosive": self.probability_explosive(fit.draws)}

    def __str__(self) -> str:
        return "flat prior on the regression coefficients"


@dataclass(frozen=True)
class MovingAverage(Part):
    """The series holds u[t] + θ·u[t − 1]. u[0], the `presample` value, is a parameter."""

    prior: ThetaPrior

    slot, switch = "moving_average", Switch("moving_average")
    prior_keyword, prior_kind = "theta_prior", ThetaPrior
    variables = (Variable("theta", "moving average θ", neutral=0.0), Variable("presample", in_units=True))
    traits = Traits.ALLOWS_MOVING_AVERAGE
    remembers = True
    words, finding = "a moving average", "moving average"

    def rival_priors(self, *, few: bool) -> dict[Any, str]:
        return {ThetaPrior(1, 1): ""}

    def laws(self) -> dict[str, Law]:
        return {"theta": Beta(-1, 1, self.prior.a, self.prior.b)}

    def step(self, paths: Paths, draws: Named, rng: np.random.Generator) -> None:
        paths.value = paths.value + draws["theta"] * paths.previous

    def findings(self, fit: Fitted) -> dict[str, str]:
        words = f"a moving-average term (θ = {signed(np.median(fit.draws['theta']))})"
        return {self.finding: words} if excludes_zero(fit.draws["theta"]) else {}


def _advance(paths: Paths, draws: Named, terms: Floats | float) -> Floats:
    """Move the lags one period on, and return the newest."""
    value = np.clip(
        np.einsum("ij,ij->i", draws["ar"], paths.lags) + draws["sigma"] * paths.shock + terms, -1e100, 1e100
    )
    paths.previous, paths.lags = paths.lags[:, 0], np.column_stack([value, paths.lags[:, :-1]])
    return value
