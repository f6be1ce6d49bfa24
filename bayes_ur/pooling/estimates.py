"""The numbers that can be asked of a pooled posterior."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_choice, check_level
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Note
from bayes_ur.core.pacf import pacf_to_ar
from bayes_ur.core.records.interval import Estimate, Interval
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.frequentist.half_lives.response import half_lives
from bayes_ur.models.posterior import summaries
from bayes_ur.models.posterior.run import SampledResult
from bayes_ur.models.priors.pool import PoolPrior
from bayes_ur.pooling.answer import reason_for_mean_group
from bayes_ur.pooling.mean_group import mean_group_interval, mean_group_test
from bayes_ur.pooling.panel import Panel

if TYPE_CHECKING:
    import pymc as pm

_FOLLOWED = 2000  # draws enough for a half-life


@dataclass(frozen=True, eq=False, repr=False)
class PooledEstimates(SampledResult, Mapping[str, Interval]):
    """The estimates of a `Pooled`, which adds the tables and the exports."""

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
        """The trend terms: "c", "ct" or "ctt"."""
        return self._panel.samples[0].trend

    @property
    def failures(self) -> Mapping[str, str]:
        """The reason for each column that was left out."""
        return dict(self._panel.failures)

    @cached_property
    def recommended(self) -> Interval:
        """The interval to report for the typical ρ.

        It is the posterior's, unless the mean group conflicts with that or much correlation remains among the shocks.
        Then it is the mean group's, and its first note says why.
        """
        if not self._reason:
            return self.interval()
        return replace(self.mean_group, notes=(Note(self._reason, "recommended"), *self.mean_group.notes))

    @cached_property
    def mean_group(self) -> Interval:
        """The classical interval for the series' mean ρ, which assumes nothing of how their shocks are shared.

        Where most series are too short for it, its status is "failed" and its note gives the reason.
        """
        return mean_group_interval(self._panel, self.level, self.seed)

    def test(self) -> UnitRootTest:
        """The mean group's test that every series has a unit root, against a mean ρ below 1."""
        return mean_group_test(self._panel, self.seed)

    @cached_property
    def alone(self) -> Mapping[str, Interval]:
        """What each series says alone: its `rlrt` interval, at the same order and with the same terms."""
        return self._panel.alone(self.level)

    @property
    def model(self) -> "pm.Model":
        """A new PyMC model of this posterior, with named variables, to extend and to sample by PyMC's own means."""
        from bayes_ur.pooling.model import pooled_model

        return pooled_model(self._panel, self.prior, self.likelihood)

    def interval(self, level: float | None = None, *, series: Any = None) -> Interval:
        """The posterior's interval for the typical ρ, that of the population's median series, or for one `series`."""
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

    def at_level(self, level: float) -> Self:
        """This result, with intervals of this probability wherever `level` is left out."""
        return replace(self, level=check_level(level))

    @cached_property
    def _reason(self) -> str:
        """Why the mean group is recommended, if it is. The choice does not depend on the level."""
        return reason_for_mean_group(self.interval(0.95), mean_group_interval(self._panel, 0.95, self.seed), self.notes)

    @cached_property
    def _intervals(self) -> dict[str, Interval]:
        return {name: self.interval(series=name) for name in self}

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
