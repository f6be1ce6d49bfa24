import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayes_ur as bu
from bayes_ur.core.notes import Doubt, codes
from bayes_ur.core.samples.door import make_sample
from bayes_ur.models.compatibility import arviz
from bayes_ur.models.varying.doubts import path_notes

DATA = Path(__file__).parents[2] / "data"
REFERENCE = pd.read_csv(DATA / "varying_posterior.csv")
BRIEF = {"draws": 30, "tune": 60, "chains": 2, "seed": 1}
PLAIN = {"robust": False, "order": 1, "draws": 500, "tune": 200, "chains": 2, "target_accept": 0.85, "seed": 1}


def series(name):
    if name == "unemployment_rate":
        return bu.datasets.nelson_plosser()[name]
    return (400 * np.log(bu.datasets.deflators()[name[:3]]).diff())["1960":"2019"]


def against_reference(path, name):
    """For ω and five dates: the draws, and the reference's mean and sd."""
    rho = dict(zip(path.to_frame()["date"], path.draws("rho").T, strict=True), omega=path.draws("omega"))
    return [(rho[row.at], row.mean, row.sd) for row in REFERENCE[REFERENCE["series"] == name].itertuples()]


@pytest.fixture(scope="module")
def path():
    return bu.varying(series("pce_deflator inflation"), order=3, draws=400, chains=2, target_accept=0.85, seed=1)


def test_pce_inflation_agrees_with_the_reference(path):
    for draws, mean, sd in against_reference(path, "pce_deflator inflation"):
        error = sd / np.sqrt(arviz.ess(draws.reshape(2, -1), method="mean"))
        assert draws.mean() == pytest.approx(mean, abs=4.5 * error)  # for six figures at once


@pytest.mark.slow
@pytest.mark.parametrize("name", REFERENCE["series"].unique())
def test_means_are_within_015_sd_of_the_reference(name):
    for draws, mean, sd in against_reference(bu.varying(series(name), order=3, draws=2000, seed=1), name):
        assert draws.mean() == pytest.approx(mean, abs=0.15 * sd)  # over six errors, at an ESS of 2,000


def test_the_summaries_are_those_of_the_draws(path):
    rho, frame = pd.DataFrame(path.draws("rho").T, path.rho().index), path.at_level(0.8).to_frame()
    assert frame[["lower", "estimate", "upper"]].to_numpy() == pytest.approx(rho.quantile([0.1, 0.5, 0.9], axis=1).T)
    assert frame["unit_root_probability"].tolist() == (rho == 1).mean(axis=1).tolist()
    assert frame["unit_root_probability"]["1974Q1"] > frame["unit_root_probability"]["2005Q1"]
    changes = rho.loc["1984":"2019"].mean() - rho.loc["1960":"1983"].mean()
    found = path.difference(("1960", "1983"), ("1984", "2019"), level=0.9)
    ends = changes.quantile([0.05, 0.5, 0.95], interpolation="nearest").tolist()
    assert [found.lower, found.estimate, found.upper] == pytest.approx(ends)
    assert path.difference("..1983", "1984..", 0.9) == found
    assert path.probability_of_fall("..1983", "1984..") == (changes < 0).mean()
    assert path.difference("1970", "2010Q2").estimate == pytest.approx(
        (rho.loc["2010Q2"] - rho.loc["1970Q1":"1970Q4"].mean()).quantile(interpolation="nearest")
    )
    odds = 1 / np.mean(path.draws("omega") < stats.halfnorm(scale=0.3).ppf(0.2)) - 1
    assert path.evidence().bayes_factor == pytest.approx(odds / 4)


def test_a_fall_is_found_and_dated_and_the_half_life_follows_rho():
    rng, y = np.random.default_rng(1), np.zeros(300)
    for t in range(1, 300):
        y[t] = (0.97 if t < 150 else 0.2) * y[t - 1] + rng.normal()
    found = bu.varying(y, **PLAIN)
    assert found.evidence().bayes_factor > 10
    assert "strong evidence" in repr(found)
    assert found.difference((0, 149), (150, 299)).upper < -0.3
    assert 120 < np.flatnonzero(found.rho()["estimate"] < 0.6)[0] < 180
    rho, lives = found.draws("rho")[:, 200], found.draws("half_life")[:, 200]
    assert lives == pytest.approx(np.log(0.5) / np.log(np.abs(rho)))
    assert found.half_life()["estimate"][200] == np.quantile(lives, 0.5, method="nearest")


def test_a_prior_that_allows_no_change_gives_the_constant_model_and_no_evidence():
    y = bu.simulate(bu.Design(root=0.6, n=100), seed=1)
    found = bu.varying(y, omega_prior=bu.priors.OmegaPrior(1e-5), **PLAIN)
    evidence, rho = found.evidence(), found.draws("rho")[:, 0]
    assert evidence.bayes_factor == pytest.approx(1, abs=4 * evidence.bayes_factor_error)
    # Four errors of the difference of two medians, each from 250 effective draws or more.
    assert np.median(rho) == pytest.approx(found.constant_rho, abs=4 * 1.25 * rho.std() * np.sqrt(2 / 250))


def test_a_shift_in_the_mean_is_named_with_the_breaks_that_mend_it(shifted):
    with pytest.warns(bu.InferenceWarning, match=r'breaks=\["1985Q1"\]'):
        assert "likely_break" in codes(bu.varying(shifted, order=1, **BRIEF).notes)
    assert "likely_break" not in codes(bu.varying(shifted, order=1, breaks=["1985Q1"], **BRIEF).notes)


def test_chains_on_different_paths_are_told_from_chains_that_are_merely_short():
    sample, rough = make_sample(bu.datasets.nile(), order=1), [Doubt("", "r_hat"), Doubt("", "ess")]
    rho = 0.6 + 0.05 * np.random.default_rng(1).normal(size=(2, 200, 100))
    assert codes(path_notes(sample, rho, rough)) == {"r_hat", "ess"}
    rho[1, :, 80] += 0.3
    (note,) = path_notes(sample, rho, rough)
    assert note.code == "modes"
    assert "1951" in note


def test_it_takes_every_term_and_gaps_and_is_saved_whole(tmp_path):
    y = series("pce_deflator inflation")["1990":"2009"]
    terms = {"trend": "ct", "breaks": ["2000"], "seasonal": True, "exclude": "2008Q4"}
    regressors = series("gdp_deflator inflation").to_frame()
    found = bu.varying(y, regressors=regressors, spans=["..1994", "2005.."], level=0.8, **terms, **BRIEF)
    assert {"slope", "shift", "season", "coefficient", "missing_value"} <= set(found.idata["posterior"].data_vars)
    assert found.to_dict()["difference"]["later"] == "2005Q1 to 2009Q4"
    found.save(tmp_path / "path.nc")
    again = bu.load(tmp_path / "path.nc")
    assert isinstance(again, bu.Varying)
    assert again.to_records() == found.to_records()
    assert again.idata["posterior"].equals(found.idata["posterior"])


def test_format_1_opens():
    old = bu.load(DATA / "varying_format_1.nc")
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(old.to_csv())), pd.read_csv(DATA / "varying_format_1.csv"))
    assert old.to_dict()["difference"]["earlier"] == "1920 to 1935"
    assert old.missing_values().index.tolist() == [1940]


def test_arviz_takes_its_groups(path):
    assert path.idata["posterior"]["rho"].dims == ("chain", "draw", "date")
    assert {"omega", "central_rho"} <= set(path.idata["prior"].data_vars)
    assert len(arviz.summary(path.idata, var_names=["omega", "wave"])) == 13
    tree = path.with_log_likelihood().with_predictive().idata
    assert tree["log_likelihood"]["change"].shape == tree["posterior_predictive"]["change"].shape == (2, 400, 237)


def test_the_picture_has_the_path_the_constant_and_any_volatility(path):
    _, middle, bottom = path.plot().axes
    assert middle.lines[0].get_ydata() == pytest.approx(path.rho()["estimate"].to_numpy())
    assert middle.lines[1].get_ydata()[0] == path.constant_rho
    assert bottom.lines[0].get_ydata() == pytest.approx(path.volatility()["estimate"].to_numpy())
    assert len(bu.varying(bu.datasets.nile(), volatility="constant", **BRIEF).plot().axes) == 2


def test_the_command_gives_what_the_function_does(command):
    line = "varying nile --order 1 --no-moving-average --omega-prior 0.2 --draws 30 --tune 60 --chains 2 --seed 1"
    status, out, _ = command(f"{line} --spans ..1898,1899.. --format json --save a.nc --report a.html --plot a.png")
    own = bu.varying(bu.datasets.nile(), order=1, moving_average=False, omega_prior=bu.priors.OmegaPrior(0.2), **BRIEF)
    (record,) = json.loads(out)["results"]
    assert status == 0
    assert record["difference"]["estimate"] == own.difference("..1898", "1899..").estimate
    assert [row["estimate"] for row in record["path"]] == own.rho()["estimate"].tolist()
    assert bu.load("a.nc").to_csv() == own.to_csv()
    assert len(pd.read_csv(io.StringIO(own.to_csv()))) == 100
    assert "The series, and the path of ρ" in Path("a.html").read_text(encoding="utf-8")


def test_sensitivity_varies_the_prior_on_omega():
    nile, rows = bu.datasets.nile(), [bu.priors.OmegaPrior(0.05), bu.priors.OmegaPrior(0.6)]
    study = bu.sensitivity(nile, priors=rows, order=1, **BRIEF)
    table, own = study.to_frame(), bu.varying(nile, omega_prior=rows[1], order=1, **BRIEF)
    assert table["bayes_factor"][1] == own.evidence().bayes_factor
    assert table["estimate"][1] == own.difference((1871, 1920), (1921, 1970)).estimate
    assert len(study.plot().axes) == 2
    usual = bu.sensitivity(nile, varying=True, robust=False, order=1, **BRIEF)
    assert {"ω ~ HalfNormal(0.15)", "ω ~ HalfNormal(0.6)"} <= set(usual.to_frame()["prior"])
    assert usual.conclusion in " ".join(repr(usual).split())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"breaks": "auto"}, "breaks at unknown dates"),
        ({"parametrisation": "regression", "robust": False}, "parametrisation"),
        ({"omega_prior": 0.3}, "OmegaPrior"),
        ({"spans": ["1900..1880", "1950"]}, "from 1900 to 1880"),
        ({"spans": ["1900", "1990..2000"]}, "1871 to 1970"),
        ({"spans": "1900..1920"}, "two spans"),
        ({"draws": 1_000_000}, "memory"),
    ],
)
def test_bad_input_is_refused_by_its_cause(options, cause):
    with pytest.raises(bu.InputError, match=cause):
        bu.varying(bu.datasets.nile(), **options)
