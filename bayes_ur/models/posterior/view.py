"""How a posterior shows itself, from the plain data of `Posterior.to_dict`."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from bayes_ur.core.dates.units import Unit
from bayes_ur.core.notes import listed
from bayes_ur.core.records.interval import format_rho, percent
from bayes_ur.models.posterior import terms_view
from bayes_ur.models.specification import Specification
from bayes_ur.render.tables import Block, Table

Record = Mapping[str, Any]

_MOST_OUTLIERS = 8
_ENDS = ("estimate", "lower", "upper", "level")


def quantities(record: Record) -> dict[str, Record]:
    """Each quantity that the model has, with its estimate and interval."""
    names = ("rho", "nu", "largest_root", "cumulative_response", "half_life")
    return {name: record[name] for name in names if record[name]} | record["parameters"]


def frame(heading: Record, record: Record, unit: Unit) -> pd.DataFrame:
    """A row for each quantity."""
    period = f"{unit.size:g} " * (unit.size != 1) + unit.name
    shared = {"series": heading["series"], "method": record["method"]}
    rows = [
        shared | {"quantity": name, **{end: found[end] for end in _ENDS}, "unit": period * (name == "half_life")}
        for name, found in quantities(record).items()
    ]
    for name, found in record["terms"].items():
        # A regressor's own name could be that of another quantity.
        quantity = name if found["power"] else found["quantity"]
        per = ["", f"per {period}", f"per {period}²"][found["power"]]
        rows.append(shared | {"quantity": quantity, **{end: found[end] for end in _ENDS}, "unit": per})
    joined = {name: ", ".join(value) if isinstance(value, list) else value for name, value in heading.items()}
    return pd.DataFrame(rows).assign(**joined)


def findings_sentence(findings: Mapping[str, str], model: Specification) -> str:
    """Which of the model's further parts the data asked for, or "" if it has none."""
    features = {part.finding: part.words for part in model.features if part.finding}
    if not features:
        return ""
    unused = listed([words for feature, words in features.items() if feature not in findings])
    unused = unused.replace(" and ", " or ").replace("recording errors", "one-off spikes")
    if not findings:
        return f"The data show no clear sign of {unused}."
    asked = f"The data ask for {listed(list(findings.values()))}."
    return f"{asked} They show no clear sign of {unused}." if unused else asked


def blocks(record: Record, model: Specification, unit: Unit) -> list[Block]:
    """The tables of quantities and of terms, what the data asked for, and the Bayes factors."""

    def row(name: str, found: Record) -> list[str]:
        decimals = 2 if name in record["parameters"] else 1
        show = format_rho if name in ("rho", "largest_root") else lambda x: f"{x:,.{decimals}f}".replace("inf", "∞")
        size, words = (unit.size, f", in {unit.name}s") if name == "half_life" else (1, "")
        estimate, lower, upper = (show(size * found[end]) for end in ("estimate", "lower", "upper"))
        return [found["quantity"] + words, estimate, f"[{lower}, {upper}]"]

    headings = ["quantity", "median", f"{percent(record['rho']['level'])} interval"]
    found: list[Block] = [
        Table(headings, [row(*item) for item in quantities(record).items()], ["median"]),
        terms_view.table(record["terms"], unit) if record["terms"] else "",
        findings_sentence(record["findings"], model),
    ]
    factor = "{bayes_factor:.3g} ± {bayes_factor_error:.2g}"
    evidence = [item for item in (*(record["unit_root"] or ()), record["normal_tails"]) if item]
    rows = [
        [item["hypothesis"], item["alternative"], factor.format(**item), f"{item['probability']:.2f}"]
        for item in evidence
    ]
    if rows:
        key = "P is the posterior probability from even prior odds, and ± the Monte Carlo error."
        if record["unit_root"]:
            key += " φ₁ is the first partial autocorrelation: a wide alternative favours the unit root."
        found.append(Table(["evidence for", "against", "Bayes factor", "P"], rows, ["P"], [key], "Bayes factors"))
    if record["probability_explosive"] is not None:
        found.append(f"P(ρ ≥ 1) = {record['probability_explosive']:.2f}")
    return found


def lightest(outliers: Sequence[Record]) -> str:
    """The observations of least weight, in a line."""
    dates = ", ".join(f"{item['date']} ({item['weight']:.2f})" for item in outliers[:_MOST_OUTLIERS])
    return dates and f"Least weight: {dates}"
