"""From bytes to text."""

import re

from chardet import EncodingEra, detect

from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Note, setting

# Lines of plain ASCII read the same in every code page, and a table has so many that they would drown the others.
_NON_ASCII_LINE = re.compile(rb"^.*?[\0\x80-\xff].*\n?", re.MULTILINE)


def decode(raw: bytes, name: str, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    """The text of a file, and a note if its code page was guessed."""
    lines = b"".join(_NON_ASCII_LINE.findall(raw))
    chosen = encoding or detect(lines, prefer_superset=True, encoding_era=EncodingEra.MODERN_WEB)["encoding"]
    try:
        text = chosen and raw.decode(chosen)
    except LookupError:
        raise InputError(f"There is no encoding {chosen!r}. Try utf-8, cp1252 or utf-16.") from None
    except UnicodeError:
        way_out = f"Name its encoding with {setting('encoding', 'NAME')}."
        raise InputError(f"{name} is not {chosen} text, or it is cut short. {way_out}") from None
    if text is None or "\0" in text:
        raise InputError(f"{name} is binary or damaged: it is not text, a workbook, or a Stata or Parquet file.")
    note = f"{name} was read as {chosen} text. If names are garbled, use {setting('encoding', 'NAME')}."
    guessed = not encoding and "utf" not in str(chosen).lower()
    return text.lstrip("\ufeff").rstrip("\x1a"), (Note(note, "encoding"),) if guessed else ()
