"""`bayes-ur rolling`: intervals over moving or expanding windows."""

from typing import Annotated

from typer import Context

from bayes_ur.cli.data import SourceFlags
from bayes_ur.cli.options import TermFlags, grouped, option
from bayes_ur.cli.report import Report, write_page
from bayes_ur.cli.results import Intervals, Output
from bayes_ur.cli.workers import Workers
from bayes_ur.core.notes import hushed


@grouped
def command(
    context: Context,
    data: SourceFlags,
    window: Annotated[int, option("N", "Periods in a window; with --expanding, in the first.")],
    terms: TermFlags,
    intervals: Intervals,
    output: Output,
    work: Workers,
    step: Annotated[int, option("N", "Periods between the ends of two windows.")] = 1,
    expanding: Annotated[bool, option(None, "Start every window at the first observation.", "--expanding")] = False,
    report: Report = None,
) -> None:
    """Intervals for ρ over moving or expanding windows.

    The default method is rlrt, or bayes with --break auto.
    """
    from bayes_ur.comparison.views import text
    from bayes_ur.comparison.windows import default_method, rolling

    output.check(data.source, report)
    options = intervals.keywords(default_method(terms.keywords())) | terms.keywords()
    y, regressors = data.one(), data.regressors()
    with hushed(), work.keywords() as engine:
        result = rolling(y, window=window, step=step, expanding=expanding, regressors=regressors, **options, **engine)
    output.show(result, text.windows(result.outcome, most=None).page)
    write_page(context, result, report, result.seed)
