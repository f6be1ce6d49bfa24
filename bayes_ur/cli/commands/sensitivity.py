"""`bayes-ur sensitivity`: the same series under each prior."""

from typing import Annotated

from typer import Context

from bayes_ur.cli.commands.pool import POOL_PRIOR, panel_keywords, parse_pool_prior
from bayes_ur.cli.data import SourceFlags
from bayes_ur.cli.options import Level, Seed, TermFlags, grouped, option
from bayes_ur.cli.priors import split_priors
from bayes_ur.cli.report import Report, write_page
from bayes_ur.cli.results import Output
from bayes_ur.cli.values import parse_order
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import hushed
from bayes_ur.models.options import PartOptions, SamplerOptions


@grouped
def command(
    context: Context,
    data: SourceFlags,
    terms: TermFlags,
    model: PartOptions,
    sampler: SamplerOptions,
    output: Output,
    orders: Annotated[str | None, option("P,Q", "Further orders to fit, under the first prior.")] = None,
    prior: Annotated[list[str] | None, option("NAME=VALUE,...", f"For a panel. {POOL_PRIOR} Repeatable.")] = None,
    varying: Annotated[
        bool, option(None, "Study the evidence for a change in ρ, as varying gives it.", "--varying")
    ] = False,
    level: Level = 0.95,
    seed: Seed = None,
    report: Report = None,
) -> None:
    """Refit under other priors, and see whether the conclusion about the unit root changes.

    Each prior that is given makes a row, and their flags can be repeated. Without any, the rows are a standard list of
    priors, the model without each of its further parts, and the neighbouring orders. Several series, by --all or
    --column, are pooled.
    """
    output.check(data.source, report)
    if data.several:
        series = panel_keywords(context, data, terms)
    elif prior:
        raise InputError("--prior is for a panel. Give --all, or at least three --column options.")
    else:
        series = {"y": data.one(), "regressors": data.regressors(), **terms.keywords()}
    from bayes_ur.prior_study.study import sensitivity

    parts, written = split_priors(model)
    priors = [*(one for _, one in written), *map(parse_pool_prior, prior or ())]
    with hushed():  # the output says each doubt, once
        result = sensitivity(
            priors=priors or None, orders=None if orders is None else list(map(parse_order, orders.split(","))),
            varying=varying, level=level, seed=seed, **series, **parts, **sampler,
        )  # fmt: skip
    output.show(result)
    write_page(context, result, report, result.seed)
