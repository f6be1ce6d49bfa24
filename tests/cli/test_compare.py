import csv
import io
import json
import subprocess
import sys

import pytest

import bayes_ur as bu
from bayes_ur.cli.app import run
from bayes_ur.cli.values import parse_value

GNP = "compare nelson-plosser --column real_gnp --order 2 --trend ct"


def strict(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def test_json_has_the_documented_form(command):
    status, out, err = command(f"{GNP} --level 0.9 --seed 1 --methods rlrt --format json")
    document = strict(out)
    (result,) = document["results"]
    assert (status, err, document["schema_version"]) == (0, "", 1)
    model = {"series": "real_gnp", "n": 80, "start": "1909", "end": "1988", "order": 2, "trend": "ct", "level": 0.9}
    assert result.items() >= (model | {"seed": 1, "notes": []}).items()
    (row,) = result["intervals"]
    assert row.items() >= {"method": "rlrt", "kind": "confidence", "target": "sum", "status": "ok"}.items()
    # Chen and Deo's Table VII prints three decimals.
    assert (row["estimate"], row["lower"], row["upper"]) == pytest.approx((0.863, 0.774, 0.965), abs=1e-3)
    assert row["pieces"] == [[row["lower"], row["upper"]]]


def test_the_command_gives_the_librarys_numbers(command, default_table):
    (result,) = strict(command(f"{GNP} --seed 1 --format json")[1])["results"]
    assert {row["method"]: row["lower"] for row in result["intervals"]} == {
        k: ci.lower for k, ci in default_table.items()
    }
    assert result["lead"] == "bayes_robust"
    assert result["posteriors"]["bayes_robust"]["findings"] == default_table.posteriors["bayes_robust"].findings()
    assert result["posteriors"]["bayes"]["nu"]["estimate"] == default_table.posteriors["bayes"].tail_weight().estimate


def test_the_table_follows_the_width(command, monkeypatch):
    line = f"{GNP} --methods rlrt,aligned_wilcoxon --level 0.99 --explain"
    assert "confidence  restricted likelihood" in command(line)[1]
    monkeypatch.setenv("COLUMNS", "80")
    out = command(line)[1]
    assert max(map(len, out.splitlines())) <= 80
    assert "confidence  restricted likelihood" not in out
    assert "restricted likelihood" in out


def test_a_declining_method_says_so_in_its_row_and_on_standard_error(command):
    status, out, err = command(f"{GNP} --methods rlrt,chr --break 1930")
    assert status == 0
    assert any(line.startswith("chr") and "declines breaks" in line for line in out.splitlines())
    assert "Warning: chr declines breaks" in err
    assert command(f"{GNP} --methods rlrt,chr,stock,hybrid --break 1930")[2].count("decline") == 1
    row = strict(command(f"{GNP} --methods chr --break 1930 --format json")[1])["results"][0]["intervals"][0]
    assert (row["status"], row["lower"], row["pieces"]) == ("failed", None, [])


def test_set_gives_a_method_its_options(command, real_gnp):
    out = command(f"{GNP} --methods chr,aligned_t --set chr.covariance=hc0 --set aligned_t.nu=4.5 --format csv")[1]
    methods = [bu.Method("chr", covariance="hc0"), bu.Method("aligned_t", nu=4.5)]
    expected = bu.compare(real_gnp, methods=methods, order=2, trend="ct").to_frame()["lower"]
    assert [float(row["lower"]) for row in csv.DictReader(out.splitlines())] == expected.tolist()


def test_set_gives_truth_values():
    assert [parse_value(text) for text in ("true", "False", "1", "0.5", "hc3")] == [True, False, 1, 0.5, "hc3"]
    assert parse_value("true") is True


def test_the_flags_of_the_model_are_its_keywords(command, nelson_plosser):
    frame = nelson_plosser[["real_gnp", "velocity", "employment"]].drop(1960)
    frame.to_csv("data.csv")
    flags = "--trend ct --order 2 --slope-break 1950 --regressor employment --missing span --exclude 1942..1945"
    flags += " --methods rlrt --seed 1 --workers 1 --format csv"
    keywords = {"trend": "ct", "order": 2, "slope_breaks": [1950], "regressors": frame[["employment"]], "seed": 1}
    keywords |= {"missing": "span", "exclude": [(1942, 1945)], "methods": "rlrt"}
    gnp = frame["real_gnp"]
    for line, expected in {
        "compare data.csv --column real_gnp": bu.compare(gnp, **keywords),
        "rolling data.csv --column real_gnp --window 60 --step 20": bu.rolling(gnp, window=60, step=20, **keywords),
        "compare data.csv --all --start 1909": bu.compare_many(frame.loc[1909:].iloc[:, :2], workers=1, **keywords),
    }.items():
        assert command(f"{line} {flags}")[:2] == (0, expected.to_csv())


@pytest.mark.parametrize("form", ["latex", "csv"])
def test_a_pipe_in_a_legacy_code_page_gets_utf_8(real_gnp, tmp_path, monkeypatch, form):
    real_gnp.rename("日本 é").to_csv(tmp_path / "data.csv")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(pipe := io.BytesIO(), "cp1252", "backslashreplace"))
    assert run(["compare", str(tmp_path / "data.csv"), "--methods", "rlrt", "--trend", "ct", "--format", form]) == 0
    out = pipe.getvalue().decode("utf-8")
    assert all(letters in out for letters in ("日本", "é"))


def test_many_columns_of_a_file(command, awkward_frame, awkward_name):
    awkward_frame.to_csv("data.csv")
    line = "compare data.csv --all --methods rlrt --trend ct --workers 1"
    status, out, _ = command(line)
    assert status == 0
    assert all(any(row.startswith(name) for row in out.splitlines()) for name in awkward_frame)
    results = strict(command(f"{line} --format json")[1])["results"]
    assert [(result["series"], result["status"]) for result in results[::3]] == [
        (awkward_name, "ok"),
        ("flat", "failed"),
    ]
    assert "constant" in results[-1]["notes"][0]


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.svg", b"<?xml")])
def test_the_plot_is_saved_in_the_format_of_its_name(command, tmp_path, name, start):
    status, out, _ = command(f"{GNP} --methods rlrt --format latex --plot {name}")
    assert (status, out.splitlines()[0]) == (0, r"\begin{table}[htbp]")
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--format xml", "--format must be"),
        ("--methods rlr", "Did you mean"),
        ("--plot a.txt", ".png, .pdf or .svg"),
        ("--report nowhere/a.html", "folder does not exist"),
        ("--report ./data.csv", "would overwrite the data"),
        ("--plot a.svg --report a.svg", "would overwrite the plot"),
        ("--methods rlrt --max-breaks 2", "--break auto"),
        ("--methods chr --set hc3", "METHOD.OPTION=VALUE"),
        ("--methods chr --set rlrt.x=1", "must be one of 'chr'"),
        ("--methods chr --set chr.x=1", "no option 'x'"),
        ("--methods chr --set chr.name=1", "METHOD.OPTION=VALUE"),
    ],
)
def test_mistakes_are_refused_before_any_work(command, real_gnp, options, cause):
    real_gnp.to_csv("data.csv")
    status, out, err = command(f"compare data.csv {options}")
    assert (status, out) == (2, "")
    assert cause in err


def test_rolling(command, real_gnp, tmp_path):
    line = "rolling nelson-plosser --column real_gnp --trend ct --window 60 --step 10 --expanding --seed 1"
    expected = bu.rolling(real_gnp, window=60, step=10, expanding=True, trend="ct", seed=1)
    assert command(f"{line} --format csv --plot band.png")[:2] == (0, expected.to_csv())
    assert (tmp_path / "band.png").exists()
    assert expected["rlrt"][0].format_pieces() in command(line)[1]
    assert [result["n"] for result in strict(command(f"{line} --format json")[1])["results"]] == [60, 70, 80]


def test_classical_methods_import_nothing_heavy():
    script = f"""
import sys
from bayes_ur.cli.app import run
assert run("{GNP} --methods rlrt,chr".split()) == 0
sys.exit(", ".join(set(sys.modules) & {{"pymc", "pytensor", "arviz", "xarray", "matplotlib", "scipy.stats"}}) or 0)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
