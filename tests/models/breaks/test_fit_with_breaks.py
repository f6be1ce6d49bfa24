"""`breaks="auto"` through the public functions."""

import json

import numpy as np
import pandas as pd
import pytest

import bayes_ur as bu
from tests.models.breaks.exact import reference_series

SHORT = {"draws": 500, "tune": 200, "chains": 2, "seed": 1}
EXACT = {"order": 1, "likelihood": "gaussian", "breaks": "auto", "max_breaks": 2, "draws": 2000, "seed": 1}


@pytest.fixture(scope="module")
def nile():
    return bu.fit(bu.datasets.nile(), **EXACT)


def test_the_nile_has_the_figures_of_enumeration(nile):
    found = nile.breaks()
    # Four Monte Carlo errors of 6,000 effective draws.
    assert nile.draws("rho").mean() == pytest.approx(0.189, abs=0.007)
    assert (found.count[1], found.dates[1899]) == pytest.approx((0.917, 0.760), abs=0.022)
    assert found.describe() in " ".join(repr(nile).split())
    assert "likely_break" not in {note.code for note in nile.notes}


def test_the_real_interest_rate_has_strucchanges_dates_within_its_ranges():
    found = bu.fit(reference_series("RealInt"), **EXACT).breaks().likeliest
    assert found["date"].astype(str).tolist() == ["1972Q4", "1980Q4"]
    assert np.sign(found["shift"]).tolist() == [-1, 1]


def test_forecasts_go_on_from_the_last_regime(nile):
    # The regime's mean is 850 and the whole series' 919; 20 is four Monte Carlo errors of a median, and its own sd.
    assert nile.forecast(20)["estimate"].iloc[-5:].mean() == pytest.approx(850, abs=20)


def test_a_saved_posterior_gives_the_same_breaks_and_the_same_bayes_factor(tmp_path):
    post = bu.fit(bu.datasets.nile(), trend="ct", breaks="auto", exclude=[1913], **SHORT)
    post.save(tmp_path / "nile.nc")
    again = bu.load(tmp_path / "nile.nc")
    pd.testing.assert_frame_equal(again.breaks().likeliest, post.breaks().likeliest)
    pd.testing.assert_frame_equal(again.breaks().to_frame(), post.breaks().to_frame())
    assert again.breaks().rho_without == post.breaks().rho_without
    assert again.unit_root().bayes_factor == pytest.approx(post.unit_root().bayes_factor)
    assert json.loads(json.dumps(post.to_dict()))["break_search"]["count"] == post.breaks().count.tolist()


def test_a_step_beyond_the_prior_is_warned_of():
    y = bu.simulate(bu.Design(root=0.5, level_shift=100), seed=1)
    with pytest.warns(bu.InferenceWarning, match="lasting step at 50"):
        bu.fit(y, breaks="auto", **SHORT)


def test_a_short_series_is_refused():
    with pytest.raises(bu.InputError, match="too short to search for breaks"):
        bu.fit(bu.datasets.nile().iloc[:18], breaks="auto", order=1)
