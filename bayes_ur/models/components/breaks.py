"""Breaks in the mean whose number and dates are parameters."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt
from bayes_ur.core.sample import Sample
from bayes_ur.models.breaks.doubts import step_doubts
from bayes_ur.models.breaks.draws import break_means, watched
from bayes_ur.models.breaks.prior import BreakPrior
from bayes_ur.models.components.base import Part, Variable
from bayes_ur.models.draws import Draws


@dataclass(frozen=True)
class UnknownBreaks(Part):
    """Each break shifts the level, and under a trend the slope too."""

    prior: BreakPrior

    variables: ClassVar[tuple[Variable, ...]] = (
        Variable("break_count"),
        Variable("break_position", dimension="break_number"),
        Variable("break_shift", dimension="break_number", in_units=True),
        Variable("break_slope", dimension="break_number", in_units=True),
    )

    def keywords(self) -> dict[str, Any]:
        return {"unknown_breaks": True, "break_prior": self.prior}

    def graph(self) -> dict[str, Any]:
        raise InputError(
            "There is no PyMC model of breaks at unknown dates, since NUTS cannot move a date. Fit with the "
            "likeliest dates as breaks=[...], and extend that model."
        )

    def mean(self, draws: Draws, times: np.ndarray) -> Floats:
        return break_means(draws, times)

    def watched(self, draws: Draws) -> list[Floats]:
        return list(watched(draws))

    def doubts(self, sample: Sample) -> tuple[Doubt, ...]:
        return step_doubts(sample, self.prior)

    def __str__(self) -> str:
        return str(self.prior)
