"""The sensitivity study of one series."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import chain, repeat
from typing import Any

import numpy as np
import pandas as pd

from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import codes, hushed
from bayes_ur.core.sample import Sample
from bayes_ur.core.samples.derive import with_order
from bayes_ur.models.fitting import fit_sample
from bayes_ur.models.posterior.result import Posterior
from bayes_ur.models.specification import Specification
from bayes_ur.prior_study.refits import interval_columns, refit, sampler_columns
from bayes_ur.prior_study.series_result import BY_PRIOR, CLOSE, CONTRADICTED, Sensitivity
from bayes_ur.prior_study.variants import Variant, as_list, variants
from bayes_ur.render.exports import sample_record

_CONTRADICTED = 1 / 20  # a prior's marginal likelihood, over the baseline's


def series_study(
    sample: Sample, base: Specification, priors: Any, orders: Any, level: float, seed: int, settings: Mapping[str, Any]
) -> Sensitivity:
    """Refit the sample under each variant of `base`. `settings` holds the options of the sampler."""
    models, samples = variants(base, priors), [sample]
    samples += [with_order(sample, order) for order in ([] if orders is None else as_list(orders))]
    for order in (sample.order - 1, sample.order + 1) if priors is None and orders is None else ():
        with suppress(InputError):  # there is no such order, or the series is too short for it
            samples.append(with_order(sample, order))

    def fit(own: Sample, variant: Variant) -> Posterior:
        return fit_sample(own, variant.model, variant.model.sampler(**{**settings, "progress": False}), seed)

    fits = refit(fit, samples, models, settings.get("progress"))
    rows = [
        _row(variant.label, post, level, contradicted=_contradicted(variant, models[0].model, fits[0], sample))
        for post, variant in zip(fits, chain(models, repeat(models[0])), strict=False)
    ]
    return Sensitivity(fits, level, seed, pd.DataFrame(rows), sample_record(sample), sample, str(base))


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
        **interval_columns(label, rho),
        "nu": nu.estimate if nu else np.nan,
        "bayes_factor": evidence.bayes_factor,
        "bayes_factor_error": evidence.bayes_factor_error,
        "probability": evidence.probability,
        **sampler_columns(post.diagnostics),
        "nu_lower": nu.lower if nu else np.nan,
        "nu_upper": nu.upper if nu else np.nan,
        "half_life": life.estimate,
        "half_life_lower": life.lower,
        "half_life_upper": life.upper,
        "contradicted": contradicted,
        "remark": next((remark for remark, holds in remarks.items() if holds), ""),
    }
