"""Telling whether a method is the one that a checkpoint was made with, in another process on another day."""

import dis
import hashlib
from collections.abc import Iterator, Mapping
from functools import partial
from inspect import getclosurevars
from numbers import Number
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np

from bayes_ur.comparison.method import Method, plain_options
from bayes_ur.monte_carlo.design import Design

_PLAIN = (Number, str, bytes, type(None))
_CONSTANT = (*_PLAIN, tuple, np.ndarray, np.generic, FunctionType, partial, Method)
_FILLERS = ("append", "extend", "add", "update", "setdefault", "pop")


def fingerprint(method: Any) -> str:
    """A digest of a method's name and options, or of a user's function.

    A function is its code, its defaults, and the constants and the functions of its own module that it refers to.
    A pickle will not do, because its bytes differ between processes and when a function moves in its file.
    """
    subject = (method.name, method.options) if isinstance(method, Method) else method
    return hashlib.sha256(repr(_describe(subject, ())).encode()).hexdigest()[:16]


def rests_on_package(value: Any, within: tuple[int, ...] = ()) -> bool:
    """Whether a method's fingerprint takes in this package's own code or objects, which change between releases."""
    if isinstance(value, (*_PLAIN, np.ndarray, np.generic)) or id(value) in within:
        return False
    if isinstance(value, Method):
        return rests_on_package(value.options)
    if str(getattr(value, "__module__", "")).startswith("bayes_ur."):
        return True
    return any(rests_on_package(part, (*within, id(value))) for part in _parts(value))


def _describe(value: Any, within: tuple[int, ...]) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, _PLAIN):
        return value
    if id(value) in within:  # a function that calls itself
        return "..."
    return [_describe(part, (*within, id(value))) for part in _parts(value)]


def _parts(value: Any) -> Any:
    match value:
        case list() | tuple():
            return value
        case set() | frozenset():
            return sorted(map(repr, value))
        case Mapping():
            return sorted(value.items(), key=lambda item: str(item[0]))
        case Design():  # whose attributes grow as its targets are worked out
            return [repr(value)]
        case partial():
            ours = str(getattr(value.func, "__module__", "")).startswith("bayes_ur.")
            return value.func, value.args, plain_options(value.keywords) if ours else value.keywords
        case MethodType():
            return value.__func__, value.__self__
        case CodeType():
            return value.co_code, value.co_consts, value.co_names
        case FunctionType():
            return value.__code__, value.__defaults__, value.__kwdefaults__, _surroundings(value)
    if hasattr(value, "__name__"):  # a class, a module or a compiled function
        return [value.__name__]
    call = vars(type(value)).get("__call__")
    return type(value).__name__, call if isinstance(call, FunctionType) else None, getattr(value, "__dict__", None)


def _surroundings(function: FunctionType) -> list[Any]:
    """What a function takes from outside, but for what it may write to: a counter, a cache or a log is no setting."""
    steps = list(_instructions(function.__code__))
    assigned = {step.argval for step in steps if step.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    fills = any(step.opname == "STORE_SUBSCR" or step.argval in _FILLERS for step in steps)
    kinds = _CONSTANT if fills else (*_CONSTANT, list, dict, set)
    outside = dict(getclosurevars(function).nonlocals)
    for name in (step.argval for step in steps if step.opname == "LOAD_GLOBAL" and step.argval in function.__globals__):
        value = function.__globals__[name]
        if not isinstance(value, FunctionType) or value.__module__ == function.__module__:
            outside[name] = value
    return [value for name, value in outside.items() if name not in assigned and isinstance(value, kinds)]


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
