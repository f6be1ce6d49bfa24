"""The models of a sensitivity study: a baseline, and what each row changes in it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from bayes_ur.core.errors import InputError
from bayes_ur.models import priors
from bayes_ur.models.choices import specify
from bayes_ur.models.specification import Specification

_KEYWORDS = {
    "nu_prior": priors.NuPrior,
    "pacf_prior": priors.PacfPrior,
    "skew_prior": priors.SkewPrior,
    "volatility_prior": priors.VolatilityPrior,
    "theta_prior": priors.ThetaPrior,
    "outlier_prior": priors.OutlierPrior,
    "break_prior": priors.BreakPrior,
}
_PLAIN = (
    *(priors.UniformNu(upper) for upper in (5, 10, 50, 100)),
    priors.ExponentialNu(),
    priors.GammaNu(),
    priors.FixedNu(4),
    *(priors.UniformPacf(lower) for lower in (0, 0.5, 0.8)),
    priors.BetaPacf(5, 1),
    priors.BetaPacf(0.5, 0.5),
    priors.UniformRho(),
)
_RICHER = (priors.UniformNu(50, 2), priors.UniformPacf(), priors.UniformPacf(0.5))  # these fits take longer
_OF_PARTS = (
    priors.SkewPrior(scale=1),
    priors.VolatilityPrior((1, 1), (1, 1)),
    priors.ThetaPrior(1, 1),
    priors.OutlierPrior(1, 10),
)
_OF_BREAKS: tuple[dict[str, Any], ...] = (
    {"count_ratio": 0.2},
    {"count_ratio": 1},
    {"shift_sd": 2, "slope_sd": 0.2},
    {"shift_sd": 10, "slope_sd": 1},
    {"max_breaks": 1},
)
# For each keyword that a part brings: its words, the finding that asks for it, and the keywords that turn it off.
_SWITCHES: dict[str, tuple[str, str, dict[str, Any]]] = {
    "skew_prior": ("skew", "skewness", {"likelihood": "student_t"}),
    "volatility_prior": ("changing volatility", "volatility clustering", {"volatility": "constant"}),
    "theta_prior": ("the moving average", "moving average", {"moving_average": False}),
    "outlier_prior": ("recording errors", "recording errors", {"recording_errors": False}),
    "wide_start": ("the wide start", "", {"wide_start": False}),
}


class Variant(NamedTuple):
    """A row's model. One that turns a part off names the finding that `asks_for` that part."""

    label: str
    model: Specification
    asks_for: str = ""


def variants(base: Specification, chosen: Any) -> list[Variant]:
    """A row for each of the user's priors, or else the baseline and the standard changes to it."""
    if chosen is not None:
        if not (listed := as_list(chosen)):
            raise InputError("priors is empty. Name at least one, or leave it out for the default list.")
        return [_under(base, prior) for prior in listed]
    own = base.keywords()
    rich = bool(base.further_parts) or "skew_prior" in own
    rows = [Variant("baseline" if rich or "nu_prior" not in own else str(own["nu_prior"]), base)]
    for keyword, (words, finding, off) in _SWITCHES.items():
        if own.get(keyword):
            kept = {name: value for name, value in own.items() if name != keyword}
            rows.append(Variant(f"without {words}", specify(**kept | off), finding))
    for prior in (*(_RICHER if rich else _PLAIN), *_OF_PARTS):
        if any(isinstance(prior, kind) and own.get(keyword, prior) != prior for keyword, kind in _KEYWORDS.items()):
            rows.append(_under(base, prior))
    for change in _OF_BREAKS if base.breaks else ():
        if (prior := replace(own["break_prior"], **change)) != own["break_prior"]:
            label = "breaks: " + ", ".join(f"{name} {value:g}" for name, value in change.items())
            rows.append(_under(base, prior)._replace(label=label))
    return rows


def as_list(values: Any) -> list[Any]:
    """One value or several, as a list."""
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]


def _under(base: Specification, prior: Any) -> Variant:
    parts = as_list(prior)
    given: dict[str, Any] = {name: part for name, kind in _KEYWORDS.items() for part in parts if isinstance(part, kind)}
    if not parts or len(given) < len(parts):
        raise InputError(
            "Each of priors must be a prior from bayes_ur.priors, such as UniformNu(50), or a tuple of priors for "
            f"different parameters, not {prior!r}."
        )
    model = specify(**base.keywords() | given)
    return Variant("; ".join(str(model.keywords()[name]) for name in given), model)
