"""The result of `varying`."""

import math
from dataclasses import asdict, dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_choice, check_number
from bayes_ur.core.dates.units import period_unit
from bayes_ur.core.notes import Doubt, warn_of
from bayes_ur.core.records.interval import Estimate
from bayes_ur.models.compatibility import arviz
from bayes_ur.models.density import band
from bayes_ur.models.draws import Draws
from bayes_ur.models.path import half_lives_by_date
from bayes_ur.models.posterior import groups, storage, summaries
from bayes_ur.models.posterior.evidence import Evidence
from bayes_ur.models.posterior.sampled import SampledSeries
from bayes_ur.models.posterior.view import findings_sentence
from bayes_ur.models.varying import view
from bayes_ur.models.varying.spans import Span, span_of
from bayes_ur.plots import by_date
from bayes_ur.render.exports import sample_record
from bayes_ur.render.files import PathLike
from bayes_ur.render.result import View
from bayes_ur.render.tables import Block

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT, FORMAT_VERSION = "bayes-ur varying", 1  # a saved posterior, whose settings add "constant_rho" and "spans"
_NO_CHANGE = 0.2  # the share of ω's prior, from zero up, that counts as no change
_HALF_LIVES, _FEWEST_DRAWS = 500_000, 200  # draws times dates, and draws


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Varying(SampledSeries):
    """The posterior of a ρ that changes over time, as `varying` and `load` return it.

    `constant_rho` is the estimate of the same model with ρ held constant. `idata` is the DataTree for ArviZ, and
    `notes` holds every reason for doubt. An estimate is a posterior median, and intervals are equal-tailed.
    """

    constant_rho: float
    _spans: tuple[Span, Span]

    def draws(self, name: str) -> Floats:
        """The draws of a variable of the posterior group. "rho" and "half_life" have a column for each date."""
        check_choice("name", name, [*map(str, self.idata["posterior"].data_vars), "half_life"])
        if name == "half_life":
            return np.column_stack(list(half_lives_by_date(self._draws, self._sample.length)))
        return super().draws(name)

    def evidence(self, prior_probability: float = 0.5) -> Evidence:
        """The evidence for a change in ρ: for ω above the lowest fifth of its prior, against ω within it.

        If no draw lies on one side, one is counted there. The Bayes factor is then a bound, and as large as its error.
        """
        found = self._evidence(check_number("prior_probability", prior_probability, 0, 1))
        if view.is_rough(found.bayes_factor, found.bayes_factor_error):
            text = "The Bayes factor for a change in ρ rests on a few draws. Trust only its order of magnitude."
            warn_of([Doubt(text, "rough_bayes_factor")])
        return found

    def difference(self, earlier: Any, later: Any, level: float | None = None) -> Estimate:
        """The average ρ of the `later` span less that of the `earlier` one.

        A span is a pair of its first and last dates, such as ("1960", "1983"), or text such as "1960..1983", or a date.
        """
        return self._difference(span_of(self._sample, earlier), span_of(self._sample, later), level)

    def probability_of_fall(self, earlier: Any, later: Any) -> float:
        """The probability that the average ρ is lower in the `later` span than in the `earlier` one."""
        return float(np.mean(self._changes(span_of(self._sample, earlier), span_of(self._sample, later)) < 0))

    def rho(self, level: float | None = None) -> pd.DataFrame:
        """By date, ρ with its interval, and its `unit_root_probability`, that of being exactly 1."""
        table = band(self._rho.T, self._probability(level), self._sample.index)
        return table.assign(unit_root_probability=np.mean(self._rho == 1, axis=0))

    def half_life(self, level: float | None = None) -> pd.DataFrame:
        """By date, the periods in which a shock would halve if that date's dynamics lasted. It may be infinite."""
        level, draws = self._probability(level), max(_FEWEST_DRAWS, _HALF_LIVES // self._sample.length)
        lives = half_lives_by_date(self._draws.thinned(draws), self._sample.length)
        found = pd.DataFrame([summaries.estimate("", values, level) for values in lives], self._sample.index)
        return found[["estimate", "lower", "upper"]]

    def to_frame(self) -> pd.DataFrame:
        """A row for each date: ρ with its interval, the probability of a unit root, and the half-life in periods."""
        return self._table.copy()

    def to_dict(self) -> dict[str, Any]:
        """The main results as plain data. `to_records` adds those by date."""
        earlier, later = self._spans
        changes = self._changes(earlier, later)
        return {
            "method": self._specification.method,
            "options": self._specification.options(),
            "evidence": self._evidence(0.5).to_dict(),
            "difference": asdict(self._difference(earlier, later, None))
            | {"earlier": earlier.words(self._sample), "later": later.words(self._sample)}
            | {"probability_of_fall": float(np.mean(changes < 0)), "probability_of_rise": float(np.mean(changes > 0))},
            "constant_rho": self.constant_rho,
            "parameters": self._parameters(self._level),
            "sigma_floor": self.sigma_floor,
            "diagnostics": asdict(self.diagnostics),
            "findings": self.findings(),
        }

    def to_records(self) -> list[dict[str, Any]]:
        """`to_dict()` with the series and the path, in a list, as under "results" in the command's JSON."""
        heading = sample_record(self._sample) | {"level": self._level, "seed": self.seed, "notes": list(self.notes)}
        return [heading | self.to_dict() | {"path": self._table.to_dict("records")} | self._dated_entries()]

    def plot(self, level: float | None = None) -> "Figure":
        """The series, the path of ρ with its band and the constant ρ, and the scale of the shocks if that changes."""
        panels = {
            name: table for part in self._specification.parts for name, table in part.panels(self._fit(level)).items()
        }
        verdict = view.verdict(self._evidence(0.5).to_dict())
        return by_date.rho_path(
            self._sample, self.rho(level), self.constant_rho, panels, self._probability(level), verdict
        )

    def save(self, path: PathLike) -> None:
        """Write a netCDF file that `bayes_ur.load` opens. A write that fails leaves an existing file whole."""
        own = {field.name: getattr(self, field.name) for field in fields(self)}
        storage.write(own, path, FORMAT, FORMAT_VERSION, constant_rho=self.constant_rho, spans=self._spans)

    def view(self) -> View:
        """What it shows of itself. This is for the package's own use, and may change."""
        model, unit = self._specification, period_unit(self._sample.series.spacing)
        blocks: list[Block] = [
            view.table(self._table, unit, self._level),
            findings_sentence(self._findings, model),
            (f"Model: {model}.", f"Sampler: {self.diagnostics}."),
        ]
        figures = {"The series, and the path of ρ": self.plot, **self._figures()}
        doubts = [note for note in self.notes if isinstance(note, Doubt)]
        remarks = [note for note in self.notes if note not in doubts]
        answer = view.answer(self.to_dict(), self._table, self.notes)
        return View(
            "Changing persistence", self._sample.describe(), blocks, remarks, figures, self.seed, answer, doubts
        )

    @property
    def _rho(self) -> Floats:
        return self.idata["posterior"]["rho"].to_numpy().reshape(-1, self._sample.length)

    @cached_property
    def _draws(self) -> Draws:
        return groups.draws_of(self.idata["posterior"].to_dataset().drop_vars("rho"), *self._fitted)

    @cached_property
    def _table(self) -> pd.DataFrame:
        lives = self.half_life().set_axis(["half_life", "half_life_lower", "half_life_upper"], axis=1)
        table = pd.concat([self.rho(), lives], axis=1).set_axis(self._sample.index.to_flat_index().rename(None))
        table.insert(0, "date", [self._sample.label(at) for at in range(self._sample.length)])
        return table

    def _changes(self, earlier: Span, later: Span) -> Floats:
        return self._rho[:, slice(*later)].mean(axis=1) - self._rho[:, slice(*earlier)].mean(axis=1)

    def _difference(self, earlier: Span, later: Span, level: float | None) -> Estimate:
        quantity = f"average ρ in {later.words(self._sample)}, less that in {earlier.words(self._sample)}"
        return summaries.estimate(quantity, self._changes(earlier, later), self._probability(level))

    def _evidence(self, prior_probability: float) -> Evidence:
        bound = float(self._specification.laws["omega"].quantile(_NO_CHANGE))
        still = self.idata["posterior"]["omega"].to_numpy() < bound
        share = float(np.clip(still.mean(), 1 / still.size, 1 - 1 / still.size))
        ess = float(arviz.ess(still.astype(float), method="mean")) if share == still.mean() else still.size
        factor = (1 - share) / share * _NO_CHANGE / (1 - _NO_CHANGE)
        error = factor / math.sqrt(ess * share * (1 - share))
        return Evidence("a change in ρ", f"none (ω < {bound:.2g})", factor, error, prior_probability)


def restored(tree: xr.DataTree, settings: dict[str, Any]) -> Varying:
    """The result that `save` wrote."""
    earlier, later = (Span(*ends) for ends in settings["spans"])
    return Varying(**storage.fields_of(tree, settings), constant_rho=settings["constant_rho"], _spans=(earlier, later))
