"""Breaks in the mean whose number and dates are parameters."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt
from bayes_ur.core.sample import Sample
from bayes_ur.models.breaks.doubts import overlooked_steps
from bayes_ur.models.breaks.draws import break_means, watched
from bayes_ur.models.breaks.prior import BreakPrior
from bayes_ur.models.breaks.summary import Breaks, summarise_breaks
from bayes_ur.models.components.base import Figures, Fitted, Named, Part, Switch, Variable
from bayes_ur.render.tables import Block

_RIVALS: tuple[dict[str, Any], ...] = (
    {"count_ratio": 0.2},
    {"count_ratio": 1},
    {"shift_sd": 2, "slope_sd": 0.2},
    {"shift_sd": 10, "slope_sd": 1},
    {"max_breaks": 1},
)


@dataclass(frozen=True)
class UnknownBreaks(Part):
    """Each break shifts the level, and under a trend the slope too."""

    prior: BreakPrior

    slot, switch = "breaks", Switch("unknown_breaks")
    prior_keyword, prior_kind = "break_prior", BreakPrior
    absence = 'This fit did not search for breaks. Fit with breaks="auto".'
    variables = (
        Variable("break_count"),
        Variable("break_position", dimension="break_number"),
        Variable("break_shift", dimension="break_number", in_units=True),
        Variable("break_slope", dimension="break_number", in_units=True),
    )

    def rival_priors(self, *, few: bool) -> dict[Any, str]:
        return {
            replace(self.prior, **change): "breaks: " + ", ".join(f"{name} {value:g}" for name, value in change.items())
            for change in _RIVALS
        }

    def graph(self) -> dict[str, Any]:
        raise InputError(
            "There is no PyMC model of breaks at unknown dates, since NUTS cannot move a date. Fit with the "
            "likeliest dates as breaks=[...], and extend that model."
        )

    def mean(self, draws: Named, times: np.ndarray) -> Floats:
        return break_means(draws, times)

    def watched(self, draws: Named) -> list[Floats]:
        return list(watched(draws))

    def doubts(self, sample: Sample) -> tuple[Doubt, ...]:
        return overlooked_steps(sample, self.prior)

    def summary(self, fit: Fitted) -> Breaks:
        """The number, dates and sizes of the breaks."""
        unbroken = fit.idata["sample_stats"]["rho_without_breaks"].to_numpy().ravel()
        return summarise_breaks(fit.sample, {**fit.draws, "rho_without_breaks": unbroken}, fit.level)

    def entries(self, fit: Fitted) -> dict[str, Any]:
        return {"break_search": self.summary(fit).to_dict()}

    def blocks(self, fit: Fitted) -> list[Block]:
        return list(self.summary(fit).view().blocks)

    def figures(self, fit: Fitted) -> Figures:
        return {"The fitted mean, and the probability of a break by date": lambda: self.summary(fit).plot()}

    def __str__(self) -> str:
        return str(self.prior)
