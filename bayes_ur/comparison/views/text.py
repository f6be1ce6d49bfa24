"""How comparisons show themselves in a terminal, a notebook and the report."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from functools import reduce

from bayes_ur.advice import answer
from bayes_ur.advice.adviser import NAME, finding_of
from bayes_ur.comparison.method import Method
from bayes_ur.comparison.outcomes import Compared, ManyCompared, Rolled
from bayes_ur.comparison.plan import Row
from bayes_ur.comparison.registry import INTERVALS
from bayes_ur.comparison.views import explanation
from bayes_ur.core.dates.units import Unit
from bayes_ur.core.notes import code_of, codes, listed
from bayes_ur.core.records.interval import Estimate, Interval, percent
from bayes_ur.render.result import View
from bayes_ur.render.tables import Block, Table

ROOT_MARK = "*"
ROOT_NOTE = f"{ROOT_MARK} An interval for the largest root, not for ρ."
LEAD_MARK, DOUBT_MARK = "←", "(!)"
DOUBT_NOTE = f"{DOUBT_MARK} There is a warning about this series' recommended interval."
_BRIEF = {
    "heavy tails": "tails",
    "skewness": "skew",
    "volatility clustering": "volatility",
    "autocorrelation": "autocorr.",
    "additive outliers": "outliers",
}
# Codes of the notes that the rows and the words beside a table have said already.
_SAID = {"declined", "failed", "unusable", "close_call"}
_MOST_WINDOWS = 40


def comparison(compared: Compared, *, explain: bool = False) -> View:
    """The answer, the doubts that bear on it, and the table. `explain` adds the reasons, and the other rows' notes."""
    found = compared.recommended
    more = "see below" if explain else "see --explain, or explain()"
    columns = (("kind", "approach"), ("approach",), ()) if explain else (("approach",), ())
    blocks: list[Block] = [_narrowing([interval_table(compared, shown, more) for shown in columns])]
    notes = answer.remarks(found)
    if (lead := compared.lead) and lead.posterior:
        blocks.insert(0, lead.posterior.term_lines(compared.plan.level))
    if explain:
        blocks.append(list(explanation.paragraphs(compared)))
        notes += other_notes(compared)
    elif breaks := explanation.breaks_found(compared):
        blocks.insert(0, breaks)
    return View(
        "Comparison", compared.sample.describe(), blocks, notes, seed=compared.plan.seed,
        answer=answer.answer(found, compared.sample), caveats=answer.caveats(found),
    )  # fmt: skip


def other_notes(compared: Compared) -> list[str]:
    """The notes that do not bear on the answer, and that no row has said."""
    said = compared.recommended.notes
    skip = _SAID | (codes(said) & {"slow_tail"}) | ({"weak_spot"} if "skew" in codes(said) else set())
    return [note for note in _unsaid(compared.notes, skip) if not any(note.endswith(each) for each in said)]


def interval_table(compared: Compared, columns: Sequence[str], more: str) -> Table:
    """A row per method, which ends with the given `columns`. A failed one has its reason in place of numbers.

    `more` says where to read about the rows that are marked as in doubt.
    """
    lead = compared.lead if len(compared.rows) > 1 else None
    doubts = {row.label: compared.doubts_beside(row) for row in compared.rows if row is not compared.lead}
    said, rows = set(map(finding_of, answer.caveats(compared.recommended))), []
    for row in compared.rows:
        if row.reason and row.interval.notes[0] in said:
            row = replace(row, reason="failed, for the reason above")
        words = {"kind": row.interval.kind, "approach": INTERVALS[row.method.name].summary}
        mark = LEAD_MARK if row is lead else DOUBT_MARK * bool(doubts.get(row.label))
        cells = _numbers_or_reason(row, *(words[column] for column in columns), mark=mark)
        rows.append([marked(row.interval), *cells])
    causes = list(dict.fromkeys(explanation.cause(doubt) for found in doubts.values() for doubt in found))
    key = [
        root_note(compared.rows),
        f"{LEAD_MARK} The answer rests on this row." * (lead is not None),
        f"{DOUBT_MARK} In doubt for {listed(causes)}: {more}." * bool(causes),
    ]
    headings = ["method", "estimate", f"{percent(compared.plan.level)} interval", "against 1", *columns]
    return Table(headings, rows, ["estimate"], key)


def overview(many: ManyCompared) -> View:
    """A row per series, with its recommended interval and how many methods hold 1."""
    answers = {name: compared.recommended for name, compared in many.usable.items()}
    sources: dict[str, list[str]] = {}
    for name, interval in answers.items():
        sources.setdefault(interval.options.get("based_on", "no method"), []).append(name)
    usual, *others = sorted(sources, key=lambda label: -len(sources[label]))
    headings = ["series", "n", "order", "estimate", f"{percent(many.plan.level)} interval", "hold 1", "residuals"]
    key = [
        *(f"For {listed(sources[label], most=len(answers))} they rest on {label}." for label in others),
        root_note(compared.answer_row for compared in many.usable.values()),
        doubt_note(many),
        *gap_notes(many),
    ]

    def line(name: str, words: Mapping[str, str]) -> list[str]:
        compared, interval = many.usable[name], answers[name]
        sample, checks = compared.sample, compared.checks
        ran = [row.interval for row in compared.rows if row.interval.pieces]
        estimate, pieces, _ = numbers(interval)
        pieces += ROOT_MARK * (marked(interval) != interval.method)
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
        f"{len(many.names)} series with {shared_terms(many)}; seed {many.plan.seed}. The recommended intervals "
        f'{"mostly " * bool(others)}rest on {usual}, and "hold 1" counts the methods whose interval does.'
    )
    tables = [table({}, len(headings)), table(_BRIEF, len(headings)), table({}, len(headings) - 1)]
    return View("Overview", title, [_narrowing(tables)], _unsaid(many.notes, _SAID - {"declined", "failed"}))


def windows(rolled: Rolled, *, most: int | None = _MOST_WINDOWS) -> View:
    """A table for each method with a row per window, or with an even selection of at most `most` windows."""
    count = len(rolled.windows)
    stride = 1 if most is None else -(-count // most)
    shown = rolled.windows[(count - 1) % stride :: stride]
    headings = ["start", "end", "estimate", f"{percent(rolled.plan.level)} interval", "against 1"]
    blocks: list[Block] = []
    for column, method in enumerate(rolled.plan.methods):
        rows = [window.rows[column] for window in rolled.windows]
        target = ", for the largest root," if root_note(rows) else ""
        lines = [[*rolled.dates(window), *_numbers_or_reason(window.rows[column])] for window in shown]
        blocks.append(f"{method.label}{target} {tally([row.interval for row in rows])}.")
        blocks.append(Table(headings, lines, ["estimate"]))
    if stride > 1:
        blocks.append(f"One window in {stride} is shown; to_frame() has them all.")
    if all(method.name != NAME for method in rolled.plan.methods):
        blocks.append(
            f'For intervals to report, use method="{NAME}" (--methods {NAME}). It is slower, and allows for outliers, '
            "skew and changing volatility."
        )
    return View(
        "Rolling windows", rolled.describe(), blocks, _unsaid(rolled.notes, {"declined"}), seed=rolled.plan.seed
    )


def tally(intervals: Sequence[Interval]) -> str:
    """In how many windows a method holds 1. The explosive ones are counted apart, since it may stop at 1 there."""
    explosive = sum(map(looks_explosive, intervals))
    rest = [interval for interval in intervals if not looks_explosive(interval)]
    holding, given = sum(1 in interval for interval in rest), sum(bool(interval.pieces) for interval in rest)
    apart = {"seem explosive": explosive, "have no interval": len(rest) - given}
    return f"holds 1 in {holding} of {given} windows" + "".join(
        f"; {count} more {words}" for words, count in apart.items() if count
    )


def looks_explosive(interval: Interval) -> bool:
    """Whether the interval lies above 1, or the screen doubts that ρ is at most 1."""
    return interval.lower > 1 or "explosive" in codes(interval.notes)


def lengths(life: Estimate, unit: Unit) -> tuple[str, str]:
    """A half-life and its interval, as numbers of the unit."""
    estimate, lower, upper = (unit.format(periods).split()[0] for periods in (life.estimate, life.lower, life.upper))
    return estimate, f"[{lower}, {upper}]"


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
    """The estimate, the set, and where it lies. An empty set does not speak for stationarity, so it has a dash."""
    sides = {
        "holds": 1 in interval,
        "below": interval.upper < 1,
        "above": interval.lower > 1,
        "either side": bool(interval.pieces),
    }
    return [interval.format_estimate(), interval.format_pieces(), next(filter(sides.get, sides), "–")]


def _unsaid(notes: Iterable[str], said: Set[str] = _SAID) -> list[str]:
    return [note for note in notes if code_of(note) not in said]


def _numbers_or_reason(row: Row, *more: str, mark: str = "") -> list[str]:
    estimate, pieces, side = numbers(row.interval)
    return [row.reason] if row.reason else [estimate, pieces, f"{side} {mark}".strip(), *more]


def kinds(rows: Iterable[Row]) -> str:
    """Which of the intervals are credible, and which confidence intervals."""
    present = {row.interval.kind for row in rows}
    if len(present) == 1:
        return f"These are {present.pop()} intervals."
    return "The bayes methods give credible intervals, and the rest confidence intervals."


def _narrowing(tables: Sequence[Table]) -> Table:
    """The first table, with each of the others in reserve for the one before it."""
    return reduce(lambda narrower, table: replace(table, narrower=narrower), reversed(tables))
