"""What `--explain` and the report add to a comparison: why one row leads, and why the methods may differ."""

from collections.abc import Iterator, Sequence

from bayes_ur.comparison.outcomes import Compared
from bayes_ur.comparison.plan import Row
from bayes_ur.core.notes import Note, codes, listed
from bayes_ur.core.records.traits import Traits
from bayes_ur.frequentist.screens.series import IMMUNITY, touches

_MOST_DATES = 5
# For each fault of the residuals, the trait that spares a method, and what the fault does to the others.
_HARM = {
    "heavy tails": (Traits.RESISTS_TAILS, "Under least squares a few dates can then move the interval."),
    "skewness": (
        Traits.ALLOWS_SKEW,
        "A Student-t model can take it for a drift; classical intervals keep their level.",
    ),
    "volatility clustering": (
        Traits.RESISTS_VOLATILITY,
        "An interval that assumes a constant variance can be too short.",
    ),
    "autocorrelation": (Traits.NONE, "The order may be too low, or the mean may lack a season or a break."),
    "additive outliers": (Traits.RESISTS_RECORDING_ERRORS, "Such one-off spikes pull ρ down."),
}
_CAUSES = {
    "far_start": "a far first value",
    "moving_average": "a moving average",
    "skewness": "skewed shocks",
    "ties": "ties",
    "empty": "an empty set",
    "failed_run": "a failed run",
    **dict.fromkeys(("r_hat", "ess", "divergences", "depth"), "rough sampling"),
}


def paragraphs(compared: Compared) -> tuple[str, ...]:
    """What the leading posterior found, what the residuals show, and where the other methods stand."""
    return (*_lead(compared), *_residuals(compared), *_differences(compared))


def breaks_found(compared: Compared) -> str:
    """What the leading posterior's search for breaks found, if it made one."""
    if not (compared.sample.terms.unknown_breaks and (lead := compared.lead) and lead.posterior):
        return ""
    return f"{lead.label} averages over the breaks. {lead.posterior.breaks().describe()}"


def cause(doubt: Note) -> str:
    """A doubt about a row, in a few words."""
    if doubt.code == "influential_dates":
        return f"extreme dates ({listed(doubt.facts['dates'], most=3)})"
    return _CAUSES.get(doubt.code, "a limit of the method")


def resisting(compared: Compared, trait: Traits) -> list[Row]:
    """The sound rows whose methods have this trait. One that another finding impugns is left out."""
    return [row for row in compared.rows if trait and trait in row.traits and _is_sound(compared, row)]


def evidence(compared: Compared) -> dict[str, str]:
    """For each check of the residuals, the figures behind it."""
    checks = compared.checks
    shocks = f"; large shocks in {_dates(compared, checks.large_shocks)}" * bool(checks.large_shocks)
    return {
        "heavy tails": f"kurtosis {checks.kurtosis:.1f}, {_pvalue(checks.tails_pvalue)}{shocks}",
        "skewness": _pvalue(checks.skewness_pvalue),
        "volatility clustering": _pvalue(checks.volatility_pvalue),
        "autocorrelation": _pvalue(checks.autocorrelation_pvalue),
        "additive outliers": _dates(compared, checks.additive_outliers) or "–",
    }


def _is_sound(compared: Compared, row: Row) -> bool:
    return row is compared.lead or (compared.candidate(row).valid and not compared.doubts_beside(row))


def _lead(compared: Compared) -> Iterator[str]:
    lead, level = compared.lead, compared.plan.level
    if found := breaks_found(compared):
        yield found
    elif lead and lead.posterior and compared.candidate(lead).robust:
        found = listed(list(lead.posterior.findings().values()))
        yield (
            f"{lead.label} leads because it allows for the usual faults of real series."
            + f" It finds {found}." * bool(found)
        )
    elif lead and len(compared.rows) > 1:
        yield f"{lead.label} leads because it comes first among the methods with the least against them."
    tails = {
        row.label: row.posterior.tail_weight(level) for row in compared.rows if row.posterior and row.posterior.nu_prior
    }
    if tails:
        parts = [f"ν = {nu.estimate:.1f} [{nu.lower:.1f}, {nu.upper:.1f}] in {label}" for label, nu in tails.items()]
        yield f"The tail weight is {listed(parts, most=len(parts))}. The lower ν is, the heavier the tails."


def _residuals(compared: Compared) -> Iterator[str]:
    if not compared.checks.made:
        yield "The series is too short for checks of its residuals."
    elif not compared.checks.found:
        yield f"The least-squares residuals show no {listed(list(_HARM)).replace(' and ', ' or ')}."
    for fault in compared.checks.found:
        trait, harm = _HARM[fault]
        spared = f" {_do(rows, 'allow')} for that." if (rows := resisting(compared, trait)) else ""
        yield f"{fault.capitalize()} in the least-squares residuals ({evidence(compared)[fault]}). {harm}{spared}"


def _differences(compared: Compared) -> Iterator[str]:
    valid = [row for row in compared.rows if compared.candidate(row).valid]
    for finding in compared.findings:
        touched = [row for row in valid if touches(finding, row.traits)]
        if finding.code in IMMUNITY and 0 < len(touched) < len(valid):
            yield f"{_do(touched, 'make')} no allowance for {cause(finding)}."
    sound = [row for row in valid if not compared.candidate(row).defeat]
    if close := [row for row in sound if "close_call" in codes(row.interval.notes) and row is not compared.lead]:
        yield f"For {_labels(close)}, another seed may put 1 on the other side of the interval's end."
    if compared.sample.order > 1 and (roots := [row for row in valid if row.interval.target != "sum"]):
        yield f"The largest root, the target of {_labels(roots)}, is another quantity than ρ; they meet only at 1."
    if any(Traits.INVALID_NEAR_ONE in row.traits and row.interval.upper < 1 for row in compared.rows):
        yield "The textbook interval excludes 1, as it does far too often when there is a unit root."
    if len({1 in row.interval for row in sound}) > 1 and not (compared.findings or compared.checks.found):
        yield (
            "The residuals do not explain why the methods differ on the unit root. They use the first values and "
            "correct the bias near 1 in different ways, and a posterior also rests on its prior."
        )


def _labels(rows: Sequence[Row]) -> str:
    """The methods in a sentence. The table has them all, so a long list is cut short."""
    return listed([row.label for row in rows], most=len(rows) if len(rows) <= 6 else 4)


def _do(rows: Sequence[Row], verb: str) -> str:
    """The methods, as the subject of a verb."""
    return f"{_labels(rows)} {verb}{'s' * (len(rows) == 1)}"


def _dates(compared: Compared, positions: Sequence[int]) -> str:
    return listed([compared.sample.label(position) for position in positions], most=_MOST_DATES)


def _pvalue(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.3f}"
