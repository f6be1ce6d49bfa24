"""Saving a pooled posterior, and opening what earlier releases saved."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bayes_ur as bu


def test_a_saved_result_comes_back_whole(frame, quick, awkward_name, tmp_path):
    table = frame.iloc[:, :3].set_axis(pd.period_range("1990Q1", periods=100, freq="Q")).assign(flat=1.0)
    table = table.rename(columns={"A": awkward_name, "B": "a/b \0 中文"})
    table.iloc[:7, 0] = table.iloc[40, 1] = np.nan
    terms = {"seasonal": True, "breaks": ["2000Q1"], "exclude": ["2005"], "regressors": frame["H"].to_numpy()}
    pooled = bu.pool(table, **terms, prior=bu.priors.PoolPrior(mean=0), level=0.9, **quick | {"order": 2})
    pooled.save(tmp_path / "panel.nc")
    loaded = bu.load(tmp_path / "panel.nc")
    assert isinstance(loaded, bu.Pooled)
    assert (repr(loaded), loaded.to_csv(), loaded.failures) == (repr(pooled), pooled.to_csv(), pooled.failures)
    assert [note.code for note in loaded.notes] == [note.code for note in pooled.notes]
    assert loaded.idata.equals(pooled.idata)


def test_format_1_opens():
    loaded = bu.load(Path(__file__).parent / "data" / "pool_format_1.nc")
    assert (list(loaded), list(loaded.failures)) == (["cpi", "gnp_deflator", "nominal_wages"], ["flat"])
    assert loaded.interval().pieces[0] == pytest.approx(
        (0.326920, 0.549418), abs=1e-6
    )  # as it printed before it was saved
    assert (loaded.prior.mean, loaded.level, loaded.order) == (0.5, 0.9, 2)
    assert loaded.to_dict()["series"][0]["excluded"] == ["1946"]
    assert "half-life, in years" in repr(loaded)
    assert loaded.mean_group.format_pieces() in repr(loaded)
    assert loaded.mean_group.level == 0.9
    assert loaded.test().rejects()
