"""The filter of `filtering` as a PyTensor scan, for a PyMC model whose parts remember the past."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt

from bayes_ur.core.sample import Sample
from bayes_ur.models.components.base import Named
from bayes_ur.models.components.registry import NEUTRAL
from bayes_ur.models.filtering import ERROR_SCALE, WIDE_SCALE, WIDE_SHARE
from bayes_ur.models.specification import Specification
from bayes_ur.models.symbolic import durbin_levinson, flat


def scan_filter(u: Any, sample: Sample, model: Specification, named: dict[str, Any], ar: Any, widths: Any) -> list[Any]:
    """For each step its log density, and for each state its probability, prediction error and scale.

    With recording errors there are two states: the last value was clean, or it was an error, which leaves a `doubt`
    about the latest lag. With a moving average, the first step is u[0].
    """
    order, first, states = sample.order, int(bool(model.moving_average)), 2 if model.observation else 1
    if first:
        unit = sample.scale / (1 + named["theta"])
        named["presample"] = flat("presample", u[0] * unit, named["sigma"] * unit) / sample.scale
        u = pt.concatenate([named["presample"][None], u])

    def period(value: Any, ar: Any, width: Any, time: Any, suspect: Any, *carried: Any) -> list[Any]:
        chance, lags, v, doubt, *scalars = carried
        own = dict(zip(NEUTRAL, scalars, strict=True))
        theta, share = own["theta"], own["outlier_share"]
        forecast, psi = lags @ ar, theta + ar[0]
        error, scale = value - theta * lags[:, 0] - forecast, pt.sqrt(width**2 * v + psi**2 * doubt)
        log_clean = log_clean_density(model, own, error, scale, time >= order, pt.eq(time, 0))
        last = lags[:, 0] + psi * doubt * error / scale**2
        clean_lags = pt.concatenate([(value - theta * last)[:, None], last[:, None], lags[:, 1:]], axis=1)[:, :order]
        clean_v = pt.switch(time < first, v, model.volatility.next_variance(own, v, error / scale))
        if states == 1:
            return [chance, clean_lags, clean_v, doubt, log_clean[0], chance, error, scale]
        clean = chance * pt.exp(log_clean)
        wrong = chance * pt.exp(pm.logp(pm.Cauchy.dist(0.0, ERROR_SCALE * scale), error))
        wrong_lags = pt.concatenate([forecast[:, None], lags], axis=1)[:, :order]
        totals = pt.stack([(1 - share * suspect) * clean.sum(), share * suspect * wrong.sum()])
        clean, wrong = clean / clean.sum(), wrong / wrong.sum()
        merged_lags = pt.stack([clean @ clean_lags, wrong @ wrong_lags])
        wrong_v = model.volatility.next_variance(own, v, 1.0)  # an error hides the shock, whose square counts as 1
        merged_v = pt.stack([clean @ clean_v, wrong @ wrong_v])
        merged_doubt = pt.stack([0.0, wrong @ (width**2 * v + ar[0] ** 2 * doubt)])
        return [totals / totals.sum(), merged_lags, merged_v, merged_doubt, pt.log(totals.sum()), chance, error, scale]

    def shaped(*arguments: Any) -> list[Any]:
        found = period(*arguments)
        return [*(pt.specify_shape(new, old.type.shape) for new, old in zip(found[:4], start, strict=True)), *found[4:]]

    times = np.arange(first + sample.length)
    known, suspect = np.minimum(times, order), np.concatenate([np.zeros(first), sample.observed])
    ar_by_step = ar[known]
    if (moves := model.path.moves(named, sample.length)) is not None:
        slopes = durbin_levinson(named["pacf"] + np.eye(order)[0], order)[0][order] - ar[order]  # it is linear in φ₁
        ar_by_step += pt.outer(pt.concatenate([np.zeros(first), moves]) * (known == order), slopes)
    initial = [
        np.eye(states)[0],
        np.zeros((states, order)),
        named["first_variance"] * np.ones(states),
        np.zeros(states),
    ]
    start = [pt.as_tensor(state) for state in initial]
    found = pytensor.scan(
        shaped,
        sequences=[u, ar_by_step, widths[known], pt.as_tensor(times), pt.as_tensor(suspect)],
        outputs_info=[*start, None, None, None, None],
        non_sequences=[pt.as_tensor(named[name]).astype("float64") for name in NEUTRAL],
        return_updates=False,
    )
    return list(found[4:])


def log_clean_density(model: Specification, named: Named, error: Any, scale: Any, skewed: Any, is_first: Any) -> Any:
    """The log density of the prediction error of a clean value."""
    law, parameters = model.shocks.distribution(named, skewed, 0.0, scale)
    own = pm.logp(law.dist(**parameters), error)
    if not model.start:
        return own
    wide = pm.logp(pm.Cauchy.dist(0.0, WIDE_SCALE * scale), error)
    return pt.switch(is_first, pt.logaddexp(np.log1p(-WIDE_SHARE) + own, np.log(WIDE_SHARE) + wide), own)
