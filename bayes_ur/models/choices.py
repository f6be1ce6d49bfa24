"""From the keywords of `fit` to the parts of a model. A keyword that would have no effect is refused."""

from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from bayes_ur.core.checks import check_choice, check_number
from bayes_ur.core.errors import Declined, InputError
from bayes_ur.models import priors
from bayes_ur.models.components.base import Part
from bayes_ur.models.components.breaks import UnknownBreaks
from bayes_ur.models.components.dynamics import MovingAverage, Pacf, Regression
from bayes_ur.models.components.observation import RecordingErrors, WideStart
from bayes_ur.models.components.shocks import LOWEST_SKEWED_NU, Normal, SkewT, StudentT
from bayes_ur.models.components.volatility import Garch
from bayes_ur.models.specification import Specification

T = TypeVar("T")


def specify(
    *,
    robust: bool = False,
    likelihood: str | None = None,
    parametrisation: str = "pacf",
    volatility: str | None = None,
    moving_average: bool | None = None,
    recording_errors: bool | None = None,
    wide_start: bool | None = None,
    unknown_breaks: bool = False,
    nu_max: float | None = None,
    max_breaks: int | None = None,
    nu_prior: priors.NuPrior | None = None,
    pacf_prior: priors.PacfPrior | None = None,
    skew_prior: priors.SkewPrior | None = None,
    volatility_prior: priors.VolatilityPrior | None = None,
    theta_prior: priors.ThetaPrior | None = None,
    outlier_prior: priors.OutlierPrior | None = None,
    break_prior: priors.BreakPrior | None = None,
    resolution: float | None = None,
) -> Specification:
    """The model that `fit`'s arguments name."""
    robust = _switch("robust", robust, False)
    likelihood = ("skew_t" if robust else "student_t") if likelihood is None else likelihood
    volatility = ("garch" if robust else "constant") if volatility is None else volatility
    check_choice("likelihood", likelihood, ("student_t", "gaussian", "skew_t"))
    check_choice("parametrisation", parametrisation, ("pacf", "regression"))
    check_choice("volatility", volatility, ("constant", "garch"))
    moves, errs = (
        _switch("moving_average", moving_average, robust),
        _switch("recording_errors", recording_errors, robust),
    )
    if max_breaks is not None:
        if not unknown_breaks:
            raise InputError('max_breaks bounds the search for breaks, so it needs breaks="auto" (--break auto).')
        break_prior = replace(_prior("break_prior", break_prior, priors.BreakPrior), max_breaks=max_breaks)
    skew = _prior_if(likelihood == "skew_t", "skew_prior", skew_prior, priors.SkewPrior, 'likelihood="skew_t"')
    garch = _prior_if(
        volatility == "garch", "volatility_prior", volatility_prior, priors.VolatilityPrior, 'volatility="garch"'
    )
    theta = _prior_if(moves, "theta_prior", theta_prior, priors.ThetaPrior, "moving_average=True")
    share = _prior_if(errs, "outlier_prior", outlier_prior, priors.OutlierPrior, "recording_errors=True")
    breaks = _prior_if(unknown_breaks, "break_prior", break_prior, priors.BreakPrior, 'breaks="auto"')
    usual = priors.ArcsinePacf() if robust else priors.ArcsinePacf(shrink=None) if breaks else priors.UniformPacf()
    model = Specification(
        dynamics=_dynamics(parametrisation, pacf_prior, usual),
        shocks=_shocks(likelihood, nu_max, nu_prior, skew, LOWEST_SKEWED_NU if robust or skew else 0.0),
        volatility=Garch(garch) if garch else Part(),
        moving_average=MovingAverage(theta) if theta else Part(),
        observation=RecordingErrors(share) if share else Part(),
        start=WideStart() if _switch("wide_start", wide_start, robust) else Part(),
        breaks=UnknownBreaks(breaks) if breaks else Part(),
        resolution=None if resolution is None else check_number("resolution", resolution, 0),
        robust=robust,
    )
    richer = robust or skew or any(part is not model.breaks for part in model.further_parts)
    if parametrisation == "regression" and richer:
        raise InputError(
            'The parts of the robust model need parametrisation="pacf": the regression takes none of them.'
        )
    if breaks and (richer or parametrisation == "regression"):
        why = "their sampler needs partial autocorrelations, and plain Gaussian or Student-t errors."
        raise Declined(model.method if robust else "This model", "breaks at unknown dates", why)
    return model


def _switch(name: str, value: Any, usual: bool) -> bool:
    if not isinstance(value, bool | np.bool_ | None):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return usual if value is None else bool(value)


def _prior(name: str, given: T | None, kind: type[T]) -> T:
    if given is not None and not isinstance(given, kind):
        raise InputError(f"{name} must be a bayes_ur.priors.{kind.__name__}, not {given!r}.")
    return given or kind()


def _prior_if(on: bool, name: str, given: T | None, kind: type[T], switch: str) -> T | None:
    """The prior of a part that is on."""
    if given is not None and not on:
        raise InputError(f"{name} would have no effect: its part of the model is off. Add {switch}.")
    return _prior(name, given, kind) if on else None


def _dynamics(parametrisation: str, prior: priors.PacfPrior | None, usual: priors.PacfPrior) -> Pacf | Regression:
    if not isinstance(prior, priors.PacfPrior | None):
        raise InputError(f"pacf_prior must be one such as bayes_ur.priors.UniformPacf(lower=0), not {prior!r}.")
    if parametrisation == "pacf":
        return Pacf(prior or usual)
    if prior:
        raise InputError("The regression has a flat prior on its coefficients, so it takes no pacf_prior.")
    return Regression()


def _shocks(
    likelihood: str, nu_max: float | None, prior: priors.NuPrior | None, skew: priors.SkewPrior | None, lowest: float
) -> Normal:
    if not isinstance(prior, priors.NuPrior | None):
        raise InputError(f"nu_prior must be a prior for ν, such as bayes_ur.priors.GammaNu(), not {prior!r}.")
    if nu_max is not None:
        if prior:
            raise InputError("Give nu_max or nu_prior, not both: nu_max is short for the uniform prior.")
        prior = priors.UniformNu(check_number("nu_max", nu_max, lowest + 0.5, 1e6, ends="[]"), lowest)
    if likelihood == "gaussian":
        if prior:
            raise InputError("Gaussian errors have no ν, so they take no nu_max or nu_prior.")
        return Normal()
    prior = prior or priors.UniformNu(lower=lowest)
    if not skew:
        return StudentT(prior)
    if prior.law.lower < lowest and prior.law.quantile(0.99) <= lowest:
        raise InputError(f"Skewed shocks need ν of at least {lowest:g} to have a mean, which {prior} does not allow.")
    if isinstance(prior, priors.UniformNu):
        prior = replace(prior, lower=max(prior.lower, lowest))
    return SkewT(prior, skew)
