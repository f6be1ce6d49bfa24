import numpy as np
import pytest
from arch.unitroot import ADF
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.api import OLS
from statsmodels.tsa.tsatools import detrend

import bayes_ur as bu
from bayes_ur.core.samples.door import make_sample
from tests import oracles
from tests.frequentist.literal import series

INNER = st.floats(-0.9, 0.9)
PACFS = st.tuples(INNER | st.just(1.0), st.lists(INNER, max_size=5)).map(lambda parts: [parts[0], *parts[1]])
SERIES = [series(seed, root=0.95, error_ma=ma, n=120) for seed, ma in enumerate([-0.8, -0.5, 0, 0.5, 0.9] * 2)]


@given(PACFS)
def test_partial_autocorrelations_survive_the_round_trip(pacf):
    ar = bu.pacf_to_ar(pacf)
    assert ar == pytest.approx(oracles.ar_from(pacf))
    assert 1 - ar.sum() == pytest.approx(np.prod(1 - np.array(pacf)), abs=1e-12)
    # Each step back divides by 1 − φ², at least 0.19 here.
    assert bu.ar_to_pacf(ar) == pytest.approx(pacf, abs=1e-9)


def test_the_maps_work_along_the_last_axis():
    pacf = np.random.default_rng(1).uniform(-1, 1, (4, 5, 3))
    assert bu.pacf_to_ar(pacf)[2, 3] == pytest.approx(oracles.ar_from(pacf[2, 3]))
    assert bu.ar_to_pacf(bu.pacf_to_ar(pacf)) == pytest.approx(pacf)


@pytest.mark.parametrize(
    ("function", "values"),
    [
        *((bu.pacf_to_ar, pacf) for pacf in ([-1], [1.01], [0.5, 1], [np.nan], [], "text")),
        *((bu.ar_to_pacf, ar) for ar in ([1.01], [2, -1], [0, 1], [np.inf], [], ["a"])),
    ],
)
def test_values_outside_the_domain_are_refused(function, values):
    with pytest.raises(bu.InputError):
        function(values)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_aic_and_bic_match_arch(criterion, trend):
    expected = [ADF(y, max_lags=11, trend=trend, method=criterion).lags + 1 for y in SERIES]
    assert [make_sample(y, order=criterion, trend=trend).order for y in SERIES] == expected
    assert len(set(expected)) > 2


def test_the_default_is_bic_but_at_least_3():
    by_bic = [make_sample(y, order="bic").order for y in SERIES]
    assert [bu.interval(y).order for y in SERIES] == [max(order, 3) for order in by_bic]
    assert min(by_bic) < 3 < max(by_bic)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_maic_is_ng_and_perrons_criterion(trend, nelson_plosser):
    """Their equation 12, on the detrended series and with no deterministic terms in the regression."""

    def criterion(y, order):
        change = np.diff(y)
        x = np.column_stack([y[11:-1], *(change[11 - lag : -lag] for lag in range(1, order))])
        fit = OLS(change[11:], x).fit()
        variance = fit.ssr / fit.nobs
        return np.log(variance) + 2 * (fit.params[0] ** 2 * (x[:, 0] @ x[:, 0]) / variance + order - 1) / fit.nobs

    for y in [*SERIES[:5], *(column.dropna().to_numpy() for _, column in nelson_plosser.items())]:
        detrended = detrend(y, order=len(trend) - 1)
        expected = min(range(1, 13), key=lambda order: criterion(detrended, order))
        assert make_sample(y, order="maic", trend=trend).order == expected
