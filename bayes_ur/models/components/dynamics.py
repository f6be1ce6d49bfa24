"""How a shock lasts: an autoregression in its partial autocorrelations or as a regression, and a moving average."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from bayes_ur.core.arrays import Floats, Positions
from bayes_ur.core.errors import Declined, InputError
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.regression import complete_rows
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.derive import with_terms
from bayes_ur.models.components.base import Average, Part, Paths, Variable, excludes_zero, signed
from bayes_ur.models.draws import Draws
from bayes_ur.models.laws import Beta, Law
from bayes_ur.models.persistence import Persistence
from bayes_ur.models.priors import PacfPrior, ThetaPrior

_AR = Variable("ar", dimension="lag")


@dataclass(frozen=True)
class Pacf(Part):
    """The series is its mean plus an autoregression u that starts from its stationary law, and stops at ρ = 1."""

    prior: PacfPrior

    name: ClassVar[str] = "pacf"
    variables: ClassVar[tuple[Variable, ...]] = (_AR, Variable("pacf", dimension="lag"))

    def keywords(self) -> dict[str, Any]:
        return {"parametrisation": self.name, "pacf_prior": self.prior}

    def persistence(self, sample: Sample, theta: Law) -> Persistence | None:
        """The prior on persistence, if it is a proper one."""
        return self.prior.persistence(sample.order, sample.n, theta)

    def prepare(self, sample: Sample) -> Sample:
        """The sample that it is fitted to."""
        return sample

    def rows(self, sample: Sample) -> Positions:
        """The observations that it gives an error to."""
        return np.flatnonzero(sample.observed)

    def removed(self, sample: Sample, ar: Any) -> Any:
        """What standardising the series took from the terms' coefficients."""
        return sample.removed

    def filtered(self, sample: Sample, draws: Draws, y: Floats, means: Floats) -> tuple[Floats, Floats]:
        """What the filter runs over, and its partial autocorrelations, for each draw of the values and their mean."""
        return y - means, draws["pacf"]

    def last_lags(self, sample: Sample, filtered: Floats) -> Floats:
        """The lags that a forecast starts from, given the filter's."""
        return filtered

    def step(self, paths: Paths, draws: Draws, rng: np.random.Generator) -> None:
        paths.value = _advance(paths, draws, 0.0) + paths.mean

    def __str__(self) -> str:
        return str(self.prior)


@dataclass(frozen=True)
class Regression(Part):
    """Lucas's regression on the lags, with flat priors. It takes the first values as given, and ρ can exceed 1."""

    name: ClassVar[str] = "regression"
    variables: ClassVar[tuple[Variable, ...]] = (_AR,)
    traits: ClassVar[Traits] = Traits.FREE_OF_START

    def keywords(self) -> dict[str, Any]:
        return {"parametrisation": self.name}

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
        """It conditions on the first `order` values of each regime, and on those after each gap."""
        starts = np.array([0, *sample.terms.breaks, sample.length])
        rows = np.setdiff1d(complete_rows(sample.values, sample.order), starts[:, None] + np.arange(sample.order))
        if not np.histogram(rows, starts)[0].all():
            raise InputError(
                f"The regression needs more than {sample.order} observations between breaks, and after the last. "
                'Drop a break, or use parametrisation="pacf".'
            )
        return rows

    def removed(self, sample: Sample, ar: Any) -> Any:
        """Here it passes through the AR filter."""
        matrix, rows = sample.terms.matrix(sample.length), self.rows(sample)
        varying = matrix[:, 1:] @ sample.removed[1:]  # a huge constant would drown the others' digits
        lagged = np.linalg.lstsq(matrix[rows], varying[rows[:, None] - np.arange(1, sample.order + 1)])[0]
        lagged[0] += sample.removed[0]
        return sample.removed - ar @ lagged.T

    def filtered(self, sample: Sample, draws: Draws, y: Floats, means: Floats) -> tuple[Floats, Floats]:
        """Its errors, which the filter takes for a white noise."""
        errors, order, length = y - means, sample.order, y.shape[1]
        for lag in range(1, order + 1):
            errors[:, order:] -= draws["ar"][:, lag - 1, None] * y[:, order - lag : length - lag]
        return errors, np.zeros((draws.count, 1))

    def last_lags(self, sample: Sample, filtered: Floats) -> Floats:
        if not sample.observed[-sample.order :].all():
            raise InputError(
                f"The regression forecasts from the last {sample.order} values, and one of them is missing. "
                'Fit with parametrisation="pacf".'
            )
        return np.tile(sample.standardised[: -sample.order - 1 : -1], (len(filtered), 1))

    def step(self, paths: Paths, draws: Draws, rng: np.random.Generator) -> None:
        paths.value = _advance(paths, draws, paths.mean)

    def __str__(self) -> str:
        return "flat prior on the regression coefficients"


@dataclass(frozen=True)
class MovingAverage(Part):
    """The series holds u[t] + θ·u[t − 1]. u[0], the `presample` value, is a parameter."""

    prior: ThetaPrior

    variables: ClassVar[tuple[Variable, ...]] = (
        Variable("theta", "moving average θ"),
        Variable("presample", in_units=True),
    )
    traits: ClassVar[Traits] = Traits.ALLOWS_MOVING_AVERAGE
    remembers: ClassVar[bool] = True

    def keywords(self) -> dict[str, Any]:
        return {"moving_average": True, "theta_prior": self.prior}

    def laws(self) -> dict[str, Law]:
        return {"theta": Beta(-1, 1, self.prior.a, self.prior.b)}

    def step(self, paths: Paths, draws: Draws, rng: np.random.Generator) -> None:
        paths.value = paths.value + draws["theta"] * paths.previous

    def findings(self, sample: Sample, draws: Draws, average: Average) -> dict[str, str]:
        if not excludes_zero(draws["theta"]):
            return {}
        return {"moving average": f"a moving-average term (θ = {signed(np.median(draws['theta']))})"}

    def __str__(self) -> str:
        return "a moving average"


def _advance(paths: Paths, draws: Draws, terms: Floats | float) -> Floats:
    """Move the lags one period on, and return the newest."""
    value = np.clip(
        np.einsum("ij,ij->i", draws["ar"], paths.lags) + draws["sigma"] * paths.shock + terms, -1e100, 1e100
    )
    paths.previous, paths.lags = paths.lags[:, 0], np.column_stack([value, paths.lags[:, :-1]])
    return value
