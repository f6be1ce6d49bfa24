"""The doubts that belong to a path of ρ: a shift in the mean that passes for one, and chains that tell two stories."""

import json
from collections.abc import Sequence

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt, Note, code_of, codes, listed
from bayes_ur.core.records.interval import format_rho
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.screens.breaks import search

_DATES = 50  # at which the chains are compared, at the least
_SLOW_TAIL = Note(
    "The half-life hides a slow tail: half of a shock goes quickly, and the rest slowly. Compare dates by ρ.",
    "slow_tail",
)


def path_notes(sample: Sample, rho: Floats, notes: Sequence[str]) -> tuple[str, ...]:
    """The `notes` of the fit, as they bear on a path. `rho` runs over chains, draws and dates."""
    own = {"slow_tail": _SLOW_TAIL} | ({"likely_break": _shift(sample)} if "likely_break" in codes(notes) else {})
    found = [own.get(code_of(note), note) for note in notes]
    if "r_hat" in codes(notes) and (modes := _modes(sample, rho)):
        found = [modes if code_of(note) == "r_hat" else note for note in found if code_of(note) != "ess"]
    return tuple(found)


def _shift(sample: Sample) -> Doubt:
    positions = search(sample).positions
    shifts, bends = (
        [sample.label(at) for at in sorted({*positions, *known})]
        for known in (sample.terms.breaks, sample.terms.slope_breaks)
    )
    keywords, flags = f"breaks={json.dumps(shifts, ensure_ascii=False)}", f"--break {','.join(shifts)}"
    if sample.trend != "c":
        keywords += f", slope_breaks={json.dumps(bends, ensure_ascii=False)}"
        flags += f" --slope-break {','.join(bends)}"
    text = (
        f"The mean of {sample.name} seems to break around {listed([sample.label(at) for at in positions])}. A break "
        f"that is left out passes for a spell of persistence. Fit again with {keywords} ({flags}), and trust only a "
        "change in ρ that remains."
    )
    return Doubt(text, "likely_break", sample.name)


def _modes(sample: Sample, rho: Floats) -> Doubt | None:
    """A doubt if, at some date, the middle halves of two chains' draws of ρ do not overlap."""
    step = max(1, sample.length // _DATES)
    lower, medians, upper = np.quantile(rho[..., ::step], [0.25, 0.5, 0.75], axis=1)
    gaps = lower.max(axis=0) - upper.min(axis=0)
    if gaps.max() <= 0:
        return None
    at = int(gaps.argmax())
    text = (
        f"The chains have settled on different paths: in {sample.label(at * step)}, one puts ρ at "
        f"{format_rho(medians[:, at].min())} and another at {format_rho(medians[:, at].max())}. The band and the Bayes "
        "factor are unreliable. A shift in the mean often causes this, so look for one and give it as breaks. "
        "Otherwise raise draws and tune."
    )
    return Doubt(text, "modes", "varying")
