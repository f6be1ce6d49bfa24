"""`bayes-ur sensitivity`: the same series under each prior."""

from typing import Annotated

from bayes_ur.cli.data import Data
from bayes_ur.cli.options import Level, Model, Seed, grouped, option, parse_order
from bayes_ur.cli.output import print_blocks, print_json
from bayes_ur.cli.priors import NU_PRIORS, PACF_PRIORS, Sampling, heading, parse_prior, unwarned
from bayes_ur.cli.results import check_outputs
from bayes_ur.core.checks import check_choice


@grouped
def command(
    data: Data,
    model: Model,
    sampling: Sampling,
    nu_prior: Annotated[list[str] | None, option("PRIOR", f"{NU_PRIORS}. Repeatable.")] = None,
    pacf_prior: Annotated[list[str] | None, option("PRIOR", f"{PACF_PRIORS}. Repeatable.")] = None,
    orders: Annotated[str | None, option("P,Q", "Further orders to fit, under the first prior.")] = None,
    level: Level = 0.95,
    seed: Seed = None,
    output: Annotated[str, option("table|json|csv", "How to print the result.", "--format")] = "table",
    plot: Annotated[str | None, option("FILE", "Save the plot, as PNG, PDF or SVG.")] = None,
) -> None:
    """Refit under other priors, and see whether the conclusion about the unit root changes.

    Each --nu-prior and --pacf-prior makes a row. Without any, a standard list of 13 is used.
    """
    check_choice("--format", output, ("table", "json", "csv"))
    check_outputs(data.source, {"--plot": plot})
    y = data.one()
    from bayes_ur.prior_study import sensitivity
    from bayes_ur.render.exports import csv_table
    from bayes_ur.render.pictures import save_picture

    priors = [parse_prior(text, "Nu") for text in nu_prior or ()]
    priors += [parse_prior(text, "Pacf") for text in pacf_prior or ()]
    result = sensitivity(
        y,
        priors=priors or None,
        orders=None if orders is None else [parse_order(order) for order in orders.split(",")],
        level=level,
        seed=seed,
        **model.keywords(),
        **sampling.keywords(),
    )
    if output == "json":
        findings = {"conclusion_changes": result.conclusion_changes, "conclusion": result.conclusion}
        rows = result.to_frame().to_dict("records")
        print_json([{**heading(result.posteriors[0], level, result.notes), **findings, "priors": rows}])
    elif output == "csv":
        print(csv_table(result.to_frame()), end="")
    else:
        print_blocks([*result._blocks(), unwarned(result.notes)])
    if plot is not None:
        save_picture(result.plot(), plot)
