"""Checks of single arguments, so that each kind of mistake gets the same message everywhere."""

import math
import os
import secrets
from collections.abc import Collection
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

from bayes_ur.core.errors import InputError


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    """Refuse a value that is not one of `choices`."""
    if isinstance(value, str) and value in choices:
        return
    near = get_close_matches(str(value).lower(), list(choices), n=1)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.{hint}")


def check_count(name: str, value: Any, low: int, high: float = math.inf) -> int:
    """Return `value` as a whole number in [low, high]."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        span = f"of at least {low}" if high == math.inf else f"from {low} to {high:,}"
        raise InputError(f"{name} must be a whole number {span}, not {value!r}.")
    return int(value)


def check_number(name: str, value: Any, low: float = -math.inf, high: float = math.inf, *, ends: str = "()") -> float:
    """Return `value` as a float between `low` and `high`; `ends` says which of them are allowed, as in "(]"."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if (low < number or (ends[0] == "[" and number == low)) and (
            number < high or (ends[1] == "]" and number == high)
        ):
            return number
    raise InputError(f"{name} must be a number in {ends[0]}{low:g}, {high:g}{ends[1]}, not {value!r}.")


def check_level(level: Any) -> float:
    """Return the probability level of an interval."""
    if isinstance(level, Real) and 50 <= float(level) < 100:
        raise InputError(f"level is a probability: write {float(level) / 100:g}, not {level!r}.")
    return check_number("level", level, 0.5, 0.999, ends="[]")


def resolve_seed(seed: Any) -> int:
    """Return the given seed, or a fresh one that is short enough to type again."""
    return secrets.randbits(31) if seed is None else check_count("seed", seed, 0, 2**63 - 1)


def sampler_seed(seed: int) -> int:
    """The seed from which a Markov chain starts.

    Its draws differ between processors. The tests imitate another processor by setting BAYES_UR_SEED_SHIFT.
    """
    return seed + int(os.environ.get("BAYES_UR_SEED_SHIFT", "0"))
