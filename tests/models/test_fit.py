import os
import subprocess
import sys
import warnings

import numpy as np
import pytest
from scipy.stats import chisquare

import bayes_ur as bu
from bayes_ur.core.notes import codes
from bayes_ur.models.compatibility import arviz as az
from bayes_ur.models.engines import engine_for
from models import calibrate, replicate_lucas
from tests import oracles
from tests.models import dense

SERIES = list(bu.datasets.nelson_plosser())
QUICK = {"draws": 500, "tune": 300, "seed": 1}


@pytest.mark.parametrize("name", SERIES)
def test_matches_an_independent_gibbs_sampler(name, nelson_plosser, posterior_reference):
    post, reference = bu.fit(nelson_plosser[name], order=3, trend="ct", seed=1), posterior_reference.loc[name]
    # The reference is good to 0.002 in ρ, 0.3 in ν and 10% in the Bayes factor, and our own error comes on top.
    assert post.draws("rho").mean() == pytest.approx(reference.pacf_rho_mean, abs=0.005)
    assert post.draws("rho").std() == pytest.approx(reference.pacf_rho_sd, abs=0.005)
    assert post.draws("nu").mean() == pytest.approx(reference.pacf_nu_mean, abs=0.6)
    # Ours is usually 2%, but in about one run of 60 a draw very near 1 dominates, and the reported error says so.
    test, expected = post.unit_root(), reference.pacf_bayes_factor
    assert test.bayes_factor == pytest.approx(expected, abs=np.hypot(0.2 * expected, 4 * test.bayes_factor_error))
    assert float(az.rhat(post.idata, var_names=["rho"])["rho"]) <= post.diagnostics.r_hat <= 1.01
    assert post.diagnostics.ess_bulk >= 400
    assert post.diagnostics.divergences <= 10
    assert ("explosive" in codes(post.notes)) == (name == "bond_yield")


@pytest.mark.parametrize("name", SERIES)
def test_the_regression_replicates_lucas(name):
    row = replicate_lucas.replicate(name, draws=2500)
    assert row["student"] == pytest.approx(row["student_paper"], abs=0.007)  # his importance sampler has its own error
    assert row["gaussian"] == pytest.approx(row["least_squares"], abs=0.003)  # four errors at sd 0.07 and ESS 10,000
    assert row["nu"] == pytest.approx(row["nu_gibbs"], abs=0.6)  # the reference is good to 0.3


def test_the_gaussian_posterior_matches_quadrature(real_gnp):
    post = bu.fit(real_gnp, order=2, trend="ct", likelihood="gaussian", seed=1)
    # Quadrature of the restricted likelihood gives these; the tolerance is four Monte Carlo errors.
    assert (post.draws("rho").mean(), post.draws("rho").std()) == pytest.approx((0.8685, 0.0566), abs=0.0027)
    assert post.unit_root().bayes_factor == pytest.approx(3.23, rel=0.05)


def test_the_gaussian_posterior_with_a_break_matches_quadrature():
    y = bu.simulate(bu.Design(root=0.6, n=200), seed=2) + 5 / 0.8 * (np.arange(200) >= 100)
    nodes, weights = oracles.gauss_legendre(0, 1, 50)
    weights = weights * dense.gaussian_quadrature(y, oracles.terms(200, "c", [100]), nodes)[:, 0]
    mean = np.average(nodes, weights=weights)
    sd = np.average((nodes - mean) ** 2, weights=weights) ** 0.5
    post = bu.fit(y, order=1, breaks=[100], likelihood="gaussian", seed=1)
    # Four Monte Carlo errors at sd 0.06 and ESS 8,000; the shift's posterior sd is 0.35.
    assert (post.draws("rho").mean(), post.draws("rho").std()) == pytest.approx((mean, sd), abs=0.003)
    assert post.draws("shift").mean() == pytest.approx(5 / 0.8, abs=1)


@pytest.mark.parametrize("parametrisation", ["pacf", "regression"])
@pytest.mark.parametrize(("factor", "offset", "slope"), [(1e12, 0, 0), (1e-12, 0, 0), (1, 5e7, 0), (-3, 7, 0.4)])
def test_units_and_a_line_change_nothing(real_gnp, parametrisation, factor, offset, slope):
    options = {"order": 2, "trend": "ct", "parametrisation": parametrisation, **QUICK}
    plain = bu.fit(real_gnp, **options)
    moved = bu.fit(factor * real_gnp + offset + slope * np.arange(80), **options)
    # Four Monte Carlo errors of a difference, at ESS 1,000.
    assert moved.draws("rho").mean() == pytest.approx(plain.draws("rho").mean(), abs=0.01)
    assert moved.draws("sigma").mean() == pytest.approx(abs(factor) * plain.draws("sigma").mean(), rel=0.04)
    assert moved.outliers().to_numpy() == pytest.approx(plain.outliers().to_numpy(), abs=0.05)


def test_the_seed_alone_fixes_the_draws(real_gnp):
    fresh = bu.fit(real_gnp, draws=100, cores=1)
    assert np.array_equal(fresh.draws("rho"), bu.fit(real_gnp, draws=100, cores=2, seed=fresh.seed).draws("rho"))
    assert not np.array_equal(fresh.draws("rho"), bu.fit(real_gnp, draws=100, seed=fresh.seed + 1).draws("rho"))


def test_nutpie_reports_the_kernels_density_at_its_draws(real_gnp):
    post = bu.fit(real_gnp, order=2, trend="ct", **QUICK)
    layout = engine_for(post._sample, post._specification, post.sigma_floor).layout
    values = layout.evaluate(layout.points(post._draws))[0]
    assert post.idata["sample_stats"]["lp"].to_numpy().ravel() == pytest.approx(values, abs=1e-6)  # rounding only


def test_a_later_process_compiles_nothing_and_shows_no_progress_in_a_pipe(real_gnp):
    bu.fit(real_gnp, **QUICK)
    script = "import bayes_ur as bu; bu.fit(bu.datasets.nelson_plosser().real_wages, order=5, trend='ct', nu_max=9)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=os.environ)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_progress_follows_the_draws_and_changes_none(capsys):
    y = bu.simulate(bu.Design(root=0.9, n=300), seed=1)
    quiet = bu.fit(y, draws=25_000, chains=2, seed=1)
    capsys.readouterr()
    watched = bu.fit(y, draws=25_000, chains=2, cores=1, seed=1, progress=True)
    assert "Sampling: 5 of 100" in capsys.readouterr().err
    assert np.array_equal(quiet.draws("rho"), watched.draws("rho"))


def test_a_short_run_says_what_is_wrong_and_what_to_do(real_gnp):
    with pytest.warns(bu.InferenceWarning, match="bulk ESS.*Raise draws"):
        post = bu.fit(real_gnp, trend="ct", draws=30, chains=1, seed=1)
    assert any("Raise draws" in note for note in post.interval().notes)
    with pytest.warns(bu.InferenceWarning, match="diverged.*target_accept"):
        bu.fit(real_gnp, trend="ct", target_accept=0.05, **QUICK)


def test_a_policy_rate_draws_a_warning_that_names_its_ties():
    rng = np.random.default_rng(4)
    rate = 5 + 0.25 * np.cumsum(rng.choice([-1, 1], 240) * (rng.random(240) < 0.2))
    with pytest.warns(bu.InferenceWarning, match=r"ties: \d+ of its 239 changes.*lower bound.*Use rlrt"):
        bu.fit(rate, order=1, **QUICK)
    stepped = bu.fit(rate, order=1, resolution=0.25, **QUICK)
    assert stepped.draws("sigma").min() >= stepped.sigma_floor == pytest.approx(0.25 / np.sqrt(12))


@pytest.mark.parametrize(
    ("design", "words"), [(bu.Design(root=1.05), "looks explosive"), (bu.Design(ar=(2, -1)), "twice integrated")]
)
def test_data_beyond_a_unit_root_draw_a_warning(design, words):
    y = bu.simulate(design, seed=1)
    with pytest.warns(bu.InferenceWarning, match=words):
        bu.fit(y, **QUICK)
    with pytest.warns(bu.InferenceWarning, match=words):
        bu.compare(y, methods=["rlrt"])


def test_skewed_shocks_draw_a_warning_unless_a_trend_takes_them_up():
    y = bu.simulate(bu.Design(root=1, errors="lognormal"), seed=0)
    with pytest.warns(bu.InferenceWarning, match="skewed.*drift"):
        assert 1 not in bu.interval(y, method="bayes", **QUICK)
    with_trend = bu.interval(y, method="bayes", trend="ct", **QUICK)
    assert 1 in with_trend
    assert not any("skewed" in note for note in with_trend.notes)


@pytest.mark.parametrize("order", [1, 3])
def test_awkward_series_sample_cleanly(order):
    far_start = bu.simulate(bu.Design(root=0.5), seed=1) + 50 / np.sqrt(0.75) * 0.5 ** np.arange(100)
    for y, rho in ((far_start, 0.5), (bu.simulate(bu.Design(root=0.99, n=50), seed=1), 0.99)):
        post = bu.fit(y, order=order, seed=1)
        assert rho in post.interval(0.99)
        assert not codes(post.notes) & {"r_hat", "ess", "divergences", "depth"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"likelihood": "student"}, "Did you mean 'student_t'"),
        ({"nu_max": 0}, "nu_max must be"),
        ({"nu_max": 5, "nu_prior": bu.priors.GammaNu()}, "not both"),
        ({"nu_prior": bu.priors.UniformPacf()}, "prior for ν"),
        ({"likelihood": "gaussian", "nu_max": 5}, "no ν"),
        ({"parametrisation": "regression", "pacf_prior": bu.priors.UniformPacf(0)}, "flat prior"),
        ({"parametrisation": "regression", "breaks": [1987]}, "between breaks"),
        ({"resolution": -1}, "resolution"),
        ({"draws": 2.5}, "draws"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_options_are_refused(real_gnp, options, words):
    with pytest.raises(bu.InputError, match=words):
        bu.fit(real_gnp, **options)


def test_bad_series_are_refused_before_anything_is_compiled(tmp_path):
    script = """if True:
        import sys, bayes_ur as bu
        for y in ([1.0] * 50, range(50), [1, float("inf")] * 25, ["a"] * 50, [1, 3, 2], [[1, 2]] * 50):
            try:
                bu.fit(y)
            except bu.InputError:
                print("refused")
        assert "pymc" not in sys.modules
    """
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=cold, check=True)
    assert done.stdout.split() == ["refused"] * 6
    assert not list(tmp_path.rglob("*.nbc"))


@pytest.mark.slow
def test_ranks_of_the_truth_are_uniform():
    with warnings.catch_warnings(action="ignore"):
        found = np.concatenate([calibrate.ranks(order, 300)[0] for order in (1, 3)])
    assert min(chisquare(calibrate.histogram(column)).pvalue for column in found.T) > 0.005  # one false alarm in 100
