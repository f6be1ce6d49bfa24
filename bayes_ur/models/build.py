"""The PyMC model of any posterior, put together from its parts. `definition` has the plain model by itself.

`fit` samples the same density through a kernel (`fast`), which is far quicker but cannot be added to.
"""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayes_ur.core.regression import complete_rows
from bayes_ur.core.sample import Sample
from bayes_ur.models.components.registry import NEUTRAL
from bayes_ur.models.definition import is_plain, plain_model
from bayes_ur.models.filtering import ERROR_SCALE
from bayes_ur.models.pacf_variable import pacf_variable
from bayes_ur.models.persistence import Persistence, stretch
from bayes_ur.models.scan import log_clean_density, scan_filter
from bayes_ur.models.specification import Specification
from bayes_ur.models.symbolic import (
    durbin_levinson,
    empty_model,
    flat,
    flat_terms,
    name_in_series_units,
    prediction_errors,
    shock_scale,
)


def readable_model(sample: Sample, model: Specification, floor: float) -> pm.Model:
    """The model. Its observed variable is `change`: each period's change, given the series before it.

    Its free variables are among those of the posterior group, and in the units of the series, like σ's bound `floor`.
    """
    if is_plain(sample, model):
        return plain_model(sample, model, floor)
    rows = np.intersect1d(model.dynamics.rows(sample), complete_rows(sample.values, sample.order))
    with empty_model(sample, rows) as built:
        named = NEUTRAL | {name: variable for part in model.parts for name, variable in part.graph().items()}
        named["sigma"] = shock_scale(floor, sample)
        if prior := model.persistence(sample):
            chances, errors, scales = _autoregression(sample, model, prior, named, rows)
        else:
            chances, errors, scales = _regression(sample, model, named, rows)
        changes = np.diff(sample.values)[rows - 1]
        means = changes[:, None] - errors * sample.scale
        law, parameters = _one_step(model, named, chances, means, scales * sample.scale)
        law("change", **parameters, observed=changes, dims="time")
        name_in_series_units(named, sample, model)
    return built


def _one_step(
    model: Specification, named: dict[str, Any], chances: Any, means: Any, scales: Any
) -> tuple[Any, dict[str, Any]]:
    """The law of each value given those before it, and its parameters. The last axis runs over the filter's states."""
    states = range(2 if model.observation else 1)
    clean = [model.shocks.distribution(named, 1, means[:, s], scales[:, s]) for s in states]
    if not model.observation:
        return clean[0]
    wrong = [pm.Cauchy.dist(means[:, s], ERROR_SCALE * scales[:, s]) for s in states]
    weights = pt.concatenate([chances * (1 - named["outlier_share"]), chances * named["outlier_share"]], axis=1)
    return pm.Mixture, {"w": weights, "comp_dists": [*(law.dist(**parameters) for law, parameters in clean), *wrong]}


def _regression(sample: Sample, model: Specification, named: dict[str, Any], rows: np.ndarray) -> tuple[Any, Any, Any]:
    """The prediction errors of Lucas's regression and their scales. It has one state, so there are no probabilities."""
    y, order, terms = sample.standardised, sample.order, sample.terms.matrix(sample.length)[rows]
    lags, sigma = y[rows[:, None] - np.arange(1, order + 1)], named["sigma"]
    triangle = np.linalg.qr(np.column_stack([terms, lags, y[rows]]))[1][-order - 1 : -1]
    spread = np.linalg.inv(triangle[:, -order - 1 : -1])
    ar = flat("ar", spread @ triangle[:, -1], sigma * spread, "lag")
    rest = y[rows] - lags @ ar
    coefficients = flat_terms(rest, pt.as_tensor(terms), sigma, sample, model.dynamics.removed(sample, ar))
    named.update(terms=coefficients, ar=ar, rho=ar.sum())
    return None, (rest - terms @ coefficients)[:, None], sigma * np.ones((len(rows), 1))


def _autoregression(
    sample: Sample, model: Specification, prior: Persistence, named: dict[str, Any], rows: np.ndarray
) -> tuple[Any, Any, Any]:
    """For each of the `rows` and each state of the filter: its probability, the prediction error, and its scale."""
    order, terms, y = sample.order, sample.terms.matrix(sample.length), pt.as_tensor(sample.filled)
    named["pacf"] = pacf_variable(prior, named["theta"])
    named["rho"] = 1 - stretch(named["pacf"], named["theta"])
    ar, widths = durbin_levinson(named["pacf"], order)
    known = np.minimum(np.arange(sample.length), order)  # the values at hand in each period
    white = (prediction_errors(np.vstack([terms.T, sample.filled]), ar[known], sample) / widths[known]).T
    named.update(ar=ar[order], terms=flat_terms(white[:, -1], white[:, :-1], named["sigma"], sample, sample.removed))
    if sample.has_gaps:
        gaps = np.flatnonzero(~sample.observed)
        removed = terms[gaps] @ sample.removed
        values = flat("missing_value", sample.filled[gaps] * sample.scale + removed, sample.scale, "missing_date")
        named["gaps"] = (values - removed) / sample.scale
        y = pt.set_subtensor(y[gaps], named["gaps"])
    u = y - terms @ named["terms"]

    if model.remembers:
        logs, chances, errors, scales = scan_filter(u, sample, model, named, ar, named["sigma"] * widths)
    else:
        errors, scales = prediction_errors(u, ar[known], sample)[:, None], named["sigma"] * widths[known][:, None]
        times = np.arange(sample.length)
        logs, chances = (
            log_clean_density(model, named, errors[:, 0], scales[:, 0], times >= order, times == 0),
            scales * 0 + 1,
        )
    # What the observed variable leaves out: the first values, the gaps, and the values just after them.
    first = int(bool(model.moving_average))
    pm.Potential("start_and_gaps", logs[np.setdiff1d(np.arange(first + sample.length), first + rows)].sum())
    return chances[first + rows], errors[first + rows], scales[first + rows]
