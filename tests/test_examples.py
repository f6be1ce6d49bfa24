"""The examples run as a user would run them, and show what their comments say."""

import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

import bayes_ur as bu

ROOT = Path(__file__).parents[1]


@pytest.fixture
def example(tmp_path, monkeypatch, capsys):
    """Run an example in an empty folder. Returns its variables, with what it `printed` and the `files` it wrote."""
    monkeypatch.chdir(tmp_path)

    def run(name):
        path = str(ROOT / "examples" / f"{name}.py")
        monkeypatch.setattr("sys.argv", [path])
        variables = runpy.run_path(path, run_name="__main__")
        files = {file.name for file in tmp_path.iterdir() if file.stat().st_size}
        return SimpleNamespace(**variables, printed=capsys.readouterr().out, files=files)

    return run


def test_every_example_has_a_test():
    assert [path.stem for path in (ROOT / "examples").glob("*.py") if f"test_{path.stem}" not in globals()] == []


def test_recording_error(example):
    ran = example("recording_error")
    rejecting = {
        name: [method for method, pvalue in column.items() if float(pvalue.lstrip("<> ")) < 0.05]
        for name, column in ran.pvalues.items()
    }
    assert rejecting == {"as published": [], "mistyped": ["adf", "rlrt"]}
    assert ran.files == {"influence.png"}


def test_posterior_analysis(example, posterior_reference):
    ran, reference = example("posterior_analysis"), posterior_reference.loc["real_gnp"]
    # The reference is good to 0.002, and the rest is four Monte Carlo errors.
    tolerance = 0.002 + 4 * reference.pacf_rho_sd / ran.post.diagnostics.ess_bulk**0.5
    assert ran.post.draws("rho").mean() == pytest.approx(reference.pacf_rho_mean, abs=tolerance)
    assert ran.post.interval(level=0.9).format_pieces() in ran.printed  # by way of the saved file
    assert ran.files == {"gnp.nc", "gnp_posterior.png", "gnp_outliers.png"}


@pytest.mark.slow
def test_nelson_plosser(example, nelson_plosser):
    ran = example("nelson_plosser")
    rlrt = pd.read_csv("nelson_plosser.csv").query("method == 'rlrt'").set_index("series")
    assert list(rlrt.index) == list(nelson_plosser)
    # As in Chen and Deo's Table VII, unemployment is stationary and velocity may have a unit root.
    assert rlrt["upper"]["unemployment_rate"] < 1 == rlrt["upper"]["velocity"]
    assert ran.files == {"nelson_plosser.csv", "nelson_plosser.png", "nelson_plosser.tex"}


@pytest.mark.slow
def test_inflation(example):
    ran = example("inflation")
    assert ran.shifting["bayes"].estimate < ran.whole["bayes"].estimate  # omitted shifts pass for persistence
    assert ran.whole["rlrt"].format_pieces() in Path("inflation.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_pooling(example):
    ran = example("pooling")
    alone, pooled = ran.pooled.alone["nominal_wages"], ran.pooled["nominal_wages"]
    assert pooled.upper - pooled.lower < alone.upper - alone.lower
    assert pooled.upper < 1
    assert ran.levels.unit_root_probability() > ran.pooled.unit_root_probability()


@pytest.mark.slow
def test_prior_sensitivity(example):
    # The reference Bayes factor is 2.1. An alternative a tenth as wide makes it a tenth of that.
    ran = example("prior_sensitivity")
    assert ran.study.conclusion_changes
    assert ran.files == {"gnp_sensitivity.png"}


def test_every_link_in_the_docs_leads_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [
        (page, link) for page in pages for link in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_every_public_name_exists():
    assert all(getattr(bu, name) for name in bu.__all__)
