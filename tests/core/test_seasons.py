"""Seasons follow the calendar: over holidays, nights off and changes of clocks."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import bayes_ur as bu
from bayes_ur.core.notes import codes
from bayes_ur.core.samples.derive import window
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.posterior.future import future_index, future_terms

pytestmark = pytest.mark.filterwarnings("ignore::bayes_ur.InferenceWarning")

TESTS = Path(__file__).parents[1]
QUICK = {"order": 1, "draws": 100, "tune": 100, "chains": 1, "seed": 1}
SUNDAY_TO_THURSDAY = pd.offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu")


def with_holidays(dates):
    return dates.drop(dates[17::29])


def office_hours(dates):
    days = pd.DatetimeIndex(dates.normalize().unique())
    return dates[(dates.day_of_week < 5) & (dates.hour >= 9) & (dates.hour < 16) & (dates.normalize() != days[9])]


def clock(start, periods, step, zone="Europe/London"):
    return pd.date_range(start, periods=periods, freq=step, tz=zone)


DAYS = with_holidays(pd.bdate_range("2021-01-04", periods=300))
HOURS = clock("2021-03-20", 400, "h")
# The dates, the argument `seasonal`, and each date's season as pandas tells it.
CALENDARS = {
    "working days": (DAYS, 5, "day_of_week"),
    "working days, as a week of seven": (DAYS, 7, "day_of_week"),
    "working days, from the dates": (DAYS, True, "day_of_week"),
    "working days, as periods": (DAYS.to_period("D"), 5, "day_of_week"),
    "Sunday to Thursday": (with_holidays(clock("2021-01-03", 300, SUNDAY_TO_THURSDAY, None)), 5, "day_of_week"),
    "every day but some": (with_holidays(clock("2021-01-03", 300, "D")), 7, "day_of_week"),
    "spring": (HOURS, 24, "hour"),
    "autumn": (clock("2021-10-30", 400, "h", "America/Chicago"), True, "hour"),
    "hours with some absent": (with_holidays(HOURS), 24, "hour"),
    "office hours": (office_hours(clock("2021-03-01", 1200, "h")), 7, "hour"),
    "office hours, as a day of 24": (office_hours(clock("2021-03-01", 1200, "h")), 24, "hour"),
    "four-hourly": (clock("2021-03-01", 300, "4h", None).tz_localize("Europe/London"), 6, "hour"),
}


def noise(n, rho=0.7, seed=0):
    return lfilter([1], [1, -rho], np.random.default_rng(seed).normal(size=n))


def pattern(seasons):
    return 8 * np.random.default_rng(1).normal(size=60)[np.asarray(seasons, int)]


@pytest.mark.parametrize(("dates", "seasonal", "field"), CALENDARS.values(), ids=CALENDARS)
def test_a_fixed_pattern_changes_nothing_and_is_carried_forward(dates, seasonal, field):
    past, coming = dates[:-3], dates[-3:]
    plain = pd.Series(noise(len(past)), past)
    y = plain + pattern(getattr(past, field))
    for method in ("ols", "rlrt"):
        one, other = (bu.interval(each, method=method, order=2, seasonal=seasonal) for each in (y, plain))
        assert one.pieces[0] == pytest.approx(other.pieces[0], abs=1e-4)  # the tolerance of the search for each end
    sample = make_sample(pd.Series(y - 0.999 * plain), order=1, seasonal=seasonal)
    assert sample.terms.seasons == getattr(past, field).nunique()
    assert future_index(past, 3).tolist() == coming.tolist()
    future = future_index(past, 60)
    # What is left of the noise has an sd of 0.0014.
    assert future_terms(sample, future, None) @ sample.removed == pytest.approx(
        pattern(getattr(future, field)), abs=0.01
    )
    assert np.nanmax(np.abs(window(sample, 40, 250).standardised * sample.scale)) < 0.02


@pytest.mark.parametrize("method", ["chr_wild", "grid_bootstrap", "andrews_chen"])
def test_the_simulated_intervals_ignore_the_pattern_too(method):
    plain = pd.Series(noise(120), DAYS[:120])
    one, other = (
        bu.interval(y, method=method, order=2, seasonal=5, seed=1)
        for y in (plain, plain + pattern(plain.index.day_of_week))
    )
    assert one.pieces[0] == pytest.approx(other.pieces[0], abs=1e-3)  # the same draws, and only rounding differs


@pytest.mark.parametrize("options", [{}, {"parametrisation": "regression"}, {"breaks": "auto"}])
def test_posteriors_and_their_forecasts(options, tmp_path):
    y = pd.Series(noise(len(DAYS)) + 20 * (DAYS.day_of_week == 0), DAYS)
    bu.fit(y, seasonal=5, **QUICK, **options).save(tmp_path / "fit.nc")
    post = bu.load(tmp_path / "fit.nc")
    # The posterior's sd is 0.04. With dummies by the row number, ρ is near 0.
    assert post.draws("rho").mean() == pytest.approx(bu.interval(y, order=1, seasonal=5).estimate, abs=0.1)
    forecast = post.forecast(10)["estimate"]
    assert ((forecast > 10) == (forecast.index.day_of_week == 0)).all()


def test_pooling_across_a_change_of_clocks():
    frame = pd.DataFrame({seed: noise(400, seed=seed) + pattern(HOURS.hour) for seed in range(3)}, HOURS)
    # Each series' ρ has an sd of 0.04. With dummies by the row number, ρ is near 0.
    assert bu.pool(frame, seasonal=24, **QUICK).to_frame()["estimate"].tolist() == pytest.approx([0.7] * 3, abs=0.16)


@pytest.mark.parametrize("zone", ["Europe/London", "America/Chicago", "Australia/Sydney"])
@pytest.mark.parametrize("spelling", ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S%z"])
def test_hours_in_a_file_keep_their_local_time(zone, spelling):
    hours = clock("2021-03-10", 700, "h", zone)
    text = pd.Series(noise(700), hours.strftime(spelling)).to_csv()
    sample = make_sample(bu.read_series(io.StringIO(text)), seasonal=24)
    assert sample.terms.season_numbers(700).tolist() == hours.hour.tolist()


def test_weeks_keep_their_place_in_the_year():
    weeks = pd.date_range("2001-01-05", periods=1000, freq="W-FRI")
    numbers = make_sample(pd.Series(noise(1000), weeks), seasonal=52).terms.season_numbers(1000)
    assert set(numbers[(weeks.month == 1) & (weeks.day > 1) & (weeks.day < 9)]) == {0}


def test_an_undated_series_keeps_its_seasons_where_a_gap_was_closed():
    sample = make_sample(np.where(np.arange(60) == 9, np.nan, noise(60)), seasonal=4, missing="drop")
    assert sample.terms.season_numbers(59).tolist() == (np.delete(np.arange(60), 9) % 4).tolist()


@pytest.mark.parametrize("name", ["working days", "spring", "office hours"])
def test_the_screens_name_the_seasons_and_no_other_cycle(name):
    dates, seasonal, field = CALENDARS[name]
    plain = pd.Series(noise(len(dates)), dates)
    y, cycles = plain + pattern(getattr(dates, field)), {"seasonal", "fixed_cycle", "unit_cycle"}
    assert codes(bu.compare(y, methods="rlrt").notes) & cycles == {"seasonal"}
    assert not codes(bu.compare(y, methods="rlrt", seasonal=seasonal).notes) & cycles
    assert not codes(bu.compare(plain, methods="rlrt").notes) & cycles


def test_results_that_were_saved_with_dummies_by_the_row_number_open_as_they_were():
    # The figures are those that the release which saved them gave.
    post = bu.load(TESTS / "data" / "posterior_format_2_seasons.nc")
    assert post.outliers().iloc[[17, 40, 61]].tolist() == pytest.approx([1.069210, 1.073010, 1.071636], abs=1e-6)
    assert post.forecast(6, seed=1)["estimate"].tolist() == pytest.approx(
        [-0.339901, 0.015552, 2.130141, 0.961753, -1.116568, 0.119839], abs=1e-6
    )
    for name, alone in (("1_seasons", [-0.0344, -0.1677, -0.2052]), ("2", [0.6517, 0.4374, 0.3421])):
        pooled = bu.load(TESTS / "pooling" / "data" / f"pool_format_{name}.nc")
        assert pooled.to_frame()["alone_estimate"].tolist() == pytest.approx(alone, abs=1e-4)
