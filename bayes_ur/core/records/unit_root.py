"""The record that every unit root test returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from html import escape
from typing import Any, Literal

import pandas as pd

from bayes_ur.core.checks import check_number
from bayes_ur.core.dates.index import label
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import listed, terminal_text
from bayes_ur.core.records.interval import format_rho, percent
from bayes_ur.core.terms import DEGREES

Relation = Literal["=", "<", ">"]
Null = Literal["unit root", "stationarity"]

SIZES = (0.01, 0.05, 0.10)
_ALTERNATIVES = {"n": "zero", "c": "a constant mean", "ct": "a linear trend", "ctt": "a quadratic trend"}
_DRIFTS = {"ct": ", perhaps with drift", "ctt": ", perhaps with a drift that changes steadily"}
_BREAKS = {"intercept": "level", "trend": "slope", "both": "level and slope"}
_LOW_WEIGHT = 0.15  # at ν = 3, a residual of about four times the scale


@dataclass(frozen=True, kw_only=True)
class UnitRootTest:
    """A test of ρ = 1 against ρ < 1, or the other way round where its `null` is "stationarity".

    The true p-value stands in `pvalue_relation` to `pvalue`: "=", or "<" or ">" where the statistic lies beyond the
    simulated law and `pvalue` is only a bound. `critical_values` maps a size to the value beyond which the test
    rejects: below it for a t-ratio, and above it for the likelihood ratio and KPSS, which have no `std_error`. A
    robust test has `weights` by date, from 1 for an observation that fits exactly down to 0 for one that is ignored.
    A method that could not run has `status` "failed", NaN figures, and a `reason` that is also its last note.
    """

    method: str
    estimate: float = math.nan
    std_error: float = math.nan
    statistic: float = math.nan
    pvalue: float = math.nan
    pvalue_relation: Relation = "="
    critical_values: Mapping[float, float] = field(default_factory=lambda: dict.fromkeys(SIZES, math.nan), hash=False)
    nu: float | None = None
    weights: pd.Series | None = field(default=None, compare=False)
    converged: bool = True
    status: Literal["ok", "failed"] = "ok"
    n: int
    order: int
    trend: str
    seed: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    notes: tuple[str, ...] = ()
    reason: str = ""
    null: Null = "unit root"
    may_be_stationary: bool = True  # false where a screen has found a cycle or a root that ρ < 1 leaves in place

    @property
    def normalised_bias(self) -> float:
        """The Dickey–Fuller coefficient statistic n(ρ̂ − 1)."""
        return self.n * (self.estimate - 1)

    @property
    def null_hypothesis(self) -> str:
        """What is tested, in words."""
        if self.null == "stationarity":
            return f"the series is stationary around {self._mean}"
        if self._hedges:
            return f"the series is not cointegrated with {self._hedges}, so their spread has a unit root (ρ = 1)"
        return f"the series has a unit root (ρ = 1){_DRIFTS.get(self.trend, '')}, so shocks are permanent"

    @property
    def alternative(self) -> str:
        """What a rejection points to, in words."""
        if self.null == "stationarity":
            return "it has a unit root (ρ = 1)"
        if not self.may_be_stationary:
            return "ρ < 1, which would not make this series stationary (see the warning)"
        subject = "they are cointegrated, and the spread" if self._hedges else "it"
        return f"{subject} is stationary around {self._mean} (ρ < 1)"

    @property
    def _hedges(self) -> str:
        """The regressors of a test of cointegration, in words, or "" for any other test."""
        return listed(list(self.options.get("coefficients", ())))

    @property
    def _mean(self) -> str:
        if (degree := self.options.get("degree") or 0) > max(DEGREES[self.trend], 1):
            return f"a polynomial trend of degree {degree}"
        broken = _BREAKS.get(self.options.get("break_model", ""))
        return _ALTERNATIVES[self.trend] + (f" with one break in its {broken}" if broken else "")

    def rejects(self, size: float = 0.05) -> bool:
        """Whether the null hypothesis is rejected by a test of this size."""
        size = check_number("size", size, 0, 1)
        if self.status == "failed":
            raise InputError(f"{self.method} has no verdict. {self.notes[-1]}")
        if {"=": False, "<": size < self.pvalue, ">": size > self.pvalue}[self.pvalue_relation]:
            raise InputError(f"The p-value is known only to be {self.format_pvalue()}, which leaves {size:g} open.")
        return self.pvalue <= size and self.pvalue_relation != ">"

    def format_pvalue(self) -> str:
        """The p-value as text: "0.042", a bound such as "< 0.001", or "failed"."""
        if self.status == "failed":
            return self.status
        if self.pvalue_relation != "=":
            return f"{self.pvalue_relation} {self.pvalue:g}"
        return f"{self.pvalue:.{4 if 0 < min(self.pvalue, 1 - self.pvalue) < 0.001 else 3}f}"

    def format_outliers(self) -> str:
        """The dates of up to five observations that got very little weight, the least first, or ""."""
        if self.weights is None:
            return ""
        values = self.weights.to_numpy()
        lowest = [at for at in values.argsort(kind="stable")[:5] if values[at] < _LOW_WEIGHT]
        return ", ".join(f"{label(self.weights.index, at)} ({values[at]:.2f})" for at in lowest)

    def format_spread(self) -> str:
        """The spread that a test of cointegration examined, such as "the series − 1.02·x", or "" for any other test."""
        weights = self.options.get("coefficients", {})
        terms = "".join(f" {'−' if value > 0 else '+'} {abs(value):.4g}·{name}" for name, value in weights.items())
        return terms and f"the series{terms}"

    def to_dict(self) -> dict[str, Any]:
        """The test as plain data, without its weights."""
        plain = {item.name: getattr(self, item.name) for item in fields(self) if item.name != "weights"}
        return plain | {"normalised_bias": self.normalised_bias, "notes": list(map(str, self.notes))}

    def __repr__(self) -> str:
        lines = [
            f"{self.method}: {self.null} test (n = {self.n}, order {self.order}, trend {self.trend!r})",
            f"Null hypothesis: {self.null_hypothesis}.",
            f"Alternative: {self.alternative}.",
        ]
        if self.status == "ok":
            error = "" if math.isnan(self.std_error) else f" (standard error {self.std_error:.3g})"
            nu = "" if self.nu is None else f", ν = {self.nu:.3g}"
            points = ", ".join(f"{value:.2f} ({percent(size)})" for size, value in self.critical_values.items())
            null = "the unit root" if self.null == "unit root" else self.null
            verdict = f"{null} is {'rejected' if self.rejects() else 'not rejected'}"
            if not math.isnan(self.estimate):
                lines.append(
                    f"Estimate of ρ {format_rho(self.estimate)}{error}, n(ρ − 1) = {self.normalised_bias:.1f}{nu}"
                )
            lines += [
                f"Statistic {self.statistic:.2f}, critical values {points}",
                f"p-value {self.format_pvalue()}: {verdict} at the 5% level.",
            ]
        if spread := self.format_spread():
            lines.append(f"The spread, by least squares: {spread}")
        if outliers := self.format_outliers():
            lines.append(f"Least weight: {outliers}")
        return "\n".join(map(terminal_text, [*lines, *(f"Note: {note}" for note in self.notes)]))

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"
