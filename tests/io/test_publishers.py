"""Made-up files with the habits of further publishers, their relatives, and the files that each rule could misread."""

import io

import numpy as np
import pandas as pd
import pytest

import bayes_ur as bu
from bayes_ur.core.notes import codes
from bayes_ur.core.series import observations
from bayes_ur.io.reader import read

pytestmark = pytest.mark.filterwarnings("error::bayes_ur.InferenceWarning")

QUARTERS = pd.period_range("1952Q1", periods=12, freq="Q")
COUNTS = [65, 37, 0, 12, 98, 105, 25, 38, 20, 17, 44, 3]
BY_MONTH = np.random.default_rng(0).normal(size=(8, 12)).round(3)


def series(text, column=None, **options):
    return bu.read_series(io.StringIO(text), column, **options)


def table(header, *columns):
    return header + "\n" + "".join(";".join(map(str, row)) + "\n" for row in zip(*columns, strict=False))


def by_year(*cells):
    return table("year;y", range(1990, 2100), cells)


@pytest.mark.parametrize("heading", ["yyyyq", "date", "when", ""])
@pytest.mark.parametrize("first", ["1871Q3", "1952Q1", "2019Q4"])
def test_quarters_in_five_digits(heading, first):
    quarters = pd.period_range(first, periods=12, freq="Q")
    digits = 10 * quarters.year + quarters.quarter
    for cells in (digits, digits.astype(float)):
        y = series(table(f"{heading};y", cells, COUNTS), start=digits[2])
        assert (y.index.tolist(), y.tolist()) == (quarters[2:].tolist(), COUNTS[2:])
    assert observations(pd.Series(COUNTS, digits)).index.equals(quarters)


@pytest.mark.parametrize("step", ["D", "B", "W", "MS", "QS"])
def test_serial_days_of_the_1950s_are_not_quarters(step):
    days = pd.date_range("1953-06-11", periods=12, freq=step)
    y = series(table("date;y", (days - pd.Timestamp("1899-12-30")).days, COUNTS))
    assert (y.index.to_timestamp() if "S" in step else y.index).tolist() == days.tolist()


@pytest.mark.parametrize("mark", [",", ".", "\u00a0"])
def test_dates_that_a_spreadsheet_grouped_by_thousands(mark):
    for heading, numbers in (("year", range(1952, 1964)), ("yyyyq", 10 * QUARTERS.year + QUARTERS.quarter)):
        cells = [f"{number:,}".replace(",", mark) for number in numbers]
        assert series(table(f"{heading};y", cells, COUNTS)).equals(series(table(f"{heading};y", numbers, COUNTS)))


def test_a_curly_apostrophe_makes_no_other_label():
    text = table("country;year;y", ["d’Or", "b", *["d'Or", "b"] * 5], np.repeat(range(1990, 1996), 2), COUNTS)
    assert series(text, "d'Or").tolist() == COUNTS[::2]


def test_values_of_five_digits_are_not_quarters():
    values = [19521, 19534, 19512, 19603, 19581]
    assert series(by_year(*values)).tolist() == series(table("y;x", values, COUNTS), "y").tolist() == values


@pytest.mark.parametrize("code", [-1, -1.0, -9, -99, -888, -9.99, 999.9, 9999])
def test_a_likely_code_is_warned_of(code):
    text = by_year(code, code, *COUNTS)
    with pytest.warns(bu.InferenceWarning, match=f"--na={code:g}"):
        series(text)
    assert series(text, na=code).tolist() == series(text, start=1992).tolist() == COUNTS


@pytest.mark.parametrize("values", [[-1, -1, -2, *COUNTS], [-1, 0, 1, 0, -1, 1], [-1, 0.1, -0.2, 0.3], [-1, *COUNTS]])
def test_minus_one_may_be_a_value(values):
    assert series(by_year(*values)).tolist() == values


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("131.03K|0.83K|1.2M|2.5B", [131_030, 830, 1_200_000, 2_500_000_000]),
        ("950|1,5k|3M|12M", [950, 1500, 3e6, 12e6]),
        ("$1.5 bn|-$2.25 bn|$1.1T|(4.5 mn)", [1.5e9, -2.25e9, 1.1e12, -4.5e6]),
        ("1.5 b|2.5 b|3|4", [1.5, 2.5, 3, 4]),  # Eurostat's flag for a break
    ],
)
def test_thousands_millions_and_billions(cells, expected):
    assert series(by_year(*cells.split("|"))).tolist() == expected


def test_a_letter_that_would_dwarf_the_other_values_may_be_a_flag():
    with pytest.raises(bu.InputError, match=r"'12\.5B'.*row 3"):
        series(by_year(14.1, "12.5B", 13.2))


def test_maturities_stay_names():
    assert series(table("1M;3M;6M", COUNTS, COUNTS[::-1], COUNTS), "3M").tolist() == COUNTS[::-1]
    long = table("date;term;rate", QUARTERS[:3].repeat(3), ["1M", "3M", "6M"] * 3, COUNTS)
    assert series(long, "3M").tolist() == COUNTS[1:9:3]


@pytest.mark.parametrize("labels", [["<15", "15+"], ["10K", "50K"]])
def test_classes_stay_labels(labels):
    text = table("year;class;y", np.repeat(range(1990, 1996), 2), labels * 6, COUNTS)
    assert series(text, labels[0]).tolist() == COUNTS[::2]


@pytest.mark.parametrize("spelling", ["{} kg", "CHF {}.5"])
def test_a_column_that_is_left_out_is_reported(spelling):
    odd = [spelling.format(count) for count in COUNTS]
    wide = table("year;y;odd", range(1990, 2002), COUNTS, odd)
    long = table("unit;year;y;odd", "AB" * 6, np.repeat(range(1990, 1996), 2), COUNTS, odd)
    for text in (wide, long):
        with pytest.warns(bu.InferenceWarning, match=r"Left out.*odd"):
            bu.read_table(io.StringIO(text))
    assert series(wide, "y").tolist() == COUNTS
    [reading] = read(io.StringIO(table("year;y;status", range(1990, 2002), COUNTS, "AP" * 6)), None).values()
    assert [note.code for note in reading.notes if "status" in note] == ["columns_left_out"]


@pytest.mark.parametrize(
    "marked",
    ["{} /p1", "{}/r", "{} p/", "{} 1/", "{} /2", "{} (p) (1)", "{} [a]*", "{}#", "{} prov.", "{} (Revised)", "p {}"],
)
@pytest.mark.parametrize("spelling", ["%Y/0%q", "%Y Q%q"])
def test_a_footnote_mark_on_a_date(spelling, marked):
    dates = [marked.format(date) if at in (0, 5, 11) else date for at, date in enumerate(QUARTERS.strftime(spelling))]
    y = series(table("date;y", dates, COUNTS))
    assert (y.index.tolist(), y.tolist()) == (QUARTERS.tolist(), COUNTS)


def test_the_frequency_chooses_the_sheet(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        for code in "YQM":
            dates = pd.period_range("1990", periods=12, freq=code).astype(str)
            pd.DataFrame([COUNTS], ["gdp"], dates).to_excel(book, sheet_name=code)
    for frequency, second in (("annual", "1991"), ("quarterly", "1990Q2"), ("monthly", "1990-02")):
        assert str(bu.read_series(path, "gdp", frequency=frequency).index[1]) == second
    with pytest.raises(bu.InputError, match="annual, not weekly"):
        bu.read_series(path, frequency="weekly")


@pytest.mark.parametrize(("bound", "half"), [("<1", 0.5), ("< 0,1", 0.05), ("≤5", 2.5)])
def test_a_bound_is_read_as_its_half(bound, half):
    text = by_year(bound, bound, bound, 7, 8)
    with pytest.warns(bu.InferenceWarning, match=r"3 value.*half"):
        assert series(text).tolist() == [half] * 3 + [7, 8]
    assert series(text, start=1993).tolist() == series(text, na=bound).tolist() == [7, 8]


@pytest.mark.parametrize("row", ["1991;>100", "1991;strike", "1991;inf", "1991;1\n1991;2", "19x1;4", "1991;<1"])
def test_a_fault_outside_the_span_does_not_count(row):
    text = f"year;y\n1988;9\n1989;7\n1990;1\n{row}\n1992;3\n1993;5\n1994;8\n"
    assert series(text, start=1993).tolist() == [5, 8]
    assert series(text, start=1994, diff=True).tolist() == [3]
    assert series(text, end=1989).tolist() == [9, 7]
    with pytest.raises((bu.InputError, bu.InferenceWarning)):
        series(text, start=1992, diff=True)  # whose first change needs 1991


def test_a_fault_counts_if_it_goes_into_a_resampled_period():
    text = table("date;y", QUARTERS, ["<1", *COUNTS[1:]])
    assert series(text, resample="annual", aggregate="last", start=1953).tolist() == [38, 3]
    with pytest.warns(bu.InferenceWarning, match="half|Averaging") as caught:
        series(text, resample="annual", start="1952Q3")
    assert len(caught) == 2


def test_text_may_fill_most_of_a_column_outside_the_span():
    assert series(by_year(*["secret"] * 20, 1, 2, 3), start=2010).tolist() == [1, 2, 3]


def years_by_months(*more, header="", separator=" "):
    rows = np.column_stack([BY_MONTH, *more])
    return header + "".join(
        separator.join([f" {year}", *(f"{value:6.3f}" for value in row)]) + "\n" for year, row in enumerate(rows, 1850)
    )


@pytest.mark.parametrize(
    "options", [{}, {"separator": ","}, {"header": "Year,1,2,3,4,5,6,7,8,9,10,11,12,Mean\n", "separator": ","}]
)
def test_twelve_unnamed_months_and_their_mean(options):
    y = series(years_by_months(BY_MONTH.mean(axis=1), **options))
    assert (str(y.index[0]), y.tolist()) == ("1850-01", BY_MONTH.ravel().tolist())


def test_each_year_may_have_a_second_row():
    lines = years_by_months(BY_MONTH.mean(axis=1)).splitlines(keepends=True)
    text = "".join(line + line[:5] + "     22" * 12 + "\n" for line in lines)
    with pytest.raises(bu.InputError, match=r"row 1 and row 2.*--duplicates first"):
        series(text)
    assert series(text, duplicates="first").tolist() == BY_MONTH.ravel().tolist()


@pytest.mark.parametrize("more", [[], [BY_MONTH.sum(axis=1)]])
def test_without_their_mean_twelve_columns_may_be_series(more):
    with pytest.warns(bu.InferenceWarning, match=r"read as its months.*'column 2'"):
        assert series(years_by_months(*more)).tolist() == BY_MONTH.ravel().tolist()
    assert series(years_by_months(*more), "column 2").tolist() == BY_MONTH[:, 0].tolist()


def test_a_first_line_may_give_the_span_of_years():
    with pytest.warns(bu.InferenceWarning, match="read as its months"):
        assert series(years_by_months(header=" 1850 1857\n") + " -99.99\n").tolist() == BY_MONTH.ravel().tolist()


def test_other_tables_of_years_stay_annual():
    named = years_by_months(BY_MONTH.mean(axis=1), header="year,a,b,c,d,e,f,g,h,i,j,k,l,mean\n", separator=",")
    lines = pd.DataFrame(BY_MONTH.T, pd.RangeIndex(1, 13, name="Line"), range(1850, 1858)).to_csv()
    for text, width in ((years_by_months(np.arange(8) / 10), 13), (named, 13), (lines, 12)):
        assert bu.read_table(io.StringIO(text)).shape == (8, width)


PAIRS = """\
  1956    11     0.558  1.384       NaN    NaN
  1956    12     0.712  1.165     0.181  0.484
  1957     1    -0.025  1.423     0.339  0.529
  1957     2    -0.010  1.667     0.171  0.435
"""


@pytest.mark.parametrize(
    "header",
    [
        "%                  Monthly         Five-year\n% Year, Month,  Anomaly, Unc.,   Anomaly, Unc.\n \n",
        "#              Monthly           Five-year\n# Year Month   Anomaly   Unc.   Anomaly   Unc.\n",
        "% Year, Month, Monthly Anomaly, Monthly Unc., Five-year Anomaly, Five-year Unc.\n",
    ],
)
def test_names_over_pairs_of_columns(header):
    frame = bu.read_table(io.StringIO("% Made up, for a test, in 2024.\n%\n" + header + PAIRS))
    assert list(frame) == ["Monthly Anomaly", "Monthly Unc.", "Five-year Anomaly", "Five-year Unc."]
    assert frame["Five-year Anomaly"].dropna().tolist() == [0.181, 0.339, 0.171]


def test_a_row_of_field_widths_is_part_of_the_header():
    days = pd.date_range("1946-03-03", periods=12).strftime("%Y-%m-%d")
    text = table(
        "# A gauge\nagency_cd;site_no;datetime;flow;flow_cd\n5s;15s;20d;14n;10s",
        ["US"] * 12,
        ["030"] * 12,
        days,
        COUNTS,
        "A" * 12,
    )
    y = series(text.replace(";", "\t"))
    assert (y.name, y.tolist(), codes(y.attrs["notes"])) == ("flow", COUNTS, set())
