"""Plain words on a comparison: what it says, which intervals to trust, and why they may disagree."""

from collections.abc import Callable, Sequence
from statistics import median

from bayes_ur.comparison.outcomes import Compared
from bayes_ur.core.notes import Doubt, listed
from bayes_ur.core.records.interval import Interval, format_rho
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample

_CLOSE_CALL = 0.15  # of an interval's length, between its end and 1
_FAR_APART = 0.25  # of the typical length, between two groups' midpoints
_NEGLIGIBLE = 0.02  # a difference in ρ
_MOST_DATES = 5


def reading(result: Compared) -> str:
    """What the intervals say, with a pointer to any doubt about them."""
    caveats = [" But see the warnings."] * (result.doubtful and not result.doubts)
    if misled := [item for item in valid(result) if _misled(result, _method(result, item)) and 1 not in item]:
        caveats.append(f" The shocks are skewed, so do not rely on {_listed(misled)} to exclude 1.")
    return "".join([_verdict(result), *caveats])


def _verdict(result: Compared) -> str:
    """What the intervals say about a unit root. The textbook interval and empty sets have no say."""
    intervals = valid(result)
    if result.doubts:
        return "The series may be explosive or twice integrated, so do not take these intervals at face value."
    if not any(interval.pieces for interval in _all(result)):
        return "No method gave an interval, so there is nothing to read."
    if not intervals:
        return "The textbook interval is not valid near 1, so it cannot settle whether there is a unit root. Add rlrt."
    holding = [interval for interval in intervals if 1 in interval]
    sums = [interval for interval in intervals if interval.target == "sum"]
    quantity, spanned = ("ρ", sums) if sums else ("the largest root", intervals)
    lowest, highest = min(interval.lower for interval in spanned), max(interval.upper for interval in spanned)
    together = f"between {format_rho(lowest)} and {format_rho(highest)}"
    subject = "Every interval" if len(intervals) > 1 else "The interval"
    if left_out := [item for item in _all(result) if item.status != "failed" and item not in intervals]:
        subject = f"Leaving {_listed(left_out)} aside, {subject.lower()}"
    if len(holding) == len(intervals):
        return (
            f"{subject} holds 1, so a unit root cannot be ruled out. That is no proof of one: "
            f"{quantity} could also be as low as {format_rho(lowest)}."
        )
    if all(interval.upper < 1 for interval in intervals):
        centre = "a trend" if result.sample.trend == "ct" else "its mean"
        return (
            f"{subject} lies below 1, so shocks die out and the series returns to {centre}. "
            f"The data put {quantity} {together}."
        )
    if all(interval.lower > 1 for interval in intervals):
        return f"{subject} lies above 1, which points to an explosive series."
    if not holding:
        beyond = [interval for interval in intervals if interval.upper > 1]
        return (
            f"No interval holds 1, but values above it remain possible by {_listed(beyond)}, so stationarity is not "
            f"established. The data put {quantity} {together}."
        )
    excluding = [interval for interval in intervals if 1 not in interval]
    return (
        f"The evidence on a unit root is mixed: {_listed(holding)} hold{'s' * (len(holding) == 1)} 1, while "
        f"{_listed(excluding)} exclude{'s' * (len(excluding) == 1)} it. Together they put {quantity} {together}."
    )


def advice(result: Compared) -> list[str]:
    """A paragraph for each fault in the residuals, on the intervals that it favours or undermines."""
    checks, sample = result.checks, result.sample
    if not checks.made:
        return ["The series is too short for checks of its residuals."]
    if not checks.found:
        return [
            "The residuals show no heavy tails, skewness, volatility clustering, autocorrelation or additive outliers, "
            "so none of these speaks against any interval."
        ]
    extra_terms = bool(sample.terms.breaks) or sample.terms.seasons > 1
    skew_misleads = "skewness" in checks.found and sample.trend == "c"
    usual = ["bayes"] * (not skew_misleads) + ["aligned_wilcoxon"] * (not extra_terms)
    robust = _named(result, lambda method: _resists_tails(method) and not _misled(result, method), " or ".join(usual))
    steady = _named(result, _resists_volatility, "chr_wild" if extra_terms else "chr")
    shocks = f"; large shocks in {_dates(sample, checks.large_shocks)}" if checks.large_shocks else ""
    paragraphs = {
        "heavy tails": (
            f"Heavy tails (kurtosis {checks.kurtosis:.1f}{shocks}). This favours {robust}, where extreme shocks "
            "weigh less. Least-squares and Gaussian intervals tend to be longer, though such shocks seldom bias them."
        ),
        "skewness": f"Skewed shocks ({format_pvalue(checks.skewness_pvalue)}). "
        + (
            "Without a trend, a Student-t posterior takes the skew for a drift, and very often excludes a true unit "
            "root. The classical intervals keep their level."
            if skew_misleads
            else "The Student-t posteriors assume symmetric ones, so give the classical intervals more weight."
        ),
        "volatility clustering": (
            f"Volatility clustering ({format_pvalue(checks.volatility_pvalue)}). This favours {steady}. Intervals that "
            "assume a constant variance, the posteriors among them, can be too short."
        ),
        "autocorrelation": (
            f"Autocorrelation is left at order {sample.order} ({format_pvalue(checks.autocorrelation_pvalue)}). This "
            "undermines every interval. Try a higher order, or look for a season or a break that the model lacks."
        ),
        "additive outliers": (
            f"Possible additive outliers in {_dates(sample, checks.additive_outliers)}: the series jumps and comes "
            "straight back. They pull every interval down, the rank-based ones too, and can fake stationarity. No "
            "method here is safe from them, so check those values at their source."
        ),
    }
    if checks.additive_outliers:  # which, unlike shocks, do bias every method
        paragraphs["heavy tails"] = (
            f"Heavy tails (kurtosis {checks.kurtosis:.1f}{shocks}), perhaps only from the outliers below. "
            f"If those are real shocks, this favours {robust}."
        )
    if not usual:
        paragraphs["heavy tails"] = f"Heavy tails (kurtosis {checks.kurtosis:.1f}{shocks})."
    return [paragraphs[fault] for fault in checks.found]


def disagreements(result: Compared) -> list[str]:
    """Reasons why the intervals may differ, where they differ on the unit root or lie far apart."""
    intervals, found, reasons = valid(result), result.checks.found, []
    holding, excluding = [item for item in intervals if 1 in item], [item for item in intervals if 1 not in item]
    split = bool(holding and excluding)
    if split and all(_miss(item) < _CLOSE_CALL * (item.upper - item.lower) for item in excluding):
        reasons.append(
            f"The split is a close call: no interval misses 1 by more than {max(map(_miss, excluding)):.2g}, "
            "so a slightly higher level could end it."
        )
    sums = [interval for interval in intervals if interval.target == "sum"]
    misled = [item for item in sums if _misled(result, _method(result, item))]
    if split and any(1 not in item for item in misled):
        reasons = [f"The skewness may be what sets {_listed(misled)} apart."]
    sound = [interval for interval in sums if not _in_doubt(result, interval) and interval not in misled]
    robust, plain = _partition(result, sound, _resists_tails)
    if {"heavy tails", "additive outliers"} & set(found) and _differ(robust, plain):
        direction = "more" if _middle(robust) > _middle(plain) else "less"
        reasons.append(
            f"With extreme observations weighted down ({_listed(robust)}) the series looks {direction} persistent "
            "than by least squares, so a few dates may drive the difference."
        )
    steady, others = _partition(result, sound, _resists_volatility)
    if "volatility clustering" in found and _differ(steady, others):
        reasons.append(f"Allowing for the changing volatility may be what sets {_listed(steady)} apart.")
    if (split or _disjoint(sums)) and (result.doubts or any(_in_doubt(result, item) for item in sums)):
        reasons.append("What the warnings describe affects some methods more than others, which may set them apart.")
    elif (split or _disjoint(sums)) and not reasons:
        reasons.append(
            "The residuals do not explain the disagreement. The methods use the first observations and correct the "
            "bias near 1 in different ways, and a posterior also rests on its prior."
        )
    if result.sample.order > 1 and sums and (roots := [item for item in intervals if item.target != "sum"]):
        reasons.append(
            f"The largest root, the target of {_listed(roots)}, is another quantity than ρ; they meet only at 1."
        )
    if holding and any(item.upper < 1 for item in _all(result) if Traits.INVALID_NEAR_ONE in _method(result, item)):
        reasons.append("The textbook interval excludes 1, as it does far too often when there is a unit root.")
    return reasons


def _resists_tails(traits: Traits) -> bool:
    return Traits.RESISTS_TAILS in traits


def _misled(result: Compared, traits: Traits) -> bool:
    """Whether skewed shocks pass for a drift, which a Student-t model without a trend can fit only with ρ below 1."""
    return "skewness" in result.checks.found and result.sample.trend == "c" and Traits.MISLED_BY_SKEW in traits


def _resists_volatility(traits: Traits) -> bool:
    return Traits.RESISTS_VOLATILITY in traits


def _method(result: Compared, interval: Interval) -> Traits:
    return next(row.traits for row in result.rows if row.label == interval.method)


def _all(result: Compared) -> list[Interval]:
    return [row.interval for row in result.rows]


def paragraphs(result: Compared) -> tuple[str, ...]:
    """Which intervals the residuals favour or undermine, and why the methods may disagree."""
    return (*advice(result), *disagreements(result))


def valid(result: Compared) -> list[Interval]:
    """The sets that are not empty, and whose method is valid near 1."""
    return [
        interval
        for interval in _all(result)
        if interval.pieces and Traits.INVALID_NEAR_ONE not in _method(result, interval)
    ]


def _in_doubt(result: Compared, interval: Interval) -> bool:
    """Whether it has a doubt of its own, beside those about the series."""
    return any(isinstance(note, Doubt) and note not in result.series_notes for note in interval.notes)


def _miss(interval: Interval) -> float:
    """How far 1 is from the nearest end of a piece."""
    return min(abs(end - 1) for piece in interval.pieces for end in piece)


def _partition(
    result: Compared, intervals: Sequence[Interval], belongs: Callable[[Traits], bool]
) -> tuple[list[Interval], list[Interval]]:
    inside = [interval for interval in intervals if belongs(_method(result, interval))]
    return inside, [interval for interval in intervals if not belongs(_method(result, interval))]


def _differ(first: Sequence[Interval], second: Sequence[Interval]) -> bool:
    """Whether two groups lie far apart, or take opposite sides on the unit root."""
    if not first or not second:
        return False
    length = median(_span(interval)[1] - _span(interval)[0] for interval in (*first, *second))
    opposed = {1 in interval for interval in first}.isdisjoint(1 in interval for interval in second)
    return opposed or abs(_middle(first) - _middle(second)) > max(_FAR_APART * length, _NEGLIGIBLE)


def _disjoint(intervals: Sequence[Interval]) -> bool:
    return any(first.upper < second.lower for first in intervals for second in intervals)


def _span(interval: Interval) -> tuple[float, float]:
    """The ends within the range that all methods share."""
    return min(max(interval.lower, -1), 1), min(max(interval.upper, -1), 1)


def _middle(intervals: Sequence[Interval]) -> float:
    return median(sum(_span(interval)) / 2 for interval in intervals)


def _named(result: Compared, belongs: Callable[[Traits], bool], otherwise: str) -> str:
    """The methods of a family that gave an interval without a doubt of their own, or else the ones to add."""
    present, _ = _partition(result, list(_all(result)), belongs)
    if sound := [interval for interval in present if not _in_doubt(result, interval)]:
        return _listed(sound)
    if ran := [interval for interval in present if interval.status != "failed"]:
        return f"{_listed(ran)} (but see the warnings)"
    tried = any(method.name in otherwise.split() for method in result.plan.methods)
    return f"{otherwise} ({'no interval' if tried else 'not run'} here)"


def _listed(intervals: Sequence[Interval]) -> str:
    return listed([interval.method for interval in intervals], most=len(intervals))


def _dates(sample: Sample, positions: Sequence[int]) -> str:
    return listed([sample.label(position) for position in positions], most=_MOST_DATES)


def format_pvalue(value: float) -> str:
    """A p-value in a sentence."""
    return "p < 0.001" if value < 0.001 else f"p = {value:.3f}"
