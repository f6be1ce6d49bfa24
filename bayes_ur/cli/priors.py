"""Priors as they are written on the command line, such as gamma:2,0.1."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from bayes_ur.cli.values import parse_value
from bayes_ur.core.errors import InputError


class WrittenPrior(NamedTuple):
    """What a prior's flag takes, and the name in `bayes_ur.priors` of each family that can stand before the colon."""

    forms: str
    families: Mapping[str, str]
    arguments: Callable[..., tuple[Any, ...]] = lambda *numbers: numbers


WRITTEN_PRIORS = {
    "nu_prior": WrittenPrior(
        "uniform:UPPER[,LOWER], exponential:MEAN, gamma:SHAPE,RATE or fixed:VALUE",
        {"uniform": "UniformNu", "exponential": "ExponentialNu", "gamma": "GammaNu", "fixed": "FixedNu"},
    ),
    "rho_prior": WrittenPrior(
        "uniform:LOWER, beta:A,B[,LOWER] or half-life:MEDIAN[,SHARPNESS]",
        {"uniform": "UniformRho", "beta": "BetaRho", "half-life": "HalfLife"},
    ),
    "pacf_prior": WrittenPrior(
        "uniform:LOWER, beta:A,B[,LOWER], arcsine:LOWER, uniform-rho:LOWER, beta-rho:A,B or half-life:MEDIAN",
        {"uniform": "UniformPacf", "beta": "BetaPacf", "arcsine": "ArcsinePacf"}
        | {"uniform-rho": "UniformRho", "beta-rho": "BetaRho", "half-life": "HalfLife"},
    ),
    "skew_prior": WrittenPrior("SCALE[,DF] of x, where λ = 0.98·tanh x", {"": "SkewPrior"}),
    "volatility_prior": WrittenPrior(
        "A,B,A,B: the Beta shapes of α, then of β", {"": "VolatilityPrior"}, lambda a, b, c, d: ((a, b), (c, d))
    ),
    "theta_prior": WrittenPrior("A,B: the Beta shapes of (1 + θ)/2", {"": "ThetaPrior"}),
    "outlier_prior": WrittenPrior("A,B: the Beta shapes of the share of recording errors", {"": "OutlierPrior"}),
    "omega_prior": WrittenPrior("SCALE of its half-normal law", {"": "OmegaPrior"}),
    "break_prior": WrittenPrior("MAX_BREAKS[,COUNT_RATIO,SHIFT_SD,SLOPE_SD,SHORTEST_REGIME]", {"": "BreakPrior"}),
}


def split_priors(model: Mapping[str, Any]) -> tuple[dict[str, Any], list[tuple[str, Any]]]:
    """The model's flags without the priors, and each prior that was written, with its keyword."""
    rest = {name: value for name, value in model.items() if name not in WRITTEN_PRIORS}
    return rest, [(name, _parse(name, text)) for name in WRITTEN_PRIORS for text in model.get(name, ())]


def model_keywords(model: Mapping[str, Any]) -> dict[str, Any]:
    """The model's flags as the library takes them, for a command that fits one model."""
    rest, priors = split_priors(model)
    return rest | dict(priors)  # as with any flag, the last of several counts


def _parse(keyword: str, text: str) -> Any:
    from bayes_ur.models import priors

    forms, families, arguments = WRITTEN_PRIORS[keyword]
    name, _, written = ("", "", text) if "" in families else text.partition(":")
    numbers = [parse_value(number) for number in written.split(",")] if written else []
    try:
        if not any(isinstance(number, str) for number in numbers):
            return getattr(priors, families[name.strip().lower()])(*arguments(*numbers))
    except (KeyError, TypeError):
        pass
    raise InputError(f"--{keyword.replace('_', '-')} takes {forms}, not {text!r}.")
