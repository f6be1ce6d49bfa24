"""What it takes to get the same numbers again."""

import platform
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version

from bayes_ur.comparison.method import Method
from bayes_ur.comparison.outcomes import Compared, ManyCompared
from bayes_ur.core.version import __version__
from bayes_ur.render.exports import sample_record


def python_call(outcome: Compared | ManyCompared) -> str:
    """The call that gives this result, for the data in `y` or `frame`, and any regressors in `x`."""
    if isinstance(outcome, ManyCompared):
        call, order, samples = "compare_many(frame", outcome.order, [item.sample for item in outcome.usable.values()]
    else:
        call, order, samples = "compare(y", outcome.sample.order, [outcome.sample]
    plan, record = outcome.plan, sample_record(samples[0])
    seasons = {sample.terms.seasons for sample in samples}
    excluded = dict.fromkeys(dates for sample in samples for dates in sample.excluded)
    optional = {
        "breaks": "auto" if record["unknown_breaks"] else record["breaks"],
        "slope_breaks": record["slope_breaks"],
        "seasonal": len(seasons) > 1 or (max(seasons) > 1 and max(seasons)),
        "missing": outcome.missing,
        "exclude": list(excluded),
    }
    keywords = {"order": order, "trend": record["trend"], "level": plan.level, "seed": plan.seed}
    words = [f"{name}={value!r}" for name, value in keywords.items()]
    words += [f"{name}={value!r}" for name, value in optional.items() if value]
    words += ["regressors=x"] * bool(record["regressors"])
    return f"bu.{call}, methods=[{', '.join(map(_method, plan.methods))}], {', '.join(words)})"


def versions() -> dict[str, str]:
    """The versions of what the numbers depend on."""
    found = {"bayes-ur": __version__, "Python": platform.python_version()}
    for name in ("NumPy", "SciPy", "pandas", "Numba", "arch", "PyMC", "PyTensor", "nutpie", "ArviZ"):
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found


def _method(method: Method) -> str:
    keywords = ({"label": method.label} if method.label != method.name else {}) | dict(method.options)
    if not keywords:
        return repr(method.name)
    return f"bu.Method({method.name!r}, {', '.join(f'{name}={value!r}' for name, value in keywords.items())})"
