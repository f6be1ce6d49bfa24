"""How a path of ρ shows itself: whether ρ changed, and then when and by how much."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.dates.units import Unit
from bayes_ur.core.notes import codes
from bayes_ur.core.records.interval import format_probability, format_rho, percent
from bayes_ur.render.tables import Table

Record = Mapping[str, Any]

SOME, STRONG = 3, 10  # Bayes factors
_ROUGH = 0.3  # the relative error of a Bayes factor that rests on a few draws
_ROWS = 7


def is_rough(factor: float, error: float) -> bool:
    """Whether a Bayes factor is known only to its order of magnitude."""
    return not error < _ROUGH * factor


def verdict(evidence: Record) -> str:
    """Whether ρ changed, as a phrase with the Bayes factor."""
    factor, error = evidence["bayes_factor"], evidence["bayes_factor_error"]
    strength = "strong" if factor > STRONG else "some" if factor > SOME else "no clear"
    finding = f"{strength} evidence that ρ changed" if factor > 1 / SOME else "some evidence that ρ was constant"
    return f"{finding} (Bayes factor for a change {'roughly ' * is_rough(factor, error)}{float(f'{factor:.2g}'):g})"


def answer(record: Record, path: pd.DataFrame, notes: Sequence[str]) -> tuple[str, ...]:
    """Whether ρ changed, when, and by how much, from `Varying.to_dict` and `Varying.to_frame`."""
    evidence, change = record["evidence"], record["difference"]
    whether = f"There is {verdict(evidence)}."
    if codes(notes) & {"failed_run", "modes"}:
        whether = f"The sampler failed, so do not rely on this result. Its draws show {verdict(evidence)}."
    elif evidence["bayes_factor"] <= SOME:
        whether += " That does not rule out a change." * (evidence["bayes_factor"] > 1 / SOME)
    elif "likely_break" in codes(notes):
        whether += " But a break in the mean may be the cause."
    fell = change["probability_of_fall"] >= change["probability_of_rise"]
    chance = format_probability(change["probability_of_fall" if fell else "probability_of_rise"])
    amount = (
        f"The average ρ of {change['later']} differs from that of {change['earlier']} by "
        f"{' '.join(change_cells(change))}, and is {'lower' if fell else 'higher'} with probability {chance}. "
        f"Held constant, ρ would be {format_rho(record['constant_rho'])}."
    )
    when = [_when(path)] if evidence["bayes_factor"] > SOME else []
    return whether, *when, amount


def _when(path: pd.DataFrame) -> str:
    """The highest and the lowest ρ, and the date by which half of the move between them was made."""
    rho = path["estimate"].to_numpy()
    first, last = sorted(
        int(np.quantile(np.flatnonzero(rho == end), 0.5, method="nearest")) for end in (rho.min(), rho.max())
    )
    halfway = first + int(np.argmin(np.abs(rho[first : last + 1] - (rho[first] + rho[last]) / 2)))
    start, end = (f"{' '.join(_rho_cells(path.iloc[at]))} in {path['date'].iloc[at]}" for at in (first, last))
    move = "fall" if rho[last] < rho[first] else "rise"
    return f"Its largest move was a {move} from {start} to {end}, which was half done by {path['date'].iloc[halfway]}."


def table(path: pd.DataFrame, unit: Unit, level: float) -> Table:
    """The path at a few dates."""
    rows = [
        [
            row["date"],
            *_rho_cells(row),
            format_probability(row["unit_root_probability"]),
            "{} [{}, {}]".format(*(_length(row[f"half_life{end}"] * unit.size) for end in ("", "_lower", "_upper"))),
        ]
        for row in path.iloc[np.unique(np.linspace(0, len(path) - 1, _ROWS).round().astype(int))].to_dict("records")
    ]
    key = "The path is smooth, so it spreads out a sudden change and understates its size."
    headings = ["date", "ρ", f"{percent(level)} interval", "P(ρ = 1)", f"half-life, in {unit.name}s"]
    return Table(headings, rows, ["ρ", "P(ρ = 1)"], [key], "The path of ρ")


def change_cells(found: Any) -> list[str]:
    """A change in ρ and its interval, with decimals enough to give the interval's length two digits."""
    decimals = min(max(2, 1 - math.floor(math.log10(found["upper"] - found["lower"] or 1))), 6)
    estimate, lower, upper = (f"{found[end]:z.{decimals}f}" for end in ("estimate", "lower", "upper"))
    return [estimate, f"[{lower}, {upper}]"]


def _rho_cells(found: Any) -> list[str]:
    return [format_rho(found["estimate"]), f"[{format_rho(found['lower'])}, {format_rho(found['upper'])}]"]


def _length(time: float) -> str:
    return "∞" if math.isinf(time) else "> 9999" if time > 9999 else f"{time:.{int(time < 9.95)}f}"
