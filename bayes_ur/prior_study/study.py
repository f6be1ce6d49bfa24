"""The door of a sensitivity study, for one series or for a panel."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from bayes_ur.core.checks import check_level, resolve_seed
from bayes_ur.core.errors import Declined
from bayes_ur.core.frames import only_series
from bayes_ur.core.notes import listed, warn_of
from bayes_ur.core.sample import Order
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.choices import specify
from bayes_ur.pooling.fitting import USUAL
from bayes_ur.pooling.panel import make_panel
from bayes_ur.prior_study.panel import PanelSensitivity, panel_study
from bayes_ur.prior_study.series import series_study
from bayes_ur.prior_study.series_result import Sensitivity
from bayes_ur.prior_study.variants import as_list


def sensitivity(
    y: Any,
    *,
    priors: Iterable[Any] | None = None,
    order: Order = None,
    orders: Iterable[int] | None = None,
    trend: str = "c",
    level: float = 0.95,
    robust: bool = False,
    likelihood: str | None = None,
    volatility: str | None = None,
    moving_average: bool | None = None,
    recording_errors: bool | None = None,
    wide_start: bool | None = None,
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
) -> Sensitivity | PanelSensitivity:
    """Refit a model under each prior, and say whether the conclusion about the unit root changes.

    Each of `priors` is an object of `bayes_ur.priors`, or a tuple of them. `orders` adds a fit under the first at each
    further order. By default the rows are the baseline, the model without each of its further parts, a standard list of
    priors, and the two neighbouring orders. The other arguments are those of `fit`, and each row is what `fit` gives.

    A table or a dictionary of several series is a panel. It is refitted by `pool`, its `priors` are `PoolPrior`s, and
    the result is a `PanelSensitivity`.
    """
    level, seed = check_level(level), resolve_seed(seed)
    parts: dict[str, Any] = {
        "robust": robust, "volatility": volatility, "moving_average": moving_average, "max_breaks": max_breaks,
        "recording_errors": recording_errors, "wide_start": wide_start, "resolution": resolution,
    }  # fmt: skip
    terms: dict[str, Any] = {
        "order": order, "trend": trend, "breaks": breaks, "slope_breaks": slope_breaks, "seasonal": seasonal,
        "regressors": regressors, "missing": missing, "exclude": exclude,
    }  # fmt: skip
    settings: dict[str, Any] = {
        "draws": draws,
        "tune": tune,
        "chains": chains,
        "target_accept": target_accept,
        "cores": cores,
        "progress": progress,
    }
    study: Sensitivity | PanelSensitivity
    if _is_panel(y):
        if given := [name for name, value in parts.items() if value is not None and value is not False]:
            raise Declined("pool", listed(given), "each series of a panel has the plain model.")
        sampler = replace(USUAL, **{name: value for name, value in settings.items() if value is not None})
        every = [terms.pop("order"), *as_list([] if orders is None else orders)]
        panels = [make_panel(y, order=own, **terms) for own in every]
        study = panel_study(panels, priors, "student_t" if likelihood is None else likelihood, level, sampler, seed)
    else:
        base = specify(**parts, likelihood=likelihood, unknown_breaks=isinstance(breaks, str) and breaks == "auto")
        base.sampler(**settings)  # refuses bad settings before any work
        study = series_study(make_sample(y, **terms), base, priors, orders, level, seed, settings)
    warn_of(study.notes)
    return study


def _is_panel(y: Any) -> bool:
    table = only_series(y)
    return isinstance(table, Mapping) or (getattr(table, "ndim", 1) == 2 and table.shape[1] > 1)
