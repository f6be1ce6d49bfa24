"""`bayes-ur test`: the unit root tests side by side."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, Any

from bayes_ur.cli.data import Data
from bayes_ur.cli.options import grouped, option, parse_order
from bayes_ur.core.checks import check_choice, resolve_seed
from bayes_ur.core.errors import InputError

if TYPE_CHECKING:
    from bayes_ur.comparison.method import Method


@dataclass(frozen=True)
class Options:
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

    def given(self) -> dict[str, Any]:
        """Those that were given, as the library takes them."""
        values = asdict(self) | {"nu": _number(self.nu), "ma": parse_order(self.ma)}
        return {name: value for name, value in values.items() if value is not None}


@grouped
def command(
    data: Data,
    options: Options,
    order: Annotated[
        str | None, option("P", "AR order in levels, or aic, bic, maic. Default: BIC, at least 3.")
    ] = None,
    trend: Annotated[str, option("n|c|ct", "No constant, a constant, or a constant and a linear trend.")] = "c",
    methods: Annotated[
        str | None,
        option("A,B", "Of adf, mlt, arma_m, semiparametric_m, rlrt, chr. Default: all.", "--methods", "--method"),
    ] = None,
    seed: Annotated[int | None, option("N", "Only recorded: every test is a function of the data alone.")] = None,
    output: Annotated[str, option("table|json|csv|latex", "How to print the result.", "--format")] = "table",
) -> None:
    """Test for a unit root by several methods, side by side."""
    from bayes_ur.cli.unit_root_output import PRINTERS, Outcome
    from bayes_ur.comparison.unit_root import TRENDS, run_tests
    from bayes_ur.core.door import make_sample

    check_choice("--format", output, PRINTERS)
    check_choice("trend", trend, TRENDS)
    chosen, seed = _methods(methods, trend, options.given()), None if seed is None else resolve_seed(seed)
    outcomes = []
    for name, series in data.many().items():
        try:
            if isinstance(series, InputError):
                raise series
            sample = make_sample(series, order=parse_order(order), trend=trend, trends=TRENDS)
        except InputError as error:
            outcomes.append(Outcome(name, error=str(error)))
        else:
            outcomes.append(Outcome(name, sample, tuple(run_tests(chosen, sample, seed=seed).values())))
    tested = [outcome.tests for outcome in outcomes if outcome.tests]
    if not tested:
        raise InputError(outcomes[0].error)
    # One method's failure leaves the others standing, unless it is all there is or its options may be at fault.
    never_ran = [all(tests[at].status == "failed" for tests in tested) for at in range(len(chosen))]
    for method, test, failed in zip(chosen, tested[0], never_ran, strict=True):
        if failed and (method.options or all(never_ran)):
            raise InputError(test.notes[-1])
    for outcome in outcomes:
        outcome.warn(named=data.several)
    PRINTERS[output](outcomes)


def _methods(names: str | None, trend: str, options: dict[str, Any]) -> "list[Method]":
    from bayes_ur.comparison.method import Method, resolve_methods
    from bayes_ur.comparison.registry import TESTS

    def takes(name: str, key: str) -> bool:
        return key in TESTS[name].keywords and (name == "mlt" or options[key] != "estimate" or key != "nu")

    chosen = [method.name for method in resolve_methods(names, TESTS)]
    if trend == "n" and names in (None, "all"):
        chosen.remove("rlrt")
    for key, value in options.items():
        if not any(takes(name, key) for name in chosen):
            takers = ", ".join(name for name in TESTS if takes(name, key))
            raise InputError(f"--{key.replace('_', '-')} {value} applies only to {takers}. Add one to --methods.")
    return [Method(name, **{key: options[key] for key in options if takes(name, key)}) for name in chosen]


def _number(text: str | None) -> float | str | None:
    try:
        return None if text is None else float(text)
    except ValueError:
        return str(text).lower()
