"""The record that every interval method returns."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any, Literal

from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt
from bayes_ur.core.sample import Sample

Kind = Literal["credible", "confidence"]
Target = Literal["sum", "largest_root"]
Status = Literal["ok", "empty", "failed"]

TARGET_WORDS = {"sum": "ρ", "largest_root": "the largest root"}


@dataclass(frozen=True)
class Estimate:
    """A quantity with its interval. Infinity is a legitimate end."""

    quantity: str
    estimate: float
    lower: float
    upper: float
    level: float

    def __repr__(self) -> str:
        return f"{self.quantity}: {self.estimate:.4g}, {percent(self.level)} [{self.lower:.4g}, {self.upper:.4g}]"


@dataclass(frozen=True, kw_only=True)
class Interval:
    """A confidence or credible set for ρ, or for the largest root.

    `pieces` holds the (lower, upper) parts of the set, and `lower` and `upper` its hull. A set that is empty, or
    whose method failed, has no pieces, NaN ends and a note that says why. `0.97 in interval` looks at the pieces.
    """

    method: str
    kind: Kind
    target: Target
    level: float
    estimate: float
    lower: float
    upper: float
    pieces: tuple[tuple[float, float], ...]
    status: Status
    n: int
    order: int
    trend: str
    seed: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    notes: tuple[str, ...] = ()

    @classmethod
    def from_pieces(
        cls,
        pieces: Iterable[tuple[float, float]],
        sample: Sample,
        *,
        method: str,
        level: float,
        estimate: float,
        kind: Kind = "confidence",
        target: Target = "sum",
        options: Mapping[str, Any] | None = None,
        notes: Iterable[str] = (),
        if_empty: str = "Every value in the method's range is rejected.",
    ) -> "Interval":
        """The interval of a method for `sample`. `if_empty` says why there may be no pieces."""
        parts = tuple(sorted((float(lower), float(upper)) for lower, upper in pieces))
        return cls(
            method=method,
            kind=kind,
            target=target,
            level=level,
            estimate=float(estimate),
            lower=parts[0][0] if parts else math.nan,
            upper=parts[-1][1] if parts else math.nan,
            pieces=parts,
            status="ok" if parts else "empty",
            n=sample.n,
            order=sample.order,
            trend=sample.trend,
            options=dict(options or {}),
            notes=(*notes, *(() if parts else (Doubt(f"The {method} set is empty. {if_empty}", "empty", method),))),
        )

    def __contains__(self, value: float) -> bool:
        return any(lower <= value <= upper for lower, upper in self.pieces)

    @property
    def cumulative_response(self) -> Estimate:
        """1/(1 − ρ), the total effect of a unit shock. It is infinite from ρ = 1 on."""
        self._require_sum("cumulative response")
        values = (math.inf if rho >= 1 else 1 / (1 - rho) for rho in (self.estimate, self.lower, self.upper))
        estimate, lower, upper = values
        return Estimate("cumulative response 1/(1 − ρ)", estimate, lower, upper, self.level)

    @property
    def half_life(self) -> Estimate:
        """log(½)/log|ρ|, the periods until a shock has halved in size. ρ determines it at order 1 only."""
        self._require_sum("half-life")
        if self.order != 1:
            raise InputError(
                f"At order {self.order} the half-life does not follow from ρ alone. "
                "Take it from the impulse response, with bayes_ur.fit(y).half_life()."
            )
        ends = [_half_life(self.lower), _half_life(self.upper)]
        shortest = 0.0 if self.lower <= 0 <= self.upper else min(ends)
        return Estimate("half-life", _half_life(self.estimate), shortest, max(ends), self.level)

    def _require_sum(self, quantity: str) -> None:
        if self.target != "sum" and self.order > 1:
            raise InputError(f"The {quantity} follows from ρ, but {self.method} is an interval for the largest root.")

    def format_pieces(self) -> str:
        """The set as text: "[0.757, 1]", pieces joined by "∪", or the status where there are none."""
        parts = (f"[{format_rho(lower)}, {format_rho(upper)}]" for lower, upper in self.pieces)
        return " ∪ ".join(parts) or self.status

    def __repr__(self) -> str:
        head = (
            f"{self.method}: {percent(self.level)} {self.kind} interval for {TARGET_WORDS[self.target]} "
            f"{self.format_pieces()}, estimate {format_rho(self.estimate)} "
            f"(n = {self.n}, order {self.order}, trend {self.trend!r})"
        )
        return "\n".join([head, *(f"Note: {note}" for note in self.notes)])

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"


def _half_life(rho: float) -> float:
    if abs(rho) >= 1:
        return math.inf
    return math.log(0.5) / math.log(abs(rho)) if rho else 0.0


def format_rho(value: float) -> str:
    """Three decimals, or as many as it takes to tell the value from 1."""
    if math.isnan(value):
        return "–"
    if value == 1:
        return "1"
    return next((text for digits in range(3, 10) if float(text := f"{value:.{digits}f}") != 1), repr(float(value)))


def percent(level: float) -> str:
    """A level as "95%" or "97.5%"."""
    return f"{100 * level:.6g}%"
