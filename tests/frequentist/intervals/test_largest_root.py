import numpy as np
import pytest
from arch.unitroot import ADF

import bayes_ur as bu
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.fits.gls import quasi_difference_squares
from tests.frequentist.literal import measure, series

METHODS = ["stock", "elliott_stock"]


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_both_cover_a_local_root_with_serial_correlation(trend):
    designs = [bu.Design(root=1 + c / 600, n=600, start="zero", error_ar=0.3) for c in (-15, 2)]
    coverage = measure("coverage", designs, METHODS, order=2, trend=trend, level=0.8, replications=250)
    assert coverage == pytest.approx(0.8, abs=0.076)  # three Monte Carlo errors


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_stock_holds_1_just_when_the_dickey_fuller_test_allows(trend):
    y = series(3, root=0.88)
    pvalue = ADF(y, lags=1, trend=trend).pvalue
    # The two approximations of the law agree to a few per cent of a tail probability.
    wide, narrow = (
        bu.interval(y, method="stock", order=2, trend=trend, level=1 - 2 * k * pvalue) for k in (0.85, 1.15)
    )
    assert 1 in wide
    assert 1 not in narrow


def test_sums_of_squares_are_those_of_gls():
    sample = make_sample(series(root=0.9, n=40), order=1, trend="ct")
    whiten = np.eye(40) - 0.8 * np.eye(40, k=-1)
    expected = np.linalg.lstsq(whiten @ np.vander(np.arange(40), 2), whiten @ sample.standardised)[1]
    assert quasi_difference_squares(sample)(np.array([0.8])) == pytest.approx(expected)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("root", [0.1, -0.99, 1.1])
def test_a_root_far_from_1_is_doubted(method, root):
    with pytest.warns(bu.InferenceWarning, match="far from one|is empty"):
        ci = bu.interval(series(root=root, n=200), method=method, trend="ct")
    assert ci.target == "largest_root"


def test_a_series_that_starts_far_from_its_trend_is_doubted():
    y = series(root=0.9) + 60 * 0.5 ** np.arange(100)
    with pytest.warns(bu.InferenceWarning, match="GLS detrending fits this series badly"):
        bu.interval(y, method="elliott_stock", order=1, trend="ct")
