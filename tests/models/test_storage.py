from datetime import timedelta, timezone
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from dateutil import tz

import bayes_ur as bu

DATA = Path(__file__).parents[1] / "data"
Y = bu.simulate(bu.Design(root=0.5, n=60), seed=1)
QUICK = {"order": 1, "draws": 20, "tune": 50, "chains": 1, "seed": 1}
WEEK = pd.offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu", holidays=["2001-04-02", "2001-05-28"])
INDEXES = {
    "dateutil": pd.date_range("2001-03-01", periods=60, tz=tz.gettz("Europe/Paris")),
    "dateutil offset": pd.date_range("2001-03-01", periods=60, tz=tz.tzoffset("IST", 19800)),
    "named offset": pd.date_range("2001-03-01", periods=60, tz=timezone(timedelta(hours=1), "plant time")),
    "offset named like a zone": pd.date_range("2001-03-01", periods=60, tz=timezone(timedelta(hours=1), "CET")),
    "custom week": pd.date_range("2001-03-01", periods=60, freq=WEEK),
    "durations": pd.to_timedelta(np.arange(60), "h"),
}


@pytest.mark.parametrize("name", INDEXES)
def test_dates_and_their_future_survive(name, tmp_path):
    fresh = bu.fit(pd.Series(Y, INDEXES[name]), **QUICK)
    fresh.save(tmp_path / "fit.nc")
    loaded = bu.load(tmp_path / "fit.nc")
    assert list(map(str, loaded.outliers().index)) == list(map(str, INDEXES[name]))
    assert list(map(str, loaded.forecast(9).index)) == list(map(str, fresh.forecast(9).index))
    if name == "custom week":
        assert loaded.forecast(9).index.tolist() == pd.date_range("2001-03-01", periods=69, freq=WEEK)[60:].tolist()


def test_a_file_of_format_1_with_a_dateutil_zone_opens():
    dates = bu.load(DATA / "posterior_format_1_dateutil.nc").outliers().index
    assert list(map(str, dates)) == list(map(str, INDEXES["dateutil"]))


def test_a_file_of_format_2_opens():
    post = bu.load(DATA / "posterior_format_2.nc")
    record = post.to_records()[0]
    assert (record["method"], record["excluded"], record["regressors"]) == ("bayes_robust", ["1945"], ["war"])
    assert post.volatility()["estimate"].idxmax() in range(1921, 1947)
    assert len(post.forecast(2, regressors={"war": [0, 0]})) == 2


def test_a_forecast_steps_over_a_midnight_that_does_not_exist():
    dates = pd.date_range(end="2018-10-31", periods=60, tz="America/Sao_Paulo")
    future = bu.fit(pd.Series(Y, dates), **QUICK).forecast(6).index
    assert (future.day.tolist(), future.hour.tolist()) == ([1, 2, 3, 4, 5, 6], [0, 0, 0, 1, 0, 0])


def test_a_damaged_byte_among_the_draws_is_noticed(tmp_path):
    post, path = bu.fit(Y, **QUICK), tmp_path / "fit.nc"
    post.save(path)
    whole = path.read_bytes()
    for damaged in (post.draws("sigma").tobytes(), Y.tobytes(), b'"seed": 1'):
        content = bytearray(whole)
        content[whole.index(damaged) + len(damaged) - 1] ^= 2
        path.write_bytes(content)
        with pytest.raises(bu.InputError, match="damaged"):
            bu.load(path)


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_failed_save_leaves_nothing_to_print_later(tmp_path):
    import gc

    post = bu.fit(Y, **QUICK)
    with pytest.raises(bu.InputError, match="folder"):
        post.save(tmp_path / "absent" / "fit.nc")
    post.idata["posterior"].attrs["note"] = {"not": "storable"}
    with pytest.raises(TypeError):
        post.save(tmp_path / "fit.nc")
    gc.collect()
    assert not list(tmp_path.iterdir())
