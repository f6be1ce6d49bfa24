"""How comparisons show themselves in a terminal, a notebook and the report."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from bayes_ur.comparison.method import Method
from bayes_ur.comparison.registry import INTERVALS
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.interval import Interval, format_rho, percent
from bayes_ur.render.tables import Block, Table

if TYPE_CHECKING:
    from bayes_ur.comparison.many import Comparisons
    from bayes_ur.comparison.side_by_side import Comparison
    from bayes_ur.comparison.windows import Rolling

ROOT_MARK = "*"
ROOT_NOTE = f"{ROOT_MARK} An interval for the largest root, not for ρ."
DOUBT_MARK = "(!)"
DOUBT_NOTE = f"{DOUBT_MARK} There is a warning about this series' intervals."
_BRIEF = {
    "heavy tails": "tails",
    "skewness": "skew",
    "volatility clustering": "volatility",
    "autocorrelation": "autocorr.",
    "additive outliers": "outliers",
}
_MOST_WINDOWS = 40


def comparison(result: "Comparison", width: int | None) -> list[Block]:
    """The model, the table, the tails, the reading, the guidance and the notes."""
    choices = [interval_table(result, columns) for columns in (("kind", "approach"), ("approach",), ("kind",))]
    table = _first_to_fit(choices, width)
    key = [root_note(result.values()), "" if "kind" in table.headings else _kinds(result.values())]
    in_rows = [interval.notes[-1] for interval in result.values() if interval.status == "failed"]
    return [
        _heading(result._sample.describe(), result.seed, width),
        table,
        tuple(filter(None, [*key, *tails(result)])),
        result.reading,
        list(result.guidance),
        *notes(note for note in result.notes if note not in in_rows),
    ]


def interval_table(result: "Comparison", columns: Sequence[str]) -> Table:
    """A row per method, which ends with the given `columns`. A failed one has its reason in place of numbers."""
    rows = []
    for method, interval in zip(result._plan.methods, result.values(), strict=True):
        words = {"kind": interval.kind, "approach": INTERVALS[method.name].summary}
        rows.append([marked(interval), *_numbers_or_failure(interval, *(words[column] for column in columns))])
    return Table(["method", "estimate", f"{percent(result.level)} interval", "holds 1", *columns], rows, ["estimate"])


def overview(results: "Comparisons", width: int | None) -> list[Block]:
    """A row per series, with the interval of the first method that gave any, and how many methods hold 1."""
    lead = results._lead
    headings = ["series", "n", "order", "estimate", f"{percent(results.level)} interval", "hold 1", "residuals"]

    def table(*, brief: bool, residuals: bool = True) -> Table:
        rows = []
        for name in results._names:
            if name in results.failures:
                rows.append([name, f"failed: {results.failures[name]}"])
                continue
            result = results[name]
            ran = [interval for interval in result.values() if interval.pieces]
            found = ", ".join(_BRIEF[fault] if brief else fault for fault in result.checks.found)
            cells = [flagged(result), str(result.n), str(result.order), *numbers(result[lead])[:2]]
            cells.append(f"{sum(1 in interval for interval in ran)} of {len(ran)}")
            rows.append([*cells, found or ("clean" if result.checks.made else "–")] if residuals else cells)
        return Table(headings if residuals else headings[:-1], rows, right=["n", "order", "estimate"])

    choices = [table(brief=False), table(brief=True), table(brief=True, residuals=False)]
    target = " for the largest root" if any(result[lead].target != "sum" for result in results.values()) else ""
    return [
        f"{len(results._names)} series; seed {results.seed}. The estimates and intervals are those of {lead}{target}, "
        'and "hold 1" counts the methods whose interval does.',
        _first_to_fit(choices, width),
        doubt_note(results),
    ]


def windows(result: "Rolling", width: int | None, *, most: int | None = _MOST_WINDOWS) -> list[Block]:
    """A table for each method with a row per window, or with an even selection of at most `most` windows."""
    count = len(result._spans)
    stride = 1 if most is None else -(-count // most)
    shown = range((count - 1) % stride, count, stride)
    blocks: list[Block] = [_heading(result._describe(), result.seed, width)]
    for label, intervals in result.items():
        rows = [[*result._dates(position), *_numbers_or_failure(intervals[position])] for position in shown]
        headings = ["start", "end", "estimate", f"{percent(result.level)} interval", "holds 1"]
        holding = sum(1 in interval for interval in intervals)
        target = ", for the largest root," if any(interval.target != "sum" for interval in intervals) else ""
        given = sum(bool(interval.pieces) for interval in intervals)
        lacking = f"; {count - given} more have no interval" if given < count else ""
        blocks.append(f"{label}{target} holds 1 in {holding} of {given} windows{lacking}.")
        blocks.append(Table(headings, rows, ["estimate"]))
    if stride > 1:
        blocks.append(f"One window in {stride} is shown; to_frame() has them all.")
    return [*blocks, *notes(result.notes)]


def tails(result: "Comparison") -> list[str]:
    """A line on ν for each Student-t posterior."""
    lines = []
    for label, posterior in result.posteriors.items():
        if posterior.likelihood == "student_t":
            nu = posterior.tail_weight(level=result.level)
            lines.append(
                f"Tails ({label}): ν = {nu.estimate:.1f}, {percent(nu.level)} interval [{nu.lower:.1f}, "
                f"{nu.upper:.1f}]. The lower, the heavier."
            )
    return lines


def notes(texts: Iterable[str]) -> list[str]:
    """Notes as paragraphs, with doubts marked as warnings."""
    return [f"{'Warning' if isinstance(text, Doubt) else 'Note'}: {text}" for text in texts]


def key_to(methods: Sequence[Method]) -> str:
    """What each label stands for."""
    return "; ".join(f"{method.label}: {INTERVALS[method.name].summary}" for method in methods) + "."


def root_note(intervals: Iterable[Interval]) -> str:
    """What the mark means, if any of the intervals bears it."""
    return ROOT_NOTE if any(marked(interval) != interval.method for interval in intervals) else ""


def flagged(result: "Comparison") -> str:
    """The series' name, with a mark if its intervals are in doubt."""
    return f"{result.series} {DOUBT_MARK}" if result._doubtful else result.series


def doubt_note(results: "Comparisons") -> str:
    """What that mark means, if any series bears it."""
    return DOUBT_NOTE if any(result._doubtful for result in results.values()) else ""


def marked(interval: Interval) -> str:
    """The method's label, with a mark if its interval is for the largest root."""
    return interval.method + ROOT_MARK * (interval.target != "sum" and interval.status != "failed")


def numbers(interval: Interval) -> list[str]:
    """The estimate, the set, and whether it holds 1. An empty set does not speak for stationarity, so it has a dash."""
    verdict = ("yes" if 1 in interval else "no") if interval.pieces else "–"
    return [format_rho(interval.estimate), interval.format_pieces(), verdict]


def _numbers_or_failure(interval: Interval, *more: str) -> list[str]:
    if interval.status == "failed":
        return [interval.notes[-1].removeprefix(f"{interval.method} ")]
    return [*numbers(interval), *more]


def _heading(model: str, seed: int, width: int | None) -> Block:
    line = f"{model}; seed {seed}"
    return line if width is None or len(line) <= width else (model, f"Seed {seed}")


def _kinds(intervals: Iterable[Interval]) -> str:
    kinds = {interval.kind for interval in intervals}
    if len(kinds) == 1:
        return f"These are {kinds.pop()} intervals."
    return "The bayes methods give credible intervals, and the rest confidence intervals."


def _first_to_fit(tables: Sequence[Table], width: int | None) -> Table:
    return next((table for table in tables if width is None or table.width <= width), tables[-1])
