"""The options that choose a model, and those that steer its sampler. Importing them loads nothing heavy."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, TypedDict

from bayes_ur.core.options import DataOptions, Option

if TYPE_CHECKING:
    from bayes_ur.models import priors


class ModelOptions(TypedDict, total=False):
    """The parts of a model and their priors. `specify` checks them."""

    robust: Annotated[
        bool,
        Option(
            "Allow for skew, changing volatility, an MA term, recording errors and a far first value. Each of these "
            "parts can also be switched on or off by itself.",
            False,
        ),
    ]
    likelihood: Annotated[
        Literal["student_t", "skew_t", "gaussian"] | None,
        Option("The law of the shocks. By default Student-t, and skewed in the robust model."),
    ]
    parametrisation: Annotated[
        Literal["pacf", "regression"],
        Option(
            "The regression is Lucas's model, with flat priors on the coefficients and the first values as given, in "
            "which ρ can exceed 1.",
            "pacf",
        ),
    ]
    volatility: Annotated[Literal["constant", "garch"] | None, Option("Whether the scale of the shocks changes.")]
    moving_average: Annotated[bool | None, Option("Whether the model has an MA(1) term.")]
    recording_errors: Annotated[bool | None, Option("Whether a value may be a one-off spike that the series forgets.")]
    wide_start: Annotated[bool | None, Option("Whether the first value may lie far from the mean.")]
    nu_max: Annotated[float | None, Option("The upper bound of the uniform prior on ν. By default 20.")]
    max_breaks: Annotated[int | None, Option("The most breaks that a search for them allows. By default 3.")]
    resolution: Annotated[float | None, Option("The step in which the series was recorded, which bounds σ below.")]
    nu_prior: Annotated[Any, Option("The prior on the tail weight ν, which may be a PyMC or SciPy distribution.")]
    rho_prior: Annotated[Any, Option("The prior on ρ itself, which may be a PyMC or SciPy distribution.")]
    pacf_prior: Annotated["priors.PacfPrior | None", Option("The prior on the partial autocorrelations, or on ρ.")]
    skew_prior: Annotated["priors.SkewPrior | None", Option("The prior on the skew λ.")]
    volatility_prior: Annotated["priors.VolatilityPrior | None", Option("The prior on the GARCH parameters.")]
    theta_prior: Annotated["priors.ThetaPrior | None", Option("The prior on the MA coefficient θ.")]
    outlier_prior: Annotated["priors.OutlierPrior | None", Option("The prior on the share of recording errors.")]
    break_prior: Annotated["priors.BreakPrior | None", Option("The prior on breaks at unknown dates.")]


class PathOptions(TypedDict, total=False):
    """The options of a ρ that varies."""

    omega_prior: Annotated[
        "priors.OmegaPrior | None", Option("The prior on ω, the size of the changes in a ρ that varies.")
    ]


class PartOptions(ModelOptions, PathOptions, total=False):
    """The options of every part."""


class SamplerOptions(TypedDict, total=False):
    """How the sampler runs. `Sampler` checks them."""

    draws: Annotated[int | None, Option("The draws of each chain. The default depends on the model.")]
    tune: Annotated[int | None, Option("The tuning steps of each chain. The default depends on the model.")]
    chains: Annotated[int | None, Option("The number of chains. By default 4.")]
    target_accept: Annotated[
        float | None, Option("The acceptance rate that tuning aims at. Raise it against divergences.")
    ]
    cores: Annotated[int | None, Option("The chains that run at once. By default all of them.")]
    progress: Annotated[bool | None, Option("Whether to show progress. By default on a terminal or in a notebook.")]


class PosteriorOptions(ModelOptions, SamplerOptions, total=False):
    """The options of a Bayesian method, which gets its sample ready made."""


class FitOptions(DataOptions, PosteriorOptions, total=False):
    """All three groups."""


class SensitivityOptions(FitOptions, PathOptions, total=False):
    """The options of `fit` and of the path."""


class VaryingOptions(SensitivityOptions, total=False):
    """The options of `fit` and of the path, with the parts of the robust model on by default."""

    robust: Annotated[
        bool,
        Option("False switches off skew, changing volatility, the MA term, recording errors and the wide start.", True),
    ]
