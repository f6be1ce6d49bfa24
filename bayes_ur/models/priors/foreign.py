"""Reading a distribution of PyMC or SciPy: its log density and its name."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.errors import InputError

_EXAMPLES = "pm.Gamma.dist(2, 0.1) or scipy.stats.beta(8, 2)"
_DISCRETE = "is discrete, or puts mass on single values, and a prior must have a density"
_SEVERAL = "has several dimensions or a shape, and a prior must be that of a single number"
_INVALID = "has parameters that its family does not allow"


class ForeignDistribution(NamedTuple):
    """`arguments` are as the user wrote them, or empty where they cannot be recovered."""

    log_density: Callable[[Floats], Floats]
    family: str
    arguments: str = ""


def is_distribution(value: Any) -> bool:
    """Whether it is meant as a distribution, though it may not be a usable one."""
    return _is_tensor(value) or any(hasattr(value, name) for name in ("logpdf", "logpmf", "dist"))


def read_distribution(value: Any, symbol: str) -> ForeignDistribution:
    """A continuous distribution of one number. `symbol` names the parameter in the error that refuses any other."""
    if not is_distribution(value):
        raise InputError(f"The distribution for {symbol} must be one such as {_EXAMPLES}, not {value!r}.")
    found = _from_pymc(value) if _is_tensor(value) else _from_scipy(value)
    if isinstance(found, str):
        raise InputError(f"The distribution for {symbol} {found}. Give one such as {_EXAMPLES}.")
    return found


def _is_tensor(value: Any) -> bool:
    return type(value).__module__.startswith("pytensor.")


def _from_scipy(value: Any) -> ForeignDistribution | str:
    """The distribution, or what is wrong with it."""
    from scipy import stats

    family = getattr(value, "dist", value)
    if isinstance(value, type) or getattr(value, "numargs", None):
        return "is a whole family, without values for its parameters"
    if "multivariate" in type(value).__module__:
        return _SEVERAL
    if isinstance(family, stats.rv_discrete) or any("Discrete" in kind.__name__ for kind in type(value).__mro__):
        return _DISCRETE
    if not (hasattr(value, "support") and hasattr(value, "logpdf")):
        return "has no support() or no logpdf()"
    if np.size(ends := value.support()) > 2:
        return _SEVERAL
    if np.isnan(ends).any():
        return _INVALID
    if not isinstance(family, stats.rv_continuous):
        return ForeignDistribution(value.logpdf, type(value).__name__)
    written = [("", number) for number in getattr(value, "args", ())]
    written += [(f"{name}=", number) for name, number in getattr(value, "kwds", {}).items()]
    arguments = ", ".join(f"{name}{np.asarray(number).item():g}" for name, number in written)
    return ForeignDistribution(value.logpdf, family.name, arguments)


def _from_pymc(value: Any) -> ForeignDistribution | str:
    """The distribution, or what is wrong with it. Its density runs in Python, since compiling would take far longer."""
    import pymc as pm
    import pytensor
    import pytensor.tensor as pt
    from pymc.logprob.utils import ParameterValueError
    from pymc.pytensorf import rvs_in_graph
    from pytensor.graph.traversal import ancestors

    steps = {type(node.owner.op).__name__ for node in ancestors([value]) if node.owner}
    if not value.owner or not value.dtype.startswith("float") or steps & {"CensoredRV", "DiracDeltaRV"}:
        return _DISCRETE
    if value.ndim:
        return _SEVERAL
    with pytensor.config.change_flags(mode="FAST_COMPILE", cxx=""):
        x = pt.dvector()
        try:
            logs = pm.logp(value, x, warn_rvs=False)
        except (NotImplementedError, RuntimeError, ValueError):
            return "has no density that PyMC can work out"
        if rvs_in_graph(logs):
            return "has parameters that are random themselves"
        function = pytensor.function([x], logs)
    try:
        with np.errstate(all="ignore"):
            function(np.array([0.5]))
    except ParameterValueError:
        return _INVALID
    family = type(value.owner.op).__name__.removesuffix("RV").strip("_")
    return ForeignDistribution(function, "Transformed" if family == "Elemwise" else family)
