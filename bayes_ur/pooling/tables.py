"""The findings on a panel as plain data, as a frame, and as tables to read."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, NamedTuple

import pandas as pd

from bayes_ur.core.dates.units import Unit, period_unit
from bayes_ur.core.records.interval import Estimate, Interval, format_rho, percent
from bayes_ur.core.sample import Sample
from bayes_ur.models.priors.pool import PoolPrior
from bayes_ur.render.exports import sample_record
from bayes_ur.render.tables import Block, Table

_ENDS = ("estimate", "lower", "upper")


class PooledSeries(NamedTuple):
    """One series of the panel."""

    sample: Sample
    pooled: Interval
    alone: Interval
    unit_root: float
    common_share: float


class PanelSummary(NamedTuple):
    """All that is reported. `unit_root` is the probability that the typical series has one."""

    typical: Interval
    unit_root: float
    spread: Estimate
    unit_root_share: Estimate
    common_share: Estimate
    tail_weight: Estimate | None
    members: Sequence[PooledSeries]
    failures: Mapping[str, str]
    prior: PoolPrior


def record(found: PanelSummary) -> dict[str, Any]:
    """The findings for JSON. Half-lives are in periods."""
    prior, each_prior = found.prior, found.prior.series_unit_root
    members = [
        {**sample_record(member.sample), **_numbers(member.pooled), **_unit_root(member.unit_root, each_prior),
         "common_share": member.common_share, "alone": {"method": member.alone.method, **_numbers(member.alone)}}
        for member in found.members
    ]  # fmt: skip
    return {
        "method": found.typical.method,
        "order": found.typical.order,
        "trend": found.typical.trend,
        "typical": {**_numbers(found.typical), **_unit_root(found.unit_root, prior.unit_root)},
        "spread": _ends(found.spread),
        "unit_root_share": {**_ends(found.unit_root_share), "prior": each_prior},
        "common_share": _ends(found.common_share),
        "nu": found.tail_weight and _ends(found.tail_weight),
        "series": members,
        "failures": dict(found.failures),
        "prior": asdict(prior),
    }


def frame(found: PanelSummary) -> pd.DataFrame:
    """A row for each series."""
    data = record(found)
    typical = {f"typical_{name}": value for name, value in data["typical"].items()}
    columns = ["series", "n", "start", "end", "order", "trend", *data["typical"], "common_share"]
    return pd.DataFrame([
        {**{name: row[name] for name in columns}, **{f"alone_{name}": value for name, value in row["alone"].items()},
         **typical, "level": found.typical.level, "seed": found.typical.seed}
        for row in data["series"]
    ])  # fmt: skip


def _numbers(interval: Interval) -> dict[str, float]:
    names = ("half_life", "half_life_lower", "half_life_upper")
    life = _ends(interval.half_life).values() if interval.has_half_life else [math.nan] * 3
    return {**_ends(interval), **dict(zip(names, life, strict=True))}


def _ends(found: Interval | Estimate) -> dict[str, float]:
    return {name: getattr(found, name) for name in _ENDS}


def _unit_root(probability: float, prior: float) -> dict[str, float]:
    return {"unit_root_probability": probability, "prior_unit_root_probability": prior}


def blocks(found: PanelSummary) -> list[Block]:
    """The panel's answers, and then each series'."""
    unit = period_unit(found.members[0].sample.series.spacing)
    return [_overall(found, unit), _each(found, unit)]


def _overall(found: PanelSummary, unit: Unit) -> Table:
    def row(name: str, value: Interval | Estimate, show: Callable[[float], str]) -> list[str]:
        return [name, show(value.estimate), f"[{show(value.lower)}, {show(value.upper)}]"]

    rows = [
        row("typical ρ", found.typical, format_rho),
        row(f"typical half-life, in {unit.name}s", found.typical.half_life, lambda life: _length(life, unit)),
        row(found.spread.quantity, found.spread, "{:.3f}".format),
        *(row(share.quantity, share, "{:.0%}".format) for share in (found.unit_root_share, found.common_share)),
        *([row(found.tail_weight.quantity, found.tail_weight, "{:.1f}".format)] if found.tail_weight else []),
    ]
    key = (
        f"The probability that the typical series has a unit root is {format_probability(found.unit_root)}, against "
        f"{format_probability(found.prior.unit_root)} under the prior. The prior expects "
        f"{found.prior.series_unit_root:.0%} of the series to have one."
    )
    headings = ["the panel", "estimate", f"{percent(found.typical.level)} interval"]
    return Table(headings, rows, ["estimate"], [key], "Pooled persistence")


def _each(found: PanelSummary, unit: Unit) -> Table:
    def rho(interval: Interval) -> str:
        estimate = "1.000" if interval.estimate == 1 else format_rho(interval.estimate)
        return f"{estimate} {interval.format_pieces()}" if interval.pieces else interval.status

    def life(interval: Interval) -> str:
        if not interval.has_half_life:
            return "–"
        return "{} [{}, {}]".format(*(_length(end, unit) for end in _ends(interval.half_life).values()))

    headings = ["series", "pooled ρ", "half-life", "P(ρ = 1)", "ρ alone", "half-life alone"]
    rows = [
        [one.sample.name, rho(one.pooled), life(one.pooled), format_probability(one.unit_root), rho(one.alone),
         life(one.alone)]
        for one in found.members
    ]  # fmt: skip
    key = (
        f"Estimates and {percent(found.typical.level)} intervals, with half-lives in {unit.name}s. Alone is rlrt on "
        f"that series only. Under the prior, P(ρ = 1) is {format_probability(found.prior.series_unit_root)}."
    )
    full = Table(headings, rows, ["P(ρ = 1)"], [key], "Each series")
    brief = [[*row[:4], format_rho(one.alone.estimate)] for row, one in zip(rows, found.members, strict=True)]
    narrowest = replace(full, headings=headings[:-1], rows=brief)
    return replace(full, narrower=replace(narrowest, rows=[row[:-1] for row in rows], narrower=narrowest))


def _length(periods: float, unit: Unit) -> str:
    return "–" if math.isnan(periods) else unit.format(periods).partition(" ")[0]


def format_probability(probability: float) -> str:
    """Two decimals. Draws cannot show that anything is impossible or certain.

    >>> [format_probability(p) for p in (0, 0.314, 1)]
    ['<0.01', '0.31', '>0.99']
    """
    return "<0.01" if probability < 0.01 else ">0.99" if probability > 0.99 else f"{probability:.2f}"
