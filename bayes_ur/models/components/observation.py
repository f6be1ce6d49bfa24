"""How the series comes to be observed: with recording errors, and from a first value that may lie far out."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from bayes_ur.core.notes import listed
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample
from bayes_ur.models.components.base import Average, Part, Variable
from bayes_ur.models.draws import Draws
from bayes_ur.models.laws import Beta, Law
from bayes_ur.models.priors import OutlierPrior

LIKELY = 0.5  # the probability from which a value is named as a recording error


@dataclass(frozen=True)
class RecordingErrors(Part):
    """With probability π a value is its forecast plus Cauchy noise, and teaches the model nothing.

    It has no step in a simulation, because a forecast is of the true series.
    """

    prior: OutlierPrior

    variables: ClassVar[tuple[Variable, ...]] = (Variable("outlier_share", "share of recording errors π"),)
    traits: ClassVar[Traits] = Traits.RESISTS_RECORDING_ERRORS
    remembers: ClassVar[bool] = True

    def keywords(self) -> dict[str, Any]:
        return {"recording_errors": True, "outlier_prior": self.prior}

    def laws(self) -> dict[str, Law]:
        return {"outlier_share": Beta(0, 1, self.prior.a, self.prior.b)}

    def findings(self, sample: Sample, draws: Draws, average: Average) -> dict[str, str]:
        chances = average(lambda history: history.wrong)
        likely = np.argsort(-chances)[: np.count_nonzero(chances > LIKELY)]
        if not len(likely):
            return {}
        dates = listed([sample.label(at) for at in sorted(likely[:4])], total=len(likely))
        return {"recording errors": f"{'recording errors' if len(likely) > 1 else 'a recording error'} ({dates})"}

    def __str__(self) -> str:
        return "recording errors"


@dataclass(frozen=True)
class WideStart(Part):
    """The standardised first u has its usual law three times in four, and is Cauchy(0, 4) otherwise."""

    traits: ClassVar[Traits] = Traits.FREE_OF_START

    def keywords(self) -> dict[str, Any]:
        return {"wide_start": True}

    def __str__(self) -> str:
        return "a wide start"
