"""A study's numbers, against hand-made loops, theory and a published table."""

import math
import shutil
import subprocess
import tracemalloc
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import bayes_ur as bu
from bayes_ur.core.errors import Declined
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.intervals.rlrt import rlrt_interval
from bayes_ur.monte_carlo.views import MEASURES

DESIGNS = [bu.Design(root=0.9, errors="t3"), bu.Design(root=1, error_ar=0.3, n=60)]
study = partial(bu.study, seed=1, workers=1, replications=40)


def cell(result, **where):
    return {name: values.item() for name, values in result.sel(where).squeeze().items()}


def test_every_measure_equals_a_loop_over_the_public_functions():
    result = study(DESIGNS, methods=["rlrt", "ols"], tests=["adf"], order=2, trend="ct", level=0.8)
    for design in DESIGNS:
        series = [bu.simulate(design, seed=1, replication=k) for k in range(40)]
        for method in ("rlrt", "ols"):
            sets = [bu.interval(y, method=method, order=2, trend="ct", level=0.8) for y in series]
            expected = {
                "coverage": [design.rho in ci for ci in sets],
                "miss_below": [ci.upper < design.rho for ci in sets],
                "miss_above": [ci.lower > design.rho for ci in sets],
                "length": [np.ptp(np.clip([ci.lower, ci.upper], -1, 1)) for ci in sets],
                "bias": [ci.estimate - design.rho for ci in sets],
                "rejection": [1 not in ci for ci in sets],
            }
            found = cell(result, design=design.name, method=method)
            for name, values in expected.items():
                assert found[name] == pytest.approx(np.mean(values))
                assert found[f"{name}_se"] == pytest.approx(stats.sem(np.array(values, dtype=float), ddof=0))
        tests = [bu.unit_root_test(y, method="adf", order=2, trend="ct") for y in series]
        found = cell(result, design=design.name, method="adf")
        assert found["rejection"] == np.mean([test.rejects(0.2) for test in tests])
        assert math.isnan(found["coverage"])


def test_the_textbook_interval_covers_a_unit_root_as_dickey_and_fuller_predict():
    from statsmodels.tsa.adfvalues import mackinnonp

    found = cell(study(bu.Design(root=1), methods="ols", order=1, trend="ct", level=0.9, replications=2000))
    # It misses when the t-ratio is below −1.66. Three Monte Carlo errors, and 0.01 for MacKinnon's infinite n.
    assert found["miss_below"] == pytest.approx(mackinnonp(-1.66, "ct"), abs=3 * found["miss_below_se"] + 0.01)


def test_each_method_is_scored_against_its_own_target():
    design = bu.Design(root=0.8, error_ar=0.5)  # the sum is 0.9
    result = study(design, methods={"sum": lambda y: (0.85, 0.95, 0.9), "stock": "stock"}, order=2, keep=True)
    assert list(result["target"].values) == ["sum", "largest_root"]
    assert result["coverage"].sel({"method": "sum"}) == 1
    stock = result.sel({"method": "stock"})
    assert stock["coverage"] == ((stock["each_lower"] <= 0.8) & (stock["each_upper"] >= 0.8)).mean()
    assert stock["bias"].item() == pytest.approx(stock["each_estimate"].mean().item() - 0.8)


def test_a_result_does_not_depend_on_the_other_designs_and_methods():
    def noisy(y, seed):
        return sorted(np.random.default_rng(seed).uniform(0.5, 1.5, 2))

    whole = study(DESIGNS, methods=["chr", noisy])
    xr.testing.assert_identical(whole.isel(design=[1], method=[1]), study(DESIGNS[1], methods=noisy))


def test_a_fresh_seed_is_recorded():
    first = study(DESIGNS, methods="ols", seed=None)
    xr.testing.assert_identical(first, study(DESIGNS, methods="ols", seed=first.attrs["seed"]))
    assert not first.equals(study(DESIGNS, methods="ols", seed=None))


def test_a_function_gets_the_keywords_that_it_names_and_a_series_of_its_own():
    def vandal(y):
        y[:] = 0
        return 0, 1

    def mine(y, *, level, order, trend):
        return bu.interval(y, method="rlrt", level=level, order=order, trend=trend)

    result = study(DESIGNS, methods=[vandal, mine, "rlrt"], level=0.7, trend="ct")
    result = result.drop_vars("doubted")  # `interval` adds the screens, which a study leaves out
    xr.testing.assert_equal(result.sel({"method": "mine"}, drop=True), result.sel({"method": "rlrt"}, drop=True))


def test_a_partial_keeps_the_arguments_that_it_fixes():
    fixed = study(DESIGNS, methods={"ols": partial(bu.interval, method="ols", order=1)}, order=4)
    xr.testing.assert_equal(fixed, study(DESIGNS, methods="ols", order=1))


def test_failures_and_empty_sets_are_counted_and_never_dropped():
    def moody(y):
        if y[0] > 1:
            raise RuntimeError("too high")
        return (math.nan, math.nan) if y[0] > 0 else (1, 0) if y[0] > -1 else (-math.inf, math.inf)

    design = bu.Design(root=0.9)
    first = np.array([bu.simulate(design, seed=1, replication=k)[0] for k in range(40)])
    failed, covered = np.sum(first > 0), np.sum(first <= -1)
    with pytest.warns(bu.InferenceWarning, match=f"moody failed on {failed} of 40"):
        found = cell(study(design, methods=moody))
    assert (found["failed"], found["empty"]) == (failed, 40 - failed - covered)
    assert (found["coverage"], found["rejection"]) == (covered / 40, 0)
    assert found["length"] == pytest.approx(2 * covered / (40 - failed))
    assert found["reason"] == ("RuntimeError: too high" if first[first > 0][0] > 1 else "It returned NaN.")


def test_a_gap_in_a_set_is_a_miss_and_has_no_length():
    from dataclasses import replace

    def split(y):
        return replace(bu.interval(y), pieces=((-3, -0.5), (0.95, 1.2)), lower=-3, upper=1.2)

    found = cell(study(bu.Design(root=0.9), methods=split, replications=3))
    assert [found[name] for name in ("coverage", "miss_below", "miss_above", "rejection")] == [0, 0, 0, 0]
    assert found["length"] == pytest.approx(0.55)


def test_a_name_can_be_both_an_interval_and_a_test():
    result = study(DESIGNS, methods=["rlrt", "adf"], tests=["rlrt", lambda y: 0.05], replications=2)
    assert list(result["method"].values) == ["rlrt", "adf", "rlrt_test", "<lambda>"]
    assert list(result["kind"].values) == ["interval", "test", "test", "test"]
    assert (result["rejection"].sel({"method": "<lambda>"}) == 1).all()


def told_too(y, order, breaks=None):
    return bu.interval(y, method="ols", order=order, breaks=breaks)


def test_breaks_go_to_the_whole_study_or_to_one_method():
    design = bu.Design(root=0.5, level_shift=5, shift_at=40)
    whole = study(design, methods=["ols", told_too, bu.Method("ols", label="blind", breaks=None)], breaks=40, keep=True)
    alone = study(design, methods=[bu.Method("ols", label="told", breaks=[40]), "ols"], keep=True)
    series = [bu.simulate(design, seed=1, replication=k) for k in range(40)]
    told, blind = ([bu.interval(y, method="ols", breaks=breaks).upper for y in series] for breaks in ([40], None))
    assert whole["each_upper"][0].values.tolist() == [told, told, blind]
    assert alone["each_upper"][0].values.tolist() == [told, blind]
    assert "breaks 40, " in whole.study.describe()


def test_a_design_s_gaps_are_spanned():
    design = bu.Design(root=0.8, missing=0.1, missing_block=0.1)
    result = study(design, methods="rlrt", order=1, replications=3, keep=True)
    for replication, estimate in enumerate(result["each_estimate"].values.ravel()):
        sample = make_sample(bu.simulate(design, seed=1, replication=replication), order=1, missing="span")
        assert (sample.n, sample.length) == (80, 100)
        assert estimate == rlrt_interval(sample, level=0.95).estimate


def test_a_function_hears_of_gaps_and_of_a_search_only_when_there_is_one():
    heard = []

    def mine(y, breaks="own", missing="own"):
        heard.append((np.isnan(y).sum(), breaks, missing))
        return 0, 1

    study([bu.Design(root=1), bu.Design(root=1, missing=0.1)], methods=mine, replications=1)
    study(bu.Design(root=1), methods=mine, breaks="auto", replications=1)
    assert heard == [(0, "own", "own"), (10, "own", "span"), (0, "auto", "own")]


def test_a_method_that_declines_a_design_has_no_figures_there():
    def picky(y):
        if np.isnan(y).any() or y[0] > 0:
            raise Declined("picky", "this", "it may.")
        return 0, 1

    designs = [bu.Design(root=0.9), bu.Design(root=0.9, missing_block=0.1)]
    with pytest.warns(bu.InferenceWarning) as caught:
        result = study(designs, methods=picky)
    failed = sum(bu.simulate(designs[0], seed=1, replication=k)[0] > 0 for k in range(40))
    assert result["failed"].values.ravel().tolist() == [failed, 40]
    assert result["coverage"][0, 0] == 1 - failed / 40  # declining the hard series gains nothing
    assert result[list(MEASURES)].isel(design=1).to_dataarray().isnull().all()
    assert "no figures for 1 of 2 designs: picky declines this" in str(caught[0].message)
    assert f"failed on {failed} of 40" in str(caught[1].message)


def test_a_function_s_doubts_are_counted_without_touching_the_warning_filters():
    """Dask's threads share the filters, and would restore one another's."""
    seen = []

    def doubtful(y):
        seen.append(list(warnings.filters))
        return bu.interval(y, method="ols")

    study(bu.Design(root=1), methods="ols", replications=1)  # imports may add filters
    with warnings.catch_warnings(action="error", category=bu.InferenceWarning):
        assert cell(study(bu.Design(root=1, n=25), methods=doubtful, replications=2))["doubted"] == 2
        assert seen == [warnings.filters] * 2


def test_memory_grows_by_the_results_alone():
    def peak(replications):
        tracemalloc.start()
        study(bu.Design(root=0.9, n=1000), methods="ols", order=1, replications=replications)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(2)  # imports
    # A score is 12 numbers, about 100 bytes. Keeping a series would add 8,000, and keeping an Interval 1,000.
    assert (peak(600) - peak(100)) / 500 < 400


def test_a_result_survives_netcdf(tmp_path):
    result = study(DESIGNS, methods=["ols"], tests=["adf"], keep=True, replications=5)
    result.to_netcdf(tmp_path / "study.nc", engine="h5netcdf")
    loaded = xr.load_dataset(tmp_path / "study.nc", engine="h5netcdf")
    xr.testing.assert_identical(loaded, result)
    assert loaded.study.table().equals(result.study.table())


def test_the_table_and_the_plot_show_the_numbers_and_keep_labels_as_text(tmp_path):
    designs = [bu.Design(root=0.9, label=r"$\oops$"), bu.Design(root=1)]
    result = study(designs, methods={"a $_$": "ols", "b": "chr"}, tests="adf")
    table = result.study.table().set_index(["design", "method"])
    assert table.loc[(r"$\oops$", "b"), "length"] == result["length"][0, 1]
    figure = result.study.plot()
    figure.savefig(tmp_path / "study.png")
    shown = [float(text.get_text()) for text in figure.axes[0].texts]
    assert shown == pytest.approx(result["coverage"][:, :2].values.ravel(), abs=0.0051)  # two decimals
    assert len(figure.axes) == 3
    assert len(result.sel({"method": "b"}).study.table()) == len(result.isel(design=0, method=0).study.plot().axes) == 2
    with pytest.raises(bu.InputError, match="No method"):
        result.sel({"method": "adf"}).study.plot("coverage")


@pytest.fixture(scope="module")
def awkward(awkward_name):
    designs = [
        bu.Design(root=0.9, label=awkward_name),
        bu.Design(root=1, error_ma=-0.5, stochastic_volatility=(0.9, 0.2)),
    ]
    return study(designs, methods={"a $_$": "ols", "stock": "stock", "broken": lambda y: 1 / 0}, tests="adf")


def test_the_exports_hold_the_numbers_the_seed_and_the_failures(awkward, tmp_path):
    awkward.study.to_csv(tmp_path / "study.csv")
    table = pd.read_csv(tmp_path / "study.csv")
    assert table["coverage"].tolist() == pytest.approx(awkward["coverage"].values.ravel().tolist(), nan_ok=True)
    assert set(table["seed"]) == {1}
    figure = "{bias:.3f} ({bias_se:.3f})".format(**cell(awkward.isel(design=1, method=1))).lstrip("-")
    for text in (str(awkward.study), awkward.study._repr_html_(), awkward.study.to_latex(measures="bias")):
        assert all(part in text for part in (figure, "seed 1", "broken failed on 80 of 80"))
    assert "<script>" not in awkward.study._repr_html_()
    assert "stock{*}" in awkward.isel(design=0, method=1).study.to_latex()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_and_fits_the_page(awkward, tmp_path):
    awkward.study.to_latex(tmp_path / "tables.tex", measures=list(MEASURES))
    document = r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{tables}\end{document}"
    (tmp_path / "paper.tex").write_text(document)
    done = subprocess.run(["pdflatex", "-halt-on-error", "paper"], cwd=tmp_path, capture_output=True, check=True)
    assert b"Overfull" not in done.stdout


def test_progress_goes_to_standard_error_when_asked_for(capsys):
    study(DESIGNS, methods="ols")
    assert capsys.readouterr() == ("", "")
    study(DESIGNS, methods="ols", progress=True)
    out, err = capsys.readouterr()
    assert (out, err.splitlines()[-1]) == ("", "Series: 80 of 80, 0:00:00 left")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"designs": []}, "designs must be a list"),
        ({"designs": [0.9]}, "designs must be a list"),
        ({"designs": "chen-deo"}, "Did you mean 'chen_deo'"),
        ({"designs": DESIGNS * 2}, "listed twice"),
        ({"designs": bu.Design(root=1, n=8)}, "too few observations"),
        ({"methods": []}, "methods is empty"),
        ({"methods": "rlrt,rlrt"}, "listed twice"),
        ({"methods": "rltr"}, "Did you mean 'rlrt'"),
        ({"methods": [3]}, "method must be one of"),
        ({"methods": [bu.Method("chr", covariance="hc9")]}, "covariance must be"),
        ({"methods": [bu.Method("chr", nu=3)]}, "no option"),
        ({"methods": [lambda y: 0.3]}, "belongs in tests="),
        ({"methods": [bu.interval], "tests": [lambda y: True]}, "must return a p-value"),
        ({"methods": [lambda y: bu.interval(y, level=0.5)]}, "at level 0.5"),
        ({"methods": [lambda y, bandwidth: (0, 1)]}, "bandwidth"),
        ({"tests": "ols"}, "method must be one of"),
        ({"breaks": "random"}, "must be one of 'auto'"),
        ({"breaks": 70}, "outside the series"),
        ({"slope_breaks": 30}, "needs a trend"),
        ({"methods": [bu.Method("ols", breaks=0.5)]}, "position counted from 0"),
        ({"order": 0}, "order must be"),
        ({"trend": "n"}, "trend must be"),
        ({"level": 95}, "write 0.95"),
        ({"replications": 0}, "replications must be"),
        ({"replications": 10**12}, "replications must be"),
        ({"workers": 0}, "workers must be"),
        ({"workers": None, "client": "no-address"}, "must be a Dask client"),
        ({"checkpoint": True}, "path of a file"),
    ],
)
def test_a_bad_study_is_refused(settings, message):
    with pytest.raises(bu.InputError, match=message):
        study(**{"designs": DESIGNS, "methods": "ols", **settings})
