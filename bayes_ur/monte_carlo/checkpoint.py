"""A study's finished trials on disk, so that a killed study resumes.

The file is lines of JSON (with Python's NaN). The first holds the format's version and the study's settings. Each
of the others holds a trial: its number, then for each method the fields of its score and the reason for a failure.

Version 2 added the breaks to the settings and `declined` to a score. It also added a line {"version": …}, with which a
release signs a file that another began. A file stays at the version that it began with, since both read alike.
"""

import json
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from bayes_ur.core.checks import resolve_seed
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, listed
from bayes_ur.core.version import __version__
from bayes_ur.monte_carlo.competitors import CompetingMethod
from bayes_ur.monte_carlo.fingerprint import fingerprint, rests_on_package
from bayes_ur.monte_carlo.trial import Outcome, StudyPlan, TrialScore
from bayes_ur.render.files import PathLike, check_writable, replacing

FORMAT, FORMAT_VERSION = "bayes-ur study checkpoint", 2
_SCORE_SIZES = (12, 13)  # in versions 1 and 2
_LONGEST_HEADER = 2**26


@contextmanager
def opened(path: PathLike) -> Iterator["Checkpoint"]:
    """The checkpoint at `path`, which no other study can open until the block ends or this process dies."""
    if not isinstance(path, str) and not hasattr(path, "__fspath__"):
        raise InputError(f"checkpoint must be the path of a file, not {path!r}.")
    check_writable(path)
    target = Path(path).expanduser().resolve()
    lock = target.with_name(f".{target.name}.lock")
    with ExitStack() as held:
        try:
            held.enter_context(FileLock(lock, timeout=0))
            held.callback(_remove, lock)
        except Timeout:
            raise InputError(
                f"Another study is using the checkpoint {path}. Wait for it to end, or name another file."
            ) from None
        except (OSError, NotImplementedError) as error:
            # A file that has its settings is safe without a lock: a second study could only repeat its trials.
            if not (target.is_file() and target.stat().st_size):
                raise InputError(f"Cannot lock the checkpoint {path}: {error}. Keep it in another folder.") from error
        yield Checkpoint(Path(path).expanduser())


def _remove(lock: Path) -> None:
    with suppress(OSError):  # Windows keeps an open file, and filelock removes it there
        lock.unlink()


class Checkpoint:
    """A checkpoint file, which may be still to be made. `notes` say what differs from a study without it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.notes: list[Doubt] = []
        header = self._read_header() if path.is_file() else {}
        self._settings: dict[str, Any] = header.get("settings", {})
        self._releases = self._read_releases() if header else [__version__]
        made_by = header.get("format_version", FORMAT_VERSION), self._releases[0]
        self._is_foreign = made_by != (FORMAT_VERSION, __version__)

    @property
    def other_releases(self) -> list[str]:
        """The other releases of the package that have written to the file."""
        return [release for release in self._releases if release != __version__]

    def adopt(self, plan: StudyPlan, *, any_seed: bool, optional: Collection[str]) -> StudyPlan:
        """Start the file with this plan, or return the plan that resumes it, or refuse it if it has other settings.

        With `any_seed`, the plan takes the file's seed. It drops the methods with `optional` labels that another
        release's file lacks.
        """
        if not self._settings:
            self._settings = _settings_of(plan)
            with replacing(self.path) as temporary:
                header = {"format": FORMAT, "format_version": FORMAT_VERSION, "settings": self._settings}
                temporary.write_text(json.dumps(header) + "\n", encoding="ascii")
        if any_seed:
            plan = replace(plan, seed=resolve_seed(self._settings.get("seed")))
        if self.other_releases:
            text = (
                f"The checkpoint {self.path} holds results of bayes-ur {listed(self.other_releases)}, and this is "
                f"{__version__}. They are kept. If a method has changed since, start afresh with another file."
            )
            self.notes.append(Doubt(text, "checkpoint_release"))
        wanted = _settings_of(plan)
        if self._is_foreign:
            plan, wanted["methods"] = self._with_its_methods(plan, optional)
        changes = [
            name if isinstance(new, list) else f"{name} ({old} there, {new} here)"
            for name, new in wanted.items()
            if name != "version" and (old := self._settings.get(name)) != new
        ]
        if changes:
            raise InputError(
                f"The checkpoint {self.path} was made with other settings: {', '.join(changes)}. "
                "Restore them to resume, or name another file to start afresh."
            )
        return plan

    def finished(self) -> Iterator[tuple[int, Outcome]]:
        """The trials on file. One whose line was cut short by a kill, or is damaged, is left to be run again."""
        trials = self._settings["replications"] * len(self._settings["designs"])
        for line in self._lines(b"["):
            with suppress(ValueError, TypeError):
                trial, *cells = json.loads(line)
                outcome = [
                    (TrialScore(*map(float, score)), str(why)) for score, why in cells if len(score) in _SCORE_SIZES
                ]
                if isinstance(trial, int) and 0 <= trial < trials and len(outcome) == len(self._settings["methods"]):
                    yield trial, outcome

    @contextmanager
    def recording(self) -> Iterator[Callable[[int, Outcome], Any]]:
        """Yield a function that appends a trial. Nothing is buffered, so a kill loses nothing that it was given."""
        with self.path.open("a+b", buffering=0) as file:
            file.seek(-1, 2)
            if file.read(1) != b"\n":
                file.write(b"\n")
            if __version__ not in self._releases:
                file.write(json.dumps({"version": __version__}).encode() + b"\n")
            yield lambda trial, outcome: file.write(json.dumps([trial, *outcome]).encode() + b"\n")

    def _with_its_methods(self, plan: StudyPlan, optional: Collection[str]) -> tuple[StudyPlan, list[list[Any]]]:
        """The plan and its methods' records, as the release that began the file would have had them."""
        stored = {record[0]: record for record in self._settings["methods"]}
        added = [each.label for each in plan.competitors if each.label in optional and each.label not in stored]
        if added:
            text = f"The checkpoint {self.path} was begun without {listed(added)}, so this study is without too."
            self.notes.append(Doubt(text, "checkpoint_methods"))
        kept = tuple(each for each in plan.competitors if each.label not in added)
        records = [_record(each) for each in kept]
        for each, record in zip(kept, records, strict=True):
            if each.label in stored and record[2] != stored[each.label][2] and rests_on_package(each.method):
                record[2] = stored[each.label][2]
                text = f"{each.label} holds code of another release, so the checkpoint knows it by its label alone."
                self.notes.append(Doubt(text, "checkpoint_label", about=each.label))
        return replace(plan, competitors=kept), records

    def _lines(self, opening: bytes) -> Iterator[bytes]:
        with self.path.open("rb") as file:
            file.readline()
            yield from (line for line in file if line.startswith(opening))

    def _read_releases(self) -> list[str]:
        releases = [str(self._settings.get("version"))]
        for line in self._lines(b"{"):
            with suppress(ValueError, KeyError):
                releases.append(str(json.loads(line)["version"]))
        return releases

    def _read_header(self) -> dict[str, Any]:
        with self.path.open("rb") as file:
            line = file.readline(_LONGEST_HEADER)
        if not line:
            return {}
        header = None
        with suppress(ValueError):
            header = json.loads(line)
        if not isinstance(header, dict) or header.get("format") != FORMAT:
            raise InputError(f"{self.path} is not a study's checkpoint, so it is left alone. Name another file.")
        match header:
            case {"format_version": 1 | 2, "settings": {"methods": [*methods]}} if all(map(_is_record, methods)):
                return header
        raise InputError(f"{self.path} is in a format that this bayes-ur cannot read. Upgrade, or name another.")


def _settings_of(plan: StudyPlan) -> dict[str, Any]:
    """What a checkpoint must share with a study to be part of it, and the release, as JSON reads them back."""
    settings = {
        "version": __version__,
        "designs": [repr(design) for design in plan.designs],
        "methods": [_record(competitor) for competitor in plan.competitors],
        **{name: getattr(plan, name) for name in ("order", "trend", "level", "replications", "seed")},
        **plan.breaks._asdict(),
    }
    return json.loads(json.dumps(settings))


def _record(competitor: CompetingMethod) -> list[Any]:
    own_breaks = [json.loads(json.dumps(competitor.own_breaks))] if competitor.own_breaks else []
    return [competitor.label, competitor.is_test, fingerprint(competitor.method), *own_breaks]


def _is_record(value: Any) -> bool:
    return isinstance(value, list) and len(value) >= 3 and isinstance(value[0], str)
