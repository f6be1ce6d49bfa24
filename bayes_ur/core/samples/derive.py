"""Putting a sample together from checked parts, and deriving one sample from another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bayes_ur.core.arrays import Floats, upper_median
from bayes_ur.core.checks import check_choice, check_count
from bayes_ur.core.dates.index import label
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt, Note, listed, quoted
from bayes_ur.core.order import CRITERIA, DEFAULT_MIN_ORDER, MAX_ORDER, select_order
from bayes_ur.core.regression import complete_rows, least_squares
from bayes_ur.core.sample import Order, Sample
from bayes_ur.core.screens.omitted import omitted_terms
from bayes_ur.core.screens.values import suspect_values
from bayes_ur.core.series import Observations
from bayes_ur.core.terms import Terms, independent

SPARE_OBSERVATIONS = 5  # the residual degrees of freedom that a regression must keep
HIGHEST_SEARCHED = 12
_SHORT, _FEWEST_TO_SCREEN = 30, 20
_ROUNDING = 16 * np.finfo(float).eps


def with_order(sample: Sample, order: Order) -> Sample:
    """The sample at another order."""
    return assemble(sample.series, sample.terms, order)


def with_terms(sample: Sample, terms: Terms) -> Sample:
    """The sample with other deterministic terms, at the same order."""
    return assemble(sample.series, terms, sample.order)


def window(sample: Sample, start: int, stop: int) -> Sample:
    """The periods from `start` up to `stop`, less any gap at either end, with the terms that vary among them."""
    return _part(sample.series, sample.terms, start, stop, sample.order)


def without(sample: Sample, positions: Sequence[int], order: Order) -> Sample:
    """The sample with the values at these positions excluded too."""
    excluded = sample.series.excluded.copy()
    excluded[list(positions)] = True
    series = replace(sample.series, values=np.where(excluded, np.nan, sample.values), excluded=excluded)
    return _part(series, sample.terms, 0, sample.length, order)


def _part(series: Observations, terms: Terms, start: int, stop: int, order: Order) -> Sample:
    kept = start + np.flatnonzero(~np.isnan(series.values[start:stop]))
    if not len(kept):
        raise InputError(f"{series.name} has no values in these periods.")
    start, stop = int(kept[0]), int(kept[-1]) + 1
    terms = terms.part(start, stop)
    if terms.irregular:
        terms = terms.keeping(independent(terms.matrix(stop - start)[kept - start]))
    return assemble(series.part(start, stop), terms, order)


def assemble(series: Observations, terms: Terms, order: Order, spare: int = SPARE_OBSERVATIONS) -> Sample:
    """Standardise the series and choose its order. Refuse one that is too short or too regular for the model."""
    if isinstance(order, str):
        check_choice("order", order, CRITERIA)
        lowest = 1
    elif order is None:
        lowest = _lowest_default(series.values, terms, spare)
    else:
        lowest = check_count("order", order, 1, MAX_ORDER)
    n = int(np.count_nonzero(~np.isnan(series.values)))
    _require_enough(series, n, terms, lowest, spare)
    standardised, removed, scale, rounding = _standardise(series, terms)
    chosen = lowest
    if order is None or isinstance(order, str):
        chosen = max(lowest, select_order(standardised, terms, order or "bic", _highest_order(series.values, n, terms)))
    notes = series.notes
    if order is None and chosen < DEFAULT_MIN_ORDER:
        text = (
            f"The gaps of {series.name} leave too few unbroken runs for the usual order of {DEFAULT_MIN_ORDER} or "
            f"more, so the order was lowered to {chosen}."
        )
        notes += (Note(text, "order_lowered", series.name),)
    if n >= _FEWEST_TO_SCREEN:
        notes += suspect_values(series, standardised) + omitted_terms(series, terms, standardised)
    if n < _SHORT:
        text = f"With only {n} observations, large-sample intervals are rough and the prior matters."
        notes += (Doubt(text, "short"),)
    sample = Sample(series, chosen, terms, standardised, removed, scale, rounding, notes, order)
    _require_shocks(sample)
    return sample


def _lowest_default(values: Floats, terms: Terms, spare: int) -> int:
    """The least order that the default may choose: the usual one, or else the highest that the gaps allow."""
    if not np.isnan(values).any():
        return DEFAULT_MIN_ORDER
    orders = range(min(DEFAULT_MIN_ORDER, len(values) - 1), 1, -1)
    return next((p for p in orders if len(complete_rows(values, p)) >= _needed(p, terms, spare) - p), 1)


def _needed(order: int, terms: Terms, spare: int = SPARE_OBSERVATIONS) -> int:
    """The fewest consecutive observations that leave the regression enough residual degrees of freedom."""
    lagged = len(terms.breaks) + len(terms.slope_breaks) + len(terms.regressors.names)
    seasons = terms.seasons - 1 + order * min(len(terms.slips), terms.seasons - 1)
    return 2 * order + terms.degree + 1 + seasons + lagged * (1 + order) + spare


def _require_enough(series: Observations, n: int, terms: Terms, order: int, spare: int) -> None:
    needed = _needed(order, terms, spare)
    if n < needed:
        way_out = "Use a lower order or a longer series." if n >= _needed(1, terms, spare) else "Use a longer series."
        raise InputError(
            f"{series.name} has too few observations: {n}, where order {order} with these terms needs at least "
            f"{needed}. {way_out}"
        )
    if n == len(series.values) or (runs := len(complete_rows(series.values, order))) >= needed - order:
        return
    if len(complete_rows(series.values, 1)) < _needed(1, terms, spare) - 1:
        raise InputError(
            f"{series.name} is hardly ever observed in two periods running, as when only alternate periods have "
            "values, so its persistence from one period to the next cannot be measured. Keep the observed values "
            "alone, as a series of a lower frequency."
        )
    raise InputError(
        f"{series.name} has too many gaps for order {order}: only {runs} of its values follow {order} observed ones, "
        f"where at least {needed - order} are needed. Use a lower order."
    )


def _highest_order(values: Floats, n: int, terms: Terms) -> int:
    """The highest order that a search can try. The gaps must leave its regression three rows for each lag."""
    for order in range(min(HIGHEST_SEARCHED, n // 5), 1, -1):
        rows = n - order if n == len(values) else len(complete_rows(values, order))
        if rows >= max(_needed(order, terms) - order, 3 * order):
            return order
    return 1


def _standardise(series: Observations, terms: Terms) -> tuple[Floats, Floats, float, float]:
    """The standardised series, the coefficients removed, the scale, and the rounding error in the new units."""
    observed = ~np.isnan(series.values)
    # A power of two changes no digit, and keeps squares of huge or tiny values in range.
    unit = float(np.ldexp(1.0, np.frexp(np.abs(series.values[observed]).max())[1] - 1))
    y = series.values / unit
    if np.ptp(y[observed]) <= _ROUNDING:
        raise InputError(f"{series.name} is constant, so it has no persistence to measure.")
    change = np.diff(y)[observed[1:] & observed[:-1]]
    spread = np.abs(change - upper_median(change))
    spread = spread[spread > _ROUNDING]  # leaving ties out keeps the scale above zero
    if not spread.size:
        raise InputError(f"{series.name} is an exact straight line, so it has no shocks whose persistence to measure.")
    scale = upper_median(spread) / 0.6745
    removed = np.zeros(0)
    if terms.trend != "n":
        matrix, origin = terms.matrix(len(y)), y[0]
        removed = _fit_terms(matrix[observed], y[observed] - origin, series, terms)
        y = y - origin - matrix @ removed
        removed[0] += origin
    return y / scale, removed * unit, scale * unit, _ROUNDING / scale


def _fit_terms(matrix: Floats, y: Floats, series: Observations, terms: Terms) -> Floats:
    """The least-squares coefficients of the terms. Refuse a term that is collinear with the others."""
    if not terms.irregular and terms.seasons == 1 and terms.degree < 2:
        return np.asarray(np.linalg.lstsq(matrix, y)[0], dtype=float)
    if redundant := set(range(matrix.shape[1])) - set(independent(matrix)):
        raise InputError(_why_redundant(min(redundant), series, terms))
    sizes = np.abs(matrix).max(axis=0)  # regressors come in any units, and t² dwarfs the constant
    return np.linalg.lstsq(matrix / sizes, y)[0] / sizes


def _why_redundant(column: int, series: Observations, terms: Terms) -> str:
    kind, at = next((kind, column - own.start) for kind, own in terms.columns.items() if column < own.stop)
    if kind == "coefficient":
        return (
            f"The regressor {quoted(terms.regressors.names[at])} is collinear: on the observed dates it is a "
            "combination of the constant, the other terms and the regressors before it. Drop it."
        )
    if kind == "shift":
        return (
            f"The break at {label(series.index, terms.breaks[at])} cannot be fitted: {series.name} has too few "
            "values between it and the breaks next to it. Drop that break."
        )
    if kind == "slope_shift":
        return (
            f"The change of slope at {label(series.index, terms.slope_breaks[at])} cannot be fitted: {series.name} "
            "has too few values on one side of it to tell it from the trend and the other breaks. Move it or drop it."
        )
    return (
        f"The seasonal dummies cannot be fitted: one of the {terms.seasons} seasons of {series.name} has no value, or "
        "has values only in a regime of its own. Leave the dummies out, or drop a break."
    )


def _require_shocks(sample: Sample) -> None:
    """Refuse a sample whose autoregression leaves nothing but rounding error."""
    try:
        fit = least_squares(sample)
        smallest = min(np.abs(fit.triangle.diagonal()[-sample.order :]).min(), np.linalg.norm(fit.residuals))
        if smallest > 4 * sample.rounding * np.sqrt(sample.n):
            return
    except np.linalg.LinAlgError:
        pass
    if names := sample.terms.regressors.names:
        raise InputError(
            f"{sample.name} follows exactly from its last {sample.order} value(s) and from "
            f"{listed([quoted(name) for name in names])}, so it has no shocks whose persistence to measure. A "
            "regressor must not be the series itself, a lag of it, or a part of an identity with it."
        )
    raise InputError(
        f"{sample.name} follows its trend terms and its last {sample.order} value(s) exactly, or hardly ever changes, "
        "so it has no shocks whose persistence to measure."
    )
