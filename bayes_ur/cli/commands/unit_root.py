"""`bayes-ur test`: the unit root tests side by side."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bayes_ur.cli.data import SourceFlags
from bayes_ur.cli.options import Settings, TermFlags, grouped, option, with_settings
from bayes_ur.cli.report import Report, write_page
from bayes_ur.cli.results import Output
from bayes_ur.cli.values import parse_order
from bayes_ur.core.checks import resolve_seed
from bayes_ur.core.errors import InputError

if TYPE_CHECKING:
    from bayes_ur.comparison.method import Method


@dataclass(frozen=True)
class TestFlags:
    """The tests' own options. Each goes to every chosen test that has it."""

    nu: Annotated[str | None, option("NU", "Of the t score: a number or inf; for mlt also estimate. Default: 3.")] = (
        None
    )
    score: Annotated[str | None, option("t|huber|normal", "The score of arma_m and semiparametric_m.")] = None
    huber_constant: Annotated[float | None, option("C", "Where Huber's score bends. Default: 2.5.")] = None
    ma: Annotated[str | None, option("Q", "The MA order of arma_m. Default: auto, which is 0 or 1.")] = None
    degree: Annotated[int | None, option("K", "A polynomial trend of this degree, for arma_m.")] = None
    sandwich: Annotated[str | None, option("full|paper", "The standard error of arma_m.")] = None
    bandwidth: Annotated[float | None, option("B", "Of semiparametric_m's kernel. Default: Andrews's.")] = None
    covariance: Annotated[str | None, option("NAME", "For chr: hc5, hc3, hc0 or homoskedastic.")] = None
    lags: Annotated[int | None, option("K", "The reach of the kernel of kpss, pp and phillips_ouliaris.")] = None
    break_model: Annotated[str | None, option("intercept|trend|both", "What breaks in zivot_andrews.")] = None
    trim: Annotated[
        float | None, option("SHARE", "Of each end, where zivot_andrews seeks no break. Default: 0.15.")
    ] = None

    def given(self) -> dict[str, Any]:
        """Those that were given, as the library takes them."""
        values = asdict(self) | {"nu": _number(self.nu), "ma": parse_order(self.ma)}
        return {name: value for name, value in values.items() if value is not None}


@grouped
def command(
    context: typer.Context,
    data: SourceFlags,
    terms: TermFlags,
    options: TestFlags,
    output: Output,
    methods: Annotated[
        str | None,
        option("A,B", "Such as adf,mlt,dfgls,kpss. Default: all.", "--methods", "--method"),
    ] = None,
    settings: Settings = None,
    seed: Annotated[int | None, option("N", "Only recorded: every test is a function of the data alone.")] = None,
    report: Report = None,
) -> None:
    """Test for a unit root by several methods, side by side.

    Most tests also take --trend n, for no constant. With --regressor, the tests are those of cointegration.
    """
    from bayes_ur.cli.unit_root_output import TestedSeries
    from bayes_ur.comparison.unit_root import TRENDS, choose_tests, require_a_verdict, table_of_tests
    from bayes_ur.comparison.unit_root_table import UnitRootTests
    from bayes_ur.core.samples.door import make_sample

    output.check(data.source, report)
    if data.several and output.plot is not None:
        raise InputError("--plot draws the tests of one series. Give --column once, and leave out --all.")
    choose = partial(choose_tests, trend=terms.trend, regressors=bool(data.regressor))
    chosen = choose(with_settings(_with_flags(choose(methods), options.given()), settings))
    seed = None if seed is None else resolve_seed(seed)
    outcomes: dict[str, UnitRootTests | str] = {}
    for name, series in data.many().items():
        try:
            if isinstance(series, InputError):
                raise series
            sample = make_sample(series, regressors=data.regressors(), trends=TRENDS, **terms.keywords())
        except InputError as error:
            outcomes[name] = str(error)
        else:
            outcomes[name] = table_of_tests(sample, seed, chosen, named=methods is not None)
    tables = [outcome for outcome in outcomes.values() if not isinstance(outcome, str)]
    if not tables:
        raise InputError(next(iter(outcomes.values())))
    require_a_verdict(chosen, tables)
    output.show(TestedSeries(outcomes) if data.several else tables[0])
    write_page(context, tables, report, seed)


def _with_flags(methods: "Iterable[Method]", options: dict[str, Any]) -> "list[Method]":
    """The tests, each with those of the options that it has."""
    from bayes_ur.comparison.method import Method
    from bayes_ur.comparison.registry import EVERY_TEST

    def takes(name: str, key: str) -> bool:
        return key in EVERY_TEST[name].keywords and (name == "mlt" or options[key] != "estimate" or key != "nu")

    chosen = [method.name for method in methods]
    for key, value in options.items():
        if not any(takes(name, key) for name in chosen):
            takers = ", ".join(name for name in EVERY_TEST if takes(name, key))
            raise InputError(f"--{key.replace('_', '-')} {value} applies only to {takers}. Add one to --methods.")
    return [Method(name, **{key: options[key] for key in options if takes(name, key)}) for name in chosen]


def _number(text: str | None) -> float | str | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        return str(text).lower()
