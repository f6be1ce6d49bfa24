"""`bayes-ur sensitivity`: the same series under each prior."""

from dataclasses import dataclass
from typing import Annotated

from typer import Context

from bayes_ur.cli.data import Data
from bayes_ur.cli.options import Level, Model, Seed, grouped, option, parse_order
from bayes_ur.cli.priors import Parts, Sampling, parse_prior, prior_option
from bayes_ur.cli.report import Report, write_page
from bayes_ur.cli.results import Output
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
    level: Level = 0.95,
    seed: Seed = None,
    report: Report = None,
) -> None:
    """Refit under other priors, and see whether the conclusion about the unit root changes.

    Each prior that is given makes a row. Without any, the rows are a standard list of priors, the model without each
    of its further parts, and the neighbouring orders.
    """
    output.check(data.source, report)
    y = data.one()
    from bayes_ur.prior_study.study import sensitivity

    priors = [parse_prior(keyword, text) for keyword, texts in vars(rows).items() for text in texts or ()]
    with hushed():  # the output says each doubt, once
        result = sensitivity(
            y, priors=priors or None, orders=None if orders is None else list(map(parse_order, orders.split(","))),
            level=level, seed=seed, max_breaks=model.max_breaks, regressors=data.regressors(),
            **parts.keywords(), **model.keywords(), **sampling.keywords(),
        )  # fmt: skip
    output.show(result)
    write_page(context, result, report, result.seed)
