"""The PyMC model of any posterior, put together from its parts. `definition` has the plain model by itself.

`fit` samples the same density through a kernel (`fast`), which is far quicker but cannot be added to.
"""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayes_ur.core.arrays import Floats
from bayes_ur.core.regression import complete_rows, lagged_differences, to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.models.components.registry import NEUTRAL
from bayes_ur.models.definition import is_plain, plain_model
from bayes_ur.models.draws import INSIDE
from bayes_ur.models.filtering import ERROR_SCALE
from bayes_ur.models.laws import Beta
from bayes_ur.models.persistence import Persistence, RhoPersistence
from bayes_ur.models.scan import log_clean_density, scan_filter
from bayes_ur.models.specification import Specification
from bayes_ur.models.symbolic import durbin_levinson, flat, flat_coefficients, name_in_series_units, prediction_errors
from bayes_ur.models.units import coordinates


def readable_model(sample: Sample, model: Specification, floor: float) -> pm.Model:
    """The model. Its observed variable is `change`: each period's change, given the series before it.

    It has each variable of the posterior group, in the units of the series, like σ's bound `floor`. Those that the
    sampler moves (`z`, `sigma_above_floor` and others) belong to the standardised series.
    """
    if is_plain(sample, model):
        return plain_model(sample, model, floor)
    rows = np.intersect1d(model.dynamics.rows(sample), complete_rows(sample.values, sample.order))
    with pm.Model(coords=coordinates(sample) | {"time": sample.index[rows]}) as built:
        named = NEUTRAL | {name: variable for part in model.parts for name, variable in part.graph().items()}
        named["sigma"] = floor / sample.scale + flat("sigma_above_floor", positive=True)
        pm.Potential("sigma_prior", -pt.log(named["sigma"]))
        if prior := model.persistence(sample):
            chances, errors, scales = _autoregression(sample, model, prior, named, rows)
        else:
            chances, errors, scales = _regression(sample, named, rows)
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


def _regression(sample: Sample, named: dict[str, Any], rows: np.ndarray) -> tuple[Any, Any, Any]:
    """The prediction errors of Lucas's regression and their scales. It has one state, so there are no probabilities."""
    y, order, terms = sample.standardised, sample.order, sample.terms.matrix(sample.length)
    design = pt.as_tensor(np.column_stack([terms[rows], lagged_differences(y, order)[rows - order], y[rows - 1]]))
    coefficients = flat_coefficients(y[rows], design, terms.shape[1] + order, named["sigma"])
    ar = coefficients[-order:] @ to_ar(np.eye(order)[:, -1], np.eye(order)[:, :-1])
    named.update(terms=coefficients[:-order], ar=ar, rho=ar.sum())
    return None, (y[rows] - design @ coefficients)[:, None], named["sigma"] * np.ones((len(rows), 1))


def _autoregression(
    sample: Sample, model: Specification, prior: Persistence, named: dict[str, Any], rows: np.ndarray
) -> tuple[Any, Any, Any]:
    """For each of the `rows` and each state of the filter: its probability, the prediction error, and its scale."""
    order, terms, y = sample.order, sample.terms.matrix(sample.length), pt.as_tensor(sample.filled)
    named["pacf"], named["rho"] = _pacf(prior, named["theta"])
    ar, widths = durbin_levinson(named["pacf"], order)
    known = np.minimum(np.arange(sample.length), order)  # the values at hand in each period
    white = (prediction_errors(np.vstack([terms.T, sample.filled]), ar[known], sample) / widths[known]).T
    named.update(ar=ar[order], terms=flat_coefficients(white[:, -1], white[:, :-1], terms.shape[1], named["sigma"]))
    if sample.has_gaps:
        gaps = np.flatnonzero(~sample.observed)
        named["gaps"] = sample.filled[gaps] + flat("gap_step", len(gaps))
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


def _pacf(prior: Persistence, theta: Any) -> tuple[Any, Any]:
    """The partial autocorrelations, and ρ."""
    laws = prior.pacf_laws
    if isinstance(prior, RhoPersistence):
        later = [law.variable(f"pacf_{lag}") for lag, law in enumerate(prior.later, 2)]
        rho, stretch = prior.law.variable("rho"), pt.prod(1 - pt.stack([0.0, *later])) / (1 + theta)
        gaps = np.linspace(0, 1 - prior.law.lower, 1001)
        room = _interpolated(np.log(prior.room(gaps)), (1 - rho) / gaps[1])
        pm.Potential("room_for_rho", pt.switch(1 - rho < 2 * stretch, -room, -np.inf))
        return pt.stack([pt.maximum(1 - (1 - rho) / stretch, -INSIDE), *later]), rho
    if all(isinstance(law, Beta) for law in laws):
        lower, _, a, b, *_ = np.array([law.shape for law in laws]).T
        pacf = lower + (1 - lower) * pm.Beta("pacf_share", a, b, dims="lag")
    else:
        pacf = pt.stack([law.variable(f"pacf_{lag}") for lag, law in enumerate(laws, 1)])
    return pacf, 1 - pt.prod(1 - pacf) / (1 + theta)


def _interpolated(table: Floats, place: Any) -> Any:
    at = pt.clip(pt.floor(place), 0, len(table) - 2).astype("int64")
    return pt.as_tensor(table)[at] + pt.as_tensor(np.diff(table))[at] * (place - at)
