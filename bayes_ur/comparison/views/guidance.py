"""Which intervals the data favour or undermine, and why the methods may disagree."""

from collections.abc import Iterator, Sequence

from bayes_ur.comparison.outcomes import Compared
from bayes_ur.comparison.plan import Row
from bayes_ur.comparison.registry import INTERVALS
from bayes_ur.comparison.views.phrases import differ, do, format_pvalue, labels, middle
from bayes_ur.core.notes import codes, listed
from bayes_ur.core.records.traits import Extras, Traits
from bayes_ur.frequentist.screens.series import touches

_CLOSE_CALL = 0.15  # of an interval's length, between its end and 1
_MOST_DATES = 5


def paragraphs(compared: Compared) -> tuple[str, ...]:
    """What the leading posterior found, advice on each fault in the residuals, and reasons for any disagreement."""
    return (*_findings(compared), *_advice(compared), *_disagreements(compared))


def _findings(compared: Compared) -> Iterator[str]:
    lead = compared.lead
    if lead and lead.posterior and compared.sample.terms.unknown_breaks:
        yield f"{lead.label} averages over the breaks. {lead.posterior.breaks(compared.plan.level).describe()}"
    if lead and lead.robust and lead.posterior:
        found = listed(list(lead.posterior.findings().values()))
        yield (
            f"{lead.label} leads because it allows for heavy tails, skew, changing volatility, a moving average and "
            f"recording errors. {f'It finds {found}' if found else 'None of them stands out here'}."
        )


def _advice(compared: Compared) -> list[str]:
    checks = compared.checks
    if not checks.made:
        return ["The series is too short for checks of its residuals."]
    if not checks.found:
        return [
            "The least-squares residuals show no heavy tails, skewness, volatility clustering, autocorrelation or "
            "additive outliers."
        ]
    return [_ADVICE[fault](compared) for fault in checks.found]


def _tails(compared: Compared) -> str:
    checks = compared.checks
    shocks = f"; large shocks in {_dates(compared, checks.large_shocks)}" if checks.large_shocks else ""
    finding = f"Heavy tails (kurtosis {checks.kurtosis:.1f}{shocks})"
    if checks.additive_outliers:
        return f"{finding}, perhaps only from the outliers below."
    favours = _favours(compared, Traits.RESISTS_TAILS, ", where extreme shocks weigh less")
    return f"{finding}.{favours} Least-squares and Gaussian intervals tend to be longer, and a few dates can move them."


def _skewness(compared: Compared) -> str:
    assuming = [row for row in compared.valid if Traits.MISLED_BY_SKEW in row.traits]
    harm = f" {do(assuming, 'assume')} that there is none." if assuming else ""
    if any(map(compared.misled, assuming)):
        harm += " Without a trend, such a posterior takes it for a drift, and very often excludes a true unit root."
    return (
        f"Skewness ({format_pvalue(compared.checks.skewness_pvalue)}).{harm}"
        f"{_favours(compared, Traits.ALLOWS_SKEW, ', which estimates it')} The classical intervals keep their level."
    )


def _volatility(compared: Compared) -> str:
    return (
        f"Volatility clustering ({format_pvalue(compared.checks.volatility_pvalue)})."
        f"{_favours(compared, Traits.RESISTS_VOLATILITY)} Intervals that assume a constant variance can be too short."
    )


def _autocorrelation(compared: Compared) -> str:
    sample = compared.sample
    finding = (
        f"Autocorrelation is left at order {sample.order} ({format_pvalue(compared.checks.autocorrelation_pvalue)})"
    )
    if sample.terms.unknown_breaks:
        return f"{finding} in a fit without breaks, which the breaks may explain. If they do not, try a higher order."
    spared = [row for row in compared.valid if Traits.ALLOWS_MOVING_AVERAGE in row.traits]
    return (
        f"{finding}. This undermines every interval"
        + f", though not {labels(spared)} if a moving average is the cause" * bool(spared)
        + ". Try a higher order, or look for a season or a break that the model lacks."
    )


def _outliers(compared: Compared) -> str:
    favours = _favours(compared, Traits.RESISTS_RECORDING_ERRORS, ", which allows for them")
    return (
        f"Possible additive outliers in {_dates(compared, compared.checks.additive_outliers)}: the series jumps and "
        f"comes straight back. They pull intervals down, rank-based ones too, and can fake stationarity.{favours} "
        "Check those values at their source, or leave them out with exclude (--exclude)."
    )


_ADVICE = {
    "heavy tails": _tails,
    "skewness": _skewness,
    "volatility clustering": _volatility,
    "autocorrelation": _autocorrelation,
    "additive outliers": _outliers,
}


def _favours(compared: Compared, trait: Traits, why: str = "") -> str:
    """A sentence that names the sound rows with this trait, or else methods to add. It is empty if there are none."""

    def suits(traits: Traits) -> bool:
        return trait in traits and not (compared.skew_misleads and Traits.MISLED_BY_SKEW in traits)

    present = [row for row in compared.valid if suits(row.traits) and not row.unreliable]
    present.sort(key=lambda row: row is not compared.lead)
    if sound := [row for row in present if not compared.in_doubt(row)]:
        return f" This favours {labels(sound)}{why}."
    if present:
        return f" This favours {labels(present)}{why}, but see the warnings."
    tried, extras = {row.method.name for row in compared.rows}, Extras.of(compared.sample)
    able = [entry for entry in INTERVALS.values() if suits(entry.traits) and extras in entry.takes]
    # Of each kind, the method that resists the most; among equals, a default one.
    able.sort(key=lambda entry: (len(entry.traits), entry.default), reverse=True)
    best = {entry.kind: entry.name for entry in reversed(able)}
    names = [entry.name for entry in able if entry.name in set(best.values()) - tried]
    return f" This favours {' or '.join(names)} (not run here){why}." if names else ""


def _disagreements(compared: Compared) -> list[str]:
    """Reasons why the intervals may differ, where they differ on the unit root or lie far apart."""
    rows, found, reasons = compared.valid, compared.checks.found, []
    decided = [row for row in rows if "close_call" not in codes(row.interval.notes)]
    holding, excluding = [row for row in decided if 1 in row.interval], [r for r in decided if 1 not in r.interval]
    split = bool(holding and excluding)
    sums = [row for row in rows if row.interval.target == "sum"]
    misled = [row for row in sums if compared.misled(row)]
    if split and any(1 not in row.interval for row in misled):
        reasons.append(f"The skewness may be what sets {labels(misled)} apart.")
    elif split and all(_miss(row) < _CLOSE_CALL * (row.interval.upper - row.interval.lower) for row in excluding):
        reasons.append(
            f"The split is narrow: no interval misses 1 by more than {max(map(_miss, excluding)):.2g}, "
            "so a slightly higher level could end it."
        )
    sound = [row for row in sums if not compared.in_doubt(row) and not compared.misled(row)]
    resistant, plain = _partition(sound, Traits.RESISTS_TAILS)
    if {"heavy tails", "additive outliers"} & set(found) and differ(resistant, plain):
        direction = "more" if middle(resistant) > middle(plain) else "less"
        reasons.append(
            f"With extreme observations weighted down ({labels(resistant)}) the series looks {direction} persistent "
            "than by least squares, so a few dates may drive the difference."
        )
    steady, others = _partition(sound, Traits.RESISTS_VOLATILITY)
    if "volatility clustering" in found and differ(steady, others):
        reasons.append(f"Allowing for the changing volatility may be what sets {labels(steady)} apart.")
    if split or any(first.interval.upper < second.interval.lower for first in sums for second in sums):
        reasons += _last_resort(compared, sums, explained=bool(reasons))
    if compared.sample.order > 1 and sums and (roots := [row for row in rows if row.interval.target != "sum"]):
        reasons.append(
            f"The largest root, the target of {labels(roots)}, is another quantity than ρ; they meet only at 1."
        )
    if holding and any(Traits.INVALID_NEAR_ONE in row.traits and row.interval.upper < 1 for row in compared.rows):
        reasons.append("The textbook interval excludes 1, as it does far too often when there is a unit root.")
    return reasons


def _last_resort(compared: Compared, rows: Sequence[Row], *, explained: bool) -> list[str]:
    warned = any(touches(doubt, row.traits) for doubt in compared.doubts for row in rows)
    if warned or any(map(compared.in_doubt, rows)):
        return ["What the warnings describe affects some methods more than others, which may set them apart."]
    if explained or any(row.robust and row.posterior and row.posterior.findings() for row in rows):
        return []
    return [
        "The residuals do not explain the disagreement. The methods use the first observations and correct the "
        "bias near 1 in different ways, and a posterior also rests on its prior."
    ]


def _miss(row: Row) -> float:
    """How far 1 is from the nearest end of a piece."""
    return min(abs(end - 1) for piece in row.interval.pieces for end in piece)


def _partition(rows: Sequence[Row], trait: Traits) -> tuple[list[Row], list[Row]]:
    return [row for row in rows if trait in row.traits], [row for row in rows if trait not in row.traits]


def _dates(compared: Compared, positions: Sequence[int]) -> str:
    return listed([compared.sample.label(position) for position in positions], most=_MOST_DATES)
