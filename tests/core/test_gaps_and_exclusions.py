"""Gaps that are spanned, dates that are excluded and regressors, from the user's objects to a checked series."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import bayes_ur as bu
from bayes_ur.core.dates.units import duration
from bayes_ur.core.frames import named_series
from bayes_ur.core.notes import codes
from bayes_ur.core.samples.door import make_sample
from bayes_ur.core.samples.regressors import aligned_regressors
from bayes_ur.core.series import observations

N = 120
Y = np.random.default_rng(1).normal(size=N).cumsum()
HOLES = [7, 30, 31, 32, 77]
GAPPED = np.where(np.isin(np.arange(N), HOLES), np.nan, Y)
QUARTERS = pd.period_range("1980Q1", periods=N, freq="Q")
MONTHS = pd.period_range("2015-01", periods=N, freq="M")
HOURS = pd.date_range("2021-03-01", periods=900, freq="h")
CALENDARS = {
    "years": pd.Index(range(1900, 1900 + N)),
    "every fifth year": pd.Index(range(1400, 1400 + 5 * N, 5)),
    "quarters": QUARTERS,
    "fiscal quarters": pd.period_range("1980Q1", periods=N, freq="Q-MAR"),
    "half years": pd.date_range("1950", periods=N, freq="6MS"),
    "month ends": pd.date_range("1990", periods=N, freq="ME"),
    "mid-months": pd.date_range("1990", periods=N, freq="MS", tz="Europe/Paris") + pd.DateOffset(days=14),
    "weeks": pd.date_range("2020", periods=N, freq="W-FRI"),
    "weekly periods": pd.period_range("2020", periods=N, freq="W"),
    "days": pd.date_range("2020", periods=N),
    "daily periods": pd.period_range("2020", periods=N, freq="D"),
    "days with a change of clocks": pd.date_range("2021-02-25 16:00", periods=N, tz="Europe/Berlin"),
    "working days": pd.bdate_range("2020", periods=N),
    "Sunday to Thursday": pd.bdate_range("2020", periods=N, freq="C", weekmask="Sun Mon Tue Wed Thu"),
    "hours": HOURS[:N],
    "hours with a change of clocks": pd.date_range("2021-10-29 19:00", periods=N, freq="h", tz="Europe/Berlin"),
    "trading hours": HOURS[(HOURS.day_of_week < 5) & (HOURS.hour >= 9) & (HOURS.hour < 16)][:N],
    "positions": pd.Index(np.arange(N)),
    "every third number": pd.Index(np.arange(N) * 3 + 5),
    "durations": pd.timedelta_range(0, periods=N, freq="15min"),
}
calendars = pytest.mark.parametrize("index", CALENDARS.values(), ids=CALENDARS)


@calendars
def test_absent_dates_and_blanks_are_the_same_gaps(index):
    y = pd.Series(GAPPED, index)
    for given in (y, y.dropna()):
        series = observations(given, missing="span")
        np.testing.assert_array_equal(series.values, GAPPED)
        assert series.index.equals(index)


@calendars
def test_an_excluded_value_may_be_anything_or_absent(index):
    exclude = [index[7], (index[30], index[32]), index[77]]
    for y in (Y, GAPPED, np.where(np.isnan(GAPPED), np.inf, Y)):
        for given in (pd.Series(y, index), pd.Series(y, index).dropna()):
            series = observations(given, exclude=exclude)
            np.testing.assert_array_equal(series.values, GAPPED)
            assert np.flatnonzero(series.excluded).tolist() == HOLES


@pytest.mark.parametrize("kind", ["years", "quarters", "month ends", "weeks", "days", "hours", "positions"])
def test_the_calendar_shows_even_when_most_dates_are_absent(kind):
    kept = np.random.default_rng(2).random(N) < 0.4
    kept[[0, -1]] = True
    y = pd.Series(Y, CALENDARS[kind]).where(kept)
    np.testing.assert_array_equal(observations(y.dropna(), missing="span").values, y)


def test_a_gap_is_refused_unless_it_is_spanned_or_excluded():
    y = pd.Series(GAPPED, QUARTERS)
    with pytest.raises(bu.InputError, match=r'1981Q4.* Use missing="span".*longest.*drop'):
        observations(y)
    with pytest.raises(bu.InputError, match=r"no value for 1999Q2\."):
        observations(y, exclude=["1981Q4", "1987..1988"])
    longest = observations(y, missing="longest", exclude=["1981Q4", "1987..1988"])
    assert (str(longest.index[0]), str(longest.index[-1])) == ("1980Q1", "1999Q1")


@pytest.mark.parametrize("kind", ["hours", "positions", "every third number", "durations"])
def test_a_skip_that_need_not_be_a_gap_is_doubted(kind):
    [note] = observations(pd.Series(GAPPED, CALENDARS[kind]).dropna()).notes
    assert note.code == "uneven_dates"
    assert 'missing="span"' in note


def test_a_change_of_clocks_is_not_uneven():
    for start, zone in (("2021-10-29", "Europe/Berlin"), ("2021-03-12", "America/Chicago")):
        hours = pd.date_range(start, periods=N, freq="h", tz=zone)
        for index in (hours, hours.tz_localize(None), hours.astype(str)):
            series = observations(pd.Series(Y, index)[::-1])
            assert (series.values.tolist(), series.spacing.frequency) == (Y.tolist(), "intraday")


def test_durations_are_sorted():
    assert observations(pd.Series(Y, CALENDARS["durations"])[::-1]).values.tolist() == Y.tolist()


@pytest.mark.parametrize("kind", ["years", "quarters", "month ends", "weeks", "hours", "positions"])
def test_alternate_periods_are_refused(kind):
    with pytest.raises(bu.InputError, match="alternate"):
        make_sample(pd.Series(Y, CALENDARS[kind]).where(np.arange(N) % 2 == 0), missing="span")


def test_a_calendar_past_the_limit_is_refused():
    with pytest.raises(bu.InputError, match="200,000"):
        observations(pd.Series(Y, [*range(N - 1), 10**15]), missing="span")


@pytest.mark.parametrize(
    ("index", "exclude", "rows"),
    [
        *[
            (MONTHS, text, range(62, 72))
            for text in (
                ("2020-03", "2020-12"), [["2020M03", "Dec 2020"]], "2020-03..2020-12", "2020-03:2020-12",
                "2020-03/2020-12", "Mar 2020 to Dec 2020", "2020M3-2020M12", "202003–202012", "2020:3..2020:12",
                "2020-03, 2020Q2, 2020-S2", ("2020-03..2020-05", "2020-06..2020-12"), MONTHS[62:72],
                (datetime.date(2020, 3, 31), pd.Timestamp("2020-12-01")), slice("2020-03", 2020), "2020.167..2020.958",
            )
        ],
        *[(CALENDARS["years"], text, [44, 45]) for text in ("1944..1945", "1944-1945", "1944:1945", [1944, 1945])],
        (CALENDARS["years"], "1944/45", [44]),
        *[(QUARTERS, text, [18]) for text in ("1984:3", "1984 III", "3Q84", 1984.5, "1984.3", "Aug 15, 1984")],
        (CALENDARS["weeks"], "2020-W03", [2]),
        (CALENDARS["hours"], "2021-03-02", range(24, 48)),
        (CALENDARS["hours"], "2021-03-02 00:00", [24]),
        (CALENDARS["hours with a change of clocks"], pd.Timestamp("2021-10-29 20:00", tz="UTC"), [3]),
        (CALENDARS["positions"], ["3..5", 9, range(20, 22), "30-31,40"], [3, 4, 5, 9, 20, 21, 30, 31, 40]),
    ],
)  # fmt: skip
def test_spellings_of_exclude(index, exclude, rows):
    assert np.flatnonzero(observations(pd.Series(Y, index), exclude=exclude).excluded).tolist() == list(rows)


def test_excluded_ends_are_trimmed_and_named():
    series = observations(pd.Series(Y, QUARTERS), exclude=["..1980", ("2009Q3", None)])
    assert (series.values.tolist(), series.excluded_ends) == (
        Y[4:-2].tolist(),
        ("1980Q1 to 1980Q4", "2009Q3 to 2009Q4"),
    )


@pytest.mark.parametrize(
    ("exclude", "message"),
    [
        (1945, "outside"),
        (("1990", "1985"), "ends before it starts"),
        ("covid", "not a date"),
        ([("1990", "1991", "1992")], "a date or a pair"),
        (Y > 0, "a date or a pair"),
        ("1980..2020", "all missing or excluded"),
    ],
)
def test_exclusions_that_cannot_be_met(exclude, message):
    with pytest.raises(bu.InputError, match=message):
        observations(pd.Series(Y, QUARTERS), exclude=exclude)


def test_an_exclusion_between_two_periods_is_doubted():
    assert codes(observations(pd.Series(Y, CALENDARS["weeks"]), exclude="2020-03-03").notes) == {"exclusion_unmatched"}


X = np.random.default_rng(3).normal(size=N)


@pytest.mark.parametrize(
    "regressors",
    [
        pd.Series(X, QUARTERS)[::-1],
        pd.DataFrame({"x": X}, QUARTERS.to_timestamp(how="end")),
        pd.DataFrame({"x": X, "date": QUARTERS.astype(str)}).sample(frac=1, random_state=1),
        pl.DataFrame({"when": QUARTERS.to_timestamp().date.tolist(), "x": X}),
        [pd.Series([*X, 5.0], pd.period_range("1980Q1", periods=N + 1, freq="Q"))],
        {"x": pd.Series(np.where(np.isnan(GAPPED), np.inf, X), QUARTERS)},
        X[::-1],  # row by row with the series, which is newest first
        X[::-1, None].tolist(),
    ],
)
def test_regressors_are_aligned_by_date(regressors):
    series = observations(pd.Series(GAPPED, QUARTERS)[::-1], missing="span", exclude="1980Q1")
    [values] = aligned_regressors(regressors, series).values
    observed = ~np.isnan(series.values)
    assert values[observed].tolist() == X[1:][observed].tolist()


def test_a_regressor_may_be_true_or_false():
    for dummy in (X > 0, pd.Series(X > 0), {"x": (X > 0).tolist()}):
        assert aligned_regressors(dummy, observations(Y)).values.tolist() == [(X > 0).tolist()]


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (pd.Series(X, QUARTERS)[4:], "incomplete.*1980Q1"),
        (pd.Series(GAPPED, QUARTERS), "incomplete.*1981Q4"),
        (pd.Series(X, pd.period_range("1980-01", periods=N, freq="M")), "misaligned"),
        (pd.Series(X), "misaligned"),
        (pd.Series(X, QUARTERS + 400), "misaligned"),
        (pd.Series(X, QUARTERS).iloc[[0, *range(N)]], "misaligned"),
        (X[1:], "misaligned"),
        (np.full(N, 3.0), "collinear"),
        (["a"] * N, "text"),
    ],
)
def test_regressors_are_refused_by_name(column, message):
    with pytest.raises(bu.InputError, match=f"'oil'.*{message}"):
        make_sample(pd.Series(Y, QUARTERS), regressors={"oil": column})


DAYS = QUARTERS.to_timestamp()
DATE_COLUMNS = [
    {"when": DAYS},
    {"when": DAYS.date},
    {"when": QUARTERS.astype(str)},
    {"date": QUARTERS.year * 100 + QUARTERS.month},
    {"year": QUARTERS.year.astype(float), "quarter": QUARTERS.quarter.astype(float)},
    {"Year": QUARTERS.year, "period": QUARTERS.astype(str)},
    {"time": np.arange(N)},
]


@pytest.mark.parametrize("convert", [pd.DataFrame, pl.from_pandas, lambda f: pl.from_pandas(f).lazy(), pa.table])
@pytest.mark.parametrize("dates", DATE_COLUMNS)
def test_a_column_of_dates_orders_a_table_of_any_library(convert, dates):
    frame = pd.DataFrame({"m": Y + 1900, **dates, "q": X})[::-1].reset_index(drop=True)
    columns = named_series(convert(frame), "compare_many")
    assert list(columns) == ["m", "q"]
    assert observations(columns["q"]).values.tolist() == X.tolist()
    assert observations(convert(frame.drop(columns="m"))).values.tolist() == X.tolist()


def test_a_column_of_dates_with_a_total_is_refused_and_not_passed_over():
    frame = pd.DataFrame({"when": [*QUARTERS[:0:-1].astype(str), "Total"], "y": Y})
    with pytest.raises(bu.InputError, match="'Total' is not one"):
        observations(frame)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("years", "3.1 years"),
        ("every fifth year", "16 years"),
        ("half years", "1.6 years"),
        ("quarters", "3.1 quarters"),
        ("month ends", "3.1 months"),
        ("weeks", "3.1 weeks"),
        ("days", "3.1 days"),
        ("working days", "3.1 trading days"),
        ("hours", "3.1 hours"),
        ("positions", "3.1 periods"),
    ],
)
def test_periods_in_the_unit_of_the_data(kind, expected):
    assert duration(3.14, observations(pd.Series(Y, CALENDARS[kind])).spacing) == expected
