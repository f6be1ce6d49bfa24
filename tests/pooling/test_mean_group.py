"""The mean-group interval against a literal simulation, and the choice between it and the posterior."""

import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg

import bayes_ur as bu
from bayes_ur.core.notes import codes
from bayes_ur.core.regression import least_squares
from bayes_ur.pooling.mean_group import mean_group_interval, mean_group_test
from bayes_ur.pooling.panel import make_panel
from bayes_ur.pooling.resampling import mean_errors

RATES = Path(__file__).parents[3] / "shared" / "data" / "applied" / "real_exchange_rates.csv"


def group(frame, level=0.95, **options):
    return mean_group_interval(make_panel(frame, **options), level, seed=1)


def literal_share_below(frame, rho, resamples):
    """The share of simulated AR(2) panels at `rho` whose mean estimate lies below the observed one."""

    def regress(response, *columns):
        design = np.stack([np.ones_like(response), *columns], axis=-1)
        coefficients = np.linalg.solve(design.mT @ design, design.mT @ response[..., None])
        return coefficients[..., -1, 0], response - (design @ coefficients)[..., 0]

    def free(y):
        return regress(y[..., 2:], np.diff(y)[..., :-1], y[..., 1:-1])

    y, rng = (frame - frame.mean()).to_numpy().T, np.random.default_rng(7)
    (estimates, residuals), rows = free(y), y.shape[1] - 2
    short_run = regress(y[:, 2:] - rho * y[:, 1:-1], np.diff(y)[:, :-1])[0][:, None]
    shocks = residuals[:, rng.integers(rows, size=(resamples, rows))] * rng.choice([-1, 1], (resamples, rows))
    paths = np.repeat(y[:, None], resamples, axis=1)
    for t in range(rows):
        level = rho * paths[..., t + 1] + short_run * (paths[..., t + 1] - paths[..., t])
        paths[..., t + 2] = level + shocks[..., t] * math.sqrt(rows / (rows - 3))
    return np.mean(free(paths)[0].mean(axis=0) < estimates.mean())


def test_the_ends_and_the_estimate_are_those_of_a_literal_simulation(simulated):
    frame = simulated([0.6, 0.7, 0.8, 0.7], n=50).ewm(alpha=0.7).mean()
    found = group(frame, level=0.8, order=2)
    for rho, share in ((found.lower, 0.9), (found.estimate, 0.5), (found.upper, 0.1)):
        error = math.sqrt(share * (1 - share) * (1 / 1999 + 1 / 4000))  # of the two simulations
        assert literal_share_below(frame, rho, 4000) == pytest.approx(share, abs=4 * error)


def test_the_statistic_is_the_mean_of_statsmodels_estimates(frame):
    fits = [AutoReg(frame[name].to_numpy(), 2, trend="ct").fit().params[2:].sum() for name in frame]
    assert mean_group_test(make_panel(frame, order=2, trend="ct"), 1).statistic == pytest.approx(np.mean(fits))


def test_series_with_the_same_shocks_have_the_dickey_fuller_law(simulated):
    test = mean_group_test(make_panel(simulated([1] * 3, n=500, correlation=0.995), order=1), 1)
    # Fuller's table has −14.0 for n(ρ − 1). That quantile of 1,999 draws has a standard error of 0.4.
    assert 499 * (test.critical_values[0.05] - 1) == pytest.approx(-14.0, abs=1.6)


def test_a_ragged_panel_keeps_the_correlation_of_its_shocks(simulated):
    """Series with nearly the same shocks, of which all but one start late, are worth hardly more than one series."""
    frame = simulated([0.5] * 6, n=200, correlation=0.99)
    frame.iloc[:100, 1:] = frame.iloc[150] = np.nan
    panel = make_panel(frame, order=1)
    spread = mean_errors(panel, np.array([0.5]), 999, 1).std()
    # The long series adds 100 dates of its own. The estimates' variance is (1 − ρ²)/n, to about a tenth at this size.
    assert spread == pytest.approx(math.sqrt(0.75 / 100) * math.hypot(5 + 0.5, 0.5) / 6, rel=0.15)


def test_it_does_not_depend_on_the_units_or_on_the_terms_coefficients(frame):
    time, other = np.arange(100), pd.Series(np.random.default_rng(5).normal(size=100), frame.index, name="x")
    terms = {"trend": "ct", "breaks": [1950], "slope_breaks": [1930], "seasonal": 2, "regressors": other}
    mean = 30 * (time >= 50) + 0.5 * time + np.maximum(time - 29, 0) + 20 * (time % 2) + 9 * other + 99 * (time == 70)
    first = group(frame, order=2, exclude=[1970], **terms)
    second = group(frame.add(mean, axis=0) * np.arange(1, 9), order=2, exclude=[1970], **terms)
    assert (first.lower, first.upper) == pytest.approx((second.lower, second.upper))
    assert first.lower < first.estimate < 1


def test_the_half_life_is_that_of_the_mean_coefficients():
    shocks = np.random.default_rng(0).normal(size=(600, 10))
    life = group(lfilter([1], [1, -1.2, 0.35], shocks, axis=0), order=2).half_life
    response = lfilter([1], [1, -1.2, 0.35], np.eye(1, 30)[0])
    after = int(np.argmax(response <= 0.5))
    truth = np.interp(0.5, response[[after, after - 1]], [after, after - 1])
    assert life.estimate == pytest.approx(truth, abs=life.upper - life.lower)  # which is four standard errors
    assert life.upper - life.lower < 0.2 * truth


def test_the_test_and_the_interval_agree_about_a_unit_root(simulated):
    panels = [make_panel(simulated([root] * 4, n=60, seed=3), order=2) for root in (0.7, 0.9, 1)]
    holds = [1 in mean_group_interval(panel, 0.9, 1) for panel in panels]
    assert holds == [not mean_group_test(panel, 1).rejects(0.05) for panel in panels]
    assert (holds[0], holds[-1]) == (False, True)


@pytest.mark.slow
@pytest.mark.parametrize("correlation", [0, 0.6])
def test_the_test_keeps_its_size_at_the_default_order(simulated, correlation):
    panels = (make_panel(simulated([1] * 16, n=48, correlation=correlation, seed=seed)) for seed in range(400))
    size = np.mean([mean_group_test(panel, seed).rejects() for seed, panel in enumerate(panels)])
    assert size == pytest.approx(0.05, abs=0.044)  # four binomial standard errors


def test_explosive_series_stop_at_one_with_a_doubt(simulated):
    found = group(simulated([1.015] * 4, correlation=0), order=2)
    assert (found.pieces, codes(found.notes)) == (((1, 1),), {"above_unit_root"})


def test_a_series_too_short_for_its_own_estimate_is_left_out_by_name(frame):
    panel = make_panel(frame.assign(brief=frame["A"].iloc[:6] ** 2), order=1)
    found = mean_group_interval(panel, 0.95, 1)
    assert least_squares(panel.samples[-1]).degrees_of_freedom == 3
    assert found.pieces == group(frame, order=1).pieces
    assert "brief" in found.notes[0]


@pytest.mark.skipif(not RATES.exists(), reason="the data may not be redistributed")
def test_real_exchange_rates_return_to_their_means():
    found = group(pd.read_csv(RATES, index_col=0).loc[1973:], order=2)
    # An independent prototype gave these from 299 resamples, which leaves an end a standard error of 0.012.
    assert (found.estimate, found.lower, found.upper) == pytest.approx((0.75, 0.61, 0.87), abs=0.048)


def test_the_posterior_is_recommended_where_its_model_holds(pooled):
    assert pooled.recommended == pooled.interval()
    assert pooled.mean_group.upper - pooled.mean_group.lower > pooled.interval().upper - pooled.interval().lower
    assert pooled.test().rejects(0.01)
    assert "every series" in repr(pooled.test())


@pytest.fixture(scope="module")
def study(simulated, quick):
    """Of a panel in long form, whose common part fades much faster than the rest."""
    frame = simulated([0.98] * 8, correlation=0).add(4 * simulated([0.3], seed=1)["A"], axis=0)
    return bu.sensitivity(frame.stack(), priors=[bu.priors.PoolPrior()], **quick)


@pytest.fixture(scope="module")
def conflicting(study):
    return study.posteriors[0]


def test_a_study_of_priors_leads_with_the_mean_group_in_a_conflict(study, conflicting):
    assert repr(study).index(conflicting.mean_group.format_pieces()) < repr(study).index("typical ρ")


def test_the_mean_group_is_recommended_in_a_conflict_at_any_level(conflicting):
    assert "conflict" in codes(conflicting.notes)
    for pooled in (conflicting, conflicting.at_level(0.8)):
        assert (pooled.recommended.pieces, pooled.recommended.level) == (pooled.mean_group.pieces, pooled.level)
        assert pooled.recommended.notes[0].code == "recommended"
        assert pooled.recommended.half_life == pooled.mean_group.half_life


def test_the_mean_group_is_recommended_where_a_second_factor_remains(simulated, quick):
    pooled = bu.pool(simulated([0.8] * 12, groups=2), **quick)
    assert "remaining_correlation" in codes(pooled.notes)
    assert pooled.recommended.method == "mean_group"


def test_every_view_leads_with_the_recommended_interval(conflicting, tmp_path):
    answer = conflicting.recommended
    ends = [found.format_pieces().strip("[]") for found in (answer, conflicting.interval())]
    bu.write_report(conflicting, tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    for text in (repr(conflicting), conflicting._repr_html_(), conflicting.to_latex(), page):
        assert text.index(ends[0]) < text.index(ends[1])
    assert page.index(ends[0]) < page.index("Warning:")
    assert page.count("Pooled persistence") == 1
    record, row = json.loads(json.dumps(conflicting.to_dict())), conflicting.to_frame().iloc[0]
    assert record["recommended"]["lower"] == row["recommended_lower"] == row["mean_group_lower"] == answer.lower
    assert record["mean_group"]["test"]["pvalue"] == row["mean_group_pvalue"] == conflicting.test().pvalue
    band = conflicting.plot().axes[0].patches[0]
    assert (band.get_x(), band.get_x() + band.get_width()) == pytest.approx(answer.pieces[0])


def test_a_short_wide_panel_is_pooled_at_an_order_that_it_can_bear(quick, tmp_path):
    long = pd.DataFrame(np.random.default_rng(0).normal(size=(6, 65)), range(2010, 2016)).stack()
    pooled = bu.pool(long, **quick | {"order": None})
    assert (len(pooled), pooled.order, pooled.recommended.method) == (65, 1, "pool")
    assert abs(pooled.recommended.estimate) < 0.35  # four of its standard errors of 0.085
    assert (pooled.mean_group.status, pooled.test().status, pooled.alone["0"].status) == ("failed",) * 3
    assert "too short" in pooled.mean_group.notes[-1]
    assert "nan" not in repr(pooled) + pooled.to_latex()
    assert pooled.plot().axes
    pooled.save(tmp_path / "short.nc")
    assert repr(bu.load(tmp_path / "short.nc")) == repr(pooled)
