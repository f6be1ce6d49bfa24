"""From a posterior's summaries to the plain data of its pictures.

They are drawn here, and not by ArviZ, because its kernel estimates and intervals do not know of the edge at ρ = 1.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bayes_ur.core.arrays import Floats
from bayes_ur.core.records.interval import Estimate, percent
from bayes_ur.core.sample import Sample
from bayes_ur.models.posterior.evidence import Evidence
from bayes_ur.models.specification import Specification
from bayes_ur.plots import posterior as plots

Density = Callable[[str], tuple[Floats, Floats]]


def marginals(sample: Sample, model: Specification, density: Density, rho: Estimate, nu: Estimate | None) -> Figure:
    """ρ, and ν where it is estimated."""
    (grid, heights), prior = density("rho"), None
    if persistence := model.persistence(sample):
        draws = persistence.draw_rho(np.random.default_rng(0), 1_000_000)
        counts, edges = np.histogram(draws, 30, (grid[0], grid[-1]))
        prior = np.interp(grid, (edges[1:] + edges[:-1]) / 2, counts / np.diff(edges) / len(draws))
    panels = [plots.Marginal(plots.RHO, grid, heights, rho, prior)]
    if nu:
        grid, heights = density("nu")
        prior = np.exp(model.laws["nu"].log_density(np.maximum(grid, grid[1])))
        panels.append(plots.Marginal(plots.NU, grid, heights, nu, prior))
    return plots.marginals(panels, title=sample.describe())


def forecast(sample: Sample, band: pd.DataFrame, level: float) -> Figure:
    """The forecast, after enough of the past to judge it by."""
    past = pd.Series(sample.values, sample.index).iloc[-max(30, 3 * len(band)) :]
    return plots.forecast(past, band, title=f"{sample.title}: forecast with its {percent(level)} band")


def bayes_factors(sample: Sample, unit_root: Callable[[float], Evidence]) -> Figure:
    """The evidence for a unit root, against alternatives from the widest to a very narrow one."""
    lowers = 1 - 2 * np.linspace(1, 0.03, 36) ** 2
    factors, errors = np.array([(item.bayes_factor, item.bayes_factor_error) for item in map(unit_root, lowers)]).T
    title = f"{sample.title}: how the evidence for a unit root depends on the alternative"
    return plots.bayes_factors(lowers, factors, errors, title=title)
