import io
import json
import math
import shutil
import subprocess
from xml.etree import ElementTree

import matplotlib as mpl
import pandas as pd
import pytest

import bayes_ur as bu
from bayes_ur.render.result import Result, View
from bayes_ur.render.tables import Table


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


def test_half_lives_are_in_the_datas_unit(shifted):
    y = shifted.iloc[:100]
    table = bu.compare(y, methods="rlrt,chr", order=1)
    windows = bu.rolling(y, window=100, order=1)
    many = bu.compare_many({"y": y}, methods="rlrt", order=1)
    ci = table["rlrt"]
    expected = [math.log(0.5) / math.log(rho) for rho in (ci.estimate, ci.lower, ci.upper)]
    for result in (table, windows, many):
        for row in (result.to_frame().iloc[0], result.to_records()[0]["intervals"][0]):
            assert [row[f"half_life{end}"] for end in ("", "_lower", "_upper")] == pytest.approx(expected)  # rounding
        assert result.to_frame().loc[0, "half_life_unit"] == "quarter"
        assert all(text in result.to_latex() for text in ("quarters", "$[{1:.1f}, {2:.1f}]$".format(*expected)))
    assert f"{expected[0]:.1f} quarters" in table.reading
    halves = bu.compare(y.set_axis(pd.date_range("1960", periods=100, freq="6MS")), methods="rlrt", order=1).to_frame()
    assert (halves.loc[0, "half_life"], halves.loc[0, "half_life_unit"]) == (pytest.approx(expected[0] / 2), "year")


def test_a_posteriors_half_life_reaches_the_frame_even_from_a_window(default_table, real_gnp):
    life = default_table.posteriors["bayes"].half_life()
    for result in (default_table, bu.rolling(real_gnp, window=80, method="bayes", order=2, trend="ct", seed=1)):
        row = result.to_frame().iloc[0]
        assert (row.half_life, row.half_life_lower, row.half_life_upper) == (life.estimate, life.lower, life.upper)


def test_a_method_without_a_half_life_leaves_it_blank(real_gnp):
    assert bu.compare(real_gnp, methods="stock", order=2, trend="ct").to_frame()["half_life"].isna().all()


def test_escape_codes_in_a_name_reach_no_terminal(real_gnp):
    with pytest.warns(bu.InferenceWarning) as caught:
        table = bu.compare(real_gnp.rename("a\x1b[2J"), methods="rlrt")
    assert not any("\x1b" in text for text in (repr(table), *(str(warning.message) for warning in caught)))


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


class Made(Result):
    """A result that shows one table, as those without a layout of their own do."""

    def __init__(self, table):
        self.table = table

    def to_frame(self):
        return pd.DataFrame(self.table.rows)

    def view(self):
        return View("A table", "its subject", [self.table])


def hard_tables(name):
    """Tables near each limit of width, a long one, and one with long text and a remark."""
    for columns in (5, 6, 7, 8, 20):
        yield Table([f"column {k}" for k in range(columns)], [["[-0.123, 1]", *["-10.123456"] * (columns - 1)]] * 3)
    yield Table(["φ₁", "ν"], [["1.5e-05", "[2, inf]"]] * 100, key=["A key."])
    yield Table(["name", "a", "b"], [[name * 3, "Łódź 中文", "1"], ["x", "failed: " + "a long reason " * 9]])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_within_the_margins(awkward, awkward_name, default_table, nelson_plosser, shifted, tmp_path):
    ordinary_results = [Made(table) for table in hard_tables(awkward_name)]
    results = [
        *awkward.values(), default_table, bu.compare(shifted, methods="rlrt,chr", breaks=["1985Q1"]),
        bu.compare_many(nelson_plosser, methods="rlrt,chr,aligned_wilcoxon,mikusheva", trend="ct", workers=1),
        bu.rolling(shifted, window=40, step=4, workers=1), awkward, *ordinary_results,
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
    assert r"rlrt & $0.863$ & $[0.757, 1]$ & holds & " in body
