"""`bayes-ur fit`: the posterior of one series, and what follows from it."""

from dataclasses import dataclass
from typing import Annotated

from typer import Context

from bayes_ur.cli.data import Data
from bayes_ur.cli.options import Level, Model, Seed, grouped, option
from bayes_ur.cli.priors import Parts, Sampling, parse_prior, prior_option
from bayes_ur.cli.report import Report, write_page
from bayes_ur.cli.results import Output, check_outputs
from bayes_ur.core.checks import check_level
from bayes_ur.core.notes import hushed


@dataclass(frozen=True)
class Priors:
    """The priors of one fit, as text."""

    nu_prior: Annotated[str | None, prior_option("nu_prior")] = None
    pacf_prior: Annotated[str | None, prior_option("pacf_prior")] = None
    skew_prior: Annotated[str | None, prior_option("skew_prior")] = None
    volatility_prior: Annotated[str | None, prior_option("volatility_prior")] = None
    theta_prior: Annotated[str | None, prior_option("theta_prior")] = None
    outlier_prior: Annotated[str | None, prior_option("outlier_prior")] = None
    break_prior: Annotated[str | None, prior_option("break_prior")] = None


@grouped
def command(
    context: Context,
    data: Data,
    model: Model,
    parts: Parts,
    priors: Priors,
    sampling: Sampling,
    output: Output,
    parametrisation: Annotated[str, option("pacf|regression", "The regression lets ρ exceed 1.")] = "pacf",
    nu_max: Annotated[float | None, option("NU", "Upper bound of the uniform prior on ν. Default: 20.")] = None,
    level: Level = 0.95,
    seed: Seed = None,
    save: Annotated[str | None, option("FILE.nc", "Save the posterior, for bayes_ur.load.")] = None,
    report: Report = None,
) -> None:
    """The posterior of ρ and ν, the evidence for a unit root, and how long shocks last.

    For a real series, start with --robust.
    """
    check_level(level)
    output.check(data.source)
    check_outputs(data.source, {"--plot": output.plot, "--save": save, "--report": report})
    y = data.one()
    from bayes_ur.models.fitting import fit

    chosen = {keyword: parse_prior(keyword, text) for keyword, text in vars(priors).items() if text is not None}
    with hushed():  # the output says each doubt, once
        post = fit(
            y, parametrisation=parametrisation, nu_max=nu_max, max_breaks=model.max_breaks, seed=seed,
            regressors=data.regressors(), **chosen, **parts.keywords(), **model.keywords(), **sampling.keywords(),
        )  # fmt: skip
    if save is not None:
        post.save(save)
    shown = post.at_level(level)
    output.show(shown)
    write_page(context, shown, report, post.seed)
