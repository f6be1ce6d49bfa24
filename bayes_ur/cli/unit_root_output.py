"""What `bayes-ur test` prints, for one series or several."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from bayes_ur.comparison.notes import attributed
from bayes_ur.comparison.unit_root_table import UnitRootTests, tests_frame, untested_record
from bayes_ur.core.notes import Doubt
from bayes_ur.render.exports import deliver
from bayes_ur.render.files import PathLike
from bayes_ur.render.latex import floats
from bayes_ur.render.result import Result, View
from bayes_ur.render.tables import Block


@dataclass(frozen=True, repr=False)
class TestedSeries(Result):
    """Each series' tests by its name, or the reason why it has none."""

    outcomes: Mapping[str, UnitRootTests | str]

    @property
    def notes(self) -> list[str]:
        """Every note, after the name of its series."""
        return [
            attributed(note, [name])
            for name, outcome in self.outcomes.items()
            for note in ([Doubt(outcome, "unusable")] if isinstance(outcome, str) else outcome.notes)
        ]

    def to_records(self) -> list[dict[str, Any]]:
        """Plain data, with the same keys whether or not a series could be tested."""
        return [
            untested_record(name, outcome) if isinstance(outcome, str) else outcome.to_records()[0]
            for name, outcome in self.outcomes.items()
        ]

    def to_frame(self) -> pd.DataFrame:
        """A row for each test of each series."""
        return tests_frame(self.to_records())

    def to_latex(self, path: PathLike | None = None) -> str:
        """A table for each series that was tested."""
        tables = [outcome.to_latex() for outcome in self.outcomes.values() if not isinstance(outcome, str)]
        return deliver(floats(tables), path)

    def view(self) -> View:
        """The series one after another."""
        blocks: list[Block] = []
        for name, outcome in self.outcomes.items():
            blocks += [f"{name} was not tested. {outcome}"] if isinstance(outcome, str) else outcome.view().page()
        return View("Unit root tests", "", blocks)
