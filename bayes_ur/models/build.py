"""The definition of each posterior: an ordinary PyMC model with named variables, which users can extend.

`fit` samples the same density through a kernel (`fast`), which is far quicker but cannot be added to.
"""

from typing import Any

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt

from bayes_ur.core.arrays import Floats
from bayes_ur.core.regression import complete_rows, lagged_differences, to_ar
from bayes_ur.core.sample import Sample
from bayes_ur.models.draws import INSIDE, NEUTRAL
from bayes_ur.models.filtering import ERROR_SCALE, WIDE_SCALE, WIDE_SHARE
from bayes_ur.models.laws import Beta
from bayes_ur.models.persistence import Persistence, RhoPersistence
from bayes_ur.models.specification import Specification
from bayes_ur.models.units import DIMENSIONS, coordinates, in_series_units

Named = dict[str, Any]


def readable_model(sample: Sample, model: Specification, floor: float) -> pm.Model:
    """The model. Its observed variable is `change`: each period's change, given the series before it.

    It has each variable of the posterior group, in the units of the series, like σ's bound `floor`. Those that the
    sampler moves (`z`, `sigma_above_floor` and others) belong to the standardised series.
    """
    rows = np.intersect1d(model.dynamics.rows(sample), complete_rows(sample.values, sample.order))
    with pm.Model(coords=coordinates(sample) | {"time": sample.index[rows]}) as built:
        named = NEUTRAL | {name: variable for part in model.parts for name, variable in part.graph().items()}
        named["sigma"] = floor / sample.scale + _flat("sigma_above_floor", positive=True)
        pm.Potential("sigma_prior", -pt.log(named["sigma"]))
        if prior := model.persistence(sample):
            chances, errors, scales = _autoregression(sample, model, prior, named, rows)
        else:
            chances, errors, scales = _regression(sample, named, rows)
        changes = np.diff(sample.values)[rows - 1]
        means = changes[:, None] - errors * sample.scale
        law, parameters = _one_step(model, named, chances, means, scales * sample.scale)
        law("change", **parameters, observed=changes, dims="time")

        dimensions = DIMENSIONS | {name: variable.dimension for name, variable in model.variables.items()}
        own = {name: value for name, value in named.items() if name not in NEUTRAL or name in model.variables}
        for name, value in {"rho": named["rho"], **in_series_units(own, sample, model)}.items():
            if name not in built.named_vars:
                pm.Deterministic(name, pt.as_tensor(value), dims=dimensions.get(name))
    return built


def _flat(name: str, shape: int | None = None, *, positive: bool = False) -> Any:
    """A flat prior. It cannot be drawn from, so a prior predictive check holds it at a value typical of the series."""
    typical = float(positive)
    return pm.CustomDist(
        name,
        logp=lambda value: pt.zeros_like(value),
        random=lambda rng=None, size=None: np.full(size or (), typical),
        support_point=lambda value, *_: pt.zeros_like(value) + typical,
        shape=shape,
        default_transform=pm.distributions.transforms.log if positive else None,
    )


def _one_step(model: Specification, named: Named, chances: Any, means: Any, scales: Any) -> tuple[Any, Named]:
    """The law of each value given those before it, and its parameters. The last axis runs over the filter's states."""
    states = range(2 if model.observation else 1)
    clean = [model.shocks.distribution(named, 1, means[:, s], scales[:, s]) for s in states]
    if not model.observation:
        return clean[0]
    wrong = [pm.Cauchy.dist(means[:, s], ERROR_SCALE * scales[:, s]) for s in states]
    weights = pt.concatenate([chances * (1 - named["outlier_share"]), chances * named["outlier_share"]], axis=1)
    return pm.Mixture, {"w": weights, "comp_dists": [*(law.dist(**parameters) for law, parameters in clean), *wrong]}


def _regression(sample: Sample, named: Named, rows: np.ndarray) -> tuple[Any, Any, Any]:
    """Lucas's regression."""
    y, order, terms = sample.standardised, sample.order, sample.terms.matrix(sample.length)
    design = pt.as_tensor(np.column_stack([terms[rows], lagged_differences(y, order)[rows - order], y[rows - 1]]))
    coefficients = _coefficients(y[rows], design, terms.shape[1] + order, named["sigma"])
    ar = coefficients[-order:] @ to_ar(np.eye(order)[:, -1], np.eye(order)[:, :-1])
    named.update(terms=coefficients[:-order], ar=ar, rho=ar.sum())
    return None, (y[rows] - design @ coefficients)[:, None], named["sigma"] * np.ones((len(rows), 1))


def _autoregression(
    sample: Sample, model: Specification, prior: Persistence, named: Named, rows: np.ndarray
) -> tuple[Any, Any, Any]:
    """For each of the `rows` and each state of the filter: its probability, the prediction error, and its scale."""
    order, terms, y = sample.order, sample.terms.matrix(sample.length), pt.as_tensor(sample.filled)
    named["pacf"], named["rho"] = _pacf(prior, named["theta"])
    ar, widths = _predictors(named["pacf"], order)
    known = np.minimum(np.arange(sample.length), order)  # the values at hand in each period
    columns = np.column_stack([terms, sample.filled])
    before = np.maximum(np.arange(sample.length)[:, None] - np.arange(1, order + 1), 0)  # no `ar` reaches further back
    white = (columns - (ar[known][:, :, None] * columns[before]).sum(axis=1)) / widths[known][:, None]
    named.update(ar=ar[order], terms=_coefficients(white[:, -1], white[:, :-1], terms.shape[1], named["sigma"]))
    if sample.has_gaps:
        gaps = np.flatnonzero(~sample.observed)
        named["gaps"] = sample.filled[gaps] + _flat("gap_step", len(gaps))
        y = pt.set_subtensor(y[gaps], named["gaps"])
    u = y - terms @ named["terms"]

    if model.remembers:
        logs, chances, errors, scales = _filter(u, sample, model, named, ar, named["sigma"] * widths)
    else:
        errors, scales = (u - (ar[known] * u[before]).sum(axis=1))[:, None], named["sigma"] * widths[known][:, None]
        times = np.arange(sample.length)
        logs, chances = _log_clean(model, named, errors[:, 0], scales[:, 0], times >= order, times == 0), scales * 0 + 1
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


def _predictors(pacf: Any, order: int) -> tuple[Any, Any]:
    """By the Durbin–Levinson recursion, the coefficients of a prediction from k values, and its scale over σ."""
    rows = [pt.zeros(order)]
    for k in range(order):
        reverse = np.eye(order)[k - 1 :: -1][:k].T @ np.eye(k, order)  # turns the first k entries round
        rows.append(rows[-1] + pacf[k] * (np.eye(order)[k] - reverse @ rows[-1]))
    return pt.stack(rows), pt.exp(-np.triu(np.ones((order + 1, order))) @ pt.log1p(-(pacf**2)) / 2)


def _coefficients(response: Any, design: Any, count: int, sigma: Any) -> Any:
    """Coefficients with a flat prior, written as least squares plus σ times a standardised `z`."""
    lower = pt.linalg.cholesky(design.T @ design)
    centre = pt.linalg.solve_triangular(lower, design.T @ response, lower=True)
    pm.Potential("z_jacobian", pt.sum(pt.log(sigma) - pt.log(pt.diag(lower))))
    return pm.Deterministic("coefficients", pt.linalg.solve_triangular(lower.T, centre + sigma * _flat("z", count)))


def _log_clean(model: Specification, named: Named, error: Any, scale: Any, skewed: Any, is_first: Any) -> Any:
    """The log density of the prediction error of a clean value."""
    law, parameters = model.shocks.distribution(named, skewed, 0.0, scale)
    own = pm.logp(law.dist(**parameters), error)
    if not model.start:
        return own
    wide = pm.logp(pm.Cauchy.dist(0.0, WIDE_SCALE * scale), error)
    return pt.switch(is_first, pt.logaddexp(np.log1p(-WIDE_SHARE) + own, np.log(WIDE_SHARE) + wide), own)


def _filter(u: Any, sample: Sample, model: Specification, named: Named, ar: Any, widths: Any) -> list[Any]:
    """For each step its log density, and for each state its probability, prediction error and scale.

    With recording errors there are two states: the last value was clean, or it was an error, which leaves a `doubt`
    about the latest lag. With a moving average, the first step is u[0].
    """
    order, first, states = sample.order, int(bool(model.moving_average)), 2 if model.observation else 1
    if first:
        step = named["sigma"] / (1 + named["theta"])
        named["presample"] = u[0] / (1 + named["theta"]) + step * _flat("presample_step")
        pm.Potential("presample_jacobian", pt.log(step))
        u = pt.concatenate([named["presample"][None], u])
    names = ("theta", "nu", "skew", "reaction", "memory", "outlier_share")

    def period(value: Any, ar: Any, width: Any, time: Any, suspect: Any, *carried: Any) -> list[Any]:
        chance, lags, v, doubt, *scalars = carried
        theta, _, _, alpha, beta, share = scalars
        forecast, psi = lags @ ar, theta + ar[0]
        error, scale = value - theta * lags[:, 0] - forecast, pt.sqrt(width**2 * v + psi**2 * doubt)
        log_clean = _log_clean(
            model, dict(zip(names, scalars, strict=True)), error, scale, time >= order, pt.eq(time, 0)
        )
        last = lags[:, 0] + psi * doubt * error / scale**2
        clean_lags = pt.concatenate([(value - theta * last)[:, None], last[:, None], lags[:, 1:]], axis=1)[:, :order]
        clean_v = pt.switch(time < first, v, 1 - beta + beta * v * (1 - alpha + alpha * (error / scale) ** 2))
        if states == 1:
            return [chance, clean_lags, clean_v, doubt, log_clean[0], chance, error, scale]
        clean = chance * pt.exp(log_clean)
        wrong = chance * pt.exp(pm.logp(pm.Cauchy.dist(0.0, ERROR_SCALE * scale), error))
        wrong_lags = pt.concatenate([forecast[:, None], lags], axis=1)[:, :order]
        totals = pt.stack([(1 - share * suspect) * clean.sum(), share * suspect * wrong.sum()])
        clean, wrong = clean / clean.sum(), wrong / wrong.sum()
        merged_lags = pt.stack([clean @ clean_lags, wrong @ wrong_lags])
        merged_v = pt.stack([clean @ clean_v, wrong @ (1 - beta + beta * v)])
        merged_doubt = pt.stack([0.0, wrong @ (width**2 * v + ar[0] ** 2 * doubt)])
        return [totals / totals.sum(), merged_lags, merged_v, merged_doubt, pt.log(totals.sum()), chance, error, scale]

    def shaped(*arguments: Any) -> list[Any]:
        found = period(*arguments)
        return [*(pt.specify_shape(new, old.type.shape) for new, old in zip(found[:4], start, strict=True)), *found[4:]]

    times = np.arange(first + sample.length)
    known, suspect = np.minimum(times, order), np.concatenate([np.zeros(first), sample.observed])
    initial = [
        np.eye(states)[0],
        np.zeros((states, order)),
        named["first_variance"] * np.ones(states),
        np.zeros(states),
    ]
    start = [pt.as_tensor(state) for state in initial]
    found = pytensor.scan(
        shaped,
        sequences=[u, ar[known], widths[known], pt.as_tensor(times), pt.as_tensor(suspect)],
        outputs_info=[*start, None, None, None, None],
        non_sequences=[pt.as_tensor(named[name]).astype("float64") for name in names],
        return_updates=False,
    )
    return list(found[4:])
