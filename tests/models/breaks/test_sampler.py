"""The whole sampler against enumeration and quadrature. A tolerance is about four Monte Carlo errors."""

import runpy
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import bayes_ur as bu
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.breaks import chains
from bayes_ur.models.breaks.draws import break_means, flattened, watched
from bayes_ur.models.breaks.prior import BreakPrior
from bayes_ur.models.breaks.sampling import sample_breaks
from bayes_ur.models.breaks.unit_root import UnitRootEvidence
from bayes_ur.models.compatibility import arviz
from bayes_ur.models.laws import Beta, fixed
from tests import oracles
from tests.models.breaks.exact import default_prior, enumerate_breaks, first_pacf_nodes, reference_series
from tests.models.dense import prediction_errors

STUDENT = Beta(0, 20)


def arguments(sample, **changes):
    return {"log_pacf_prior": default_prior(sample.length), "nu": None, "sigma_floor": 1e-3, "seed": 1} | changes


def run(sample, max_breaks=2, draws=2000, **changes):
    options = {"tune": 300, "chains": 4, "draws": draws} | arguments(sample, **changes)
    return sample_breaks(sample, BreakPrior(max_breaks), **options)


def rho_of(draws):
    return 1 - (1 - draws["pacf"]).prod(axis=-1)


def shares(values, size):
    return np.bincount(values.ravel(), minlength=size)[:size] / (values.shape[0] * values.shape[1])


def assert_agree(draws, exact):
    # With 2,500 effective draws, a probability has an error of at most 0.01, and a mean one of 0.02 sd.
    assert rho_of(draws).mean() == pytest.approx(exact.rho, abs=0.08 * rho_of(draws).std())
    assert shares(draws["break_count"], len(exact.count)) == pytest.approx(exact.count, abs=0.03)
    assert shares(draws["break_position"], len(exact.dates)) == pytest.approx(exact.dates, abs=0.03)


def bump(n, height, seed):
    """A rise and a fall, which either break alone explains no better than a high ρ does."""
    return bu.simulate(bu.Design(root=0.3, n=n), seed=seed) + height * (abs(np.arange(n) - n / 2) < n / 6)


def test_the_nile_has_one_break_in_1899():
    sample = make_sample(bu.datasets.nile(), order=1)
    exact = enumerate_breaks(sample.values, oracles.terms(100, "c"), 2)
    # The figures of another enumeration, to their three decimals; strucchange dates the break to 1899 too.
    assert (exact.rho, exact.count[1], exact.dates[1899 - 1871]) == pytest.approx((0.189, 0.917, 0.760), abs=6e-4)
    assert_agree(run(sample), exact)


def test_the_real_interest_rate_has_two_breaks_where_strucchange_puts_them():
    sample = make_sample(reference_series("RealInt"), order=1)
    draws = run(sample)
    assert (rho_of(draws).mean(), np.mean(draws["break_count"] == 2)) == pytest.approx((0.128, 0.986), abs=0.01)
    likeliest = [np.bincount(dates).argmax() for dates in flattened(draws)["break_position"].T]
    assert [sample.label(position) for position in likeliest] == ["1972Q4", "1980Q4"]


def test_it_weighs_modes_that_compete_as_enumeration_does():
    sample = make_sample(bump(80, 2.2, 0), order=1)
    exact, draws = enumerate_breaks(sample.values, oracles.terms(80, "c"), 2), run(sample)
    assert min(exact.count[0], exact.count[2]) > 0.35 > 4 * exact.count[1]
    assert_agree(draws, exact)
    assert arviz.ess(watched(draws)[0]) > 2500
    without = exact.joint[:, 0] @ exact.pacf[:, 0] / exact.count[0]
    assert draws["rho_without_breaks"].mean() == pytest.approx(without, abs=0.08 * draws["rho_without_breaks"].std())


def test_three_breaks_in_a_trend_match_enumeration():
    y = bu.simulate(bu.Design(root=0.5, n=30, slope_shift=[2, -2]), seed=1)
    exact = enumerate_breaks(y, oracles.terms(30, "ct"), 3, (5.0, 0.5))
    assert exact.count.min() > 0.05
    assert_agree(run(make_sample(y, order=1, trend="ct"), 3), exact)


def test_order_two_with_gaps_seasons_and_a_regressor_matches_quadrature():
    x = np.random.default_rng(0).normal(size=44)
    y = bu.simulate(bu.Design(ar=(0.8, -0.3), n=44, level_shift=3), seed=2) + 2 * x
    y = np.where(np.isin(np.arange(44), [1, 20, 21, 22, 23, 24, 35]), np.nan, y)
    (first, first_weights), (second, second_weights) = first_pacf_nodes(24), oracles.gauss_legendre(-1, 1, 18)
    nodes, weights = np.array(list(product(first, second))), np.outer(first_weights, second_weights).ravel()
    exact = enumerate_breaks(y, np.column_stack([oracles.terms(44, "c", seasons=2), x]), 2, pacf=nodes, weights=weights)
    assert_agree(run(make_sample(y, order=2, seasonal=2, regressors=1e8 + 1e3 * x, missing="span")), exact)


def test_student_t_errors_match_quadrature_over_every_parameter():
    n, nu = 24, 3.0
    y = np.asarray(bu.simulate(bu.Design(root=0.2, n=n, errors="t3", level_shift=1.2), seed=3))
    sample, (pacf, weights) = make_sample(y, order=1), oracles.gauss_legendre(-0.6, 0.6, 8)
    # The levels of the two regimes and log σ, on grids that the trapezoid rule makes all but exact.
    levels = np.median(y) + np.linspace(-3, 3, 41)
    before, after, sigma = np.meshgrid(levels, levels, np.geomspace(0.2, 2, 13), indexing="ij", sparse=True)

    def likelihood(phi, date):
        u = y - np.where(np.arange(n) < date, before[..., None], after[..., None] if date < n else 0)
        errors = np.concatenate([u[..., :1] * np.sqrt(1 - phi**2), u[..., 1:] - phi * u[..., :-1]], axis=-1)
        shift = stats.norm.pdf(after - before, scale=5 * sigma) * (levels[1] - levels[0]) / 2 / 19 if date < n else 1
        kernel = (1 + (errors / sigma[..., None]) ** 2 / nu).prod(axis=-1) ** (-(nu + 1) / 2)
        return np.sum(kernel * np.sqrt(1 - phi**2) * shift / sigma**n)

    dates = [*range(3, 22), n]
    joint = np.array(
        [[weight * likelihood(phi, date) for date in dates] for phi, weight in zip(pacf, weights, strict=True)]
    )
    joint /= joint.sum()
    draws = run(sample, 1, log_pacf_prior=stats.uniform(-0.6, 1.2).logpdf, nu=fixed(nu))
    assert 0.2 < joint[:, -1].sum() < 0.8
    assert shares(draws["break_position"], n + 1)[dates] == pytest.approx(joint.sum(axis=0), abs=0.03)
    assert draws["pacf"].mean() == pytest.approx(pacf @ joint.sum(axis=1), abs=0.08 * draws["pacf"].std())


def test_every_chain_passes_between_a_break_and_one_huge_shock_at_a_unit_root():
    y = bu.simulate(bu.Design(root=0.5), seed=1) + 34 * (np.arange(100) > 40)
    draws = run(make_sample(y, order=1), nu=STUDENT)
    as_shock = (draws["break_position"] != 41).all(axis=-1)
    assert 0.1 < as_shock.mean() < 0.9
    assert (np.diff(as_shock).sum(axis=1) > 50).all()


@pytest.mark.parametrize("y", [bu.datasets.nile(), bu.simulate(bu.Design(root=0.95), seed=1)], ids=["nile", "near 1"])
def test_the_evidence_for_a_unit_root_matches_enumeration_even_where_no_draw_comes_near(y):
    sample, (nodes, weights) = make_sample(y, order=1), first_pacf_nodes(60)
    pacf = np.append(1 - 1e-7, nodes)[:, None]
    logs = enumerate_breaks(y, oracles.terms(100, "c"), 1, pacf=pacf, weights=np.ones(61)).log_curve
    curve, prior = np.exp(logs - logs[0]), np.exp(default_prior(100)(pacf)[:, 0])
    evidence = UnitRootEvidence(sample, BreakPrior(1), run(sample, 1, 500), **arguments(sample))
    for alternative in (stats.uniform(-1, 2), stats.beta(8, 1, -1, 2)):
        factor, error = evidence.bayes_factor(alternative.logpdf)
        assert error < 0.1 * factor
        # A further 2% for the interpolation of the curves.
        assert factor == pytest.approx(
            1 / (curve[1:] * alternative.pdf(nodes) @ weights), abs=4 * error + 0.02 * factor
        )
    expected = prior[0] / ((curve * prior)[1:] @ weights)
    assert evidence.density_at_one == pytest.approx(expected, rel=4 * error / factor + 0.02)


def test_the_draws_depend_on_the_seed_alone(monkeypatch):
    sample = make_sample(bu.datasets.nile(), trend="ct", exclude=[1913])
    first, other = (run(sample, draws=30, tune=20, nu=STUDENT, seed=seed) for seed in (1, 2))
    monkeypatch.setattr(chains, "_WORK", 5000)
    again = run(sample, draws=30, tune=20, nu=STUDENT, cores=2)
    assert all(np.array_equal(first[name], again[name]) for name in first)
    assert not np.array_equal(first["pacf"], other["pacf"])


def test_lp_is_the_log_density_of_the_draw_and_unused_columns_are_empty():
    sample = make_sample(bu.datasets.nile(), order=2, trend="ct", exclude=[1913, 1914])
    draws = flattened(run(sample, draws=50, nu=STUDENT), 40)
    used = np.arange(2) < draws["break_count"][:, None]
    assert np.array_equal(draws["break_position"] < 100, used)
    assert not draws["break_shift"][~used].any()
    series = np.tile(sample.standardised, (40, 1))
    series[:, ~sample.observed] = draws["gaps"]
    deviations = series - draws["terms"] @ sample.terms.matrix(100).T - break_means(draws, range(100))
    logs = default_prior(100)(draws["pacf"]).sum(axis=1) - np.log(draws["sigma"])
    logs += BreakPrior(2).log_set_probabilities(100)[draws["break_count"]]
    for name, sd in (("break_shift", 5), ("break_slope", 0.5)):
        logs += (used * stats.norm.logpdf(draws[name], scale=sd * draws["sigma"][:, None])).sum(axis=1)
    for row, (u, pacf) in enumerate(zip(deviations, draws["pacf"], strict=True)):
        errors, log_determinant = prediction_errors(u, pacf)
        logs[row] += log_determinant + stats.t.logpdf(errors, draws["nu"][row], scale=draws["sigma"][row]).sum()
    assert len(set(draws["break_count"])) > 1
    assert np.ptp(draws["lp"] - logs) < 1e-4  # the prior is interpolated


def test_a_wild_value_and_ties_leave_the_draws_finite_and_above_the_floor():
    wild = bu.datasets.nile().astype(float)
    wild[1950] = 1e12
    for y in (wild, np.repeat([1.0, 2.0, 1.5, 4.0, 3.75], 12)):
        draws = run(make_sample(y, order=1), draws=100, nu=STUDENT, sigma_floor=0.01)
        assert all(np.isfinite(values).all() for values in draws.values())
        assert draws["sigma"].min() >= 0.01


def test_the_watched_quantities_notice_chains_in_different_modes_and_not_a_sure_date():
    def r_hats(*dates):
        positions = np.repeat(np.array(dates)[:, None], 500, axis=1)
        draws = {"break_position": positions, "break_count": (positions < 100).sum(axis=-1)}
        return [arviz.rhat(values) for values in watched(draws)]

    assert max(r_hats([30, 100], [30, 100])) < 1.01
    assert max(r_hats([100, 100], [30, 60])) > 1.5
    assert max(r_hats([30, 60], [30, 80])) > 1.5


def test_ctrl_c_inside_compiled_code_is_still_ctrl_c(monkeypatch):
    def interrupted(*_):
        raise SystemError from KeyboardInterrupt()

    monkeypatch.setattr(chains, "run", interrupted)
    with pytest.raises(KeyboardInterrupt):
        run(make_sample(bu.datasets.nile()))


@pytest.mark.slow
def test_the_ranks_of_simulation_based_calibration_are_uniform():
    script = runpy.run_path(str(Path(__file__).parents[3] / "models" / "calibrate_breaks.py"))
    for name, counts in script["histograms"](3, "ct", 300).items():
        assert stats.chisquare(counts).pvalue > 0.001, name
