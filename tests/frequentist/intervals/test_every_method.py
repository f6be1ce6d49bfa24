"""What holds for every classical interval in the registry."""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bayes_ur as bu
from bayes_ur.comparison.registry import INTERVALS
from bayes_ur.core.notes import codes
from bayes_ur.core.records.traits import Extras, Traits
from tests import oracles
from tests.frequentist.literal import series

CLASSICAL = [entry for entry in INTERVALS.values() if entry.kind == "confidence"]
METHODS = [bu.Method(entry.name, **({"resamples": 63} if "resamples" in entry.keywords else {})) for entry in CLASSICAL]
VARIANTS = [
    bu.Method("aligned_wilcoxon", label="paper", variant="paper"),
    bu.Method("aligned_huber", label="huber_aligned", alignment="huber"),
]
DOCS = Path(__file__).parents[3] / "docs"


def every(methods):
    return pytest.mark.parametrize("method", methods, ids=lambda method: method.label)


def numbers(y, method, **model):
    ci = bu.interval(y, method=method, level=0.9, seed=1, **model)
    return [ci.order, ci.estimate, *np.ravel(ci.pieces)]


@every(METHODS + VARIANTS)
@settings(max_examples=6)
@given(
    seed=st.integers(0, 1000),
    root=st.sampled_from([0.9, 1, 0.5]),
    order=st.sampled_from([None, 1, 2, "aic", "maic"]),
    trend=st.sampled_from(["c", "ct"]),
)
def test_units_origin_sign_and_a_fitted_line_change_nothing(method, seed, root, order, trend):
    y, model = series(seed, root=root, n=70, errors="t5"), {"order": order, "trend": trend}
    line = 1e3 * np.arange(70) * (trend == "ct")
    expected = numbers(y, method, **model)
    for changed in (1e12 * y, 1e-12 * (y + line), -y):
        assert numbers(changed, method, **model) == pytest.approx(expected, abs=1e-6, nan_ok=True)
    # The offset leaves seven digits of the changes. Two residuals can then tie, which moves a rank statistic by
    # half a step: within the inverter's 0.01 of a standard error.
    ranks = method.name in ("aligned_wilcoxon", "aligned_normal", "aligned_sign")
    shifted = numbers(y + 1e9 * np.diff(y).std(), method, **model)
    assert shifted == pytest.approx(expected, abs=1e-3 if ranks else 1e-4, nan_ok=True)


@every([method for method in METHODS if Extras.BREAKS in INTERVALS[method.name].takes])
def test_fitted_shifts_and_seasons_change_nothing(method):
    y, model = series(root=0.8), {"order": 3, "trend": "ct", "breaks": [35, 70], "seasonal": 4}
    terms = oracles.terms(100, "ct", [35, 70], 4) @ np.random.default_rng(1).normal(0, 50, 7)
    assert numbers(y + terms, method, **model) == pytest.approx(numbers(y, method, **model))


@every([method for method in METHODS if Extras.BREAKS not in INTERVALS[method.name].takes])
def test_the_others_decline_extra_terms_by_name(method):
    for terms, words in (({"breaks": [50]}, "breaks"), ({"seasonal": 4}, "seasonal")):
        with pytest.raises(bu.InputError, match=f"{method.name} declines {words}"):
            bu.interval(series(root=0.8), method=method, **terms)


@every([bu.Method(entry.name) for entry in CLASSICAL])
def test_a_higher_level_gives_a_wider_set(method):
    y = series(root=0.8, n=60)
    sets = [bu.interval(y, method=method, order=1, level=level, seed=1) for level in (0.5, 0.873, 0.999)]
    assert sets[2].lower < sets[1].lower < sets[0].lower < sets[0].upper <= sets[1].upper <= sets[2].upper
    assert (sets[1].method, sets[1].level, sets[1].target) == (method.name, 0.873, INTERVALS[method.name].target)


@every([method for method in METHODS if INTERVALS[method.name].target == "sum"])
def test_the_sum_can_lie_below_minus_1(method):
    ci = bu.interval(series(ar=(-1.2, -0.5), n=400), method=method, order=2, level=0.9, seed=1)
    assert -2.1 < ci.lower < ci.estimate < ci.upper < -1.3  # the truth is −1.7, and the standard error 0.08


@every(METHODS + VARIANTS)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_awkward_series_give_a_set_or_a_reason(method):
    noise = series(root=0, n=80)
    awkward = [noise[:13], 1.0 * (noise > 0), noise.cumsum().cumsum(), series(root=1.2, n=80), np.r_[noise, 1e8, noise]]
    for y in awkward:
        ci = bu.interval(y, method=method, order=3, trend="ct", level=0.9, seed=1)
        assert not np.isnan(ci.pieces).any()
        assert (np.diff(np.ravel(ci.pieces)) >= 0).all()
        assert ("empty" in codes(ci.notes)) == (not ci.pieces)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("rlrtt", {}, "Did you mean 'rlrt'"),
        ("rlrt", {"label": "mine"}, "no option 'label'"),
        ("chr", {"covariances": "hc3"}, "Its options are side, covariance"),
        ("chr", {"covariance": "HC3"}, "Did you mean 'hc3'"),
        ("chr", {"side": "left"}, "side must be one of"),
        ("chr", {"level": 95}, "write 0.95"),
        ("aligned_huber", {"huber_constant": 0}, "huber_constant must be a number"),
        ("aligned_wilcoxon", {"nu": 5}, "nu has no effect"),
        ("aligned_wilcoxon", {"max_lags": 2}, "max_lags has no effect"),
        ("aligned_t", {"alignment": "wilcoxon"}, "alignment must be one of"),
        ("grid_bootstrap", {"resamples": 20}, "at least 39"),
        ("grid_bootstrap", {"seed": -1}, "seed must be a whole number"),
        ("romano_wolf", {"block_size": 3}, "block_size must be a whole number from 5 to 96"),
    ],
)
def test_a_bad_option_is_named(method, options, message):
    with pytest.raises(bu.InputError, match=message):
        bu.interval(series(root=0.8), method=method, **options)


def test_the_docs_list_exactly_the_registrys_methods_and_their_options():
    table = (DOCS / "intervals.md").read_text(encoding="utf-8").split("## Methods")[1].split("\n## ")[0]
    rows = [
        [cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines() if re.match(r"\| \**`", line)
    ]
    assert [row[0].strip("*`") for row in rows] == [entry.name for entry in CLASSICAL]
    for (name, target, _, *facts, options), entry in zip(rows, CLASSICAL, strict=True):
        assert name.startswith("**") == entry.default
        assert target == {"sum": "ρ", "largest_root": "largest root"}[entry.target]
        terms = Extras.BREAKS | Extras.SEASONAL_DUMMIES | Extras.REGRESSORS
        true = [terms in entry.takes, Extras.GAPS in entry.takes, Traits.FREE_OF_START in entry.traits]
        assert [fact == "yes" for fact in facts] == true
        if options != "as above":
            listed = set(re.findall(r"`(\w+)`", options))
        assert listed == set(entry.keywords) - {"level", "seed"}
