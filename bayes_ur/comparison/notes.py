"""Saying whose note it is, once the notes of several methods or series stand together."""

from collections.abc import Sequence

from bayes_ur.core.notes import Doubt, Note, code_of


def prefixed(prefix: str, note: str) -> Note:
    """The note after a prefix and a colon. It keeps its code, and a doubt stays a doubt."""
    return (Doubt if isinstance(note, Doubt) else Note)(f"{prefix}: {note}", code_of(note), prefix)


def attributed(note: str, owners: Sequence[str]) -> str:
    """The note after the names of its owners, unless it has only one and names that itself."""
    return note if isinstance(note, Note) and [note.about] == list(owners) else prefixed(", ".join(owners), note)
