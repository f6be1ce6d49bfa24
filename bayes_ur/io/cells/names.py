"""What the series are called, and which of them a user means."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from difflib import get_close_matches

from bayes_ur.core.dates.forms import take_apart
from bayes_ur.core.dates.words import FOOTNOTE, plain, words
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import listed
from bayes_ur.io.cells.numbers import number_in

_DATED = re.compile(r"\d+[-/.]\d+[-/.]\d+ ")
_FOOTNOTES = re.compile(rf"(?:,? [0-9]{{1,2}}|{FOOTNOTE}){{1,6}}$")
_SHOWN = 20  # names in a message


def is_wordy(text: str) -> bool:
    """Whether a cell could be a name: it is not blank, a number or a date."""
    return bool(text) and not number_in(text) and not take_apart(text) and not _DATED.match(text)


def distinguished(names: Sequence[str], labels: Sequence[Sequence[str]]) -> list[str]:
    """`names`, each one different: by as few of the rows of `labels` as that takes, or else by a number."""
    names = list(names)
    for row in labels:
        counts = Counter(names)
        longer = [
            ", ".join(filter(None, (label, name))) if counts[name] > 1 and label != name else name
            for name, label in zip(names, row, strict=True)
        ]
        if len(set(longer)) > len(counts):
            names = longer
    counts, seen = Counter(names), Counter[str]()
    for at, name in enumerate(names):
        if counts[name] > 1:
            seen[name] += 1
            names[at] = f"{name} ({seen[name]})"
    return names


def find(
    wanted: str,
    names: Sequence[str],
    aliases: Sequence[Sequence[str]],
    what: str,
    where: str,
    minor: Sequence[bool] = (),
) -> int:
    """The one name that `wanted` means.

    Whole names, with or without their footnote marks, go before parts, and names before their other labels. Of several
    that fit, `minor` ones give way.
    """
    key, terms = _folded(wanted), set(words(wanted))
    tests: list[Callable[[str, Sequence[str]], bool]] = [
        lambda name, _: name == wanted,
        lambda name, _: _folded(name) == key,
        lambda _, labels: key in map(_folded, labels),
        lambda name, labels: any(_folded(_FOOTNOTES.sub("", label)) == key for label in (name, *labels)),
        lambda name, _: bool(terms) and terms <= set(words(name)),
        lambda name, labels: bool(terms) and terms <= set(words(" ".join([name, *labels]))),
        lambda name, _: key in _folded(name),
        lambda _, labels: any(key in _folded(label) for label in labels),
    ]
    for test in tests if key else ():
        found = [at for at, name in enumerate(names) if test(name, aliases[at])]
        found = [at for at in found if not (minor and minor[at])] or found
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"{wanted!r} fits more than one {what} of {where}: {catalogue([names[at] for at in found])}."
            )
    spelled = {_folded(label): name for name, labels in zip(names, aliases, strict=True) for label in (*labels, name)}
    spelled |= {_folded(name): name for name in names}
    near = list(dict.fromkeys(spelled[text] for text in get_close_matches(key, spelled, n=5, cutoff=0.5)))
    hint = f"The nearest: {catalogue(near)}" if near else f"It has {catalogue(names)}"
    raise InputError(f"{where} has no {what} {wanted!r}. {hint}.")


def catalogue(names: Sequence[str]) -> str:
    """Names in a message."""
    return listed([f"'{name}'" for name in names[:_SHOWN]], _SHOWN, len(names))


def _folded(text: str) -> str:
    return re.sub(r"[\s_]+", "", plain(text))
