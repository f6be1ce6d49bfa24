"""From bytes to text."""

import codecs
import re

from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, Note, quoted, setting

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The code pages to try, each with a weight for how common it is.
_LEGACY = {
    "cp1252": 1.1,
    **dict.fromkeys(("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"), 1.0),
    **dict.fromkeys(("cp932", "cp949", "gb18030", "big5hkscs"), 1.0),
    **dict.fromkeys(("iso8859-2", "iso8859-5", "iso8859-7", "koi8-r", "cp866", "euc_jis_2004"), 0.95),
    **dict.fromkeys(("cp850", "cp852", "mac-roman"), 0.9),
}
_CLOSE = 0.85  # a rival with this share of the best score leaves the guess unsure
_FAINT = 0.025  # and so does a best score below this
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_NOT_TEXT = re.compile("[\x80-\x9f\ufffd]")
_WORD = re.compile(r'[^ \t\n,;"]+')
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
        chosen, note = _legacy(raw, name)
        text, notes = raw.decode(chosen, errors="replace"), (note,)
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


def _legacy(raw: bytes, name: str) -> tuple[str, Note]:
    """The likeliest code page, and a note on it that says whether the guess is unsure."""
    from chardet import detect_all

    first = re.search(rb"[\x80-\xff]", raw)
    start = raw.rfind(b"\n", 0, first.start()) + 1 if first else 0
    lines = dict.fromkeys(raw[start : start + _SAMPLE].splitlines())
    sample = b"\n".join(line for line in lines if not line.isascii()) + b"\n"
    guesses = detect_all(sample, ignore_threshold=True, include_encodings=list(_LEGACY), compat_names=False)
    scores = {codecs.lookup(guess["encoding"]).name: guess["confidence"] for guess in guesses if guess["encoding"]}
    texts = {page: sample.decode(page, "replace") for page in _LEGACY if page in scores}
    texts = {page: text for page, text in texts.items() if not _NOT_TEXT.search(text)} or texts or {"cp1252": ""}
    scores = {page: _LEGACY[page] * scores.get(page, 0) for page in texts}
    best, *others = sorted(scores, key=scores.__getitem__, reverse=True)
    rival = next((page for page in others if texts[page] != texts[best]), None)
    text = f"{name} was read as {best} text."
    if rival is None or scores[best] > max(scores[rival] / _CLOSE, _FAINT):
        return best, Note(f"{text} If names are garbled, use {setting('encoding', 'NAME')}.", "encoding")
    pairs = zip(_WORD.findall(texts[best]), _WORD.findall(texts[rival]), strict=False)
    own, other = next((pair for pair in pairs if pair[0] != pair[1]), (texts[best].strip(), texts[rival].strip()))
    way_out = f"if {quoted(own)} should be {quoted(other)}, use {setting('encoding', rival)}"
    return best, Doubt(f"{text} That guess is unsure: {way_out}.", "encoding_unsure")
