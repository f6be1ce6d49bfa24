"""Each form of file, made up in a few lines, and the series that it must give."""

import io

import pytest

import bayes_ur as bu
from bayes_ur.core.dates.index import label

VALUES = [1.5, 2.25, -3.5, 4.75, 5.5]
YEARS = ["1974", "1975", "1976", "1977", "1978"]
QUARTERS = ["1974Q3", "1974Q4", "1975Q1", "1975Q2", "1975Q3"]
MONTHS = ["1974-09", "1974-10", "1974-11", "1974-12", "1975-01"]
DAYS = ["1990-01-30", "1990-01-31", "1990-02-01", "1990-02-02", "1990-02-05"]
POSITIONS = ["0", "1", "2", "3", "4"]


def read(text, column=None, **options):
    y = bu.read_series(io.StringIO(text), column, **options)
    return [label(y.index, at) for at in range(len(y))], y.tolist()


def lines(pattern, *columns):
    return "".join(pattern.format(*row) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize("header", ["date;y\n", "when;y\n", ""])
@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        ("1974|1975|1976|1977|1978", YEARS),
        ("1974.0|1975.0|1976.0|1977.0|1978.0", YEARS),
        ("1974/75|1975/76|1976/77|1977/78|1978/79", YEARS),
        ("FY1974|FY1975|FY1976|FY1977|FY1978", YEARS),
        ("1974 [YR1974]|1975 [YR1975]|1976*|1977 (p)|1978²", YEARS),
        ("30/06/1974|30/06/1975|30/06/1976|30/06/1977|30/06/1978", YEARS),
        ("01/07/1974|01/07/1975|01/07/1976|01/07/1977|01/07/1978", YEARS),
        ("1974Q3|1974Q4|1975Q1|1975Q2|1975Q3", QUARTERS),
        ("1974-T3|1974-T4|1975-T1|1975-T2|1975-T3", QUARTERS),
        ("Q3 1974|Q4 1974|Q1 1975|Q2 1975|Q3 1975", QUARTERS),
        ("3Q74|4Q74|1Q75|2Q75|3Q75", QUARTERS),
        ("1974 3rd quarter|1974 4th quarter|1975 1st quarter|1975 2nd quarter|1975 3rd quarter", QUARTERS),
        ("1974 III|1974 IV|1975 I|1975 II|1975 III", QUARTERS),
        ("1974:3|1974:4|1975:1|1975:2|1975:3", QUARTERS),
        ("1974.3|1974.4|1975.1|1975.2|1975.3", QUARTERS),
        ("1974.5|1974.75|1975|1975.25|1975.5", QUARTERS),
        ("Jul-Sep 1974|Oct-Dec 1974|Jan-Mar 1975|Apr-Jun 1975|Jul-Sep 1975", QUARTERS),
        ("1974-09-30|1974-12-31|1975-03-31|1975-06-30|1975-09-30", QUARTERS),
        ("1974M09|1974M10|1974M11|1974M12|1975M01", MONTHS),
        ("1974m9|1974m10|1974m11|1974m12|1975m1", MONTHS),
        ("Sep 1974|Oct 1974|Nov 1974|Dec 1974|Jan 1975", MONTHS),
        ("Sep-74|Oct-74|Nov-74|Dec-74|Jan-75", MONTHS),
        ("sept. 1974|oct. 1974|nov. 1974|déc. 1974|janv. 1975", MONTHS),
        ("1974年9月|1974年10月|1974年11月|1974年12月|1975年1月", MONTHS),
        ("1974.09|1974.1|1974.11|1974.12|1975.01", MONTHS),
        ("1974.9|1974.10|1974.11|1974.12|1975.1", MONTHS),
        ("1974.9|1974.1|1974.11|1974.12|1975.1", MONTHS),
        ("1974.667|1974.75|1974.833|1974.917|1975", MONTHS),
        ("1974.71|1974.79|1974.87|1974.96|1975.04", MONTHS),
        ("197409|197410|197411|197412|197501", MONTHS),
        ("9/1974|10/1974|11/1974|12/1974|1/1975", MONTHS),
        ("01/09/1974|01/10/1974|01/11/1974|01/12/1974|01/01/1975", MONTHS),
        ("9/1/1974|10/1/1974|11/1/1974|12/1/1974|1/1/1975", MONTHS),
        ("27273|27303|27334|27364|27395", MONTHS),
        ("30 Jan 90|31 Jan 90|01 Feb 90|02 Feb 90|05 Feb 90", DAYS),
        ("30jan1990|31jan1990|01feb1990|02feb1990|05feb1990", DAYS),
        ("Jan 30, 1990|Jan 31, 1990|Feb 1, 1990|Feb 2, 1990|Feb 5, 1990", DAYS),
        ("30.01.1990|31.01.1990|01.02.1990|02.02.1990|05.02.1990", DAYS),
        ("1/30/90|1/31/90|2/1/90|2/2/90|2/5/90", DAYS),
        ("19900130|19900131|19900201|19900202|19900205", DAYS),
        ("32903|32904|32905|32906|32909", DAYS),
        ("|".join(f"{day}T16:00:00-05:00" for day in DAYS), DAYS),
        ("|".join(f"{day} 00:00:00" for day in DAYS), DAYS),
        (
            "1990-W04|1990-W05|1990-W06|1990-W07|1990-W08",
            [f"1990-{d}" for d in ["01-22", "01-29", "02-05", "02-12", "02-19"]],
        ),
        ("1974-S2|1975-S1|1975-S2|1976-S1|1976-S2", [f"197{d}-01" for d in ["4-07", "5-01", "5-07", "6-01", "6-07"]]),
    ],
)
def test_dates(dates, expected, step, header):
    assert read(header + lines("{};{}", dates.split("|")[::step], VALUES[::step])) == (expected, VALUES)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1,5|2,25|−3,5", [1.5, 2.25, -3.5]),
        ("1,234.5|987.25|12,345,678", [1234.5, 987.25, 12345678]),
        ("1.234,5|987|1.000", [1234.5, 987, 1000]),
        ("1\u00a0234,5|2\u202f000|3 000,25", [1234.5, 2000, 3000.25]),
        ("1'234.5|2’000|3", [1234.5, 2000, 3]),
        ("1,23,456.5|2|3", [123456.5, 2, 3]),
        ("1.5%|2 %|-3%", [1.5, 2, -3]),
        ("(1.5)|2.5-|+3", [-1.5, -2.5, 3]),
        ("$1.5|-$2|3 €", [1.5, -2, 3]),
        ("1.5e-3|2E+2|.5", [0.0015, 200, 0.5]),
        ("1.5 p|2 be|3.5¹", [1.5, 2, 3.5]),
        ("１.５|２|３", [1.5, 2, 3]),
        ("0.123|1.234|2.345", [0.123, 1.234, 2.345]),
        ("987|1,012|1,100", [987, 1012, 1100]),
    ],
)
def test_numbers(cells, expected):
    assert read("year;y\n" + lines("{};{}", YEARS[:3], cells.split("|")))[1] == expected


@pytest.mark.parametrize("mark", ["", ".", "..", "...", "-", "–", ":", ": c", "NA", "n/a", "#N/A", "ND", "NaN", "(NA)"])
def test_marks_of_no_value_at_the_ends_are_trimmed(mark):
    assert read(f"year,y\n1973,{mark}\n" + lines("{},{}", YEARS, VALUES) + f"1979,{mark}\n") == (YEARS, VALUES)


OTHER = [10.5, 20.5, 30.5, 40.5, 50.5]
BODY = lines("{},{},{}", QUARTERS, OTHER, VALUES)
ROW, OTHER_ROW = ",".join(map(str, VALUES)), ",".join(map(str, OTHER))
YEAR, MONTH, QUARTER = [1974] * 4 + [1975], [9, 10, 11, 12, 1], ["Q3", "Q4", "Q1", "Q2", "Q3"]

LAYOUTS = {
    "titles and footnotes": (
        "Accounts\nUpdated,2024-01-05\n\ndate,x,gdp\n" + BODY + "\nSource: made up\n",
        "gdp",
        QUARTERS,
    ),
    "empty rows and columns": (",,,\n,date,,gdp\n,,,\n" + lines(",{},,{}\n", YEARS, VALUES), None, YEARS),
    "a row of units": ("date,x,gdp\n,USD,EUR\n" + BODY, "gdp", QUARTERS),
    "a row of groups": (",France,Spain\ndate,gdp,gdp\n" + BODY, "spain gdp", QUARTERS),
    "a number in the header": ("Name,x,gdp\nDecimals,4,4\nCode,001,002\n" + BODY, "gdp", QUARTERS),
    "a total": ("date,x,gdp\n" + BODY + "Total,152.5,10.5\n", "gdp", QUARTERS),
    "comments": ("# made up, in 2024\n# by us\ndate,x,gdp\n" + BODY, "gdp", QUARTERS),
    "a declared separator": ("sep=,\ndate,x,gdp\n" + BODY, "gdp", QUARTERS),
    "no header": (BODY, "column 3", QUARTERS),
    "dates last": ("gdp,date\n" + lines("{},{}", VALUES, MONTHS), None, MONTHS),
    "row numbers": (",date,gdp\n" + lines("{},{},{}", POSITIONS, MONTHS, VALUES), None, MONTHS),
    "flags": ("date,gdp,status\n" + lines("{},{},{}", MONTHS, VALUES, "AAAPP"), None, MONTHS),
    "two columns of dates": (
        "day,quarter,gdp\n" + lines("{},{},{}", ["2024-01-05"] * 5, QUARTERS, VALUES),
        None,
        QUARTERS,
    ),
    "a bare column": (lines("{}", VALUES), None, POSITIONS),
    "a bare column with a name": ("gdp, real\n" + lines("{}", VALUES), None, POSITIONS),
    "a bare column with decimal commas": (lines("{}", VALUES).replace(".", ","), None, POSITIONS),
    "a bare row": (ROW, None, POSITIONS),
    "no dates": ("x,gdp\n" + lines("{},{}", OTHER, VALUES), "gdp", POSITIONS),
    "an unnamed Series": (",0\n" + lines("{},{}", POSITIONS, VALUES), None, POSITIONS),
    "a counter of time": ("t,gdp\n" + lines("{},{}", POSITIONS[::-1], VALUES[::-1]), None, POSITIONS),
    "spaces": ("year x gdp\n" + lines("{} {} {}", YEARS, OTHER, VALUES), "gdp", YEARS),
    "aligned, with blanks": (
        "year  other one  real gdp\n" + lines("{}  {:>9}  {:>8}", YEARS, ["", "", *OTHER[2:]], VALUES),
        "real gdp",
        YEARS,
    ),
    "row names without a heading": ("gdp\tx\n" + lines("{}\t{}\t{}", YEARS, VALUES, OTHER), "gdp", YEARS),
    "bars": ("date|gdp\n" + lines("{}|{}", DAYS, VALUES), None, DAYS),
    "year and month": ("year,month,gdp\n" + lines("{},{},{}", YEAR, MONTH, VALUES), None, MONTHS),
    "year and month, as floats": ("year,month,gdp\n" + lines("{}.0,{}.0,{}", YEAR, MONTH, VALUES), None, MONTHS),
    "a number in the title": ("GDP in 2015 prices\n" + lines("{}", VALUES), None, POSITIONS),
    "year and month, unnamed": (lines("{},{},{}", YEAR, MONTH, VALUES), None, MONTHS),
    "month and year": (
        "Monat;Jahr;BIP\n" + lines("{};{};{}", ["Sep", "Okt", "Nov", "Dez", "Jan"], YEAR, VALUES),
        None,
        MONTHS,
    ),
    "year and quarter": (
        "year,quarter,gdp\n" + lines("{},{},{}", [1974] * 2 + [1975] * 3, "34123", VALUES),
        None,
        QUARTERS,
    ),
    "year, month and day": (
        "year,month,day,y\n" + lines("1990,{},{},{}", "11222", [30, 31, 1, 2, 5], VALUES),
        None,
        DAYS,
    ),
    "the year only once": (",,gdp\n" + lines("{},{},{}", [1974, "", 1975, "", ""], QUARTER, VALUES), None, QUARTERS),
    "the year only once, in one column": (
        lines("{},{}", ["1974 Sep", "Oct", "Nov", "Dec", "1975 Jan"], VALUES),
        None,
        MONTHS,
    ),
    "a thirteenth month": (
        "id,Year,Period,Value\nA,1974,M13,9\n" + lines("A,{},M{:02},{}", YEAR, MONTH, VALUES),
        None,
        MONTHS,
    ),
    "stacked frequencies": ("Title,GDP\n1974,9\n1975,8\n" + lines("{},{}", QUARTERS, VALUES), None, QUARTERS),
    "years across": (
        f"Source,Us\nname,code,{','.join(YEARS)},\nFrance,FR,{OTHER_ROW},\nSpain,ES,{ROW},\n",
        "es",
        YEARS,
    ),
    "one row of years": (f"{','.join(YEARS)}\n{ROW}\n", None, YEARS),
    "two rows of dates across": (
        f"Line,,1974,,1975,,\n,,{','.join(QUARTER)}\n1,x,{OTHER_ROW}\n2,gdp,{ROW}\n",
        "gdp",
        QUARTERS,
    ),
    "two labels across": (
        f"geo,item,{','.join(YEARS)}\nFR,gdp,{OTHER_ROW}\nFR,cpi,{OTHER_ROW}\nES,gdp,{ROW}\nES,cpi,{OTHER_ROW}\n",
        "ES gdp",
        YEARS,
    ),
    "years by quarters": ("Year,Q1,Q2,Q3,Q4,Annual\n1974,,,1.5,2.25,9\n1975,-3.5,4.75,5.5,,9\n", None, QUARTERS),
    "quarters by years": (",1974,1975,1976\nQ1,,-3.5,\nQ2,,4.75,\nQ3,1.5,5.5,\nQ4,2.25,,\n", None, QUARTERS),
    "years by months": (
        "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n1974,,,,,,,,,1.5,2.25,-3.5,4.75\n1975,5.5\n",
        None,
        MONTHS,
    ),
    "long": ("name,date,value\n" + lines("x,{0},{1}\ngdp,{0},{2}", MONTHS, OTHER, VALUES), "gdp", MONTHS),
    "long, one after another": (
        "series,year,value\n" + lines("x,{},{}", range(1969, 1974), OTHER) + lines("gdp,{},{}", YEARS, VALUES),
        "gdp",
        YEARS,
    ),
    "long, with codes and attributes": (
        "FREQ,AREA,Area,TIME_PERIOD,OBS_VALUE,OBS_STATUS,DECIMALS\n"
        + lines("Q,FR,France,{0},{1},A,1\nQ,ES,Spain,{0},{2},{3},2", QUARTERS, OTHER, VALUES, "AAAPP"),
        "Spain",
        QUARTERS,
    ),
    "long, with one series": ("geo,time,value,decimals\n" + lines("ES,{},{},2", YEARS, VALUES), None, YEARS),
    "a panel": (
        "country,year,x,gdp\n" + lines("FR,{0},{1},{1}\nES,{0},{1},{2}", YEARS, OTHER, VALUES),
        "es gdp",
        YEARS,
    ),
    "a panel with numbered units": (
        "id,year,gdp\n" + lines("111,{0},{1}\n112,{0},{2}", YEARS, OTHER, VALUES),
        "112",
        YEARS,
    ),
    "tables side by side": (
        "date,x,,date,gdp\n" + lines("{},{},,{},{}", MONTHS, OTHER, QUARTERS[::-1], VALUES[::-1]),
        "gdp",
        QUARTERS,
    ),
}


@pytest.mark.parametrize(("text", "column", "expected"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(text, column, expected):
    assert read(text, column) == (expected, VALUES)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(encoding, newline):
    text = "Année;Dépenses €\n" + lines("{};{}", YEARS, VALUES)
    y = bu.read_series(io.BytesIO(text.replace("\n", newline).encode(encoding)))
    assert (y.name, y.tolist()) == ("Dépenses €", VALUES)


@pytest.mark.parametrize(
    ("name", "encoding"), [("Валовой внутренний продукт", "cp1251"), ("国内総生産（支出側）の実質値", "cp932")]
)
def test_other_alphabets(name, encoding):
    raw = (f"year,{name}\n" + lines("{},{}", YEARS, VALUES)).encode(encoding)
    assert bu.read_series(io.BytesIO(raw)).name == name


def test_two_digit_years_span_the_turn_of_the_century():
    assert read("date,y\nNov-99,1\nJan-00,3\nDec-99,2\n") == (["1999-11", "1999-12", "2000-01"], [1, 2, 3])


def test_values_that_look_like_years_are_not_dates():
    text = "price,y\n" + lines("{},{}", [1990, 1985, 2011, 1999, 1970], VALUES)
    assert read(text, "y") == (POSITIONS, VALUES)


@pytest.mark.parametrize("name", ["data", "m", "q"])
@pytest.mark.parametrize("values", [[3, 1, 4, 1, 2], [1990, 1985, 2011, 1999, 1970], [3e4, 31234, 35000, 34567, 4e4]])
def test_a_series_may_have_a_name_that_elsewhere_means_time(name, values):
    assert read(f"year,{name}\n" + lines("{},{:.0f}", YEARS, values)) == (YEARS, values)


def test_a_quarterly_series_among_monthly_rows_is_quarterly():
    rows = [f"1974-{month:02},{month},{month if month % 3 == 0 else ''}\n" for month in range(1, 13)]
    assert read("date,x,gdp\n" + "".join(rows), "gdp") == ([f"1974Q{q}" for q in "1234"], [3, 6, 9, 12])
