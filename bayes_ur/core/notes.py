"""Notes on data and on results, and the phrases that they share."""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from sys import _getframe
from typing import Any, Self

from bayes_ur.core.errors import InferenceWarning, InputError

_PACKAGE = str(Path(__file__).parents[1])
_LONGEST_QUOTE = 60
# Control codes, line breaks, the marks that reverse the direction of writing, and undecodable bytes.
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_HUSHED: ContextVar[bool] = ContextVar("hushed", default=False)


class Note(str):
    """A sentence for the user. Code reads its `code`, which names its kind, and never its words.

    `about` is the method or the series that the sentence names, if it names one. `facts` holds what was found, as
    plain data. A saved result does not keep them.
    """

    code: str
    about: str
    facts: dict[str, Any]

    def __new__(cls, text: str, code: str = "", about: str = "", **facts: Any) -> Self:
        note = super().__new__(cls, text)
        note.code, note.about, note.facts = code, about, facts
        return note


class Doubt(Note):
    """A note that is also raised as an `InferenceWarning`.

    Methods stay pure by returning their doubts as notes; the public function that called them warns.
    """


class Fault(Note):
    """A note that gives a reason to refuse a series. `inspect` prints it; an analysis raises it."""


class Gap(Fault):
    """The fault of having no value for some period."""


def codes(notes: Iterable[str]) -> set[str]:
    """The kinds of note among `notes`."""
    return {note.code for note in notes if isinstance(note, Note)}


def code_of(note: str) -> str:
    """The kind of a note, or "" for plain text."""
    return note.code if isinstance(note, Note) else ""


def warn_of(notes: Iterable[str]) -> None:
    """Warn once of each doubt among `notes`, pointing at the caller's line outside this package."""
    if _HUSHED.get():
        return
    for note in dict.fromkeys(note for note in notes if isinstance(note, Doubt)):
        frame, depth = _getframe(), 1
        while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
            frame, depth = frame.f_back, depth + 1
        warnings.warn(terminal_text(note), InferenceWarning, stacklevel=depth)


@contextmanager
def hushed() -> Iterator[None]:
    """Keep `warn_of` silent in this thread. Unlike `warnings.catch_warnings`, it leaves other threads alone."""
    token = _HUSHED.set(True)
    try:
        yield
    finally:
        _HUSHED.reset(token)


def refuse_faults(notes: Iterable[str]) -> None:
    """Raise the first fault among `notes`."""
    for note in notes:
        if isinstance(note, Fault):
            raise InputError(str(note))


def setting(keyword: str, value: str) -> str:
    """An option, as both the command line and Python spell it.

    >>> print(setting("date_column", "none"))
    --date-column none (date_column="none")
    """
    return f'--{keyword.replace("_", "-")} {value} ({keyword}="{value}")'


def listed(items: Sequence[object], most: int = 6, total: int | None = None) -> str:
    """Join items with commas and a last "and". `total` counts them, if `items` holds only the first few.

    >>> listed("abc"), listed("abcde", most=2)
    ('a, b and c', 'a, b and 3 more')
    """
    words = [str(item) for item in items[:most]]
    if (more := (total or len(items)) - len(words)) > 0:
        words.append(f"{more:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def terminal_text(text: object) -> str:
    r"""`text` on one line, with any control code spelled out so that a terminal cannot obey it.

    >>> print(terminal_text("a\nb\x1b[2J"))
    a b\x1b[2J
    """
    return _CONTROL.sub(lambda code: " " if code[0].isspace() else ascii(code[0])[1:-1], str(text))


def quoted(text: object) -> str:
    """The start of a user's text, in quotes."""
    words = str(text)
    return f"'{words[:_LONGEST_QUOTE]}...'" if len(words) > _LONGEST_QUOTE else f"'{words}'"
