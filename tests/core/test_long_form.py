"""A panel in long form is split into its units, and is never taken for one series."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr

import bayes_ur as bu
from bayes_ur.core.frames import named_series
from bayes_ur.core.notes import codes
from bayes_ur.core.series import observations

YEARS = pd.RangeIndex(2000, 2020)
QUARTERS = pd.period_range("2000Q1", periods=20, freq="Q")


def walks(units, dates=YEARS, names=None):
    values = np.random.default_rng(0).normal(size=(len(units), len(dates))).cumsum(axis=1)
    return pd.Series(values.ravel(), pd.MultiIndex.from_product([units, dates], names=names), name="y")


PANELS = {
    "numbers": walks(range(101, 131)),
    "like months": walks(range(1, 13)),
    "like quarters": walks(range(1, 5)),
    "like years": walks(range(1001, 1011)),
    "firms": walks(range(1, 13), names=["firm", "year"]),
    "text": walks(["US", "DE", "M1"], QUARTERS),
    "timestamps": walks(range(1, 5), QUARTERS.to_timestamp()),
    "dates as text": walks(range(1, 5), QUARTERS.astype(str)),
    "waves": walks(range(1, 5), range(1, 21), ["household", "wave"]),
    "counted periods": walks(list("abc"), range(20)),
}


UNITS = [
    range(1, 13),
    range(1980, 2010),
    [101.0, 102.0, 103.0],
    list("abc"),
    pd.Categorical(list("abc")),
    [f"M{number}" for number in range(1, 30)],
    [str(number) for number in range(1001, 1031)],
    [f"{number}-01" for number in range(1001, 1031)],
    pd.array([1, 2, 3], dtype="Int64"),
]


def assert_holds_units(given, long):
    found, wide = named_series(given, "pool"), long.unstack(0)
    assert found.keys() == set(map(str, wide.columns))
    for unit, column in wide.items():
        ours, expected = observations(found[str(unit)]), observations(column)
        np.testing.assert_array_equal(ours.values, expected.values)
        assert list(map(str, ours.index)) == list(map(str, expected.index))


@pytest.mark.parametrize("long", PANELS.values(), ids=PANELS)
def test_a_long_series_is_split_in_either_order_and_refused_as_one_series(long):
    assert_holds_units(long.swaplevel().sort_index(), long)
    for given in (long, long.swaplevel(), long.to_frame(), long.sample(frac=1, random_state=0)):
        assert_holds_units(given, long)
        with pytest.raises(bu.InputError, match="pool or to compare_many"):
            bu.compare(given)


@pytest.mark.parametrize("units", UNITS)
@pytest.mark.parametrize(("title", "dates"), [("year", YEARS), ("when", QUARTERS.to_timestamp()), ("t", range(20))])
def test_a_long_table_is_split_wherever_it_keeps_its_units_and_dates(units, title, dates):
    long = walks(units, dates, ["firm", title])
    table = long.reset_index()
    described = table.assign(sector="steel", name="no. " + table["firm"].astype(str))
    for given in (table, table.set_index(title), table.set_index("firm"), described[::-1], pl.from_pandas(table)):
        assert_holds_units(given, long)


def test_the_parts_of_a_date_may_be_several_levels_or_columns():
    long = walks(range(1, 5), QUARTERS)
    dates = long.index.get_level_values(1)
    table = pd.DataFrame({"id": long.index.get_level_values(0), "year": dates.year, "quarter": dates.quarter})
    table["y"] = long.to_numpy()
    assert_holds_units(table, long)
    assert_holds_units(PANELS["firms"].to_xarray().to_dataset(), PANELS["firms"])
    assert_holds_units(table.set_index(["year", "id", "quarter"])["y"], long)


@pytest.mark.parametrize("names", [None, ["year", "month"], ["year", None]])
def test_years_and_their_months_stay_one_series(names):
    series = observations(walks(YEARS, range(1, 13), names))
    assert series.spacing.frequency == "monthly"
    assert ("unnamed_level" in codes(series.notes)) == (names != ["year", "month"])


def test_a_level_that_is_named_for_units_is_never_read_as_months():
    with pytest.raises(bu.InputError, match="seems to be a panel"):
        observations(walks(YEARS, range(1, 13), ["year", "firm"]))


def test_a_lacking_row_is_a_gap():
    for long in (PANELS["numbers"], PANELS["waves"]):
        first = next(iter(named_series(long.drop(long.index[5]), "pool").values()))
        assert np.flatnonzero(np.isnan(observations(first, missing="span").values)).tolist() == [5]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (walks(range(30), range(20)), "not clear which level"),
        (PANELS["firms"].reset_index().assign(z=lambda table: table["y"] ** 2), "but this one has y and z"),
        (pd.concat([PANELS["waves"], PANELS["waves"].iloc[:1]]), "more than one value for period 1"),
        (walks(["a", "b", None]), "has no unit"),
        (walks(pd.array([1, 2, None], dtype="Int64")), "has no unit"),
        (xr.DataArray(np.zeros((2, 3, 4))), "3 dimensions"),
    ],
)
def test_what_is_unclear_is_refused(given, cause):
    with pytest.raises(bu.InputError, match=cause):
        bu.compare_many(given)


def test_a_panel_that_has_lost_its_units_is_not_advised_to_drop_values():
    with pytest.raises(bu.InputError, match="index it by unit and date"):
        bu.compare(PANELS["numbers"].droplevel(0))


def test_compare_many_gives_each_unit_its_own_interval():
    long = PANELS["like quarters"]
    assert (
        bu.compare_many(long, methods="ols", order=1)[3]["ols"].pieces
        == bu.interval(long[3], method="ols", order=1).pieces
    )


def test_whole_numbers_of_128_bits_are_read():
    column = pl.Series("y", [3, 1, 2**70], dtype=pl.Int128)
    for given in (column, pl.DataFrame({"year": [2000, 2001, 2002], "y": column})):
        assert observations(given).values.tolist() == [3, 1, 2.0**70]


def test_a_dask_series_keeps_its_dates():
    import dask.dataframe as dd

    y = pd.Series(np.arange(20.0), QUARTERS.to_timestamp(), name="y")
    assert observations(dd.from_pandas(y, npartitions=2)).index.equals(y.index)


def test_a_wide_table_with_recurring_row_numbers_stays_wide():
    table = pd.DataFrame({"year": YEARS, "a": np.arange(20.0), "b": np.arange(20.0) ** 2}).set_axis([*range(10)] * 2)
    assert list(named_series(table, "pool")) == ["a", "b"]
