"""Gaps, exclusions, regressors and changes of frequency, from a file to a checked series."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import bayes_ur as bu
from bayes_ur.cli.data import SourceFlags
from bayes_ur.core.samples.door import make_sample
from bayes_ur.core.series import observations

MONTHS = pd.period_range("2015-02", periods=70, freq="M")
PRICES = pd.Series(100 + np.random.default_rng(1).normal(size=70).cumsum().round(2), MONTHS, name="CPI")
GAPPED = PRICES.mask(PRICES.index.isin(MONTHS[[20, 40, 41]]))
TRANSFORMS = [
    ({}, lambda y: y, "CPI"),
    ({"log": True}, np.log, "CPI, logarithm"),
    ({"diff": True}, pd.Series.diff, "CPI, first differences"),
    ({"growth": True}, lambda y: 1200 * np.log(y).diff(), "CPI, annualised growth"),
    ({"growth": True, "diff": True}, lambda y: 1200 * np.log(y).diff().diff(), "CPI, change in annualised growth"),
]


def as_file(table):
    return io.StringIO(table.to_csv(index_label="date"))


def assert_same(series, expected):
    expected = expected.loc[expected.first_valid_index() : expected.last_valid_index()]
    assert series.index.equals(expected.index)
    # A difference of logarithms near 5 keeps about 13 digits.
    np.testing.assert_allclose(series.values, expected, atol=1e-10)


@pytest.mark.parametrize(("options", "transform", "title"), TRANSFORMS)
@pytest.mark.parametrize(("start", "end"), [(None, None), ("2016-01", "2018-07"), ("2016-11", None)])
def test_spanned_gaps_pass_through_every_transformation(options, transform, title, start, end):
    for table in (GAPPED, GAPPED.dropna()):
        y = bu.read_series(as_file(table), missing="span", start=start, end=end, **options)
        assert_same(y, transform(GAPPED).loc[start:end])
        assert_same(observations(y), transform(GAPPED).loc[start:end])
        assert (observations(y).title, observations(y).name) == (title, "CPI")
    assert observations(np.exp(y)).title == "CPI"


@pytest.mark.parametrize(("options", "transform", "title"), TRANSFORMS)
def test_excluded_dates_are_those_of_the_transformed_series(options, transform, title):
    y = bu.read_series(as_file(PRICES), exclude=["2017Q2", "2020-10.."], **options)
    assert_same(observations(y), transform(PRICES).drop(MONTHS[[26, 27, 28, 68, 69]]).reindex(MONTHS))
    assert make_sample(y).excluded == ("2017-04 to 2017-06", "2020-10 to 2020-11")


@pytest.mark.parametrize("cell", ["", "strike", "inf", "-999", "0"])
def test_an_excluded_cell_may_hold_anything(cell):
    table = PRICES.astype(str).mask(PRICES.index == "2017-04", cell)
    y = bu.read_series(as_file(table), exclude="2017-04", log=True)
    assert_same(observations(y), np.log(PRICES).mask(PRICES.index == "2017-04"))
    assert len(y.attrs["notes"]) == 1
    with pytest.raises(bu.InputError, match=r"no value for 2017-05\. Use --missing span"):
        bu.read_series(as_file(table), exclude="2017-04", growth=True)
    assert bu.read_series(as_file(table), exclude="2017-04..2017-05", growth=True).count() == 67


def test_holidays_count_as_missing_when_spanned_but_weekends_do_not():
    days = pd.date_range("2020-01-01", "2020-03-31")
    table = pd.Series(np.arange(len(days)) ** 0.5, days, name="y").where(
        (days.day_of_week < 5) & (days != "2020-02-17")
    )
    y = bu.read_series(as_file(table), missing="span")
    assert y.index.equals(pd.bdate_range("2020-01-01", "2020-03-31"))
    assert [note.code for note in observations(y).notes] == ["working_days_spanned"]


def test_a_table_spans_each_series_and_excludes_where_it_can():
    both = pd.DataFrame({"a": GAPPED, "late": PRICES["2018":]})
    table = bu.read_table(as_file(both), missing="span", exclude="2016-01", log=True)
    assert_same(observations(table["a"]), np.log(GAPPED).mask(MONTHS == "2016-01"))
    assert_same(observations(table["late"]), np.log(PRICES["2018":]))
    assert observations(table["late"]).title == "late, logarithm"
    with pytest.raises(bu.InputError, match="1945 cannot be excluded"):
        bu.read_table(as_file(both), exclude=1945)


def test_the_command_line_takes_regressors_untransformed_from_one_reading(monkeypatch):
    oil = pd.Series(np.random.default_rng(2).normal(size=70).round(3), MONTHS).mask(MONTHS == "2017-04")
    monkeypatch.setattr("sys.stdin", as_file(pd.DataFrame({"oil": oil, "CPI": PRICES})))
    data = SourceFlags("-", regressor=["OIL"], growth=True, start="2016", exclude=["2017-04"])
    sample = make_sample(data.one(), regressors=data.regressors())
    np.testing.assert_array_equal(sample.terms.regressors.values, [oil["2016":]])
    assert list(data.many()) == ["CPI"]


@pytest.mark.parametrize("convert", [pl.from_pandas, pa.table])
def test_other_libraries_tables_are_sources(convert):
    frame = pd.DataFrame({"when": MONTHS.to_timestamp().date, "CPI": PRICES.to_numpy()})[::-1].reset_index(drop=True)
    assert_same(bu.read_series(convert(frame)), PRICES)


@pytest.mark.parametrize("how", ["mean", "last", "sum"])
def test_resampling_drops_incomplete_periods_and_comes_before_growth(how, recwarn):
    y = bu.read_series(as_file(PRICES), resample="quarterly", aggregate=how, growth=True)
    quarters = PRICES["2015-04":"2020-09"].to_numpy().reshape(-1, 3)
    levels = quarters[:, -1] if how == "last" else getattr(quarters, how)(axis=1)
    assert_same(y, pd.Series(400 * np.diff(np.log(levels)), pd.period_range("2015Q3", "2020Q3", freq="Q")))
    assert "2015Q1 and 2020Q4" in y.attrs["notes"][0]
    assert ["moving-average" in str(warning.message) for warning in recwarn] == [True] * (how != "last")


def test_an_incomplete_period_inside_is_a_gap():
    with pytest.raises(bu.InputError, match="no value for 2016Q4, 2018Q2 and 2018Q3"):
        bu.read_series(as_file(GAPPED), resample="quarterly")
    y = bu.read_series(as_file(GAPPED), resample="quarterly", aggregate="last", missing="span")
    assert y.index[y.isna()].astype(str).tolist() == ["2018Q2"]


@pytest.mark.parametrize(
    ("dates", "target", "first", "last"),
    [
        (pd.bdate_range("2020-01-02", "2020-06-17").drop("2020-02-17"), "monthly", "2020-01", "2020-05"),
        (pd.bdate_range("2020-01-08", "2020-02-28"), "monthly", "2020-02", "2020-02"),
        (pd.bdate_range("2020-01-08", "2020-02-28"), "weekly", "2020-01-19 00:00:00", "2020-03-01 00:00:00"),
        (pd.date_range("2020-01-02", "2020-06-30"), "monthly", "2020-02", "2020-06"),
        (pd.date_range("2020-01-03", "2020-12-18", freq="W-FRI"), "quarterly", "2020Q1", "2020Q3"),
        (
            pd.date_range("2020-01-01 05:00", periods=99, freq="h"),
            "daily",
            "2020-01-02 00:00:00",
            "2020-01-04 00:00:00",
        ),
        (pd.period_range("2000Q2", "2004Q4", freq="Q"), "annual", "2001", "2004"),
    ],
)
def test_which_periods_are_complete(dates, target, first, last):
    y = bu.read_series(pd.Series(np.arange(len(dates)) ** 0.5, dates), resample=target)
    assert (str(y.index[0]), str(y.index[-1])) == (first, last)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (PRICES, {"resample": "daily"}, "monthly, so it cannot be made daily"),
        (PRICES.reset_index(drop=True), {"resample": "annual"}, "undated"),
        (PRICES, {"resample": "quartely"}, "Did you mean 'quarterly'"),
        (PRICES, {"aggregate": "sum"}, "--resample"),
    ],
)
def test_resampling_that_cannot_be_done(source, options, message):
    with pytest.raises(bu.InputError, match=message):
        bu.read_series(source, **options)
