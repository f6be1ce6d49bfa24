"""`bayes-ur fit`: the posterior of one series, and what follows from it."""

from typing import TYPE_CHECKING, Annotated, Any

from bayes_ur.cli.data import Data
from bayes_ur.cli.options import Level, Model, Seed, grouped, option
from bayes_ur.cli.output import print_blocks, print_json
from bayes_ur.cli.priors import NU_PRIORS, PACF_PRIORS, Sampling, heading, parse_prior, unwarned
from bayes_ur.cli.results import check_outputs
from bayes_ur.core.checks import check_choice, check_level

if TYPE_CHECKING:
    from bayes_ur.models.posterior.result import Posterior
    from bayes_ur.render.tables import Block

_QUANTITIES = ("rho", "nu", "largest_root", "cumulative_response", "half_life")
_MOST_OUTLIERS = 8


@grouped
def command(
    data: Data,
    model: Model,
    sampling: Sampling,
    likelihood: Annotated[str, option("student_t|gaussian", "The law of the errors.")] = "student_t",
    parametrisation: Annotated[str, option("pacf|regression", "The regression lets ρ exceed 1.")] = "pacf",
    nu_max: Annotated[float | None, option("NU", "Upper bound of the uniform prior on ν. Default: 20.")] = None,
    nu_prior: Annotated[str | None, option("PRIOR", f"{NU_PRIORS}.")] = None,
    pacf_prior: Annotated[str | None, option("PRIOR", f"For the first partial autocorrelation: {PACF_PRIORS}.")] = None,
    level: Level = 0.95,
    seed: Seed = None,
    output: Annotated[str, option("table|json", "How to print the result.", "--format")] = "table",
    plot: Annotated[str | None, option("FILE", "Save ρ and ν with their priors, as PNG, PDF or SVG.")] = None,
    save: Annotated[str | None, option("FILE.nc", "Save the posterior, for bayes_ur.load.")] = None,
) -> None:
    """The posterior of ρ and ν, the evidence for a unit root, and how long shocks last."""
    check_choice("--format", output, ("table", "json"))
    check_level(level)
    check_outputs(data.source, {"--plot": plot, "--save": save})
    y = data.one()
    from bayes_ur.comparison.records import interval_record
    from bayes_ur.models.fitting import fit
    from bayes_ur.render.pictures import save_picture

    post = fit(
        y,
        likelihood=likelihood,
        parametrisation=parametrisation,
        nu_max=nu_max,
        nu_prior=None if nu_prior is None else parse_prior(nu_prior, "Nu"),
        pacf_prior=None if pacf_prior is None else parse_prior(pacf_prior, "Pacf"),
        seed=seed,
        **model.keywords(),
        **sampling.keywords(),
    )
    if save is not None:
        post.save(save)
    result = {**heading(post, level, post.notes), **post.to_dict(level), "outliers": _outliers(post)}
    if output == "json":
        print_json([{**result, "intervals": [interval_record(post.interval(level))]}])
    else:
        print_blocks(_blocks(post, result))
    if plot is not None:
        save_picture(post.plot(level), plot)


def _outliers(post: "Posterior") -> list[dict[str, Any]]:
    """The observations of little weight, the least first."""
    from bayes_ur.core.dates.index import label
    from bayes_ur.plots.posterior import OUTLIER_WEIGHT

    weights = post.outliers()
    light = weights.to_numpy().argsort()[: (weights < OUTLIER_WEIGHT).sum()]
    return [{"date": label(weights.index, at), "weight": weights.iloc[at]} for at in light]


def _blocks(post: "Posterior", result: dict[str, Any]) -> "list[Block]":
    from bayes_ur.core.records.interval import format_rho, percent
    from bayes_ur.render.tables import Table

    def row(name: str) -> list[str]:
        show = format_rho if name in ("rho", "largest_root") else lambda value: f"{value:,.1f}".replace("inf", "∞")
        found = result[name]
        return [found["quantity"], show(found["estimate"]), f"[{show(found['lower'])}, {show(found['upper'])}]"]

    headings = ["quantity", "median", f"{percent(result['level'])} interval"]
    blocks: list[Block] = [
        f"{post._sample.describe()}. {post._specification}; seed {post.seed}.",
        Table(headings, [row(name) for name in _QUANTITIES if result[name]], ["median"]),
    ]
    evidence = [item for item in (*(result["unit_root"] or ()), result["normal_tails"]) if item]
    factor = "{bayes_factor:.3g} ± {bayes_factor_error:.2g}"
    rows = [
        [item["hypothesis"], item["alternative"], factor.format(**item), f"{item['probability']:.2f}"]
        for item in evidence
    ]
    if rows:
        blocks.append(Table(["evidence for", "against", "Bayes factor", "P"], rows, ["P"]))
        key = " φ₁ is the first partial autocorrelation: a wide alternative favours the unit root." * bool(
            post.pacf_prior
        )
        blocks.append(f"P is the posterior probability from even prior odds, and ± the Monte Carlo error.{key}")
    if not post.pacf_prior:
        blocks.append(f"P(ρ ≥ 1) = {result['probability_explosive']:.2f}")
    if outliers := result["outliers"][:_MOST_OUTLIERS]:
        blocks.append("Least weight: " + ", ".join(f"{item['date']} ({item['weight']:.2f})" for item in outliers))
    return [*blocks, f"Sampler: {post.diagnostics}.", unwarned(post.notes)]
