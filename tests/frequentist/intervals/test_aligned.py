import numpy as np
import pytest
from scipy.stats import norm, rankdata
from statsmodels.api import OLS, RLM, QuantReg
from statsmodels.robust.norms import HuberT

import bayes_ur as bu
from bayes_ur.core.regression import least_squares
from bayes_ur.core.samples.door import make_sample
from bayes_ur.frequentist.fits.null_fit import NullRegression
from bayes_ur.frequentist.fits.scores import m_score, rank_scores
from bayes_ur.frequentist.laws.local_to_unity import quantile
from tests.frequentist.literal import measure, regressors, series

# Thompson's Table 1, on residuals of variance 1.
PSI = {
    "ls": lambda x: x,
    "lad": np.sign,
    "huber": lambda x: np.clip(x, -1.345, 1.345),
    "t": lambda x: x / 3 / (1 + x**2 / 3),
    "wilcoxon": lambda x: (rankdata(x) - 0.5) / len(x) - 0.5,
    "normal": lambda x: norm.ppf((rankdata(x) - 0.5) / len(x)),
    "sign": lambda x: np.sign((rankdata(x) - 0.5) / len(x) - 0.5) / 2,
}


def literal_margin(y, score, rho):
    """How far the statistic lies within its 90% critical values, at order 3 with a trend."""
    x = regressors(y, 3, "ct")
    others = np.linalg.pinv(x[:, :-1])
    level, coefficients = x[:, -1] - x[:, :-1] @ others @ x[:, -1], others @ (y[3:] - rho * x[:, -1])
    residuals = y[3:] - rho * x[:, -1] - x[:, :-1] @ coefficients
    psi = PSI[score](residuals / residuals.std())
    statistic = level @ psi / np.linalg.norm(level) / np.sqrt(psi.var() * len(psi) / (len(psi) - 4))
    law = {"c": len(psi) * (rho - 1) / max(1 - coefficients[2:].sum(), 0.05)}
    law["correlation"] = np.corrcoef(psi, residuals)[0, 1]
    return min(statistic - quantile(0.05, "ct", **law), quantile(0.95, "ct", **law) - statistic)


@pytest.mark.parametrize("score", PSI)
def test_the_set_is_that_of_a_literal_test_on_a_fine_grid(score):
    y = series(root=0.8, errors="t3", error_ar=0.3)
    ci = bu.interval(y, method=f"aligned_{score}", order=3, trend="ct", level=0.9)
    grid = np.linspace(0.4, 1.2, 161)
    margins, inside = np.array([literal_margin(y, score, rho) for rho in grid]), np.array([rho in ci for rho in grid])
    # A sign statistic moves in steps of 0.2, and may step back and forth across its critical value.
    clear = abs(margins) > (0.2 if score in ("sign", "lad") else 0.01)
    assert np.array_equal(inside[clear], margins[clear] > 0)
    assert 10 < inside.sum() < 150


def test_the_least_squares_score_has_the_least_squares_estimate():
    y = series(root=0.8)
    expected = OLS(y[2:], regressors(y, 2, "c")).fit().params[-1]
    assert bu.interval(y, method="aligned_ls", order=2).estimate == pytest.approx(expected)


@pytest.mark.parametrize(("method", "option"), [("aligned_huber", "huber_constant"), ("aligned_t", "nu")])
def test_a_huge_constant_gives_least_squares_and_a_small_one_does_not(method, option):
    y = series(root=0.8, errors="t3")
    wide, narrow = (bu.interval(y, method=method, **{option: value}) for value in (1e9, 0.5))
    expected = bu.interval(y, method="aligned_ls")
    assert (wide.lower, wide.upper) == pytest.approx((expected.lower, expected.upper))
    assert abs(narrow.lower - expected.lower) > 0.005
    assert narrow.options[option] == 0.5


@pytest.mark.parametrize("alignment", ["huber", "lad"])
def test_robust_alignment_matches_statsmodels(alignment):
    sample = make_sample(series(root=0.8, errors="t3"), order=3, trend="ct")
    y = sample.standardised
    x = regressors(y, 3, "ct")
    model = y[3:] - 0.85 * x[:, -1], x[:, :-1]
    theirs = RLM(*model, M=HuberT()).fit() if alignment == "huber" else QuantReg(*model).fit(0.5)
    ours = NullRegression.of(least_squares(sample)).robust(np.array([0.85]), m_score(alignment), 0.0)
    # Reweighting stops at steps of 1e-4, and nears the corner of an absolute loss slowly: a twentieth of an error.
    assert ours.short_run[0] == pytest.approx(theirs.params[2:], abs=1e-3 if alignment == "huber" else 5e-3)


def test_lad_alignment_shortens_the_lad_interval_under_skewed_errors():
    """Thompson, section 3.2: least squares centres the residuals at their mean, where the density is low."""
    methods = ["aligned_lad", bu.Method("aligned_lad", label="robust", alignment="lad")]
    plain, robust = measure("length", bu.Design(root=0.7, errors="lognormal"), methods, order=1, replications=25)[0]
    assert robust < 0.8 * plain


@pytest.mark.parametrize("score", ["wilcoxon", "normal", "sign"])
def test_ties_get_mid_ranks(score):
    rows = np.random.default_rng(1).integers(6, size=(3, 25)).astype(float)
    blurred = rows + 1e-13 * np.random.default_rng(2).normal(size=rows.shape)
    assert rank_scores(score, blurred, 1e-10) == pytest.approx(np.array([PSI[score](row) for row in rows]))


def test_a_policy_rate_is_doubted():
    rng = np.random.default_rng(1)
    rate = np.cumsum(0.25 * rng.choice([-1, 0, 1], 200, p=[0.1, 0.8, 0.1]))
    with pytest.warns(bu.InferenceWarning, match="changes are one and the same value"):
        bu.interval(rate, method="aligned_wilcoxon")


def test_the_repair_covers_where_the_paper_fails():
    design = bu.Design(root=0.7, start="zero", errors="lognormal", error_ar=0.3)
    methods = ["aligned_wilcoxon", bu.Method("aligned_wilcoxon", label="paper", variant="paper")]
    repaired, paper = measure("coverage", design, methods, trend="ct", replications=400)[0]
    assert repaired == pytest.approx(0.95, abs=0.033)  # three Monte Carlo errors
    assert paper < 0.35  # his Table 4 has 0.28


def test_the_papers_variant_matches_table_4_under_independent_errors():
    designs = [bu.Design(root=root, start="zero") for root in (1, 0.7)]
    method = bu.Method("aligned_wilcoxon", variant="paper")
    at_unity, below = measure("coverage", designs, [method], trend="ct", replications=300)[:, 0]
    # Three Monte Carlo errors each.
    assert at_unity == pytest.approx(0.96, abs=0.036)
    assert below == pytest.approx(0.88, abs=0.06)


@pytest.mark.parametrize("errors", ["lognormal", "mixture"])
def test_wilcoxon_is_a_fifth_shorter_than_least_squares_under_heavy_tails(errors):
    design = bu.Design(root=0.7, start="zero", errors=errors)
    ranks, squares = measure("length", design, ["aligned_wilcoxon", "aligned_ls"], trend="ct", replications=100)[0]
    assert ranks < 0.8 * squares


def test_the_papers_variant_is_for_the_largest_root_at_an_order_of_its_own():
    ci = bu.interval(series(root=0.95), method="aligned_t", variant="paper", order=4, max_lags=0)
    assert (ci.target, ci.order) == ("largest_root", 1)
    assert any("its own order" in note for note in ci.notes)
