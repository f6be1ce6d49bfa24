"""The sentences under a table: the leading interval's answer, whether the others agree, and what qualifies it."""

from bayes_ur.comparison.outcomes import Compared
from bayes_ur.comparison.plan import Row
from bayes_ur.comparison.views.phrases import differ, do, labels
from bayes_ur.core.notes import codes, listed
from bayes_ur.core.records.interval import TARGET_WORDS, format_rho
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample
from bayes_ur.frequentist.screens.series import NOT_STATIONARY

_BEYOND = {"explosive", "twice_integrated"}
# What a doubt about the series does to an interval that holds 1, and to one that lies below it.
_FALSELY_HOLDS = {
    "far_start": "a first value far from the mean",
    "likely_break": "a break that the model lacks",
}
_FALSELY_EXCLUDES = {
    "moving_average": "a moving-average term",
    "influential_dates": "a few extreme dates",
}


def reading(compared: Compared) -> str:
    """What the intervals say."""
    if codes(compared.doubts) & _BEYOND:
        return "The series may be explosive or twice integrated, so do not take these intervals at face value."
    if not any(row.interval.pieces for row in compared.rows):
        return "No method gave an interval, so there is nothing to read."
    if (lead := compared.lead) is None:
        return "The textbook interval is not valid near 1, so it cannot settle whether there is a unit root. Add rlrt."
    others = [row for row in compared.valid if row is not lead]
    sentences = (
        _answer(compared, lead, others),
        _agreement(compared, lead, others),
        _robust_against_plain(compared, lead),
        _skew(compared),
        _caveat(compared, lead),
    )
    return " ".join(filter(None, sentences))


def _answer(compared: Compared, lead: Row, others: list[Row]) -> str:
    """Where the leading interval lies, and no more than follows from it."""
    interval = lead.interval
    ends = f"between {format_rho(interval.lower)} and {format_rho(interval.upper)}"
    start = f"{lead.label} puts {TARGET_WORDS[interval.target]} {ends}"
    if _close(lead):
        return f"{start}. Whether it holds 1 is a close call: another seed may differ."
    if 1 in interval:
        return f"{start}, so a unit root cannot be ruled out. That is no proof of one."
    if interval.lower > 1:
        return f"{start}, which points to an explosive series."
    if interval.upper > 1:
        return f"{start}, with a gap at 1. Values above it remain possible, so stationarity is not established."
    if codes(compared.series_notes) & NOT_STATIONARY:
        return f"{start}. That does not make the series stationary, since it seems to have a cycle that lasts."
    unopposed = all(row.interval.upper < 1 or _close(row) for row in others)
    if unopposed and not (compared.doubts_about(lead) or compared.misled(lead)):
        return f"{start}, so shocks die out and the series returns to {_centre(compared.sample)}."
    return f"{start}, which excludes a unit root."


def _centre(sample: Sample) -> str:
    terms = sample.terms
    centre = "trend" if terms.degree > 0 else "mean"
    if terms.breaks or terms.slope_breaks or terms.unknown_breaks:
        return f"the {centre} of its regime"
    return f"its fitted {centre}" if terms.regressors or terms.seasons > 1 else f"its {centre}"


def _agreement(compared: Compared, lead: Row, others: list[Row]) -> str:
    """Where the other intervals stand. One that another seed could put on either side takes neither."""
    close, clear = [row for row in others if _close(row)], [row for row in others if not _close(row)]
    holding, excluding = [row for row in clear if 1 in row.interval], [row for row in clear if 1 not in row.interval]
    agreeing, opposed = (holding, excluding) if 1 in lead.interval else (excluding, holding)
    sides = [f"{do(rows, verb)} 1" for rows, verb in ((holding, "hold"), (excluding, "exclude")) if rows]
    if _close(lead):
        stand = f"Of the others, {', while '.join(sides)}." if sides else ""
    elif opposed:
        stand = f"The evidence is mixed: {do(opposed, 'exclude' if 1 in lead.interval else 'hold')} 1"
        shared = [
            cause for cause in _causes(compared, opposed[0]) if all(cause in _causes(compared, r) for r in opposed)
        ]
        stand += f", which {' or '.join(shared)} can explain." if shared else "."
    elif beyond := [row for row in excluding if row.interval.upper > 1 > lead.interval.upper]:
        stand = f"But {do(beyond, 'leave')} values above 1 possible, so stationarity is not established."
    elif len(agreeing) > 1 and len(agreeing) == len(compared.rows) - 1:
        stand = f"The other intervals {'hold' if holding else 'exclude'} 1 too."
    else:
        stand = f"{sides[0]} too." if sides else ""
    return " ".join(filter(None, [stand, f"For {labels(close)} it is a close call." if close else ""]))


def _robust_against_plain(compared: Compared, lead: Row) -> str:
    """Why the robust posterior does not lead, or which of its parts set it apart from the Student-t posterior."""
    robust = next((row for row in compared.valid if row.robust), None)
    if robust is None or robust.posterior is None:
        return ""
    if robust is not lead:
        return f"{robust.label} is not to be relied on here."
    plain = [row for row in compared.valid if row.posterior and Traits.MISLED_BY_SKEW in row.traits][:1]
    parts = [part for part in robust.posterior.findings() if part != "heavy tails"] if differ([robust], plain) else []
    if parts:
        return f"{robust.label} differs from {labels(plain)} in allowing for the {listed(parts)} that it finds."
    return ""


def _skew(compared: Compared) -> str:
    misled = [row for row in compared.valid if compared.misled(row) and 1 not in row.interval]
    return f"The shocks are skewed, so do not rely on {labels(misled)} to exclude 1." if misled else ""


def _caveat(compared: Compared, lead: Row) -> str:
    """A pointer to the warnings, which names one that could have produced the answer."""
    if causes := _causes(compared, lead):
        answer = "a unit root" if 1 in lead.interval else "stationarity"
        return f"But {' or '.join(causes)} can fake {answer}: see the warnings."
    return "See the warnings." if compared.doubtful else ""


def _causes(compared: Compared, row: Row) -> list[str]:
    """What the screens found that could have put a row on its side of 1."""
    culprits = _FALSELY_HOLDS if 1 in row.interval else _FALSELY_EXCLUDES
    return [cause for code, cause in culprits.items() if code in codes(compared.doubts_about(row))]


def _close(row: Row) -> bool:
    return "close_call" in codes(row.interval.notes)
