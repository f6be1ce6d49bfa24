"""The record that every interval method returns."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import InitVar, dataclass, field
from functools import cached_property
from html import escape
from typing import Any, Literal

from bayes_ur.core.dates.units import Unit, period_unit
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, terminal_text
from bayes_ur.core.sample import Sample

Kind = Literal["credible", "confidence"]
Target = Literal["sum", "largest_root"]
Status = Literal["ok", "empty", "failed"]
HalfLifeFinder = Callable[[], tuple[float, float, float]]  # gives the estimate and the ends

TARGET_WORDS = {"sum": "ρ", "largest_root": "the largest root"}
ALL_REJECTED = "Every value in the method's range is rejected."


@dataclass(frozen=True)
class Estimate:
    """A quantity with its interval. Infinity is a legitimate end.

    A length of time is counted in periods, and its `unit` says how long a period is.
    """

    quantity: str
    estimate: float
    lower: float
    upper: float
    level: float
    unit: Unit | None = field(default=None, compare=False)

    def format(self) -> str:
        """The estimate and its interval for a table, in the data's own unit if it has one.

        >>> Estimate("half-life", 6.28, 4.1, math.inf, 0.95, Unit(0.5, "year")).format()
        '3.1 years [2.0, ∞]'
        """
        if math.isnan(self.lower):
            return "–"
        if self.unit is None:
            return f"{self.estimate:.3g} [{self.lower:.3g}, {self.upper:.3g}]".replace("inf", "∞")
        lower, upper = (self.unit.format(end).partition(" ")[0] for end in (self.lower, self.upper))
        return f"{self.unit.format(self.estimate)} [{lower}, {upper}]"

    def __repr__(self) -> str:
        text = f"{self.quantity}: {self.estimate:.4g}, {percent(self.level)} [{self.lower:.4g}, {self.upper:.4g}]"
        if self.unit is None:
            return text
        size, name = self.unit
        return f"{text} {name}s" if size == 1 else f"{text} periods of {size:g} {name}s"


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
    # No fields, so that `asdict` stays plain data. The finder must pickle, and runs only if the half-life is asked for.
    unit: InitVar[Unit | None] = None
    half_life_finder: InitVar[HalfLifeFinder | None] = None

    def __post_init__(self, unit: Unit | None, half_life_finder: HalfLifeFinder | None) -> None:
        vars(self).update(unit=unit, half_life_finder=half_life_finder)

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
        if_empty: str = ALL_REJECTED,
        half_life_finder: HalfLifeFinder | None = None,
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
            unit=period_unit(sample.series.spacing),
            half_life_finder=half_life_finder if sample.order > 1 else None,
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
    def has_half_life(self) -> bool:
        """Whether `half_life` has an interval to give."""
        return bool(self.pieces) and (self.order == 1 or vars(self).get("half_life_finder") is not None)

    @cached_property
    def half_life(self) -> Estimate:
        """The periods until the response to a shock first falls to half of its size.

        At order 1 it is log(½)/log|ρ|. At higher orders it depends on every coefficient, and only `rlrt`,
        `grid_bootstrap`, `chr_wild` and `andrews_chen` have an interval for it.
        """
        self._require_sum("half-life")
        unit, finder = vars(self).get("unit"), vars(self).get("half_life_finder")
        if self.order != 1 and finder is None:
            raise InputError(
                f"At order {self.order} the half-life does not follow from ρ alone. Take it from the rlrt or "
                "grid_bootstrap interval, or from the impulse response, with bayes_ur.fit(y).half_life()."
            )
        if finder and self.pieces:
            estimate, lower, upper = finder()
            return Estimate("half-life", estimate, lower, upper, self.level, unit)
        ends = [_half_life(self.lower), _half_life(self.upper)]
        shortest = 0.0 if self.lower <= 0 <= self.upper else min(ends)
        return Estimate(
            "half-life", math.nan if finder else _half_life(self.estimate), shortest, max(ends), self.level, unit
        )

    def _require_sum(self, quantity: str) -> None:
        if self.target != "sum" and self.order > 1:
            raise InputError(f"The {quantity} follows from ρ, but {self.method} is an interval for the largest root.")

    @property
    def _digits(self) -> int:
        """Three decimals, or as many as make the length five units of the last. It is tiny for daily data."""
        length = min(self.upper - self.lower, 1)
        return min(max(3, math.ceil(math.log10(5 / length))), 6) if length > 0 else 3

    def format_estimate(self) -> str:
        """The estimate as text, with the digits of `format_pieces`."""
        return format_rho(self.estimate, self._digits)

    def format_pieces(self) -> str:
        """The set as text: "[0.757, 1]", pieces joined by "∪", or the status where there are none."""
        parts = (f"[{', '.join(format_rho(end, self._digits) for end in piece)}]" for piece in self.pieces)
        return " ∪ ".join(parts) or self.status

    def format(self) -> str:
        """The estimate and the set as text: "0.863 [0.757, 1]"."""
        return f"{self.format_estimate()} {self.format_pieces()}"

    def __repr__(self) -> str:
        head = (
            f"{self.method}: {percent(self.level)} {self.kind} interval for {TARGET_WORDS[self.target]} "
            f"{self.format_pieces()}, estimate {self.format_estimate()} "
            f"(n = {self.n}, order {self.order}, trend {self.trend!r})"
        )
        return "\n".join(map(terminal_text, [head, *(f"Note: {note}" for note in self.notes)]))

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"


def _half_life(rho: float) -> float:
    if abs(rho) >= 1:
        return math.inf
    return math.log(0.5) / math.log(abs(rho)) if rho else 0.0


def format_probability(probability: float) -> str:
    """Two decimals, but never a certainty, which draws cannot show."""
    return "< 0.01" if probability < 0.005 else "> 0.99" if probability >= 0.995 else f"{probability:.2f}"


def format_rho(value: float, digits: int = 3) -> str:
    """This many decimals, or as many as it takes to tell the value from 1, up to six.

    >>> format_rho(0.8634), format_rho(0.99996), format_rho(1 - 1e-15), format_rho(1.0)
    ('0.863', '0.99996', '0.999999', '1')
    """
    if math.isnan(value):
        return "–"
    if value == 1:
        return "1"
    nearest = "0.999999" if value < 1 else "1.000001"
    return next((text for shown in range(digits, 7) if float(text := f"{value:.{shown}f}") != 1), nearest)


def percent(level: float) -> str:
    """A level as "95%" or "97.5%"."""
    return f"{100 * level:.6g}%"
