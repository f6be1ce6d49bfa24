"""Which series make a panel, and how their dates line up."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import bayes_ur as bu
from bayes_ur.pooling.panel import make_panel


def dated(series, dates):
    return pd.Series(series.to_numpy()[: len(dates)], dates)


def test_fewer_than_three_series_are_refused_by_name(frame):
    with pytest.raises(bu.InputError, match="at least three series, and only A and B can be used"):
        bu.pool(frame[["A", "B"]])
    with pytest.raises(bu.InputError, match=r"only A and B can be used\. flat is constant"):
        bu.pool(frame[["A", "B"]].assign(flat=1.0))
    with pytest.raises(bu.InputError, match="not a Series"):
        bu.pool(frame["A"])


def test_mixed_frequencies_are_refused_by_name(frame):
    months, quarters = (pd.period_range("1990-01", periods=100, freq=code) for code in "MQ")
    monthly = frame[["A", "B", "C"]].set_axis(months)
    with pytest.raises(bu.InputError, match="mixed frequencies: A, B and C are monthly; D is quarterly"):
        bu.pool({**monthly, "D": dated(frame["D"], quarters)})
    with pytest.raises(bu.InputError, match="mixed frequencies: A, B and C are monthly; D is quarterly"):
        bu.pool(monthly.assign(D=dated(frame["D"], months)[::3]))
    with pytest.raises(bu.InputError, match="D is undated"):
        bu.pool({**monthly, "D": frame["D"].to_numpy()})


@pytest.mark.parametrize("copy", [lambda y: y, lambda y: 7 - 1e6 * y, lambda y: y.round(2), lambda y: y[60:]])
def test_a_copy_is_refused_by_name(frame, copy):
    with pytest.raises(bu.InputError, match="again is a copy of B"):
        bu.pool(frame.assign(again=copy(frame["B"])))


def test_one_huge_common_shock_makes_no_copies(frame):
    shocked = frame.copy()
    shocked.loc[1950] += 1000
    assert shocked.diff().corr().min(axis=None) > 0.999
    assert len(make_panel(shocked).samples) == 8


def test_a_bad_argument_is_not_blamed_on_the_series(frame):
    with pytest.raises(bu.InputError, match=r"^trend must be"):
        bu.pool(frame, trend="quadratic")
    with pytest.raises(bu.InputError, match="1800 cannot be excluded"):
        bu.pool(frame, exclude=[1800])
    with pytest.raises(bu.InputError, match="pool declines breaks at unknown dates"):
        bu.pool(frame, breaks="auto")


def test_any_day_of_a_quarter_stands_for_it(frame):
    panel = make_panel({
        "A": dated(frame["A"], pd.period_range("1990Q1", periods=40, freq="Q")),
        "B": dated(frame["B"], pd.date_range("1990-04-01", periods=40, freq="QS")),
        "C": dated(frame["C"], pd.date_range("1989-12-31", periods=40, freq="QE")),
    })  # fmt: skip
    assert [places[0] for places in panel.places] == [1, 2, 0]
    assert len(panel.dates) == 42


def test_any_day_of_a_week_stands_for_it(frame):
    days = {"A": "2020-01-03", "B": "2020-01-01", "C": "2020-01-13"}
    panel = make_panel(
        {name: dated(frame[name], pd.date_range(day, periods=40, freq="7D")) for name, day in days.items()}
    )
    assert [places[0] for places in panel.places] == [0, 0, 1]


def test_markets_keep_their_own_holidays(frame):
    days = pd.bdate_range("2020-01-01", periods=60)
    markets = {name: dated(frame[name], days.delete(at)) for name, at in zip("ABC", (5, 6, 7), strict=True)}
    panel = make_panel(markets, missing="refuse")  # under which a holiday is no gap
    assert list(panel.dates) == list(days)
    assert [np.setdiff1d(range(60), places).item() for places in panel.places] == [5, 6, 7]


def test_gaps_are_spanned_unless_the_user_says_otherwise(frame):
    holed = frame.copy()
    holed.loc[1910, "A"] = np.nan
    assert make_panel(holed).samples[0].missing == ("1910",)
    assert make_panel(holed, missing="longest").samples[0].label(0) == "1911"
    assert "1910" in make_panel(holed, missing="refuse").failures["A"]
    assert 10 not in make_panel(holed, missing="drop").places[0]


def test_an_excluded_date_need_not_lie_in_every_series(frame):
    panel = make_panel({"A": frame["A"], "B": frame["B"], "late": frame["C"].loc[1950:]}, exclude=iter([1945]))
    assert [sample.excluded for sample in panel.samples] == [("1945",), ("1945",), ()]
    assert not frame["A"].attrs


def test_other_kinds_of_table_give_the_same_panel(frame):
    expected = make_panel(frame).residuals
    for table in (frame.to_numpy(), pl.from_pandas(frame.rename_axis("year").reset_index()), frame[::-1]):
        np.testing.assert_allclose(make_panel(table).residuals, expected)


def test_the_series_share_the_median_order(simulated):
    frame = simulated([0.5] * 3, n=300)
    frame["A"] += 0.9 * frame["A"].shift(4)
    assert make_panel(frame[["A", "B", "C"]], order="bic").order == 1
    assert make_panel(frame).order == 3


def test_the_least_length_rests_on_the_whole_panel():
    values = np.random.default_rng(0).normal(size=(6, 65))
    assert len(make_panel(values[:, :5]).samples) == 5
    with pytest.raises(bu.InputError, match="its 4 series leave 12 degrees of freedom"):
        make_panel(values[:, :4])
    with pytest.raises(bu.InputError, match="Use a lower order"):
        make_panel(values, order=2)


def test_short_series_of_whole_numbers_may_agree_by_chance():
    counts = np.random.default_rng(0).poisson(3, size=(6, 40))
    assert make_panel(np.column_stack([counts, counts[:, 0] + 1])).names[-1] == "40"


@pytest.mark.parametrize("shape", [(600, 10_000), (60_000, 100)])
def test_a_panel_past_the_limit_is_refused_before_any_series_is_checked(shape):
    constant = pd.DataFrame(np.ones(shape, dtype=np.int8))  # each series would be refused for another cause
    for given in (constant, dict(enumerate(constant.to_numpy().T))):
        with pytest.raises(bu.InputError, match="the limit is 5,000,000"):
            bu.pool(given)


def test_too_many_series_are_refused():
    with pytest.raises(bu.InputError, match="the limit is 5,000"):
        bu.pool(np.ones((6, 5001)))
