"""Differences in ρ between periods whose dates are known."""

import io
import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter

import bayes_ur as bu
from bayes_ur.comparison.periods.changes import between_draws
from bayes_ur.core.notes import codes
from bayes_ur.models.compatibility import arviz


@pytest.fixture(scope="module")
def falling():
    """ρ is 0.95 up to 1989Q4, and then 0.2."""
    shocks = np.random.default_rng(1).standard_normal((2, 120))
    values = np.append(lfilter([1], [1, -0.95], shocks[0]), lfilter([1], [1, -0.2], shocks[1]))
    return pd.Series(values, pd.period_range("1960Q1", periods=240, freq="Q"), name="<b>x</b> & 5%")


@pytest.fixture(scope="module")
def periods(falling):
    return bu.compare_periods(falling, at=["1990"], order=1, seed=1, workers=1)


def test_each_period_is_what_compare_gives_it_alone(falling, periods):
    assert [(period.start, period.end) for period in periods] == [("1960Q1", "1989Q4"), ("1990Q1", "2019Q4")]
    alone = bu.compare(falling["1990":], methods="bayes_robust,grid_bootstrap", order=1, seed=1)
    assert dict(periods[1]) == dict(alone)
    assert periods[1].recommended == alone.recommended


@pytest.mark.parametrize("method", ["recommended", "bayes_robust", "grid_bootstrap"])
def test_a_large_fall_is_found(periods, method):
    assert periods.difference(0, 1, method=method).upper < 0
    assert periods.probability_of_fall(0, 1) > 0.99


def test_intervals_are_joined_by_the_rule_of_zou_and_donner(periods):
    a, b = (period["grid_bootstrap"] for period in periods)
    d, found = b.estimate - a.estimate, periods.difference(0, 1, method="grid_bootstrap")
    lower = d - math.sqrt((b.estimate - b.lower) ** 2 + (a.upper - a.estimate) ** 2)
    upper = d + math.sqrt((b.upper - b.estimate) ** 2 + (a.estimate - a.lower) ** 2)
    assert (found.estimate, found.lower, found.upper) == pytest.approx((d, lower, upper))
    back = periods.difference(1, 0, method="grid_bootstrap")
    assert (back.estimate, back.lower, back.upper) == pytest.approx((-d, -upper, -lower))


def test_posteriors_are_taken_as_independent_even_if_their_draws_move_together():
    z = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    found, exact = between_draws(0.9 + 0.03 * z, 0.85 + 0.04 * z, 0.9), stats.norm(-0.05, 0.05)
    # A grid of 1,000 quantiles resolves a probability to 0.001, which is 0.0005 in these ends.
    assert found == pytest.approx((-0.05, *exact.interval(0.9), exact.cdf(0)), abs=1e-3)


def test_several_dates_share_the_order_of_the_whole_series(falling):
    found = bu.compare_periods(falling, at=["2005", "1975Q3"], methods="rlrt", trend="ct", breaks="2012", level=0.9)
    assert [period.start for period in found] == ["1960Q1", "1975Q3", "2005Q1"]
    assert {period.order for period in found} == {bu.compare(falling, methods="rlrt", trend="ct", breaks="2012").order}
    alone = bu.interval(falling["2005":], order=found.order, trend="ct", breaks="2012", level=0.9)
    assert found[2]["rlrt"].pieces == alone.pieces
    assert [(row["earlier"], row["later"]) for row in found.to_dict()["differences"][::2]] == [(0, 1), (1, 2), (0, 2)]
    with pytest.raises(bu.InputError, match="no posterior"):
        found.probability_of_fall()


def test_a_method_that_declines_one_period_gives_no_difference(falling):
    found = bu.compare_periods(falling.to_numpy(), at=120, methods="rlrt,chr", breaks=180)
    assert math.isnan(found.difference(method="chr").lower)
    assert found.difference().lower == found.difference(method="rlrt").lower < 0


@pytest.mark.parametrize(
    ("at", "cause"),
    [
        ("2019", "The period 2019Q1 to 2019Q4 cannot be used.*too few"),
        (["1990", "1991"], "The period 1990Q1 to 1990Q4 cannot be used"),
        ("2030", "lies outside the series"),
        ("1960", "cannot be 1960Q1"),
        (["1990", "1990Q1"], "fall on the same period"),
        ([], "names no date"),
    ],
)
def test_bad_dates_are_refused_by_name(falling, at, cause):
    with pytest.raises(bu.InputError, match=cause):
        bu.compare_periods(falling, at=at)


def test_a_difference_needs_two_periods_and_a_method_that_ran(periods):
    for arguments, cause in [((0, 0), "two different"), ((0, 2), "from -2 to 1"), ((0, 1, "rlrt"), "grid_bootstrap")]:
        with pytest.raises(bu.InputError, match=cause):
            periods.difference(*arguments)


def test_every_export_has_the_difference(periods, tmp_path):
    found = periods.difference()
    frame = pd.read_csv(io.StringIO(periods.to_csv())).set_index(["quantity", "method"]).sort_index()
    assert frame.loc[("difference", "recommended"), "upper"].item() == pytest.approx(found.upper)
    assert len(frame.loc["rho"].dropna(subset="half_life")) == 6
    assert "chosen_dates" in codes(periods.notes)
    bu.write_report(periods, tmp_path / "page.html")
    for text in (str(periods), periods._repr_html_(), periods.to_latex(), (tmp_path / "page.html").read_text()):
        assert f"{-found.lower:.3f}" in text
        assert "<b>x" not in text or text == str(periods)


def test_arviz_reads_the_draws_of_each_period_and_of_the_change(periods):
    tree = periods.to_datatree()
    count = tree["posterior"].sizes["draw"]
    means = [period.to_datatree()["posterior"]["rho"][:, :count].mean().item() for period in periods]
    assert tree["posterior"]["rho"].mean(["chain", "draw"]).to_numpy() == pytest.approx(means)
    assert tree["posterior"]["change"].mean().item() == pytest.approx(means[1] - means[0])
    assert len(arviz.summary(tree)) == 3


def test_the_command_gives_the_numbers_of_the_library(command):
    status, printed, _ = command("periods nile --at 1899,1935 --methods rlrt --order 1 --format json --plot p.png")
    expected = bu.compare_periods(bu.datasets.nile(), at=[1899, 1935], methods="rlrt", order=1).difference(1, 2)
    assert status == 0
    assert json.loads(printed)["results"][0]["differences"][2]["lower"] == pytest.approx(expected.lower)
