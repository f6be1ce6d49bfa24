import numpy as np
import pandas as pd
import pytest

import bayes_ur as bu


@pytest.mark.parametrize(("expanding", "starts"), [(False, [0, 14, 28]), (True, [0, 0, 0])])
def test_a_window_is_the_interval_of_its_slice(real_gnp, expanding, starts):
    settings = {"method": "grid_bootstrap", "order": 2, "trend": "ct", "level": 0.9, "seed": 4}
    result = bu.rolling(real_gnp, window=50, step=14, expanding=expanding, **settings)
    slices = [real_gnp.iloc[start:end] for start, end in zip(starts, (50, 64, 78), strict=True)]
    assert list(result["grid_bootstrap"]) == [bu.interval(y, **settings) for y in slices]
    assert list(result.ends) == [y.index[-1] for y in slices]
    assert result.to_frame()["start"].tolist() == [str(y.index[0]) for y in slices]


def test_the_order_is_chosen_once(nelson_plosser):
    result = bu.rolling(nelson_plosser["unemployment_rate"], window=40, step=10, trend="ct")
    assert {ci.order for ci in result["rlrt"]} == {result.order} == {4}


def test_windows_take_the_breaks_inside_them(shifted):
    result = bu.rolling(shifted, window=60, step=20, methods="rlrt,chr", order=1, breaks=["1985Q1"], seasonal=False)
    rows = result.to_frame().query("method == 'chr'")
    # The windows start at 0, 20 … 140, and the break is at 100.
    assert rows["breaks"].tolist() == ["", "", "", "1985Q1", "1985Q1", "", "", ""]
    assert (rows["status"] == "failed").tolist() == (rows["breaks"] != "").tolist()
    assert result["rlrt"][3].pieces == bu.interval(shifted.iloc[60:120], order=1, breaks=["1985Q1"]).pieces
    assert any(note.startswith("In 2 of 8 windows") for note in result.notes)


@pytest.mark.parametrize(
    "index", [pd.RangeIndex(200), pd.RangeIndex(1800, 2000), pd.bdate_range("2020-01-01", periods=200)]
)
def test_breaks_and_seasons_under_any_index(shifted, index):
    y, settings = shifted.set_axis(index), {"order": 1, "breaks": [index[100]], "seasonal": 4}
    result = bu.rolling(y, window=120, step=40, **settings)
    assert result["rlrt"][1].pieces == bu.interval(y.iloc[40:160], **settings).pieces
    assert len(result.plot().axes) == 2


def test_a_window_that_cannot_be_used_leaves_a_gap(real_gnp):
    y = np.r_[np.zeros(40), real_gnp]
    with pytest.warns(bu.InferenceWarning, match="constant"):
        result = bu.rolling(y, window=40, step=40, order=1, trend="ct")
    assert [ci.status for ci in result["rlrt"]] == ["failed", "ok", "ok"]


def test_explosive_windows_share_one_warning():
    y = bu.simulate(bu.Design(root=1.06, n=120), seed=1)
    (note,) = (note for note in bu.rolling(y, window=100, step=10, order=1).notes if note.code == "explosive")
    assert note.startswith("In 3 of 3 windows")


def test_the_band_is_the_intervals(real_gnp):
    result = bu.rolling(real_gnp, window=60, step=5, order=2, trend="ct")
    band = result.plot().axes[1]
    corners = {tuple(point) for point in band.collections[0].get_paths()[0].vertices}
    assert corners == {(end, x) for end, ci in zip(result.ends, result["rlrt"], strict=True) for x in ci.pieces[0]}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"window": 81}, "longer than"),
        ({"window": 8}, "too few observations"),
        ({"window": 40.5}, "window must be"),
        ({"window": 40, "step": 0}, "step must be"),
        ({"window": 40, "expanding": "yes"}, "True or False"),
        ({"window": 40, "method": "rlrt", "methods": "chr"}, "not both"),
    ],
)
def test_bad_arguments_are_refused(real_gnp, arguments, cause):
    with pytest.raises(bu.InputError, match=cause):
        bu.rolling(real_gnp, **arguments)


def test_explosive_windows_are_counted_and_marked_apart():
    calm = bu.simulate(bu.Design(root=0.5, n=120), seed=1)
    y = np.r_[calm, 5 + bu.simulate(bu.Design(root=1.08, n=60, start=5), seed=1)]
    windows = bu.rolling(y, window=60, step=60, order=1)
    assert [1 in interval for interval in windows["rlrt"]] == [False, False, True]
    assert "in 0 of 2 windows" in repr(windows)
    marks = {line.get_label(): list(line.get_xdata()) for line in windows.plot().axes[1].lines}
    assert marks["explosive (1)"] == [179]
