"""What `bayes-ur test` prints."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from bayes_ur.cli.output import print_blocks, print_json
from bayes_ur.core.notes import Doubt, warn_of
from bayes_ur.core.records.interval import format_rho
from bayes_ur.core.records.unit_root import SIZES, UnitRootTest
from bayes_ur.core.sample import Sample
from bayes_ur.render.exports import csv_table, latex_row, latex_table
from bayes_ur.render.tables import Block, Table
from bayes_ur.render.text import latex_text

_HEADINGS = ("method", "estimate", "s.e.", "statistic", "5% point", "p-value", "unit root at 5%")
_DOUBTED = " (!)"
_SERIES = ("series", "n", "start", "end", "order", "trend", "seed")
_FIGURES = ("estimate", "std_error", "normalised_bias", "nu", "statistic", "pvalue")
_BOUNDS = {"<": "upper", ">": "lower"}  # a spreadsheet would read "=" as a formula


@dataclass(frozen=True)
class Outcome:
    """A series' tests, or the reason why it has none."""

    name: str
    sample: Sample | None = None
    tests: tuple[UnitRootTest, ...] = ()
    error: str = ""

    @property
    def notes(self) -> list[str]:
        """Every note, once."""
        if self.error:
            return [Doubt(self.error, "not_tested", self.name)]
        return list(dict.fromkeys(note for test in self.tests for note in test.notes))

    @property
    def doubts(self) -> list[Doubt]:
        """The notes that are warnings."""
        return [note for note in self.notes if isinstance(note, Doubt)]

    @property
    def hypotheses(self) -> str:
        """What was tested, in words."""
        return f"Null hypothesis: {self.tests[0].null_hypothesis}. Alternative: {self.tests[0].alternative}."

    def warn(self, *, named: bool) -> None:
        """Raise its doubts, after the series' name if asked."""
        warn_of(Doubt(f"{self.name}: {doubt}", doubt.code, self.name) if named else doubt for doubt in self.doubts)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, with the same keys whether or not the series could be tested."""
        plain: dict[str, Any] = dict.fromkeys((*_SERIES, "null_hypothesis", "alternative")) | {"series": self.name}
        if self.sample:
            first = self.tests[0]
            plain.update(start=self.sample.label(0), end=self.sample.label(-1), trend=self.sample.trend)
            plain.update({key: getattr(first, key) for key in ("n", "order", "seed", "null_hypothesis", "alternative")})
        tests = [test.to_dict() for test in self.tests]
        return plain | {"status": "failed" if self.error else "ok", "notes": self.notes, "tests": tests}

    def table(self) -> Table:
        """A row for each test."""
        return Table(_HEADINGS, [_row(test, self.doubted(test)) for test in self.tests], right=_HEADINGS[1:-1])

    def doubted(self, test: UnitRootTest) -> bool:
        """Whether the test ran and has a doubt of its own. One about the series marks no test in particular."""
        shared = self.sample.notes if self.sample else ()
        return test.status == "ok" and any(isinstance(note, Doubt) and note not in shared for note in test.notes)

    def remarks(self) -> list[str]:
        """How to read the table, and the notes that are no doubts."""
        remarks = []
        if any(map(self.doubted, self.tests)):
            remarks.append(f"{_DOUBTED.strip()} marks a test with a warning.")
        if any(test.method == "rlrt" and test.status == "ok" for test in self.tests):
            remarks.append("rlrt rejects above its 5% point, and a t-ratio below it.")
        if robust := next((test for test in self.tests if test.format_outliers()), None):
            remarks.append(f"Least weight in {robust.method}, from 0 to 1: {robust.format_outliers()}.")
        others = (test for test in self.tests if test.alternative != self.tests[0].alternative)
        remarks += [f"The alternative of {test.method}: {test.alternative}." for test in others]
        return remarks + [note for note in self.notes if not isinstance(note, Doubt)]

    def blocks(self) -> list[Block]:
        """What a terminal shows. Doubts are left to the warnings."""
        if not self.sample:
            return [f"{self.name} was not tested. {self.error}"]
        return [self.sample.describe(), self.hypotheses, self.table(), self.remarks()]


def _row(test: UnitRootTest, doubted: bool) -> list[str]:
    if test.status == "failed":
        return [test.method, test.reason]
    verdict = "rejected" if test.rejects() else "not rejected"
    return [
        test.method + (f" (ν = {test.nu:.3g})" if test.method == "mlt" else ""),
        format_rho(test.estimate),
        "" if math.isnan(test.std_error) else format(test.std_error, ".3f" if test.std_error >= 0.001 else ".1e"),
        f"{test.statistic:.2f}",
        f"{test.critical_values[0.05]:.2f}",
        test.format_pvalue(),
        verdict + _DOUBTED * doubted,
    ]


def _print_tables(outcomes: Sequence[Outcome]) -> None:
    print_blocks(block for outcome in outcomes for block in outcome.blocks())


def _print_csv(outcomes: Sequence[Outcome]) -> None:
    rows = [
        {key: series[key] for key in _SERIES}
        | {key: test.get(key) for key in ("method", "status", *_FIGURES)}
        | {"pvalue_bound": _BOUNDS.get(test.get("pvalue_relation"))}
        | {f"critical_{size:.2f}": test.get("critical_values", {}).get(size) for size in SIZES}
        | {"notes": " ".join(test["notes"])}
        for series in map(Outcome.to_dict, outcomes)
        for test in series["tests"] or [series]
    ]
    print(csv_table(pd.DataFrame(rows, dtype=object)), end="")


def _print_latex(outcomes: Sequence[Outcome]) -> None:
    def line(row: Sequence[str]) -> str:
        if len(row) < len(_HEADINGS):
            return latex_row(latex_text(row[0]), rf"\multicolumn{{{len(_HEADINGS) - 1}}}{{l}}{{failed}}")
        return latex_row(latex_text(row[0]), *(f"${cell}$" if cell else "" for cell in row[1:-1]), row[-1])

    for outcome in outcomes:
        if outcome.sample:
            head, rows = [latex_row(*map(latex_text, _HEADINGS))], [line(row) for row in outcome.table().rows]
            notes = [outcome.hypotheses, *outcome.remarks(), *outcome.doubts]
            print(latex_table(outcome.sample.describe(), "lrrrrrl", head, rows, notes))


PRINTERS: dict[str, Callable[[Sequence[Outcome]], None]] = {
    "table": _print_tables,
    "json": lambda outcomes: print_json(map(Outcome.to_dict, outcomes)),
    "csv": _print_csv,
    "latex": _print_latex,
}
