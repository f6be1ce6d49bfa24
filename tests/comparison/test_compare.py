import math
import pickle
from dataclasses import FrozenInstanceError

import numpy as np
import pytest
import xarray as xr

import bayes_ur as bu

DEFAULTS = ["bayes", "bayes_gaussian", "rlrt", "chr", "aligned_wilcoxon", "grid_bootstrap", "bayes_robust"]


def test_the_default_set_shares_one_model(default_table):
    assert list(default_table) == DEFAULTS
    assert list(default_table.posteriors) == ["bayes", "bayes_gaussian", "bayes_robust"]
    assert {(ci.status, ci.order, ci.trend, ci.n, ci.seed) for ci in default_table.values()} == {("ok", 2, "ct", 80, 1)}
    # Chen and Deo's Table VII prints three decimals.
    assert (default_table["rlrt"].lower, default_table["rlrt"].upper) == pytest.approx((0.757, 1), abs=1e-3)


@pytest.mark.parametrize("method", DEFAULTS[:-1])  # the last is slow, and takes the route of the first
def test_a_seed_gives_the_numbers_of_interval(default_table, real_gnp, method):
    assert default_table[method] == bu.interval(real_gnp, method=method, order=2, trend="ct", seed=1)


def test_a_seed_gives_the_draws_of_fit(default_table, real_gnp):
    alone = bu.fit(real_gnp, order=2, trend="ct", seed=1)
    np.testing.assert_array_equal(default_table.posteriors["bayes"].draws("rho"), alone.draws("rho"))


def test_a_fresh_seed_is_recorded(real_gnp):
    first = bu.compare(real_gnp, methods="grid_bootstrap")
    assert (
        bu.compare(real_gnp, methods="rlrt,grid_bootstrap", seed=first.seed)["grid_bootstrap"]
        == first["grid_bootstrap"]
    )


def test_options_and_labels(real_gnp):
    table = bu.compare(real_gnp, methods=["chr", bu.Method("chr", label="hc0", covariance="hc0")], trend="ct")
    # HC0 is the smaller standard error.
    assert table["hc0"].lower > table["chr"].lower
    with pytest.raises(KeyError, match="chr, hc0"):
        table["rlrt"]


def test_a_failure_stays_in_its_row(real_gnp):
    with pytest.warns(bu.InferenceWarning, match="chr failed: covariance must be"):
        table = bu.compare(real_gnp, methods=[bu.Method("chr", covariance="hc9"), "rlrt"], trend="ct")
    assert (table["chr"].status, table["chr"].pieces, table["rlrt"].status) == ("failed", (), "ok")
    assert math.isnan(table["chr"].lower)
    assert any(line.startswith("chr ") and "failed: covariance" in line for line in repr(table).splitlines())


def test_a_fault_that_is_not_the_inputs_stays_in_its_row_too(real_gnp, monkeypatch):
    monkeypatch.setattr("bayes_ur.frequentist.intervals.chr.std_error", lambda *_: 1 / 0)
    table = bu.compare(real_gnp, methods="chr,rlrt", trend="ct")
    assert "ZeroDivisionError" in table["chr"].notes[-1]
    assert table["rlrt"].status == "ok"


def test_a_break_undoes_a_false_unit_root_and_tabled_methods_decline(shifted):
    assert 1 in bu.compare(shifted, methods="rlrt")["rlrt"]
    table = bu.compare(shifted, methods="rlrt,chr", order=1, breaks=["1985Q1"])
    assert 0.6 in table["rlrt"]
    assert table["rlrt"].upper < 0.8
    assert table["chr"].notes[-1].startswith("chr declines breaks")
    assert table.to_dict()["breaks"] == ["1985Q1"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"methods": "rlrtt"}, "Did you mean 'rlrt'"),
        ({"level": 95}, "0.95"),
        ({"seed": -1}, "seed"),
        ({"trend": "n"}, "trend"),
    ],
)
def test_bad_arguments_are_refused(real_gnp, arguments, cause):
    with pytest.raises(bu.InputError, match=cause):
        bu.compare(real_gnp, **{"methods": "rlrt", **arguments})


def test_explosive_data_are_warned_of_without_a_posterior():
    with pytest.warns(bu.InferenceWarning, match="explosive"):
        table = bu.compare(bu.simulate(bu.Design(root=1.06, n=100), seed=1), methods="rlrt", order=1)
    assert "explosive" in table.reading
    assert "explosive" in table.to_frame().loc[0, "notes"]


def test_the_table_fits_a_terminal(default_table):
    lines = repr(default_table).splitlines()
    assert max(map(len, lines)) <= 80
    assert next(line for line in lines if line.startswith("rlrt")).split()[:5] == [
        "rlrt",
        "0.863",
        "[0.757,",
        "1]",
        "holds",
    ]
    assert f"ν = {default_table.posteriors['bayes'].tail_weight().estimate:.1f}" in " ".join(default_table.guidance)


def test_largest_root_rows_are_marked(real_gnp):
    table = bu.compare(real_gnp, methods=["rlrt", "stock", bu.Method("aligned_ls", variant="paper")], trend="ct")
    for text in (repr(table), table.to_latex().replace("{*}", "*").replace("\\_", "_")):
        assert [name for name in table if f"{name}*" in text] == ["stock", "aligned_ls"]
        assert "largest root" in text


def test_an_empty_set_is_no_verdict(nelson_plosser):
    table = bu.compare(nelson_plosser["cpi"], methods="rlrt,chr", trend="ct")
    assert table["chr"].status == "empty"
    assert table.to_frame()["holds_one"].isna().tolist() == [False, True]
    assert "mixed" not in table.reading


def test_the_datatree_has_the_posterior_and_every_interval(default_table, tmp_path):
    default_table.to_datatree().to_netcdf(tmp_path / "table.nc", engine="h5netcdf")
    with xr.open_datatree(tmp_path / "table.nc", engine="h5netcdf") as tree:
        assert {"posterior", "sample_stats", "intervals"} <= set(tree.children)
        np.testing.assert_array_equal(
            tree["posterior"]["nu"].values.ravel(), default_table.posteriors["bayes"].draws("nu")
        )
        assert tree["intervals"]["lower"].to_series().to_dict() == {
            name: ci.lower for name, ci in default_table.items()
        }
        assert tree["intervals"]["pieces"].loc["rlrt", 0].values.tolist() == list(default_table["rlrt"].pieces[0])
    assert "intervals" not in default_table.posteriors["bayes"].idata.children
    assert "nu" not in default_table.to_datatree("bayes_gaussian")["posterior"]


def test_a_datatree_needs_no_posterior(real_gnp):
    table = bu.compare(real_gnp, methods="rlrt", trend="ct")
    assert list(table.to_datatree().children) == ["intervals"]
    with pytest.raises(bu.InputError, match="no posterior"):
        table.to_datatree("bayes")


def test_the_plot_draws_each_interval_under_the_densities(default_table):
    densities, forest = default_table.plot().axes
    drawn = [tuple(segment[:, 0]) for segment in forest.collections[1].get_segments()]
    assert drawn == [piece for ci in default_table.values() for piece in ci.pieces]
    assert [label.get_text() for label in forest.get_yticklabels()] == DEFAULTS
    # The grid leaves out next to nothing of the posterior.
    assert np.trapezoid(*densities.lines[0].get_data()[::-1]) == pytest.approx(1, abs=0.01)
    assert list(forest.lines[-1].get_xdata()) == [1, 1]


def test_an_unbounded_set_is_drawn_to_the_edge(real_gnp):
    table = bu.compare(real_gnp, methods=[bu.Method("grid_bootstrap", side="lower")], trend="ct", seed=1)
    (forest,) = table.plot().axes
    assert math.isinf(table["grid_bootstrap"].upper)
    assert forest.collections[1].get_segments()[0][1, 0] == forest.get_xlim()[1] < 2


def test_it_is_frozen_and_pickles(default_table):
    assert repr(pickle.loads(pickle.dumps(default_table))) == repr(default_table)
    with pytest.raises(FrozenInstanceError):
        default_table.intervals = {}
