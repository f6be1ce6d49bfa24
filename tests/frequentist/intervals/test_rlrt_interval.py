from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.signal import lfilter
from scipy.stats import chi2

import bayes_ur as bu
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.fits.profile import Profile
from tests import oracles
from tests.frequentist.literal import measure

REFERENCE = pd.read_csv(Path(__file__).parents[2] / "data" / "rlrt_reference.csv")


@pytest.mark.parametrize("row", list(REFERENCE.itertuples()), ids=lambda row: f"{row.series}-{row.vintage}")
def test_matches_chen_and_deo_for_nelson_plosser(row):
    y = bu.datasets.nelson_plosser(row.vintage)[row.series]
    narrow, wide = (bu.interval(y, method="rlrt", order=row.order, trend="ct", level=level) for level in (0.9, 0.95))
    assert wide.n == row.n
    # Tables VI and VII print three decimals.
    assert (wide.estimate, narrow.lower, narrow.upper, wide.lower, wide.upper) == pytest.approx(
        (row.estimate, row.lower_90, row.upper_90, row.lower_95, row.upper_95), abs=1e-3
    )
    assert (1 in wide) == (row.upper_95 == 1)


def dense_profile(y, terms, rho, start):
    def loss(rest):
        pacf = np.r_[1 - (1 - rho) / np.prod(1 - np.asarray(rest)), rest]
        return -oracles.harville(y, terms, pacf) if np.all(np.abs(pacf) < 1) else 1e9

    if not len(start):
        return -loss([])
    return -minimize(loss, start, method="Nelder-Mead", options={"xatol": 1e-5, "fatol": 1e-8}).fun


@pytest.mark.parametrize(
    ("pacf", "trend", "breaks", "seasons"),
    [
        ([0.6], "c", [], 1),
        ([-0.8], "ct", [], 1),
        ([-0.7, -0.6], "c", [], 1),  # the sum is below −1
        ([0.5, -0.3, 0.2], "ct", [30], 1),
        ([0.5, 0.2], "c", [1, 40, 41], 4),  # regimes shorter than the order
    ],
)
def test_ends_are_where_the_dense_likelihood_ratio_meets_the_chi_square(pacf, trend, breaks, seasons):
    y = bu.simulate(bu.Design(ar=tuple(oracles.ar_from(pacf)), n=70), seed=3)
    ci = bu.interval(
        y, method="rlrt", order=len(pacf), trend=trend, level=0.8, breaks=breaks, seasonal=seasons > 1 and seasons
    )
    terms = oracles.terms(70, trend, breaks, seasons)
    peak, *ends = (dense_profile(y, terms, rho, pacf[1:]) for rho in (ci.estimate, ci.lower, ci.upper))
    # The inverter interpolates within cells of 0.01 in the root of the ratio, which leaves errors near 1e-4.
    assert 2 * (peak - np.array(ends)) == pytest.approx(chi2.ppf(0.8, 1), abs=2e-3)


def test_the_peak_is_found_on_a_ridge_along_a_root_of_minus_1():
    y = lfilter([1], [1, 1.03], np.random.default_rng(0).standard_normal(120))
    ci, test = bu.interval(y, method="rlrt", order=3), bu.unit_root_test(y, method="rlrt", order=3)
    assert (ci.estimate, test.estimate) == pytest.approx((-0.68, -0.68), abs=0.005)  # known to two decimals
    assert (ci.upper < 0, test.rejects(0.01)) == (True, True)


@pytest.mark.parametrize("polynomial", [[1, 1.03], [1, -1.2, 1.06], [1, 1, 1, 1], [1, 0, -1.04], [1, -1.05]])
def test_no_start_of_a_dense_search_climbs_above_the_estimate(polynomial):
    rng, terms = np.random.default_rng(1), oracles.terms(60, "c")
    y = lfilter([1], polynomial, rng.standard_normal(60))
    profile = Profile(make_sample(y, order=3))

    def loss(point):
        return -oracles.harville(y, terms, np.tanh(np.clip(point, -4, 4)))

    found = min(minimize(loss, start, method="L-BFGS-B", tol=1e-5).fun for start in rng.normal(size=(3, 3)))
    assert loss(np.arctanh(np.minimum(bu.ar_to_pacf(profile.ar(profile.estimate)), 1 - 1e-9))) < found + 1e-3


@pytest.mark.slow
def test_covers_with_a_break_that_would_pass_for_a_unit_root():
    design, shift = bu.Design(root=0.6, n=200), 5 / np.sqrt(1 - 0.6**2) * (np.arange(200) >= 100)
    series = [bu.simulate(design, seed=seed) + shift for seed in range(1500)]
    covered = np.mean([0.6 in bu.interval(y, method="rlrt", order=1, breaks=[100]) for y in series])
    assert 0.93 <= covered <= 0.97  # 3.5 Monte Carlo errors either side of 0.95
    assert not any(0.6 in bu.interval(y, method="rlrt", order=1) for y in series[:50])


@pytest.mark.parametrize("order", [1, 3, 12])
def test_a_long_series_gives_the_textbook_interval(order):
    y = bu.simulate(bu.Design(root=0.5, n=20_000), seed=1)
    ci, textbook = (bu.interval(y, method=method, order=order) for method in ("rlrt", "ols"))
    # They differ by terms of order p/n.
    assert (ci.lower, ci.upper) == pytest.approx((textbook.lower, textbook.upper), abs=1e-3)


def test_coverage_matches_tables_i_and_v():
    designs = [bu.Design(root=0.9), bu.Design(root=1)]
    first, unit = measure("coverage", designs, ["rlrt"], order=1, trend="ct", level=0.9, replications=500)[:, 0]
    second = measure("coverage", bu.Design(ar=(1.55, -0.6)), ["rlrt"], order=2, level=0.9, replications=500).item()
    assert (first, unit, second) == pytest.approx((0.8974, 0.9197, 0.8964), abs=0.04)  # three Monte Carlo errors


def test_an_explosive_series_is_doubted():
    with pytest.warns(bu.InferenceWarning, match="rlrt stops at ρ = 1"):
        assert bu.interval(bu.simulate(bu.Design(root=1.06), seed=1), method="rlrt", order=1).upper == 1
