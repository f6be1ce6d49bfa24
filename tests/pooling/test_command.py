"""`bayes-ur pool`, and `bayes-ur sensitivity` on a panel."""

import json

import numpy as np
import pytest

import bayes_ur as bu

QUICK = "--order 1 --seed 1 --draws 100 --tune 100 --chains 1 --target-accept 0.8"


@pytest.fixture
def table(frame, tmp_path):
    table = frame.iloc[:, :4].round(3).assign(flat=1.0).rename_axis("year")
    table.loc[1930, "A"] = np.nan
    table.to_csv(tmp_path / "panel.csv")
    return table


def test_the_command_gives_the_librarys_numbers_and_files(command, table, quick, tmp_path):
    files = "--save fit.nc --plot fit.png --report fit.html"
    status, out, err = command(f"pool panel.csv {QUICK} --prior mean=0,spread=0.2 --level 0.9 --format json {files}")
    (result,) = json.loads(out)["results"]
    expected = bu.pool(table, prior=bu.priors.PoolPrior(mean=0, spread=0.2), **quick).interval(0.9)
    assert status == 0
    assert result["typical"]["lower"] == expected.lower == bu.load(tmp_path / "fit.nc").interval().lower
    assert result["typical"]["prior_unit_root_probability"] == 0.5
    assert result["series"][0]["missing"] == ["1930"]
    assert err.count("flat is left out") == 1
    assert (tmp_path / "fit.png").stat().st_size
    assert "bayes-ur pool panel.csv" in (tmp_path / "fit.html").read_text()


def test_gaps_are_refused_on_request(command, table):
    status, out, _ = command(f"pool panel.csv {QUICK} --missing refuse")
    assert status == 0
    assert out.startswith("3 series")
    assert "A is left out" in out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--column A --column B", "at least three series"),
        ("--prior mean", "--prior takes"),
        ("--prior centre=1", "--prior takes"),
        ("--prior sd=-1", "sd of PoolPrior"),
        ("--break auto", "declines breaks at unknown dates"),
        ("--save panel.csv", "would overwrite the data"),
    ],
)
def test_bad_options_end_in_one_line(command, table, options, cause):
    status, out, err = command(f"pool panel.csv {options}")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_sensitivity_takes_a_panel(command, table):
    status, out, _ = command(f"sensitivity panel.csv --all {QUICK} --prior default --prior mean=0 --format json")
    (result,) = json.loads(out)["results"]
    assert status == 0
    assert result["series"] == list("ABCD")
    assert [row["prior"] for row in result["priors"]] == ["default", "mean=0"]
