"""The checks on a series that is passed in Python, its dates, and the screens for omitted terms."""

import datetime

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import bayes_ur as bu
from bayes_ur.core.dates.index import frequency
from bayes_ur.core.samples.door import make_sample

Y = np.random.default_rng(1).normal(size=40).cumsum()
QUARTERS = pd.period_range("1980Q1", periods=40, freq="Q")
INDEXES = {
    "periods": QUARTERS,
    "first days": QUARTERS.to_timestamp(),
    "last business days": pd.date_range("1980", periods=40, freq="BQE"),
    "zoned": QUARTERS.to_timestamp().tz_localize("Asia/Tokyo"),
    "text": QUARTERS.strftime("Q%q %Y"),
    "dates": pd.Index(QUARTERS.to_timestamp().date),
    "fractions": pd.Index(1980 + np.arange(40) / 4),
    "whole numbers": pd.Index(QUARTERS.year * 100 + QUARTERS.month),
    "year and quarter": pd.MultiIndex.from_arrays([QUARTERS.year, QUARTERS.quarter]),
}
dated = pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)


def changed(position, value):
    return [value if at == position else item for at, item in enumerate(Y)]


@pytest.mark.parametrize(
    "y",
    [
        [None, np.nan, *Y, np.nan],
        pd.Series([pd.NA, *Y], dtype="Float64"),
        np.ma.masked_equal([*Y, -999], -999),
        xr.DataArray(Y[::-1], coords={"time": QUARTERS.to_timestamp()[::-1]}),
        pd.Series(Y, index=np.arange(40)[::-1]),
        pd.Series(Y, index=[f"obs {at}" for at in range(40)]),
    ],
)
def test_array_likes_give_their_values_without_the_blanks_at_the_ends(y):
    assert make_sample(y).values.tolist() == Y.tolist()


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (np.full(40, 3.7), "constant"),
        (0.1 * np.arange(40) + 1e6, "straight line"),
        (changed(7, -np.inf), "infinite at position 7"),
        (changed(7, np.nan), "no value at position 7"),
        (changed(7, "n/a"), "text 'n/a' at position 7"),
        (pd.Series(Y.astype(str)), "text"),
        (Y[:6], "too few observations"),
        ([], "no values"),
        ([np.nan] * 40, "no values"),
        (Y.reshape(20, 2), r"one-dimensional.*\(20, 2\)"),
        (pd.DataFrame({"y": Y}), "one-dimensional"),
        ([[1, 2], [3]], "one-dimensional"),
        (None, "one-dimensional"),
        (Y + 1j, "complex"),
        (pd.Series(QUARTERS.to_timestamp()), "real numbers"),
        (set(Y), "not a set"),
        ("gdp.csv", "read_series"),
        (np.resize(Y, 200_001), "200,000"),
        (pd.Series(Y, index=QUARTERS.to_timestamp().where(np.arange(40) != 3)), "without a date"),
        (pd.Series(Y, index=[*QUARTERS[:-1].astype(str), "Total"]), "'Total' is not one"),
    ],
)
def test_bad_series_are_refused_by_cause(y, message):
    with pytest.raises(bu.InputError, match=message):
        make_sample(y)


@dated
def test_a_dated_series_is_sorted_and_its_gaps_and_duplicates_are_refused(index):
    y = pd.Series(Y, index=index)
    assert make_sample(y.sample(frac=1, random_state=1)).values.tolist() == Y.tolist()
    assert make_sample(y, seasonal=True).terms.seasons == 4
    for gapped in (y.iloc[np.arange(40) != 9], y.where(np.arange(40) != 9)):
        with pytest.raises(bu.InputError, match="no value for 1982Q2"):
            make_sample(gapped)
    with pytest.raises(bu.InputError, match="duplicate dates"):
        make_sample(y.iloc[[*range(40), 5]])


def test_gaps_that_the_user_closed_pass_but_not_with_seasonal_dummies():
    y = bu.read_series(pd.Series(Y, index=QUARTERS).drop(QUARTERS[9]), missing="drop")
    assert make_sample(y).n == 39
    with pytest.raises(bu.InputError, match="out of step"):
        make_sample(y, seasonal=True)


@dated
@pytest.mark.parametrize(
    "date",
    ["1984Q1", "Jan 1984", "1984-02-15", 1984, "1984", pd.Period("1984Q1"), pd.Timestamp("1984-03-31"),
     np.datetime64("1984-01-01"), datetime.date(1984, 1, 1)],
)  # fmt: skip
def test_a_break_is_found_however_its_date_is_given(index, date):
    assert make_sample(pd.Series(Y, index=index), breaks=[date]).terms.breaks == (16,)


def test_breaks_in_years_days_hours_and_positions():
    def found(index, date):
        return make_sample(pd.Series(Y, index=index), breaks=date).terms.breaks

    assert found(range(1950, 1990), 1973) == found(range(1950, 1990), "1973") == (23,)
    assert found(pd.bdate_range("2020-01-01", periods=40), "2020-01-18") == (13,)  # a Saturday, so the Monday after
    hours = pd.date_range("2020-01-01 12:00", periods=40, freq="h", tz="EST")
    assert found(hours, [hours[12], hours[20]]) == (12, 20)
    assert found(None, [20, "30"]) == (20, 30)
    assert make_sample([np.nan, np.nan, *Y], breaks=[20]).terms.breaks == (18,)


@pytest.mark.parametrize(
    ("index", "date", "message"),
    [
        (QUARTERS, 1995, "outside"),
        (QUARTERS, "1979Q4", "outside"),
        (QUARTERS, 20, "not a date"),
        (QUARTERS, "1984.1", "two ways"),
        (QUARTERS, "01/02/1984", "two ways"),
        (QUARTERS, "1980Q1", "first period of a new regime"),
        (None, "1984Q1", "no dates"),
        (None, 1984, "give a position"),
    ],
)
def test_breaks_that_cannot_be_placed(index, date, message):
    with pytest.raises(bu.InputError, match=message):
        make_sample(pd.Series(Y, index=index), breaks=[date])


@pytest.mark.parametrize(
    ("code", "name"),
    [("YE-JUN", "annual"), ("5YS", "every 5 years"), ("6MS", "semiannual"), ("QS-FEB", "quarterly"), ("BME", "monthly"),
     ("W-FRI", "weekly"), ("28D", "every 28 days"), ("B", "daily"), ("D", "daily"), ("h", "intraday")],
)  # fmt: skip
def test_frequency_is_told_from_the_dates_alone(code, name):
    assert frequency(pd.DatetimeIndex(pd.date_range("1950", periods=40, freq=code).tolist())) == name


def warned(word, draw, index=None, **options):
    """The share of 300 series that draw a note with this word."""
    rng = np.random.default_rng(1)
    samples = (make_sample(pd.Series(draw(rng.normal(size=100)), index=index), order=1, **options) for _ in range(300))
    return np.mean([any(word in note for note in sample.notes) for sample in samples])


def test_clear_trends_draw_a_warning_and_random_walks_rarely():
    # The screen is set to about 1% of random walks; 3% is more than three standard errors above that.
    assert warned("trends", np.cumsum) < 0.03
    assert warned("trends", lambda e: e) == 0
    assert warned("trends", lambda e: e + 0.2 * np.arange(100)) == 1
    assert warned("trends", lambda e: np.cumsum(e + 1)) == 1
    assert warned("trends", lambda e: np.cumsum(e + 1), trend="ct") == 0


@pytest.mark.parametrize("index", [None, pd.period_range("1980Q1", periods=100, freq="Q")])
def test_strong_seasons_draw_a_warning_and_other_series_rarely(index):
    def seasonal(e):
        return np.cumsum(e) + np.resize([2, 0, -2, 0], 100)

    assert warned("seasonal", np.cumsum, index) < 0.01
    assert warned("seasonal", lambda e: e, index) < 0.01
    assert warned("seasonal", seasonal, index) == 1
    assert warned("seasonal", seasonal, index, seasonal=4) == 0


def test_a_wild_value_is_named_and_heavy_tails_are_not():
    assert "1e+06 at 1981Q4" in make_sample(pd.Series(changed(7, 1e6), index=QUARTERS)).notes[0]
    assert warned("dwarfs", lambda e: np.cumsum(e**3)) == 0


def test_real_gnp_warns_of_its_trend(real_gnp):
    with pytest.warns(bu.InferenceWarning, match='trend="ct"'):
        bu.interval(real_gnp, method="ols")
