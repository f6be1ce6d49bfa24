"""Series that once got a confident wrong verdict, and their relatives. Each is built with a known fault."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import bayes_ur as bu
from bayes_ur.advice.remedies import with_remedies
from bayes_ur.core.notes import Doubt, codes
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.regression import least_squares
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.screens import waves
from bayes_ur.frequentist.screens.residual_checks import check_residuals
from bayes_ur.frequentist.screens.series import NOT_STATIONARY, quick_doubts, series_doubts, touching

E, T = np.random.default_rng(0).standard_normal(120), np.arange(120)
X = np.random.default_rng(1).standard_normal(120)
FAR = lfilter([1], [1, -0.8], np.r_[15, E[:99]])
INFLATION = np.cumsum(lfilter([1, -0.8], [1], E[:100]))


def ar(*polynomial):
    return lfilter([1], polynomial, E)


def wave(period):
    return 3 * np.sin(2 * np.pi * T / period + 1)


def gapped(y):
    return np.where(np.arange(len(y)) % 17 == 11, np.nan, y)


def doubts(y, **model):
    """Every doubt, the door's too, by code."""
    sample = make_sample(y, missing="span", trends=("n", "c", "ct", "ctt"), **model)
    return {
        note.code: note
        for note in (*sample.notes, *with_remedies(series_doubts(sample), sample))
        if isinstance(note, Doubt)
    }


CYCLES = {
    "explosive cycle": (ar(1, -1.2, 1.06), {}, "explosive_cycle", 6.6),
    "explosive cycle, at too low an order": (ar(1, -1.2, 1.06), {"order": 1}, "explosive_cycle", 6.6),
    "fast explosive cycle": (ar(1, -1.1, 1.21)[:60], {}, "explosive_cycle", 6),
    "root of −1.03": (ar(1, 1.03), {"order": 3}, "explosive_cycle", 2),
    "root of −1": (ar(1, 1), {}, "unit_cycle", 2),
    "root of −1, without a constant": (ar(1, 1), {"trend": "n"}, "unit_cycle", 2),
    "roots of 1 and −1": (ar(1, 0, -1), {}, "unit_cycle", 2),
    "seasonal unit roots": (ar(1, 1, 1, 1), {"seasonal": 4}, "unit_cycle", 4),
    "seasonal unit roots, with gaps": (gapped(ar(1, 1, 1, 1)), {"seasonal": 4}, "unit_cycle", 4),
    "unit cycle": (ar(1, -2 * np.cos(2 * np.pi / 10), 1), {}, "unit_cycle", 10),
    "sine": (3 * np.sin(2 * np.pi * T / 16) + E, {}, "fixed_cycle", 16),
    "sine, at order 1": (wave(16) + E, {"order": 1}, "fixed_cycle", 16),
    "sine, with gaps": (gapped(wave(16) + E), {}, "fixed_cycle", 16),
    "sine, with a regressor": (wave(16) + E + 9 * X, {"regressors": X}, "fixed_cycle", 16),
    "sine, on a trend": (wave(7.5) + E + T, {"trend": "ct"}, "fixed_cycle", 7.5),
    "sine, on a random walk": (wave(7) + E.cumsum(), {}, "fixed_cycle", 7),
    "sine, with breaks to be found": (wave(16) + E, {"breaks": "auto"}, "fixed_cycle", 16),
    "sine that many lags imitate": (wave(24) + E, {"order": 10}, "fixed_cycle", 24),
    "weak sine": (wave(16) / 2 + E, {}, "fixed_cycle", 16),
    "slow sine": (wave(40) + E, {}, "fixed_cycle", 40),
    "almost pure sine": (wave(23) + E / 30, {}, "fixed_cycle", 23),
    "zigzag": (wave(2) + E, {}, "fixed_cycle", 2),
    "every third period": (wave(3) + E, {}, "seasonal", 3),
    "every twelfth period": (2 * wave(12) + E, {}, "seasonal", 12),
}


@pytest.mark.parametrize(("y", "model", "code", "period"), CYCLES.values(), ids=CYCLES)
def test_a_cycle_that_lasts_is_named_once_with_its_period(y, model, code, period):
    found = doubts(y, **model)
    assert set(found) == {code}
    assert code in NOT_STATIONARY
    named = float(re.search(r"of (?:about )?([\d.]+)", found[code])[1])
    assert named == pytest.approx(period, rel=0.05)  # printed with two digits, from three cycles or more


def test_two_explosive_roots_give_a_rho_below_one():
    y = ar(*np.convolve([1, -1.15], [1, -1.25]))[:50]
    assert least_squares(make_sample(y)).rho < 1
    assert set(doubts(y)) & NOT_STATIONARY


def test_the_remedies_for_a_fixed_cycle_work():
    y, angle = wave(16) + E, 2 * np.pi * T / 16
    assert "seasonal=16" in doubts(y)["fixed_cycle"]
    assert not doubts(y, seasonal=16)
    assert not doubts(y, regressors={"sine": np.sin(angle), "cosine": np.cos(angle)})


@pytest.mark.parametrize("frequency", [0.2, 1.3, np.pi])
def test_the_scan_of_frequencies_is_least_squares(frequency):
    fit = least_squares(make_sample(gapped(wave(9) + E), trend="ct", missing="span"))
    turns = np.exp(-1j * frequency * fit.rows)[:, None]
    share = waves._explained(fit, np.vstack([fit.basis.T, fit.residuals]) @ turns, (turns**2).sum(axis=0))
    design = np.column_stack([fit.design, turns.real, turns.imag])
    left = fit.response - design @ np.linalg.lstsq(design, fit.response, rcond=1e-10)[0]
    assert share[0] == pytest.approx(1 - left @ left / (fit.residuals @ fit.residuals), abs=1e-6)  # a ridge of 1e-8


@pytest.mark.parametrize(
    ("y", "model", "side"),
    [
        (FAR, {}, "above"),
        (-FAR, {"order": 1}, "below"),
        (gapped(FAR), {}, "above"),
        (FAR + T[:100] / 3, {"trend": "ct"}, "above"),
        (FAR + 1e9 * X[:100], {"regressors": X[:100]}, "above"),
        (FAR + 20 * (T[:100] >= 60), {"breaks": [60]}, "above"),
        (lfilter([1], [1, -0.5], np.r_[40, E[:99]]), {}, "above"),
        (lfilter([1], [1, -1.3, 0.45], np.r_[25, E[:99]]), {}, "above"),
    ],
)
def test_a_far_start(y, model, side):
    found = doubts(y, **model)
    rival = {"likely_break"} if model.get("trend") == "ct" else set()  # the descent looks like a bend in the trend
    assert set(found) - rival == {"far_start"}
    assert side in found["far_start"]


def test_the_methods_that_are_free_of_the_start_are_right_where_rlrt_is_wrong():
    methods = ["rlrt", "grid_bootstrap", "chr", "aligned_wilcoxon"]
    assert [0.8 in bu.interval(FAR, method=method, seed=1) for method in methods] == [False, True, True, True]


@pytest.mark.parametrize(
    ("y", "model"),
    [
        (INFLATION, {}),
        (INFLATION, {"order": 1}),
        (INFLATION, {"trend": "n"}),
        (gapped(INFLATION), {}),
        (INFLATION + 5 * X[:100], {"regressors": X[:100]}),
        (np.log(bu.datasets.fred_md()["CPIAUCSL"]).diff(), {}),
    ],
)
def test_a_negative_moving_average(y, model):
    assert "moving_average" in doubts(y, **model)


def test_most_walks_with_a_negative_moving_average_are_caught():
    shocks = np.random.default_rng(2).standard_normal((60, 100))
    caught = ["moving_average" in doubts(y) for y in lfilter([1, -0.8], [1, -1], shocks)]
    assert np.mean(caught) > 0.7  # the manual's rate, less three standard errors


def test_enough_lags_need_no_warning_of_a_moving_average():
    assert "moving_average" not in doubts(np.cumsum(lfilter([1, -0.6], [1], E)), order=10)


def test_the_pandemic_drives_the_unemployment_rate_and_the_offered_exclusion_gives_the_quoted_answer():
    y = bu.datasets.fred_md()["UNRATE"]
    doubt = doubts(y)["influential_dates"]
    first, last = re.search(r'exclude=\[\("(.+?)", "(.+?)"\)\]', doubt).groups()
    assert "2020-02" <= first <= "2020-04" <= last <= "2020-12"
    whole, calm = bu.interval(y), bu.interval(y, exclude=[(first, last)])
    assert (whole.order, calm.order) == (3, 5)
    assert all(f"{each.format_pieces()} at order {each.order}" in doubt for each in (whole, calm))
    assert not doubts(y, exclude=[(first, last)])
    assert "2020-03 to 2020-05" in doubts(y[:"2020-05"])["influential_dates"]


@pytest.mark.parametrize("position", [0, 1, 2, 3, 60, 118, 119])
def test_a_recording_error_that_drives_the_estimate_is_named_wherever_it_is(position):
    y = pd.Series(ar(1, -0.9) + 30 * (position == T), index=1900 + T)
    found = doubts(y)
    assert f'exclude=["{1900 + position}"]' in found["influential_dates"]
    assert not {"far_start", "moving_average"} & set(found)


def test_a_volatile_era_is_not_a_few_dates():
    assert "influential_dates" not in doubts(bu.datasets.fred_md()["FEDFUNDS"].resample("Q").last())


def test_a_large_shock_is_no_cause_for_doubt():
    assert "influential_dates" not in doubts(np.cumsum(E + 12 * (T == 60)))


@pytest.mark.parametrize("order", [1, 3, 5])
@pytest.mark.parametrize("position", range(6))
def test_an_error_among_the_first_values_gets_its_own_date(order, position):
    checks = check_residuals(make_sample(ar(1, -0.95) + 12 * (position == T), order=order))
    assert (checks.additive_outliers, checks.large_shocks) == ((position,), ())


def test_errors_keep_their_dates_beside_gaps_regressors_and_breaks():
    y = gapped(ar(1, -0.95) + 12 * np.isin(T, [1, 30, 70]) + 1e8 * X + np.maximum(T - 49, 0) + 30 * (T >= 90))
    model = {"trend": "ct", "slope_breaks": [50], "breaks": [90], "regressors": X}
    assert check_residuals(make_sample(y, missing="span", **model)).additive_outliers == (1, 30, 70)  # 28 is a gap


def test_a_far_start_is_no_recording_error():
    assert not check_residuals(make_sample(FAR)).additive_outliers


@pytest.mark.parametrize(
    ("y", "model"),
    [
        (bu.datasets.nile(), {}),
        (bu.datasets.nile(), {"order": 1}),
        (0.3 * abs(T - 60) + ar(1, -0.5), {"trend": "ct"}),
        (E + 6 * (T < 13), {}),
        (E + 5 * (T < 60) + 60 * (T == 90), {}),
    ],
)
def test_a_break_is_named_first_and_not_taken_for_a_far_start(y, model):
    found = [doubt.code for doubt in series_doubts(make_sample(y, **model))]
    assert found[0] == "likely_break"
    assert "far_start" not in found
    assert not series_doubts(make_sample(y, breaks="auto", **model))


def test_known_terms_do_not_pass_for_faults():
    walk = E.cumsum()
    assert not doubts(walk + 5 * np.maximum(T - 59, 0), trend="ct", slope_breaks=[60])
    assert not doubts(walk + 40 * (T >= 60), breaks=[60])
    assert not doubts(walk + 5 * X.cumsum().cumsum(), regressors=X.cumsum().cumsum())


def test_a_twice_integrated_series_is_told_so_with_gaps_too():
    assert "twice_integrated" in doubts(gapped(E.cumsum().cumsum()), trend="ct")


def test_a_doubt_is_left_out_only_if_it_touches_no_method():
    sample = make_sample(FAR)
    assert not touching(series_doubts(sample), Traits.FREE_OF_START | Traits.RESISTS_TAILS)
    assert codes(touching(series_doubts(sample), Traits.FREE_OF_START, Traits.NONE)) == {"far_start"}
    assert codes(touching(quick_doubts(sample), Traits.NONE)) == {"far_start"}


@pytest.mark.parametrize("y", [FAR, INFLATION, wave(16) + E, ar(1, 1)])
@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_the_doubts_are_free_of_units(y, unit):
    assert doubts(unit * (y + 1000)) == doubts(y)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_no_series_that_passes_the_door_breaks_a_screen():
    rng, passed = np.random.default_rng(3), 0
    for _ in range(150):
        n = rng.choice([12, 26, 40, 90])
        shocks = rng.standard_t(rng.choice([1, 30]), n) * (rng.random(n) < rng.choice([0.1, 0.5, 1]))
        y = lfilter([1], [1, rng.choice([-1.2, -1, -0.5, 1])], shocks).round(rng.choice([0, 9]))
        y[rng.random(n) < rng.choice([0, 0.2])] = np.nan
        extra = rng.choice([{}, {}, {"seasonal": 4}, {"breaks": [n // 2]}, {"regressors": np.arange(n) == n // 3}])
        try:
            sample = make_sample(y, order=rng.choice([None, 1, 6, "aic"]), missing="span", **extra)
        except bu.InputError:
            continue
        passed += 1
        assert all(doubt.code and not re.search(r"\b(nan|inf)\b", doubt) for doubt in series_doubts(sample))
        checks = check_residuals(sample)
        assert sample.observed[[*checks.additive_outliers, *checks.large_shocks]].all()
    assert passed > 75


def warned(count, n, rho, trend):
    shocks = np.random.default_rng([n, round(100 * rho)]).standard_normal((count, n + 100))
    return sum(bool(doubts(y[100:], trend=trend)) for y in lfilter([1], [1, -rho], shocks))


def test_clean_series_stay_quiet():
    # At the promised 5%, more than 20 in 240 has a chance of 1%.
    assert sum(warned(40, n, rho, "c") for n in (50, 200) for rho in (0.5, 0.9, 1)) <= 20


@pytest.mark.slow
@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("rho", [0.5, 0.9, 1])
@pytest.mark.parametrize("n", [50, 200])
def test_clean_series_stay_quiet_in_every_cell(n, rho, trend):
    assert warned(500, n, rho, trend) <= 37  # at the promised 5%, more has a chance of 1%


@pytest.mark.parametrize("curvature", [0.01, -0.01])
def test_a_trend_that_bends_is_told_of_the_quadratic_one_which_gives_the_quoted_answer(curvature):
    y = bu.simulate(bu.Design(root=0.9, curvature=curvature), seed=1)
    doubt = doubts(y, trend="ct", order=3)["bent_trend"]
    assert (doubt.facts["rises"], 'trend="ctt"' in doubt) == (curvature > 0, True)
    assert doubt.facts["rho"] == bu.interval(y, trend="ctt", order=3).estimate
    assert not doubts(y, trend="ctt")
