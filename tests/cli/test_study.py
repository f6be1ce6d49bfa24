"""`bayes-ur study`, against `bu.study`."""

import html
import io
import json
import re
import shlex
import socket
from dataclasses import fields

import pandas as pd
import pytest

import bayes_ur as bu
from bayes_ur.cli.app import run
from bayes_ur.cli.commands.study import Processes

QUICK = ["--replications", "20", "--workers", "1"]


@pytest.fixture
def command(capsys):
    def call(*arguments):
        return run(["study", *QUICK, *map(str, arguments)]), *capsys.readouterr()

    return call


def test_the_options_describe_the_designs_and_the_study(command):
    options = "--root 0.9,1 --n 50 --n 60 --errors t5 --error-ma -0.3 --garch 0.1,0.8 --additive-outliers 0.1 --patch 2"
    more = "--methods rlrt --tests adf --order 2 --trend ct --level 0.9 --seed 3 --format json"
    status, out, _ = command(*options.split(), *more.split())
    shared = {"errors": "t5", "error_ma": -0.3, "garch": (0.1, 0.8), "additive_outliers": 0.1, "patch": 2}
    designs = [bu.Design(root=root, n=n, **shared) for root in (0.9, 1) for n in (50, 60)]
    expected = bu.study(designs, methods="rlrt", tests="adf", order=2, trend="ct", level=0.9, seed=3, replications=20)
    document = json.loads(out, parse_constant=pytest.fail)
    assert (status, document["settings"]) == (0, expected.attrs)
    pd.testing.assert_frame_equal(pd.DataFrame(document["results"]), expected.study.table(), check_dtype=False)


def test_the_options_describe_breaks_and_gaps(command):
    options = "--root 0.5 --errors chi2_4 --stochastic-volatility 0.9,0.2 --volatility-break 2 --start -5"
    more = "--volatility-break-at random --level-shift 3,1 --slope-shift 0,0.1 --shift-at 30,60 --trend ct"
    fitted = "--break 30 --break 60 --slope-break 60 --methods ols --seed 3 --format json"
    document = json.loads(command(*f"{options} {more} {fitted}".split())[1])
    design = bu.Design(
        root=0.5, errors="chi2_4", stochastic_volatility=(0.9, 0.2), volatility_break=2, start=-5,
        volatility_break_at="random", level_shift=(3, 1), slope_shift=(0, 0.1), shift_at=(30, 60),
    )  # fmt: skip
    expected = bu.study(design, methods="ols", trend="ct", breaks=[30, 60], slope_breaks=60, seed=3, replications=20)
    assert document["settings"] == expected.attrs
    assert document["results"] == expected.study.table().to_dict("records")


def test_every_setting_of_a_design_has_an_option():
    assert {field.name for field in fields(Processes)} ^ {field.name for field in fields(bu.Design)} == {
        "designs",
        "label",
        "shocks_of",  # which --like gives
    }


def test_like_simulates_with_the_shocks_of_a_file(command, tmp_path):
    bu.datasets.fred_md().to_csv(file := tmp_path / "us.csv")
    options = "--column GS10 --resample annual --root 0.9,1 --methods rlrt --seed 1 --format json"
    y = bu.read_series(file, "GS10", resample="annual")
    expected = bu.study([bu.Design.like(y, root=root) for root in (0.9, 1)], methods="rlrt", replications=20, seed=1)
    found = pd.DataFrame(json.loads(command("--like", file, *options.split())[1])["results"])
    pd.testing.assert_frame_equal(found, expected.study.table(), check_dtype=False)
    assert "needs --like" in command("--root", 1, "--log")[2]


def test_the_table_shows_each_figure_with_its_error(command):
    _, out, _ = command("--ar", "1.3,-0.4", "--methods", "ols", "--seed", 1)
    row = bu.study(bu.Design(ar=(1.3, -0.4)), methods="ols", seed=1, replications=20).study.table().iloc[0]
    assert "(true ρ = 0.9)" in out
    assert f"{row['coverage']:.3f} ({row['coverage_se']:.3f})" in out


def test_the_csv_keeps_text_from_running_and_records_a_fresh_seed(command, tmp_path):
    (tmp_path / "mine.py").write_text("def f(y):\n    raise ValueError('a\\x1b[2J')\nf.__name__ = '=1+1'\n")
    arguments = ["--designs", "lucas", "--methods", f"ols,{tmp_path / 'mine.py'}:f", "--format", "csv"]
    _, out, err = command(*arguments)
    table = pd.read_csv(io.StringIO(out))
    assert list(table["method"]) == ["ols", "'=1+1"] * 6
    assert table["bias"].min() < 0  # a negative number is no formula
    assert "\x1b" not in out + err
    assert "failed on 120 of 120" in err
    assert command(*arguments, "--seed", table["seed"][0])[1] == out


@pytest.mark.parametrize("form", ["csv", "latex"])
def test_the_command_prints_the_result_s_exports(command, form):
    result = bu.study(bu.Design(root=1), methods="ols", seed=1, replications=20)
    assert (
        command("--root", 1, "--methods", "ols", "--seed", 1, "--format", form)[1]
        == getattr(result.study, f"to_{form}")()
    )


def test_the_report_has_the_figures_and_a_command_that_gives_them_again(command, tmp_path):
    page = tmp_path / "study.html"
    _, out, _ = command("--root", 0.9, "--root", 1, "--methods", "ols", "--report", page)
    text = html.unescape(page.read_text(encoding="utf-8"))
    figures = re.findall(r"\d\.\d{3} \(\d\.\d{3}\)", out)
    assert len(figures) == 12
    assert all(figure in text for figure in figures)
    assert command(*shlex.split(re.search(r"bayes-ur study ([^<\n]*)", text)[1]))[1] == out


def test_plot_saves_a_picture(command, tmp_path):
    assert command("--root", 1, "--methods", "ols", "--plot", tmp_path / "map.png")[0] == 0
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "Give --root"),
        ("--designs lucas --n 50", "no other design"),
        ("--root high", "root must be a number"),
        ("--root 1 --n 1e2", "whole number"),
        ("--root 1 --format xml", "--format must be"),
        ("--root 1 --methods missing.py:f", "no file missing.py"),
        ("--root 1 --methods ols --plot missing/map.png", "folder does not exist"),
        ("--root 1 --methods ols --checkpoint missing/study.jsonl", "folder does not exist"),
        ("--root 1 --methods ols --checkpoint kept --report kept", "would overwrite"),
        ("--root 1 --scheduler inproc://unused", "not both"),
    ],
)
def test_bad_input_exits_with_a_message_before_any_work(command, arguments, message):
    status, out, err = command(*arguments.split())
    assert (status, out) == (2, "")
    assert message in err


def test_a_scheduler_that_does_not_answer_is_named(capsys, monkeypatch):
    monkeypatch.setattr("bayes_ur.cli.workers._CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, but not listening
        assert run(["study", "--root", "1", "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}"]) == 2
    assert "No Dask scheduler answers" in capsys.readouterr().err
