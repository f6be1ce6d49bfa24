"""From a series to its posterior."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from bayes_ur.advice.remedies import IN_A_FIT, with_remedies
from bayes_ur.core.checks import check_level, resolve_seed
from bayes_ur.core.errors import FailedRun, InputError
from bayes_ur.core.notes import listed, warn_of
from bayes_ur.core.options import DataOptions, pick, takes
from bayes_ur.core.regression import least_squares
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.screens.explosive import robust_fit
from bayes_ur.frequentist.screens.residual_checks import residual_doubts
from bayes_ur.models.choices import specify
from bayes_ur.models.engines import engine_for
from bayes_ur.models.failure import INSTEAD, likely_cause
from bayes_ur.models.options import FitOptions, ModelOptions, PosteriorOptions, SamplerOptions
from bayes_ur.models.posterior.groups import posterior_group
from bayes_ur.models.posterior.result import Posterior, posterior_of
from bayes_ur.models.specification import Sampler, Specification

FLOOR_SHARE = 0.01  # of the robust residual scale: the bound on σ that keeps the posterior proper on tied data
_LONG = {False: 5000, True: 300}  # periods from which a comparison's fit, filtered or not, needs a progress bar
# The options that the name of each Bayesian method settles.
_PLAIN = {"robust": False, "parametrisation": "pacf"}
_METHODS: dict[str, dict[str, Any]] = {
    "bayes": _PLAIN,
    "bayes_gaussian": _PLAIN | {"likelihood": "gaussian"},
    "bayes_regression": _PLAIN | {"parametrisation": "regression"},
    "bayes_robust": _PLAIN | {"robust": True},
}


@takes(FitOptions)
def fit(y: Any, *, level: float = 0.95, seed: int | None = None, **options: Unpack[FitOptions]) -> Posterior:
    """The posterior of ρ, the sum of the AR coefficients, and of ν, the tail weight of the shocks.

        y[t] = α + βt + u[t],    u is an AR(order) with partial autocorrelations φ,    1 − ρ = ∏(1 − φᵢ)
        its prediction errors, from the first observation on, are σ·Student-t(ν)
        φᵢ ~ Uniform(−1, 1),    ν ~ Uniform(0, nu_max = 20],    α and β flat,    p(σ) ∝ 1/σ

    For a real series, start with `robust=True`. Each keyword that ends in `_prior` takes an object of
    `bayes_ur.priors`.

    Parameters
    ----------
    y
        The series: a pandas Series, an array or the like.
    level
        The probability of the intervals that the result prints and exports, from 0.5 to 0.999.
    seed
        On one machine, the same seed gives the same numbers. By default it is fresh, and recorded.

    Returns
    -------
    Posterior
        The draws, with their summaries, forecasts, plots and exports.

    Examples
    --------
    >>> import bayes_ur as bu
    >>> post = bu.fit(bu.datasets.nelson_plosser()["real_gnp"], order=3, trend="ct", seed=1)
    >>> round(post.interval().estimate, 1)
    0.9
    """
    level, sample = check_level(level), make_sample(y, **pick(DataOptions, options))
    posterior = fit_sample(sample, *model_and_sampler(sample, options), resolve_seed(seed))
    warn_of(posterior.notes)
    return posterior.at_level(level)


@takes(PosteriorOptions)
def fit_method(method: str, sample: Sample, *, seed: int, **options: Unpack[PosteriorOptions]) -> Posterior:
    """The posterior of a Bayesian method in the registry. A comparison has its own words for the residuals."""
    for name, value in options.items():
        if value is not None and _METHODS[method].get(name, value) != value:
            raise InputError(
                f"{method} has {name}={_METHODS[method][name]!r}, so it cannot take {name}={value!r}. "
                f"The Bayesian methods are {listed(list(_METHODS))}."
            )
    model, sampler = model_and_sampler(sample, {**options, **_METHODS[method]})
    if sampler.progress is None and sample.length < _LONG[model.remembers]:
        sampler = replace(sampler, progress=False)
    return sample_posterior(sample, model, sampler, seed)


def model_and_sampler(sample: Sample, options: Mapping[str, Any]) -> tuple[Specification, Sampler]:
    """The checked model and sampler that the options name for this sample."""
    model = specify(**pick(ModelOptions, options), unknown_breaks=sample.terms.unknown_breaks)
    return model, model.sampler(**pick(SamplerOptions, options))


def fit_sample(sample: Sample, model: Specification, sampler: Sampler, seed: int) -> Posterior:
    """What `fit` returns for a checked sample and model. It warns of nothing."""
    posterior = sample_posterior(sample, model, sampler, seed)
    notes = (*posterior.notes, *residual_doubts(sample, model.traits, model.method))
    return replace(posterior, notes=with_remedies(notes, sample, "" if model.robust else IN_A_FIT))


def sample_posterior(sample: Sample, model: Specification, sampler: Sampler, seed: int) -> Posterior:
    """Run the model's sampler."""
    sample = model.dynamics.prepare(sample)
    try:
        floor = sigma_floor(sample, model)
        engine = engine_for(sample, model, floor)
        draws, statistics = engine.run(sampler, seed)
    except FailedRun as error:
        text = f"The sampler cannot explore the posterior of {sample.name}: {error}."
        raise FailedRun(text, likely_cause(sample), INSTEAD) from error
    except np.linalg.LinAlgError as error:
        text = f"{sample.name} changes too rarely for {model.method}: its ties leave the coefficients open."
        raise FailedRun(text, INSTEAD) from error
    group = posterior_group(draws, sample, model, sampler.chains)
    group.attrs.update(inference_library=engine.library, tuning_steps=sampler.tune, target_accept=sampler.target_accept)
    return posterior_of(group, statistics, sample, model, floor, seed)


def sigma_floor(sample: Sample, model: Specification) -> float:
    """σ's lower bound in the series' units: the sd of a rounding error, if that exceeds the usual small bound."""
    sizes, rows = np.abs(robust_fit(sample).residuals), least_squares(sample).rows
    moved = sample.values[rows] != sample.values[rows - 1]
    usual = FLOOR_SHARE * sample.scale * float(np.median(sizes[moved] if moved.any() else sizes)) / 0.6745
    return max(usual, (model.resolution or 0) / np.sqrt(12), sample.rounding * sample.scale)
