"""What `fit` and `sensitivity` share: the parts of the model, priors written as text, and the sampler's options."""

from dataclasses import dataclass
from typing import Annotated, Any

from bayes_ur.cli.options import option, parse_value
from bayes_ur.core.errors import InputError

# What each prior's option takes.
FORMS = {
    "nu_prior": "uniform:UPPER[,LOWER], exponential:MEAN, gamma:SHAPE,RATE or fixed:VALUE",
    "pacf_prior": "uniform:LOWER, beta:A,B[,LOWER], arcsine:LOWER, uniform-rho:LOWER, beta-rho:A,B or half-life:MEDIAN",
    "skew_prior": "SCALE[,DF] of x, where λ = 0.98·tanh x",
    "volatility_prior": "A,B,A,B: the Beta shapes of α, then of β",
    "theta_prior": "A,B: the Beta shapes of (1 + θ)/2",
    "outlier_prior": "A,B: the Beta shapes of the share of recording errors",
    "break_prior": "MAX_BREAKS[,COUNT_RATIO,SHIFT_SD,SLOPE_SD,SHORTEST_REGIME]",
}


class _Given:
    def keywords(self) -> dict[str, Any]:
        """Those that were given."""
        return {name: value for name, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class Parts(_Given):
    """The keywords of `fit` that choose the parts of the model."""

    robust: Annotated[
        bool, option(None, "Allow for skew, volatility, an MA term and recording errors.", "--robust")
    ] = False
    likelihood: Annotated[str | None, option("student_t|skew_t|gaussian", "The law of the errors.")] = None
    volatility: Annotated[str | None, option("constant|garch", "Whether the scale of the errors changes.")] = None
    moving_average: Annotated[bool | None, option(None, "An MA term.", "--moving-average/--no-moving-average")] = None
    recording_errors: Annotated[
        bool | None, option(None, "Values that were recorded wrongly.", "--recording-errors/--no-recording-errors")
    ] = None
    wide_start: Annotated[bool | None, option(None, "A far first value.", "--wide-start/--no-wide-start")] = None


@dataclass(frozen=True)
class Sampling(_Given):
    """The keywords of `fit` that steer the sampler, and bound σ."""

    resolution: Annotated[float | None, option("STEP", "The step in which the series is recorded; bounds σ.")] = None
    draws: Annotated[int | None, option("N", "Draws of each chain. The default depends on the model.")] = None
    tune: Annotated[int | None, option("N", "Tuning steps of each chain.")] = None
    chains: Annotated[int | None, option("N", "Default: 4.")] = None
    target_accept: Annotated[float | None, option("P", "Raise it against divergences.")] = None
    cores: Annotated[int | None, option("N", "Chains that run at once. Default: one for each core.")] = None


def prior_option(keyword: str, more: str = "") -> Any:
    """The help of a prior's option."""
    return option("PRIOR", f"{FORMS[keyword]}.{more}")


def parse_prior(keyword: str, text: str) -> Any:
    """The prior for a keyword of `fit`, from text such as "gamma:2,0.1"."""
    from bayes_ur.models import priors

    families: dict[str, dict[str, Any]] = {
        "nu_prior": {
            "uniform": priors.UniformNu, "exponential": priors.ExponentialNu, "gamma": priors.GammaNu,
            "fixed": priors.FixedNu,
        },
        "pacf_prior": {
            "uniform": priors.UniformPacf, "beta": priors.BetaPacf, "arcsine": priors.ArcsinePacf,
            "uniform-rho": priors.UniformRho, "beta-rho": priors.BetaRho, "half-life": priors.HalfLife,
        },
        "skew_prior": {"": priors.SkewPrior},
        "volatility_prior": {"": lambda a, b, c, d: priors.VolatilityPrior((a, b), (c, d))},
        "theta_prior": {"": priors.ThetaPrior},
        "outlier_prior": {"": priors.OutlierPrior},
        "break_prior": {"": priors.BreakPrior},
    }  # fmt: skip
    name, _, arguments = ("", "", text) if "" in families[keyword] else text.partition(":")
    numbers = [parse_value(number) for number in arguments.split(",")] if arguments else []
    try:
        if not any(isinstance(number, str) for number in numbers):
            return families[keyword][name.strip().lower()](*numbers)
    except (KeyError, TypeError):
        pass
    raise InputError(f"--{keyword.replace('_', '-')} takes {FORMS[keyword]}, not {text!r}.")
