import math
import pickle
from dataclasses import replace

import pytest

import bayes_ur as bu
from tests.frequentist.literal import series


@pytest.fixture(scope="module")
def ci():
    found = bu.interval(series(root=0.8), method="chr", order=1)
    return replace(found, estimate=0.5**0.5, lower=0.5, upper=1.0, pieces=((0.5, 0.9), (0.99, 1.0)))


def ends(estimate):
    return estimate.lower, estimate.estimate, estimate.upper


def test_membership_and_text_follow_the_pieces(ci):
    assert [value in ci for value in (0.4, 0.5, 0.95, 1, 1.01)] == [False, True, False, True, False]
    assert "[0.500, 0.900] ∪ [0.990, 1]" in repr(ci)
    assert replace(ci, pieces=((0.5, 0.99996),)).format_pieces() == "[0.500, 0.99996]"


def test_half_life_and_cumulative_response_are_infinite_at_a_unit_root(ci):
    assert ends(ci.half_life) == pytest.approx((1, 2, math.inf))
    assert ends(ci.cumulative_response) == pytest.approx((2, 2 + 2**0.5, math.inf))


def test_the_half_life_of_a_set_around_zero_starts_at_zero(ci):
    assert ends(replace(ci, lower=-0.5, estimate=-0.25, upper=0.1).half_life) == pytest.approx((0, 0.5, 1))


def test_an_empty_set_has_no_half_life_or_cumulative_response():
    empty = bu.interval(series(root=1.06), method="chr", order=1)
    for quantity in (empty.half_life, empty.cumulative_response):
        assert math.isnan(quantity.lower)
        assert math.isnan(quantity.upper)


def test_what_does_not_follow_from_the_interval_is_refused(ci):
    with pytest.raises(bu.InputError, match="At order 2"):
        _ = replace(ci, order=2).half_life
    with pytest.raises(bu.InputError, match="largest root"):
        _ = replace(ci, order=2, target="largest_root").cumulative_response


def test_a_label_is_kept_and_stays_text(ci):
    labelled = bu.interval(series(root=0.8), method=bu.Method("chr", label="<b>", covariance="hc0"), covariance="hc3")
    assert (labelled.method, labelled.options["covariance"]) == ("<b>", "hc3")
    assert "<b>" not in labelled._repr_html_()
    assert pickle.loads(pickle.dumps(ci)) == ci
