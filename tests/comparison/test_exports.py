import io
import json
import shutil
import subprocess
from xml.etree import ElementTree

import matplotlib as mpl
import pandas as pd
import pytest

import bayes_ur as bu


@pytest.fixture(scope="module")
def awkward(awkward_frame):
    methods = ["rlrt", bu.Method("chr", label="a_b & $c"), "stock", bu.Method("grid_bootstrap", side="lower"), "ols"]
    return bu.compare_many(awkward_frame, methods=methods, trend="ct", seed=2**63 - 1, workers=1)


def test_the_frame_is_tidy(default_table):
    frame = default_table.to_frame()
    assert frame["method"].tolist() == list(default_table)
    for row in frame.itertuples():
        ci = default_table[row.method]
        assert (row.estimate, row.lower, row.upper, row.pieces, row.kind) == (
            ci.estimate,
            ci.lower,
            ci.upper,
            ci.pieces,
            ci.kind,
        )
        assert (row.series, row.holds_one, row.start, row.end, row.seed) == ("real_gnp", 1 in ci, "1909", "1988", 1)


def test_csv_keeps_every_digit_and_runs_no_formula(awkward, awkward_name, tmp_path):
    text = awkward.to_csv(tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text(encoding="utf-8") == text
    read, frame = pd.read_csv(io.StringIO(text), dtype=str), awkward.to_frame()
    numbers = ["estimate", "lower", "upper", "seed"]
    pd.testing.assert_frame_equal(read[numbers].astype(frame[numbers].dtypes), frame[numbers], check_exact=True)
    assert read["series"].unique()[:2].tolist() == [awkward_name, "'=SUM(A1) $x$ \\ [b]"]
    assert json.loads(read.loc[3, "pieces"])[-1][1] == "inf"
    assert ",80,1909,1988,3,ct," in text  # a failed series does not turn the others' counts into decimals


def test_names_are_text_in_a_notebook(awkward, awkward_name):
    for html in (awkward._repr_html_(), awkward[awkward_name]._repr_html_()):
        assert "<script>" not in html
        assert "&lt;script&gt;x&lt;/script&gt; =1+1 &amp; 5% $_{" in html


@pytest.mark.filterwarnings("ignore:Glyph")
def test_names_are_text_in_plots(awkward, awkward_name):
    two_dollars = list(awkward)[1]
    for result in (awkward, awkward[awkward_name], awkward[two_dollars]):
        picture = io.StringIO()
        with mpl.rc_context({"svg.fonttype": "none"}):
            result.plot().savefig(picture, format="svg")
        shown = "".join(ElementTree.fromstring(picture.getvalue()).itertext())
        assert all(name in shown for name in (list(awkward)[:2] if result is awkward else [result.series]))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_within_the_margins(awkward, awkward_name, default_table, nelson_plosser, shifted, tmp_path):
    results = [
        *awkward.values(), default_table, bu.compare(shifted, methods="rlrt,chr", breaks=["1985Q1"]),
        bu.compare_many(nelson_plosser, methods="rlrt,chr,aligned_wilcoxon,mikusheva", trend="ct", workers=1),
        bu.rolling(shifted, window=40, workers=1), awkward,
    ]  # fmt: skip
    body = "\\clearpage\n".join(result.to_latex() for result in results)
    source = rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\listoftables\end{{document}}"
    (tmp_path / "paper.tex").write_text(source, encoding="utf-8")
    for _ in range(2):  # the second run reads the captions back
        arguments = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-interaction=nonstopmode", "paper.tex"]
        done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, encoding="latin-1")
        assert done.returncode == 0, done.stdout[-2000:]
    assert "Float too large" not in done.stdout
    assert "Overfull" not in done.stdout
    assert r"\textless{}script\textgreater{}x\textless{}/script\textgreater{} =1+1 \& 5\% \$\_\{" in body
    assert r"rlrt & $0.863$ & $[0.757, 1]$ & yes & confidence \\" in body
