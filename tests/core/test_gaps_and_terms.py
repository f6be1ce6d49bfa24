"""Gaps, excluded dates, regressors and changes of slope at the door."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import bayes_ur as bu
from bayes_ur.core.notes import codes
from bayes_ur.core.regression import least_squares
from bayes_ur.core.samples.derive import window, without
from bayes_ur.core.samples.door import make_sample
from bayes_ur.core.terms import Regressors, Terms
from bayes_ur.frequentist.screens.residual_checks import autocorrelation_pvalue, check_residuals
from bayes_ur.frequentist.screens.series import series_doubts

RNG, T = np.random.default_rng(5), np.arange(100)
Y = pd.Series(RNG.normal(size=100).cumsum(), index=1900 + T, name="y")
X = pd.Series(RNG.normal(size=100), index=Y.index, name="x")


@pytest.mark.parametrize("order", [None, "aic", "maic"])
@pytest.mark.parametrize("value", [1e12, np.inf, np.nan])
def test_an_excluded_value_has_no_say(order, value):
    def analysed(y):
        sample = make_sample(y, order=order, trend="ct", regressors=X, exclude=[1900, 1920, (1950, 1955), 1999])
        numbers = (sample.standardised[sample.observed].tolist(), sample.scale, sample.rounding, sample.order)
        return numbers, sample.n, sample.notes, series_doubts(sample), check_residuals(sample)

    y = Y + 30 * (T == 70)  # so that the costly screens run too
    assert analysed(y.mask(np.isin(T, [0, 20, 52, 99]), value)) == analysed(y)


def test_gaps_are_counted_and_named():
    sample = make_sample(Y.drop(1945), missing="span", exclude=[(1914, 1918)])
    assert (sample.length, sample.n) == (100, 94)
    assert sample.describe_span() == "1900 to 1999 (n = 94; missing: 1945; excluded: 1914 to 1918)"
    assert len(least_squares(sample).rows) == 100 - sample.order - (1 + sample.order) - (5 + sample.order)


@pytest.mark.parametrize(
    ("observed", "order", "message"),
    [
        (T % 2 == 0, None, "alternate periods"),
        (T % 4 == 0, 1, "alternate periods"),
        ((T < 3) | (T > 96), 1, "too few observations: 6"),
        (T % 4 != 2, 3, "too many gaps for order 3"),
    ],
)
def test_too_many_gaps_are_refused_by_cause(observed, order, message):
    with pytest.raises(bu.InputError, match=message):
        make_sample(Y.where(observed), order=order, missing="span")


def orders(polynomial, n, criterion, count=20):
    """The orders chosen for series with a tenth of their values missing."""
    rng = np.random.default_rng(1)
    series = lfilter([1], polynomial, rng.normal(size=(count, n + 100)))[:, 100:]
    series[rng.random(series.shape) < 0.1] = np.nan
    return np.array([make_sample(y, order=criterion, missing="span").order for y in series])


def test_gaps_neither_hide_high_orders_nor_invent_them():
    # Without gaps BIC is right for about 97% of these; four misses in twenty would then have a chance of 0.3%.
    assert np.sum(orders(np.convolve([1, -0.9], [1, *[0] * 10, -0.5]), 400, "bic") == 12) > 16
    assert np.sum(orders([1, -1], 400, "bic") == 1) > 16
    assert np.sum(orders([1, -1.5, 0.55], 400, "bic") == 2) > 16


def test_the_order_with_gaps_is_free_of_units_and_terms():
    y = pd.Series(lfilter([1], [1, -0.9, 0, 0, -0.5, 0.45], RNG.normal(size=100)), index=Y.index).where(T % 13 != 5)
    model = {"order": "aic", "missing": "span", "trend": "ct"}
    plain = make_sample(y, regressors=X, **model).order
    assert plain == make_sample(-1e6 * (y + T + 50 * X), regressors=1e-9 * X, **model).order >= 5


def test_the_autocorrelation_test_counts_lags_by_the_calendar():
    fit = least_squares(make_sample(Y.where(T % 9 != 4), order=1, missing="span"))
    residuals, basis = np.zeros(100), np.zeros((100, 2))
    residuals[fit.rows], basis[fit.rows] = fit.residuals, fit.basis
    # Rows of zeros add nothing to any sum, and put each residual at its date.
    expected = autocorrelation_pvalue(residuals, basis, 4)
    assert autocorrelation_pvalue(fit.residuals, fit.basis, 4, fit.rows) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"regressors": {"a": X, "b": 2 * X + 1}}, "'b' is collinear"),
        ({"regressors": {"one": X * 0 + 1}}, "'one' is collinear"),
        ({"regressors": {"zero": X * 0}}, "'zero' is collinear"),
        ({"regressors": {"year": T}, "trend": "ct"}, "'year' is collinear"),
        ({"regressors": {"after": T >= 50}, "breaks": [1950]}, "'after' is collinear"),
        ({"regressors": {"war": T == 45}, "exclude": [1945]}, "'war' is collinear"),
        ({"regressors": {"itself": 3 * Y}}, "exactly from .* 'itself'"),
        ({"regressors": {"lag": Y.shift(fill_value=0)}}, "exactly from .* 'lag'"),
        ({"slope_breaks": [1950]}, "needs a trend"),
        ({"slope_breaks": [1901], "trend": "ct"}, "slope at 1901 cannot"),
        ({"slope_breaks": [1999], "breaks": [1999], "trend": "ct"}, "slope at 1999 cannot"),
        ({"slope_breaks": [1950, 1950], "trend": "ct"}, "same period"),
        ({"breaks": [1941, 1944], "exclude": [(1940, 1945)]}, "break at 1944 cannot"),
        ({"seasonal": 10, "exclude": list(range(1905, 2000, 10))}, "seasons of y has no value"),
        ({"breaks": ["auto", 1950]}, "cannot be combined"),
        ({"breaks": "auto", "slope_breaks": [1950], "trend": "ct"}, "cannot be combined"),
        ({"slope_breaks": "auto", "trend": "ct"}, "dates only"),
    ],
)
def test_terms_that_cannot_be_fitted_are_refused_by_name(model, message):
    with pytest.raises(bu.InputError, match=message):
        make_sample(Y, **model)


def test_regressors_and_changes_of_slope_are_removed_in_any_units():
    model = {"trend": "ct", "slope_breaks": [1940]}
    plain = make_sample(Y, regressors=X, **model)
    moved = make_sample(Y + 7 * X + 2 * np.maximum(T - 39, 0), regressors=1e-30 * X, **model)
    assert moved.removed[2:] == pytest.approx((plain.removed[2:] + np.array([2, 7])) * [1, 1e30])
    assert least_squares(moved).rho == pytest.approx(least_squares(plain).rho)


def test_a_part_keeps_only_the_terms_that_vary_in_it():
    sample = make_sample(Y, breaks=[1980], regressors={"war": (T >= 39) & (T <= 45), "x": X})
    early = window(sample, 0, 35).terms
    assert (early.breaks, early.regressors.names) == ((), ("x",))
    assert early.regressors.values.tolist() == [X.iloc[:35].tolist()]
    assert without(sample, range(39, 46), 3).terms.regressors.names == ("x",)


def test_unknown_breaks_travel_with_the_terms():
    sample = make_sample(Y, breaks="auto")
    assert sample.terms == window(sample, 10, 70).terms == Terms("c", unknown_breaks=True)
    assert "breaks at unknown dates" in sample.describe()


def test_reversed_and_differenced_terms_span_the_right_columns():
    terms = Terms("ct", (30,), 4, (60,), Regressors(("x",), X.to_numpy()[None]))
    matrix, rank = terms.matrix(100), np.linalg.matrix_rank
    assert rank(np.hstack([matrix[::-1], terms.backwards(100).matrix(100)])) == matrix.shape[1]
    changes = np.column_stack([terms.of_changes().matrix(99), T[:99] == 29])
    assert rank(np.hstack([changes, np.diff(matrix, axis=0)])) == changes.shape[1]


def interpolation(y, **model):
    return next((note for note in make_sample(y, order=1, **model).notes if note.code == "interpolated"), None)


FILLED = Y.mask((T >= 39) & (T <= 46)).interpolate()


@pytest.mark.parametrize("y", [FILLED, FILLED.round(3), np.log(100 + FILLED)], ids=["exact", "rounded", "logged"])
def test_an_interpolated_run_is_named_and_the_offered_exclusion_ends_the_warning(y):
    assert 'exclude=[("1939", "1946")] (--exclude 1939..1946)' in interpolation(y)
    assert interpolation(y, exclude=[("1939", "1946")]) is None


def test_quarters_interpolated_from_years_are_noticed():
    assert (
        int(re.search(r"(\d+) of its values", interpolation(Y.where(T % 4 == 0).interpolate(limit_area="inside")))[1])
        == 72
    )


def test_ties_rounding_and_smoothness_are_not_interpolation():
    rng, fred = np.random.default_rng(2), bu.datasets.fred_md()
    walks = rng.normal(size=(8, 300)).cumsum(axis=1)
    series = [np.round(scale * (y + drift * np.arange(300))) for y in walks for scale in (0.3, 3) for drift in (0, 3)]
    series += [Y.mask((T >= 39) & (T <= 55)).ffill(), walks[0].cumsum(), np.exp(walks[0] / 50 + np.arange(300) / 20)]
    # A policy rate that rises by a quarter point at seventeen meetings in a row.
    series.append(np.r_[rng.choice([-0.25, 0, 0, 0.25], 60), [0.25] * 17, rng.choice([-0.5, 0, 0, 0.25], 40)].cumsum())
    series += [y for name in fred for y in (fred[name], np.log(fred[name]), np.log(fred[name]).diff())]
    assert not any(map(interpolation, series))


def test_a_gap_hides_neither_a_wild_value_nor_a_trend_nor_the_seasons():
    def found(y):
        return codes(make_sample(y.where(T % 11 != 3), missing="span").notes)

    assert found(Y) == set()
    assert found(Y + 1e4 * (T == 15)) == {"wild_value"}
    assert found(Y + 2 * T) == {"omitted_trend"}
    assert found(pd.Series(Y.to_numpy() + np.resize([3, 0, -3, 0], 100))) == {"seasonal"}
