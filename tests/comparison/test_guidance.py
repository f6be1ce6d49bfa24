"""The words under a table. Where only the words are at stake, real rows get made-up ends and notes."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

import bayes_ur as bu
from bayes_ur.core.notes import Doubt, Note

CLOSE = Note("Another seed may differ.", "close_call")


def showing(table, doubts=(), **rows):
    """The comparison with only the named methods. Each gets the given pieces and notes, and the series the doubts."""

    def changed(row):
        pieces = tuple(item for item in rows[row.label] if isinstance(item, tuple))
        notes = tuple(item for item in rows[row.label] if isinstance(item, str))
        interval = replace(row.interval, lower=pieces[0][0], upper=pieces[-1][1], pieces=pieces, notes=notes)
        return replace(row, interval=interval)

    kept = tuple(changed(row) for row in table.outcome.rows if row.label in rows)
    return bu.Comparison(replace(table.outcome, rows=kept, doubts=tuple(Doubt("Beware.", code) for code in doubts)))


def test_short_and_tied_series_get_guidance(real_gnp):
    assert "too short" in bu.compare(real_gnp.iloc[:15], methods="rlrt", order=1).guidance[0]
    random = np.random.default_rng(0)
    rate = np.cumsum(0.25 * random.choice([-1, 0, 1], 200, p=[0.05, 0.9, 0.05]))
    assert "heavy tails" in bu.compare(rate, methods="rlrt").checks.found


def test_advice_names_methods_that_suit_the_model(real_gnp):
    tails, volatility = bu.compare(real_gnp, methods="rlrt,chr,aligned_wilcoxon", order=2, trend="ct").guidance[:2]
    assert "favours aligned_wilcoxon," in tails
    assert "seldom bias" not in tails
    assert "favours chr." in volatility
    y = bu.simulate(bu.Design(root=0.8, n=400, garch=(0.25, 0.7)), seed=1)
    assert "chr_wild (not run here)" in " ".join(bu.compare(y, methods="rlrt,chr", breaks=[200]).guidance)


@pytest.mark.parametrize(
    ("bayes", "rlrt", "reading", "reason"),
    [
        ((0.8, 1), (0.7, 1), "cannot be ruled out. That is no proof of one. rlrt holds 1 too.", None),
        ((0.5, 0.8), (0.48, 0.82), "bayes puts ρ between 0.500 and 0.800, so shocks die out", None),
        ((1.01, 1.1), (1.02, 1.1), "explosive", None),
        ((0.76, 0.99), (0.75, 1), "excludes a unit root. The evidence is mixed: rlrt holds 1.", "split is narrow"),
        ((0.9, 1), (0.5, 0.8), "The evidence is mixed: rlrt excludes 1.", "looks more persistent"),
    ],
)
def test_the_words_follow_the_intervals(default_table, bayes, rlrt, reading, reason):
    table = showing(default_table, bayes=[bayes], rlrt=[rlrt])
    reasons = table.guidance[len(table.checks.found) :]
    assert reading in table.reading
    assert reason in reasons[0] if reason else not reasons


def test_the_robust_posterior_leads_and_names_the_parts_that_set_it_apart(default_table):
    assert default_table.lead == "bayes_robust"
    assert default_table.reading.startswith("bayes_robust puts ρ")
    assert default_table.guidance[0].startswith("bayes_robust leads")
    # The shocks of real GNP were far larger before 1950 than after.
    apart = showing(default_table, bayes=[(0.5, 0.8)], bayes_robust=[(0.8, 1)]).reading
    assert "volatility clustering" in apart.partition("bayes_robust differs from bayes")[2]
    assert "differs" not in showing(default_table, bayes=[(0.8, 1)], bayes_robust=[(0.8, 1)]).reading


def test_rlrt_leads_in_the_robust_posteriors_weak_spot(default_table):
    weak = [(0.9, 1), Doubt("Strong skew with changing volatility.", "weak_spot")]
    table = showing(default_table, bayes=[(0.8, 1)], rlrt=[(0.7, 0.9)], bayes_robust=weak)
    assert table.reading.startswith("rlrt puts ρ")
    assert "bayes_robust is not to be relied on" in table.reading
    assert "favours bayes_robust" not in " ".join(table.guidance)


def test_the_answer_is_one_interval_and_not_the_hull_of_all(default_table):
    reading = showing(default_table, rlrt=[(0.75, 1)], chr=[(0.555, 1)], grid_bootstrap=[(0.7, 1.285)]).reading
    assert reading.startswith("rlrt puts ρ between 0.750 and 1,")
    assert "0.555" not in reading
    assert "1.285" not in reading


def test_a_set_with_a_gap_at_one_does_not_establish_stationarity(default_table):
    gapped = [(0.7, 0.97), (1.01, 1.02)]
    for rows in ({"chr": gapped}, {"rlrt": [(0.7, 0.97)], "chr": gapped}):
        reading = showing(default_table, **rows).reading
        assert "not established" in reading
        assert "die out" not in reading


@pytest.mark.parametrize(
    "code", ["explosive", "twice_integrated", "explosive_cycle", "unit_cycle", "fixed_cycle", "moving_average"]
)
def test_shocks_are_said_to_die_out_only_where_nothing_speaks_against_it(default_table, code):
    assert "shocks die out" in repr(showing(default_table, rlrt=[(0.2, 0.5)]))
    assert "die out" not in repr(showing(default_table, [code], rlrt=[(0.2, 0.5)]))


def test_a_doubt_that_could_have_made_the_answer_is_named(default_table):
    assert "can fake stationarity" in showing(default_table, ["moving_average"], rlrt=[(0.2, 0.5)]).reading
    assert "can fake a unit root" in showing(default_table, ["far_start"], rlrt=[(0.9, 1)]).reading
    # chr conditions on the first values, so it leads, and its answer stands.
    table = showing(default_table, ["far_start"], rlrt=[(0.9, 1)], chr=[(0.7, 0.9)])
    assert (table.lead, "warnings" in table.reading) == ("chr", False)
    assert "rlrt holds 1, which a first value far from the mean can explain." in table.reading


def test_a_series_with_a_lasting_cycle_is_never_called_stationary():
    shocks, time = np.random.default_rng(0).standard_normal(120), np.arange(120)
    for y, seasonal in [
        (lfilter([1], [1, -1.2, 1.06], shocks), False),
        (lfilter([1], [1, 1, 1, 1], shocks), 4),
        (lfilter([1], [1, 1], shocks), False),
        (3 * np.sin(2 * np.pi * time / 16) + shocks, False),
    ]:
        table = bu.compare(y, methods="rlrt", seasonal=seasonal)
        assert table["rlrt"].upper < 1
        assert "does not make the series stationary" in table.reading
        assert "Half-life" not in repr(table)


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
    assert ("shocks die out" in table.reading) == all(max(pair) < 1 for pair in ends.values())
    assert ("mixed" in table.reading) == (len({1 in interval for interval in table.values()}) == 2)


def test_a_close_call_reaches_the_verdict_once_and_takes_no_side(default_table):
    tables = [showing(default_table, rlrt=[(0.7, 1)], grid_bootstrap=[(0.7, end), CLOSE]) for end in (0.999, 1.001)]
    assert tables[0].reading == tables[1].reading
    assert "For grid_bootstrap it is a close call" in tables[0].reading
    assert repr(tables[0]).count("close call") == 1
    alone = showing(default_table, bayes=[(0.7, 0.999), CLOSE]).reading
    assert "close call" in alone
    assert "die out" not in alone


def test_a_slow_tail_is_shown_once(default_table):
    first, second = (Note(f"A tail of {periods} periods.", "slow_tail") for periods in (25, 26))
    table = showing(default_table, bayes=[(0.5, 0.8), first], bayes_gaussian=[(0.5, 0.8), second])
    assert table.notes == ("bayes: A tail of 25 periods.",)


def test_skewed_shocks_withdraw_the_advice_for_the_student_t_posterior():
    # The coverage map has this design as the posterior's worst.
    y = bu.simulate(bu.Design(root=1, errors="lognormal"), seed=0)
    table = bu.compare(y, methods="bayes,rlrt,aligned_wilcoxon", seed=1)
    assert table.lead == "rlrt"
    assert "favours aligned_wilcoxon," in table.guidance[0]
    assert "favours bayes_robust (not run here)" in table.guidance[1]
    assert "excludes a true unit root" in table.guidance[1]
    reading = showing(table, bayes=[(0.9, 0.99), *table["bayes"].notes]).reading
    assert "do not rely on bayes" in reading
    assert "die out" not in reading


def test_the_textbook_interval_has_no_say(real_gnp):
    table = bu.compare(real_gnp, methods="rlrt,ols", trend="ct")
    assert 1 not in table["ols"]
    assert "cannot be ruled out" in table.reading
    assert "textbook interval excludes 1" in table.guidance[-1]
    assert "cannot settle" in bu.compare(real_gnp, methods="ols", trend="ct").reading
