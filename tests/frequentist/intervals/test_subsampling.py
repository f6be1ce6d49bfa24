import numpy as np
import pytest
from arch import arch_model
from scipy.signal import lfilter
from statsmodels.api import WLS

import bayes_ur as bu
from bayes_ur.frequentist.fits.garch import garch_variances
from tests.frequentist.literal import measure, regressors, series


def literal_ratios(y, weights, covariance):
    """The fit at order 2 with a trend, and the sorted t-ratios of its 79 blocks of 15."""
    x, response = regressors(y, 2, "ct"), y[2:]
    rows = [slice(None), *(slice(start, start + 15) for start in range(79))]
    whole, *blocks = (WLS(response[at], x[at], weights[at]).fit(cov_type=covariance) for at in rows)
    return whole, np.sort([(block.params[-1] - whole.params[-1]) / block.bse[-1] for block in blocks])


def test_romano_wolf_matches_a_loop_over_blocks():
    y = series(root=0.9, n=95)
    fit, ratios = literal_ratios(y, np.ones(93), "nonrobust")
    ci = bu.interval(y, method="romano_wolf", order=2, trend="ct", level=0.9, block_size=15)
    reach = np.sort(abs(ratios))[71] * fit.bse[-1]  # 0.9 of 79 + 1
    assert (ci.lower, ci.upper) == pytest.approx((fit.params[-1] - reach, fit.params[-1] + reach))


def test_hybrid_matches_a_loop_over_weighted_blocks():
    y = series(root=0.9, n=95, garch=(0.25, 0.7))
    residuals = WLS(y[2:], regressors(y, 2, "ct")).fit().resid
    fit, ratios = literal_ratios(y, 1 / garch_variances(residuals), "HC0")
    ci = bu.interval(y, method="hybrid", order=2, trend="ct", level=0.9, block_size=15)
    expected = fit.params[-1] - fit.bse[-1] * np.array([max(ratios[75], 1.644854), min(ratios[3], -1.644854)])
    assert (ci.lower, ci.upper) == pytest.approx(expected, abs=1e-5)  # the GARCH search stops near this


def test_garch_finds_the_higher_of_its_peaks_under_heavy_tails():
    grid = [(a, b) for a in np.linspace(0, 0.9, 10) for b in (0, 0.3, 0.6, 0.8, 0.9, 0.98) if a + b < 1]
    for seed in range(30):
        shocks = series(seed, root=0, n=130, errors="t3")
        squares = shocks**2 / np.mean(shocks**2)
        rivals = [lfilter([1], [1, -b], 1 - a - b + a * np.r_[1, squares[:-1]], zi=[b])[0] for a, b in grid]
        ours, *others = (np.sum(np.log(v) + squares / v) for v in [garch_variances(shocks), *rivals])
        assert ours < min(others) + 0.1  # the search stops early on a flat likelihood


def test_garch_variances_match_arch():
    shocks = series(root=0, n=1500, garch=(0.15, 0.8))
    shocks /= np.sqrt(np.mean(shocks**2))
    theirs = arch_model(shocks, mean="Zero").fit(disp="off", backcast=1.0).conditional_volatility ** 2
    assert garch_variances(shocks) == pytest.approx(theirs, rel=2e-3)  # two searches on a flat likelihood


def test_coverage_matches_andrews_and_guggenberger():
    near_unity, white = (bu.Design(root=root, n=130, garch=(0.15, 0.8)) for root in (0.9, 0))
    # Table 3 and section IV, to three Monte Carlo errors.
    assert measure("coverage", near_unity, ["hybrid"], order=1, replications=300) == pytest.approx(0.979, abs=0.025)
    blocks = bu.Method("romano_wolf", block_size=12)
    assert measure("coverage", white, [blocks], order=1, replications=300) == pytest.approx(0.883, abs=0.056)


@pytest.mark.parametrize(("method", "n", "size"), [("hybrid", 130, 12), ("romano_wolf", 400, 20), ("hybrid", 9000, 95)])
def test_blocks_hold_about_the_root_of_n(method, n, size):
    assert bu.interval(series(root=0.5, n=n), method=method, order=1).options["block_size"] == size


def test_flat_overlong_and_scarce_blocks_are_doubted():
    with pytest.warns(bu.InferenceWarning, match="cannot show the tails at level 0.999"):
        bu.interval(series(root=0.5), method="romano_wolf", level=0.999)
    steps = np.repeat(series(root=1, n=12), 15)
    with pytest.warns(bu.InferenceWarning, match="left out .* of its blocks"):
        assert np.isfinite(bu.interval(steps, method="romano_wolf", order=1).pieces).all()
    with pytest.warns(bu.InferenceWarning, match="too much alike"):
        bu.interval(series(root=0.5), method="hybrid", block_size=60)
