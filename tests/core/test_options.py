"""An option is declared once, and means the same to every function and command that takes its group."""

import inspect
import json
import pydoc

import pytest

import bayes_ur as bu
from bayes_ur.core.options import DataOptions, declared
from bayes_ur.models.options import FitOptions, ModelOptions, SamplerOptions

QUICK = {"draws": 50, "tune": 50, "chains": 1}
TAKE_DATA = [bu.fit, bu.compare, bu.compare_many, bu.rolling, bu.interval, bu.unit_root_test, bu.unit_root_tests]


@pytest.mark.parametrize("function", TAKE_DATA)
def test_help_shows_and_explains_every_keyword(function):
    parameters, shown = inspect.signature(function).parameters, pydoc.render_doc(function)
    assert parameters.keys() >= declared(FitOptions if function is bu.fit else DataOptions).keys()
    assert (parameters["trend"].default, parameters["seasonal"].default) == ("c", False)
    for name in parameters.keys() - {"options"}:
        assert f"\n    {name}\n        " in shown


@pytest.mark.parametrize("function", [bu.fit, bu.compare, bu.compare_many, bu.unit_root_tests])
def test_a_misspelt_keyword_is_refused(function, real_gnp):
    with pytest.raises(TypeError, match="'trnd'"):
        function(real_gnp, trnd="ct")


@pytest.mark.parametrize("name", ["fit", "sensitivity"])
def test_every_option_of_a_model_and_its_sampler_has_a_flag(command, name):
    _, shown, _ = command(f"{name} --help")
    for option in declared(ModelOptions) | declared(SamplerOptions):
        assert f"--{option.replace('_', '-')} " in shown


@pytest.mark.parametrize("spelling", [["auto"], "Auto", (" AUTO",)])
def test_every_spelling_of_auto_searches_for_breaks(spelling):
    nile, options = bu.datasets.nile(), {"order": 1, "seed": 1, "max_breaks": 1}
    expected = bu.fit(nile, breaks="auto", **options, **QUICK).interval()
    assert bu.fit(nile, breaks=spelling, **options, **QUICK).interval() == expected
    assert bu.fit(nile, breaks=iter(["auto"]), **options, **QUICK).interval() == expected
    assert bu.interval(nile, method="bayes", breaks=spelling, **options, **QUICK).pieces == expected.pieces
    assert list(bu.rolling(nile, window=100, breaks=spelling, **options)) == ["bayes"]


@pytest.mark.parametrize(
    ("method", "option"),
    [
        ("bayes_gaussian", {"likelihood": "student_t"}),
        ("bayes", {"robust": True}),
        ("bayes", {"parametrisation": "regression"}),
        ("bayes_robust", {"robust": False}),
    ],
)
def test_an_option_cannot_turn_one_method_into_another(real_gnp, method, option):
    with pytest.raises(bu.InputError, match=f"{method} has {next(iter(option))}="):
        bu.interval(real_gnp, method=method, **option)


def test_a_dictionary_of_methods_gives_them_their_options(real_gnp):
    expected = bu.interval(real_gnp, method="chr", covariance="hc0", seed=1).pieces
    methods = {"chr": {"covariance": "hc0"}, "own": bu.Method("chr", covariance="hc0"), "usual": "chr", "rlrt": None}
    table = bu.compare(real_gnp, methods=methods, seed=1)
    assert list(table) == list(methods)
    assert table["chr"].pieces == table["own"].pieces == expected != table["usual"].pieces
    tests = bu.unit_root_tests(real_gnp, methods={"kpss": {"lags": 2}})
    assert tests["kpss"].statistic == bu.unit_root_test(real_gnp, method="kpss", lags=2).statistic


def test_a_dictionary_of_methods_is_checked(real_gnp):
    with pytest.warns(bu.InferenceWarning, match="covariance must be"):
        assert bu.compare(real_gnp, methods={"chr": {"covariance": "nonsense"}})["chr"].status == "failed"
    with pytest.raises(bu.InputError, match="chr has no option 'covar'"):
        bu.compare(real_gnp, methods={"chr": {"covar": "hc0"}})
    with pytest.raises(bu.InputError, match="chr has no option 'covar'"):
        bu.study(bu.Design(root=1), methods={"chr": {"covar": "hc0"}})
    with pytest.raises(bu.InputError, match="must hold options"):
        bu.compare(real_gnp, methods={"chr": 3})


def test_fit_takes_the_level_of_its_exports(real_gnp):
    post = bu.fit(real_gnp, level=0.8, seed=1, **QUICK)
    assert post.to_records()[0]["level"] == 0.8


def test_the_test_command_takes_set(command, real_gnp):
    _, printed, _ = command("test nelson-plosser --column real_gnp --methods kpss --set kpss.lags=2 --format json")
    (test,) = json.loads(printed)["results"][0]["tests"]
    assert test["statistic"] == bu.unit_root_test(real_gnp, method="kpss", lags=2).statistic
