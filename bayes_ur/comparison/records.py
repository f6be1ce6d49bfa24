"""Comparisons as dictionaries, as in the commands' JSON, and as a tidy table."""

from collections.abc import Callable, Iterable
from dataclasses import asdict
from typing import Any

import pandas as pd

from bayes_ur.advice import answer
from bayes_ur.advice.adviser import NAME
from bayes_ur.advice.answer import HALF_LIFE_KEYS
from bayes_ur.comparison.outcomes import Compared, ManyCompared, Rolled, Window
from bayes_ur.comparison.plan import Plan, Row
from bayes_ur.comparison.views import explanation
from bayes_ur.core.dates.index import spans
from bayes_ur.core.dates.units import Unit, period_unit
from bayes_ur.core.notes import Note
from bayes_ur.core.records.traits import ROBUST
from bayes_ur.frequentist.screens.series import touching
from bayes_ur.render.exports import interval_record, sample_record, unusable_record

Record = dict[str, Any]

_ANSWER = ("estimate", "lower", "upper", *HALF_LIFE_KEYS)  # each row of a tidy table repeats these
_COLUMNS = (
    "series", "method", "estimate", "lower", "upper", "holds_one", "kind", "target", "status", "level", "pieces", "n",
    "start", "end", "order", "trend", "breaks", "seasons", "seed", "notes", "slope_breaks", "regressors", "missing",
    "excluded", "unknown_breaks", *HALF_LIFE_KEYS, "half_life_unit",
)  # fmt: skip
LISTS = ("breaks", "slope_breaks", "regressors", "missing", "excluded")


def brief(compared: Compared) -> Record:
    """The model of a series, its recommended interval, and all of its intervals."""
    head, unit = sample_record(compared.sample), period_unit(compared.sample.series.spacing)
    head["recommended"] = answer.record(compared.recommended, compared.sample)
    return _record(head, compared.plan, "ok", compared.notes, compared.rows, unit, compared.findings)


def full(compared: Compared) -> Record:
    """The same, with the words under its table, the residual checks, and what the posteriors add."""
    checks, label, level = compared.checks, compared.sample.label, compared.plan.level
    return brief(compared) | {
        "lead": compared.lead and compared.lead.label,
        "reading": " ".join(answer.answer(compared.recommended, compared.sample)),
        "guidance": list(explanation.paragraphs(compared)),
        "checks": asdict(checks) | {
            "found": list(checks.found),
            "additive_outliers": [label(position) for position in checks.additive_outliers],
            "large_shocks": [label(position) for position in checks.large_shocks],
        },
        "posteriors": {
            row.label: {
                "nu": asdict(posterior.tail_weight(level)) if posterior.nu_prior else None,
                "diagnostics": asdict(posterior.diagnostics),
                "terms": posterior.term_records(level),
                "findings": dict(posterior.findings()) if ROBUST in row.traits else None,
                "breaks": posterior.breaks(level).to_dict() if compared.sample.terms.unknown_breaks else None,
            }
            for row in compared.rows
            if (posterior := row.posterior)
        },
    }  # fmt: skip


def of_series(many: ManyCompared, record: Callable[[Compared], Record]) -> list[Record]:
    """The `record` of each series, with failed rows for one that could not be used."""

    def unusable(name: str) -> Record:
        head = unusable_record(name, many.first.trend) | {"recommended": None}
        return _record(head, many.plan, "failed", [many.failures[name]], many.rows(name))

    return [record(many.usable[name]) if name in many.usable else unusable(name) for name in many.names]


def of_windows(rolled: Rolled) -> list[Record]:
    """The model and the intervals of each window."""
    sample, whole = rolled.sample, sample_record(rolled.sample)
    unit = period_unit(sample.series.spacing)

    def record(window: Window) -> Record:
        start, stop, rows = window
        terms, index = sample.terms.part(start, stop), sample.index[start:stop]
        absent, excluded = ~sample.observed[start:stop], sample.series.excluded[start:stop]
        head = whole | dict(zip(("start", "end"), rolled.dates(window), strict=True))
        head |= {name: [sample.label(start + at) for at in getattr(terms, name)] for name in ("breaks", "slope_breaks")}
        head |= {"missing": list(spans(index, absent & ~excluded)), "excluded": list(spans(index, excluded))}
        head["n"] = int((~absent).sum())
        notes = dict.fromkeys(note for row in rows for note in row.interval.notes)
        return _record(head, rolled.plan, "failed" if all(row.reason for row in rows) else "ok", notes, rows, unit)

    return [record(window) for window in rolled.windows]


def _record(
    head: Record,
    plan: Plan,
    status: str,
    notes: Iterable[str],
    rows: Iterable[Row],
    unit: Unit | None = None,
    doubts: Iterable[Note] = (),
) -> Record:
    """`unit` is the length of the series' period, and `doubts` are those of its screens."""

    def of_row(row: Row) -> Record:
        record = interval_record(row.interval, touching(doubts, row.traits) if row.method.name != NAME else ())
        return record | answer.half_life_record(row.half_life, unit or Unit())

    return head | {
        "level": plan.level,
        "seed": plan.seed,
        "status": status,
        "notes": list(map(str, notes)),
        "half_life_unit": unit.name if unit else None,
        "intervals": [of_row(row) for row in rows],
    }


def tidy(records: Iterable[Record]) -> pd.DataFrame:
    """A row for each interval of the records. Where they have a recommended interval, further columns repeat it."""
    records = list(records)
    rows = [
        record | interval | {name: ", ".join(record[name]) for name in LISTS} | {
            "pieces": tuple(map(tuple, interval["pieces"])),
            "notes": " ".join(interval["notes"]),
            **{f"{NAME}_{name}": record[NAME][name] for name in _ANSWER if record.get(NAME)},
        }
        for record in records
        for interval in record["intervals"]
    ]  # fmt: skip
    further = [f"{NAME}_{name}" for name in _ANSWER if NAME in records[0]]
    frame = pd.DataFrame(rows, columns=[*_COLUMNS, *further])
    counts = {name: "Int64" for name in ("n", "order", "seasons") if frame[name].isna().any()}
    return frame.astype({"holds_one": "boolean", **counts})
