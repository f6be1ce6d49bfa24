"""`bayes-ur sensitivity`: the same series under each prior."""

from dataclasses import dataclass
from typing import Annotated

from typer import Context

from bayes_ur.cli.commands.pool import POOL_PRIOR, panel_keywords, parse_pool_prior
from bayes_ur.cli.data import Data
from bayes_ur.cli.options import Level, Model, Seed, grouped, option, parse_order
from bayes_ur.cli.priors import Parts, Sampling, parse_prior, prior_option
from bayes_ur.cli.report import Report, write_page
from bayes_ur.cli.results import Output
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import hushed

_MORE = " Repeatable."


@dataclass(frozen=True)
class Rows:
    """The priors that each make a row, as text."""

    nu_prior: Annotated[list[str] | None, prior_option("nu_prior", _MORE)] = None
    pacf_prior: Annotated[list[str] | None, prior_option("pacf_prior", _MORE)] = None
    skew_prior: Annotated[list[str] | None, prior_option("skew_prior", _MORE)] = None
    volatility_prior: Annotated[list[str] | None, prior_option("volatility_prior", _MORE)] = None
    theta_prior: Annotated[list[str] | None, prior_option("theta_prior", _MORE)] = None
    outlier_prior: Annotated[list[str] | None, prior_option("outlier_prior", _MORE)] = None
    break_prior: Annotated[list[str] | None, prior_option("break_prior", _MORE)] = None


@grouped
def command(
    context: Context,
    data: Data,
    model: Model,
    parts: Parts,
    rows: Rows,
    sampling: Sampling,
    output: Output,
    orders: Annotated[str | None, option("P,Q", "Further orders to fit, under the first prior.")] = None,
    prior: Annotated[list[str] | None, option("NAME=VALUE,...", f"For a panel. {POOL_PRIOR}{_MORE}")] = None,
    level: Level = 0.95,
    seed: Seed = None,
    report: Report = None,
) -> None:
    """Refit under other priors, and see whether the conclusion about the unit root changes.

    Each prior that is given makes a row. Without any, the rows are a standard list of priors, the model without each
    of its further parts, and the neighbouring orders. Several series, by --all or --column, are pooled.
    """
    output.check(data.source, report)
    if data.several:
        series = panel_keywords(context, data, model)
    elif prior:
        raise InputError("--prior is for a panel. Give --all, or at least three --column options.")
    else:
        series = {"y": data.one(), "regressors": data.regressors(), **model.keywords()}
    from bayes_ur.prior_study.study import sensitivity

    priors = [parse_prior(keyword, text) for keyword, texts in vars(rows).items() for text in texts or ()]
    priors += map(parse_pool_prior, prior or ())
    with hushed():  # the output says each doubt, once
        result = sensitivity(
            priors=priors or None, orders=None if orders is None else list(map(parse_order, orders.split(","))),
            level=level, seed=seed, max_breaks=model.max_breaks, **series, **parts.keywords(), **sampling.keywords(),
        )  # fmt: skip
    output.show(result)
    write_page(context, result, report, result.seed)
