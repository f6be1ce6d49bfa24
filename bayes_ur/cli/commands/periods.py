"""`bayes-ur periods`: whether ρ differs between periods whose dates are known."""

from typing import Annotated

from typer import Context

from bayes_ur.cli.data import SourceFlags
from bayes_ur.cli.options import TermFlags, grouped, option
from bayes_ur.cli.report import Report, write_page
from bayes_ur.cli.results import Intervals, Output
from bayes_ur.cli.values import parse_dates
from bayes_ur.cli.workers import Workers
from bayes_ur.core.notes import hushed


@grouped
def command(
    context: Context,
    data: SourceFlags,
    at: Annotated[list[str], option("DATE", "The first date of a later period. Repeatable.", "--at")],
    terms: TermFlags,
    intervals: Intervals,
    output: Output,
    work: Workers,
    report: Report = None,
) -> None:
    """ρ in periods whose dates you know, and the differences between them.

    The default methods are bayes_robust and grid_bootstrap. For dates that nobody knows, use varying.
    """
    from bayes_ur.comparison.periods.comparing import compare_periods, default_methods

    output.check(data.source, report)
    options = intervals.keywords(default_methods(terms.keywords())) | terms.keywords()
    y, regressors = data.one(), data.regressors()
    with hushed(), work.keywords() as engine:
        result = compare_periods(y, at=parse_dates(at), regressors=regressors, **options, **engine)
    output.show(result)
    write_page(context, result, report, result.seed)
