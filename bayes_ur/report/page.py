"""Putting the report together."""

from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup, escape

from bayes_ur.comparison.many import Comparisons
from bayes_ur.comparison.notes import prefixed
from bayes_ur.comparison.registry import TESTS
from bayes_ur.comparison.side_by_side import Comparison
from bayes_ur.comparison.views import text as layout
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, warn_of
from bayes_ur.core.records.interval import percent
from bayes_ur.parallel.engine import Engine
from bayes_ur.render.exports import deliver
from bayes_ur.render.files import PathLike, check_writable
from bayes_ur.render.tables import Table
from bayes_ur.render.text import terminal_text
from bayes_ur.report import provenance
from bayes_ur.report.sections import Section, embedded, section


def write_report(
    result: Comparison | Comparisons,
    path: PathLike,
    *,
    command: str | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> None:
    """Write the result of `compare` or `compare_many` as one HTML page, which needs no other file and no network.

    The page adds unit root tests, Bayes factors, half-lives and the samplers' diagnostics to the intervals.
    `command` is what it gives as the way to reproduce it: by default, the call in Python. `workers` and `progress`
    mean what they do in `compare_many`.
    """
    if not isinstance(result, Comparison | Comparisons):
        raise InputError(f"A report needs the result of compare or compare_many, not a {type(result).__name__}.")
    check_writable(path)
    comparisons = list(result.values()) if isinstance(result, Comparisons) else [result]
    done: dict[int, Section] = {}
    engine = Engine(workers, progress=progress if len(comparisons) > 1 else False)
    engine.run(section, comparisons, done.__setitem__, title="Report")
    sections = [done[position] for position in range(len(done))]
    page = _template().render(
        sections=sections,
        overview=_overview(result) if isinstance(result, Comparisons) else None,
        level=percent(result.level),
        seed=result.seed,
        key_to_tests="; ".join(f"{test.name}: {test.summary}" for test in TESTS.values() if test.default),
        command=command or provenance.python_call(result.outcome),
        versions=provenance.versions(sampled=any(item.posteriors for item in comparisons)),
    )
    deliver(page, path)
    warn_of(prefixed(item.name, note) for item in sections for note in item.further_notes)


def _overview(results: Comparisons) -> dict[str, Any]:
    methods = results.outcome.plan.methods
    numbers = {name: number for number, name in enumerate(results, 1)}
    rows = [
        {"name": name, "number": numbers.get(name), "result": results.get(name), "reason": results.failures.get(name)}
        for name in results.outcome.names
    ]
    roots = {row.label for item in results.values() for row in item.outcome.rows if layout.root_note([row])}
    return {
        "picture": embedded(results.plot(), "Every series' intervals for ρ, with a panel for each method"),
        "headings": [method.label + layout.ROOT_MARK * (method.label in roots) for method in methods],
        "rows": rows,
        "key": f"{layout.key_to(methods)} {layout.ROOT_NOTE if roots else ''} {layout.doubt_note(results.outcome)}",
    }


def _template() -> Any:
    def printable(value: Any) -> Any:
        return value if isinstance(value, Markup) else escape(terminal_text(value))

    environment = Environment(
        autoescape=True, undefined=StrictUndefined, finalize=printable, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "table": lambda table: Markup(Table.html(table)),
        "numbers": layout.numbers,
        "flagged": lambda result: layout.flagged(result.outcome),
    }
    environment.tests["doubt"] = lambda note: isinstance(note, Doubt)
    folder = files(__package__)
    environment.globals["style"] = Markup((folder / "page.css").read_text(encoding="utf-8"))
    return environment.from_string((folder / "page.html").read_text(encoding="utf-8"))
