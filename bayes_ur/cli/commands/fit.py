"""`bayes-ur fit`: the posterior of one series, and what follows from it."""

from typing import Annotated

from typer import Context

from bayes_ur.cli.data import SourceFlags
from bayes_ur.cli.options import Level, Seed, TermFlags, grouped, option
from bayes_ur.cli.priors import model_keywords
from bayes_ur.cli.report import Report, write_page
from bayes_ur.cli.results import Output
from bayes_ur.core.notes import hushed
from bayes_ur.models.options import ModelOptions, SamplerOptions


@grouped
def command(
    context: Context,
    data: SourceFlags,
    terms: TermFlags,
    model: ModelOptions,
    sampler: SamplerOptions,
    output: Output,
    level: Level = 0.95,
    seed: Seed = None,
    save: Annotated[str | None, option("FILE.nc", "Save the posterior, for bayes_ur.load.")] = None,
    report: Report = None,
) -> None:
    """The posterior of ρ and ν, the evidence for a unit root, and how long shocks last.

    For a real series, start with --robust.
    """
    output.check(data.source, report, save)
    y = data.one()
    from bayes_ur.models.fitting import fit

    options = {"regressors": data.regressors(), **terms.keywords(), **model_keywords(model), **sampler}
    with hushed():  # the output says each doubt, once
        post = fit(y, level=level, seed=seed, **options)
    if save is not None:
        post.save(save)
    output.show(post)
    write_page(context, post, report, post.seed)
