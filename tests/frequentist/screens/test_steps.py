"""Steps that a search for breaks overlooks, and what the search makes of a suspected break."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import bayes_ur as bu
from bayes_ur.core.notes import Doubt, codes
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.screens.breaks import break_doubts
from bayes_ur.frequentist.screens.series import series_doubts
from bayes_ur.frequentist.screens.steps import step_doubts
from bayes_ur.models.break_search import searched_breaks
from bayes_ur.models.breaks.doubts import overlooked_steps

TIME = np.arange(200)
SHARED = Path(__file__).parents[4] / "shared" / "data"
needs_shared = pytest.mark.skipif(not SHARED.exists(), reason="../shared/data is absent")


def ar(n, rho, seed=0):
    return lfilter([1], [1, -rho], np.random.default_rng(seed).normal(size=n))


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("size", [25, -100, 1e6])
def test_a_rebased_index_always_draws_one_warning_with_its_date(size, trend):
    for seed in range(10):
        (doubt,) = series_doubts(make_sample(ar(100, 0.5, seed) + size * (TIME[:100] >= 50), trend=trend))
        assert (doubt.code, doubt.facts["dates"]) == ("likely_break", ["50"])


def test_two_steps_are_named_together_and_the_offered_dates_give_the_quoted_answer():
    y = ar(100, 0.5) + 100 * (TIME[:100] >= 30) - 60 * (TIME[:100] >= 70)
    (doubt,) = bu.compare(y, methods="rlrt").notes
    table = bu.compare(y, methods="rlrt", order=3, breaks=doubt.facts["dates"])
    assert (doubt.facts["dates"], doubt.facts["rho"], table.notes) == (["30", "70"], table["rlrt"].estimate, ())


@pytest.mark.parametrize("at", [4, 12, 188, 196])
def test_a_step_near_either_end_is_named_where_the_search_cannot_look(at):
    y = ar(200, 0) + 10 * (at <= TIME)
    (doubt,) = overlooked_steps(make_sample(y, breaks="auto"), bu.priors.BreakPrior())
    assert (doubt.code, doubt.facts["dates"]) == ("step_near_end", [str(at)])
    assert abs(doubt.facts["rho"]) < 0.5  # ρ is 0, and its standard error at order 3 about 0.12
    assert not overlooked_steps(make_sample(y, breaks="auto"), bu.priors.BreakPrior(shortest_regime=0.02))


def test_a_step_near_an_end_is_named_beside_a_break_that_the_search_finds():
    y = ar(200, 0) + 10 * (TIME < 12) + 4 * (TIME >= 120)
    assert "step_near_end" in codes(bu.fit(y, breaks="auto", draws=50, tune=50, chains=1, seed=1).notes)


@pytest.mark.parametrize(
    "design", [bu.Design(root=1), bu.Design(root=1, errors="t3"), bu.Design(root=0.8, errors="t3")]
)
def test_large_shocks_seldom_pass_for_steps(design):
    # The rate is at most 2.5%, at which more than 7 in 100 has a chance of 0.4%.
    assert sum(bool(step_doubts(make_sample(bu.simulate(design, seed=seed)))) for seed in range(100)) <= 7


def test_a_suspected_break_is_searched_for_as_a_user_would():
    (doubt,) = searched_breaks(make_sample(bu.datasets.nile()))
    full = bu.fit(bu.datasets.nile(), breaks="auto", draws=500, tune=200, seed=1).breaks()
    assert (type(doubt), doubt.facts["dates"], doubt.facts["prior"]) == (Doubt, ["1899"], pytest.approx(7 / 15))
    # The sd of ρ is 0.18, so a median of 150 effective draws has an error of 0.02.
    assert doubt.facts["rho"] == pytest.approx(full.rho_with.estimate, abs=0.08)
    assert doubt.facts["probability"] == pytest.approx(full.probability, abs=0.05)


@needs_shared
def test_the_search_says_when_the_order_decides():
    sample = make_sample(bu.read_series(SHARED / "more_downloads/nasa_gistemp_years_by_months.csv", "J-D"), trend="ct")
    (note,) = searched_breaks(sample)
    assert (note.code, isinstance(note, Doubt)) == ("possible_break", False)
    assert note.facts["by_order"][1] > 0.9 > note.facts["prior"] > note.facts["by_order"][4]


@needs_shared
def test_a_suspicion_that_the_search_does_not_bear_out_is_dropped():
    months = pd.read_csv(SHARED / "applied/fred_md_all_series.csv")["CLAIMSx"].to_numpy()[1:]
    sample = make_sample(months[14:780:3])  # the last month of each quarter from 1960 to 2023
    assert break_doubts(sample)
    assert not searched_breaks(sample)  # the probability is 0.39 ± 0.03 over seeds, and it takes 0.65
