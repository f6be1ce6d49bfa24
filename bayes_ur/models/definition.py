"""The plain model, written out in PyMC: an autoregression in its partial autocorrelations φ, with Student-t errors.

    y[t] = α + βt + u[t],    u is an AR(p) that starts from its stationary law,    1 − ρ = ∏(1 − φᵢ)

This is `post.model` of a default `fit`. `build` adds gaps, other priors and the robust model's parts.
"""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayes_ur.core.sample import Sample
from bayes_ur.models.priors import UniformNu, UniformPacf
from bayes_ur.models.specification import Specification
from bayes_ur.models.symbolic import (
    durbin_levinson,
    empty_model,
    flat_terms,
    name_in_series_units,
    prediction_errors,
    shock_scale,
)


def plain_model(sample: Sample, model: Specification, floor: float) -> pm.Model:
    """The model of the standardised series. `floor` is σ's lower bound, in the units of the series."""
    y, p = sample.standardised, sample.order
    terms = sample.terms.matrix(sample.length)  # a column each for α, β, and any breaks, seasons and regressors
    nu_prior, pacf_prior = model.keywords()["nu_prior"], model.keywords()["pacf_prior"]

    with empty_model(sample, slice(p, None)) as built:
        # The priors: uniform for ν and for each φ, and p(σ) ∝ 1/σ. A unit root is φ₁ = 1.
        nu = pm.Uniform("nu", nu_prior.lower, nu_prior.upper)
        pacf = pm.Uniform("pacf", np.array([pacf_prior.lower] + [-1.0] * (p - 1)), 1, dims="lag")
        rho = pm.Deterministic("rho", 1 - pt.prod(1 - pacf))
        sigma = shock_scale(floor, sample)

        # Period t is predicted from the min(t, p) values before it, so the first p errors are wider than σ.
        ar, widths = durbin_levinson(pacf, p)
        known = np.minimum(np.arange(sample.length), p)
        y_errors = prediction_errors(y, ar[known], sample) / widths[known]
        term_errors = (prediction_errors(terms.T, ar[known], sample) / widths[known]).T

        # The coefficients of the terms have a flat prior. What they leave of the errors is σ·Student-t(ν).
        coefficients = flat_terms(y_errors, term_errors, sigma, sample, sample.removed)
        errors = y_errors - term_errors @ coefficients
        first = pm.logp(pm.StudentT.dist(nu, sigma=sigma), errors[:p]) - pt.log(widths[:p])
        pm.Potential("start_and_gaps", first.sum())

        # The later periods are observed as changes, in the units of the series, for PyMC's predictive checks.
        change = np.diff(sample.values)[p - 1 :]
        expected = change - errors[p:] * sample.scale
        pm.StudentT("change", nu, mu=expected, sigma=sigma * sample.scale, observed=change, dims="time")

        name_in_series_units({"rho": rho, "ar": ar[p], "sigma": sigma, "terms": coefficients}, sample, model)
    return built


def is_plain(sample: Sample, model: Specification) -> bool:
    """Whether `plain_model` is this model: Student-t errors, uniform priors, no further part and no gap."""
    priors = [type(model.keywords().get(name)) for name in ("nu_prior", "pacf_prior")]
    return priors == [UniformNu, UniformPacf] and not (model.features or model.further_parts or sample.has_gaps)
