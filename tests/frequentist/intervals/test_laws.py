from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm
from statsmodels.tsa.adfvalues import mackinnoncrit

from bayes_ur.frequentist.intervals.aligned_paper import cornish_fisher, moments
from bayes_ur.frequentist.intervals.stock import tabulated_ratio
from bayes_ur.frequentist.laws.local_to_unity import absolute_quantile, along_c, cdf, equal_tails, quantile, tabulated

H, *PRINTED = np.loadtxt(Path(__file__).parents[2] / "data" / "chr_quantiles.csv", delimiter=",", unpack=True)


@pytest.mark.parametrize(("probability", "printed"), list(zip((0.025, 0.975, 0.05, 0.95), PRINTED, strict=True)))
def test_chr_quantiles_match_andrews_and_guggenberger(probability, printed):
    # Both tables are simulated, with errors of about 0.005, and theirs has two decimals.
    assert quantile(probability, "c", c=-H, start="stationary") == pytest.approx(printed, abs=0.03)


def test_chr_quantiles_extend_to_the_normal_limit():
    c = -np.array([1000, 5000, 10_000, np.inf])  # their section III; the tolerance is that of the tables
    assert quantile(0.025, "c", c=c, start="stationary") == pytest.approx([-2.02, -1.98, -1.97, -1.96], abs=0.03)
    assert quantile(0.975, "c", c=c, start="stationary") == pytest.approx([1.90, 1.93, 1.94, 1.96], abs=0.03)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_every_table_has_the_dickey_fuller_law_at_the_unit_root(trend):
    for probability, expected in zip((0.01, 0.05, 0.1), mackinnoncrit(regression=trend), strict=True):
        # Three Monte Carlo errors of a 1% point from 640,000 draws.
        for start in ("zero", "stationary"):
            assert quantile(probability, trend, start=start) == pytest.approx(expected, abs=0.015)
        for_stock = along_c(tabulated(f"dickey_fuller_{trend}", probability), 0)
        assert np.sinh(for_stock) == pytest.approx(np.sinh(tabulated_ratio(expected, 0)), abs=0.015)


def test_the_mixed_law_is_the_convolution_of_its_parts():
    shares = (np.arange(2000) + 0.5) / 2000
    dickey_fuller = np.array([quantile(share, "ct", c=-7.0) for share in shares])
    lower, upper = equal_tails(0.9, "ct", c=np.array([-7.0]), correlation=np.array([0.65]))
    below = [norm.cdf((end - 0.65 * dickey_fuller) / np.sqrt(1 - 0.65**2)).mean() for end in (lower, upper)]
    assert below == pytest.approx([0.05, 0.95], abs=1e-3)  # a million draws leave errors of 2e-4


def test_cdf_and_absolute_quantile_agree_with_quantile():
    law = {"trend": "ct", "c": -4.0, "start": "stationary"}
    assert cdf(quantile(0.3, **law), **law) == pytest.approx(0.3)
    size = absolute_quantile(0.9, **law)
    assert cdf(size, **law) - cdf(-size, **law) == pytest.approx(0.9, abs=1e-4)  # it is read off a grid of 0.005


def test_the_moments_are_those_of_thompsons_table_3():
    mean, variance, _ = moments("ct")
    # His 25,000 draws leave errors of 0.008 in a mean and 0.015 in a variance, and his 500 steps a bias as large.
    assert along_c(mean, [2, 5, 10]) == pytest.approx([-2.253, -0.176, 0.215], abs=0.04)
    assert along_c(variance, [2, 5, 10]) == pytest.approx([0.772, 1.411, 0.961], abs=0.06)


def test_cornish_fisher_is_close_to_the_simulated_quantiles_of_a_stable_root():
    c = np.array([0.0, -10, -30])
    exact = equal_tails(0.95, "ct", c=c, correlation=np.full(3, 0.8))
    # The expansion leaves out the kurtosis, which is worth 0.02 or less here.
    assert np.array(cornish_fisher(0.95, "ct", c, 0.8)) == pytest.approx(exact, abs=0.03)
