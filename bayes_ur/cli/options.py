"""The options that commands share.

A command takes a whole group of options as one parameter:

    @grouped
    def command(data: Data, model: Model, level: Level = 0.95) -> None:
        interval(data.one(), level=level, **model.keywords())
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, is_dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Annotated, Any

from typer import Option


def option(metavar: str | None, text: str, *names: str) -> Any:
    """An option's line in the help."""
    return Option(*names, metavar=metavar, help=text)


Level = Annotated[float, option("L", "Probability of the intervals, from 0.5 to 0.999.")]
Seed = Annotated[int | None, option("N", "The same seed gives the same numbers. Default: a fresh one, reported.")]


@dataclass(frozen=True)
class Model:
    """The autoregression's order and deterministic terms."""

    order: Annotated[str | None, option("P", "AR order in levels, or aic, bic, maic. Default: BIC, at least 3.")] = None
    trend: Annotated[str, option("c|ct", "A constant, or a constant and a linear trend.")] = "c"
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
    max_breaks: Annotated[int | None, option("N", "The most breaks that --break auto allows.")] = None
    seasonal: Annotated[bool, option(None, "Fit quarterly or monthly dummies.", "--seasonal")] = False
    seasons: Annotated[int | None, option("N", "Fit dummies for a cycle of this length, for undated data.")] = None

    def keywords(self) -> dict[str, Any]:
        """The keywords of the door: `order`, `trend`, `breaks`, `seasonal` and, if given, `slope_breaks`."""
        breaks, slope_breaks = _dates(self.breaks), _dates(self.slope_breaks)
        return {
            "order": parse_order(self.order),
            "trend": self.trend,
            "breaks": "auto" if [date.lower() for date in breaks] == ["auto"] else breaks or None,
            "seasonal": self.seasonal if self.seasons is None else self.seasons,
        } | ({"slope_breaks": slope_breaks} if slope_breaks else {})


def _dates(given: list[str] | None) -> list[str]:
    return [date.strip() for dates in given or () for date in dates.split(",")]


def parse_order(text: str | None) -> Any:
    """An order as a number, or the name of a criterion."""
    try:
        return None if text is None else int(text)
    except ValueError:
        return str(text).lower()


def parse_value(text: str) -> bool | int | float | str:
    """An option's value, as a number or a truth value if it is one."""
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each dataclass parameter as options, and hand `command` the dataclass."""
    own = signature(command).parameters
    groups: dict[str, Any] = {name: item.annotation for name, item in own.items() if is_dataclass(item.annotation)}
    fields = {name: signature(group).parameters for name, group in groups.items()}

    @wraps(command)
    def expanded(**options: Any) -> None:
        for name, group in groups.items():
            options[name] = group(**{field: options.pop(field) for field in fields[name]})
        command(**options)

    parameters = [field for name in own for field in fields.get(name, {name: own[name]}).values()]
    expanded.__signature__ = Signature([item.replace(kind=Parameter.KEYWORD_ONLY) for item in parameters])  # type: ignore[attr-defined]
    expanded.__annotations__ = {item.name: item.annotation for item in parameters}
    return expanded
