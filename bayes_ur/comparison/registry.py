"""Every method, listed once. `compare`, `study`, the command line and the docs' tables all read this.

A method is a plain function from a `Sample` to a result. An interval method takes `level`, a method that draws
random numbers takes `seed`, and its other keyword-only arguments are its options. It is imported on first use.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from importlib import import_module
from inspect import Parameter, signature
from typing import Any

from bayes_ur.core.records.interval import Kind, Target
from bayes_ur.core.records.traits import Extras, Traits


@dataclass(frozen=True)
class Entry:
    """A method. `location` is "module:function", followed by ":argument" where one function serves a family."""

    name: str
    location: str
    summary: str
    default: bool = False
    takes: Extras = Extras.NONE  # it declines the others
    traits: Traits = Traits.NONE
    plain_with: tuple[str, Any] | None = None  # an option's value under which it loses its traits
    kind: Kind = "confidence"
    target: Target = "sum"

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

    def traits_with(self, options: Mapping[str, Any]) -> Traits:
        """Its traits under these options."""
        return Traits.NONE if self.plain_with in list(options.items()) else self.traits


def _by_name(*entries: Entry) -> dict[str, Entry]:
    return {entry.name: entry for entry in entries}


_TERMS = Extras.BREAKS | Extras.SEASONAL_DUMMIES
_STUDENT = Traits.RESISTS_TAILS | Traits.MISLED_BY_SKEW
_FIT, _INTERVAL, _TEST = "models.fitting:fit_method", "frequentist.intervals", "frequentist.unit_root"
_ALIGNED = f"{_INTERVAL}.aligned:aligned_interval"

_bayesian = partial(Entry, kind="credible", takes=_TERMS)
_steady = partial(Entry, traits=Traits.RESISTS_VOLATILITY, plain_with=("covariance", "homoskedastic"))
_resistant = partial(Entry, traits=Traits.RESISTS_TAILS)

# fmt: off
INTERVALS = _by_name(
    _bayesian("bayes", f"{_FIT}:bayes", "Student-t posterior", default=True, traits=_STUDENT),
    _bayesian("bayes_gaussian", f"{_FIT}:bayes_gaussian", "Gaussian posterior", default=True),
    _bayesian("bayes_regression", f"{_FIT}:bayes_regression", "Student-t, flat prior", traits=_STUDENT),
    Entry("rlrt", f"{_INTERVAL}.rlrt:rlrt_interval", "restricted likelihood", default=True, takes=_TERMS),
    _steady("chr", f"{_INTERVAL}.chr:chr_interval", "volatility-robust", default=True),
    _steady("chr_wild", f"{_INTERVAL}.bootstrap:chr_wild_interval", "wild grid bootstrap", takes=_TERMS),
    _steady("hybrid", f"{_INTERVAL}.subsampling:hybrid_interval", "GARCH-weighted subsampling"),
    _steady("romano_wolf", f"{_INTERVAL}.subsampling:romano_wolf_interval", "symmetric subsampling"),
    _resistant("aligned_wilcoxon", f"{_ALIGNED}:wilcoxon", "outlier-robust ranks", default=True),
    _resistant("aligned_normal", f"{_ALIGNED}:normal", "normal-score ranks"),
    _resistant("aligned_sign", f"{_ALIGNED}:sign", "sign ranks"),
    _resistant("aligned_huber", f"{_ALIGNED}:huber", "Huber score"),
    _resistant("aligned_t", f"{_ALIGNED}:t", "Student-t score"),
    _resistant("aligned_lad", f"{_ALIGNED}:lad", "least absolute deviations"),
    Entry("aligned_ls", f"{_ALIGNED}:ls", "least-squares score"),
    Entry("grid_bootstrap", f"{_INTERVAL}.bootstrap:grid_bootstrap_interval", "grid bootstrap", default=True,
          takes=_TERMS),
    Entry("andrews_chen", f"{_INTERVAL}.andrews_chen:andrews_chen_interval", "median-unbiased"),
    Entry("mikusheva", f"{_INTERVAL}.chr:mikusheva_interval", "local-to-unity t"),
    Entry("stock", f"{_INTERVAL}.stock:stock_interval", "inverted Dickey–Fuller", target="largest_root"),
    Entry("elliott_stock", f"{_INTERVAL}.elliott_stock:elliott_stock_interval", "inverted point-optimal",
          target="largest_root"),
    Entry("ols", f"{_INTERVAL}.ols:ols_interval", "textbook, invalid near 1", takes=_TERMS,
          traits=Traits.INVALID_NEAR_ONE),
)

TESTS = _by_name(
    Entry("adf", f"{_TEST}.adf:adf_test", "augmented Dickey–Fuller", default=True),
    Entry("mlt", f"{_TEST}.mlt:mlt_test", "Student-t pseudo-likelihood", default=True),
    Entry("arma_m", f"{_TEST}.arma_m:arma_m_test", "M-estimator, ARMA errors", default=True),
    Entry("semiparametric_m", f"{_TEST}.semiparametric_m:semiparametric_m_test", "M-estimator, kernel-corrected",
          default=True),
    Entry("rlrt", f"{_TEST}.rlrt:rlrt_test", "restricted likelihood ratio", default=True),
    Entry("chr", f"{_TEST}.chr:chr_test", "volatility-robust t", default=True),
)
# fmt: on
