"""The simulator, against theory, SciPy's distributions and statsmodels' ARMA algebra."""

import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from scipy import signal, stats
from statsmodels.tsa.arima_process import arma2ar, arma_acovf

import bayes_ur as bu
from bayes_ur.monte_carlo.named import SETS


def many(design, count):
    return np.array([bu.simulate(design, seed=1, replication=k) for k in range(count)])


def long(**settings):
    return bu.simulate(bu.Design(**{"root": 0, "n": 200_000, **settings}), seed=1)


def test_a_series_depends_on_its_seed_and_replication():
    design = bu.Design(root=0.9, errors="t3")
    first = bu.simulate(design, seed=1, replication=2)
    assert np.array_equal(first, bu.simulate(design, seed=1, replication=2))
    assert not np.any(first == bu.simulate(design, seed=2, replication=1))
    assert not np.any(bu.simulate(design) == bu.simulate(design))


@pytest.mark.parametrize("ar", [(0.9,), (1.0,), (1.05,), (1.8, -0.8), (2, -1), (0, 0, 0, 1), (1.2, -0.7)])
def test_a_zero_start_is_the_arma_filter_of_the_shocks(ar):
    shocks = bu.simulate(bu.Design(root=0, start="zero"), seed=3)
    design = bu.Design(ar=ar, error_ar=0.3, error_ma=(-0.5, 0.2), intercept=2, slope=0.1, start="zero")
    expected = signal.lfilter([1, -0.5, 0.2], np.convolve([1, *np.negative(ar)], [1, -0.3]), shocks)
    # The two differ by rounding, which a double unit root magnifies.
    assert bu.simulate(design, seed=3) == pytest.approx(2 + 0.1 * np.arange(1, 101) + expected, abs=1e-8)


@pytest.mark.parametrize(
    ("settings", "ar", "ma"),
    [
        ({"root": 0.995}, [1, -0.995], [1]),
        ({"root": 0.995, "errors": "lognormal", "garch": (0.05, 0.5)}, [1, -0.995], [1]),
        ({"root": 0.5, "error_ar": 0.99, "errors": "t5"}, [1, -1.49, 0.495], [1]),
        ({"root": 0, "error_ma": (0.9, 0.8)}, [1], [1, 0.9, 0.8]),
        ({"ar": (1.775, -0.78)}, [1, -1.775, 0.78], [1]),
    ],
)
def test_a_stationary_start_has_the_stationary_variance(settings, ar, ma):
    squares = many(bu.Design(n=1, **settings), 3000) ** 2
    assert squares.mean() == pytest.approx(arma_acovf(ar, ma, 1)[0], abs=4 * stats.sem(squares, axis=None))


@pytest.mark.parametrize("settings", [{"root": 0.8, "errors": "lognormal"}, {"root": 0, "garch": (0.25, 0.7)}])
def test_a_stationary_start_has_the_whole_stationary_law(settings):
    series = many(bu.Design(n=200, **settings), 4000)
    assert stats.ks_2samp(series[:, 0], series[:, -1]).pvalue > 0.001


def test_a_unit_root_starts_from_zero_with_stationary_changes():
    squares = many(bu.Design(ar=(1.8, -0.8), n=1), 3000) ** 2
    assert squares.mean() == pytest.approx(1 / (1 - 0.8**2), abs=4 * stats.sem(squares, axis=None))


LOGNORMAL = stats.lognorm(1)


@pytest.mark.parametrize(
    ("errors", "cdf"),
    [
        ("normal", stats.norm.cdf),
        ("t3", stats.t(3, scale=3**-0.5).cdf),
        ("t1.5", stats.t(1.5).cdf),
        ("chi2_4", lambda x: stats.chi2(4).cdf(4 + 8**0.5 * x)),
        ("double_exponential", stats.laplace(scale=0.5**0.5).cdf),
        ("lognormal", lambda x: LOGNORMAL.cdf(LOGNORMAL.mean() + LOGNORMAL.std() * x)),
        ("mixture", lambda x: 0.95 * stats.norm.cdf(x * 5.95**0.5) + 0.05 * stats.norm.cdf(x * 5.95**0.5 / 10)),
    ],
)
def test_errors_follow_their_law(errors, cdf):
    assert stats.kstest(long(errors=errors), cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("settings", "model", "expected"),
    [
        ({"garch": (0.15, 0.8)}, {"p": 1, "q": 1}, [0.05, 0.15, 0.8]),
        ({"arch": (0.3, 0.1)}, {"p": 2, "q": 0}, [0.6, 0.3, 0.1]),
    ],
)
def test_the_arch_package_recovers_the_volatility(settings, model, expected):
    from arch import arch_model

    fit = arch_model(long(n=50_000, **settings), mean="zero", **model).fit(disp="off")
    assert np.all(np.abs(fit.params - expected) < 4 * fit.std_err)


@pytest.mark.parametrize("patch", [1, 4])
def test_outliers_take_their_share_in_runs(patch):
    added = long(additive_outliers=0.05, outlier_law="fixed", patch=patch) - long()
    struck = added != 0
    # Four standard errors of a share that comes in clusters.
    assert struck.mean() == pytest.approx(0.05, abs=4 * np.sqrt(0.05 * patch / len(added)))
    assert np.abs(added[struck]) == pytest.approx(5)
    edges = np.flatnonzero(np.diff(struck, prepend=False, append=False))
    assert np.min((edges[1::2] - edges[::2])[1:-1]) == patch


def test_innovative_outliers_pass_through_the_autoregression_and_additive_ones_do_not():
    clean = long(root=0.9, start="zero")
    additive = long(root=0.9, start="zero", additive_outliers=0.05) - clean
    innovative = long(root=0.9, start="zero", innovative_outliers=0.05) - clean
    assert np.allclose(innovative, signal.lfilter([1], [1, -0.9], additive))
    assert stats.kstest(additive[additive != 0], stats.norm(scale=5).cdf).pvalue > 0.001


def test_the_true_sum_is_that_of_the_infinite_autoregression():
    design = bu.Design(ar=(1.2, -0.4), error_ar=0.3, error_ma=(-0.5, 0.1), additive_outliers=0.1)
    coefficients = arma2ar(np.convolve([1, -1.2, 0.4], [1, -0.3]), [1, -0.5, 0.1], lags=200)
    assert design.rho == pytest.approx(-coefficients[1:].sum())


@pytest.mark.parametrize(
    ("settings", "rho", "root"),
    [
        ({"root": 0.3, "error_ar": 0.8}, 0.86, 0.8),
        ({"root": -0.9}, -0.9, -0.9),
        ({"ar": (1.3, -0.4)}, 0.9, 0.8),
        ({"ar": (1.7, -0.7)}, 1, 1),
        ({"ar": (2, -1)}, 1, 1),
        ({"ar": (1, -0.64)}, 0.36, 0.8),
        ({"root": 1, "error_ar": 0.3, "error_ma": -0.8}, 1, 1),
        ({"root": 0.8, "error_ma": -0.8}, 0, 0),
    ],
)
def test_a_design_knows_its_targets(settings, rho, root):
    design = bu.Design(**settings)
    assert (design.rho, design.largest_root) == pytest.approx((rho, root), rel=0, abs=0 if rho == 1 else 1e-12)


@pytest.mark.parametrize("name", SETS)
def test_a_named_set_has_distinct_designs_that_print_as_code(name):
    designs = bu.designs(name)
    assert len({design.name for design in designs}) == len(designs)
    assert [eval(repr(design), {"Design": bu.Design}) for design in designs] == designs


def test_the_coverage_map_fixes_the_sum_and_not_the_root():
    assert [design.rho for design in bu.designs("coverage_map")] == [0.8, 0.95, 1] * 8
    assert [design.rho for design in bu.designs("coverage_map_stress")] == [0.8, 0.95, 1] * 3


def test_the_first_release_s_designs_keep_their_names_and_their_series():
    """Checkpoints rest on both. The file has each set's names and last values from release 0.1.0, at seed 5."""
    for name, stored in json.loads((Path(__file__).parent / "data" / "designs_v1.json").read_text()).items():
        designs = bu.designs(name)
        assert [[design.name, repr(design)] for design in designs] == [row[:2] for row in stored]
        last = [bu.simulate(design, seed=5, replication=3)[-1] for design in designs]
        assert last == pytest.approx([row[2] for row in stored], rel=1e-9)  # another processor may round differently


def test_stochastic_volatility_is_an_autoregression_in_the_log_variance():
    variance = (long(stochastic_volatility=(0.9, 0.4)) / long()) ** 2
    fit = stats.linregress(before := np.log(variance[:-1]), after := np.log(variance[1:]))
    assert fit.slope == pytest.approx(0.9, abs=4 * fit.stderr)
    assert stats.kstest(after - 0.9 * before, stats.norm(-0.1 * 0.16 / 0.19 / 2, 0.4).cdf).pvalue > 0.001
    assert variance.mean() == pytest.approx(1, abs=4 * stats.sem(variance.reshape(200, -1).mean(axis=1)))


def test_stochastic_volatility_is_stationary_at_both_ends():
    settings = {"root": 0, "n": 5}
    ratios = many(bu.Design(stochastic_volatility=(0.9, 0.4), **settings), 1500) / many(bu.Design(**settings), 1500)
    for logs in np.log(ratios[:, [0, -1]].T ** 2):
        assert stats.kstest(logs, stats.norm(-0.16 / 0.19 / 2, 0.4 / 0.19**0.5).cdf).pvalue > 0.001


@pytest.mark.parametrize(("at", "position"), [(None, 50), (20, 20)])
def test_a_break_in_the_variance_scales_the_later_shocks(at, position):
    plain, broken = (
        signal.lfilter([1, -0.8], [1], bu.simulate(bu.Design(root=0.8, **settings), seed=1))[1:]
        for settings in ({}, {"volatility_break": 4, "volatility_break_at": at})
    )
    assert broken / plain == pytest.approx(np.where(np.arange(1, 100) >= position, 4, 1))


@pytest.mark.parametrize("ar", [(0.8,), (1.0,), (1.3, -0.4)])
def test_a_far_start_fades_as_the_autoregression_says(ar):
    far, zero = (bu.simulate(bu.Design(ar=ar, error_ma=0.3, start=start), seed=1) for start in (10, "zero"))
    polynomial = [1, *np.negative(ar)]
    expected, _ = signal.lfilter([1], polynomial, np.zeros(100), zi=signal.lfiltic([1], polynomial, [10] * len(ar)))
    assert far - zero == pytest.approx(expected, abs=1e-12)


def test_shifts_are_the_terms_that_known_breaks_fit():
    design = bu.Design(root=0.5, level_shift=(3, -1), slope_shift=(0, 0.3), shift_at=(30, 70))
    y, plain = bu.simulate(design, seed=1), bu.simulate(bu.Design(root=0.5), seed=1)
    t = np.arange(100)
    assert y - plain == pytest.approx(3 * (t >= 30) + (t >= 70) * (-1 + 0.3 * (t - 69)))
    spaced = bu.simulate(bu.Design(root=0.5, level_shift=(1, 1, 1)), seed=1) - plain
    assert spaced == pytest.approx(t // 25)


def test_random_dates_are_uniform_over_the_sets_that_leave_each_regime_a_tenth():
    settings = {"root": 0, "n": 12}
    shifts = many(bu.Design(level_shift=(1, 1), shift_at="random", **settings), 1000) - many(
        bu.Design(**settings), 1000
    )
    counts = Counter(tuple(1 + np.flatnonzero(np.diff(path) > 0.5)) for path in shifts)
    assert set(counts) == {(first, second) for first in range(2, 9) for second in range(first + 2, 11)}
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


@pytest.mark.parametrize(("scattered", "block"), [(0.1, 0), (0, 0.1), (0.2, 0.3)])
def test_gaps_hide_their_share_of_the_same_series_and_never_its_ends(scattered, block):
    settings = {"root": 0.8, "n": 30, "additive_outliers": 0.05}
    gappy, whole = (
        many(bu.Design(**settings, **gaps), 300) for gaps in ({"missing": scattered, "missing_block": block}, {})
    )
    hidden = np.isnan(gappy)
    assert np.array_equal(gappy[~hidden], whole[~hidden])
    assert set(hidden.sum(axis=1)) == {round(30 * (scattered + block))}
    assert hidden.any(axis=0).tolist() == [False, *[True] * 28, False]
    assert all(b"\1" * round(30 * block) in row.tobytes() for row in hidden)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"root": None}, "either root="),
        ({"ar": [0.5]}, "either root="),
        ({"root": np.nan}, "root must be a number"),
        ({"n": 1.5}, "whole number"),
        ({"errors": "log-normal"}, "Did you mean 'lognormal'"),
        ({"errors": "t0"}, "errors must be"),
        ({"error_ar": 1}, "unit circle"),
        ({"error_ma": -1}, "unit circle"),
        ({"error_ma": "0.3"}, "error_ma must be a number"),
        ({"error_ma": [0.3, [0.1]]}, "error_ma must be a number"),
        ({"garch": (0.3, 0.7)}, "finite variance"),
        ({"garch": (0.1, 0.7), "errors": "t2"}, "finite variance"),
        ({"garch": (0.05, 0.9, 0.001)}, "intercept is implied"),
        ({"mixture": (0.1, 5)}, "no effect"),
        ({"patch": 3}, "no effect"),
        ({"additive_outliers": 5}, "share of the periods"),
        ({"root": 2, "n": 5000}, "overflows"),
        ({"root": 1 - 1e-9}, "too near 1"),
        ({"errors": "chi2_0"}, "errors must be"),
        ({"start": "far"}, "unless it is a number"),
        ({"start": np.inf}, "start must be a number"),
        ({"stochastic_volatility": 0.9}, r"is \(persistence, sd\)"),
        ({"stochastic_volatility": (1, 0.3)}, "persistence below 1"),
        ({"stochastic_volatility": (0.9, 0.3), "arch": 0.5}, "Give one of"),
        ({"volatility_break": 0}, "ratio of sds"),
        ({"volatility_break_at": 20}, "no effect"),
        ({"shift_at": "random"}, "no effect"),
        ({"level_shift": 1, "shift_at": 0.5}, "position counted from 0"),
        ({"level_shift": 1, "shift_at": 100}, "from 1 to 99"),
        ({"level_shift": (1, 2), "shift_at": (60, 30)}, "rising order"),
        ({"level_shift": (1, 2), "slope_shift": 1}, "as many of each"),
        ({"level_shift": [1] * 10, "shift_at": "random"}, "do not fit"),
        ({"missing": 0.001}, "less than one"),
        ({"missing": 0.5, "missing_block": 0.49}, "first and the last"),
    ],
)
def test_a_bad_design_is_refused(settings, message):
    with pytest.raises(bu.InputError, match=message):
        bu.Design(**{"root": 0.9, **settings})
