"""The table and the picture with which a report on many series opens."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bayes_ur.comparison.many import Comparisons
from bayes_ur.comparison.plan import Row
from bayes_ur.comparison.views import text
from bayes_ur.core.records.interval import percent
from bayes_ur.report.parts import Picture, embedded


@dataclass(frozen=True)
class Overview:
    """A line for each series and a column for each method."""

    model: str
    picture: Picture
    headings: list[str]
    lines: list[dict[str, Any]]
    key: str


def overview(results: Comparisons, anchors: Mapping[str, str]) -> Overview:
    """The overview, with the recommended interval first. Each series links to its anchor."""
    many, methods = results.outcome, results.outcome.shown_methods

    def line(name: str) -> dict[str, Any]:
        if name in many.failures:
            return {"name": name, "anchor": None, "reason": many.failures[name]}
        compared = many.usable[name]
        return {
            "name": text.flagged(compared),
            "anchor": anchors[name],
            "n": compared.sample.n,
            "order": compared.sample.order,
            "cells": [_cell(row) for row in many.shown_rows(name)],
        }

    roots = {row.label for compared in many.usable.values() for row in compared.rows if text.root_note([row])}
    key = [text.key_to(methods), text.ROOT_NOTE * bool(roots), text.doubt_note(many), *text.gap_notes(many)]
    return Overview(
        f"{percent(results.level)} intervals with {text.shared_terms(many)}; seed {results.seed}",
        embedded(results.plot(), "Every series' intervals for ρ, with a panel for each method"),
        [method.label + text.ROOT_MARK * (method.label in roots) for method in methods],
        [line(name) for name in many.names],
        " ".join(filter(None, key)),
    )


def _cell(row: Row) -> list[str]:
    return ["–", "declined", "–"] if row.declined else text.numbers(row.interval)
