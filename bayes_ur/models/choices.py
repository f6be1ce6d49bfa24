"""From the keywords of `fit` to the parts of a model. A keyword that would have no effect is refused."""

from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from bayes_ur.core.checks import check_choice, check_number
from bayes_ur.core.errors import Declined, InputError
from bayes_ur.models import priors
from bayes_ur.models.components.base import Part
from bayes_ur.models.components.breaks import UnknownBreaks
from bayes_ur.models.components.dynamics import Pacf, Regression
from bayes_ur.models.components.registry import FURTHER, ROBUST
from bayes_ur.models.components.shocks import LOWEST_SKEWED_NU, Normal, SkewT, StudentT
from bayes_ur.models.options import PartOptions
from bayes_ur.models.priors.distributions import with_plain_priors
from bayes_ur.models.specification import Specification

_ON_RHO = (priors.UniformRho, priors.BetaRho, priors.HalfLife, priors.RhoDistribution)


def specify(*, unknown_breaks: bool = False, varying: bool = False, **options: Unpack[PartOptions]) -> Specification:
    """The model that these options name. `unknown_breaks` says that the data's options had `breaks="auto"`."""
    given = with_plain_priors({name: value for name, value in options.items() if value is not None})
    given |= {"unknown_breaks": unknown_breaks, "varying": varying}
    robust = _switched("robust", given.get("robust", False))
    likelihood = given.get("likelihood", "skew_t" if robust else "student_t")
    parametrisation = given.get("parametrisation", "pacf")
    check_choice("likelihood", likelihood, ("student_t", "gaussian", "skew_t"))
    check_choice("parametrisation", parametrisation, ("pacf", "regression"))
    if "max_breaks" in given:
        if not unknown_breaks:
            raise InputError('max_breaks bounds the search for breaks, so it needs breaks="auto" (--break auto).')
        given["break_prior"] = replace(_prior(UnknownBreaks, given, on=True), max_breaks=given["max_breaks"])
    skew, further = _prior(SkewT, given, on=likelihood == "skew_t"), _further_parts(given, robust)
    usual = (
        priors.ArcsinePacf() if robust else priors.ArcsinePacf(shrink=None) if unknown_breaks else priors.UniformPacf()
    )
    lowest_nu = LOWEST_SKEWED_NU if robust or skew else 0.0
    model = Specification(
        _dynamics(parametrisation, _persistence_prior(given), usual),
        _shocks(likelihood, given.get("nu_max"), given.get("nu_prior"), skew, lowest_nu),
        resolution=check_number("resolution", given["resolution"], 0) if "resolution" in given else None,
        robust=robust,
        **further,
    )
    if model.path and unknown_breaks:
        raise Declined(
            model.method, "breaks at unknown dates", "NUTS cannot move a date. Give the dates as breaks=[...]."
        )
    if model.path and parametrisation == "regression":
        raise InputError('A ρ that varies needs parametrisation="pacf": its path is that of a partial autocorrelation.')
    if parametrisation == "regression" and (robust or model.features):
        raise InputError(
            'The parts of the robust model need parametrisation="pacf": the regression takes none of them.'
        )
    if unknown_breaks and (robust or model.features or parametrisation == "regression"):
        why = "their sampler needs partial autocorrelations, and plain Gaussian or Student-t errors."
        raise Declined(model.method if robust else "This model", "breaks at unknown dates", why)
    return model


def _further_parts(given: dict[str, Any], robust: bool) -> dict[str, Part]:
    """The parts that are switched on, by their slots."""
    usual = {kind.switch.keyword: kind.switch.on for kind in ROBUST if robust}
    found = {}
    for kind in FURTHER:
        keyword, on, off = kind.switch
        value = given.get(keyword, usual.get(keyword, off))
        if isinstance(off, str):
            check_choice(keyword, value, (off, *(each.switch.on for each in FURTHER if each.slot == kind.slot)))
        else:
            value = _switched(keyword, value)
        prior = _prior(kind, given, on=value == on)
        if value == on:
            found[kind.slot] = kind(*filter(None, [prior]))
    return found


def _switched(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def _prior(part: type[Part], given: dict[str, Any], *, on: bool) -> Any:
    """The prior that was given for a part that is on, or its default. It is None if the part is off or has none."""
    name = part.prior_keyword
    if name not in given:
        return part.prior_kind() if on and name else None
    if not on:
        switch = f"{part.switch.keyword}={part.switch.on!r}".replace("unknown_breaks=True", "breaks='auto'")
        raise InputError(f"{name} would have no effect: its part of the model is off. Add {switch}.".replace("'", '"'))
    if not isinstance(given[name], part.prior_kind):
        raise InputError(f"{name} must be a bayes_ur.priors.{part.prior_kind.__name__}, not {given[name]!r}.")
    return given[name]


def _persistence_prior(given: dict[str, Any]) -> priors.PacfPrior | None:
    """The prior that was given for ρ or for the partial autocorrelations, of which each implies the other."""
    on_pacf, on_rho = given.get("pacf_prior"), given.get("rho_prior")
    if not isinstance(on_pacf, priors.PacfPrior | None):
        raise InputError(
            f"pacf_prior must be one such as bayes_ur.priors.UniformPacf(lower=0), not {on_pacf!r}. A distribution for "
            "ρ goes into rho_prior."
        )
    if not isinstance(on_rho, (*_ON_RHO, type(None))):
        raise InputError(
            "rho_prior must be a distribution of PyMC or SciPy, or a prior for ρ such as bayes_ur.priors.HalfLife(8), "
            f"not {on_rho!r}. A prior for the partial autocorrelations goes into pacf_prior."
        )
    if on_pacf and on_rho:
        raise InputError("Give rho_prior or pacf_prior, not both: each settles the other.")
    return on_pacf or on_rho


def _dynamics(parametrisation: str, prior: priors.PacfPrior | None, usual: priors.PacfPrior) -> Pacf | Regression:
    if parametrisation == "pacf":
        return Pacf(prior or usual)
    if prior:
        raise InputError("The regression has a flat prior on its coefficients, so it takes no pacf_prior or rho_prior.")
    return Regression()


def _shocks(
    likelihood: str, nu_max: float | None, prior: priors.NuPrior | None, skew: priors.SkewPrior | None, lowest: float
) -> Normal:
    if not isinstance(prior, priors.NuPrior | None):
        raise InputError(
            "nu_prior must be a distribution of PyMC or SciPy, or a prior for ν such as bayes_ur.priors.GammaNu(), "
            f"not {prior!r}."
        )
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
