"""Tests of a unit root in a spread whose weights were estimated, computed by the arch package.

Least squares picks the weights that make the spread look most stationary, so the critical values lie further out than
Dickey and Fuller's, and the more so the more regressors there are. A rejection points to cointegration.
"""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from arch.unitroot._engle_granger import engle_granger_pval  # arch has no public way to these large-sample laws
from arch.unitroot._phillips_ouliaris import phillips_ouliaris_pval
from arch.unitroot.cointegration import CriticalValueWarning, engle_granger, phillips_ouliaris

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import Declined
from bayes_ur.core.notes import Doubt, Note, listed
from bayes_ur.core.records.unit_root import SIZES, UnitRootTest
from bayes_ur.core.regression import adf_regression
from bayes_ur.core.sample import Sample
from bayes_ur.core.terms import Terms
from bayes_ur.frequentist.laws.arch_laws import FEWEST_ROWS, rescaled_law
from bayes_ur.frequentist.unit_root.standard import checked_lags, feasible

_MOST_REGRESSORS = 11  # in arch's tables
_CLEARLY_STATIONARY = {"c": -4.2, "ct": -4.7, "ctt": -5.1}  # t-ratios that about one random walk in 1,000 passes


def engle_granger_test(sample: Sample) -> UnitRootTest:
    """Engle and Granger's (1987) Dickey–Fuller t-ratio of the least-squares residuals, with order − 1 lags."""
    found = _computed("engle_granger", engle_granger, sample, lags=sample.order - 1)
    limit = partial(engle_granger_pval, trend=sample.trend, num_x=len(sample.terms.regressors.names))
    return _verdict("engle_granger", sample, found, limit, float(found.rho), {}, [])


def phillips_ouliaris_test(sample: Sample, *, lags: int | None = None) -> UnitRootTest:
    """Phillips and Ouliaris's (1990) Z-t. The order plays no part: `lags` is the reach of a Bartlett kernel."""
    method, spread = "phillips_ouliaris", sample.standardised
    found = _computed(method, phillips_ouliaris, sample, bandwidth=checked_lags(lags, sample))
    arguments: tuple[Any, ...] = ("Zt", sample.trend, len(sample.terms.regressors.names) + 1)
    text = f"{method} fits no lags, so its estimate is the slope on the last residual alone."
    slope, notes = float(spread[1:] @ spread[:-1] / (spread[:-1] @ spread[:-1])), [Note(text, "no_lags", method)]
    return _verdict(
        method, sample, found, lambda ratio: phillips_ouliaris_pval(ratio, *arguments), slope,
        {"lags": float(found.bandwidth)}, notes * (sample.order > 1),
    )  # fmt: skip


def _computed(method: str, test: Callable[..., Any], sample: Sample, **settings: Any) -> Any:
    """arch's result. Refuse a sample that lies outside its tables of critical values."""
    regressors = sample.terms.regressors.values
    if len(regressors) > _MOST_REGRESSORS:
        raise Declined(method, f"{len(regressors)} regressors", f"its critical values stop at {_MOST_REGRESSORS}.")
    too_short = Declined(method, f"{sample.n} observations", "its critical values are made for longer series.")
    if sample.n - sample.order < FEWEST_ROWS:
        raise too_short
    with feasible(method, sample), warnings.catch_warnings(action="error", category=CriticalValueWarning):
        try:
            return test(sample.standardised, _unit_free(regressors).T, sample.trend, **settings)
        except CriticalValueWarning:
            raise too_short from None


def _unit_free(rows: Floats) -> Floats:
    """Each row, moved and scaled to run from 0 to 1."""
    return (rows - rows.min(axis=1, keepdims=True)) / np.ptp(rows, axis=1, keepdims=True)


def _verdict(
    method: str,
    sample: Sample,
    found: Any,
    limit: Callable[[float], float],
    estimate: float,
    options: dict[str, Any],
    notes: list[Note],
) -> UnitRootTest:
    """The record, with the weights of the spread as `options["coefficients"]`."""
    weights = sample.removed[sample.terms.columns["coefficient"]].tolist()
    options = options | {"coefficients": dict(zip(sample.terms.regressors.names, weights, strict=True))}
    law = rescaled_law(limit, [found.critical_values[round(100 * size)] for size in SIZES])
    return law.test(
        sample, found.stat, method=method, estimate=estimate, options=options, notes=[*notes, *_stationary(sample)]
    )


def _stationary(sample: Sample) -> list[Doubt]:
    """A doubt if the series or a regressor clearly has no unit root of its own, which both tests assume."""

    def is_stationary(values: Floats) -> bool:
        try:
            fit = adf_regression(values, sample.order, Terms(sample.trend))
        except np.linalg.LinAlgError:  # a deterministic regressor
            return True
        return fit.rho - 1 < _CLEARLY_STATIONARY[sample.trend] * fit.std_error

    regressors = sample.terms.regressors
    own, *others = map(is_stationary, _unit_free(np.vstack([sample.values, regressors.values])))
    names = [name for name, stationary in zip(regressors.names, others, strict=True) if stationary]
    if own:
        text = f"{sample.name} looks stationary by itself, so a stationary spread is no evidence of cointegration."
    elif names:
        text = (
            f"The critical values assume that every regressor has a unit root, but {listed(names)} "
            f"look{'s' * (len(names) == 1)} stationary. The tests then reject too rarely."
        )
    else:
        return []
    return [Doubt(text, "stationary_input", sample.name)]
