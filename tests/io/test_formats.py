"""Workbooks, Stata, Parquet and archives; damaged files; the limits; and the publishers' own downloads."""

import gzip
import json
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import bayes_ur as bu

DOWNLOADS = Path(__file__).parents[3] / "shared" / "data" / "downloads"
EXPECTED = json.loads((DOWNLOADS / "expected.json").read_text()) if DOWNLOADS.is_dir() else []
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


def test_a_stray_cell_far_out_is_refused_before_the_sheet_is_laid_out(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(path := tmp_path / "book.xlsx")
    assert refused_within(path, "cells") < 5


def test_the_longest_series_is_read_and_one_more_value_is_not(tmp_path):
    (path := tmp_path / "long.csv").write_text("1\n2\n" * 100_000)
    assert len(bu.read_series(path)) == 200_000
    path.write_text("1\n2\n" * 100_000 + "3\n")
    with pytest.raises(bu.InputError, match="200,000"):
        bu.read_series(path)


@pytest.mark.skipif(not EXPECTED, reason="the publishers' files may not be redistributed")
@pytest.mark.parametrize("case", EXPECTED, ids=[case["file"] for case in EXPECTED])
def test_downloads(case):
    y = bu.read_series(DOWNLOADS / case["file"], column=case["column"])
    assert (len(y), y.iloc[0], y.iloc[-1]) == (case["n"], case["first_value"], case["last_value"])
    assert y.index.is_monotonic_increasing
