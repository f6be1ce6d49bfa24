import json

import numpy as np
import pandas as pd
import pytest

import bayes_ur as bu
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.breaks.prior import BreakPrior
from bayes_ur.models.breaks.sampling import sample_breaks
from bayes_ur.models.breaks.summary import summarise_breaks
from tests.models.breaks.exact import default_prior


def fitted(y, **model):
    sample, options = make_sample(y, order=1, **model), {"draws": 1000, "tune": 200, "chains": 2, "seed": 1}
    prior = default_prior(sample.length)
    return sample, sample_breaks(sample, BreakPrior(2), log_pacf_prior=prior, nu=None, sigma_floor=1e-3, **options)


@pytest.fixture(scope="module")
def nile():
    return summarise_breaks(*fitted(bu.datasets.nile()))


def test_the_niles_break_has_strucchanges_date_and_the_size_of_the_fall_in_its_mean(nile):
    y, (found,) = bu.datasets.nile(), nile.likeliest.to_dict("records")
    assert found["date"] == nile.dates.idxmax() == 1899
    assert 1896 <= found["date_lower"] < 1899 < found["date_upper"] <= 1903  # inside strucchange's interval
    before, after = y.loc[:1898].mean(), y.loc[1899:].mean()
    # A third of the posterior sd of 35, for the uncertain date and the autocorrelation.
    assert found["shift"] == pytest.approx(after - before, abs=12)
    assert nile.fitted.loc[[1880, 1950], "estimate"].tolist() == pytest.approx([before, after], abs=12)
    assert nile.count.sum() == pytest.approx(1)
    assert nile.dates.sum() == pytest.approx(nile.count @ nile.count.index)


def test_it_says_what_becomes_of_rho_although_hardly_any_draw_lacks_a_break(nile):
    plain = bu.interval(bu.datasets.nile(), method="rlrt", order=1)
    assert nile.count[0] < 0.01
    assert nile.rho_without.estimate == pytest.approx(plain.estimate, abs=0.02)  # the prior leans a little towards 1
    assert nile.rho_with.upper < nile.rho_without.estimate
    assert nile.describe().startswith("A break is likely (probability > 0.99): most probably one break, at 1899. With")
    assert "1899" in repr(nile)


def test_a_bend_is_sized_per_period_and_the_fitted_mean_leaves_out_the_seasons():
    time, dates = np.arange(120), pd.period_range("1990Q1", periods=120, freq="Q")
    mean = 500 + 20 * time - 50 * np.maximum(time - 59, 0)
    y = pd.Series(mean + 10 * np.asarray(bu.simulate(bu.Design(root=0.3, n=120), seed=1)) + 80 * (time % 4 == 1), dates)
    found = summarise_breaks(*fitted(y, trend="ct", seasonal=True, exclude=["2010"]), 0.99)
    row = found.likeliest.loc[1]
    assert row["date_lower"] <= dates[60] <= row["date_upper"]
    assert row["slope_shift_lower"] < -50 < row["slope_shift_upper"] < -45
    assert np.abs(found.fitted["estimate"] - mean - 20).max() < 15  # the shocks' sd is 10, and the season's 80
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["likeliest"][0]["date"] == str(row["date"])


def test_without_a_single_break_among_the_draws_every_export_still_works():
    sample, draws = fitted(bu.simulate(bu.Design(root=0.5), seed=1))
    unbroken = draws["break_count"] == 0
    found = summarise_breaks(sample, {name: values[unbroken] for name, values in draws.items()})
    assert found.likeliest.empty
    assert found.rho_with is None
    assert "A break is unlikely (probability < 0.01)." in repr(found)
    assert found.to_dict()["dates"] == {}
    assert "tabular" in found.to_latex()


def test_the_table_and_the_plot_hold_the_summary(nile):
    frame, (above, below) = nile.to_frame(), nile.plot().axes
    assert list(frame) == ["date", "probability", "value", "mean", "mean_lower", "mean_upper"]
    assert frame.set_index("date").loc["1899", "probability"] == nile.dates[1899]
    assert np.array_equal(above.lines[1].get_ydata(), frame["mean"])
    assert max(below.collections[0].get_segments(), key=lambda bar: bar[1, 1])[1].tolist() == [1899, nile.dates[1899]]


def test_a_users_name_stays_text(awkward_name):
    found = summarise_breaks(*fitted(bu.datasets.nile().rename(awkward_name)))
    assert "<script>" not in found._repr_html_()
    found.plot().draw_without_rendering()
