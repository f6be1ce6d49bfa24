"""Refitting a series under each prior."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.checks import check_level, resolve_seed
from bayes_ur.core.errors import Declined, InputError
from bayes_ur.core.frames import only_series
from bayes_ur.core.notes import Doubt, code_of, codes, hushed, listed, warn_of
from bayes_ur.core.sample import Order, Sample
from bayes_ur.core.samples.derive import with_order
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.choices import specify
from bayes_ur.models.fitting import fit_sample
from bayes_ur.models.posterior.result import Posterior
from bayes_ur.models.specification import Specification
from bayes_ur.pooling.sensitivity import panel_sensitivity
from bayes_ur.prior_study.result import BY_PRIOR, CLOSE, CONTRADICTED, Sensitivity
from bayes_ur.prior_study.variants import Variant, as_list, variants
from bayes_ur.render.progress import reporting

_CONTRADICTED = 1 / 20  # a prior's marginal likelihood, over the baseline's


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
) -> Sensitivity | Any:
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
    }
    if _is_panel(y):
        if given := [name for name, value in parts.items() if value is not None and value is not False]:
            raise Declined("pool", listed(given), "each series of a panel has the plain model.")
        return panel_sensitivity(
            y, priors=priors, orders=orders, likelihood="student_t" if likelihood is None else likelihood, level=level,
            seed=seed, progress=progress, **terms, **settings,
        )  # fmt: skip
    base = specify(**parts, likelihood=likelihood, unknown_breaks=isinstance(breaks, str) and breaks == "auto")
    base.sampler(**settings, progress=progress)  # refuses bad settings before any work
    models, sample = variants(base, priors), make_sample(y, **terms)
    fits = [(sample, variant) for variant in models]
    fits += [(other, models[0]) for other in _further_samples(sample, orders, neighbours=priors is None)]
    posteriors, rows = [], []
    with reporting("Priors", len(fits), progress) as advance:
        for own, variant in fits:
            posteriors.append(fit_sample(own, variant.model, variant.model.sampler(**settings, progress=False), seed))
            contradicted = _contradicted(variant, models[0].model, posteriors[0], sample)
            rows.append(_row(variant.label, posteriors[-1], level, contradicted=contradicted))
            advance()
    notes = _notes(posteriors, [f"{row['prior']}, order {row['order']}" for row in rows])
    warn_of(notes)
    return Sensitivity(tuple(posteriors), level, seed, notes, pd.DataFrame(rows), sample, str(base))


def _is_panel(y: Any) -> bool:
    table = only_series(y)
    return isinstance(table, Mapping) or (getattr(table, "ndim", 1) == 2 and table.shape[1] > 1)


def _further_samples(sample: Sample, orders: Any, *, neighbours: bool) -> list[Sample]:
    found = [with_order(sample, order) for order in ([] if orders is None else as_list(orders))]
    for order in (sample.order - 1, sample.order + 1) if neighbours and orders is None else ():
        with suppress(InputError):  # there is no such order, or the series is too short for it
            found.append(with_order(sample, order))
    return list({other.order: other for other in found if other.order != sample.order}.values())


def _contradicted(variant: Variant, base: Specification, baseline: Posterior, sample: Sample) -> bool:
    """Whether the data ask for a part that the row lacks, or make its prior far less likely than the baseline's."""
    if variant.asks_for:
        return variant.asks_for in baseline.findings()
    ratios = np.ones(baseline.diagnostics.draws)
    for name, law in variant.model.laws.items():
        if base.estimates(name) and law != base.laws[name]:
            if law.is_fixed:
                with np.errstate(all="ignore"):  # a value beyond the baseline's range cannot be judged
                    ratios *= np.interp(law.lower, *baseline.density(name), 0, 0) / np.exp(
                        base.laws[name].log_density(law.lower)
                    )
            elif law.quantile(0.05) < base.laws[name].upper:
                ratios *= np.exp(
                    law.log_density(baseline.draws(name)) - base.laws[name].log_density(baseline.draws(name))
                )
    theta = baseline.draws("theta") if base.estimates("theta") else 0.0
    own, usual = (
        prior.log_density(baseline.draws("pacf"), theta).sum(axis=1)
        for model in (variant.model, base)
        if (prior := model.persistence(sample))
    )
    return bool(np.mean(ratios * np.exp(own - usual)) < _CONTRADICTED)


def _row(label: str, post: Posterior, level: float, *, contradicted: bool) -> dict[str, Any]:
    with hushed():  # the table has each Bayes factor's error
        rho, evidence, life = post.interval(level), post.unit_root(against=post.pacf_prior), post.half_life(level)
    nu = post.tail_weight(level) if post.nu_prior else None
    remarks = {
        CONTRADICTED: contradicted,
        BY_PRIOR: "prior_at_one" in codes(rho.notes),
        CLOSE: "close_call" in codes(rho.notes),
    }
    return {
        "prior": label,
        "order": post.order,
        "estimate": rho.estimate,
        "lower": rho.lower,
        "upper": rho.upper,
        "holds_unit_root": 1 in rho,
        "nu": nu.estimate if nu else np.nan,
        "bayes_factor": evidence.bayes_factor,
        "bayes_factor_error": evidence.bayes_factor_error,
        "probability": evidence.probability,
        "r_hat": post.diagnostics.r_hat,
        "ess_bulk": post.diagnostics.ess_bulk,
        "divergences": post.diagnostics.divergences,
        "nu_lower": nu.lower if nu else np.nan,
        "nu_upper": nu.upper if nu else np.nan,
        "half_life": life.estimate,
        "half_life_lower": life.lower,
        "half_life_upper": life.upper,
        "contradicted": contradicted,
        "remark": next((remark for remark, holds in remarks.items() if holds), ""),
    }


def _notes(posteriors: list[Posterior], labels: list[str]) -> tuple[str, ...]:
    """The baseline's notes, and once each kind of doubt that other fits add, under their labels.

    A row without some part would say that the part is missing, which is its purpose.
    """
    shared = posteriors[0].notes
    further: dict[str, tuple[Doubt, list[str]]] = {}
    said = codes(shared) | {"skewness", "volatility", "outliers", "moving_average", "far_start", "influential_dates"}
    for post, label in zip(posteriors, labels, strict=True):
        for note in post.notes:
            if isinstance(note, Doubt) and code_of(note) not in said:
                further.setdefault(note.code, (note, []))[1].append(label)
    return (
        *shared,
        *(Doubt(f"With {rows[0]}{_and_more(len(rows) - 1)}: {note}", note.code) for note, rows in further.values()),
    )


def _and_more(count: int) -> str:
    return f" (and {count} more row{'s' * (count > 1)})" * bool(count)
