"""From bytes to text."""

import codecs
import re

from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import setting

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = ["cp1252", "cp1250", "cp1251", "cp932", "euc_kr", "gb18030", "big5", "cp1253", "cp1255", "cp1256", "cp874"]
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SAMPLE = 2**16


def decode(raw: bytes, name: str, encoding: str | None, *, whole: bool = True) -> tuple[str, tuple[str, ...]]:
    """The text of a file, or of its start, and a note if its encoding had to be guessed."""
    notes: tuple[str, ...] = ()
    chosen = encoding or _wide(raw) or "utf-8"
    try:
        text = codecs.getincrementaldecoder(chosen)().decode(raw, final=whole)
    except LookupError:
        raise InputError(f"There is no encoding {chosen!r}. Try utf-8, cp1252 or utf-16.") from None
    except (UnicodeError, TypeError, AssertionError):  # the last two from codecs that are not for text
        if encoding or chosen != "utf-8":
            raise InputError(f"{name} is not {chosen} text, or it is cut short.") from None
        chosen = _legacy(raw)
        text = raw.decode(chosen, errors="replace")
        notes = (f"{name} was read as {chosen} text. If names are garbled, use {setting('encoding', 'NAME')}.",)
    if "\0" in text or len(_CONTROL.findall(text[:_SAMPLE])) > 0.02 * len(text[:_SAMPLE]):
        raise InputError(f"{name} is binary or damaged: it is not text, a workbook, or a Stata or Parquet file.")
    return text.lstrip("\ufeff").rstrip("\x1a"), notes


def _wide(raw: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by the zeros beside ASCII characters."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    even, odd = raw[:_SAMPLE:2], raw[1:_SAMPLE:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.6 * len(zeros) and letters.count(0) < 0.1 * len(letters):
            return encoding
    return None


def _legacy(raw: bytes) -> str:
    """The likeliest code page. Detectors misjudge a few accents among ASCII letters, so those count as Western."""
    first = re.search(rb"[\x80-\xff]", raw)
    start = raw.rfind(b"\n", 0, first.start()) + 1 if first else 0
    lines = b"\n".join(line for line in raw[start : start + _SAMPLE].splitlines() if not line.isascii())
    if not re.search(rb"[\x80-\xff]{3}", lines):
        return "cp1252"
    from charset_normalizer import from_bytes

    # A few names leave several code pages equally plausible, and the commoner then goes first.
    mess = {match.encoding: round(match.chaos, 1) for match in from_bytes(lines, cp_isolation=_LEGACY)}
    return min(_LEGACY, key=lambda encoding: mess.get(encoding, 1.0))
