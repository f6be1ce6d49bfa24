"""From many series to their pooled posterior."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from bayes_ur.core.checks import check_choice, check_level, resolve_seed
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import warn_of
from bayes_ur.core.options import DataOptions, pick, takes
from bayes_ur.models.diagnostics import diagnose, sampler_doubts
from bayes_ur.models.options import SamplerOptions
from bayes_ur.models.priors.pool import PoolPrior
from bayes_ur.models.specification import Sampler
from bayes_ur.pooling.doubts import panel_notes
from bayes_ur.pooling.mean_group import mean_group_interval
from bayes_ur.pooling.panel import Panel, make_panel
from bayes_ur.pooling.result import Pooled
from bayes_ur.pooling.sampling import draw_posterior

_USUAL = Sampler(draws=2000, tune=500, chains=4, target_accept=0.9)


class PoolOptions(DataOptions, SamplerOptions, total=False):
    """The options that describe the series of a panel, and those of the sampler."""


@takes(PoolOptions)
def pool(
    frame: Any,
    *,
    likelihood: str = "student_t",
    prior: PoolPrior | None = None,
    level: float = 0.95,
    seed: int | None = None,
    **options: Unpack[PoolOptions],
) -> Pooled:
    """The typical ρ of many series, and each one's ρ given the others.

    Each series has the plain model of `fit`, with its own terms, scale and short-run dynamics. They are tied by

        ρ[i] = 1 − max(0, m + τ·z[i])²,    z ~ Normal(0, 1),    the typical ρ = 1 − max(0, m)²
        the errors of one date, each over its σ[i], are jointly Student-t with the scale matrix I + l·lᵀ

    so a unit root has a probability of its own, and shocks that the series share do not count many times over.

    The series may differ in their units and dates, and gaps are spanned unless `missing` says otherwise. They share
    one order: by default, the median of those that `compare` would choose, and lower for very short series. A column
    that cannot be used is left out, with a warning.

    Parameters
    ----------
    frame
        A DataFrame with a column for each series, a dictionary of series, or a Series or DataFrame in long form, with
        a row for each unit and date.
    likelihood
        "student_t", or "gaussian" for normal errors.
    prior
        A `bayes_ur.priors.PoolPrior`.
    level
        The probability of the intervals, from 0.5 to 0.999.
    seed
        On one machine, the same seed gives the same numbers. By default it is fresh, and recorded.

    Returns
    -------
    Pooled
        Its `recommended` interval is the one to report. It also has the posterior's summaries, the classical
        `mean_group` interval with its `test`, and each series' interval under its name.

    Examples
    --------
    >>> import bayes_ur as bu
    >>> growth = bu.datasets.nelson_plosser()[["cpi", "gnp_deflator", "nominal_wages", "money_stock"]].diff()
    >>> pooled = bu.pool(growth, order=1, seed=1, draws=300, chains=1)
    >>> round(pooled.recommended.estimate, 1), len(pooled)
    (0.5, 4)
    """
    prior, level, seed = checked_prior(prior, likelihood), check_level(level), resolve_seed(seed)
    sampler, panel = pool_sampler(options), make_panel(frame, **pick(DataOptions, options))
    pooled = pool_panel(panel, prior, likelihood, level, sampler, seed)
    warn_of(pooled.notes)
    return pooled


def pool_sampler(options: Mapping[str, Any]) -> Sampler:
    """The sampler that the options name, with the pooled model's defaults."""
    given = {name: value for name, value in pick(SamplerOptions, options).items() if value is not None}
    return replace(_USUAL, **given)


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
    notes = panel_notes(panel, mean_group_interval(panel, 0.95, seed), posterior)
    notes += tuple(sampler_doubts(diagnostics, "pool"))
    return Pooled(idata, diagnostics, seed, notes, prior, likelihood, level, panel)
