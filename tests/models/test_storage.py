import shutil
from datetime import timedelta, timezone
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from dateutil import tz
from scipy import stats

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


def test_a_file_of_format_3_opens_with_its_distributions():
    post = bu.load(DATA / "posterior_format_3.nc")  # of real GNP, with pm.Gamma.dist(2, 0.1) and stats.beta(8, 2)
    nu = np.array([2.0, 10, 40])
    assert post.nu_prior.density(nu) == pytest.approx(stats.gamma(2, scale=10).pdf(nu), rel=1e-3)  # the table's error
    assert stats.kstest(post.rho_prior.implied_rho(2, draws=5000), stats.beta(8, 2).cdf).pvalue > 0.01
    assert post.interval().level == 0.9
    assert post.unit_root().bayes_factor > 0


@pytest.mark.parametrize(("name", "divergences"), [("nutpie", 0), ("nutpie_divergent", 9)])
def test_a_file_of_format_2_with_nutpies_messages_opens_unless_it_is_damaged(name, divergences, tmp_path):
    whole = DATA / f"posterior_format_2_{name}.nc"
    assert bu.load(whole).diagnostics.divergences == divergences
    for variable in ("posterior/rho", "sample_stats/divergence_message"):
        with h5py.File(shutil.copy(whole, tmp_path / "fit.nc"), "r+") as file:
            file[variable][0, 0] = "damage" if file[variable].dtype == object else 0.5
        with pytest.raises(bu.InputError, match="checksum"):
            bu.load(tmp_path / "fit.nc")


@pytest.mark.parametrize("values", [[None] * 20, [None, "text"] * 10, list(range(20))])
def test_objects_that_netcdf_changes_do_not_pass_for_damage(values, tmp_path):
    post = bu.fit(pd.Series(Y, pd.period_range("1990Q1", periods=60, freq="Q")), **QUICK)
    post.idata["sample_stats"]["remark"] = xr.Variable(("chain", "draw"), np.array([values], dtype=object))
    post.save(tmp_path / "fit.nc")
    assert bu.load(tmp_path / "fit.nc").draws("rho").tolist() == post.draws("rho").tolist()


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
