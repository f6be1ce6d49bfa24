"""Putting the report together."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from importlib.resources import files
from itertools import count
from typing import Any

from jinja2 import Environment, StrictUndefined, Template
from markupsafe import Markup, escape

from bayes_ur.comparison.many import Comparisons
from bayes_ur.comparison.notes import prefixed
from bayes_ur.comparison.side_by_side import Comparison
from bayes_ur.comparison.unit_root_table import UnitRootTests
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, listed, terminal_text, warn_of
from bayes_ur.parallel.engine import Engine
from bayes_ur.pooling.result import Pooled
from bayes_ur.render.exports import deliver
from bayes_ur.render.files import PathLike, check_writable
from bayes_ur.render.result import Result
from bayes_ur.render.tables import Table, as_html
from bayes_ur.report import provenance
from bayes_ur.report.overview import Overview, overview
from bayes_ur.report.parts import Picture, Section, section_of
from bayes_ur.report.series import series_section


@dataclass(frozen=True)
class Chapter:
    """What the page shows of one result: its sections by their anchors, after an overview if it has many series."""

    heading: str
    anchor: str
    sections: dict[str, Section]
    overview: Overview | None = None


def write_report(
    result: Any,
    path: PathLike,
    *,
    command: str | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> None:
    """Write a result, or a list of them, as one HTML page, which needs no other file and no network.

    A result is what any analysis returns, such as `compare`, `compare_periods`, `fit`, `varying`, `pool` or `study`. To
    a comparison the page adds unit root tests, Bayes factors, half-lives and diagnostics.
    `command` is what it gives as the way to reproduce it: by default, each comparison's call in Python. `workers` and
    `progress` mean what they do in `compare_many`.
    """
    results = [_as_result(item) for item in (result if isinstance(result, list | tuple | Iterator) else [result])]
    if not results:
        raise InputError("A report needs at least one result, but the list is empty.")
    check_writable(path)
    engine, numbers = Engine(workers, progress=progress), count(1)
    tested = {item.view().title for item in results if isinstance(item, UnitRootTests)}
    chapters = [_chapter(item, engine, numbers, tested) for item in results]
    compared = [item for item in results if isinstance(item, Comparison | Comparisons)]
    page = _template().render(
        title=_title(results, chapters),
        chapters=chapters,
        commands=[command] if command else [provenance.python_call(item.outcome) for item in compared],
        versions=provenance.versions(),
    )
    deliver(page, path)
    warn_of(note for chapter in chapters for section in chapter.sections.values() for note in section.fresh_notes)


def _title(results: list[Result], chapters: list[Chapter]) -> str:
    """The page's title. It names the series only where the results are all comparisons or panels, which know theirs."""
    subjects = list(filter(None, map(_subject, results)))
    if len(subjects) == len(results):
        return f"Persistence of {listed(list(dict.fromkeys(subjects)), most=3)}"
    return chapters[0].heading if len(chapters) == 1 else "Persistence"


def _subject(result: Result) -> str:
    if isinstance(result, Comparison):
        return result.series
    if isinstance(result, Comparisons):
        return f"{len(result.outcome.names)} series"
    return f"{len(result)} series" if isinstance(result, Pooled) else ""


def _as_result(item: Any) -> Result:
    if type(item).__module__.startswith("xarray"):  # a study is a Dataset, and its views are in an accessor
        from bayes_ur.monte_carlo.views import StudyViews

        item = StudyViews(item)
    if not isinstance(item, Result):
        raise InputError(
            "A report needs the result of compare or compare_many, or of another analysis such as fit or pool, or a "
            f"list of them, not a {type(item).__name__}."
        )
    return item


def _chapter(result: Result, engine: Engine, numbers: Iterator[int], tested: set[str]) -> Chapter:
    """`tested` describes each series and model whose unit root tests have a chapter of their own."""
    if isinstance(result, Comparisons):
        done: dict[int, Section] = {}
        engine.run(series_section, list(result.values()), done.__setitem__, title="Report")
        anchors = {name: f"series-{next(numbers)}" for name in result}
        sections = {anchors[name]: _of_series(done[position], name) for position, name in enumerate(result)}
        anchor = "overview" + next(iter(sections)).removeprefix("series") * ("series-1" not in sections)
        return Chapter(f"{len(result.outcome.names)} series", anchor, sections, overview(result, anchors))
    anchor = f"series-{next(numbers)}"
    if isinstance(result, Comparison):
        section = series_section(result, with_tests=result.outcome.sample.describe() not in tested)
        return Chapter(f"{section.heading}: {result.series}", anchor, {anchor: section})
    section = section_of(result.view())
    return Chapter(section.heading, anchor, {anchor: section})


def _of_series(section: Section, name: str) -> Section:
    """The section as one of many, which their series' names tell apart."""
    return replace(section, heading=name, fresh_notes=[prefixed(name, note) for note in section.fresh_notes])


def _template() -> Template:
    def printable(value: Any) -> Any:
        return value if isinstance(value, Markup) else escape(terminal_text(value))

    environment = Environment(
        autoescape=True, undefined=StrictUndefined, finalize=printable, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "table": lambda table: Markup(table.html()),
        "prose": lambda block: Markup(as_html([block])),
    }
    for name, kind in {"doubt": Doubt, "table": Table, "picture": Picture}.items():
        environment.tests[name] = lambda value, kind=kind: isinstance(value, kind)
    folder = files(__package__)
    environment.globals["style"] = Markup((folder / "page.css").read_text(encoding="utf-8"))
    return environment.from_string((folder / "page.html").read_text(encoding="utf-8"))
