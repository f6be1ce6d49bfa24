"""From many series to their pooled posterior."""

from typing import Any

import numpy as np

from bayes_ur.core.checks import check_choice, check_level, resolve_seed
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import warn_of
from bayes_ur.core.sample import Order
from bayes_ur.models.posterior.diagnostics import diagnose, sampler_doubts
from bayes_ur.models.priors.pool import PoolPrior
from bayes_ur.models.specification import Sampler
from bayes_ur.pooling.alone import alone_intervals
from bayes_ur.pooling.doubts import panel_notes
from bayes_ur.pooling.panel import Panel, make_panel
from bayes_ur.pooling.result import Pooled
from bayes_ur.pooling.sampling import draw_posterior

USUAL = Sampler(draws=2000, tune=500, chains=4, target_accept=0.9)


def pool(
    frame: Any,
    *,
    order: Order = None,
    trend: str = "c",
    likelihood: str = "student_t",
    prior: PoolPrior | None = None,
    level: float = 0.95,
    breaks: Any = None,
    slope_breaks: Any = None,
    seasonal: bool | int = False,
    regressors: Any = None,
    missing: str | None = None,
    exclude: Any = None,
    seed: int | None = None,
    draws: int = USUAL.draws,
    tune: int = USUAL.tune,
    chains: int = USUAL.chains,
    target_accept: float = USUAL.target_accept,
    cores: int | None = None,
    progress: bool | None = None,
) -> Pooled:
    """The typical ρ of the columns of a DataFrame, or of a dictionary of series, and each one's ρ given the others.

    Each series has the plain model of `fit`, with its own terms, scale and short-run dynamics. They are tied by

        ρ[i] = 1 − max(0, m + τ·z[i])²,    z ~ Normal(0, 1),    the typical ρ = 1 − max(0, m)²
        the errors of one date, each over its σ[i], are jointly Student-t with the scale matrix I + l·lᵀ

    so a unit root has a probability of its own, and shocks that the series share do not count many times over.
    `prior` is a `bayes_ur.priors.PoolPrior`, and `likelihood="gaussian"` has normal errors.

    The series may differ in their units and dates, and gaps are spanned unless `missing` says otherwise. They share
    one order: by default, the median of those that `compare` would choose. A column that cannot be used is left out,
    with a warning. The other arguments mean what they do in `fit`.

    >>> import bayes_ur as bu
    >>> growth = bu.datasets.nelson_plosser()[["cpi", "gnp_deflator", "nominal_wages", "money_stock"]].diff()
    >>> pooled = bu.pool(growth, order=1, seed=1, draws=300, chains=1)
    >>> round(pooled.interval().estimate, 1), len(pooled)
    (0.5, 4)
    """
    prior, level, seed = checked_prior(prior, likelihood), check_level(level), resolve_seed(seed)
    sampler = Sampler(draws, tune, chains, target_accept, cores, progress)
    panel = make_panel(
        frame, order=order, trend=trend, breaks=breaks, slope_breaks=slope_breaks, seasonal=seasonal,
        regressors=regressors, missing=missing, exclude=exclude,
    )  # fmt: skip
    pooled = pool_panel(panel, prior, likelihood, level, sampler, seed)
    warn_of(pooled.notes)
    return pooled


def checked_prior(prior: Any, likelihood: str) -> PoolPrior:
    """The prior, unless it is of another kind, or has a part that the likelihood would ignore."""
    check_choice("likelihood", likelihood, ("student_t", "gaussian"))
    if not isinstance(prior, PoolPrior | None):
        raise InputError(
            f"A panel's prior must be a bayes_ur.priors.PoolPrior, such as PoolPrior(mean=0), not {prior!r}."
        )
    if prior and likelihood == "gaussian" and prior.nu_max != PoolPrior.nu_max:
        raise InputError("Gaussian errors have no ν, so their prior takes no nu_max.")
    return prior or PoolPrior()


def pool_panel(panel: Panel, prior: PoolPrior, likelihood: str, level: float, sampler: Sampler, seed: int) -> Pooled:
    """The pooled posterior of a checked panel. It warns of nothing."""
    idata = draw_posterior(panel, prior, likelihood, sampler, seed)
    posterior = idata["posterior"].to_dataset()
    shared = [posterior[name].to_numpy() for name in ("m", "tau", "nu") if name in posterior]
    # A ρ that is nearly always 1 has too few other draws to be judged by.
    each = [rho for rho in np.moveaxis(posterior["rho"].to_numpy(), -1, 0) if np.mean(rho < 1) > 0.5]
    diagnostics = diagnose([*shared, *each], idata["sample_stats"].to_dataset())
    notes = (*panel_notes(panel, alone_intervals(panel, 0.95), posterior), *sampler_doubts(diagnostics, "pool"))
    return Pooled(idata, diagnostics, seed, notes, prior, likelihood, level, panel)
