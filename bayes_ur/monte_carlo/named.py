"""The designs of each paper's simulations, and of the coverage map."""

import math
from collections.abc import Callable
from itertools import product
from typing import Any

from bayes_ur.core.checks import check_choice
from bayes_ur.monte_carlo.design import Design

_MAPPED = (0.8, 0.95, 1)


def designs(name: str) -> list[Design]:
    """A named set of designs.

    The papers' are "andrews_guggenberger", "chen_deo", "lucas", "shin_lee" and "thompson". The coverage map's are
    "coverage_map" and "coverage_map_stress".

    >>> designs("chen_deo")[0]
    Design(root=0.9, n=100)
    """
    check_choice("designs", name, SETS)
    return SETS[name]()


def _andrews_guggenberger() -> list[Design]:
    """Table 3, cases a to e. The variance equations' intercepts only set the scale, which no method sees."""
    volatilities: list[dict[str, Any]] = [
        {"garch": (0.05, 0.9)},
        {"garch": (0.15, 0.8)},
        {},
        {"garch": (0.25, 0.7)},
        {"arch": (0.3, 0.2, 0.2, 0.2)},
    ]
    return [Design(root=root, n=130, **case) for case, root in product(volatilities, (0.99, 0.9, 0.5, 0, -0.9))]


def _chen_deo() -> list[Design]:
    """Tables I to IV, then the AR(2) of Table V."""
    pairs = [(1.3, -0.4), (1.55, -0.6), (1.75, -0.76), (1.775, -0.78), (1.8, -0.8)]
    return [Design(root=root) for root in (0.9, 0.95, 0.99, 0.995, 1)] + [Design(ar=ar) for ar in pairs]


def _lucas() -> list[Design]:
    """Table 4.1: random walks, clean and with 5% additive outliers of standard deviation 5."""
    return [Design(root=1, n=n, additive_outliers=share) for n, share in product((50, 100, 200), (0, 0.05))]


def _shin_lee() -> list[Design]:
    """The designs of section 3 of Shin and Lee (2002)."""
    laws: list[dict[str, Any]] = [{}, {"errors": "t4"}, {"errors": "mixture", "mixture": (0.05, 5)}]
    dependence: list[dict[str, Any]] = [
        {},
        *({kind: value} for kind, value in product(("error_ar", "error_ma"), (0.8, 0.4, -0.4, -0.8))),
    ]
    cases = product((1, 0.95, 0.9), laws, dependence)
    return [Design(root=root, n=200, start="zero", **law, **errors) for root, law, errors in cases]


def _thompson() -> list[Design]:
    """Table 4, at c = 0 and −30. The text gives the mixture's wide part an sd of 6, but Table 2 fits 10."""
    dependence: list[dict[str, Any]] = [{}, {"error_ar": 0.3}, {"error_ma": -0.3}]
    cases = product((1, 0.7), ("normal", "double_exponential", "lognormal", "mixture"), dependence)
    return [Design(root=root, intercept=1, slope=1, start="zero", errors=law, **errors) for root, law, errors in cases]


def _coverage_map() -> list[Design]:
    """Eight kinds of error, each with the root that makes the true sum 0.8, 0.95 and 1."""
    kinds: dict[str, dict[str, Any]] = {
        "normal": {},
        "t3": {"errors": "t3"},
        "log-normal": {"errors": "lognormal"},
        "GARCH": {"garch": (0.25, 0.7)},
        "AR": {"error_ar": 0.3},
        "MA": {"error_ma": -0.5},
        "additive outliers": {"additive_outliers": 0.05},
        "innovative outliers": {"innovative_outliers": 0.05},
    }
    # 1 − ρ is proportional to 1 − root, and the design with root 0 gives the factor.
    return [
        Design(root=round(1 - (1 - rho) / (1 - Design(root=0, **errors).rho), 12), label=f"{kind}, ρ = {rho}", **errors)
        for (kind, errors), rho in product(kinds.items(), _MAPPED)
    ]


def _coverage_map_stress() -> list[Design]:
    """Three harder cases at the same ρ. The far start is 6 sd of the stationary law.

    A random walk has no mean to be far from: its start, at 6 sd of the shocks, only moves the whole series.
    """
    kinds: dict[str, Callable[[float], dict[str, Any]]] = {
        "far start": lambda rho: {"start": round(6 / math.sqrt(1 - rho**2 or 1), 1)},
        "variance break": lambda _: {"volatility_break": 4},
        "log-normal with SV": lambda _: {"errors": "lognormal", "stochastic_volatility": (0.95, 0.3)},
    }
    return [
        Design(root=rho, label=f"{kind}, ρ = {rho}", **settings(rho))
        for (kind, settings), rho in product(kinds.items(), _MAPPED)
    ]


SETS: dict[str, Callable[[], list[Design]]] = {
    "andrews_guggenberger": _andrews_guggenberger,
    "chen_deo": _chen_deo,
    "lucas": _lucas,
    "shin_lee": _shin_lee,
    "thompson": _thompson,
    "coverage_map": _coverage_map,
    "coverage_map_stress": _coverage_map_stress,
}
