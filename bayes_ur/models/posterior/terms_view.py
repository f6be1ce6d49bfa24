"""The terms of the mean as a table and as sentences, in the data's own unit of time."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bayes_ur.core.dates.units import Unit
from bayes_ur.core.records.interval import percent
from bayes_ur.models.posterior.terms import Records
from bayes_ur.render.tables import Table

_PER_YEAR = {"quarter": 4, "month": 12}


def table(records: Records, unit: Unit) -> Table:
    """The terms in the data's own unit of time, with their intervals under a unit root where there are any."""
    level = percent(next(iter(records.values()))["level"])
    cells = [_figures(record, unit) for record in records.values()]
    doubtful = any(at_one for *_, at_one in cells)
    headings = ["term", "median", f"{level} interval", *["if ρ = 1"] * doubtful]
    rows = [
        [record["quantity"] + f", {_per(record, unit)}" * bool(record["power"]), *figures][: len(headings)]
        for record, figures in zip(records.values(), cells, strict=True)
    ]
    key = ["A unit root cannot be ruled out, and under one the first interval can be too short."] * doubtful
    return Table(headings, rows, ["median"], key, "Terms of the mean")


def lines(records: Records, unit: Unit, *, trusted: bool) -> tuple[str, ...]:
    """A line for each term, such as "Slope: 0.018 a year [0.012, 0.025]".

    If the posterior's terms are not `trusted`, a line has only the term under a unit root.
    """
    found = []
    for record in records.values():
        if not trusted and record["unit_root"]:
            record = {**record, **record["unit_root"], "quantity": f"{record['quantity']}, if ρ = 1", "unit_root": None}
        estimate, interval, at_one = _figures(record, unit)
        line = " ".join(filter(None, [f"{record['quantity']}:", estimate, _per(record, unit), interval]))
        if record["power"] == 1 and unit.name in _PER_YEAR:
            line += f", or {_figures(record, Unit(unit.size / _PER_YEAR[unit.name], 'year'))[0]} a year"
        found.append(f"{line[0].upper()}{line[1:]}" + f"; if ρ = 1, {at_one}" * bool(at_one) + ".")
    return tuple(found)


def _per(record: Mapping[str, Any], unit: Unit) -> str:
    return ["", f"{'an' if unit.name == 'hour' else 'a'} {unit.name}", f"per {unit.name}²"][record["power"]]


def _figures(record: Mapping[str, Any], unit: Unit) -> tuple[str, str, str]:
    """The estimate, its interval, and that under a unit root or "", to about two digits of the interval's length."""
    factor = unit.size ** -record["power"]
    length = factor * (record["upper"] - record["lower"])
    decimals = 1 - int(np.floor(np.log10(length))) if length > 0 else 0

    def show(value: float) -> str:
        if -6 < decimals < 8:
            return f"{round(factor * value, decimals):z,.{max(decimals, 0)}f}"
        return f"{factor * value:.{np.clip(decimals + int(np.floor(np.log10(abs(factor * value) or 1))), 0, 15)}e}"

    own, at_one = (ends and f"[{show(ends['lower'])}, {show(ends['upper'])}]" for ends in (record, record["unit_root"]))
    return show(record["estimate"]), str(own), at_one or ""
