import numpy as np
import pandas as pd
import pytest

import bayes_ur as bu

SETTINGS = {"methods": "rlrt,grid_bootstrap", "trend": "ct", "seed": 5}


@pytest.fixture(scope="module")
def frame(nelson_plosser):
    return nelson_plosser[["real_gnp", "cpi", "unemployment_rate"]]


@pytest.fixture(scope="module")
def tables(frame):
    return bu.compare_many(frame, workers=1, **SETTINGS)


def test_each_series_gets_what_it_gets_alone(frame, tables):
    assert [(table.start, table.order) for table in tables.values()] == [("1909", 3), ("1860", 3), ("1890", 4)]
    for name in frame:
        assert dict(tables[name]) == dict(bu.compare(frame[name], **SETTINGS))


def test_workers_and_neighbours_change_nothing(frame, tables):
    others = bu.compare_many(frame.iloc[:, ::-1], workers=2, **SETTINGS)
    assert list(others) == list(tables)[::-1]
    assert all(dict(others[name]) == dict(tables[name]) for name in frame)


def test_posteriors_come_back_from_other_processes(frame, default_table):
    tables = bu.compare_many(frame.iloc[:, :2], methods="bayes", order=2, trend="ct", seed=1, workers=2)
    draws = (table.posteriors["bayes"].draws("rho") for table in (tables["real_gnp"], default_table))
    np.testing.assert_array_equal(*draws)


def test_a_dask_cluster_changes_nothing(frame, tables, command):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        assert bu.compare_many(frame, client=client, **SETTINGS).to_csv() == tables.to_csv()
        line = "compare nelson-plosser --methods rlrt,grid_bootstrap --trend ct --seed 5 --format csv --scheduler"
        status, out, _ = command(line, cluster.scheduler_address, *(f"--column={name}" for name in frame))
    assert (status, out) == (0, tables.to_csv())


def test_bad_columns_stay_in_their_rows(frame):
    gapped = frame["cpi"].where(frame.index != 1950)
    with pytest.warns(bu.InferenceWarning) as caught:
        tables = bu.compare_many(
            frame.assign(flat=1.0, text="a", gapped=gapped, blank=np.nan), methods="rlrt", trend="ct"
        )
    assert (list(tables), list(tables.failures)) == (list(frame), ["flat", "text", "gapped", "blank"])
    assert len(caught) >= 4
    rows = tables.to_frame().set_index("series")
    assert rows["status"].tolist() == ["ok"] * 3 + ["failed"] * 4
    assert "1950" in rows.loc["gapped", "notes"]
    assert any(line.startswith("flat") and "constant" in line for line in repr(tables).splitlines())
    with pytest.raises(KeyError, match="constant"):
        tables["flat"]


def test_dictionaries_and_arrays(real_gnp):
    values = real_gnp.to_numpy()
    tables = bu.compare_many({"early": list(values[:50]), "all": real_gnp, "wide": np.ones((9, 2))}, methods="rlrt")
    assert [(table.series, table.n) for table in tables.values()] == [("early", 50), ("all", 80)]
    assert "one-dimensional" in tables.failures["wide"]
    assert (
        bu.compare_many(np.column_stack([values, values]), methods="rlrt")[1]["rlrt"].lower
        == tables["all"]["rlrt"].lower
    )


def test_what_suits_no_series_is_refused(frame):
    for data, arguments, cause in [
        (frame, {"trend": "x"}, "^trend must be"),
        (frame, {"order": 0}, "^order must be"),
        (frame, {"workers": 0}, "workers"),
        (frame.iloc[-4:], {}, "None of the series"),
        (frame["cpi"], {}, "use compare"),
        (pd.DataFrame(), {}, "no series"),
        (frame[["cpi", "cpi"]], {}, "2 series are called 'cpi'"),
    ]:
        with pytest.raises(bu.InputError, match=cause):
            bu.compare_many(data, methods="rlrt", **arguments)


def test_progress_goes_to_standard_error(frame, capsys):
    bu.compare_many(frame, methods="rlrt", workers=1, progress=True)
    out, err = capsys.readouterr()
    assert not out
    assert "3 of 3" in err


def test_the_plot_has_a_panel_for_each_method(tables):
    panels = tables.plot().axes
    assert [panel.get_title() for panel in panels] == ["recommended", "rlrt", "grid_bootstrap"]
    drawn = [tuple(segment[:, 0]) for segment in panels[0].collections[1].get_segments()]
    assert drawn == [table["rlrt"].pieces[0] for table in tables.values()]
