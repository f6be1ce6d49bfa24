"""Keeping users' text as text: in a terminal, a CSV file and LaTeX."""

import re
import unicodedata

from bayes_ur.core.notes import terminal_text as terminal_text

_GREEK = {
    letter: (name.capitalize() if letter.isupper() else name).replace("amda", "ambda")
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
    for name in [unicodedata.name(letter).split()[-1].lower()]
}
# What pdfLaTeX has no glyph for without further packages.
_UNPRINTABLE = re.compile("(?:[«»ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ]|[^ -\u017fȘșȚț‐–—‘’“”†‡•…‰€™])+")
_LATEX = str.maketrans(
    {
        **{character: "\\" + character for character in "&%$#_{}"},
        **{character: "{" + character + "}" for character in "[]*"},  # after \\ they would be its options
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        **{letter: rf"$\{name}$" for letter, name in _GREEK.items()},
        **{chr(ord("₀") + digit): f"$_{digit}$" for digit in range(10)},
        "−": "$-$",
        "∞": r"$\infty$",
        "∪": r"$\cup$",
        "≤": r"$\leq$",
        "≥": r"$\geq$",
    }
)


def csv_text(text: object) -> str:
    """`text` for a cell of a CSV file, behind an apostrophe if a spreadsheet would run it as a formula.

    Quoting is left to the CSV writer.

    >>> csv_text("=1+1"), csv_text("gdp")
    ("'=1+1", 'gdp')
    """
    cell = terminal_text(text)
    return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def latex_text(text: object) -> str:
    r"""`text` as LaTeX source that prints it. Letters that pdfLaTeX lacks print as they are in LuaLaTeX and XeLaTeX.

    >>> print(latex_text("5% of R&D_{"))
    5\% of R\&D\_\{
    """
    source = unicodedata.normalize("NFC", terminal_text(text)).translate(_LATEX)
    source = source.replace(r" \textasciitilde{} ", r" $\sim$ ")  # as in a prior
    return _UNPRINTABLE.sub(_by_engine, re.sub("-(?=-)", "-{}", source))


def _by_engine(letters: re.Match[str]) -> str:
    """LaTeX that prints these letters in a Unicode engine, and their plain forms or code points in another."""
    plain = (unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() for letter in letters[0])
    spelled = (
        text if text.isalnum() else f"[U+{ord(letter):04X}]" for text, letter in zip(plain, letters[0], strict=True)
    )
    return rf"{{\ifdefined\Umathcode {letters[0]}\else {''.join(spelled)}\fi}}"
