"""How the series comes to be observed: with recording errors, and from a first value that may lie far out."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.notes import listed
from bayes_ur.core.records.traits import Traits
from bayes_ur.models.components.base import FEW_DRAWS, Figures, Fitted, Part, Switch, Variable
from bayes_ur.models.laws import Beta, Law
from bayes_ur.models.priors import OutlierPrior
from bayes_ur.plots import by_date

_LIKELY = 0.5  # the probability from which a value is named as a one-off spike


@dataclass(frozen=True)
class RecordingErrors(Part):
    """With probability π a value is its forecast plus Cauchy noise, and teaches the model nothing.

    It has no step in a simulation, because a forecast is of the true series.
    """

    prior: OutlierPrior

    slot, switch = "observation", Switch("recording_errors")
    prior_keyword, prior_kind = "outlier_prior", OutlierPrior
    variables = (Variable("outlier_share", "share of recording errors π", neutral=0.0),)
    traits = Traits.RESISTS_RECORDING_ERRORS
    remembers = True
    words = finding = "recording errors"
    absence = "This model has no recording errors. Fit with robust=True, or recording_errors=True."

    def laws(self) -> dict[str, Law]:
        return {"outlier_share": Beta(0, 1, self.prior.a, self.prior.b)}

    def rival_priors(self, *, few: bool) -> dict[Any, str]:
        return {OutlierPrior(1, 10): ""}

    def findings(self, fit: Fitted) -> dict[str, str]:
        chances = fit.average(lambda some: some.wrong, FEW_DRAWS)
        likely = np.argsort(-chances)[: np.count_nonzero(chances > _LIKELY)]
        if not len(likely):
            return {}
        dates = listed([fit.sample.label(at) for at in sorted(likely[:4])], total=len(likely))
        return {self.finding: f"{'one-off spikes' if len(likely) > 1 else 'a one-off spike'} ({dates})"}

    def table(self, fit: Fitted) -> pd.DataFrame:
        """By date, the probability of an error and the cleaned value."""
        chances, corrections = fit.average(lambda some: np.stack([some.wrong, some.corrections], axis=1))
        columns = {"probability": chances, "cleaned": fit.sample.values - corrections * fit.sample.scale}
        return pd.DataFrame(columns, fit.sample.index)[fit.sample.observed]

    def plot(self, fit: Fitted) -> Any:
        """The series with its likely errors, over each date's probability."""
        return by_date.recording_errors(fit.sample, self.table(fit), _LIKELY)

    def dated_entries(self, fit: Fitted) -> dict[str, Any]:
        return {"recording_errors": self.table(fit).query("probability > 0.1")}

    def figures(self, fit: Fitted) -> Figures:
        return {"The probability of a one-off spike by date": partial(self.plot, fit)}


@dataclass(frozen=True)
class WideStart(Part):
    """The standardised first u has its usual law three times in four, and is Cauchy(0, 4) otherwise."""

    slot, switch = "start", Switch("wide_start")
    traits = Traits.FREE_OF_START
    words = "a wide start"
