"""`bayes-ur study`: a Monte Carlo study of intervals and tests."""

import runpy
from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Context

from bayes_ur.cli.data import SourceFlags
from bayes_ur.cli.options import Level, Seed, grouped, option
from bayes_ur.cli.output import print_blocks, print_file, print_json
from bayes_ur.cli.report import Report, write_page
from bayes_ur.cli.results import Output
from bayes_ur.cli.values import parse_order, parse_value
from bayes_ur.cli.workers import Workers
from bayes_ur.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from bayes_ur.monte_carlo.design import Design

_CROSSED = ("root", "n", "errors")


@dataclass(frozen=True)
class Processes:
    """What to simulate. The fields after `designs` are those of `Design`."""

    designs: Annotated[
        str | None,
        option("NAME", "A set: andrews_guggenberger, chen_deo, lucas, shin_lee, thompson, coverage_map(_stress)."),
    ] = None
    root: Annotated[list[str] | None, option("R,...", "AR(1) roots. Each is run at each --n and --errors.")] = None
    ar: Annotated[str | None, option("A1,A2,...", "The coefficients of one autoregression, in place of --root.")] = None
    n: Annotated[list[str] | None, option("N,...", "Lengths of the series. Default: 100.", "--n")] = None
    errors: Annotated[
        list[str] | None,
        option("LAW,...", "normal, t3 or any t, chi2_4 or any chi2, double_exponential, lognormal, mixture."),
    ] = None
    mixture: Annotated[str | None, option("SHARE,SD", "The mixture's wide part. Default: 0.05,10.")] = None
    error_ar: Annotated[str | None, option("A,...", "AR coefficients of the errors.")] = None
    error_ma: Annotated[str | None, option("M,...", "MA coefficients of the errors.")] = None
    garch: Annotated[str | None, option("ALPHA,BETA", "GARCH(1, 1) volatility.")] = None
    arch: Annotated[str | None, option("A,...", "ARCH volatility.")] = None
    stochastic_volatility: Annotated[str | None, option("PERSISTENCE,SD", "The log variance is an AR(1).")] = None
    volatility_break: Annotated[str | None, option("RATIO", "The shocks' sd is multiplied by this at a break.")] = None
    volatility_break_at: Annotated[str | None, option("T|random", "Its position, from 0. Default: halfway.")] = None
    additive_outliers: Annotated[str | None, option("SHARE", "Share of observations recorded with an error.")] = None
    innovative_outliers: Annotated[str | None, option("SHARE", "Share of shocks with an outlier added.")] = None
    outlier_size: Annotated[str | None, option("SIZE", "The outliers' scale. Default: 5.")] = None
    outlier_law: Annotated[str | None, option("normal|cauchy|fixed", "The outliers' distribution.")] = None
    patch: Annotated[str | None, option("N", "Outliers come in runs of this length. Default: 1.")] = None
    intercept: Annotated[str | None, option("A", "The true mean. Default: 0.")] = None
    slope: Annotated[str | None, option("B", "Slope of the true trend. Default: 0.")] = None
    curvature: Annotated[str | None, option("C", "Coefficient of t² in the true trend. Default: 0.")] = None
    level_shift: Annotated[str | None, option("SIZE,...", "True shifts in the level, in sds of the shocks.")] = None
    slope_shift: Annotated[str | None, option("SIZE,...", "True changes of slope, at the same dates.")] = None
    shift_at: Annotated[str | None, option("T,...|random", "Their positions, from 0. Default: evenly spaced.")] = None
    start: Annotated[
        str | None, option("stationary|zero|VALUE", "How a series starts, or from where. Default: stationary.")
    ] = None
    missing: Annotated[str | None, option("SHARE", "Share of the values that are missing at random.")] = None
    missing_block: Annotated[str | None, option("SHARE", "Share of the values that are missing in one block.")] = None

    def chosen(self, like: "pd.Series | None", trend: str) -> "str | list[Design]":
        """The name of a set, or a design for every combination of root, n and errors. It may have `like`'s shocks."""
        from bayes_ur.monte_carlo.design import Design

        given = {name: _values(text) for name, text in asdict(self).items() if text is not None and name != "designs"}
        if self.designs is not None and not given and like is None:
            return self.designs
        if self.designs is not None or (like is None and (self.root is None) == (self.ar is None)):
            raise InputError(
                "Give --root, as in --root 0.9,1, or --ar, or --like FILE, or else --designs NAME and no other design."
            )
        design = Design if like is None else partial(Design.like, like, trend="c" if trend == "n" else trend)
        crossed = {name: given.pop(name) for name in _CROSSED if name in given}
        shared: dict[str, Any] = {name: values[0] if len(values) == 1 else values for name, values in given.items()}
        return [design(**dict(zip(crossed, values, strict=True)), **shared) for values in product(*crossed.values())]


@dataclass(frozen=True)
class LikeFlags:
    """The real series whose shocks to simulate, and how to read it. The fields after `like` are `read_series`'s."""

    like: Annotated[
        str | None,
        option("FILE", "Simulate with this series' shocks and volatility, and without --root with its dynamics too."),
    ] = None
    column: Annotated[list[str] | None, option("NAME", "The series of --like, by its name or a unique part.")] = None
    log: Annotated[bool, option(None, "Take its natural logarithms.", "--log")] = False
    diff: Annotated[bool, option(None, "Take its first differences, last of all.", "--diff")] = False
    growth: Annotated[bool, option(None, "Take its annualised log growth in percent.", "--growth")] = False
    resample: Annotated[str | None, option("NAME", "Convert it to annual, quarterly, monthly or weekly.")] = None
    aggregate: Annotated[str | None, option("mean|last|sum", "How to resample it. Default: mean.")] = None
    exclude: Annotated[list[str] | None, option("DATE", "A date or a range of it to leave out. Repeatable.")] = None
    sheet: Annotated[str | None, option("NAME", "Its sheet in a workbook, by name or by number from 1.")] = None

    def series(self) -> "pd.Series | None":
        """The series, with its gaps spanned, if one was named."""
        reading = asdict(self)
        if (source := reading.pop("like")) is not None:
            return SourceFlags(source, missing="span", **reading).one()
        if given := [name for name, value in reading.items() if value]:
            raise InputError(f"--{given[0]} says how to read the file of --like, so it needs --like FILE.")
        return None


@grouped
def command(
    context: Context,
    processes: Processes,
    real: LikeFlags,
    output: Output,
    work: Workers,
    methods: Annotated[str | None, option("A,B|all", "Intervals, by name or as FILE.py:FUNCTION.")] = None,
    tests: Annotated[str | None, option("A,B|all", "Unit root tests, by name or as FILE.py:FUNCTION.")] = None,
    order: Annotated[str | None, option("P", "AR order to fit, or aic, bic, maic. Default: BIC, at least 3.")] = None,
    trend: Annotated[str, option("c|ct|ctt|n", "The terms to fit. Only tests may fit none (n).")] = "c",
    breaks: Annotated[
        list[str] | None, option("T,...|auto", "Fit shifts at these positions, or search.", "--break", "--breaks")
    ] = None,
    slope_breaks: Annotated[
        list[str] | None, option("T,...", "Fit changes of slope at these positions.", "--slope-break", "--slope-breaks")
    ] = None,
    level: Level = 0.95,
    replications: Annotated[int, option("N", "Series to simulate of each design.")] = 1000,
    seed: Seed = None,
    checkpoint: Annotated[str | None, option("FILE", "Keep finished work here, and resume from it.")] = None,
    report: Report = None,
) -> None:
    """Score intervals and unit root tests on simulated series."""
    from bayes_ur.monte_carlo.runner import study

    for source in (checkpoint, real.like):
        output.check(source or "", report)
    designs, chosen = processes.chosen(real.series(), trend), {"methods": _methods(methods), "tests": _methods(tests)}
    with work.keywords() as engine:
        result = study(
            designs, order=parse_order(order), trend=trend, level=level, replications=replications, seed=seed,
            breaks=_setting(breaks), slope_breaks=_setting(slope_breaks), checkpoint=checkpoint, **chosen, **engine,
        )  # fmt: skip
    if output.format == "json":
        print_json(result.study.table().to_dict("records"), settings=result.attrs)
    elif output.format == "table":
        print_blocks(replace(result.study.view(), notes=()).page())  # the study has warned of its notes
    else:
        print_file(result.study.to_csv() if output.format == "csv" else result.study.to_latex())
    write_page(context, result, report, result.attrs["seed"])
    if output.plot is not None:
        from bayes_ur.render.pictures import save_picture

        save_picture(result.study.plot(), output.plot)


def _values(texts: str | list[str]) -> list[Any]:
    """The values between commas, as numbers where they are numbers. `Design` refuses what does not fit."""
    return [
        parse_value(part.strip()) for text in ([texts] if isinstance(texts, str) else texts) for part in text.split(",")
    ]


def _setting(texts: list[str] | None) -> Any:
    values = _values(texts or [])
    return values[0] if len(values) == 1 else values


def _methods(text: str | None) -> Any:
    if text is None or ":" not in text:
        return text
    return [_function(name.strip()) if ":" in name else name.strip() for name in text.split(",")]


def _function(location: str) -> Any:
    path, _, name = location.rpartition(":")
    if not Path(path).is_file():
        raise InputError(f"There is no file {path}. Name a function of your own as FILE.py:FUNCTION.")
    try:
        function = runpy.run_path(path).get(name)
    except Exception as error:
        raise InputError(f"Cannot run {path}: {type(error).__name__}: {error}") from error
    if not callable(function):
        raise InputError(f"{path} has no function {name!r}.")
    return function
