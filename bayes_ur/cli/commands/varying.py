"""`bayes-ur varying`: whether the persistence of one series has changed, when, and by how much."""

from typing import Annotated

from typer import Context

from bayes_ur.cli.data import SourceFlags
from bayes_ur.cli.options import Level, Seed, TermFlags, grouped, option
from bayes_ur.cli.priors import model_keywords
from bayes_ur.cli.report import Report, write_page
from bayes_ur.cli.results import Output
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
    spans: Annotated[
        str | None, option("A..B,C..D", "The two spans whose average ρ is compared. Default: the two halves.")
    ] = None,
    level: Level = 0.95,
    seed: Seed = None,
    save: Annotated[str | None, option("FILE.nc", "Save the result, for bayes_ur.load.")] = None,
    report: Report = None,
) -> None:
    """Whether ρ has changed at unknown dates, when, and by how much.

    The model is that of fit --robust, with a smooth path for ρ. Flags such as --no-moving-average switch its parts off.
    """
    output.check(data.source, report, save)
    y = data.one()
    from bayes_ur.models.varying.fitting import varying

    options = {"regressors": data.regressors(), **terms.keywords(), **model_keywords(model), **sampler}
    with hushed():  # the output says each doubt, once
        path = varying(y, spans=None if spans is None else spans.split(","), level=level, seed=seed, **options)
    if save is not None:
        path.save(save)
    output.show(path)
    write_page(context, path, report, path.seed)
