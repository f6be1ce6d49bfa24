import json

import numpy as np
import pytest
from scipy import stats

import bayes_ur as bu
from bayes_ur import priors
from bayes_ur.cli.app import run
from tests import oracles

GNP = ["nelson-plosser", "--column", "real_gnp", "--trend", "ct", "--seed", "1", "--draws", "300"]


@pytest.mark.parametrize(
    ("prior", "law"),
    [
        (priors.UniformNu(30, 2), stats.uniform(2, 28)),
        (priors.ExponentialNu(5), stats.expon(scale=5)),
        (priors.GammaNu(), stats.gamma(2, scale=10)),
    ],
)
def test_densities_match_scipy(prior, law):
    nu = np.array([-1, 0.5, 3, 29, 80])
    assert prior.density(nu) == pytest.approx(law.pdf(nu))


def test_the_implied_prior_of_rho():
    # 1 − ρ is four times a product of two uniforms, whose distribution function is x(1 − log x).
    product = (1 - priors.UniformPacf().implied_rho(2)) / 4
    assert stats.kstest(product, lambda x: x * (1 - np.log(x))).pvalue > 0.01
    assert stats.kstest(priors.BetaPacf(5, 2, lower=0.5).implied_rho(1), stats.beta(5, 2, 0.5, 0.5).cdf).pvalue > 0.01


@pytest.mark.parametrize(
    "make",
    [
        lambda: priors.UniformNu(5, 5),
        lambda: priors.UniformNu(np.inf),
        lambda: priors.GammaNu(2, 0),
        lambda: priors.FixedNu("4"),
        lambda: priors.UniformPacf(1),
        lambda: priors.BetaPacf(1, 1, others=3),
    ],
)
def test_bad_settings_are_refused(make):
    with pytest.raises(bu.InputError):
        make()


def test_each_row_of_a_study_is_the_fit_under_its_prior(real_gnp):
    pair, options = (priors.UniformNu(5), priors.UniformPacf(0.8)), {"trend": "ct", "draws": 500, "seed": 1}
    study = bu.sensitivity(real_gnp, priors=[priors.UniformNu(), pair], order=3, orders=[2, 3], **options)
    table, post = study.to_frame(), bu.fit(real_gnp, order=3, nu_prior=pair[0], pacf_prior=pair[1], **options)
    assert table["order"].tolist() == [3, 3, 2]
    assert table.loc[1, ["lower", "bayes_factor"]].tolist() == [post.interval().lower, post.unit_root(0.8).bayes_factor]
    assert post.draws("nu").max() <= 5
    assert post.draws("pacf")[:, 0].min() >= 0.8
    assert study.conclusion_changes  # the Bayes factor goes from 2 to 0.2
    assert "changes with the prior or the order" in repr(study)
    assert len(study.plot().axes[0].get_yticklabels()) == 3
    with pytest.raises(bu.InputError, match="Each of priors"):
        bu.sensitivity(real_gnp, priors=[20])


def test_the_default_study_of_a_clearly_stationary_series():
    study = bu.sensitivity(bu.simulate(bu.Design(root=0.3, n=150), seed=1), order=1, draws=200, tune=200, seed=1)
    assert {post.nu_prior for post in study.posteriors} >= {priors.UniformNu(upper) for upper in (5, 10, 20, 50, 100)}
    assert not study.conclusion_changes
    assert "does not change" in study.conclusion


def test_the_fit_command(real_gnp, tmp_path, capsys):
    saved, plot = tmp_path / "fit.nc", tmp_path / "fit.png"
    options = ["--nu-prior", "gamma:2,0.1", "--pacf-prior", "beta:2,1,0", "--save", str(saved), "--plot", str(plot)]
    assert run(["fit", *GNP, *options, "--format", "json"]) == 0
    (result,) = json.loads(capsys.readouterr().out)["results"]
    chosen = {"nu_prior": priors.GammaNu(), "pacf_prior": priors.BetaPacf(2, 1, 0)}
    expected = bu.fit(real_gnp, trend="ct", seed=1, draws=300, **chosen).interval()
    assert result["intervals"][0]["lower"] == bu.load(saved).interval().lower == expected.lower
    assert [item["lower"] for item in result["unit_root"]] == [-1, 0, 0.5, 0.8, 0.95, 0.99]
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert run(["fit", *GNP, "--parametrisation", "regression"]) == 0
    assert "P(ρ ≥ 1) = 0.00" in capsys.readouterr().out
    assert run(["fit", *GNP, "--nu-prior", "cauchy"]) == 2
    assert "gamma:SHAPE,RATE" in capsys.readouterr().err


def test_the_sensitivity_command(capsys):
    assert run(["sensitivity", *GNP, "--nu-prior", "fixed:4", "--pacf-prior", "uniform:0.8", "--format", "json"]) == 0
    (result,) = json.loads(capsys.readouterr().out)["results"]
    assert [row["prior"] for row in result["priors"]] == ["ν = 4", "φ₁ ~ Uniform(0.8, 1)"]
    assert (result["priors"][0]["nu"], result["conclusion_changes"]) == (4, True)


@pytest.mark.parametrize("order", [1, 4])
def test_a_prior_on_rho_or_on_the_half_life_is_that_prior_at_any_order(order):
    assert stats.kstest(priors.BetaRho(5, 2).implied_rho(order), stats.beta(5, 2).cdf).pvalue > 0.01
    lives = np.log(0.5) / np.log(priors.HalfLife(6, 2).implied_rho(order))
    assert stats.kstest(lives, stats.fisk(2, scale=6).cdf).pvalue > 0.01


def test_the_posterior_under_a_flat_prior_on_rho_matches_quadrature():
    y, prior = bu.simulate(bu.Design(ar=(0.5, 0.3), n=40), seed=1), priors.UniformRho(0.5)
    (rho, weights), (second, inner) = oracles.gauss_legendre(0.5, 1, 20), oracles.gauss_legendre(-0.6, 0.85, 16)
    rho = np.append(rho, 1 - 1e-9)
    first = 1 - (1 - rho[:, None]) / (1 - second)
    logs = [
        [
            oracles.harville(y, oracles.terms(40, "c"), [a, b]) if a > -1 else -np.inf
            for a, b in zip(row, second, strict=True)
        ]
        for row in first
    ]
    # Given ρ, φ₂ is uniform where φ₁ > −1, which is from −1 up to (1 + ρ)/2.
    heights = np.exp(logs - np.max(logs)) @ inner / (3 + rho)
    post = bu.fit(y, order=2, likelihood="gaussian", pacf_prior=prior, seed=1)
    assert post.draws("rho").mean() == pytest.approx(
        np.average(rho[:-1], weights=heights[:-1] * weights), abs=0.008
    )  # four errors
    found, expected = post.unit_root(against=prior), heights[-1] * 0.5 / (heights[:-1] @ weights)
    assert found.bayes_factor == pytest.approx(expected, abs=4 * found.bayes_factor_error + 0.02 * expected)


def test_the_verdict_rests_on_what_is_stable(nelson_plosser):
    study = bu.sensitivity(nelson_plosser["unemployment_rate"], draws=500, chains=2, seed=1)
    table = study.to_frame()
    assert table.loc[table["holds_unit_root"], "remark"].tolist() == ["prior decides at 1"]
    assert not study.conclusion_changes
    assert sorted(set(table["order"])) == [3, 4, 5]
    assert ((table["nu_lower"] <= table["nu"]) & (table["nu"] <= table["nu_upper"])).all()


def test_a_prior_that_the_data_contradict_is_marked_and_has_no_say():
    y, rows = (
        bu.simulate(bu.Design(root=0.3, n=60), seed=1),
        [priors.UniformPacf(), priors.UniformPacf(0.99), priors.FixedNu(0.5)],
    )
    study = bu.sensitivity(y, order=1, priors=rows, draws=500, chains=2, seed=1)
    assert study.to_frame()["contradicted"].tolist() == [False, True, True]
    assert study.to_frame().loc[1, "estimate"] > 0.99
    assert not study.conclusion_changes
    assert "contradict" in study.to_latex()
