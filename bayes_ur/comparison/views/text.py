"""How comparisons show themselves in a terminal, a notebook and the report."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from functools import reduce

from bayes_ur.comparison.method import Method
from bayes_ur.comparison.outcomes import Compared, ManyCompared, Rolled
from bayes_ur.comparison.plan import Row
from bayes_ur.comparison.registry import INTERVALS
from bayes_ur.comparison.views import guidance
from bayes_ur.comparison.views.reading import reading
from bayes_ur.core.dates.units import Unit, period_unit
from bayes_ur.core.notes import code_of, codes, listed
from bayes_ur.core.records.interval import Estimate, Interval, format_rho, percent
from bayes_ur.frequentist.screens.series import NOT_STATIONARY
from bayes_ur.render.result import View
from bayes_ur.render.tables import Block, Table

ROOT_MARK = "*"
ROOT_NOTE = f"{ROOT_MARK} An interval for the largest root, not for ρ."
DOUBT_MARK = "(!)"
DOUBT_NOTE = f"{DOUBT_MARK} There is a warning about this series or its leading interval."
_BRIEF = {
    "heavy tails": "tails",
    "skewness": "skew",
    "volatility clustering": "volatility",
    "autocorrelation": "autocorr.",
    "additive outliers": "outliers",
}
# Codes of the notes that the rows and the words under a table have said already.
_SAID = {"declined", "failed", "unusable", "close_call", "skewness"}
_MOST_WINDOWS = 40


def comparison(compared: Compared) -> View:
    """The table, the reading, the guidance, and the notes that do not stand in a row."""
    tables = [interval_table(compared, columns) for columns in (("kind", "approach"), ("approach",), ("kind",))]
    blocks: list[Block] = [_narrowing(tables), reading(compared), list(guidance.paragraphs(compared))]
    return View("Comparison", compared.sample.describe(), blocks, _unsaid(compared.notes), seed=compared.plan.seed)


def interval_table(compared: Compared, columns: Sequence[str]) -> Table:
    """A row per method, which ends with the given `columns`. A failed one has its reason in place of numbers."""
    rows = []
    for row in compared.rows:
        words = {"kind": row.interval.kind, "approach": INTERVALS[row.method.name].summary}
        rows.append([marked(row.interval), *_numbers_or_reason(row, *(words[column] for column in columns))])
    key = [root_note(compared.rows), "" if "kind" in columns else kinds(compared.rows), *_figures(compared)]
    headings = ["method", "estimate", f"{percent(compared.plan.level)} interval", "holds 1", *columns]
    return Table(headings, rows, ["estimate"], key)


def overview(many: ManyCompared) -> View:
    """A row per series, with its leading interval and how many methods hold 1."""
    leads = {name: compared.lead or _any_row(compared) for name, compared in many.usable.items()}
    usual = many.methods_by_lead[0].label
    headings = ["series", "n", "order", "estimate", f"{percent(many.plan.level)} interval", "hold 1", "residuals"]
    exceptions: dict[str, list[str]] = {}
    for name, row in leads.items():
        if row.label != usual:
            exceptions.setdefault(row.label, []).append(name)
    key = [
        *(f"For {listed(names, most=len(names))} they are those of {label}." for label, names in exceptions.items()),
        root_note(leads.values()),
        doubt_note(many),
        *gap_notes(many),
    ]

    def line(name: str, words: Mapping[str, str]) -> list[str]:
        compared, interval = many.usable[name], leads[name].interval
        sample, checks = compared.sample, compared.checks
        ran = [row.interval for row in compared.rows if row.interval.pieces]
        estimate, pieces, _ = numbers(interval)
        pieces += ROOT_MARK * (interval.target != "sum")
        return [
            flagged(compared), str(sample.n), str(sample.order), estimate, pieces,
            f"{sum(1 in interval for interval in ran)} of {len(ran)}",
            ", ".join(words.get(fault, fault) for fault in checks.found) or ("clean" if checks.made else "–"),
        ]  # fmt: skip

    def table(words: Mapping[str, str], columns: int) -> Table:
        rows = [
            line(name, words)[:columns] if name in many.usable else [name, f"failed: {many.failures[name]}"]
            for name in many.names
        ]
        return Table(headings[:columns], rows, ["n", "order", "estimate"], key)

    title = (
        f"{len(many.names)} series with {shared_terms(many)}; seed {many.plan.seed}. The estimates and intervals are "
        f'{"mostly " * bool(exceptions)}those of {usual}, and "hold 1" counts the methods whose interval does.'
    )
    tables = [table({}, len(headings)), table(_BRIEF, len(headings)), table({}, len(headings) - 1)]
    return View("Overview", title, [_narrowing(tables)], _unsaid(many.notes, _SAID - {"declined", "failed"}))


def _any_row(compared: Compared) -> Row:
    return next((row for row in compared.rows if row.interval.pieces), compared.rows[0])


def windows(rolled: Rolled, *, most: int | None = _MOST_WINDOWS) -> View:
    """A table for each method with a row per window, or with an even selection of at most `most` windows."""
    count = len(rolled.windows)
    stride = 1 if most is None else -(-count // most)
    shown = rolled.windows[(count - 1) % stride :: stride]
    headings = ["start", "end", "estimate", f"{percent(rolled.plan.level)} interval", "holds 1"]
    blocks: list[Block] = []
    for column, method in enumerate(rolled.plan.methods):
        rows = [window.rows[column] for window in rolled.windows]
        holding, given = sum(1 in row.interval for row in rows), sum(bool(row.interval.pieces) for row in rows)
        target = ", for the largest root," if root_note(rows) else ""
        lacking = f"; {count - given} more have no interval" if given < count else ""
        lines = [[*rolled.dates(window), *_numbers_or_reason(window.rows[column])] for window in shown]
        blocks.append(f"{method.label}{target} holds 1 in {holding} of {given} windows{lacking}.")
        blocks.append(Table(headings, lines, ["estimate"]))
    if stride > 1:
        blocks.append(f"One window in {stride} is shown; to_frame() has them all.")
    return View(
        "Rolling windows", rolled.describe(), blocks, _unsaid(rolled.notes, {"declined"}), seed=rolled.plan.seed
    )


def _figures(compared: Compared) -> list[str]:
    """A line on the leading row's half-life, unless shocks may never fade, and those on ν."""
    lead, lines = compared.lead, _tails(compared)
    if lead is None or codes(compared.series_notes) & NOT_STATIONARY or (life := lead.half_life) is None:
        return lines
    unit = period_unit(compared.sample.series.spacing)
    _, ends = lengths(life, unit)
    line = f"Half-life ({lead.label}): {unit.format(life.estimate)}, {percent(life.level)} interval {ends}."
    return [line + " See the note on its slow tail." * ("slow_tail" in codes(lead.interval.notes)), *lines]


def lengths(life: Estimate, unit: Unit) -> tuple[str, str]:
    """A half-life and its interval, as numbers of the unit."""
    estimate, lower, upper = (unit.format(periods).split()[0] for periods in (life.estimate, life.lower, life.upper))
    return estimate, f"[{lower}, {upper}]"


def _tails(compared: Compared) -> list[str]:
    """One line on ν, for all the posteriors that have one."""
    level = compared.plan.level
    found = {
        row.label: row.posterior.tail_weight(level) for row in compared.rows if row.posterior and row.posterior.nu_prior
    }
    parts = [f"ν = {nu.estimate:.1f} [{nu.lower:.1f}, {nu.upper:.1f}] in {label}" for label, nu in found.items()]
    return [f"Tails: {listed(parts, most=len(parts))}. The lower ν is, the heavier they are."] if parts else []


def key_to(methods: Sequence[Method]) -> str:
    """What each label stands for."""
    return "; ".join(f"{method.label}: {INTERVALS[method.name].summary}" for method in methods) + "."


def root_note(rows: Iterable[Row]) -> str:
    """What the mark means, if any of the rows bears it."""
    return ROOT_NOTE if any(marked(row.interval) != row.label for row in rows) else ""


def flagged(compared: Compared) -> str:
    """The series' name, with a mark if its intervals are in doubt."""
    return compared.sample.name + f" {DOUBT_MARK}" * compared.doubtful


def doubt_note(many: ManyCompared) -> str:
    """What that mark means, if any series bears it."""
    return DOUBT_NOTE if any(compared.doubtful for compared in many.usable.values()) else ""


def gap_notes(many: ManyCompared) -> list[str]:
    """A sentence on the dates that were missing, and one on those excluded, if there were any."""
    sentences = []
    for how in ("missing", "excluded"):
        owners: dict[tuple[str, ...], list[str]] = {}
        for name, compared in many.usable.items():
            if dates := getattr(compared.sample, how):
                owners.setdefault(dates, []).append(name)
        parts = [
            listed(dates, most=4) + f" ({listed(names, most=len(names))})" * (len(names) < len(many.usable))
            for dates, names in owners.items()
        ]
        sentences += [f"{how.capitalize()}: {'; '.join(parts)}."] * bool(parts)
    return sentences


def shared_terms(many: ManyCompared) -> str:
    """The terms that all the series have, in words. Their seasons may differ in length."""
    sample = many.first
    without_seasons = replace(sample, terms=replace(sample.terms, seasons=1))
    return without_seasons.describe_terms() + ", seasonal dummies" * (sample.terms.seasons > 1)


def marked(interval: Interval) -> str:
    """The method's label, with a mark if its interval is for the largest root."""
    return interval.method + ROOT_MARK * (interval.target != "sum" and interval.status != "failed")


def numbers(interval: Interval) -> list[str]:
    """The estimate, the set, and whether it holds 1. An empty set does not speak for stationarity, so it has a dash."""
    verdict = ("yes" if 1 in interval else "no") if interval.pieces else "–"
    return [format_rho(interval.estimate), interval.format_pieces(), verdict]


def _unsaid(notes: Iterable[str], said: Set[str] = _SAID) -> list[str]:
    return [note for note in notes if code_of(note) not in said]


def _numbers_or_reason(row: Row, *more: str) -> list[str]:
    return [row.reason] if row.reason else [*numbers(row.interval), *more]


def kinds(rows: Iterable[Row]) -> str:
    """Which of the intervals are credible, and which confidence intervals."""
    present = {row.interval.kind for row in rows}
    if len(present) == 1:
        return f"These are {present.pop()} intervals."
    return "The bayes methods give credible intervals, and the rest confidence intervals."


def _narrowing(tables: Sequence[Table]) -> Table:
    """The first table, with each of the others in reserve for the one before it."""
    return reduce(lambda narrower, table: replace(table, narrower=narrower), reversed(tables))
