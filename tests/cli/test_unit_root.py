"""`bayes-ur test`."""

import io
import json
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

import bayes_ur as bu
from bayes_ur.cli.app import run
from bayes_ur.comparison.registry import TESTS

GNP = ("nelson-plosser", "--column", "real_gnp")


@pytest.fixture
def command(capsys):
    return lambda *arguments: (run(["test", *map(str, arguments)]), *capsys.readouterr())


@pytest.fixture
def awkward(tmp_path):
    noise = np.random.default_rng(1).standard_normal(200)
    pd.DataFrame({"year": range(1801, 2001), "=a_$&%": noise, "flat": 1.5}).to_csv(tmp_path / "a.csv", index=False)
    return tmp_path / "a.csv"


def test_the_table_has_every_test_and_the_null_in_words(command, real_gnp):
    status, out, _ = command(*GNP, "--trend", "ct")
    assert status == 0
    assert "Null hypothesis: the series has a unit root" in out
    rows = [line for line in out.splitlines() if line.removesuffix(" (!)").endswith("rejected")]
    verdicts = [(name, test.pvalue < 0.05) for name, test in bu.unit_root_tests(real_gnp, trend="ct").items()]
    assert [(row.split()[0], "not rejected" not in row) for row in rows] == verdicts


def test_json_holds_the_librarys_figures(command, real_gnp):
    (result,) = json.loads(command(*GNP, "--trend", "ct", "--nu", "inf", "--ma", 1, "--format", "json")[1])["results"]
    assert (result["series"], result["n"], result["start"], result["order"]) == ("real_gnp", 80, "1909", 3)
    tests = {test["method"]: test for test in result["tests"]}
    expected = bu.unit_root_test(real_gnp, method="arma_m", trend="ct", nu=np.inf, ma=1)
    assert tests["arma_m"]["pvalue"] == pytest.approx(expected.pvalue)
    assert (tests["mlt"]["nu"], tests["rlrt"]["std_error"]) == ("inf", None)


def test_an_estimated_nu_goes_to_mlt_alone_and_no_constant_drops_rlrt(command):
    table = pd.read_csv(io.StringIO(command(*GNP, "--trend", "n", "--nu", "estimate", "--format", "csv")[1]))
    assert list(table["method"]) == [name for name in TESTS if not TESTS[name].needs_constant]
    assert table["nu"][1] != table["nu"][2] == 3


def test_csv_marks_bounds_and_keeps_a_series_that_fails(command, awkward):
    status, out, err = command(awkward, "--all", "--methods", "adf", "--format", "csv")
    table = pd.read_csv(io.StringIO(out), keep_default_na=False)
    assert table[["series", "status", "pvalue_bound"]].values.tolist() == [
        ["'=a_$&%", "ok", "upper"],
        ["flat", "failed", ""],
    ]
    assert (status, "flat is constant" in err) == (0, True)


def test_gaps_leave_four_tests_and_the_others_say_why(command):
    status, out, _ = command(*GNP, "--trend", "ct", "--exclude", "1942..1945", "--nu", 5, "--format", "json")
    (result,) = json.loads(out)["results"]
    assert (status, result["n"], result["excluded"]) == (0, 76, ["1942 to 1945"])
    assert [test["method"] for test in result["tests"] if not test["reason"]] == ["adf", "mlt", "rlrt", "chr"]
    assert all(test["reason"].startswith("declines gaps") for test in result["tests"] if test["status"] == "failed")


def test_it_saves_a_plot_and_a_report(command, tmp_path):
    files = ("--plot", tmp_path / "p.svg", "--report", tmp_path / "r.html")
    assert command(*GNP, "--methods", "adf,kpss", "--lags", 4, *files)[0] == 0
    assert (tmp_path / "p.svg").stat().st_size > 0
    assert "kpss reverses the hypotheses" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(command, awkward):
    table = command(awkward, "--all", "--format", "latex")[1]
    assert "0.001" in table
    document = rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{table}\end{{document}}"
    awkward.with_suffix(".tex").write_text(document, encoding="utf-8")
    subprocess.run(["pdflatex", "-halt-on-error", "-interaction=batchmode", "a.tex"], cwd=awkward.parent, check=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--nu", "-1"), "nu must be a number"),
        (("--nu", "three"), "'estimate'"),
        (("--methods", "adf", "--ma", 1), "applies only to arma_m"),
        (("--methods", "rlrt", "--trend", "n"), "needs a constant"),
        (("--methods", "hegy"), "method must be one of"),
        (("--order", 50), "too few observations"),
        (("--format", "xml"), "--format must be"),
    ],
)
def test_bad_input_exits_with_2(command, arguments, message):
    status, out, err = command(*GNP, *arguments)
    assert (status, out) == (2, "")
    assert message in err
