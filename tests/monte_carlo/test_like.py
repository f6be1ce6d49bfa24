from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import skew

import bayes_ur as bu

# Skewed shocks whose sd rises fourfold halfway.
Y = bu.simulate(bu.Design(ar=[1.2, -0.4], n=2000, errors="chi2_4", volatility_break=4), seed=1)


def shocks(design, count=20):
    return np.array([lfilter([1, -design.root], [1], bu.simulate(design, seed=1, replication=k)) for k in range(count)])


def test_the_shocks_keep_the_volatility_and_the_skew_of_the_series():
    drawn = shocks(bu.Design.like(Y, root=0.9))
    calm, wild = drawn[:, 1:950], drawn[:, 1050:]
    assert wild.std() / calm.std() == pytest.approx(4, rel=0.2)  # the sd of 1,000 such shocks is good to 3.5%
    # The definition, applied to the true shocks. A large shock raises its own scale, so this is less than χ²'s √2.
    true = pd.Series(lfilter([1, -1.2, 0.4], [1], Y)[2:])
    expected = skew((true / true.abs().rolling(27, center=True, win_type="hann").mean()).dropna())
    assert skew(calm.ravel()) == pytest.approx(expected, abs=0.2)  # 19,000 draws, and twelve estimated lags
    assert expected > 0.8
    assert (drawn[:, 1:].mean(), drawn[:, 1:].std()) == pytest.approx((0, 1), abs=0.04)  # 4 standard errors


def test_without_a_root_the_dynamics_are_the_series_own(real_gnp):
    design = bu.Design.like(Y)
    assert (design.n, design.rho) == (2000, round(bu.interval(Y).estimate, 4))
    assert design.ar == pytest.approx([1.2, -0.4, 0], abs=0.12)  # 3 standard errors, under this change of variance
    assert bu.Design.like(real_gnp).rho == bu.Design.like(real_gnp).largest_root == 1


@pytest.mark.parametrize("n", [30, 100, 350])
def test_any_length_can_be_simulated_from_a_series_with_gaps(n):
    y = bu.datasets.nile().mask(lambda nile: (nile.index > 1900) & (nile.index < 1935))
    series = bu.simulate(bu.Design.like(y, root=0.95, n=n), seed=1)
    assert np.isfinite(series).sum() == n


def test_the_design_is_free_of_units_and_a_checkpoint_tells_two_series_apart(tmp_path):
    design, options = bu.Design.like(Y[:100], root=1), {"methods": "rlrt", "replications": 3, "seed": 1}
    assert repr(bu.Design.like(1e3 * Y[:100] + 5, root=1)) == repr(design)
    bu.study(design, checkpoint=tmp_path / "study", **options)
    with pytest.raises(bu.InputError, match="other settings: designs"):
        bu.study(bu.Design.like(Y[100:200], root=1), checkpoint=tmp_path / "study", **options)


def test_settings_that_would_be_ignored_and_short_series_are_refused():
    with pytest.raises(bu.InputError, match="leave out garch"):
        bu.Design.like(Y, root=1, garch=(0.1, 0.8))
    with pytest.raises(bu.InputError, match="too short"):
        bu.Design.like(Y[:25], root=1)


def test_curvature_adds_a_parabola():
    walk = bu.Design(root=1)
    added = bu.simulate(replace(walk, curvature=0.01), seed=1) - bu.simulate(walk, seed=1)
    assert added == pytest.approx(0.01 * np.arange(1, 101) ** 2)
