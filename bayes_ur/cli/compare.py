"""`bayes-ur compare`: the intervals side by side, for one series or many."""

import shlex
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated

from typer import Context

from bayes_ur.cli.data import Data
from bayes_ur.cli.options import Model, grouped, option
from bayes_ur.cli.output import text_width
from bayes_ur.cli.results import Intervals, Output
from bayes_ur.cli.workers import Workers

if TYPE_CHECKING:
    from bayes_ur.comparison.many import Comparisons
    from bayes_ur.render.tables import Block


@grouped
def command(
    context: Context,
    data: Data,
    model: Model,
    intervals: Intervals,
    output: Output,
    work: Workers,
    report: Annotated[str | None, option("FILE.html", "Write one self-contained page with everything.")] = None,
) -> None:
    """Bayesian and classical intervals for ρ, side by side.

    The default methods are bayes, bayes_gaussian, rlrt, chr, aligned_wilcoxon and grid_bootstrap. With several
    --column options or --all, each series gets its table, and an overview follows.
    """
    from bayes_ur.comparison.side_by_side import Comparison, compare_sample
    from bayes_ur.core.door import make_sample

    output.check(data.source, report)
    plan = intervals.plan(model)
    result: Comparison | Comparisons
    if data.several:
        from bayes_ur.comparison.many import compare_each
        from bayes_ur.parallel.engine import Engine

        columns, keywords = data.many(), model.keywords() | {"regressors": data.regressors()}
        with work.keywords() as engine:
            result = compare_each(columns, keywords, plan, Engine(**engine))
        output.show(result, partial(_each_and_overview, result))
    else:
        sample = make_sample(data.one(), regressors=data.regressors(), **model.keywords())
        result = Comparison(compare_sample(sample, plan))
        output.show(result)
    if report is not None:
        from bayes_ur.report.page import write_report

        line = _command_line(context, plan.seed)
        write_report(result, report, command=line, workers=work.workers, progress=work.progress)


def _each_and_overview(results: "Comparisons") -> "list[Block]":
    rule = "=" * min(text_width() or 80, 80)
    blocks = [block for result in results.values() for block in (*result.view().page(), rule)]
    return [*blocks, *replace(results.view(), notes=()).page()]


def _command_line(context: Context, seed: int) -> str:
    """The command with the options that differ from their defaults, and with its seed even if that was fresh."""
    words = ["bayes-ur", "compare", context.params["source"]]
    values = context.params | {"seed": seed, "source": None, "scheduler": None, "workers": None, "progress": None}
    for parameter in context.command.params:
        value = values[str(parameter.name)]
        if value is None or value == parameter.default:
            continue
        if isinstance(value, bool):
            words.append((parameter.opts if value else parameter.secondary_opts)[0])
        else:
            for item in value if isinstance(value, list | tuple) else [value]:
                words += [parameter.opts[0], str(item)]
    return shlex.join(words)
