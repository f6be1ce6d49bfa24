"""The sensitivity study of one series."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import chain, repeat
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import codes, hushed
from bayes_ur.core.options import DataOptions, pick
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.derive import with_order
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.fitting import fit_sample, model_and_sampler
from bayes_ur.models.options import SamplerOptions
from bayes_ur.models.posterior.result import Posterior
from bayes_ur.models.specification import Specification
from bayes_ur.prior_study.refits import interval_columns, refit, sampler_columns
from bayes_ur.prior_study.series_result import BY_PRIOR, CLOSE, CONTRADICTED, Sensitivity
from bayes_ur.prior_study.variants import Variant, variants
from bayes_ur.render.exports import sample_record

_CONTRADICTED = 1 / 20  # a prior's marginal likelihood, over the baseline's
_OUT_OF_REACH = 5.0  # a fall in the baseline's log prior


def series_study(
    y: Any, priors: Any, orders: list[Any] | None, level: float, seed: int, options: Mapping[str, Any]
) -> Sensitivity:
    """Refit the series under each variant of the model that the `options` of `fit` name."""
    sample = make_sample(y, **pick(DataOptions, options))
    base, sampler = model_and_sampler(sample, options)
    models, samples = variants(base, priors), samples_by_order(sample, priors, orders)
    settings = pick(SamplerOptions, options) | {"progress": False}

    def fit(own: Sample, variant: Variant) -> Posterior:
        return fit_sample(own, variant.model, variant.model.sampler(**settings), seed).at_level(level)

    fits = refit(fit, samples, models, sampler.progress)
    rows = [
        _row(variant.label, post, level, contradicted=_contradicted(variant, post, models[0].model, fits[0], sample))
        for post, variant in zip(fits, chain(models, repeat(models[0])), strict=False)
    ]
    return Sensitivity(fits, level, seed, pd.DataFrame(rows), sample_record(sample), sample, str(base))


def samples_by_order(sample: Sample, priors: Any, orders: list[Any] | None) -> list[Sample]:
    """The sample, and then at each further order. Those are its neighbours if no prior or order was named."""
    samples = [sample, *(with_order(sample, order) for order in orders or ())]
    for order in (sample.order - 1, sample.order + 1) if priors is None and orders is None else ():
        with suppress(InputError):  # there is no such order, or the series is too short for it
            samples.append(with_order(sample, order))
    return samples


def _contradicted(variant: Variant, post: Posterior, base: Specification, baseline: Posterior, sample: Sample) -> bool:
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
    if (own := variant.model.persistence(sample)) and (usual := base.persistence(sample)):
        pacf, theta = baseline.draws("pacf"), baseline.draws("theta") if base.estimates("theta") else 0.0
        ratios *= np.exp(own.log_density(pacf, theta).sum(axis=1) - usual.log_density(pacf, theta).sum(axis=1))
    if not np.mean(ratios) < _CONTRADICTED:
        return False
    # The baseline's draws miss the row's likelihood wherever the baseline's own prior has next to no mass.
    at_row, at_baseline = (
        np.quantile(_log_prior(base, each, sample), 0.1, method="lower") for each in (post, baseline)
    )
    return bool(at_row > at_baseline - _OUT_OF_REACH)


def _log_prior(model: Specification, post: Posterior, sample: Sample) -> Floats:
    """The log density of the model's priors for ν and for persistence, at the draws of any fit of this sample."""
    logs = np.zeros(post.diagnostics.draws)
    if model.estimates("nu"):
        logs += model.laws["nu"].log_density(post.draws("nu"))
    if prior := model.persistence(sample):
        logs += prior.log_density(post.draws("pacf"), post.draws("theta") if model.estimates("theta") else 0.0)[:, 0]
    return logs


def _row(label: str, post: Posterior, level: float, *, contradicted: bool) -> dict[str, Any]:
    with hushed():  # the table has each Bayes factor's error
        rho, life = post.interval(level), post.half_life(level)
        evidence = post.unit_root(against=post.pacf_prior) if post.pacf_prior else None  # a flat prior has none
    nu = post.tail_weight(level) if post.nu_prior else None
    remarks = {
        CONTRADICTED: contradicted,
        BY_PRIOR: "prior_at_one" in codes(rho.notes),
        CLOSE: "close_call" in codes(rho.notes),
    }
    return {
        **interval_columns(label, rho),
        "nu": nu.estimate if nu else np.nan,
        **{name: getattr(evidence, name, np.nan) for name in ("bayes_factor", "bayes_factor_error", "probability")},
        **sampler_columns(post.diagnostics),
        "nu_lower": nu.lower if nu else np.nan,
        "nu_upper": nu.upper if nu else np.nan,
        "half_life": life.estimate,
        "half_life_lower": life.lower,
        "half_life_upper": life.upper,
        "contradicted": contradicted,
        "remark": next((remark for remark, holds in remarks.items() if holds), ""),
    }
