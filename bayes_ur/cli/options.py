"""The flags that commands share.

A command takes a whole group as one parameter. The group is a dataclass of flags, or one of the library's records of
options, whose flags follow from its declaration:

    @grouped
    def command(source: SourceFlags, terms: TermFlags, sampler: SamplerOptions) -> None:
        fit(source.one(), **terms.keywords(), **sampler)
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, is_dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args, get_origin, is_typeddict

from typer import Option

from bayes_ur.cli.priors import WRITTEN_PRIORS
from bayes_ur.cli.values import parse_dates, parse_order, parse_value
from bayes_ur.core.checks import check_choice
from bayes_ur.core.errors import InputError
from bayes_ur.core.options import declared

if TYPE_CHECKING:
    from bayes_ur.comparison.method import Method


def option(metavar: str | None, text: str, *names: str) -> Any:
    """An option's line in the help."""
    return Option(*names, metavar=metavar, help=text)


Level = Annotated[float, option("L", "Probability of the intervals, from 0.5 to 0.999.")]
Seed = Annotated[int | None, option("N", "It repeats a result on one machine. Default: a fresh one, reported.")]
Settings = Annotated[
    list[str] | None,
    option("METHOD.OPTION=VALUE", "A method's option, such as chr.covariance=hc3. Repeatable.", "--set"),
]


@dataclass(frozen=True)
class TermFlags:
    """The autoregression's order and deterministic terms."""

    order: Annotated[str | None, option("P", "AR order in levels, or aic, bic, maic. Default: BIC, at least 3.")] = None
    trend: Annotated[str, option("c|ct|ctt", "A constant, a linear trend too, or a quadratic one.")] = "c"
    breaks: Annotated[
        list[str] | None,
        option(
            "DATE|auto", "First period after a shift in the mean, or auto to search. Repeatable.", "--break", "--breaks"
        ),
    ] = None
    slope_breaks: Annotated[
        list[str] | None,
        option("DATE", "First period with a new slope of the trend. Repeatable.", "--slope-break", "--slope-breaks"),
    ] = None
    seasonal: Annotated[bool, option(None, "Fit dummies for the calendar's seasons.", "--seasonal")] = False
    seasons: Annotated[int | None, option("N", "Fit dummies for a cycle of this length.")] = None

    def keywords(self) -> dict[str, Any]:
        """The keywords of the door: `order`, `trend`, `breaks`, `seasonal` and, if given, `slope_breaks`."""
        breaks, slope_breaks = parse_dates(self.breaks), parse_dates(self.slope_breaks)
        return {
            "order": parse_order(self.order),
            "trend": self.trend,
            "breaks": breaks or None,
            "seasonal": self.seasonal if self.seasons is None else self.seasons,
        } | ({"slope_breaks": slope_breaks} if slope_breaks else {})


def with_settings(methods: "Iterable[Method]", settings: Sequence[str] | None) -> "list[Method]":
    """The methods, each with the options that --set gives it."""
    from bayes_ur.comparison.method import Method

    options = {method.name: dict(method.options) for method in methods}
    for setting in settings or ():
        target, equals, value = setting.partition("=")
        method, dot, name = target.partition(".")
        if not (equals and dot) or name in ("name", "label"):
            raise InputError(f"--set takes METHOD.OPTION=VALUE, as in chr.covariance=hc3, not {setting!r}.")
        check_choice("The method of --set", method, options)
        options[method][name.replace("-", "_")] = parse_value(value)
    return [Method(name, **given) for name, given in options.items()]


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the members of each group as flags, and hand `command` the group. A record holds the given ones."""
    own = signature(command).parameters
    groups: dict[str, Any] = {name: item.annotation for name, item in own.items()}
    flags = {name: flags for name, group in groups.items() if (flags := _flags(group))}

    @wraps(command)
    def expanded(**options: Any) -> None:
        members = {name: {flag.name: options.pop(flag.name) for flag in flags[name]} for name in flags}
        for name, values in members.items():
            options[name] = groups[name](**{key: value for key, value in values.items() if value is not None})
        command(**options)

    parameters = [flag for name in own for flag in flags.get(name, [own[name]])]
    expanded.__signature__ = Signature([item.replace(kind=Parameter.KEYWORD_ONLY) for item in parameters])  # type: ignore[attr-defined]
    expanded.__annotations__ = {item.name: item.annotation for item in parameters}
    return expanded


def _flags(group: Any) -> list[Parameter]:
    """The flags of a group, and none for any other type."""
    if is_typeddict(group):
        return [
            Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=_flag(name, kind, declaration.text))
            for name, (kind, declaration) in declared(group).items()
        ]
    return list(signature(group).parameters.values()) if isinstance(group, type) and is_dataclass(group) else []


def _flag(name: str, kind: Any, text: str) -> Any:
    """The annotation from which Typer makes the flag of a declared option."""
    if name in WRITTEN_PRIORS:
        return Annotated[list[str] | None, option("PRIOR", f"{text} Write {WRITTEN_PRIORS[name].forms}.")]
    if get_origin(kind) is not Literal and get_args(kind):
        kind = get_args(kind)[0]  # the other member of the union is None
    if get_origin(kind) is Literal:
        return Annotated[str | None, option("|".join(get_args(kind)), text)]
    return Annotated[kind | None, option({bool: None, int: "N", float: "X"}[kind], text)]
