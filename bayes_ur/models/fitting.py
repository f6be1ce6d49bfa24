"""From a series to its posterior."""

from dataclasses import replace
from typing import Any

import numpy as np

from bayes_ur.core.checks import resolve_seed
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import warn_of
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Order, Sample
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.screens.explosive import robust_fit
from bayes_ur.models import priors
from bayes_ur.models.choices import specify
from bayes_ur.models.engines import engine_for
from bayes_ur.models.posterior.doubts import residual_doubts
from bayes_ur.models.posterior.groups import posterior_group
from bayes_ur.models.posterior.result import Posterior, posterior_of
from bayes_ur.models.specification import Sampler, Specification

FLOOR_SHARE = 0.01  # of the robust residual scale: the bound on σ that keeps the posterior proper on tied data
_LONG = {False: 5000, True: 300}  # periods from which a comparison's fit, filtered or not, needs a progress bar
# The keywords of `specify` that make each Bayesian method of the registry.
_METHODS: dict[str, dict[str, Any]] = {
    "bayes": {},
    "bayes_gaussian": {"likelihood": "gaussian"},
    "bayes_regression": {"parametrisation": "regression"},
    "bayes_robust": {"robust": True},
}


def fit(
    y: Any,
    *,
    order: Order = None,
    trend: str = "c",
    robust: bool = False,
    likelihood: str | None = None,
    parametrisation: str = "pacf",
    volatility: str | None = None,
    moving_average: bool | None = None,
    recording_errors: bool | None = None,
    wide_start: bool | None = None,
    nu_max: float | None = None,
    nu_prior: priors.NuPrior | None = None,
    pacf_prior: priors.PacfPrior | None = None,
    skew_prior: priors.SkewPrior | None = None,
    volatility_prior: priors.VolatilityPrior | None = None,
    theta_prior: priors.ThetaPrior | None = None,
    outlier_prior: priors.OutlierPrior | None = None,
    break_prior: priors.BreakPrior | None = None,
    resolution: float | None = None,
    breaks: Any = None,
    max_breaks: int | None = None,
    slope_breaks: Any = None,
    seasonal: bool | int = False,
    regressors: Any = None,
    missing: str | None = None,
    exclude: Any = None,
    seed: int | None = None,
    draws: int | None = None,
    tune: int | None = None,
    chains: int | None = None,
    target_accept: float | None = None,
    cores: int | None = None,
    progress: bool | None = None,
) -> Posterior:
    """The posterior of ρ, the sum of the AR coefficients, and of ν, the tail weight of the shocks.

        y[t] = α + βt + u[t],    u is an AR(order) with partial autocorrelations φ,    1 − ρ = ∏(1 − φᵢ)
        its prediction errors, from the first observation on, are σ·Student-t(ν)
        φᵢ ~ Uniform(−1, 1),    ν ~ Uniform(0, nu_max = 20],    α and β flat,    p(σ) ∝ 1/σ

    - `robust=True` adds what real series have, with priors of its own: `likelihood="skew_t"`, `volatility="garch"`,
      `moving_average`, `recording_errors` and `wide_start`. Each can also be switched on, or off, by itself.
    - `likelihood="gaussian"` has normal errors. `parametrisation="regression"` is Lucas's model, with flat priors on
      the coefficients and the first `order` values as given, in which ρ can exceed 1.
    - `breaks="auto"` averages over up to `max_breaks` breaks at unknown dates.
    - Each keyword that ends in `_prior` takes an object of `bayes_ur.priors`.
    - `resolution` is the step in which the series was recorded, and bounds σ below.
    - `draws` and `tune` count for each chain. Their defaults, and `target_accept`'s, depend on the model.

    The other arguments mean what they do in `compare`.

    >>> import bayes_ur as bu
    >>> post = bu.fit(bu.datasets.nelson_plosser()["real_gnp"], order=3, trend="ct", seed=1)
    >>> round(post.interval().estimate, 1)
    0.9
    """
    model = specify(
        robust=robust, likelihood=likelihood, parametrisation=parametrisation, volatility=volatility,
        moving_average=moving_average, recording_errors=recording_errors, wide_start=wide_start,
        unknown_breaks=isinstance(breaks, str) and breaks == "auto", nu_max=nu_max, max_breaks=max_breaks,
        nu_prior=nu_prior, pacf_prior=pacf_prior, skew_prior=skew_prior, volatility_prior=volatility_prior,
        theta_prior=theta_prior, outlier_prior=outlier_prior, break_prior=break_prior, resolution=resolution,
    )  # fmt: skip
    sampler = model.sampler(
        draws=draws, tune=tune, chains=chains, target_accept=target_accept, cores=cores, progress=progress
    )
    sample = make_sample(
        y, order=order, trend=trend, breaks=breaks, slope_breaks=slope_breaks, seasonal=seasonal,
        regressors=regressors, missing=missing, exclude=exclude,
    )  # fmt: skip
    posterior = fit_sample(sample, model, sampler, resolve_seed(seed))
    warn_of(posterior.notes)
    return posterior


def fit_method(
    method: str,
    sample: Sample,
    *,
    seed: int,
    likelihood: str | None = None,
    volatility: str | None = None,
    moving_average: bool | None = None,
    recording_errors: bool | None = None,
    wide_start: bool | None = None,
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
    draws: int | None = None,
    tune: int | None = None,
    chains: int | None = None,
    target_accept: float | None = None,
    cores: int | None = None,
) -> Posterior:
    """The posterior of a Bayesian method in the registry. A comparison has its own words for the residuals."""
    given = {
        name: value
        for name, value in locals().items()
        if value is not None and name not in ("method", "sample", "seed")
    }
    settings = {name: given.pop(name, None) for name in ("draws", "tune", "chains", "target_accept", "cores")}
    model = specify(**(_METHODS[method] | given), unknown_breaks=sample.terms.unknown_breaks)
    sampler = model.sampler(**settings, progress=None if sample.length >= _LONG[model.remembers] else False)
    return sample_posterior(sample, model, sampler, seed)


def fit_sample(sample: Sample, model: Specification, sampler: Sampler, seed: int) -> Posterior:
    """What `fit` returns for a checked sample and model. It warns of nothing."""
    posterior = sample_posterior(sample, model, sampler, seed)
    return replace(posterior, notes=(*posterior.notes, *residual_doubts(sample, model)))


def sample_posterior(sample: Sample, model: Specification, sampler: Sampler, seed: int) -> Posterior:
    """Run the model's sampler."""
    sample = model.dynamics.prepare(sample)
    try:
        floor = sigma_floor(sample, model)
        engine = engine_for(sample, model, floor)
        draws, statistics = engine.run(sampler, seed)
    except np.linalg.LinAlgError as error:
        raise InputError(
            f"{sample.name} changes too rarely for {model.method}: its ties leave the coefficients open. "
            "Use rlrt, chr or grid_bootstrap instead."
        ) from error
    group = posterior_group(draws, sample, model, sampler.chains)
    group.attrs.update(inference_library=engine.library, tuning_steps=sampler.tune, target_accept=sampler.target_accept)
    return posterior_of(group, statistics, sample, model, floor, seed)


def sigma_floor(sample: Sample, model: Specification) -> float:
    """σ's lower bound in the series' units: the sd of a rounding error, if that exceeds the usual small bound."""
    sizes, rows = np.abs(robust_fit(sample).residuals), least_squares(sample).rows
    moved = sample.values[rows] != sample.values[rows - 1]
    usual = FLOOR_SHARE * sample.scale * float(np.median(sizes[moved] if moved.any() else sizes)) / 0.6745
    return max(usual, (model.resolution or 0) / np.sqrt(12), sample.rounding * sample.scale)
