"""Distributions of PyMC and SciPy as priors, against the package's own priors of the same law."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pymc as pm
import pytest
from numba.core import event
from scipy import stats

import bayes_ur as bu
from bayes_ur import priors
from bayes_ur.core.notes import codes
from bayes_ur.models.compatibility import arviz
from bayes_ur.monte_carlo.fingerprint import fingerprint
from tests.models import kernels

Y = pd.Series(
    bu.simulate(bu.Design(root=0.85, n=60, errors="t3"), seed=1), pd.period_range("1990Q1", periods=60, freq="Q")
)
FEW = {"order": 1, "draws": 20, "tune": 100, "chains": 1, "seed": 1}
TABLE_ERROR = 3e-4  # of a log density at its peak, and again for each factor e below it


def error_of_mean(post, name):
    return float(np.squeeze(arviz.mcse(post.idata["posterior"][name].to_numpy())))


@pytest.mark.parametrize(
    ("kind", "given", "same"),
    [
        ("nu", pm.Gamma.dist(2, 0.1), stats.gamma(2, scale=10)),
        ("nu", pm.HalfCauchy.dist(5), stats.halfcauchy(scale=5)),
        ("nu", pm.Exponential.dist(0.1) + 2, stats.expon(2, 10)),
        ("nu", pm.Truncated.dist(pm.Gamma.dist(2, 0.1), lower=3, upper=40), stats.gamma(2, scale=10)),
        ("nu", stats.norm(5, 10), stats.norm(5, 10)),
        ("rho", pm.Beta.dist(0.5, 0.5), stats.beta(0.5, 0.5)),
        ("rho", pm.Normal.dist(0.9, 0.002), stats.norm(0.9, 0.002)),
        ("rho", pm.Uniform.dist(0.2, 0.7), stats.uniform(0.2, 0.5)),
        ("rho", stats.triang(0.8), stats.triang(0.8)),
    ],
)
def test_the_table_is_the_distribution_cut_to_the_range(kind, given, same):
    law = priors.NuDistribution(given).law if kind == "nu" else priors.RhoDistribution(given).persistence(1, 60).law
    below, mass = same.cdf(law.lower), np.diff(same.cdf([law.lower, law.upper]))
    shares = np.linspace(0.001, 0.999, 101)
    x, tolerance = same.ppf(below + shares * mass), 8 * TABLE_ERROR  # these lie within e⁷ of the peak
    assert law.log_density(x) == pytest.approx(same.logpdf(x) - np.log(mass), abs=tolerance)
    assert law.mass_near_top(law.upper - x) == pytest.approx(1 - shares, rel=tolerance)
    assert (same.cdf(law.quantile(shares)) - below) / mass == pytest.approx(shares, abs=TABLE_ERROR)


@pytest.mark.parametrize(
    ("given", "ends", "at_top"),
    [
        (stats.beta(8, 1), (0, 1), 8),
        (pm.Beta.dist(8, 1.1), (0, 1), 0),
        (pm.Beta.dist(8, 0.9), (0, 1), np.inf),
        (pm.Uniform.dist(-3, 0.75), (-1, 0.75), 1 / 1.75),
    ],
)
def test_the_ends_are_exact(given, ends, at_top):
    law = priors.RhoDistribution(given).persistence(1, 60).law
    assert (law.lower, law.upper) == ends
    assert np.exp(law.log_density(law.upper)) == pytest.approx(at_top, rel=2 * TABLE_ERROR)


@pytest.mark.skipif(not hasattr(stats, "Normal"), reason="SciPy has had this kind since version 1.15.")
def test_scipys_newer_kind_of_distribution_serves_too():
    new, old = (
        priors.RhoDistribution(each).distribution for each in (stats.Normal(mu=0.8, sigma=0.1), stats.norm(0.8, 0.1))
    )
    assert new.logs == pytest.approx(old.logs)


@pytest.mark.parametrize(
    ("keyword", "given", "cause"),
    [
        ("nu_prior", pm.Poisson.dist(5), "discrete"),
        ("nu_prior", stats.poisson(5), "discrete"),
        ("rho_prior", pm.Censored.dist(pm.Normal.dist(0.9, 0.1), lower=None, upper=1), "single values"),
        ("rho_prior", pm.Normal.dist([0.5, 0.9]), "several dimensions"),
        ("rho_prior", pm.Dirichlet.dist([1, 1]), "several dimensions"),
        ("rho_prior", stats.norm([0.5, 0.9]), "several dimensions"),
        ("rho_prior", stats.multivariate_normal([0, 0]), "several dimensions"),
        ("rho_prior", stats.norm(5, 1), "next to no mass"),
        ("rho_prior", pm.Uniform.dist(2, 3), "next to no mass"),
        ("nu_prior", stats.norm(-10, 1), "next to no mass"),
        ("rho_prior", stats.beta, "without values"),
        ("rho_prior", pm.Beta, "without values"),
        ("rho_prior", stats.beta(-1, 2), "does not allow"),
        ("nu_prior", pm.Gamma.dist(-1, 2), "does not allow"),
        ("nu_prior", pm.Gamma.dist(pm.Exponential.dist(1), 2), "random themselves"),
        ("rho_prior", stats.norm(0.9, 1e-5), "too narrow"),
        ("rho_prior", stats.beta(2, 0.05), "rounding error of 1"),
        ("rho_prior", stats.rv_histogram(([1, 0, 1], [0, 0.25, 0.5, 0.75])), "gap"),
        ("rho_prior", priors.UniformPacf(), "goes into pacf_prior"),
        ("pacf_prior", stats.beta(8, 2), "goes into rho_prior"),
        ("nu_prior", 4, "must be a distribution"),
    ],
)
def test_what_cannot_be_a_prior_is_refused_by_its_cause(keyword, given, cause):
    with pytest.raises(bu.InputError, match=cause):
        bu.fit(Y, **{keyword: given})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"pacf_prior": priors.UniformPacf()}, "not both"),
        ({"parametrisation": "regression"}, "flat prior"),
        ({"breaks": "auto"}, "one lag at a time"),
        ({"robust": True, "nu_prior": stats.uniform(0.5, 1)}, "at least 2"),
    ],
)
def test_a_model_that_cannot_take_the_prior_says_why(options, cause):
    with pytest.raises(bu.InputError, match=cause):
        bu.fit(Y, rho_prior=stats.beta(8, 2), **options)


@pytest.mark.parametrize("parts", [{}, {"parametrisation": "regression"}, {"robust": True}], ids=str)
def test_the_kernels_density_is_that_of_our_own_priors_and_nothing_is_compiled(parts):
    own, given = {"nu_prior": priors.GammaNu()}, {"nu_prior": pm.Gamma.dist(2, 0.1)}
    if parts.get("robust"):
        own, given = own | {"pacf_prior": priors.BetaRho(8, 2)}, given | {"rho_prior": stats.beta(8, 2)}
    _, _, ours, points = kernels.prepare(Y, {"order": 2}, parts | own, count=50, spread=0.5)
    expected = ours.evaluate(points)[0]
    theirs = kernels.prepare(Y, {"order": 2}, parts | given)[2]
    with event.install_recorder("numba:run_pass") as compiling:
        found = theirs.evaluate(points)[0]
    assert np.ptp(found - expected) < 20 * TABLE_ERROR  # two tables, within e⁹ of their peaks
    assert not compiling.buffer


@pytest.mark.parametrize(
    ("terms", "given", "own"),
    [
        (
            {"order": 2},
            {"nu_prior": pm.Gamma.dist(2, 0.1), "rho_prior": stats.beta(8, 1)},
            {"nu_prior": priors.GammaNu(), "pacf_prior": priors.BetaRho(8, 1)},
        ),
        (
            {"order": 1, "breaks": "auto", "max_breaks": 1},
            {"nu_prior": stats.expon(scale=2)},
            {"nu_prior": priors.ExponentialNu(2)},
        ),
    ],
    ids=["NUTS", "unknown breaks"],
)
def test_the_posterior_and_its_bayes_factor_are_those_under_our_own_priors(terms, given, own):
    theirs, ours = (bu.fit(Y, **terms, **options, draws=700, seed=1) for options in (given, own))
    for name in ("rho", "nu"):
        error = np.hypot(error_of_mean(theirs, name), error_of_mean(ours, name))
        assert theirs.draws(name).mean() == pytest.approx(ours.draws(name).mean(), abs=4 * error)
        assert stats.ks_2samp(*(post.idata["prior"][name].to_numpy().ravel() for post in (theirs, ours))).pvalue > 1e-4
    found, expected = (post.unit_root(against=post.pacf_prior) for post in (theirs, ours))
    error = np.hypot(found.bayes_factor_error, expected.bayes_factor_error)
    assert found.bayes_factor == pytest.approx(expected.bayes_factor, abs=4 * error)
    logs = np.log(own["nu_prior"].density(theirs.draws("nu")))
    assert theirs.idata["log_prior"]["nu"].to_numpy().ravel() == pytest.approx(logs, abs=20 * TABLE_ERROR)


def test_a_prior_that_ends_below_one_gives_the_wider_priors_posterior_cut_there():
    wide = bu.fit(Y, order=2, rho_prior=priors.UniformRho(0.3), seed=1)
    upper = round(float(np.median(wide.draws("rho"))), 2)
    cut = bu.fit(Y, order=2, rho_prior=stats.uniform(0.3, upper - 0.3), seed=2)
    kept = wide.draws("rho")[wide.draws("rho") < upper]
    error = np.hypot(error_of_mean(cut, "rho"), kept.std() / np.sqrt(wide.diagnostics.ess_bulk / 2))
    assert cut.draws("rho").mean() == pytest.approx(kept.mean(), abs=4 * error)
    assert cut.draws("rho").max() <= cut.interval().upper == upper
    assert "prior_at_one" in codes(cut.interval().notes)
    assert cut.to_dict()["recommended"]["verdict"] == "below_one"  # and not "stationary"
    found, expected = (post.unit_root(against=cut.rho_prior) for post in (cut, wide))
    error = np.hypot(found.bayes_factor_error, expected.bayes_factor_error)
    assert found.bayes_factor == pytest.approx(expected.bayes_factor, abs=4 * error)


def test_a_uniform_distribution_for_nu_has_the_bayes_factor_for_normal_tails():
    theirs, ours = (bu.fit(Y, nu_prior=prior, **FEW) for prior in (pm.Uniform.dist(2, 30), priors.UniformNu(30, 2)))
    assert theirs.normal_tails().bayes_factor == ours.normal_tails().bayes_factor


def test_separate_peaks_are_a_doubt_and_a_peak_on_a_slab_is_not():
    for widths, doubted in [((0.02, 0.02), True), ((0.5, 0.005), False)]:
        post = bu.fit(Y, rho_prior=pm.NormalMixture.dist([0.5, 0.5], [0.5, 0.95], widths), **FEW)
        assert ("separate_peaks" in codes(post.notes)) == doubted


def test_a_saved_fit_keeps_its_priors_as_plain_data(tmp_path):
    post = bu.fit(Y, nu_prior=pm.LogNormal.dist(2, 1), rho_prior=stats.norm(0.9, 0.1), **FEW)
    post.save(tmp_path / "fit.nc")
    loaded = bu.load(tmp_path / "fit.nc")
    assert (loaded.nu_prior, loaded.rho_prior) == (post.nu_prior, post.rho_prior)
    assert loaded.to_dict() == post.to_dict()
    assert "ρ ~ norm(0.9, 0.1)" in " ".join(repr(loaded).split())


def test_a_sensitivity_study_takes_distributions_for_its_baseline_and_its_rows():
    nu, rho = pm.Gamma.dist(2, 0.1), stats.beta(8, 2)
    study = bu.sensitivity(Y, nu_prior=nu, priors=[priors.UniformPacf(), priors.RhoDistribution(rho)], **FEW)
    assert (
        study.posteriors[1].draws("rho").tolist() == bu.fit(Y, nu_prior=nu, rho_prior=rho, **FEW).draws("rho").tolist()
    )
    for bare in (nu, [nu], [rho]):
        with pytest.raises(bu.InputError, match="NuDistribution"):
            bu.sensitivity(Y, priors=bare)


def test_a_method_holds_plain_data_by_which_a_checkpoint_knows_it(tmp_path):
    def method(rate):
        return bu.Method(
            "bayes", nu_prior=pm.Gamma.dist(2, rate), rho_prior=stats.beta(8, 2), draws=20, tune=50, chains=1
        )

    def run(rate):
        return bu.study(
            bu.Design(root=0.8, n=30),
            methods=[method(rate)],
            replications=2,
            order=1,
            seed=1,
            workers=1,
            checkpoint=tmp_path / "trials",
        )

    sent = pickle.dumps(method(0.1))
    assert pickle.loads(sent) == method(0.1)
    assert b"pytensor" not in sent
    assert run(0.1).equals(run(0.1))
    with pytest.raises(bu.InputError, match="other settings"):
        run(0.2)


def test_the_flag_gives_the_prior_on_rho(command):
    status, output, _ = command("fit nelson-plosser --column real_gnp --draws 20 --chains 1 --rho-prior beta:8,2")
    assert status == 0
    assert str(priors.BetaRho(8, 2)) in output


def test_a_narrow_prior_has_the_bayes_factor_that_a_wide_priors_draws_give():
    narrow = priors.RhoDistribution(stats.norm(0.97, 0.001))
    found, expected = (
        bu.fit(Y, order=3, rho_prior=prior, draws=700, seed=1).unit_root(against=narrow)
        for prior in (narrow, priors.UniformRho(0.9))
    )
    error = np.hypot(found.bayes_factor_error, expected.bayes_factor_error)
    assert found.bayes_factor == pytest.approx(expected.bayes_factor, abs=4 * error)
    assert found.bayes_factor_error < 0.2 * found.bayes_factor  # from which on it would be called rough


def test_a_narrow_baseline_does_not_make_a_wide_prior_look_contradicted():
    rows = [priors.RhoDistribution(stats.uniform(0.8, 0.02)), priors.UniformRho()]
    study = bu.sensitivity(Y, priors=rows, **FEW | {"draws": 200})
    # The narrow prior makes the data at most about 2·0.4/sd times as likely, where sd is the wide fit's: less than 20.
    assert study.posteriors[1].draws("rho").std() > 0.04
    assert not study.to_frame()["contradicted"].any()


def test_an_intervals_options_name_the_priors_in_words():
    options = {"rho_prior": stats.beta(8, 2), "nu_prior": stats.gamma(2, scale=10)}
    found = bu.interval(Y, method="bayes", **options, **FEW).options
    assert (found["rho_prior"], found["nu_prior"]) == ("ρ ~ beta(8, 2)", "ν ~ gamma(2, scale=10)")


def test_a_checkpoint_knows_a_distribution_in_a_partial_by_its_law():
    one, same, other = (
        fingerprint(partial(bu.interval, method="bayes", nu_prior=pm.Gamma.dist(2, rate))) for rate in (0.1, 0.1, 0.2)
    )
    assert one == same != other
