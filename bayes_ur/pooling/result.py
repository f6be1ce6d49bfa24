"""The result of `pool`."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_choice, check_level
from bayes_ur.core.errors import InputError
from bayes_ur.core.pacf import pacf_to_ar
from bayes_ur.core.records.interval import Estimate, Interval, percent
from bayes_ur.frequentist.half_lives.response import half_lives
from bayes_ur.models.posterior import summaries
from bayes_ur.models.posterior.run import SampledResult
from bayes_ur.models.priors.pool import PoolPrior
from bayes_ur.pooling import storage, tables
from bayes_ur.pooling.alone import alone_intervals
from bayes_ur.pooling.panel import Panel
from bayes_ur.render.files import PathLike
from bayes_ur.render.result import View

if TYPE_CHECKING:
    import pymc as pm
    from matplotlib.figure import Figure

_FOLLOWED = 2000  # draws enough for a half-life


@dataclass(frozen=True, eq=False, repr=False)
class Pooled(SampledResult, Mapping[str, Interval]):
    """Draws from the pooled posterior, and a mapping from each series' name to its `Interval`.

    `idata` is the DataTree for ArviZ, and `notes` holds every reason for doubt. An estimate is a posterior median, and
    an interval is equal-tailed. Wherever `level` is left out, it is the one that `pool` was given.
    """

    prior: PoolPrior
    likelihood: str
    level: float
    _panel: Panel

    def __getitem__(self, series: Any) -> Interval:
        if str(series) in self.failures:
            raise KeyError(f"{series!r} was left out: {self.failures[str(series)]}")
        return self._intervals[str(series)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._panel.names)

    def __len__(self) -> int:
        return len(self._panel.samples)

    @property
    def order(self) -> int:
        """The order of every series' autoregression."""
        return self._panel.order

    @property
    def trend(self) -> str:
        """The trend terms: "c" or "ct"."""
        return self._panel.samples[0].trend

    @property
    def failures(self) -> Mapping[str, str]:
        """The reason for each column that was left out."""
        return dict(self._panel.failures)

    @cached_property
    def alone(self) -> Mapping[str, Interval]:
        """What each series says alone: its `rlrt` interval, at the same order and with the same terms."""
        return alone_intervals(self._panel, self.level)

    @property
    def model(self) -> "pm.Model":
        """A new PyMC model of this posterior, with named variables, to extend and to sample by PyMC's own means."""
        from bayes_ur.pooling.model import pooled_model

        return pooled_model(self._panel, self.prior, self.likelihood)

    def interval(self, level: float | None = None, *, series: Any = None) -> Interval:
        """The interval for the typical ρ, which is that of the population's median series, or for one `series`."""
        level, samples = self._level(level), self._panel.samples
        rho, later = self._dynamics(series)
        ends = summaries.estimate("ρ", rho, level)
        own = samples if series is None else [samples[self._position(series)]]
        found = Interval.from_pieces(
            [(ends.lower, ends.upper)], own[0], method="pool", level=level, kind="credible", estimate=ends.estimate,
            options={"likelihood": self.likelihood, "prior": str(self.prior)},
            notes=self.notes if series is None else (), half_life_finder=partial(_half_life, rho, later, level),
        )  # fmt: skip
        return replace(found, n=sum(sample.n for sample in own), seed=self.seed)

    def half_life(self, level: float | None = None, *, series: Any = None) -> Estimate:
        """The periods until a shock has halved. The typical series has the panel's mean short-run dynamics."""
        return self.interval(level, series=series).half_life

    def unit_root_probability(self, series: Any = None) -> float:
        """The probability that the typical series, or one `series`, has a unit root. Compare it with the `prior`'s."""
        return float(np.mean(self._dynamics(series)[0] == 1))

    def unit_root_share(self, level: float | None = None) -> Estimate:
        """The share of these series that have a unit root. Its estimate is the posterior mean."""
        shares = np.mean(self.draws("rho") == 1, axis=1)
        return replace(self._estimate("share with a unit root", shares, level), estimate=float(shares.mean()))

    def spread(self, level: float | None = None) -> Estimate:
        """The standard deviation of ρ among these series."""
        return self._estimate("sd of ρ between series", self.draws("rho").std(axis=1, ddof=1), level)

    def common_share(self, level: float | None = None) -> Estimate:
        """The share of a series' shock variance that is common, l²/(1 + l²), averaged over the series."""
        return self._estimate("common share of the shocks", self._common_shares.mean(axis=1), level)

    def tail_weight(self, level: float | None = None) -> Estimate:
        """ν. The smaller it is, the heavier the tails."""
        if self.likelihood == "gaussian":
            raise InputError('Gaussian errors have no ν. Pool with likelihood="student_t".')
        return self._estimate("tail weight ν", self.draws("nu"), level)

    def at_level(self, level: float) -> "Pooled":
        """This result, with intervals of this probability wherever `level` is left out."""
        return replace(self, level=check_level(level))

    def to_frame(self) -> pd.DataFrame:
        """A row for each series that was pooled, with what it says alone, and the typical ρ in the last columns."""
        return tables.frame(self._summary)

    def to_dict(self) -> dict[str, Any]:
        """The results as plain data, as under "results" in the command's JSON."""
        about = {"likelihood": self.likelihood, "level": self.level, "seed": self.seed, "notes": list(self.notes)}
        return {**tables.record(self._summary), **about, "diagnostics": asdict(self.diagnostics)}

    def to_records(self) -> list[dict[str, Any]]:
        """`to_dict()` in a list."""
        return [self.to_dict()]

    def plot(self) -> "Figure":
        """Each series' interval alone and pooled, over a band for the typical ρ."""
        from bayes_ur.plots.pooled import pooled_forest

        title = f"{self._panel.describe()}. Estimates and {percent(self.level)} intervals"
        return pooled_forest(self.interval(), self, self.alone, title=title)

    def view(self) -> View:
        """What it shows of itself. This is for the package's own use, and may change."""
        errors = "Gaussian errors" if self.likelihood == "gaussian" else "Student-t errors"
        title = f"{self._panel.describe()}; {errors}" + f"; prior {self.prior}" * (self.prior != PoolPrior())
        blocks = [*tables.blocks(self._summary), f"Sampler: {self.diagnostics}."]
        return View("Pooled persistence", title, blocks, self.notes, {"Alone and pooled": self.plot}, self.seed)

    def save(self, path: PathLike) -> None:
        """Write a netCDF file that `bayes_ur.load` opens. A write that fails leaves an existing file whole."""
        storage.write(vars(self), path)

    @cached_property
    def _intervals(self) -> dict[str, Interval]:
        return {name: self.interval(series=name) for name in self}

    @cached_property
    def _summary(self) -> tables.PanelSummary:
        shares = np.median(self._common_shares, axis=0).tolist()
        members = [
            tables.PooledSeries(sample, self[name], self.alone[name], self.unit_root_probability(name), share)
            for name, sample, share in zip(self, self._panel.samples, shares, strict=True)
        ]
        return tables.PanelSummary(
            self.interval(), self.unit_root_probability(), self.spread(), self.unit_root_share(), self.common_share(),
            None if self.likelihood == "gaussian" else self.tail_weight(), members, self.failures, self.prior,
        )  # fmt: skip

    @property
    def _common_shares(self) -> Floats:
        return 1 - 1 / (1 + self.draws("loading") ** 2)

    def _dynamics(self, series: Any) -> tuple[Floats, Floats]:
        """The draws of ρ and of the later partial autocorrelations, of one series or of the typical one."""
        posterior = self.idata["posterior"]
        later = posterior["pacf"].to_numpy()[..., 1:]
        if series is None:
            return self.draws("typical_rho"), np.concatenate(later.mean(axis=2))
        at = self._position(series)
        return posterior["rho"].to_numpy()[..., at].ravel(), np.concatenate(later[:, :, at])

    def _position(self, series: Any) -> int:
        if str(series) in self.failures:
            raise InputError(f"{series} was left out. {self.failures[str(series)]}")
        check_choice("series", str(series), self._panel.names)
        return self._panel.names.index(str(series))

    def _level(self, level: float | None) -> float:
        return self.level if level is None else check_level(level)

    def _estimate(self, quantity: str, draws: Floats, level: float | None) -> Estimate:
        return summaries.estimate(quantity, draws, self._level(level))


def _half_life(rho: Floats, later: Floats, level: float) -> tuple[float, float, float]:
    kept = slice(None, None, 1 + (len(rho) - 1) // _FOLLOWED)
    first = 1 - (1 - rho[kept]) / np.prod(1 - later[kept], axis=1)
    lives = half_lives(pacf_to_ar(np.column_stack([first.clip(-0.999), later[kept]])))
    found = summaries.estimate("half-life", lives, level)
    return found.estimate, found.lower, found.upper
