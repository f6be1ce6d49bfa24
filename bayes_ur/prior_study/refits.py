"""What the study of a series and that of a panel share: the fits under each prior and order, and their result."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import pandas as pd

from bayes_ur.core.notes import Doubt, code_of, codes
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.sample import Sample
from bayes_ur.models.diagnostics import Diagnostics
from bayes_ur.models.posterior.result import Posterior
from bayes_ur.models.varying.result import Varying
from bayes_ur.pooling.panel import Panel
from bayes_ur.pooling.result import Pooled
from bayes_ur.render.progress import reporting
from bayes_ur.render.result import Result

Fit = TypeVar("Fit", Posterior, Varying, Pooled)
Data = TypeVar("Data", Sample, Panel)
Prior = TypeVar("Prior")

# A row without some part of the model would say that the part is missing, which is the row's purpose.
_EXPECTED = {"skewness", "volatility", "outliers", "moving_average", "far_start", "influential_dates"}


def refit(
    fit: Callable[[Data, Prior], Fit], data: Sequence[Data], priors: Sequence[Prior], progress: bool | None
) -> tuple[Fit, ...]:
    """Fit the first of `data` under each prior, and then each further order among `data` under the first prior."""
    further = {other.order: other for other in data if other.order != data[0].order}
    rows, fits = [(data[0], prior) for prior in priors] + [(other, priors[0]) for other in further.values()], []
    with reporting("Priors", len(rows), progress) as advance:
        for row in rows:
            fits.append(fit(*row))
            advance()
    return tuple(fits)


def interval_columns(prior: str, rho: Interval) -> dict[str, Any]:
    """The columns with which a row of the study's table starts."""
    ends = {"estimate": rho.estimate, "lower": rho.lower, "upper": rho.upper}
    return {"prior": prior, "order": rho.order, **ends, "holds_unit_root": 1 in rho}


def sampler_columns(diagnostics: Diagnostics) -> dict[str, Any]:
    """The columns of a row that say whether its draws can be trusted."""
    return {name: getattr(diagnostics, name) for name in ("r_hat", "ess_bulk", "divergences")}


@dataclass(frozen=True, eq=False, repr=False)
class PriorStudy(Result, Generic[Fit]):
    """A posterior for each prior and order. The first is the baseline with which the others are compared."""

    posteriors: tuple[Fit, ...]
    level: float
    seed: int
    _table: pd.DataFrame
    _subject: dict[str, Any]  # the series or the panel, as the JSON describes it

    @property
    def notes(self) -> tuple[str, ...]:
        """The baseline's notes, and once each kind of doubt that other fits add, under their labels."""
        shared: tuple[str, ...] = self.posteriors[0].notes
        further: dict[str, tuple[Doubt, list[str]]] = {}
        for fit, row in zip(self.posteriors, self._table.itertuples(), strict=True):
            for note in fit.notes:
                if isinstance(note, Doubt) and code_of(note) not in codes(shared) | _EXPECTED:
                    further.setdefault(note.code, (note, []))[1].append(f"{row.prior}, order {row.order}")
        return (
            *shared,
            *(Doubt(f"With {rows[0]}{_and_more(len(rows) - 1)}: {note}", note.code) for note, rows in further.values()),
        )

    @property
    @abstractmethod
    def conclusion_changes(self) -> bool:
        """Whether the rows disagree about the unit root."""

    @property
    @abstractmethod
    def conclusion(self) -> str:
        """Whether and how the conclusion about the unit root changes, in words."""

    def to_frame(self) -> pd.DataFrame:
        """A row for each fit, with its interval for ρ, its evidence for a unit root, and its diagnostics."""
        return self._table.copy()

    def to_records(self) -> list[dict[str, Any]]:
        """Plain data, as under "results" in the command's JSON."""
        about = {"level": self.level, "seed": self.seed, "notes": list(self.notes)}
        verdict = {"conclusion_changes": self.conclusion_changes, "conclusion": self.conclusion}
        return [self._subject | about | verdict | {"priors": self._table.to_dict("records")}]

    @property
    def _labels(self) -> list[str]:
        first = self._table["order"].iloc[0]
        return [row.prior if row.order == first else f"order {row.order}" for row in self._table.itertuples()]

    def _verdict(self, rows: pd.DataFrame) -> str:
        """The end of the sentence with which a conclusion from these rows starts."""
        varied = "prior or the order" if rows["order"].nunique() > 1 else "prior"
        return f"{'changes' if self.conclusion_changes else 'does not change'} with the {varied}"


def _and_more(count: int) -> str:
    return f" (and {count} more row{'s' * (count > 1)})" * bool(count)
