"""A study's finished trials on disk, so that a killed study resumes.

The file is lines of JSON (with Python's NaN). The first holds the format's version and the study's settings. Each
of the others holds a trial: its number, then for each method the fields of its `Score` and the reason for a failure.
"""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from bayes_ur.core.errors import InputError
from bayes_ur.core.version import __version__
from bayes_ur.monte_carlo.fingerprint import fingerprint
from bayes_ur.monte_carlo.trial import Outcome, Plan, Score
from bayes_ur.render.files import PathLike, check_writable, replacing

FORMAT, FORMAT_VERSION = "bayes-ur study checkpoint", 1
_LONGEST_HEADER = 2**26


def settings_of(plan: Plan) -> dict[str, Any]:
    """What a checkpoint must share with a study to be part of it. Another release may give other numbers."""
    return {
        "version": __version__,
        "designs": [repr(design) for design in plan.designs],
        "methods": [
            [competitor.label, competitor.is_test, fingerprint(competitor.method)] for competitor in plan.competitors
        ],
        **{name: getattr(plan, name) for name in ("order", "trend", "level", "replications", "seed")},
    }


class Checkpoint:
    """A checkpoint file. `settings` are those that it was made with, and are empty if it is still to be made."""

    def __init__(self, path: PathLike) -> None:
        if not isinstance(path, str) and not hasattr(path, "__fspath__"):
            raise InputError(f"checkpoint must be the path of a file, not {path!r}.")
        check_writable(path)
        self.path = Path(path).expanduser()
        self.settings: dict[str, Any] = self._read_settings() if self.path.is_file() else {}

    def adopt(self, settings: dict[str, Any]) -> None:
        """Start the file with these settings, or refuse it if it has others."""
        if not self.settings:
            with replacing(self.path) as temporary:
                header = {"format": FORMAT, "format_version": FORMAT_VERSION, "settings": settings}
                temporary.write_text(json.dumps(header) + "\n", encoding="ascii")
            self.settings = settings
        changes = [
            name if isinstance(new, list) else f"{name} ({old} there, {new} here)"
            for name, new in settings.items()
            if (old := self.settings.get(name)) != new
        ]
        if changes:
            raise InputError(
                f"The checkpoint {self.path} was made with other settings: {', '.join(changes)}. "
                "Restore them to resume, or name another file to start afresh."
            )

    def finished(self) -> Iterator[tuple[int, Outcome]]:
        """The trials on file. One whose line was cut short by a kill, or is damaged, is left to be run again."""
        trials, methods = self.settings["replications"] * len(self.settings["designs"]), len(self.settings["methods"])
        with self.path.open("rb") as file:
            file.readline()
            for line in file:
                with suppress(ValueError, TypeError):
                    trial, *cells = json.loads(line)
                    outcome = [(Score._make(map(float, score)), str(reason)) for score, reason in cells]
                    if isinstance(trial, int) and 0 <= trial < trials and len(outcome) == methods:
                        yield trial, outcome

    @contextmanager
    def recording(self) -> Iterator[Callable[[int, Outcome], Any]]:
        """Yield a function that appends a trial. Nothing is buffered, so a kill loses nothing that it was given."""
        with self.path.open("a+b", buffering=0) as file:
            file.seek(-1, 2)
            if file.read(1) != b"\n":
                file.write(b"\n")
            yield lambda trial, outcome: file.write(json.dumps([trial, *outcome]).encode() + b"\n")

    def _read_settings(self) -> dict[str, Any]:
        with self.path.open("rb") as file:
            line = file.readline(_LONGEST_HEADER)
        if not line:
            return {}
        header = None
        with suppress(ValueError):
            header = json.loads(line)
        if not isinstance(header, dict) or header.get("format") != FORMAT:
            raise InputError(f"{self.path} is not a study's checkpoint, so it is left alone. Name another file.")
        if header.get("format_version") != FORMAT_VERSION or not isinstance(header.get("settings"), dict):
            raise InputError(f"{self.path} is in a format that this bayes-ur cannot read. Upgrade, or name another.")
        return header["settings"]
