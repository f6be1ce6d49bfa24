"""Workbooks, Stata, Parquet and archives; damaged files; the limits; and the publishers' own downloads."""

import gzip
import io
import json
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

import bayes_ur as bu
from bayes_ur.core.dates.index import label

SHARED = Path(__file__).parents[3] / "shared" / "data"
EXPECTED = [
    {**case, "path": answers.with_name(case["file"])}
    for answers in sorted(SHARED.glob("*downloads/expected.json"))
    for case in json.loads(answers.read_text())
]
FRAME = pd.DataFrame({"date": pd.date_range("1990-01-01", periods=12, freq="QS"), "gdp": np.arange(12) + 1.125})


def zipped(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("about.txt", "Made up for a test.")
        archive.writestr("data.csv", FRAME.to_csv(index=False))


WRITERS = {
    "xlsx": lambda path: FRAME[::-1].to_excel(path, index=False, startrow=2, startcol=1),
    "dta": lambda path: FRAME.to_stata(path, convert_dates={"date": "tq"}),
    "118.dta": lambda path: FRAME.astype({"gdp": "float32"}).to_stata(path, version=118, write_index=False),
    "parquet": lambda path: FRAME.to_parquet(path),
    "periods.parquet": lambda path: FRAME.set_index("date").to_period("Q").to_parquet(path),
    "csv.gz": lambda path: FRAME.to_csv(path),
    "zip": zipped,
}


@pytest.mark.parametrize("suffix", WRITERS)
def test_formats_are_told_by_content_and_refused_when_cut_short(tmp_path, suffix):
    WRITERS[suffix](path := tmp_path / f"data.{suffix}")
    path = path.rename(tmp_path / "misnamed.csv")
    y = bu.read_series(path)
    assert (y.name, str(y.index[0]), y.tolist()) == ("gdp", "1990Q1", FRAME["gdp"].tolist())
    raw = path.read_bytes()
    for length in (10, len(raw) // 2, len(raw) * 9 // 10):
        path.write_bytes(raw[:length])
        with pytest.raises(bu.InputError):
            bu.read_series(path)


def test_the_old_excel_format():
    y = bu.read_series(Path(__file__).with_name("made_up.xls"))
    assert (y.name, str(y.index[0]), y.tolist()) == ("gdp", "1990Q1", [1.125, 2.125, 3.125, 4.125])


def test_sheets(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        pd.DataFrame({"About": ["Version", "Tables"], "": [3, 2]}).to_excel(book, sheet_name="Notes", index=False)
        FRAME.to_excel(book, sheet_name="Levels", index=False)
        FRAME.assign(gdp=-FRAME["gdp"], cpi=7.5).to_excel(book, sheet_name="Other data", index=False)
    with pytest.warns(bu.InferenceWarning, match="'Levels' was read.*'Other data'.*--sheet"):
        assert bu.read_series(path).iloc[0] == 1.125
    assert bu.read_series(path, "cpi").iloc[0] == 7.5
    assert [bu.read_series(path, "gdp", sheet=sheet).iloc[0] for sheet in ("other", 3, "2")] == [-1.125, -1.125, 1.125]
    for sheet in ("Level 2", 0, 4):
        with pytest.raises(bu.InputError, match="'Levels'"):
            bu.read_series(path, sheet=sheet)


def test_pandas_objects_are_sources_too(nelson_plosser, real_gnp):
    assert bu.read_series(nelson_plosser, "real_gnp").tolist() == real_gnp.tolist()
    assert bu.read_series(real_gnp.drop(1920), missing="longest").tolist() == real_gnp.loc[1921:].tolist()


def test_what_is_no_table(tmp_path):
    (noise := tmp_path / "noise").write_bytes(np.random.default_rng(1).bytes(5000))
    for source, message in [
        (noise, "binary"),
        (tmp_path, "folder"),
        (tmp_path / "no.csv", "does not exist"),
        (3, "path"),
    ]:
        with pytest.raises(bu.InputError, match=message):
            bu.read_series(source)


def refused_within(path, message):
    """The most memory that Python held on the way to the refusal, in MB."""
    tracemalloc.start()
    try:
        with pytest.raises(bu.InputError, match=message):
            bu.read_series(path)
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


def test_files_past_the_limits_are_refused_in_little_memory(tmp_path):
    with (path := tmp_path / "large").open("wb") as file:
        file.truncate(101 * 2**20)
    assert refused_within(path, "100 MB") < 1
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("[Content_Types].xml", bytes(101 * 2**20))
    assert refused_within(path, "100 MB when unpacked") < 5
    path.write_bytes(gzip.compress(bytes(101 * 2**20), 1))
    assert refused_within(path, "100 MB when unpacked") < 5
    # As cells, these two million rows would take 300 MB.
    path.write_text("y\n" + "1.5\n2.5\n" * 10**6)
    assert refused_within(path, "200,000") < 30
    path.write_text("1.5,2.5," * 10**6)
    assert refused_within(path, "200,000") < 30


@pytest.mark.parametrize(("cell", "place"), [("XFD1048576", "XFD"), ("XFD3000", "row 3,000"), ("B900000", "column B")])
def test_a_stray_cell_far_out_is_refused_before_the_sheet_is_laid_out(tmp_path, cell, place):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active[cell] = 1
    book.save(path := tmp_path / "book.xlsx")
    assert refused_within(path, f"{place}.*stray cells") < 5


def test_a_stray_cell_in_text_is_refused_and_trailing_separators_cost_nothing(tmp_path):
    rows = "".join(f"{year},{year % 7}\n" for year in range(1000, 2000))
    (path := tmp_path / "wide.csv").write_text(f"year,y\n{rows}{',' * 50_000}note\n")
    assert refused_within(path, "stray cells") < 10
    path.write_text(f"year,y\n{rows}{',' * 50_000}\n")
    assert len(bu.read_series(path)) == 1000


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
@pytest.mark.parametrize(("first", "step"), [("1895", "MS"), ("1895", "ME"), ("1850", "YS"), ("1904", "QS")])
def test_date_cells_from_before_the_workbook_s_first_day(tmp_path, epoch, first, step):
    book, dates = openpyxl.Workbook(), pd.date_range(first, periods=130, freq=step)
    book.epoch = epoch
    for row in [("date", "y"), *zip(dates.to_pydatetime(), range(130), strict=True)]:
        book.active.append(row)
    book.save(path := tmp_path / "book.xlsx")
    y = bu.read_series(path)
    assert (y.tolist(), y.attrs["notes"]) == (list(range(130)), ())
    assert y.index.equals(dates.to_period(step[0]))


@pytest.mark.parametrize("starts", [["1990-03-01"] * 4, ["1959-09-01", "1974-06-01", "1976-03-01", "1990-03-01"]])
@pytest.mark.filterwarnings("error::bayes_ur.InferenceWarning")
def test_a_list_of_contents_is_not_the_data(tmp_path, starts):
    contents = pd.DataFrame({"Item": ["gdp", "b", "c", "d"], "Series Start": pd.to_datetime(starts), "No. Obs.": 40})
    data = pd.DataFrame({"date": pd.date_range("1990", periods=40, freq="QS"), "gdp": np.arange(40) + 0.5})
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        contents.to_excel(book, sheet_name="Index", index=False)
        data.to_excel(book, sheet_name="Data1", index=False)
    assert bu.read_series(path).tolist() == bu.read_series(path, "gdp").tolist() == data["gdp"].tolist()


def stata_file(counts, display, version):
    """A file whose variable t has this display format, newest first."""
    frame = pd.DataFrame({"y": np.arange(len(counts)) + 0.5, "t": np.array(counts, dtype="int32")})[::-1]
    frame.to_stata(file := io.BytesIO(), write_index=False, version=version)
    return io.BytesIO(file.getvalue().replace(b"%12.0g".ljust(20, b"\0"), display.encode().ljust(20, b"\0")))


@pytest.mark.parametrize("version", [114, 117, 118])
@pytest.mark.parametrize(
    ("display", "first", "start"),
    [
        ("%td", 21915, "2020-01-01"),
        ("%-td", 21915, "2020-01-01"),
        ("%-tdCCYY-NN-DD", -366, "1958-12-31"),
        ("%dD_m_Y", 0, "1960-01-01"),
        ("%-tw", 53, "1961-01-08"),
        ("%-tm", -13, "1958-12"),
        ("%-tq", 101, "1985Q2"),
        ("%th", 3, "1961-07-01"),
        ("%-ty", 1990, "1990"),
        ("%tbsp500", 15000, "0"),
    ],
)
def test_stata_s_formats_for_dates(version, display, first, start):
    y = bu.read_series(stata_file(range(first, first + 8), display, version))
    assert (y.name, label(y.index, 0), y.tolist()) == ("y", start, [at + 0.5 for at in range(8)])


def test_a_skipped_business_day_in_a_stata_file_is_a_gap():
    with pytest.raises(bu.InputError, match="no value at position 3"):
        bu.read_series(stata_file([0, 1, 2, 4, 5], "%tbsp500", 118))


def test_the_longest_series_is_read_and_one_more_value_is_not(tmp_path):
    (path := tmp_path / "long.csv").write_text("1\n2\n" * 100_000)
    assert len(bu.read_series(path)) == 200_000
    path.write_text("1\n2\n" * 100_000 + "3\n")
    with pytest.raises(bu.InputError, match="200,000"):
        bu.read_series(path)


@pytest.mark.skipif(not EXPECTED, reason="the publishers' files may not be redistributed")
@pytest.mark.parametrize("case", EXPECTED, ids=[case["file"] for case in EXPECTED])
def test_downloads(case):
    words = [word for argument in case.get("args", ()) for word in argument.removeprefix("--").split("=")]
    y = bu.read_series(case["path"], column=case["column"], **dict(zip(words[::2], words[1::2], strict=True)))
    assert (len(y), y.iloc[0], y.iloc[-1]) == (case["n"], case["first_value"], case["last_value"])
    assert y.index.is_monotonic_increasing
