"""The doubts that belong to a path of ρ: a shift in the mean that passes for one, and chains that tell two stories."""

import json
import shlex
from collections.abc import Sequence

import numpy as np

from bayes_ur.advice.adviser import finding_of
from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt, Note, code_of, codes
from bayes_ur.core.records.interval import format_rho
from bayes_ur.core.sample import Sample

_DATES = 50  # at which the chains are compared, at the least


def path_notes(sample: Sample, rho: Floats, notes: Sequence[str]) -> tuple[str, ...]:
    """The `notes` of the fit, as they bear on a path. `rho` runs over chains, draws and dates."""
    found = [_for_a_path(note, sample) if isinstance(note, Note) else note for note in notes]
    if "r_hat" in codes(notes) and (modes := _modes(sample, rho)):
        found = [modes if code_of(note) == "r_hat" else note for note in found if code_of(note) != "ess"]
    return tuple(found)


def _for_a_path(note: Note, sample: Sample) -> Note:
    """The note without the figures and the advice that hold only for a constant ρ."""
    match note.code:
        case "likely_break" | "possible_break":
            option = note.facts.get("option") or _breaks_option(sample, note.facts["dates"])
            text = (
                f"{finding_of(note)} A break that is left out passes for a spell of persistence. Fit again with "
                f"{option}, and trust only a change in ρ that remains."
            )
        case "weak_spot" | "calm_spell":
            text = f"{finding_of(note)} Check the path with compare_periods, whose intervals allow for that."
        case "slow_tail":
            text = "The half-life hides a slow tail: half of a shock goes quickly, and the rest slowly. Compare by ρ."
        case _:
            return note
    return type(note)(text, note.code, note.about, **note.facts)


def _breaks_option(sample: Sample, dates: Sequence[str]) -> str:
    """The keywords and flags that add breaks at these dates to the sample's own. With a trend, slope breaks too."""
    known = {"breaks": sample.terms.breaks} | (
        {"slope_breaks": sample.terms.slope_breaks} if sample.terms.degree else {}
    )
    wanted = {name: list(dict.fromkeys([*map(sample.label, at), *dates])) for name, at in known.items()}
    keywords = ", ".join(f"{name}={json.dumps(own, ensure_ascii=False)}" for name, own in wanted.items())
    flags = " ".join(f"--{name.replace('_', '-')} {shlex.quote(','.join(own))}" for name, own in wanted.items())
    return f"{keywords} ({flags})"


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
