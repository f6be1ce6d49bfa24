import numpy as np
import pytest

import bayes_ur as bu
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.screens.breaks import _Fit, break_doubts, search
from tests.models.breaks.exact import log_likelihoods, reference_series

TIME = np.arange(100)


def fires(design, series, trend):
    samples = (make_sample(bu.simulate(design, seed=seed), order=3, trend=trend) for seed in range(series))
    return sum(bool(break_doubts(sample)) for sample in samples)


def test_the_nile_breaks_in_1899():
    (doubt,) = break_doubts(make_sample(bu.datasets.nile()))
    assert doubt.code == "likely_break"
    assert doubt.facts["dates"] == ["1899"]


def test_the_real_interest_rate_breaks_where_strucchange_says():
    (doubt,) = break_doubts(make_sample(reference_series("RealInt")))
    assert "1972Q4 and 1980Q4" in doubt


def test_a_bent_trend_is_found_near_its_bend():
    series = (0.3 * abs(TIME - 60) + bu.simulate(bu.Design(root=0.5), seed=seed) for seed in range(15))
    samples = [make_sample(y, trend="ct") for y in series]
    assert all("level or slope" in break_doubts(sample)[0] for sample in samples)
    # A shift in the level can stand in for a few periods of the bend, in the exact posterior too.
    assert np.median([abs(search(sample).positions[0] - 61) for sample in samples]) <= 3


def test_it_is_silent_once_the_break_is_given_or_searched_for():
    nile = bu.datasets.nile()
    assert not break_doubts(make_sample(nile, breaks=[1899]))
    assert not break_doubts(make_sample(nile, breaks="auto"))
    (doubt,) = break_doubts(make_sample(nile, breaks=[1950]))
    assert "change again around 1899" in doubt


def test_it_sees_through_gaps_seasons_and_units():
    spoiled = 1e-9 * (bu.datasets.nile() + 300 * (TIME % 4 == 0))
    (doubt,) = break_doubts(make_sample(spoiled, seasonal=4, exclude=[(1880, 1883), 1913, 1940]))
    assert "around 1899." in doubt


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_few_random_walks_raise_it(trend):
    assert fires(bu.Design(root=1), 150, trend) <= 0.03 * 150


@pytest.mark.parametrize(
    "design",
    [
        bu.Design(root=1, errors="t3"),
        bu.Design(root=0.95, garch=(0.2, 0.75)),
        bu.Design(root=1, error_ar=0.5),
        bu.Design(root=0.3, slope=0.03),
    ],
    ids=lambda design: design.name,
)
def test_heavy_tails_volatility_further_lags_and_a_trend_do_not_pass_for_a_break(design):
    assert fires(design, 40, "c") <= 2


def test_in_a_series_of_bare_steps_it_names_only_steps():
    sample = make_sample(np.repeat([1.0, 2.0, 1.5, 4.0], 15), order=1)
    assert break_doubts(sample)
    assert set(search(sample).positions) <= {15, 30, 45}


def test_its_scan_equals_the_dense_likelihood_with_gaps():
    y = np.array(bu.simulate(bu.Design(root=0.6, n=40), seed=1))
    y[[5, 17, 18, 19]] = np.nan
    times, terms, rho = np.flatnonzero(~np.isnan(y)), np.vander(np.arange(40.0), 2), np.array([-0.3, 0.9])
    fit = _Fit(y[times], times, rho, np.ones(len(times)))
    for column in terms[times].T:
        fit.add(column, np.inf)
    fit.add(1.0 * (times >= 30), 5.0)
    fit.add(np.maximum(times - 29.0, 0), 0.5)
    sets = [np.column_stack([times, np.full(len(times), 30)])]
    dense = [log_likelihoods(y, terms, [value], sets, (5.0, 0.5))[0] for value in rho]
    assert fit.with_break(bends=True) == pytest.approx(np.array(dense), abs=1e-6)  # rounding error
