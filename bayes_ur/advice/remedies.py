"""What to try after each doubt. A screen cannot say, since it does not know what else was found or run."""

from collections.abc import Iterable

from bayes_ur.advice.adviser import DEFEATS
from bayes_ur.core.notes import Doubt, Note, codes
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.screens.measures import has_many_ties
from bayes_ur.frequentist.screens.series import NOT_STATIONARY, quick_doubts

# How the user of each kind of result comes by the robust posterior.
IN_A_FIT = "robust=True (--robust)"
IN_A_COMPARISON = "the method bayes_robust"
ELSEWHERE = 'the interval of method="recommended"'


def with_remedies(notes: Iterable[str], sample: Sample, robust: str = ELSEWHERE, lead: str = "") -> tuple[str, ...]:
    """The notes on one result, with a remedy after each doubt that has one.

    `robust` says how to ask for the robust posterior. It is empty if that has been tried, or does not apply.
    `lead` names the method that gave the result, which is then not offered.
    """
    notes = tuple(notes)
    found = codes(notes)
    if has_many_ties(sample) or found & (NOT_STATIONARY | DEFEATS):
        robust = ""
    elif robust and sample.terms.unknown_breaks:
        robust += " with the likeliest breaks given"

    def advised(note: str) -> str:
        if not isinstance(note, Note) or note in sample.notes:
            return note
        remedy = _remedy(note, sample, found, robust, lead)
        facts = {"finding": note} | note.facts
        return type(note)(f"{note} {remedy}", note.code, note.about, **facts) if remedy else note

    return tuple(map(advised, notes))


def _remedy(note: Note, sample: Sample, found: set[str], robust: str, lead: str) -> str:
    """`found` holds the codes of all the notes on the result."""
    allows = f"Use {robust}, which allows for it." if robust else ""
    otherwise = f", or {robust}" if robust else ""
    match note.code:
        case "explosive":
            beyond = " Otherwise use grid_bootstrap, whose range goes beyond 1." * (lead != "grid_bootstrap")
            return f"Take logs if it grows exponentially.{beyond}"
        case "twice_integrated":
            return "Analyse the differences (--diff), unless the trend bends sharply, which needs a slope break."
        case "unit_cycle":
            return "Use seasonally adjusted data, or averages over whole cycles: dummies remove only a fixed pattern."
        case "fixed_cycle":
            dummies = f"seasonal={cycle} (--seasons {cycle}), or with " if (cycle := note.facts["seasons"]) else ""
            return f"Fit it with {dummies}a sine and a cosine of that period as regressors."
        case "likely_break" | "huge_step" | "step_near_end" if "option" in note.facts:
            instead = " in place of the search" * sample.terms.unknown_breaks
            return f"If it is a break, use {note.facts['option']}{instead}."
        case "likely_break":
            known = sample.terms.breaks or sample.terms.slope_breaks
            rival = "A moving average can look the same. " * ("moving_average" in codes(quick_doubts(sample)))
            return f'{rival}Try breaks="auto" (--break auto){" in place of the dates" * bool(known)}.'
        case "bent_trend":
            return 'Try trend="ctt" (--trend ctt).'
        case "lasting_bend" if sample.trend != "ctt" and not found & {"bent_trend", "omitted_trend", "likely_break"}:
            return 'Try trend="{0}" (--trend {0}).'.format(sample.trend + "t")
        case "weak_spot" | "calm_spell" if isinstance(note, Doubt):
            return allows or "Report the recommended interval, which allows for that."
        case "far_start":
            return allows or "grid_bootstrap does not depend on the start."
        case "moving_average" if robust == ELSEWHERE:
            return f"{allows} So does the arma_m test."
        case "moving_average":
            return allows or 'More lags help: order="maic" (--order maic).' * (sample.asked_order != "maic")
        case "influential_dates":
            return f"If the data there are wrong or exceptional, use {note.facts['option']}{otherwise}."
        case "outliers":
            return f"Use exclude= (--exclude) for those dates{otherwise}."
        case "skewness":
            return allows or "rlrt keeps its level under skew."
        case "volatility":
            return allows
        case "ties" if "finding" not in note.facts:
            return "Use rlrt, chr or grid_bootstrap instead, or give the recording step as resolution."
    return ""
