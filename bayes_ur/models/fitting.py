"""From a series to its posterior."""

from typing import Any

import numpy as np
import xarray as xr

from bayes_ur.core.checks import resolve_seed
from bayes_ur.core.door import make_sample
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import warn_of
from bayes_ur.core.sample import Order, Sample
from bayes_ur.core.version import __version__
from bayes_ur.frequentist.screens.explosive import beyond_unit_root
from bayes_ur.models.fast.layout import make_problem
from bayes_ur.models.fast.sampling import run_chains
from bayes_ur.models.posterior.diagnostics import diagnose, sampler_doubts, skew_doubts, tie_doubts
from bayes_ur.models.posterior.parameters import Parameters
from bayes_ur.models.posterior.predictive import predicted_rows
from bayes_ur.models.posterior.result import Posterior
from bayes_ur.models.posterior.storage import plain_labels
from bayes_ur.models.priors import NuPrior, PacfPrior
from bayes_ur.models.specification import METHODS, Sampler, Specification, specify

_LONG = 5000  # observations from which one of a comparison's fits takes long enough to need a progress bar


def fit(
    y: Any,
    *,
    order: Order = None,
    trend: str = "c",
    likelihood: str = "student_t",
    parametrisation: str = "pacf",
    nu_max: float | None = None,
    nu_prior: NuPrior | None = None,
    pacf_prior: PacfPrior | None = None,
    resolution: float | None = None,
    breaks: Any = None,
    seasonal: bool | int = False,
    seed: int | None = None,
    draws: int = Sampler.draws,
    tune: int = Sampler.tune,
    chains: int = Sampler.chains,
    target_accept: float = Sampler.target_accept,
    cores: int | None = None,
    progress: bool | None = None,
) -> Posterior:
    """The posterior of ρ, the sum of the AR coefficients, and of ν, the tail weight of the shocks.

        y[t] = α + βt + u[t],    u is an AR(order) with partial autocorrelations φ,    1 − ρ = ∏(1 − φᵢ)
        its prediction errors, from the first observation on, are σ·Student-t(ν)
        φᵢ ~ Uniform(−1, 1),    ν ~ Uniform(0, nu_max = 20],    α and β flat,    p(σ) ∝ 1/σ

    `likelihood="gaussian"` has normal errors. `parametrisation="regression"` is Lucas's model, with flat priors on
    the coefficients and the first `order` values as given, in which ρ can exceed 1. `nu_prior` and `pacf_prior` take
    the objects of `bayes_ur.priors`. `resolution` is the step in which the series was recorded, and bounds σ below.
    `draws` and `tune` count for each chain. The other arguments mean what they do in `compare`.

    >>> import bayes_ur as bu
    >>> post = bu.fit(bu.datasets.nelson_plosser()["real_gnp"], order=3, trend="ct", seed=1)
    >>> round(post.interval().estimate, 1)
    0.9
    """
    model = specify(likelihood, parametrisation, nu_max, nu_prior, pacf_prior, resolution)
    sampler, seed = Sampler(draws, tune, chains, target_accept, cores, progress), resolve_seed(seed)
    sample = make_sample(y, order=order, trend=trend, breaks=breaks, seasonal=seasonal)
    posterior = sample_posterior(sample, model, sampler, seed)
    warn_of(posterior.notes)
    return posterior


def fit_method(
    method: str,
    sample: Sample,
    *,
    seed: int,
    likelihood: str | None = None,
    nu_max: float | None = None,
    nu_prior: NuPrior | None = None,
    pacf_prior: PacfPrior | None = None,
    resolution: float | None = None,
    draws: int = Sampler.draws,
    tune: int = Sampler.tune,
    chains: int = Sampler.chains,
    target_accept: float = Sampler.target_accept,
    cores: int | None = None,
) -> Posterior:
    """The posterior of a Bayesian method in the registry."""
    usual, parametrisation = next(kind for kind, name in METHODS.items() if name == method)
    model = specify(
        usual if likelihood is None else likelihood, parametrisation, nu_max, nu_prior, pacf_prior, resolution
    )
    sampler = Sampler(draws, tune, chains, target_accept, cores, progress=None if sample.n >= _LONG else False)
    return sample_posterior(sample, model, sampler, seed)


def sample_posterior(sample: Sample, model: Specification, sampler: Sampler, seed: int) -> Posterior:
    """The posterior of a checked sample and model. It warns of nothing."""
    try:
        problem = make_problem(sample, model)
    except np.linalg.LinAlgError as error:
        raise InputError(
            f"{sample.name} changes too rarely for {model.method}: its ties leave the coefficients open. "
            "Use rlrt, chr or grid_bootstrap instead."
        ) from error
    chains = run_chains(problem, sampler, seed)
    parameters = Parameters.from_natural(problem.natural(np.concatenate(chains.points)), sample, model)
    posterior = parameters.to_dataset(sample, sampler.chains)
    by_draw = ("chain", "draw")
    statistics = xr.Dataset(
        {name: (by_draw, values) for name, values in chains.statistics.items()},
        {name: posterior[name].variable for name in by_draw},
    )
    posterior.attrs.update(inference_library="nutpie", tuning_steps=sampler.tune, target_accept=sampler.target_accept)
    dates, rows = plain_labels(sample.index), predicted_rows(sample, parameters)
    groups = {
        "posterior": posterior,
        "sample_stats": statistics,
        "observed_data": xr.Dataset({"change": ("time", np.diff(sample.values)[rows - 1])}, {"time": dates[rows]}),
        "constant_data": xr.Dataset({"y": ("date", sample.values.copy())}, {"date": dates}),
    }
    idata = xr.DataTree.from_dict(groups)
    idata.attrs["bayes_ur_version"] = __version__
    diagnostics = diagnose(posterior, statistics, model)
    notes = (
        *sample.notes,
        *(beyond_unit_root(sample) if model.pacf_prior else ()),
        *tie_doubts(sample, model, parameters.sigma / problem.floor),
        *skew_doubts(sample, model),
        *sampler_doubts(diagnostics, model.method),
    )
    return Posterior(idata, diagnostics, seed, problem.floor * sample.scale, notes, sample, model)
