"""The unit root tests of one series, side by side."""

import math
from collections.abc import ItemsView, Iterable, Iterator, KeysView, Mapping, ValuesView
from typing import TYPE_CHECKING, Any

import pandas as pd

from bayes_ur.core.notes import Doubt, code_of, codes
from bayes_ur.core.records.interval import format_rho
from bayes_ur.core.records.unit_root import SIZES, UnitRootTest
from bayes_ur.core.sample import Sample
from bayes_ur.render.exports import sample_record, unusable_record
from bayes_ur.render.result import Result, View
from bayes_ur.render.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HEADINGS = ("method", "estimate", "s.e.", "statistic", "5% point", "p-value", "verdict at 5%")
_NARROWER = (0, 3, 4, 5, 6)  # the columns that a narrow screen keeps
_DOUBTED = "(!)"
_SERIES = ("series", "n", "start", "end", "order", "trend", "seed")
_FIGURES = ("estimate", "std_error", "normalised_bias", "nu", "statistic", "pvalue")
_BOUNDS = {"<": "upper", ">": "lower"}  # a spreadsheet would read "=" as a formula
_IN_THE_TABLE = ("declined", "failed", "pvalue_bound", "no_lags")  # codes of the notes that the table itself shows


class UnitRootTests(Result):
    """The result of `unit_root_tests`. `tests["adf"]` is one `UnitRootTest`, and iteration gives the labels."""

    def __init__(self, sample: Sample, tests: Mapping[str, UnitRootTest], series_notes: tuple[str, ...]) -> None:
        self._sample, self._tests, self._series_notes = sample, dict(tests), series_notes

    def __getitem__(self, label: str) -> UnitRootTest:
        return self._tests[label]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tests)

    def __len__(self) -> int:
        return len(self._tests)

    def keys(self) -> KeysView[str]:
        """The labels."""
        return self._tests.keys()

    def values(self) -> ValuesView[UnitRootTest]:
        """The tests."""
        return self._tests.values()

    def items(self) -> ItemsView[str, UnitRootTest]:
        """Each label with its test."""
        return self._tests.items()

    @property
    def notes(self) -> tuple[str, ...]:
        """Every note on the series and on its tests, once."""
        return tuple(dict.fromkeys((*self._series_notes, *(note for test in self.values() for note in test.notes))))

    def to_records(self) -> list[dict[str, Any]]:
        """Plain data, as under "results" in the command's JSON."""
        first = self._leading
        stated = {"seed": first.seed, "null_hypothesis": first.null_hypothesis, "alternative": first.alternative}
        return [_record(sample_record(self._sample) | stated, "ok", self.notes, self.values())]

    def to_frame(self) -> pd.DataFrame:
        """A tidy table, with a row for each test."""
        frame = tests_frame(self.to_records())
        return frame.astype(
            dict.fromkeys(frame.filter(regex="^critical_").columns.union(_FIGURES), float)
        ).infer_objects()

    def plot(self) -> "Figure":
        """Each test's p-value, on a logarithmic scale."""
        from bayes_ur.plots.unit_root import plot_pvalues

        return plot_pvalues(list(self.values()), self._sample.describe())

    def view(self) -> View:
        """The table, with the hypotheses and the notes."""
        rows = [self._row(test) for test in self.values()]
        key, narrow = self._key(), [[row[at] for at in _NARROWER] if len(row) > 2 else row for row in rows]
        narrower = Table([_HEADINGS[at] for at in _NARROWER], narrow, _HEADINGS[1:-1], key)
        table = Table(_HEADINGS, rows, _HEADINGS[1:-1], key, narrower=narrower)
        notes = [note for note in self.notes if code_of(note) not in _IN_THE_TABLE]
        heading = "Tests of cointegration" if self._leading.format_spread() else "Unit root tests"
        return View(heading, self._sample.describe(), [table], notes, {"p-values of the tests": self.plot})

    @property
    def _leading(self) -> UnitRootTest:
        """The test whose hypotheses stand for all: the first that ran, and of a unit root if there is such a one."""
        return min(self.values(), key=lambda test: (test.status != "ok", test.null != "unit root"))

    def _doubted(self, test: UnitRootTest) -> bool:
        """Whether the test ran and has a doubt that is not one about every test."""
        own = (note for note in test.notes if note not in self._series_notes)
        return test.status == "ok" and any(isinstance(note, Doubt) for note in own)

    def _row(self, test: UnitRootTest) -> list[str]:
        if test.status == "failed":
            return [test.method, test.reason]
        digits = 3 if test.null == "stationarity" else 2
        return [
            test.method + (f" (ν = {test.nu:.3g})" if test.method == "mlt" else ""),
            "" if math.isnan(test.estimate) else format_rho(test.estimate),
            "" if math.isnan(test.std_error) else format(test.std_error, ".3f" if test.std_error >= 0.001 else ".1e"),
            f"{test.statistic:.{digits}f}",
            f"{test.critical_values[0.05]:.{digits}f}",
            test.format_pvalue(),
            f"{test.null} {'rejected' if test.rejects() else 'not rejected'}" + f" {_DOUBTED}" * self._doubted(test),
        ]

    def _key(self) -> list[str]:
        """What was tested, and how to read the table."""
        first, ran = self._leading, [test for test in self.values() if test.status == "ok"]
        key = [f"Null hypothesis: {first.null_hypothesis}. Alternative: {first.alternative}."]
        for test in ran:
            if test.null != first.null:
                key.append(
                    f"{test.method} reverses the hypotheses. Its null is that {test.null_hypothesis}, so a rejection "
                    "points to a unit root."
                )
            elif test.alternative != first.alternative:
                key.append(f"The alternative of {test.method}: {test.alternative}.")
        if upper := [test.method for test in ran if test.critical_values[0.01] > test.critical_values[0.10]]:
            others = ", and the others below it" * (len(upper) < len(ran))
            key.append(f"{' and '.join(upper)} reject{'s' * (len(upper) == 1)} above the 5% point{others}.")
        if lagless := [test.method for test in ran if "no_lags" in codes(test.notes)]:
            key.append(f"The estimate of {' and '.join(lagless)} is the slope on y[t−1] alone, without lags.")
        if spread := next(filter(None, (test.format_spread() for test in ran)), ""):
            key.append(f"The spread, by least squares: {spread}.")
        if robust := next((test for test in ran if test.format_outliers()), None):
            key.append(f"Least weight in {robust.method}, from 0 to 1: {robust.format_outliers()}.")
        return key + [f"{_DOUBTED} marks a test with a warning."] * any(map(self._doubted, ran))


def untested_record(name: str, reason: str) -> dict[str, Any]:
    """The keys of `to_records`, for a series that could not be tested."""
    return _record(unusable_record(name), "failed", [reason], [])


def _record(series: dict[str, Any], status: str, notes: Iterable[str], tests: Iterable[UnitRootTest]) -> dict[str, Any]:
    results = {"status": status, "notes": list(map(str, notes)), "tests": [test.to_dict() for test in tests]}
    return dict.fromkeys((*_SERIES, "null_hypothesis", "alternative")) | results | series


def tests_frame(records: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """A row for each test of each series, and one for a series without tests."""
    rows = [
        {key: series[key] for key in _SERIES}
        | {key: test.get(key) for key in ("method", "status", *_FIGURES)}
        | {"pvalue_bound": _BOUNDS.get(test.get("pvalue_relation"))}
        | {f"critical_{size:.2f}": test.get("critical_values", {}).get(size) for size in SIZES}
        | {"notes": " ".join(test["notes"]), "null": test.get("null")}
        | {key: test.get("options", {}).get(key) for key in ("lags", "break_date")}
        | {key: ", ".join(series[key]) for key in ("missing", "excluded", "regressors")}
        for series in records
        for test in series["tests"] or [series]
    ]
    return pd.DataFrame(rows, dtype=object)
