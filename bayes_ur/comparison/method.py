"""Naming a method with its options, and running it on a checked sample."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any

from bayes_ur.comparison.registry import RegisteredMethod
from bayes_ur.core.checks import check_choice, resolve_seed
from bayes_ur.core.errors import InputError
from bayes_ur.core.sample import Sample


@dataclass(frozen=True, init=False)
class Method:
    """A method with options, under a label of its own.

    >>> Method("chr", label="chr_hc3", covariance="hc3")
    Method(name='chr', label='chr_hc3', options={'covariance': 'hc3'})
    """

    name: str
    label: str
    options: Mapping[str, Any] = field(hash=False)

    def __init__(self, name: str, *, label: str | None = None, **options: Any) -> None:
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "label", name if label is None else str(label))
        object.__setattr__(self, "options", plain_options(options))


def plain_options(options: Mapping[str, Any]) -> Mapping[str, Any]:
    """The options with each distribution as its table, so that workers and checkpoints get plain data."""
    if not any(name.endswith("_prior") for name in options):
        return options
    from bayes_ur.models.priors.distributions import with_plain_priors

    return with_plain_priors(options)


Methods = str | Method | Iterable[str | Method] | Mapping[str, Any] | None


def resolve_methods(methods: Methods, registry: Mapping[str, RegisteredMethod]) -> tuple[Method, ...]:
    """Checked methods from None (the defaults), "all", names joined by commas, a list or a dictionary."""
    if methods is None or (isinstance(methods, str) and methods == "all"):
        return tuple(
            Method(entry.name) for entry in registry.values() if entry.default or (methods and not entry.derived)
        )
    if isinstance(methods, str):
        methods = [name.strip() for name in methods.split(",") if name.strip()]
    if isinstance(methods, Mapping):
        methods = [keyed_method(key, value) for key, value in methods.items()]
    listed = methods if isinstance(methods, Iterable) else [methods]
    chosen = tuple(method if isinstance(method, Method) else Method(method) for method in listed)
    if not chosen:
        raise InputError("methods is empty. Name at least one, or leave it out for the default set.")
    labels = [method.label for method in chosen]
    for method in chosen:
        check_method(method, registry)
        if labels.count(method.label) > 1:
            raise InputError(f"{method.label!r} is listed twice. Give one of them a label: Method(name, label=...).")
    return chosen


def keyed_method(key: Any, value: Any) -> Method:
    """The method of one entry in a dictionary, which is a name with its options, or a label with its method."""
    if isinstance(value, Mapping | None):
        return Method(key, **value or {})
    if isinstance(value, str | Method):
        method = value if isinstance(value, Method) else Method(value)
        return Method(method.name, label=key, **method.options)
    raise InputError(f'methods[{key!r}] must hold options, as in {{"chr": {{"covariance": "hc3"}}}}, not {value!r}.')


def with_options(method: str | Method, options: Mapping[str, Any], registry: Mapping[str, RegisteredMethod]) -> Method:
    """The checked method, with further options that take the place of its own."""
    chosen = copy(method) if isinstance(method, Method) else Method(method)
    object.__setattr__(chosen, "options", {**chosen.options, **plain_options(options)})
    check_method(chosen, registry)
    return chosen


def check_method(method: Method, registry: Mapping[str, RegisteredMethod]) -> None:
    """Refuse an unknown method, or an option that it does not have."""
    check_choice("method", method.name, registry)
    for option in method.options:
        known = [name for name in registry[method.name].keywords if name not in ("level", "seed")]
        if option not in known:
            offer = f"Its options are {', '.join(known)}." if known else "It has no options."
            raise InputError(f"{method.name} has no option {option!r}. {offer}")


def call(entry: RegisteredMethod, sample: Sample, *, seed: int | None, **arguments: Any) -> tuple[Any, int | None]:
    """What the method's function returns, and the seed to record: a fresh one if it needed one and had none."""
    entry.require(sample)
    if "seed" in entry.keywords:
        seed = arguments["seed"] = resolve_seed(seed)
    elif seed is not None:
        seed = resolve_seed(seed)
    return entry.function(sample, **arguments), seed


def stamp(result: Any, method: Method, sample: Sample, seed: int | None) -> Any:
    """An interval or test under the method's label, with the seed and the sample's own notes."""
    notes = tuple(dict.fromkeys((*sample.notes, *result.notes)))
    given = {name: str(value) if value and name.endswith("_prior") else value for name, value in method.options.items()}
    return replace(result, method=method.label, seed=seed, notes=notes, options={**given, **result.options})
