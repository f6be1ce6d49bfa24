import numpy as np
import pytest

import bayes_ur as bu
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.breaks.doubts import overlooked_steps
from bayes_ur.models.breaks.prior import BreakPrior
from tests.models.breaks.exact import date_sets


@pytest.mark.parametrize("length", [30, 41])
def test_each_count_shares_its_probability_among_the_sets_that_enumeration_finds(length):
    sets = [len(date_sets(length, count)) for count in range(4)]
    assert np.exp(BreakPrior().log_set_probabilities(length)) * sets == pytest.approx(np.array([8, 4, 2, 1]) / 15)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"max_breaks": 0}, "max_breaks must be a whole number"),
        ({"max_breaks": 2.0}, "max_breaks must be a whole number"),
        ({"max_breaks": 10}, "No series has room for 10 breaks"),
        ({"shift_sd": np.inf}, "shift_sd of BreakPrior"),
        ({"count_ratio": 0}, "count_ratio of BreakPrior"),
        ({"shortest_regime": 10}, "shortest_regime of BreakPrior"),
    ],
)
def test_a_field_that_makes_no_sense_is_refused(fields, words):
    with pytest.raises(bu.InputError, match=words):
        BreakPrior(**fields)


def test_a_series_too_short_for_its_regimes_is_refused_with_a_way_out():
    nile = bu.datasets.nile()
    with pytest.raises(bu.InputError, match="too short to search for breaks: it has 20 observations, and needs 21"):
        BreakPrior().require_room(make_sample(nile.iloc[:20]))
    BreakPrior().require_room(make_sample(nile.iloc[:21]))
    with pytest.raises(bu.InputError, match=r"too short for 10 regimes of at least 4 periods.*max_breaks=6"):
        BreakPrior(max_breaks=9).require_room(make_sample(nile.iloc[:31]))


def test_a_lasting_step_far_beyond_the_prior_is_named_and_a_spike_is_not():
    noise, time = np.asarray(bu.simulate(bu.Design(root=0.5), seed=1)), np.arange(100)
    (doubt,) = overlooked_steps(make_sample(noise + 100 * (time >= 40), exclude=[10]), BreakPrior())
    assert doubt.code == "huge_step"
    assert "lasting step at 40," in doubt
    assert not overlooked_steps(make_sample(noise + 100 * (time >= 40)), BreakPrior(shift_sd=50))
    assert not overlooked_steps(make_sample(noise + 15 * (time >= 40)), BreakPrior())
    assert not overlooked_steps(make_sample(noise + 100 * (time == 40)), BreakPrior())
    assert not overlooked_steps(make_sample(bu.datasets.fred_md()["UNRATE"]), BreakPrior())
