"""What it takes to get the same numbers again."""

import platform
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version

from bayes_ur.comparison.many import Comparisons
from bayes_ur.comparison.method import Method
from bayes_ur.comparison.side_by_side import Comparison
from bayes_ur.core.version import __version__


def python_call(result: Comparison | Comparisons) -> str:
    """The call that gives this result, for the data in `y` or `frame`."""
    if isinstance(result, Comparisons):
        call, order, sample = "compare_many(frame", result.outcome.order, next(iter(result.values())).outcome.sample
    else:
        call, order, sample = "compare(y", result.order, result.outcome.sample
    methods = ", ".join(map(_method, result.outcome.plan.methods))
    keywords: dict[str, object] = {"order": order, "trend": sample.trend, "level": result.level, "seed": result.seed}
    if sample.terms.breaks:
        keywords["breaks"] = [sample.label(position) for position in sample.terms.breaks]
    if sample.terms.seasons > 1:
        keywords["seasonal"] = sample.terms.seasons
    return f"bu.{call}, methods=[{methods}], {', '.join(f'{name}={value!r}' for name, value in keywords.items())})"


def versions(*, sampled: bool) -> dict[str, str]:
    """The versions of what the numbers depend on."""
    found = {"bayes-ur": __version__, "Python": platform.python_version()}
    for name in ("NumPy", "SciPy", "pandas", "Numba", *(("PyMC", "PyTensor", "nutpie", "ArviZ") if sampled else ())):
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found


def _method(method: Method) -> str:
    keywords = ({"label": method.label} if method.label != method.name else {}) | dict(method.options)
    if not keywords:
        return repr(method.name)
    return f"bu.Method({method.name!r}, {', '.join(f'{name}={value!r}' for name, value in keywords.items())})"
