"""Whatever could mean two things, or would give a wrong series, is refused or warned of."""

import io
import warnings

import numpy as np
import pytest

import bayes_ur as bu
from bayes_ur.io.reader import read

GAPPED = "date,y\n1987Q1,1\n1987Q2,2\n1987Q3,\n1988Q1,5\n1988Q2,6\n1988Q3,7\n"
TWO = "year,Real GDP,Nominal GDP,CPI\n1990,1,2,3\n1991,4,5,6\n1992,7,8,9\n"
PRICES = "date,p\n1990Q1,100\n1990Q2,102\n1990Q3,103\n1990Q4,101\n1991Q1,104\n"


def series(text, column=None, **options):
    return bu.read_series(io.StringIO(text), column, **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GAPPED, "no value for 1987Q3 and 1987Q4.*--missing longest.*1988Q1 to 1988Q3"),
        ("d,y\n1990-01-01,1\n1990-02-01,2\n1990-04-01,3\n1990-05-01,4\n", "no value for 1990-03"),
        ("d,y\n1990-01-05,1\n1990-01-12,2\n1990-01-26,3\n1990-02-02,4\n", "no value for 1990-01-19"),
        ("d,y\n1990,1\n1991,2\n1999,3\n2000,4\n", "no value for 1992 to 1998"),
        ("d,y\n1990,1\n1991,\n1992,3\n1993,\n1994,4\n", "no value for 1991 and 1993"),
        ("y\n1\n2\n\n4\n", "no value at position 2"),
        ("d,y\n1990,1\n1991,2\n1991,3\n1992,4\n", "duplicate.*1991.*row 3 and row 4.*--duplicates"),
        ("d,y\n01/02/2024,1\n02/02/2024,2\n03/02/2024,3\n", "Day and month.*--dayfirst"),
        ("d,y\n13/01/2024,1\n01/14/2024,2\n15/01/2024,3\n", "row 3.*'01/14/2024' is not a date"),
        ("d,y\n2024-02-28,1\n2024-02-30,2\n2024-03-01,3\n", "row 3.*'2024-02-30' is not a date"),
        ("d,y\n2024-02-27,1\n,2\n2024-02-29,3\n", "row 3, which has no date"),
        ('d,y\n1990,"1,234"\n1991,"2,345"\n', "decimal mark.*--decimal"),
        ("d;y\n1990;1.234\n1991;2.345\n", "decimal mark.*--decimal"),
        ("d;y\n1990;1.5\n1991;2,5\n1992;3.5\n", "'2,5'.*row 3.*same decimal mark"),
        ("d,y\n1990,1\n1991,strike\n1992,3\n", "'strike'.*row 3.*--na"),
        ("d,y\n1990,1.1\n1991,1.2M\n1992,3\n", "'1.2M'.*row 3"),
        ("y\n#DIV/0!\n1\n2\n3\n", "'#DIV/0!'.*row 2"),
        ("d,y\n1990,1\n1991,inf\n1992,3\n", "infinite in row 3"),
        ("d,y\n1990,987.5\n1991,1,234.5\n1992,990.5\n", "more cells than names in row 3"),
        ("date,y\nspring 90,1\nautumn 90,2\nspring 91,3\n", "Cannot read the dates.*'spring 90'.*--date-column none"),
        ("year,q,y\n,Q2,5\n1991,Q1,4\n,Q4,3\n,Q3,2\n,Q2,1\n1990,Q1,1\n", "Give each its year"),
        ('d,y\n1990,1\n1991,"2', "cut short"),
        (TWO, "3 series: 'Real GDP', 'Nominal GDP' and 'CPI'.*--column"),
        ("time,y\n0.3,1\n0.2,2\n0.1,3\n", "Cannot read the dates"),
        ("year,y\n1990,12 kg\n1991,13 kg\n1992,3 kg\n", "'12 kg' in row 2"),
        ("year,y\n1990,a\n1991,b\n1992,3\n", "'a' in row 2"),
        ("year,y\n1990,\n1991,\n1992,\n", "no values"),
        ("d,y\n02-Jan,1\n03-Jan,2\n04-Jan,3\n01-Feb,4\n02-Feb,5\n", "days without a year"),
        ("d,y\n05/01/1990,1\n03/07/1991,2\n02/02/1993,3\n", "Day and month"),
        ("", "empty"),
        ("date,y\n", "no series"),
        ("<!DOCTYPE html><p>Not found 404</p>", "web page"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(bu.InputError, match=message):
        series(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("d,y\n1990-01-03,1\n1990-03-20,2\n1990-03-29,3\n1991-07-01,4\n", "unevenly spaced"),
        ("d,y\n1990-01-02,1\n1990-01-03,2\n1990-01-04,3\n1991-07-01,4\n", "between 1990-01-04 and 1991-07-01"),
        ("d,y\n1/11/1990,1\n1/12/1990,2\n1/1/1991,3\n1/2/1991,4\n", "day first.*--dayfirst"),
        ("d;y\n1990;1,234\n1991;2,345\n", "decimal mark.*--decimal"),
        ("d,y\n1990,9\n1990Q1,1\n1990Q2,2\n1990Q3,3\n", "quarterly ones were read; --frequency annual"),
        ("d,y\n1990,1.5\n1991,-999\n1992,3\n", "-999, which looks like a code"),
        ("year,y\n1990,1\n1991,2\n\nyear,z\n1992,10\n", "'z' in row 5"),
        ("y\n1\n2\n3\noops\n", "'oops' in row 5"),
        ("d,y\n2020-01-01 09:00,1\n2020-01-01 10:00,2\n2020-01-01 12:00,3\n", "unevenly spaced"),
        ("d,y\n1990,1.5%\n1991,0.02\n1992,3%\n", "percent sign"),
        ("d,y\n1990,1\n1991,2\n1992,3\nTotal,6\n", "row 5.*'Total'"),
        ("d,x,y\n1990,,1\n1991,,2\n1992,,3\n19", "cut short"),
    ],
)
def test_doubts_are_warned_of_and_kept(text, message):
    with pytest.warns(bu.InferenceWarning, match=message) as caught:
        y = series(text)
    assert str(caught[0].message) in y.attrs["notes"]


def test_days_without_a_value_are_dropped_with_a_note_that_reaches_the_result():
    days = np.arange("2020-01-01", "2020-04-01", dtype="M8[D]")
    values = np.where(np.is_busday(days), np.random.default_rng(1).normal(size=len(days)).astype(str), ".")
    with warnings.catch_warnings(action="error"):
        y = series("".join(f"{day},{value}\n" for day, value in zip(days, values, strict=True)))
        result = bu.interval(y)
    assert len(y) == np.is_busday(days).sum()
    assert any("non-trading" in note for note in result.notes)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (GAPPED, {"missing": "longest"}, [5, 6, 7]),
        (GAPPED, {"missing": "drop"}, [1, 2, 5, 6, 7]),
        (GAPPED, {"start": 1988}, [5, 6, 7]),
        (GAPPED, {"end": "1987"}, [1, 2]),
        (GAPPED, {"missing": "drop", "diff": True}, [1, 1, 1]),
        (GAPPED, {"start": 1988, "diff": True}, [1, 1]),
        (PRICES, {"start": "1990Q3", "end": "1990-12-31", "diff": True}, [1, -2]),
        ("d,y\n1990,1\n1991,2\n1991,3\n", {"duplicates": "first"}, [1, 2]),
        ("d,y\n1990,1\n1991,2\n1991,3\n", {"duplicates": "last"}, [1, 3]),
        ("d,y\n01/02/2024,1\n02/01/2024,2\n", {"dayfirst": True}, [2, 1]),
        ("d,y\n01/02/2024,1\n02/01/2024,2\n", {"dayfirst": False}, [1, 2]),
        ('d,y\n1990,"1,234"\n1991,"2,345"\n', {"decimal": "point"}, [1234, 2345]),
        ('d,y\n1990,"1,234"\n1991,"2,345"\n', {"decimal": "comma"}, [1.234, 2.345]),
        ("d,y\n1990,x\n1991,2\n1992,3\n1993,-999.0\n", {"na": ["x", -999]}, [2, 3]),
        ("d,y\n1990,9\n1991,8\n1990Q1,1\n1990Q2,2\n1990Q3,3\n", {"frequency": "annual"}, [9, 8]),
        ("date,y\nspring 90,1\nautumn 90,2\n", {"date_column": "none"}, [1, 2]),
        ("a,b,y\n1990Q1,2003,1\n1990Q2,2002,2\n1990Q3,2001,3\n", {"date_column": "b"}, [3, 2, 1]),
        ("y\n5\n6\n7\n8\n", {"start": 1, "end": 2}, [6, 7]),
    ],
)
def test_options_settle_it(text, options, expected):
    assert series(text, **options).tolist() == expected


def test_growth_is_annualised():
    expected = 400 * np.log([102 / 100, 103 / 102, 101 / 103, 104 / 101])
    # Only rounding separates the logarithm of a ratio from a difference of logarithms.
    assert series(PRICES, growth=True).tolist() == pytest.approx(expected, rel=1e-10)
    assert series(PRICES, growth=True, diff=True, start="1990Q4").tolist() == pytest.approx(np.diff(expected)[1:])
    assert series(PRICES, log=True, diff=True).tolist() == pytest.approx(expected / 400, rel=1e-10)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("d,y\n1992,-1\n1991,0\n1990,2\n", {"log": True}, "is 0 for 1991"),
        ("y\n1\n2\n", {"growth": True}, "undated. Use --log --diff"),
        (PRICES, {"log": True, "growth": True}, "already"),
        (PRICES, {"start": 2000}, "runs from 1990Q1 to 1991Q1"),
        (PRICES, {"start": "soon"}, "'soon' is not a date"),
        (PRICES, {"frequency": "monthly"}, "quarterly, not monthly"),
        (PRICES, {"missing": "fill"}, "missing must be one of"),
        (PRICES, {"sheet": 2}, "Only a workbook"),
        (PRICES, {"encoding": "klingon"}, "no encoding"),
        (TWO, {"column": "gdp"}, "more than one.*'Real GDP' and 'Nominal GDP'"),
        (TWO, {"column": "Rael GDP"}, "nearest: 'Real GDP'"),
        ("d,y,y\n1990,1,2\n1991,3,4\n", {"column": "y"}, r"'y \(1\)' and 'y \(2\)'"),
    ],
)
def test_options_that_cannot_be_met(text, options, message):
    with pytest.raises(bu.InputError, match=message):
        series(text, **options)


@pytest.mark.parametrize("column", ["Nominal GDP", "nominalgdp", " NOMINAL_gdp ", "nominal", "omin"])
def test_a_column_is_found_by_any_unique_part(column):
    assert series(TWO, column).name == "Nominal GDP"


def test_a_whole_name_goes_before_a_part():
    assert series("d,gdp_real,gdp\n1990,1,2\n1991,3,4\n", "GDP").name == "gdp"


def test_faults_are_reported_to_inspect_and_not_raised():
    [reading] = read(io.StringIO(GAPPED + "1988Q3,8\n1988Q4,oops\n"), None).values()
    assert not reading.usable
    assert reading.series.tolist() == [1, 2, 5, 6, 7]
    assert all(any(word in note for note in reading.notes) for word in ("'oops'", "duplicate", "1987Q4"))


def test_a_table_keeps_gaps_for_each_series_to_answer_for():
    text = "year,a,b,c\n1990,1,,1\n1991,,2,x\n1992,3,3,3\n1993,4,5,4\n"
    with pytest.warns(bu.InferenceWarning, match="Left out: c.*'x'"):
        table = bu.read_table(io.StringIO(text))
    np.testing.assert_array_equal(table, [[1, np.nan], [np.nan, 2], [3, 3], [4, 5]])
    with pytest.raises(bu.InputError, match="'x'"):
        bu.read_table(io.StringIO(text), ["a", "c"])
