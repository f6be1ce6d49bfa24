"""Saying whose note it is, once the notes of several methods or series stand together."""

import re
from collections.abc import Sequence

from bayes_ur.core.notes import Doubt


def prefixed(prefix: str, note: str) -> str:
    """The note after a prefix and a colon. A doubt stays a doubt."""
    text = f"{prefix}: {note}"
    return Doubt(text) if isinstance(note, Doubt) else text


def attributed(note: str, owners: Sequence[str]) -> str:
    """The note after the names of its owners, unless it has only one and names that itself."""
    named = len(owners) == 1 and re.search(rf"(?<!\w){re.escape(owners[0])}(?!\w)", note)
    return note if named else prefixed(", ".join(owners), note)
