"""The recommended interval, against its definition worked out from the public results of its parts."""

import math
import pickle
import re

import numpy as np
import pytest

import bayes_ur as bu
from bayes_ur.advice.adviser import finding_of
from bayes_ur.core.notes import codes

SHORT = {"draws": 300, "tune": 200, "chains": 2}
WIDENINGS = {"skew", "calm_spell", "lasting_bend"}


def compared(y, **options):
    return bu.compare(y, methods=["rlrt", bu.Method("bayes_robust", **SHORT)], seed=1, **options)


def quarterly(name):
    return bu.datasets.fred_md()[name].resample("Q").last()[:"2024Q2"]


def hull(*intervals):
    return ((min(each.lower for each in intervals), max(each.upper for each in intervals)),)


@pytest.fixture(scope="module")
def unemployment():
    return compared(quarterly("UNRATE"))


def test_after_skew_it_holds_rlrt_without_the_influential_dates(unemployment):
    found, post = unemployment.recommended, unemployment.posteriors["bayes_robust"]
    calm = bu.interval(quarterly("UNRATE"), exclude=["2020Q2"])
    assert codes(found.notes) & WIDENINGS == {"skew"}
    assert (found.estimate, found.pieces) == (post.interval().estimate, hull(post.interval(), calm))
    life = found.half_life
    assert (life.estimate, ((life.lower, life.upper),)) == (
        post.half_life().estimate,
        hull(post.half_life(), calm.half_life),
    )


def test_no_advice_follows_a_doubt_that_the_answer_allows_for(unemployment):
    assert unemployment.lead == "bayes_robust"
    (spike,) = (note for note in unemployment.notes if note.code == "influential_dates")
    assert (spike.facts["dates"], finding_of(spike)) == (("2020Q2",), spike)
    assert not codes(unemployment.recommended.notes) & {"influential_dates", "weak_spot"}


def test_a_fit_gives_it_too_also_after_saving_and_at_another_level(unemployment, tmp_path):
    post = unemployment.posteriors["bayes_robust"]
    post.save(tmp_path / "post.nc")
    assert (
        post.recommended.pieces == bu.load(tmp_path / "post.nc").recommended.pieces == unemployment.recommended.pieces
    )
    assert all(each.format_pieces() in repr(post) for each in (post.recommended, post.interval()))
    calm, lower = bu.interval(quarterly("UNRATE"), exclude=["2020Q2"], level=0.8), post.at_level(0.8)
    assert lower.recommended.pieces == hull(lower.interval(), calm)


def test_it_is_in_every_export(unemployment):
    found = unemployment.recommended
    assert list(unemployment) == ["rlrt", "bayes_robust"]
    assert unemployment.to_dict()["recommended"]["pieces"] == [[found.lower, found.upper]]
    assert set(unemployment.to_frame()["recommended_half_life_upper"]) == {found.half_life.upper}
    assert unemployment.to_datatree()["intervals"].attrs["recommended_lower"] == found.lower
    assert unemployment.to_latex().partition("\\midrule")[2].split()[0] == "recommended"
    assert tuple(unemployment.plot().axes[1].lines[0].get_xdata()) == (found.lower, found.upper)
    assert pickle.loads(pickle.dumps(found)).half_life == found.half_life


def test_after_a_calm_spell_it_holds_rlrt():
    table = compared(quarterly("FEDFUNDS"))
    weights = table.posteriors["bayes_robust"].volatility()["estimate"] ** -2
    (note,) = (note for note in table.recommended.notes if note.code == "calm_spell")
    # The note rests on 200 of the draws. The share is about 0.18.
    assert note.facts["share"] == pytest.approx(weights.sum() ** 2 / (len(weights) * (weights**2).sum()), abs=0.02)
    assert table.recommended.pieces == hull(*table.values())
    assert table.recommended.lower < 0.92


def test_after_a_lasting_bend_it_reaches_one():
    table = compared(bu.simulate(bu.Design(root=1, curvature=0.01), seed=2), trend="ct")
    assert "lasting_bend" in codes(table.recommended.notes)
    assert table.recommended.pieces == ((table["bayes_robust"].lower, 1),)
    assert table.recommended.half_life.upper == math.inf
    assert "close_call" not in codes(table.recommended.notes)
    # The posterior's own slope is misread, so the one under a unit root is printed.
    printed = float(re.search(r"Slope, if ρ = 1: (\S+)", str(table))[1])
    assert printed == pytest.approx(table.posteriors["bayes_robust"].terms(unit_root=True)["estimate"].item(), abs=0.05)


def test_on_a_clean_series_it_is_the_robust_interval_by_whichever_door():
    design = bu.Design(root=0.8)
    y = bu.simulate(design, seed=1)
    table = compared(y)
    assert table.recommended.pieces == table["bayes_robust"].pieces
    assert bu.interval(y, method="recommended", seed=1, **SHORT) == table.recommended
    methods = [bu.Method(name, **SHORT) for name in ("bayes_robust", "recommended")]
    assert len(set(bu.study(design, methods=methods, replications=1, seed=1)["length"].values.ravel())) == 1
    windows = bu.rolling(y, window=100, method=methods[1], seed=1)
    assert windows["recommended"][0].pieces == table.recommended.pieces
    assert windows.to_frame()["half_life"].item() == table.recommended.half_life.estimate


def test_where_ties_defeat_the_robust_fit_it_is_classical():
    rate = 3 + np.cumsum(np.random.default_rng(0).choice([0, 0.25, -0.25], 80, p=[0.8, 0.1, 0.1]))
    found = bu.interval(rate, method="recommended", seed=1, draws=50, tune=50, chains=1)
    assert found.kind == "confidence"
    assert found.pieces == bu.interval(rate, method=found.options["based_on"], seed=1).pieces


def test_in_a_search_for_breaks_it_is_the_plain_posterior():
    found, plain = (
        bu.interval(bu.datasets.nile(), method=name, breaks="auto", seed=1, **SHORT)
        for name in ("recommended", "bayes")
    )
    assert found.pieces == plain.pieces


def test_a_bad_option_is_an_error_and_no_reason_to_fall_back(real_gnp):
    with pytest.raises(bu.InputError, match="draws"):
        bu.interval(real_gnp, method="recommended", draws=-1)
