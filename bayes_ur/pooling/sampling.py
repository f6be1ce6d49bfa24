"""From a panel to named draws."""

import numpy as np
import xarray as xr

from bayes_ur.core.arrays import Floats
from bayes_ur.models.fast.compiled import Density
from bayes_ur.models.fast.coordinates import pack
from bayes_ur.models.fast.sampling import run_chains
from bayes_ur.models.posterior.netcdf import plain_labels
from bayes_ur.models.posterior.run import arviz_tree
from bayes_ur.models.priors.pool import PoolPrior
from bayes_ur.models.specification import Sampler
from bayes_ur.pooling import kernel
from bayes_ur.pooling.layout import PanelLayout, lay_out, starting_point
from bayes_ur.pooling.panel import Panel

_SCATTER = 0.25  # of each chain's start


def draw_posterior(panel: Panel, prior: PoolPrior, likelihood: str, sampler: Sampler, seed: int) -> xr.DataTree:
    """The draws, the sampler's statistics and the data, in ArviZ's groups."""
    layout = lay_out(panel, prior, likelihood)
    density = Density(kernel, pack(*layout), starting_point(panel, layout))
    chains = run_chains(density, sampler, seed, _SCATTER)
    coords = {"chain": np.arange(sampler.chains), "draw": np.arange(sampler.draws)}
    series = {"series": np.array(panel.names, dtype=object)}
    dims = (*coords, "series", "lag")
    named = {
        name: (dims[: values.ndim + 1], values.reshape(sampler.chains, sampler.draws, *values.shape[1:]))
        for name, values in named_draws(np.concatenate(chains.points), panel, layout).items()
    }
    about = {"inference_library": "nutpie", "tuning_steps": sampler.tune, "target_accept": sampler.target_accept}
    values = panel.by_date([sample.values for sample in panel.samples])
    posterior = xr.Dataset(named, {**coords, **series, "lag": np.arange(1, panel.order + 1)}, about)
    observed = xr.Dataset({"y": (("series", "date"), values)}, {**series, "date": plain_labels(panel.dates)})
    return arviz_tree(posterior, chains.statistics, observed_data=observed)


def named_draws(points: Floats, panel: Panel, layout: PanelLayout) -> dict[str, Floats]:
    """The parameters at each of the kernel's points."""
    count, width = len(layout.y), kernel.LATER + panel.order - 1 + layout.terms.shape[1]
    rows = points[:, kernel.SHARED : kernel.SHARED + count * width].reshape(len(points), count, width)
    shared = np.array([kernel.shared_values(point, layout.prior) for point in points])
    fixed, kept = (panel.order, layout.floor, layout.guess), kernel.LATER + panel.order - 1
    own = np.array([kernel.own_values(row, common, *fixed)[:, :kept] for row, common in zip(rows, shared, strict=True)])
    gap, later = np.maximum(own[..., kernel.S], 0) ** 2, own[..., kernel.LATER :]
    draws = {
        "typical_rho": 1 - np.maximum(shared[:, kernel.M], 0) ** 2,
        "rho": 1 - gap,
        "pacf": np.dstack([1 - gap / np.prod(1 - later, axis=-1), later]),
        "sigma": own[..., kernel.SIGMA] * [sample.scale for sample in panel.samples],
        "loading": own[..., kernel.LOADING].copy(),
        **dict(zip(("m", "tau", "c", "w", "nu"), shared.T, strict=True)),
    }
    return {name: values for name, values in draws.items() if name != "nu" or np.isfinite(layout.prior[-1])}
