"""Marks that may mean a number or no value: a dash, and codes such as −999."""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt, Note, setting
from bayes_ur.io.cells.grid import Cell

DASH_MEANINGS = ("zero", "missing")
DOTS = frozenset((".", "..", "...", "…"))

_DASHES = frozenset("-–—−")
_CODES = (-9.99, -99.99, -99.9, -99.0, -999.0, -999.9, -999.99, -9999.0, -99999.0, 9999.0, 99999.0, 999999.0)


def with_dashes(
    values: Floats,
    cells: Sequence[Cell],
    name: str,
    meaning: str | None,
    na: Collection[str],
    dotted: Callable[[], bool],
) -> tuple[Floats, tuple[str, ...]]:
    """The values with zero for each dash, if that is its `meaning` or else seems to be.

    Many offices write a dash for exactly zero, and dots for no value. `dotted` says whether the table has such dots.
    """
    blanks = np.flatnonzero(np.isnan(values))
    dashes = [at for at in blanks.tolist() if cells[at] in _DASHES and cells[at] not in na]
    if not dashes or meaning == "missing":
        return values, ()
    zeroed, known = values.copy(), np.flatnonzero(~np.isnan(values))
    zeroed[dashes] = 0
    text = f"{name} has a dash in {len(dashes):,} cell(s), read as"
    if meaning == "zero":
        return zeroed, (Note(f"{text} zero.", "dash_zero", name),)
    sizes = np.abs(values[known])
    inside = [at for at in dashes if len(known) and known[0] < at < known[-1]]
    # A zero must fit in: the values after the dashes are within a few ordinary changes of it.
    if not inside or np.median(sizes[np.searchsorted(known, inside)]) > 3 * np.abs(np.diff(values[known])).mean():
        return values, ()
    # Where the smallest change recurs on both sides of zero, zero itself would be seen too.
    skips_zero = sizes.min() > 0 and all((values == sign * sizes.min()).sum() > 1 for sign in (-1, 1))
    if skips_zero or dotted():
        way_out = f"That is a guess: if it means no value, use {setting('dash', 'missing')}."
        return zeroed, (Doubt(f"{text} zero. {way_out}", "dash_guessed", name),)
    return values, (Note(f"{text} no value. If it means zero, use {setting('dash', 'zero')}.", "dash_missing", name),)


def suspect_codes(values: Floats, name: str) -> tuple[str, ...]:
    """A doubt about a value such as −999 that lies far from all the others."""
    suspect = np.isin(values, _CODES)
    others = values[~suspect & ~np.isnan(values)]
    for code in np.unique(values[suspect]) if len(others) else ():
        if max(others.min() - code, code - others.max()) > 0.5 * np.ptp(others):
            text = f"{name} holds {code:g}, which looks like a code for no value."
            return (Doubt(f'{text} If it is, use --na={code:g} (na="{code:g}").', "suspect_code", name),)
    return ()
