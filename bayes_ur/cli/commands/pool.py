"""`bayes-ur pool`: the typical persistence of many series, and each one's given the others."""

from dataclasses import fields, replace
from typing import TYPE_CHECKING, Annotated, Any

from typer import Context

from bayes_ur.cli.data import SourceFlags
from bayes_ur.cli.options import Level, Seed, TermFlags, grouped, option
from bayes_ur.cli.report import Report, write_page
from bayes_ur.cli.results import Output
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import hushed
from bayes_ur.models.options import SamplerOptions

if TYPE_CHECKING:
    from bayes_ur.models.priors.pool import PoolPrior

POOL_PRIOR = "Such as mean=0,sd=0.4. The names are mean, sd, spread, loading, loading_spread and nu_max."


@grouped
def command(
    context: Context,
    data: SourceFlags,
    terms: TermFlags,
    sampler: SamplerOptions,
    output: Output,
    likelihood: Annotated[str, option("student_t|gaussian", "The law of the errors.")] = "student_t",
    prior: Annotated[str | None, option("NAME=VALUE,...", POOL_PRIOR)] = None,
    level: Level = 0.95,
    seed: Seed = None,
    save: Annotated[str | None, option("FILE.nc", "Save the posterior, for bayes_ur.load.")] = None,
    report: Report = None,
) -> None:
    """Pool many series: their typical ρ and half-life, and each one's with strength borrowed from the others.

    It takes every series of the source, unless --column names some. Gaps are spanned, unless --missing is given.
    """
    output.check(data.source, report, save)
    chosen, panel = None if prior is None else parse_pool_prior(prior), panel_keywords(context, data, terms)
    from bayes_ur.pooling.fitting import pool

    with hushed():
        pooled = pool(panel.pop("y"), likelihood=likelihood, prior=chosen, level=level, seed=seed, **panel, **sampler)
    if save is not None:
        pooled.save(save)
    output.show(pooled)
    write_page(context, pooled, report, pooled.seed)


def panel_keywords(context: Context, data: SourceFlags, terms: TermFlags) -> dict[str, Any]:
    """The series and their model, under the keywords of `sensitivity`."""
    source = context.get_parameter_source("missing")
    missing = "span" if source and source.name == "DEFAULT" else data.missing
    data = replace(data, all=data.all or not data.column, missing=missing)
    return {"y": data.many(), "regressors": data.regressors(), **terms.keywords()}


def parse_pool_prior(text: str) -> "PoolPrior":
    """A prior from text such as "mean=0,sd=0.4", or "default"."""
    from bayes_ur.models.priors.pool import PoolPrior

    pairs = [] if text.strip() == "default" else [item.split("=") for item in text.split(",")]
    try:
        given = {name.strip().replace("-", "_"): float(value) for name, value in pairs}
    except ValueError:
        given = None
    if given is None or len(given) < len(pairs) or given.keys() - {field.name for field in fields(PoolPrior)}:
        raise InputError(f"--prior takes names with their values, each once, not {text!r}. {POOL_PRIOR}")
    return PoolPrior(**given)
