"""The methods of a study: intervals and tests from the registry, and users' own functions."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from inspect import signature
from numbers import Real
from typing import Any, NamedTuple

from bayes_ur.comparison.intervals import run_interval
from bayes_ur.comparison.method import Method, check_method, keyed_method, resolve_methods
from bayes_ur.comparison.registry import INTERVALS, TESTS, RegisteredMethod
from bayes_ur.comparison.unit_root import run_test
from bayes_ur.core.checks import check_choice
from bayes_ur.core.errors import InputError
from bayes_ur.core.records.interval import Interval
from bayes_ur.core.records.unit_root import UnitRootTest
from bayes_ur.core.sample import Sample
from bayes_ur.monte_carlo.events import checked_when

Choice = str | Method | Callable[..., Any]
Choices = Choice | Iterable[Choice] | Mapping[str, Choice | Mapping[str, Any]] | None

_OFFERED = ("level", "order", "trend", "seed")
_OFFERED_IF_SET = ("breaks", "slope_breaks", "missing")


class FittedBreaks(NamedTuple):
    """The breaks that methods allow for: positions, or "auto" for `breaks`."""

    breaks: Any = None
    slope_breaks: Any = None

    @classmethod
    def checked(cls, breaks: Any = None, slope_breaks: Any = None) -> "FittedBreaks":
        """The breaks that a user asked for."""
        return cls(checked_when("breaks", breaks, word="auto"), checked_when("slope_breaks", slope_breaks, word="auto"))

    def given(self) -> dict[str, Any]:
        """The kinds of break that are set, as keywords."""
        return {name: value for name, value in self._asdict().items() if value}


@dataclass(frozen=True)
class CompetingMethod:
    """An interval method or a test, under the label that the results give it.

    A `Method` with the option `breaks` or `slope_breaks` has them as `own_breaks`, in place of the study's.
    """

    label: str
    method: Method | Callable[..., Any]
    is_test: bool
    own_breaks: FittedBreaks | None = None

    def run(self, sample: Sample, *, level: float, seed: int) -> Any:
        """What the method makes of the sample. A user's function gets the series, and the keywords that it names."""
        if not isinstance(self.method, Method):
            terms = sample.terms
            offered = {"level": level, "order": sample.order, "trend": sample.trend, "seed": seed}
            offered |= FittedBreaks("auto" if terms.unknown_breaks else terms.breaks, terms.slope_breaks).given()
            offered |= {"missing": "span"} if sample.has_gaps else {}
            return self.method(sample.values.copy(), **{key: offered[key] for key in self.keywords if key in offered})
        if self.is_test:
            return run_test(self.method, sample, seed=seed)
        return run_interval(self.method, sample, level=level, seed=seed)[0]

    def read(self, result: Any, sample: Sample, *, level: float) -> Interval | UnitRootTest | float:
        """What `run` returned, as an interval, a test or a p-value. Anything else is a mistake, and no failed fit."""
        if self.is_test and (isinstance(result, UnitRootTest) or _is_pvalue(result)):
            return result
        if self.is_test:
            raise InputError(f"The test {self.label} must return a p-value or a UnitRootTest, not {result!r}.")
        if isinstance(result, Interval):
            if result.level != level:
                raise InputError(
                    f"{self.label} returned an interval at level {result.level:g} to a study at {level:g}. "
                    "Give the function a parameter named level, and pass it on."
                )
            return result
        numbers = list(result) if isinstance(result, Iterable) else []
        if len(numbers) not in (2, 3) or not all(isinstance(number, Real) for number in numbers):
            raise InputError(
                f"{self.label} must return (lower, upper), (lower, upper, estimate) or an Interval, not {result!r}. "
                "A test belongs in tests=."
            )
        lower, upper, estimate = (*numbers, math.nan)[:3]
        pieces = [] if lower > upper else [(lower, upper)]
        return Interval.from_pieces(pieces, sample, method=self.label, level=level, estimate=estimate)

    @property
    def target(self) -> str:
        """The quantity that the method is meant for, as far as is known before it has run."""
        return INTERVALS[self.method.name].target if isinstance(self.method, Method) and not self.is_test else "sum"

    @cached_property
    def keywords(self) -> tuple[str, ...]:
        """The study's settings that a user's function names, and that no `partial` has fixed."""
        try:
            named = tuple(signature(self.method).parameters)[1:]  # type: ignore[arg-type]
        except ValueError:  # compiled functions may have no signature
            return ()
        fixed = self.method.keywords if isinstance(self.method, partial) else {}
        return tuple(name for name in _OFFERED + _OFFERED_IF_SET if name in named and name not in fixed)


def resolve_competitors(methods: Choices, tests: Choices) -> tuple[CompetingMethod, ...]:
    """Checked competitors. In `methods`, a name that is both an interval's and a test's means the interval."""
    if methods is None and tests is None:
        methods = resolve_methods(None, INTERVALS)
    competitors = [_competitor(label, choice, is_test=False) for label, choice in _labelled(methods, INTERVALS)]
    taken = {competitor.label for competitor in competitors if not competitor.is_test}
    for label, choice in _labelled(tests, TESTS):
        competitors.append(_competitor(f"{label}_test" if label in taken else label, choice, is_test=True))
    labels = [competitor.label for competitor in competitors]
    if not labels:
        raise InputError("methods is empty. Name at least one, or leave it out for the default set.")
    if twice := [label for label in labels if labels.count(label) > 1]:
        raise InputError(f"{twice[0]!r} is listed twice. Label the methods, as in {{'first': f, 'second': g}}.")
    return tuple(competitors)


def _labelled(choices: Choices, registry: Mapping[str, RegisteredMethod]) -> list[tuple[str, Any]]:
    if choices is None:
        return []
    if isinstance(choices, Mapping):
        return [(str(key), value if callable(value) else keyed_method(key, value)) for key, value in choices.items()]
    if isinstance(choices, str):
        everything = [name for name, entry in registry.items() if not entry.derived]
        choices = everything if choices == "all" else [name.strip() for name in choices.split(",") if name.strip()]
    return [(_label(choice), choice) for choice in (choices if isinstance(choices, Iterable) else [choices])]


def _label(choice: Any) -> str:
    if isinstance(choice, Method | str):
        return choice.label if isinstance(choice, Method) else str(choice)
    function = getattr(choice, "func", choice)  # a partial goes by the name of its function
    return getattr(function, "__name__", type(function).__name__)


def _competitor(label: str, choice: Any, *, is_test: bool) -> CompetingMethod:
    if callable(choice):
        return _checked_function(CompetingMethod(label, choice, is_test), choice)
    method = choice if isinstance(choice, Method) else Method(choice)
    check_choice("method", method.name, TESTS if is_test else INTERVALS | TESTS)
    is_test = is_test or method.name not in INTERVALS
    options = dict(method.options)
    breaks = {name: options.pop(name) for name in ("breaks", "slope_breaks") if name in options}
    method = Method(method.name, label=method.label, **options)
    check_method(method, TESTS if is_test else INTERVALS)
    return CompetingMethod(label, method, is_test, FittedBreaks.checked(**breaks) if breaks else None)


def _checked_function(competitor: CompetingMethod, function: Callable[..., Any]) -> CompetingMethod:
    """Refuse a function that cannot be called, before that is counted as thousands of failed fits."""
    try:
        with suppress(ValueError):  # no signature
            signature(function).bind(None, **{name: None for name in competitor.keywords if name in _OFFERED})
    except TypeError as error:
        raise InputError(
            f"{competitor.label} must take the series, and may name {', '.join(_OFFERED)} ({error}). "
            f"{', '.join(_OFFERED_IF_SET)} need defaults. Fix other arguments with functools.partial."
        ) from error
    return competitor


def _is_pvalue(value: Any) -> bool:
    # True for "rejected" would read as a p-value of 1.
    return isinstance(value, Real) and not isinstance(value, bool) and (math.isnan(value) or 0 <= float(value) <= 1)
