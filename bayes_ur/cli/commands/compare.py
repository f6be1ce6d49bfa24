"""`bayes-ur compare`: the intervals side by side, for one series or many."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from typer import Context

from bayes_ur.cli.data import SourceFlags
from bayes_ur.cli.options import TermFlags, grouped
from bayes_ur.cli.output import text_width
from bayes_ur.cli.report import Report, write_page
from bayes_ur.cli.results import Intervals, Output
from bayes_ur.cli.workers import Workers

if TYPE_CHECKING:
    from bayes_ur.comparison.many import Comparisons
    from bayes_ur.render.tables import Block


@grouped
def command(
    context: Context,
    data: SourceFlags,
    terms: TermFlags,
    intervals: Intervals,
    output: Output,
    work: Workers,
    report: Report = None,
) -> None:
    """Bayesian and classical intervals for ρ, side by side.

    The default methods are bayes, bayes_gaussian, rlrt, chr, aligned_wilcoxon, grid_bootstrap and bayes_robust. With
    several --column options or --all, each series gets its table, and an overview follows.
    """
    from bayes_ur.comparison.side_by_side import Comparison, compare_sample
    from bayes_ur.core.samples.door import make_sample

    output.check(data.source, report)
    plan = intervals.plan(terms)
    result: Comparison | Comparisons
    if data.several:
        from bayes_ur.comparison.many import compare_each
        from bayes_ur.parallel.engine import Engine

        columns, keywords = data.many(), terms.keywords() | {"regressors": data.regressors()}
        with work.keywords() as engine:
            result = compare_each(columns, keywords, plan, Engine(**engine))
        output.show(result, partial(_each_and_overview, result))
    else:
        sample = make_sample(data.one(), regressors=data.regressors(), **terms.keywords())
        result = Comparison(compare_sample(sample, plan))
        output.show(result)
    write_page(context, result, report, plan.seed, workers=work.workers, progress=work.progress)


def _each_and_overview(results: "Comparisons") -> "list[Block]":
    rule = "=" * min(text_width() or 80, 80)
    blocks = [block for result in results.values() for block in (*result.view().page(), rule)]
    return [*blocks, *replace(results.view(), notes=()).page()]
