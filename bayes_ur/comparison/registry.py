"""Every method, listed once. `compare`, `study`, the command line and the docs' tables all read this.

A method is a plain function from a `Sample` to a result. An interval method takes `level`, a method that draws
random numbers takes `seed`, and its other keyword-only arguments are its options. It is imported on first use.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from importlib import import_module
from inspect import Parameter, signature
from typing import Any

from bayes_ur.core.errors import Declined, InputError
from bayes_ur.core.records.interval import Kind, Target
from bayes_ur.core.records.traits import ROBUST, Extras, Traits
from bayes_ur.core.records.unit_root import Null
from bayes_ur.core.sample import Sample

_STRUCTURAL = Traits.FREE_OF_START | Traits.ALLOWS_MOVING_AVERAGE  # no choice of score or standard error removes these


@dataclass(frozen=True)
class RegisteredMethod:
    """A method. `location` is "module:function", followed by ":argument" where one function serves a family."""

    name: str
    location: str
    summary: str
    default: bool = False
    derived: bool = False  # from other methods, so "all" leaves it out
    takes: Extras = Extras.NONE  # it declines the others
    unbroken: str = "it"  # the part of it that cannot do with gaps
    traits: Traits = Traits.NONE
    plain_with: tuple[str, Any] | None = None  # an option's value under which it resists nothing
    kind: Kind = "confidence"
    target: Target = "sum"
    null: Null = "unit root"  # of a test
    needs_constant: bool = False  # a test that cannot take trend="n"
    needs_regressors: bool = False  # a test of cointegration
    longest: float = math.inf  # beyond this many observations, a test runs only if it is named

    @cached_property
    def function(self) -> Callable[..., Any]:
        """The function that takes the sample."""
        module, function, *arguments = self.location.split(":")
        return partial(getattr(import_module(f"bayes_ur.{module}"), function), *arguments)

    @cached_property
    def keywords(self) -> tuple[str, ...]:
        """The names of its keyword-only arguments."""
        parameters = signature(self.function).parameters.values()
        return tuple(parameter.name for parameter in parameters if parameter.kind is Parameter.KEYWORD_ONLY)

    def require(self, sample: Sample) -> None:
        """Decline a sample that has something which the method does not take."""
        if self.needs_constant and sample.trend == "n":
            raise InputError(f'{self.name} needs a constant, which it is built to remove. Use trend="c" or "ct".')
        if self.needs_regressors and not sample.terms.regressors:
            raise Declined(self.name, "a series by itself", "give the others as regressors= (--regressor).")
        reasons = {
            Extras.GAPS: f"{self.unbroken} needs an unbroken series.",
            Extras.UNKNOWN_BREAKS: "it cannot allow for the search for their dates.",
            Extras.QUADRATIC_TREND: "its critical values are tabulated for a linear trend at most.",
        }
        for extra in Extras.of(sample) & ~self.takes:
            raise Declined(self.name, str(extra), reasons.get(extra, "its critical values are not made for them."))

    def traits_with(self, options: Mapping[str, Any]) -> Traits:
        """Its traits under these options."""
        return self.traits & _STRUCTURAL if self.plain_with in list(options.items()) else self.traits


def _by_name(*entries: RegisteredMethod) -> dict[str, RegisteredMethod]:
    return {entry.name: entry for entry in entries}


_TERMS = Extras.BREAKS | Extras.SEASONAL_DUMMIES | Extras.QUADRATIC_TREND
_KNOWN = _TERMS | Extras.REGRESSORS | Extras.GAPS
_OUTLIERS = Traits.RESISTS_TAILS | Traits.RESISTS_RECORDING_ERRORS
_STUDENT = Traits.RESISTS_TAILS | Traits.MISLED_BY_SKEW
_ROBUST = ROBUST | Traits.FREE_OF_START
_FIT, _INTERVAL, _TEST = "models.fitting:fit_method", "frequentist.intervals", "frequentist.unit_root"
_ALIGNED = f"{_INTERVAL}.aligned:aligned_interval"

_bayesian = partial(RegisteredMethod, kind="credible", takes=_KNOWN | Extras.UNKNOWN_BREAKS)
_plain = partial(RegisteredMethod, takes=Extras.GAPS, traits=Traits.FREE_OF_START)
_steady = partial(
    _plain, traits=Traits.FREE_OF_START | Traits.RESISTS_VOLATILITY, plain_with=("covariance", "homoskedastic")
)
_resistant = partial(_plain, traits=Traits.FREE_OF_START | Traits.RESISTS_TAILS)
_standard = partial(RegisteredMethod, default=True, needs_constant=True)
_BENT = Extras.QUADRATIC_TREND
_subsampled = partial(_steady, takes=Extras.NONE, unbroken="its subsampling")

# fmt: off
INTERVALS = _by_name(
    _bayesian("bayes", f"{_FIT}:bayes", "Student-t posterior", default=True, traits=_STUDENT),
    _bayesian("bayes_gaussian", f"{_FIT}:bayes_gaussian", "Gaussian posterior", default=True),
    _bayesian("bayes_regression", f"{_FIT}:bayes_regression", "Student-t, flat prior", takes=_TERMS | Extras.GAPS,
              traits=_STUDENT | Traits.FREE_OF_START),
    RegisteredMethod("rlrt", f"{_INTERVAL}.rlrt:rlrt_interval", "restricted likelihood", default=True, takes=_KNOWN),
    _steady("chr", f"{_INTERVAL}.chr:chr_interval", "volatility-robust", default=True),
    _steady("chr_wild", f"{_INTERVAL}.bootstrap:chr_wild_interval", "wild grid bootstrap", takes=_KNOWN),
    _subsampled("hybrid", f"{_INTERVAL}.subsampling:hybrid_interval", "GARCH-weighted subsampling"),
    _subsampled("romano_wolf", f"{_INTERVAL}.subsampling:romano_wolf_interval", "symmetric subsampling"),
    _resistant("aligned_wilcoxon", f"{_ALIGNED}:wilcoxon", "outlier-robust ranks", default=True),
    _resistant("aligned_normal", f"{_ALIGNED}:normal", "normal-score ranks"),
    _resistant("aligned_sign", f"{_ALIGNED}:sign", "sign ranks"),
    _resistant("aligned_huber", f"{_ALIGNED}:huber", "Huber score"),
    _resistant("aligned_t", f"{_ALIGNED}:t", "Student-t score"),
    _resistant("aligned_lad", f"{_ALIGNED}:lad", "least absolute deviations"),
    _plain("aligned_ls", f"{_ALIGNED}:ls", "least-squares score"),
    _plain("grid_bootstrap", f"{_INTERVAL}.bootstrap:grid_bootstrap_interval", "grid bootstrap", default=True,
           takes=_KNOWN),
    _plain("andrews_chen", f"{_INTERVAL}.andrews_chen:andrews_chen_interval", "median-unbiased", takes=_KNOWN),
    _plain("mikusheva", f"{_INTERVAL}.chr:mikusheva_interval", "local-to-unity t"),
    RegisteredMethod("stock", f"{_INTERVAL}.stock:stock_interval", "inverted Dickey–Fuller", target="largest_root",
          unbroken="its table of critical values"),
    RegisteredMethod("elliott_stock", f"{_INTERVAL}.elliott_stock:elliott_stock_interval", "inverted point-optimal",
          target="largest_root", unbroken="its GLS detrending"),
    RegisteredMethod("ols", f"{_INTERVAL}.ols:ols_interval", "textbook, invalid near 1", takes=_KNOWN,
          traits=Traits.FREE_OF_START | Traits.INVALID_NEAR_ONE),
    _bayesian("bayes_robust", f"{_FIT}:bayes_robust", "robust posterior", default=True, takes=_KNOWN, traits=_ROBUST),
    _bayesian("recommended", "comparison.recommended:recommended_interval", "robust, widened if need be",
              traits=_ROBUST, derived=True),
)

TESTS = _by_name(
    _plain("adf", f"{_TEST}.adf:adf_test", "augmented Dickey–Fuller", default=True, takes=Extras.GAPS | _BENT),
    _plain("mlt", f"{_TEST}.mlt:mlt_test", "Student-t pseudo-likelihood", default=True, takes=Extras.GAPS | _BENT,
           traits=Traits.FREE_OF_START | _OUTLIERS, plain_with=("nu", math.inf)),
    _plain("arma_m", f"{_TEST}.arma_m:arma_m_test", "M-estimator, ARMA errors", default=True, takes=_BENT,
           traits=Traits.FREE_OF_START | Traits.ALLOWS_MOVING_AVERAGE | _OUTLIERS, plain_with=("score", "normal"),
           unbroken="its moving-average recursion"),
    _plain("semiparametric_m", f"{_TEST}.semiparametric_m:semiparametric_m_test", "M-estimator, kernel-corrected",
           default=True, takes=_BENT, traits=Traits.FREE_OF_START | _OUTLIERS, plain_with=("score", "normal"),
           unbroken="its kernel correction"),
    RegisteredMethod("rlrt", f"{_TEST}.rlrt:rlrt_test", "restricted likelihood ratio", default=True, takes=Extras.GAPS,
          needs_constant=True),
    _plain("chr", f"{_TEST}.chr:chr_test", "volatility-robust t", default=True, takes=Extras.GAPS | _BENT),
    _standard("dfgls", f"{_TEST}.standard:dfgls_test", "Dickey–Fuller after GLS detrending",
              unbroken="its GLS detrending"),
    _standard("pp", f"{_TEST}.standard:pp_test", "Phillips–Perron", needs_constant=False, traits=Traits.FREE_OF_START,
              unbroken="its kernel correction"),
    _standard("zivot_andrews", f"{_TEST}.standard:zivot_andrews_test", "Zivot–Andrews, with one break", longest=5000,
              traits=Traits.FREE_OF_START, unbroken="its search for the break"),
    _standard("kpss", f"{_TEST}.standard:kpss_test", "KPSS, whose null is stationarity", null="stationarity",
              unbroken="its partial sum"),
)

# These take the place of `TESTS` where there are regressors.
_residual = partial(_standard, takes=Extras.REGRESSORS | _BENT, traits=Traits.FREE_OF_START, needs_regressors=True)
COINTEGRATION_TESTS = _by_name(
    _residual("engle_granger", f"{_TEST}.cointegration:engle_granger_test", "Engle–Granger"),
    _residual("phillips_ouliaris", f"{_TEST}.cointegration:phillips_ouliaris_test", "Phillips–Ouliaris"),
)
EVERY_TEST = TESTS | COINTEGRATION_TESTS
# fmt: on
