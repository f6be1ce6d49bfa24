"""`bayes-ur compare`: the intervals side by side, for one series or many."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from typer import Context

from bayes_ur.cli.data import SourceFlags
from bayes_ur.cli.options import TermFlags, grouped, option
from bayes_ur.cli.output import text_width
from bayes_ur.cli.report import Report, write_page
from bayes_ur.cli.results import Intervals, Output
from bayes_ur.cli.workers import Workers
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import hushed
from bayes_ur.render.tables import Block


@grouped
def command(
    context: Context,
    data: SourceFlags,
    terms: TermFlags,
    intervals: Intervals,
    output: Output,
    work: Workers,
    explain: Annotated[bool, option(None, "Say why the methods differ, under the table.", "--explain")] = False,
    report: Report = None,
) -> None:
    """The recommended interval for ρ, over Bayesian and classical ones side by side.

    The default methods are bayes, bayes_gaussian, rlrt, chr, aligned_wilcoxon, grid_bootstrap and bayes_robust. With
    several --column options or --all, each series gets its table, and an overview follows.
    """
    from bayes_ur.comparison.many import compare_many
    from bayes_ur.comparison.side_by_side import compare

    output.check(data.source, report)
    if explain and output.format != "table":
        raise InputError('--explain adds to the printed table, so leave out --format. JSON has it under "guidance".')
    options: dict[str, Any] = intervals.keywords() | terms.keywords() | {"regressors": data.regressors()}
    result: Any
    with hushed():  # the output says each doubt, once
        if data.several:
            with work.keywords() as engine:
                result = compare_many(data.many(), **options, **engine)
        else:
            result = compare(data.one(), **options)
    output.show(result, partial(_each_and_overview if data.several else _page, result, explain))
    write_page(context, result, report, result.seed, workers=work.workers, progress=work.progress)


def _page(result: Any, explain: bool) -> list[Block]:
    from bayes_ur.comparison.views.text import comparison

    return comparison(result.outcome, explain=explain).page()


def _each_and_overview(results: Any, explain: bool) -> list[Block]:
    rule = "=" * min(text_width() or 80, 80)
    blocks = [block for result in results.values() for block in (*_page(result, explain), rule)]
    return [*blocks, *replace(results.view(), notes=()).page()]
