"""Gaps, excluded dates and regressors in the classical methods."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import toeplitz
from statsmodels.api import OLS
from statsmodels.tsa.arima_process import arma_acovf

import bayes_ur as bu
from bayes_ur.comparison.registry import INTERVALS, TESTS
from bayes_ur.core.records.traits import Extras
from bayes_ur.core.regression import adf_regression, least_squares
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.fits import restricted
from bayes_ur.frequentist.fits.refit import LANES
from bayes_ur.frequentist.fits.sandwich import std_error
from bayes_ur.frequentist.laws.gaps import dilution
from bayes_ur.frequentist.laws.resampled_law import resampled_law
from bayes_ur.frequentist.unit_root.adf import adf_test
from tests import oracles
from tests.frequentist.literal import regressors, series

DATA = Path(__file__).parents[2] / "data"
R_SERIES = Path(__file__).parents[4] / "shared" / "data" / "reference" / "series.csv"
CLASSICAL = {name: entry for name, entry in INTERVALS.items() if entry.kind == "confidence"}


def with_gaps(y, positions):
    y = np.array(y, dtype=float)
    y[list(positions)] = np.nan
    return y


def reference_series(name):
    if name in (bundled := bu.datasets.nelson_plosser()):
        return bundled[name]
    if not R_SERIES.exists():
        pytest.skip("needs R's series")
    rows = pd.read_csv(R_SERIES, dtype={"period": str}).query("series == @name")
    return pd.Series(rows["value"].to_numpy(), rows["period"].to_numpy())


def references(name):
    rows = pd.read_csv(DATA / name, dtype=str, keep_default_na=False).itertuples(index=False)
    return pytest.mark.parametrize("row", list(rows), ids=lambda row: "-".join(row[:-1]))


@references("reml_gaps.csv")
def test_rlrt_matches_nlme_with_gaps(row):
    model = {"order": int(row.order), "trend": row.trend, "exclude": row.missing.split(";") if row.missing else None}
    ci = bu.interval(reference_series(row.series), method="rlrt", missing="span", **model)
    assert ci.estimate == pytest.approx(float(row.rho), abs=2e-5)  # the search stops at 1e-4 of a grid step


@references("reml_breaks.csv")
def test_rlrt_matches_nlme_with_breaks(row):
    dates = row.first_period_of_new_regime.split(";")
    model = {"breaks": dates, "slope_breaks": dates if row.break_type == "level_and_slope" else None}
    ci = bu.interval(reference_series(row.series), method="rlrt", order=int(row.order), trend=row.trend, **model)
    assert ci.estimate == pytest.approx(float(row.rho), abs=2e-5)


@pytest.mark.parametrize("order", [1, 2, 4])
def test_the_likelihood_with_gaps_is_harvilles_on_the_observed_values(order):
    """Gaps next to both ends, in a run and just within the order of one another, with every kind of term."""
    rng, time = np.random.default_rng(order), np.arange(80)
    x, y = rng.normal(size=80), with_gaps(series(root=0.7, n=80), [1, 3, 20, 21, 22, 23, 24, 25, 40, 44, 75, 77, 78])
    model = {"trend": "ct", "breaks": [22], "slope_breaks": [50], "seasonal": 2, "regressors": x}
    data, seen = restricted.prepare(make_sample(y, order=order, missing="span", **model)), ~np.isnan(y)
    columns = np.column_stack([oracles.terms(80, "ct", [22], 2), np.maximum(time - 49, 0), x, y])[seen]

    def dense(pacf):
        covariance = toeplitz(arma_acovf(np.r_[1, -oracles.ar_from(pacf)], [1], nobs=80))
        lower = np.linalg.cholesky(covariance[np.ix_(seen, seen)])
        logs = np.log(np.abs(np.linalg.qr(np.linalg.solve(lower, columns), mode="r").diagonal()))
        return -np.log(lower.diagonal()).sum() - logs[:-1].sum() - (seen.sum() - len(logs) + 1) * logs[-1]

    excess = [restricted.log_likelihood(1 + p, 1 - p, *data) - dense(p) for p in rng.uniform(-0.95, 0.95, (5, order))]
    assert np.ptp(excess) < 1e-7  # they differ by a constant, and by the rounding of the dense inverse


@pytest.mark.parametrize("covariance", ["homoskedastic", "hc5"])
def test_a_resample_has_the_gaps_of_the_data(covariance):
    gaps, rng = [10, 30, 31, 32, 50], np.random.default_rng(1)
    sample = make_sample(with_gaps(series(root=0.8, n=60), gaps), order=1, trend="ct", missing="span")
    first, shocks = rng.normal(size=(1, 1, LANES)), rng.normal(size=(59, LANES))
    settings = {"resamples": LANES, "seed": 1, "covariance": covariance}
    law = resampled_law(least_squares(sample), np.ones(1), lambda *_: lambda _: (first, shocks), **settings)
    fits = [adf_regression(with_gaps(y, gaps), 1, sample.terms) for y in np.vstack([first[0], shocks]).cumsum(axis=0).T]
    assert law.ratios[0] == pytest.approx(np.sort([(fit.rho - 1) / std_error(fit, covariance) for fit in fits]))


def test_ols_with_gaps_is_statsmodels_without_the_incomplete_rows():
    y = with_gaps(series(root=0.5), [7, 50, 51])
    ci = bu.interval(y, method="ols", order=2, trend="ct", missing="span")
    assert (ci.lower, ci.upper) == pytest.approx(
        OLS(y[2:], regressors(y, 2, "ct"), missing="drop").fit().conf_int()[-1]
    )
    assert ci.n == 97


def test_evenly_scattered_gaps_dilute_by_the_share_of_the_rows_that_is_left():
    sample = make_sample(with_gaps(series(root=1, n=2001), range(5, 2000, 10)), order=3, trend="ct", missing="span")
    # Each gap costs four rows of ten. The ends of the series account for the rest.
    assert dilution(sample) == pytest.approx((2000, 0.6**0.5), rel=0.01)


def test_adf_keeps_its_size_where_the_plain_law_would_not():
    """Half of the rows are lost. The upper tail moves most, so look at the share of p-values above a half."""
    walks = np.random.default_rng(1).normal(size=(600, 120)).cumsum(axis=1)
    tests = [adf_test(make_sample(with_gaps(y, range(2, 118, 4)), order=1, missing="span")) for y in walks]
    assert np.mean([test.pvalue > 0.5 for test in tests]) == pytest.approx(0.5, abs=0.06)  # three standard errors
    assert np.mean([test.statistic > -1.57 for test in tests]) > 0.6  # the Dickey–Fuller median


def numbers(y, name, **model):
    options = {"resamples": 63} if "resamples" in INTERVALS[name].keywords else {}
    ci = bu.interval(y, method=name, order=2, level=0.9, seed=1, **model, **options)
    return [ci.n, ci.estimate, *np.ravel(ci.pieces)]


@pytest.mark.parametrize("name", [name for name, entry in CLASSICAL.items() if Extras.GAPS in entry.takes])
def test_an_excluded_value_has_no_say(name):
    y = pd.Series(series(root=0.8), pd.period_range("1900", periods=100, freq="Y"))
    spoiled = y.mask(y.index.year.isin([1901, 1945, 1946]), 1e6)
    expected = numbers(with_gaps(y, [1, 45, 46]), name, missing="span")
    assert numbers(spoiled, name, exclude=["1901", ("1945", "1946")]) == pytest.approx(expected)
    assert expected[0] == 97


@pytest.mark.parametrize("name", [name for name, entry in CLASSICAL.items() if Extras.REGRESSORS in entry.takes])
def test_fitted_regressors_and_slopes_change_nothing(name):
    y, x = with_gaps(series(root=0.8), [30, 61]), np.random.default_rng(2).normal(size=100).cumsum()
    model = {"trend": "ct", "slope_breaks": [60], "missing": "span"}
    moved = y + 40 * x - 7 * np.maximum(np.arange(100) - 59, 0)
    expected = numbers(y, name, regressors=x, **model)
    assert numbers(moved, name, regressors=1e9 * x, **model) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("function", "registry"), [(bu.interval, CLASSICAL), (bu.unit_root_test, TESTS)])
@pytest.mark.parametrize(
    ("extra", "model", "words"),
    [
        (Extras.GAPS, {"exclude": [40]}, "gaps: .* needs an unbroken series"),
        (Extras.REGRESSORS, {"regressors": np.cos(np.arange(100) ** 2)}, "regressors"),
        (Extras.BREAKS, {"slope_breaks": [50], "trend": "ct"}, "breaks"),
        (Extras.UNKNOWN_BREAKS, {"breaks": "auto"}, "unknown breaks: it cannot allow for the search"),
    ],
)
def test_the_rest_decline_with_the_reason(function, registry, extra, model, words):
    y = series(root=0.8)
    for name in (name for name, entry in registry.items() if extra not in entry.takes):
        with pytest.raises(bu.InputError, match=f"{name} declines {words}"):
            function(y, method=name, **model)


def test_thompsons_own_variant_declines_gaps():
    with pytest.raises(bu.InputError, match="declines gaps"):
        bu.interval(series(root=0.8), method="aligned_wilcoxon", variant="paper", exclude=[40])


def test_mlt_dates_its_weights_across_a_gap():
    y = pd.Series(series(root=1), pd.period_range("1900", periods=100, freq="Y"))
    weights = bu.unit_root_test(y + 30 * (y.index.year >= 1980), order=1, exclude=["1945"]).weights
    assert (len(weights), weights.idxmin().year) == (97, 1980)
