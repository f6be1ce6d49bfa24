"""What the adviser decides. Where only its choice is at stake, real rows get made-up ends and notes."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

import bayes_ur as bu
from bayes_ur.advice.adviser import finding_of
from bayes_ur.advice.answer import caveats, half_life, verdict
from bayes_ur.comparison.views import explanation
from bayes_ur.core.notes import Doubt, Note, codes
from bayes_ur.core.records.traits import Traits

CLOSE = Note("Another seed may differ.", "close_call")
FAR = lfilter([1], [1, -0.8], np.r_[15, np.random.default_rng(0).standard_normal(99)])


def showing(table, doubts=(), **rows):
    """The comparison with only the named methods. Each gets the given pieces and notes, and the series the doubts."""

    def changed(row):
        pieces = tuple(item for item in rows[row.label] if isinstance(item, tuple))
        notes = tuple(item for item in rows[row.label] if isinstance(item, str))
        interval = replace(row.interval, lower=pieces[0][0], upper=pieces[-1][1], pieces=pieces, notes=notes)
        return replace(row, interval=interval)

    kept = tuple(changed(row) for row in table.outcome.rows if row.label in rows)
    findings = tuple(Doubt("Beware.", code, table.series, seasons=None) for code in doubts)
    return bu.Comparison(replace(table.outcome, rows=kept, findings=findings))


def has_advice(note):
    return finding_of(note) != note


@pytest.mark.parametrize(
    ("rlrt", "doubts", "expected"),
    [
        ([(0.8, 1)], [], "holds_one"),
        ([(0.5, 0.8)], [], "stationary"),
        ([(1.01, 1.1)], ["explosive"], "above_one"),
        ([(0.7, 0.97), (1.01, 1.02)], [], "around_one"),
        ([(0.7, 0.999), CLOSE], [], "close_call"),
        *(([(0.2, 0.5)], [code], "out_of_range") for code in ("explosive", "twice_integrated")),
        *(([(0.2, 0.5)], [code], "cycle") for code in ("explosive_cycle", "unit_cycle", "fixed_cycle")),
        ([(0.2, 0.5)], ["moving_average"], "below_one"),
    ],
)
def test_the_verdict_follows_the_interval_and_the_doubts_that_bear_on_it(default_table, rlrt, doubts, expected):
    table = showing(default_table, doubts, chr=rlrt)
    assert verdict(table.recommended) == table.to_dict()["recommended"]["verdict"] == expected


def test_the_answer_comes_before_its_doubts_and_the_table_and_is_short(default_table):
    page = default_table.view().page()
    assert default_table.lead == "bayes_robust"
    assert default_table.recommended.format_pieces() in page[1][0]
    beside = [*page[1], *(block for block in page[2:] if isinstance(block, str))]
    assert len(" ".join(beside).split()) < 100
    assert not any(paragraph in " ".join(repr(default_table).split()) for paragraph in default_table.guidance)
    assert all(paragraph in " ".join(default_table.explain().split()) for paragraph in default_table.guidance)


def test_an_interval_above_one_does_not_look_like_one_below_it(default_table):
    (table,) = showing(default_table, rlrt=[(0.5, 0.9)], chr=[(0.9, 1)], grid_bootstrap=[(1.01, 1.1)]).view().blocks
    assert [row[3].split()[0] for row in table.rows] == ["below", "holds", "above"]


@pytest.mark.parametrize("code", ["ties", "failed_run"])
def test_after_a_defeated_robust_fit_a_classical_interval_stands_alone(default_table, code):
    defeated = [(0.99, 0.999), Doubt("It went wrong.", code, "bayes_robust"), CLOSE]
    table = showing(default_table, bayes=[(0.8, 1)], rlrt=[(0.7, 0.9)], bayes_robust=defeated)
    assert (table.lead, table.recommended.pieces) == ("rlrt", ((0.7, 0.9),))
    assert code in codes(caveats(table.recommended))
    assert "close_call" not in codes(table.recommended.notes)
    assert "bayes_robust" not in [row.label for row in explanation.resisting(table.outcome, Traits.RESISTS_TAILS)]
    assert not any("bayes_robust" in note.removeprefix(finding_of(note)) for note in table.recommended.notes)
    alone = showing(default_table, bayes_robust=defeated)
    assert (alone.lead, alone.recommended.pieces) == (None, default_table["rlrt"].pieces)


def test_a_series_with_a_lasting_cycle_is_never_called_stationary():
    shocks, time = np.random.default_rng(0).standard_normal(120), np.arange(120)
    for y, seasonal in [
        (lfilter([1], [1, -1.2, 1.06], shocks), False),
        (lfilter([1], [1, 1, 1, 1], shocks), 4),
        (lfilter([1], [1, 1], shocks), False),
        (3 * np.sin(2 * np.pi * time / 16) + shocks, False),
    ]:
        found = bu.compare(y, methods="rlrt", seasonal=seasonal).recommended
        assert (verdict(found), half_life(found)) == ("cycle", None)


@given(
    st.dictionaries(
        st.sampled_from(["rlrt", "chr", "aligned_wilcoxon", "grid_bootstrap"]),
        st.lists(st.sampled_from([0.2, 0.6, 0.99, 1, 1.01, 1.2]), min_size=2, max_size=2, unique=True),
        min_size=1,
    )
)
def test_the_answer_plays_no_part_in_who_leads(default_table, ends):
    table = showing(default_table, **{label: [tuple(sorted(pair))] for label, pair in ends.items()})
    assert table.lead == next(iter(table))
    assert table.recommended.pieces == table[table.lead].pieces


def test_a_doubt_has_advice_only_where_it_bears_on_the_answer():
    (doubt,) = bu.compare(FAR, methods="rlrt").notes
    assert (doubt.code, has_advice(doubt)) == ("far_start", True)
    # chr takes the first values as given, so it leads, and its answer stands.
    table = bu.compare(FAR, methods="rlrt,chr")
    assert (table.lead, caveats(table.recommended)) == ("chr", [])
    assert [(note.code, has_advice(note)) for note in table.notes] == [("far_start", False)]
    assert [codes(table.outcome.doubts_beside(row)) for row in table.outcome.rows] == [{"far_start"}, set()]


def test_the_robust_posterior_is_not_offered_for_a_series_with_ties():
    rate = np.cumsum(0.25 * np.random.default_rng(0).choice([-1, 0, 1], 200, p=[0.1, 0.8, 0.1]))
    rate[100] += 8
    notes = bu.compare(rate, methods="rlrt").notes
    assert "influential_dates" in codes(notes)
    assert not any("robust" in note for note in notes)


def test_a_slow_tail_is_shown_once(default_table):
    first, second = (Note(f"A tail of {periods} periods.", "slow_tail") for periods in (25, 26))
    table = showing(default_table, bayes=[(0.5, 0.8), first], bayes_gaussian=[(0.5, 0.8), second])
    assert table.notes == ("bayes: A tail of 25 periods.",)
    assert table.explain().count("A tail of") == 1


def test_skewed_shocks_rule_out_the_student_t_posterior():
    # The coverage map has this design as the posterior's worst.
    y = bu.simulate(bu.Design(root=1, errors="lognormal"), seed=0)
    table = bu.compare(y, methods=[bu.Method("bayes", draws=200), "rlrt", "aligned_wilcoxon"], seed=1)
    assert table.lead == "rlrt"
    assert [row.label for row in explanation.resisting(table.outcome, Traits.RESISTS_TAILS)] == ["aligned_wilcoxon"]


def test_the_textbook_interval_has_no_say(real_gnp):
    assert bu.compare(real_gnp, methods="ols,rlrt", trend="ct").lead == "rlrt"
    table = bu.compare(real_gnp, methods="ols", trend="ct")
    assert (table.lead, table.recommended.status, verdict(table.recommended)) == (None, "failed", "none")
    assert math.isnan(table.to_frame().loc[0, "recommended_lower"])


def test_a_series_too_short_for_the_checks_is_still_explained(real_gnp):
    table = bu.compare(real_gnp.iloc[:15], methods="rlrt", order=1)
    assert (table.checks.made, len(table.guidance)) == (False, 1)


def test_daily_data_get_enough_digits(default_table):
    found = replace(default_table["rlrt"], estimate=0.99921, lower=0.99862, upper=1.0017, pieces=((0.99862, 1.0017),))
    assert found.format() == "0.9992 [0.9986, 1.0017]"


def test_the_command_explains_on_request(command):
    line = "compare nelson-plosser --column real_gnp --trend ct --methods rlrt,chr --seed 1"
    (first, *_) = json.loads(command(line + " --format json")[1])["results"][0]["guidance"]
    assert (first in command(line)[1], first in command(line + " --explain")[1]) == (False, True)
    assert command(line + " --explain --format csv")[0] == 2
