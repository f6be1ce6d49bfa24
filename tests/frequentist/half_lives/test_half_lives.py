import json
import math
import pickle
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import chi2

import bayes_ur as bu
from bayes_ur.core.notes import codes
from bayes_ur.frequentist.half_lives.response import half_lives
from tests import oracles
from tests.frequentist.literal import series

METHODS = ["rlrt", "grid_bootstrap", "chr_wild", "andrews_chen"]


def literal_half_life(ar, ma=0.0):
    response = abs(lfilter([1, ma], np.r_[1, -np.asarray(ar)], np.eye(1, 400)[0]))
    after = int(np.argmax(response <= 0.5))
    return float(np.interp(math.log(2), -np.log(response[after - 1 : after + 1]), [after - 1, after]))


@pytest.mark.parametrize(("ar", "ma"), [([1.3, -0.4], 0), ([0.2, 0.3, 0.4], 0), ([0.95], -0.3), ([-0.9, 0.05], 0.1)])
def test_the_half_life_is_the_first_crossing_of_the_filtered_impulse(ar, ma):
    assert half_lives(np.array([ar]), ma)[0] == pytest.approx(literal_half_life(ar, ma))


def test_a_slow_decay_is_followed_geometrically():
    assert half_lives(np.array([[0.9999, 0.0]]))[0] == pytest.approx(math.log(0.5) / math.log(0.9999))


@pytest.mark.parametrize("ar", [(1.2, -0.4), (0.55, 0.3), (0.3, -0.3)], ids=["hump", "dip near a half", "short"])
def test_rlrts_ends_are_the_extremes_over_the_dense_likelihood_region(ar):
    y, terms = series(2, ar=ar, n=100), oracles.terms(100, "c")
    ci = bu.interval(y, method="rlrt", order=2, level=0.68)
    centre = bu.ar_to_pacf(np.linalg.lstsq(np.column_stack([y[1:-1], y[:-2], terms[2:]]), y[2:])[0][:2])
    steps = np.stack(np.meshgrid(*[np.linspace(-1.7, 1.7, 21)] * 2), axis=-1).reshape(-1, 2)
    grid = [pacf for pacf in centre + steps * np.sqrt((1 - centre**2) / 100) if abs(pacf).max() < 1]
    heights = np.array([oracles.harville(y, terms, pacf) for pacf in grid])
    lives, ratios = np.array([literal_half_life(oracles.ar_from(pacf)) for pacf in grid]), 2 * (heights.max() - heights)
    # The grid's step is 0.17 standard errors, so bracket the region, whose radius is 1, by two that it resolves.
    inner, outer = (lives[ratios < chi2.ppf(0.68, 1) * radius**2] for radius in (0.98, 1.25))
    assert outer.min() <= ci.half_life.lower <= inner.min()
    assert inner.max() <= ci.half_life.upper <= outer.max()


@pytest.mark.parametrize("method", METHODS)
def test_a_long_series_gives_the_delta_methods_interval(method):
    y = series(ar=(1.1, -0.3), n=3000)
    design = np.column_stack([y[1:-1], y[:-2], np.ones(2998)])
    fitted, (squares,), *_ = np.linalg.lstsq(design, y[2:])
    draws = np.random.default_rng(1).multivariate_normal(
        fitted, np.linalg.inv(design.T @ design) * squares / 2995, 4000
    )
    lower, upper = np.quantile(half_lives(draws[:, :2]), [0.1, 0.9])
    options = {} if method == "rlrt" else {"resamples": 1535}
    life = bu.interval(y, method=method, order=2, level=0.8, seed=1, **options).half_life
    # A 10% point of these draws errs by 2% of this length, and least squares is biased by about 3%.
    assert (life.lower, life.upper) == pytest.approx((lower, upper), abs=0.12 * (upper - lower))


@pytest.mark.parametrize("method", METHODS)
def test_the_half_life_is_unbounded_just_when_the_set_reaches_a_unit_root(method):
    options = {} if method == "rlrt" else {"resamples": 199}
    sets = [
        bu.interval(series(seed, ar=(1.3, -0.38), n=80), method=method, order=2, seed=1, **options)
        for seed in range(10)
    ]
    assert [ci.half_life.upper == math.inf for ci in sets] == [ci.upper >= 1 for ci in sets]
    assert {ci.upper >= 1 for ci in sets} == {True, False}


@pytest.mark.parametrize("method", METHODS)
def test_it_survives_pickling_and_knows_the_datas_unit(method):
    y = pd.Series(series(root=0.8), pd.period_range("1990Q1", periods=100, freq="Q"))
    ci = bu.interval(y, method=method, order=3, seed=1, exclude=["2000Q1"])
    copy = pickle.loads(pickle.dumps(replace(ci, method="mine")))
    assert (ci.has_half_life, "half_life" in vars(ci)) == (True, False)
    assert copy.half_life == ci.half_life == pickle.loads(pickle.dumps(ci)).half_life
    assert repr(copy.half_life).endswith("] quarters")
    assert json.loads(json.dumps(asdict(ci)))["n"] == 99


def test_one_side_of_rho_gives_one_side_of_the_half_life():
    y, model = series(ar=(1.0, -0.3), n=200), {"method": "grid_bootstrap", "order": 2, "seed": 1}
    both = bu.interval(y, level=0.8, **model).half_life
    lower, upper = (bu.interval(y, level=0.9, side=side, **model).half_life for side in ("lower", "upper"))
    assert (upper.lower, lower.upper) == (0, math.inf)
    assert (lower.lower, upper.upper) == pytest.approx((both.lower, both.upper), rel=0.01)  # their grids differ


@pytest.mark.parametrize("method", ["rlrt", "grid_bootstrap"])
def test_a_slow_tail_behind_a_quick_halving_is_noted(method):
    def noted(ar):
        options = {} if method == "rlrt" else {"resamples": 63}
        return "slow_tail" in codes(bu.interval(series(ar=ar, n=400), method=method, order=3, seed=1, **options).notes)

    # The first halves within a period, although its largest root, 0.974, takes 26.
    assert [noted(ar) for ar in [(0.3, 0.3, 0.35), (0.95,), (0.3,)]] == [True, False, False]


def test_other_methods_have_none_above_order_1():
    assert [bu.interval(series(root=0.8), method="chr", order=order).has_half_life for order in (1, 2)] == [True, False]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("method", METHODS)
def test_awkward_series_give_ordered_ends(method):
    noise, options = series(root=0, n=80), {} if method == "rlrt" else {"resamples": 63}
    cycle = lfilter([1], [1, -1.2, 1.06], noise)
    for y in (noise[:13], 1.0 * (noise > 0), noise.cumsum().cumsum(), series(root=1.2, n=80), cycle):
        ci = bu.interval(y, method=method, order=3, trend="ct", level=0.9, seed=1, **options)
        assert 0 <= ci.half_life.lower <= ci.half_life.upper if ci.has_half_life else math.isnan(ci.half_life.lower)
