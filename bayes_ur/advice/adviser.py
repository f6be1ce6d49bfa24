"""The recommended interval: which method leads, what widens its interval, and which doubts bear on the result."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Protocol

from bayes_ur.core.notes import Doubt, Note, code_of, codes, listed
from bayes_ur.core.records.interval import Estimate, Interval
from bayes_ur.core.records.traits import ROBUST, Traits
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.intervals.rlrt import rlrt_interval
from bayes_ur.frequentist.screens.influence import without_influential_dates
from bayes_ur.frequentist.screens.residual_checks import residual_doubts
from bayes_ur.frequentist.screens.series import IMMUNITY, quick_doubts

NAME = "recommended"
DEFEATS = frozenset({"ties", "failed_run", "failed"})  # codes of the doubts after which an interval is no answer
MISREADINGS = frozenset({"skew", "weak_spot", "calm_spell", "lasting_bend"})  # of the robust posterior


class Fit(Protocol):
    """What the adviser needs of a posterior."""

    @property
    def misreadings(self) -> tuple[Note, ...]:
        """The features from which it draws its precision, and which it may have misread."""

    def half_life(self, level: float) -> Estimate:
        """Its half-life."""


class Candidate(NamedTuple):
    """A method's result. The notes of its `interval` are all that touch it, those about the series included."""

    interval: Interval
    traits: Traits
    posterior: Fit | None = None

    @property
    def valid(self) -> bool:
        """Whether it has a say: its set is not empty, and its method is valid near 1."""
        return bool(self.interval.pieces) and Traits.INVALID_NEAR_ONE not in self.traits

    @property
    def defeat(self) -> str:
        """The doubt that rules it out, if there is one."""
        return next((note for note in self.interval.notes if code_of(note) in DEFEATS), "")

    @property
    def robust(self) -> bool:
        """Whether it allows for every usual fault of real series, or is the robust posterior with other options."""
        return ROBUST in self.traits or bool(self.interval.options.get("robust"))


class Advice(NamedTuple):
    """The recommended interval, and the position of the candidate that it rests on, if it rests on one of them."""

    recommended: Interval
    lead: int | None


def advise(sample: Sample, candidates: Sequence[Candidate]) -> Advice:
    """Choose by the faults of the series and of the runs, and never by an interval's answer."""
    # Where the robust posterior fails, the plainer posteriors are no safer.
    failed = next((each for each in candidates if each.robust and (each.defeat or not each.valid)), None)
    sound = [at for at, each in enumerate(candidates) if each.valid and not each.defeat]
    lead = min(sound, key=lambda at: _rank(candidates[at], classical_first=failed is not None), default=None)
    defeated = [each for each in candidates if each.defeat and each.interval.kind == "credible"]
    defeated = [each for each in defeated if each.robust or lead is None]
    if lead is not None:
        chosen = candidates[lead]
    elif defeated and not sample.terms.unknown_breaks:
        chosen = _stand_in(sample, defeated[0])
    else:
        shared = [note for note in candidates[0].interval.notes if note in sample.notes or _about(note) == sample.name]
        return Advice(_no_interval(candidates[0].interval, [*shared, *(each.defeat for each in defeated)]), None)
    found = _with_half_life(chosen)
    if chosen.robust and chosen.posterior:
        found = _widened(sample, found, chosen.posterior.misreadings)
    elif defeated:
        cause = finding_of(defeated[0].defeat)
        text = f"{cause} So the answer is that of {found.method}."
        found = replace(found, notes=(Doubt(text, code_of(cause), _about(cause), finding=cause), *found.notes))
    if not chosen.robust:
        said = codes(found.notes) | ({"outliers"} if codes(found.notes) & {"influential_dates", "ties"} else set())
        # Most real series have one of these faults, so they are said without a warning.
        doubts = residual_doubts(sample, chosen.traits, found.method)
        faults = [Note(doubt, doubt.code, doubt.about, **doubt.facts) for doubt in doubts if doubt.code not in said]
        found = replace(found, notes=(*found.notes, *faults))
    return Advice(replace(found, method=NAME, options={"based_on": found.method, **found.options}), lead)


def finding_of(note: str) -> str:
    """The note as a screen or a fit gave it, before the adviser added to it."""
    return note.facts.get("finding", note) if isinstance(note, Note) else note


def _about(note: str) -> str:
    return note.about if isinstance(note, Note) else ""


def _rank(candidate: Candidate, *, classical_first: bool) -> tuple[bool, ...]:
    """What speaks against a sound candidate, the gravest first."""
    interval = candidate.interval
    own = [note for note in interval.notes if isinstance(note, Doubt) and note.about == interval.method]
    return (
        not candidate.robust,
        interval.target != "sum",
        classical_first and interval.kind == "credible",
        "skewness" in codes(interval.notes),
        bool(codes(interval.notes) & IMMUNITY.keys()),
        bool(own),
    )


def _stand_in(sample: Sample, defeated: Candidate) -> Candidate:
    """`rlrt`, for a posterior that failed and has no sound method beside it."""
    found = rlrt_interval(sample, level=defeated.interval.level)
    shared = [note for note in defeated.interval.notes if _about(note) == sample.name]
    further = [doubt for doubt in quick_doubts(sample) if doubt.code not in codes(shared)]
    notes = tuple(dict.fromkeys((*sample.notes, *shared, *further, *found.notes)))
    return Candidate(replace(found, notes=notes, seed=defeated.interval.seed), Traits.NONE)


def _no_interval(like: Interval, notes: Sequence[str]) -> Interval:
    reason = Doubt("No method gave a sound interval that is valid near a unit root.", "failed", NAME)
    ends = dict.fromkeys(("estimate", "lower", "upper"), math.nan)
    return replace(like, method=NAME, pieces=(), status="failed", options={}, notes=(*notes, reason), **ends)  # type: ignore[arg-type]


def _with_half_life(candidate: Candidate) -> Interval:
    """The candidate's interval, with the half-life of its posterior if it has one."""
    if not candidate.posterior:
        return candidate.interval
    life = candidate.posterior.half_life(candidate.interval.level)
    return replace(candidate.interval, half_life_finder=partial(tuple, (life.estimate, life.lower, life.upper)))  # type: ignore[arg-type]


def _widened(sample: Sample, robust: Interval, misreadings: Sequence[Note]) -> Interval:
    """The robust interval, made to hold `rlrt`'s after skew or a calm spell, and to reach 1 after a lasting bend."""
    found = {note.code: note for note in misreadings}
    held, notes, bend = [robust], [], found.pop("lasting_bend", None)
    if found:
        dates = [
            date for doubt in quick_doubts(sample) if doubt.code == "influential_dates" for date in doubt.facts["dates"]
        ]
        held.append(rlrt_interval(without_influential_dates(sample) if dates else sample, level=robust.level))
        without = f" (without {listed(dates, most=3)})" * bool(dates)
        *_, last = found.values()
        for note in found.values():
            text = f"{note} So the interval spans both {robust.method} and rlrt{without}." if note is last else note
            notes.append(Note(text, note.code, note.about, finding=note, **note.facts))
    if bend:
        text = bend + " The interval is extended to 1." * all(each.upper < 1 for each in held)
        notes.append(Note(text, bend.code, bend.about, finding=bend, **bend.facts))
    lower, upper = min(each.lower for each in held), 1.0 if bend else max(each.upper for each in held)
    settled = {"close_call"} if bend or any(1 in each for each in held[1:]) else set()
    kept = [note for note in robust.notes if code_of(note) not in MISREADINGS | settled]
    finder = partial(_widest_half_life, held, bend is not None)
    return replace(
        robust, lower=lower, upper=upper, pieces=((lower, upper),), notes=(*notes, *kept), half_life_finder=finder
    )


def _widest_half_life(held: Sequence[Interval], unbounded: bool) -> tuple[float, float, float]:
    """The first interval's half-life, with ends that hold those of all."""
    lives = [each.half_life for each in held]
    upper = math.inf if unbounded else max(life.upper for life in lives)
    return lives[0].estimate, min(life.lower for life in lives), upper
