"""The options that describe a series and its terms, and how a function takes a group of options whole.

A group is a `TypedDict`, so that editors know its keywords. Each key is annotated with an `Option`, from which come the
function's signature, its help and the command's flag:

    @takes(DataOptions)
    def order_of(y: Any, **options: Unpack[DataOptions]) -> int:
        return make_sample(y, **options).order
"""

import inspect
import textwrap
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, wraps
from typing import TYPE_CHECKING, Annotated, Any, TypedDict, TypeVar, cast, get_args

if TYPE_CHECKING:
    from bayes_ur.core.sample import Order

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Option:
    """What a keyword means, and its value when it is not given."""

    text: str
    default: Any = None


class DataOptions(TypedDict, total=False):
    """The series' gaps, the order of its autoregression and its deterministic terms. `make_sample` checks them."""

    order: Annotated[
        "Order", Option("""The AR order in levels, or "aic", "bic" or "maic". By default BIC's, but at least 3.""")
    ]
    trend: Annotated[str, Option('"c" for a constant, "ct" for a linear trend too, or "ctt" for a quadratic one.', "c")]
    breaks: Annotated[
        Any,
        Option(
            'The dates at which the mean shifts, each the first period of the new regime. With "auto", a posterior '
            "averages over their number and their dates, and the other methods decline."
        ),
    ]
    slope_breaks: Annotated[Any, Option("The dates at which the slope of the trend changes.")]
    seasonal: Annotated[bool | int, Option("True for dummies by the calendar, or the cycle's length.", False)]
    regressors: Annotated[Any, Option("A DataFrame of further columns of the mean, matched by date.")]
    missing: Annotated[
        str | None,
        Option('"span" keeps the calendar and leaves missing values unknown. One series refuses by default.'),
    ]
    exclude: Annotated[Any, Option("Dates, and pairs of a first and a last date, to treat as missing.")]


@cache
def declared(group: Any) -> dict[str, tuple[Any, Option]]:
    """The type and the `Option` of each keyword of a group."""
    found = {name: get_args(annotation) for name, annotation in group.__annotations__.items()}
    return {name: (getattr(kind, "__forward_arg__", kind), option) for name, (kind, option) in found.items()}


def pick(group: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """One group's whole record: its keywords among `options`, and the defaults of those that were not given."""
    return {name: options.get(name, option.default) for name, (_, option) in declared(group).items()}


def others(group: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords among `options` that do not belong to a group."""
    return {name: value for name, value in options.items() if name not in declared(group)}


def takes(group: Any) -> Callable[[Function], Function]:
    """Put a group's keywords into a function's signature and docstring, in the place of its `**options`.

    Any other keyword is a `TypeError`, unless `**options` is annotated `Any`.
    """

    def decorate(function: Function) -> Function:
        own = inspect.signature(function)
        *named, rest = own.parameters.values()
        added = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option.default, annotation=kind)
            for name, (kind, option) in declared(group).items()
        ]
        whole = own.replace(parameters=[*named, *added, *[rest] * (rest.annotation is Any)])

        @wraps(function)
        def checked(*arguments: Any, **options: Any) -> Any:
            if rest.annotation is not Any and (unknown := options.keys() - whole.parameters.keys()):
                raise TypeError(f"{function.__name__}() got an unexpected keyword argument {min(unknown)!r}")
            # An option may be read many times, as for each series of a table, and an iterator would serve only once.
            lists = {name: list(value) for name, value in options.items() if isinstance(value, Iterator)}
            return function(*arguments, **options | lists)

        checked.__signature__ = whole  # type: ignore[attr-defined]
        checked.__doc__ = _with_parameters(inspect.getdoc(function) or "", group)
        return cast(Function, checked)

    return decorate


def _with_parameters(docstring: str, group: Any) -> str:
    """The docstring, with the group's keywords at the end of the section that precedes "Returns"."""
    lines = (
        f"{name}\n{textwrap.indent(textwrap.fill(option.text, 112), '    ')}\n"
        for name, (_, option) in declared(group).items()
    )
    return docstring.replace("\nReturns\n-------\n", "".join(lines) + "\nReturns\n-------\n", 1)
