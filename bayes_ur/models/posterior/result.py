"""The result of `fit`: its pictures and exports. Its numbers come from `estimates` and `sampled`."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, fields, replace
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr

from bayes_ur.advice import answer
from bayes_ur.core.dates.units import period_unit
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, warn_of
from bayes_ur.core.records.interval import Estimate, percent
from bayes_ur.core.sample import Sample
from bayes_ur.models.diagnostics import diagnose
from bayes_ur.models.posterior import groups, storage, view
from bayes_ur.models.posterior.doubts import notes_on
from bayes_ur.models.posterior.estimates import Estimates
from bayes_ur.models.posterior.imported import imported
from bayes_ur.models.specification import Specification
from bayes_ur.plots import posterior as plots
from bayes_ur.render.exports import interval_record, sample_record
from bayes_ur.render.files import PathLike
from bayes_ur.render.result import View
from bayes_ur.render.tables import as_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A Bayes factor depends on its alternative, so several are always shown. Monthly data need the last two.
LOWER_BOUNDS = (-1.0, 0.0, 0.5, 0.8, 0.95, 0.99)


class Posterior(Estimates):
    """Draws from a posterior, as `fit` and `load` return them.

    `idata` is the DataTree for ArviZ, `sigma_floor` the lower bound that σ had, and `notes` every reason for doubt.
    An estimate is a posterior median.
    """

    @classmethod
    def from_pymc(cls, idata: Any, *, like: "Posterior", extended: bool = True) -> "Posterior":
        """The posterior whose draws `pm.sample` gave for `like.model`, or for a model that extends it.

        Its summaries read the draws as parameters of `like`'s model, and know nothing of what was added. A Bayes factor
        needs the density too, so it is given only if `extended` is False.
        """
        if not isinstance(like, Posterior):
            raise InputError(f"like must be the Posterior whose model was sampled, not a {type(like).__name__}.")
        return cls._with_draws_of(like, idata, bool(extended))

    def plot(self, level: float | None = None) -> "Figure":
        """ρ and ν, each with its prior and its interval. Unlike ArviZ's, these densities hold up to the edge at 1."""
        (grid, heights), prior, model = self.density("rho"), None, self._specification
        if persistence := model.persistence(self._sample):
            draws = persistence.draw_rho(np.random.default_rng(0), 1_000_000)
            counts, edges = np.histogram(draws, 30, (grid[0], grid[-1]))
            prior = np.interp(grid, (edges[1:] + edges[:-1]) / 2, counts / np.diff(edges) / len(draws))
        panels = [plots.Marginal(plots.RHO, grid, heights, self._rho(level), prior)]
        if model.estimates("nu"):
            grid, heights = self.density("nu")
            prior = np.exp(model.laws["nu"].log_density(np.maximum(grid, grid[1])))
            panels.append(plots.Marginal(plots.NU, grid, heights, self.tail_weight(level), prior))
        return plots.marginals(panels, title=self._sample.describe())

    def plot_joint(self) -> "Figure":
        """Contours of the joint posterior of ρ and ν (Lucas, Figures 4.4 to 4.7)."""
        if not self._specification.estimates("nu"):
            raise InputError("The joint plot needs Student-t errors whose ν is estimated.")
        return plots.joint(self.draws("rho"), self.draws("nu"), title=self._sample.title)

    def plot_breaks(self, level: float | None = None) -> "Figure":
        """The series and its fitted mean with a band, over the probability of a break at each date."""
        return self.breaks(level).plot()

    def plot_impulse_response(self, horizon: int | None = None, level: float | None = None) -> "Figure":
        """The impulse response with its band."""
        title = f"{self._sample.title}: impulse response with its {percent(self._probability(level))} band"
        unit = period_unit(self._sample.series.spacing)
        return plots.impulse_response(self.impulse_response(horizon, level), unit, title=title)

    def plot_forecast(
        self, steps: int = 10, level: float | None = None, seed: int | None = None, *, regressors: Any = None
    ) -> "Figure":
        """The end of the series, and its forecast with a band."""
        band = self.forecast(steps, level, seed, regressors=regressors)
        past = pd.Series(self._sample.values, self._sample.index).iloc[-max(30, 3 * len(band)) :]
        title = f"{self._sample.title}: forecast with its {percent(self._probability(level))} band"
        unsound = any(isinstance(note, Doubt) for note in band.attrs["notes"])
        return plots.forecast(past, band, title=title + ", from a fit that has failed" * unsound)

    def plot_bayes_factor(self) -> "Figure":
        """The Bayes factor for a unit root, against the lower bound of its alternative."""
        lowers = 1 - 2 * np.linspace(1, 0.03, 36) ** 2
        factors = np.array([(item.bayes_factor, item.bayes_factor_error) for item in map(self.unit_root, lowers)])
        title = f"{self._sample.title}: how the evidence for a unit root depends on the alternative"
        return plots.bayes_factors(lowers, factors[:, 0], factors[:, 1], title=title)

    def save(self, path: PathLike) -> None:
        """Write a netCDF file that `bayes_ur.load` opens. A write that fails leaves an existing file whole."""
        storage.write({field.name: getattr(self, field.name) for field in fields(self)}, path)

    def to_dict(self, level: float | None = None) -> dict[str, Any]:
        """The main results as plain data. What does not apply to the model is None."""
        found: dict[str, Any] = {"unit_root": None, "normal_tails": None}
        with suppress(InputError):  # which says that this model has no such Bayes factor
            found["unit_root"] = [{"lower": lower, **self.unit_root(lower).to_dict()} for lower in LOWER_BOUNDS]
        with suppress(InputError):
            found["normal_tails"] = self.normal_tails().to_dict()
        found |= {
            "probability_explosive": None,
            "sigma_floor": self.sigma_floor,
            "diagnostics": asdict(self.diagnostics),
            "findings": self.findings(),
            "break_search": None,
        }
        for part in self._specification.parts:
            found |= part.entries(self._fit(level))
        first = answer.record((self if level is None else self.at_level(level)).recommended, self._sample)
        return {"recommended": first} | self._estimates(self._probability(level)) | found

    def to_records(self) -> list[dict[str, Any]]:
        """`to_dict()` with the series and its outliers, in a list, as under "results" in the command's JSON."""
        heading = sample_record(self._sample) | {"level": self._level, "seed": self.seed, "notes": list(self.notes)}
        return [heading | self.to_dict() | self._dated_entries() | {"intervals": [interval_record(self.interval())]}]

    def to_frame(self) -> pd.DataFrame:
        """A row for each quantity, with its median and interval. The half-life counts periods of the given `unit`.

        The last columns hold the recommended interval, in the rows of ρ and the half-life.
        """
        heading = sample_record(self._sample) | {"seed": self.seed}
        frame = view.frame(heading, self._estimates(self._level), period_unit(self._sample.series.spacing))
        found = {"rho": self.recommended, "half_life": answer.half_life(self.recommended)}
        for end in ("estimate", "lower", "upper"):
            values = {name: getattr(item, end) for name, item in found.items() if item}
            frame[f"recommended_{end}"] = frame["quantity"].map(values)
        return frame

    def view(self) -> View:
        """What it shows of itself. This is for the package's own use, and may change."""
        model = self._specification
        table, *others = view.blocks(self.to_dict(), model, period_unit(self._sample.series.spacing))
        own = [block for part in model.parts for block in part.blocks(self._fit())]
        blocks = [table, *own, *others, view.lightest(self._light()), self._footer()]
        figures: dict[str, Any] = {
            "The posterior and the prior": self.plot,
            "The response to a shock": self.plot_impulse_response,
            **self._figures(),
        }
        found = self.recommended
        return View(
            "Posterior", self._sample.describe(), blocks, answer.remarks(found), figures, self.seed,
            answer.answer(found, self._sample), answer.caveats(found),
        )  # fmt: skip

    def __repr__(self) -> str:
        rho, found, model = self.interval(), self.recommended, self._specification
        details = [
            f"By itself, {rho.method} gives ρ = {rho.format()}." * (rho.pieces != found.pieces),
            *self.term_lines(),
            self._boundary.tail_weight(rho.level),
            view.findings_sentence(self._findings, model),
            *(block for part in model.parts for block in part.blocks(self._fit())[:1]),
            *self._footer(),
        ]
        brief = View(
            "Posterior", f"Posterior of {self._sample.describe()}", [tuple(str(line) for line in details if line)],
            answer.remarks(found), {}, self.seed, answer.answer(found, self._sample), answer.caveats(found),
        )  # fmt: skip
        return as_text(brief.page())

    def _footer(self) -> tuple[str, str]:
        return f"Model: {self._specification}.", f"Sampler: {self.diagnostics}."

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"

    def _rho(self, level: float | None) -> Estimate:
        found = self.interval(level)
        return Estimate(plots.RHO, found.estimate, found.lower, found.upper, found.level)

    def _estimates(self, level: float) -> dict[str, Any]:
        model, nu = self._specification, self._boundary.tail_weight(level)
        return {
            "method": model.method,
            "likelihood": self.likelihood,
            "parametrisation": self.parametrisation,
            "options": model.options(),
            "rho": asdict(self._rho(level)),
            "nu": nu and asdict(nu),
            "largest_root": asdict(self.largest_root(level)),
            "cumulative_response": asdict(self.cumulative_response(level)),
            "half_life": asdict(self.half_life(level)),
            "parameters": self._parameters(level),
            "terms": self.term_records(level),
        }

    def _with_draws_of(self, idata: Any, extended: bool) -> "Posterior":
        group, statistics = imported(idata, self.idata["posterior"].to_dataset(), *self._fitted)
        found = posterior_of(group, statistics, *self._fitted, self.sigma_floor, self.seed)
        warn_of(found.notes)
        return replace(found, _extended=extended, _level=self._level)


def posterior_of(
    group: xr.Dataset,
    statistics: Mapping[str, Any],
    sample: Sample,
    model: Specification,
    sigma_floor: float,
    seed: int,
) -> Posterior:
    """The posterior with these named draws, whichever sampler made them, and every doubt about it."""
    draws = groups.draws_of(group, sample, model)
    diagnostics = diagnose([values.reshape(group.sizes["chain"], -1) for values in model.watched(draws)], statistics)
    notes = notes_on(sample, model, draws, diagnostics, sigma_floor)
    tree = groups.data_tree(group, statistics, sample, model)
    return Posterior(tree, diagnostics, seed, notes, sigma_floor, sample, model)
