"""From a posterior to the plain data of its pictures.

They are drawn here, and not by ArviZ, because its kernel estimates and intervals do not know of the edge at ρ = 1.
"""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bayes_ur.core.errors import InputError
from bayes_ur.core.records.interval import Estimate, percent
from bayes_ur.models.posterior.predictive import modelled_rows
from bayes_ur.plots import posterior as plots

if TYPE_CHECKING:
    from bayes_ur.models.posterior.result import Posterior


def marginals(post: "Posterior", level: float) -> Figure:
    """ρ, and ν where it is estimated."""
    rho, (grid, density), prior = post.interval(level), post.density("rho"), None
    if post.pacf_prior:
        draws = post.pacf_prior.implied_rho(post.order, draws=1_000_000)
        counts, edges = np.histogram(draws, 30, (grid[0], grid[-1]))
        prior = np.interp(grid, (edges[1:] + edges[:-1]) / 2, counts / np.diff(edges) / len(draws))
    panels = [plots.Marginal(plots.RHO, grid, density, Estimate("ρ", rho.estimate, rho.lower, rho.upper, level), prior)]
    if post.nu_prior and post._specification.estimates_nu:
        grid, density = post.density("nu")
        panels.append(
            plots.Marginal(
                plots.NU, grid, density, post.tail_weight(level), post.nu_prior.density(np.maximum(grid, grid[1]))
            )
        )
    return plots.marginals(panels, title=post._sample.describe())


def joint(post: "Posterior") -> Figure:
    """ρ against ν."""
    if not post._specification.estimates_nu:
        raise InputError("The joint plot needs Student-t errors whose ν is estimated.")
    return plots.joint(post.draws("rho"), post.draws("nu"), title=post._sample.name)


def outliers(post: "Posterior") -> Figure:
    """The series and its weights."""
    rows = modelled_rows(post._sample, post._parameters)
    return plots.weighted_series(post._sample, rows, post.outliers().to_numpy())


def impulse_response(post: "Posterior", horizon: int, level: float) -> Figure:
    """The response to a shock."""
    band = post.impulse_response(horizon, level)
    return plots.impulse_response(band, title=f"{post._sample.name}: impulse response with its {percent(level)} band")


def forecast(post: "Posterior", steps: int, level: float, seed: int | None) -> Figure:
    """The forecast, after enough of the past to judge it by."""
    sample, band = post._sample, post.forecast(steps, level, seed)
    past = pd.Series(sample.values, sample.index).iloc[-max(30, 3 * steps) :]
    return plots.forecast(past, band, title=f"{sample.name}: forecast with its {percent(level)} band")


def bayes_factors(post: "Posterior") -> Figure:
    """The evidence for a unit root, against alternatives from the widest to a very narrow one."""
    lowers = 1 - 2 * np.linspace(1, 0.03, 36) ** 2
    factors, errors = np.array([(item.bayes_factor, item.bayes_factor_error) for item in map(post.unit_root, lowers)]).T
    title = f"{post._sample.name}: how the evidence for a unit root depends on the alternative"
    return plots.bayes_factors(lowers, factors, errors, title=title)
