"""Made-up files in the forms that statistical offices and observatories publish."""

import io

import numpy as np
import pandas as pd
import pytest

import bayes_ur as bu
from bayes_ur.core.notes import codes

pytestmark = pytest.mark.filterwarnings("error::bayes_ur.InferenceWarning")

PROSE = "# Mean readings at one station, 1971 to 1972\n#\n#  (-99.99 is no value;  -1 is no count)\n#\n"
READINGS = """\
1971  11    1971.875      215.71      216.71      214.62     -1
1971  12    1971.958      217.45      218.45      215.29     12
1972   1    1972.042      217.50      218.50      214.71     30
1972   2    1972.125      216.01      217.10      214.85     28
"""
MEAN, TREND = [215.71, 217.45, 217.5, 216.01], [214.62, 215.29, 214.71, 214.85]
YEARS_BY_MONTHS = """\
        Index in 0.01 degrees   base period: 1951-1980
            Notes: 1950 DJF = Dec 1949 - Feb 1950 ;  ***** = missing

                                                                     AnnMean
Year   Jan  Feb  Mar  Apr  May  Jun  Jul  Aug  Sep  Oct  Nov  Dec    J-D D-N    DJF  Year
1999    -1   -2   -3   -4   -5   -6   -7   -8   -9  -10  -11  -12    -17 ***   ****  1999
2000    13   14   15   16   17   18   19   20   21   22   23   24     -9 -10    -17  2000

Year   Jan  Feb  Mar  Apr  May  Jun  Jul  Aug  Sep  Oct  Nov  Dec    J-D D-N    DJF  Year
2001    25   26   27   28   29   30   31   32   33   34   35   36     31  30     26  2001
2002    37   38*************** **** **** **** **** **** **** ****   **** ***     37  2002
Year   Jan  Feb  Mar  Apr  May  Jun  Jul  Aug  Sep  Oct  Nov  Dec    J-D D-N    DJF  Year

Example      --      Table Value :      40
                          change :    0.40 deg-C  or  0.72 deg-F
"""
OUTLOOK = """\
ISO\tCountry\tUnits\t2019\t2020\t2021\t2022\t2023\tEstimates Start After
AAA\tAland\tBillions\t1.5\t2.5\t3.5\t4.5\t5.5\t2021
BBB\tBland\tBillions\t1.5\t2.5\t3.5\tn/a\tn/a\t2021
CCC\tCland\tBillions\t1.5\t2.5\t3.5\t4.5\t5.5\t0
"""


def series(text, column=None, **options):
    return bu.read_series(io.StringIO(text), column, **options)


@pytest.mark.parametrize(
    ("header", "mean", "trend"),
    [
        (
            "#            decimal     average   interpolated    trend    #days\n"
            "#             date                             (season corr)\n",
            "average",
            "trend",
        ),
        (
            "#            decimal      monthly     filled     de-season  no. of\n"
            "#             date        average       in        alized     days\n",
            "monthly average",
            "de-season",
        ),
        # As many words as columns, or one fewer, must not be taken one by one.
        ("#        decimal date   raw mean     filled       trend    days\n", "raw mean", "trend"),
        ("#        decimal date   raw mean    filled in     trend    days\n", "raw mean", "trend"),
        ("# year month decimal average filled trend days\n", "average", "trend"),
        ("% year month decimal average filled trend days\n% all in parts per million\n", "average", "trend"),
        ("Year Month  Decimal      Average      Filled       Trend   Days\n" + "-" * 64 + "\n", "average", "trend"),
    ],
)
def test_names_belong_to_the_columns_that_they_stand_over(header, mean, trend):
    y = series(PROSE + header + READINGS, mean)
    assert (str(y.index[0]), y.tolist()) == ("1971-11", MEAN)
    assert series(PROSE + header + READINGS, trend).tolist() == TREND


@pytest.mark.parametrize(
    "header",
    [
        "# decimal average filled trend days\n",
        "# date decimal average filled trend days\n",
        "# The average and trend\n",
    ],
)
def test_names_that_fit_no_column_for_certain_are_not_matched(header):
    with pytest.raises(bu.InputError, match=r"no series 'average'.*'column 4'"):
        series(PROSE + header + READINGS, "average")
    assert series(PROSE + header + READINGS, "column 4").tolist() == MEAN


@pytest.mark.parametrize("header", ["       real gdp      cpi\n", "       real gdp  cpi\ndate\n"])
def test_names_just_beside_their_columns_or_above_that_of_the_dates(header):
    table = bu.read_table(io.StringIO(header + "1990Q1    1.5   4.25\n1990Q2    2.5   5.25\n1990Q3    3.5   6.25\n"))
    assert table.to_dict("list") == {"real gdp": [1.5, 2.5, 3.5], "cpi": [4.25, 5.25, 6.25]}


def test_fixed_widths_with_a_recurring_header_stars_and_annual_means():
    y = series(YEARS_BY_MONTHS)
    assert (str(y.index[0]), y.abs().tolist()) == ("1999-01", list(range(1, 39)))
    assert series(YEARS_BY_MONTHS, "J-D").rename(str).to_dict() == {"1999": -17, "2000": -9, "2001": 31}
    assert list(bu.read_table(io.StringIO(YEARS_BY_MONTHS))) == ["value"]


def test_one_series_oddity_does_not_spoil_another():
    periods = {"A": ["M11", "M12", "M13"], "B": ["S01", "S02", "S03"], "C": ["Q03", "Q04", "Q05"], "D": ["Z09", "M12"]}
    text = "series_id\tyear\tperiod\tvalue\n" + "".join(
        f"{name}\t{year}\t{period}\t{at + 1}.5\n"
        for name, own in periods.items()
        for year in (1990, 1991)
        for at, period in enumerate(own)
    )
    for name, frequency in zip("ABC", ("monthly", "semiannual", "quarterly"), strict=True):
        assert series(text, name, frequency=frequency, end=1990).tolist() == [1.5, 2.5]
        assert series(text, name, frequency="annual").tolist() == [3.5, 3.5]
    with pytest.raises(bu.InputError, match="'1991 Z09' is not a date"):
        series(text, "D")


def test_years_before_1000_are_left_out_of_their_own_series_only():
    years = {"Egypt": [-500, 1, 730, 1950, 1951, 1952], "Fiji": [1950, 1951, 1952], "Gaul": [1, 1950, 1951, 1952]}
    text = "Entity,Year,GDP\n" + "".join(f"{name},{year},{year % 7}.5\n" for name in years for year in years[name])
    assert series(text, "Fiji").tolist() == [4.5, 5.5, 6.5]
    for name in ("Egypt", "Gaul"):
        with pytest.warns(bu.InferenceWarning, match="before 1000"):
            assert series(text, name).tolist() == [4.5, 5.5, 6.5]


@pytest.mark.parametrize("below", ["Source,Us,Us\nSeries ID,GCP,GCY\n", "Units,Per cent,Per cent\n"])
def test_a_name_above_empty_rows(below):
    text = f"G1 PRICES,,\nTitle,Price index,Price index growth\n,,\n,,\n{below}1990,1,4\n1991,2,5\n1992,3,6\n"
    y = series(text, "Price index")
    assert (y.name, y.tolist()) == ("GCP" if "GCP" in below else "Price index", [1, 2, 3])


@pytest.mark.parametrize("mark", [" 5", " 5 12", " (5)", "⁵", " 5)", " 2/", "*", " [a]"])
def test_a_label_is_found_without_its_footnote_mark(mark):
    assert series(f"Item,1990,1991,1992\nAll but food 7,4,5,6\nFood{mark},1,2,3\n", "Food").tolist() == [1, 2, 3]


def by_year(*cells):
    return "year;y\n" + "".join(f"{year};{cell}\n" for year, cell in enumerate(cells, 1990))


def test_a_dash_is_zero_where_dots_mean_no_value_or_zero_is_skipped():
    for text, expected in [
        (by_year(".", "+0.5", "-", "-0.3", "..."), [0.5, 0, -0.3]),
        (by_year("0.1", "-0.1", "-", "0.1", "-0.1"), [0.1, -0.1, 0, 0.1, -0.1]),
    ]:
        with pytest.warns(bu.InferenceWarning, match="guess.*--dash missing"):
            assert series(text).tolist() == expected
        assert series(text, dash="zero").tolist() == expected
        for options in ({"dash": "missing"}, {"na": "-"}):
            with pytest.raises(bu.InputError, match="no value for 1992"):
                series(text, **options)


def test_otherwise_a_dash_is_no_value():
    assert series(by_year(".", "101.5", "-", "103.1", "104.0"), missing="span").isna().sum() == 1
    y = series(by_year("0.5", "-", "-0.3", "0.2"), missing="span")
    assert (y.isna().sum(), codes(y.attrs["notes"])) == (1, {"dash_missing"})


@pytest.mark.parametrize(
    "text",
    [
        OUTLOOK,
        pd.read_csv(io.StringIO(OUTLOOK), sep="\t").iloc[:, [1, 8, 3, 4, 5, 6, 7]].to_csv(index=False),
        pd.read_csv(io.StringIO(OUTLOOK), sep="\t")
        .melt(["Country", "Estimates Start After"], list(map(str, range(2019, 2024))), "year")
        .rename(columns={"Estimates Start After": "LATEST_ACTUAL_ANNUAL_DATA"})
        .to_csv(index=False),
    ],
    ids=["last", "first", "long"],
)
def test_forecasts_are_warned_of_until_they_are_left_out(text):
    with pytest.warns(bu.InferenceWarning, match="forecasts after 2021: 2 of.*--end 2021"):
        assert len(series(text, "Aland")) == 5
    assert series(text, "Aland", end=2021).tolist() == series(text, "Bland").tolist() == [1.5, 2.5, 3.5]
    assert len(series(text, "Cland")) == 5


@pytest.mark.parametrize("spelling", ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S%z", "%d.%m.%Y %H:%M %Z"])
@pytest.mark.parametrize("start", ["2021-03-27", "2021-10-30"])
def test_hours_across_a_change_of_clocks(spelling, start):
    hours = pd.date_range(start, periods=60, freq="h", tz="Europe/Berlin").strftime(spelling)
    y = series("time,load\n" + "".join(f"{hour},{at}.5\n" for at, hour in enumerate(hours)), dayfirst=True)
    assert y.tolist() == (np.arange(60) + 0.5).tolist()


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Veränderung gegenüber Vorjahr"),
        ("cp1250", "Hrubý domácí produkt v běžných cenách"),
        ("cp1254", "Tüketici fiyat endeksi değişimi"),
        ("cp1257", "Vartotojų kainų indeksas"),
        ("koi8_r", "Валовой внутренний продукт"),
        ("cp1253", "Ακαθάριστο εγχώριο προϊόν"),
        ("cp1255", "מדד המחירים לצרכן"),
        ("cp1256", "الناتج المحلي الإجمالي"),
        ("cp874", "ดัชนีราคาผู้บริโภค"),
        ("cp949", "소비자물가지수"),
        ("gb18030", "居民消费价格指数"),
        ("big5", "消費者物價指數"),
    ],
)
def test_legacy_code_pages(encoding, name):
    rows = "".join(f"{year},{year % 7}.5\n" for year in range(1700, 2000))
    y = bu.read_series(io.BytesIO(f"year,{name}\n{rows}".encode(encoding)))
    assert (y.name, codes(y.attrs["notes"])) == (name, {"encoding"})


def test_a_named_encoding_is_taken_as_given():
    raw = "year,ВВП\n1990,1\n1991,2\n".encode("cp866")
    assert bu.read_series(io.BytesIO(raw), encoding="cp866").name == "ВВП"
    with pytest.raises(bu.InputError, match="not utf-8 text"):
        bu.read_series(io.BytesIO(raw), encoding="utf-8")


def test_the_only_accent_may_lie_far_down():
    text = "year,y\n1990,1\n1991,2\n" + f"# {'-' * 50_000}\n" * 5 + "# Côte d’Ivoire\n"
    assert bu.read_series(io.BytesIO(text.encode())).attrs["notes"] == ()
