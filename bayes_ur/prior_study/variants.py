"""The models of a sensitivity study: a baseline, and what each row changes in it."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from bayes_ur.core.errors import InputError
from bayes_ur.models.choices import specify
from bayes_ur.models.components.registry import PRIORS
from bayes_ur.models.priors.foreign import is_distribution
from bayes_ur.models.specification import Specification


class Variant(NamedTuple):
    """A row's model. One that turns a part off names the finding that `asks_for` that part."""

    label: str
    model: Specification
    asks_for: str = ""


def variants(base: Specification, chosen: Any) -> list[Variant]:
    """A row for each of the user's priors, or else the baseline and the standard changes to it."""
    if chosen is not None:
        return [_under(base, prior) for prior in chosen]
    own, rich = base.keywords(), bool(base.features or base.further_parts)
    rows = [Variant("baseline" if rich else str(own.get("nu_prior", "baseline")), base)]
    for part in base.features:
        kept = {name: value for name, value in own.items() if name != part.prior_keyword}
        label = "without " + re.sub("^a ", "the ", part.words)
        rows.append(Variant(label, specify(**kept | {part.switch.keyword: part.switch.off}), part.finding))
    rivals = {prior: label for part in base.parts for prior, label in part.rival_priors(few=rich).items()}
    for keyword, kind in PRIORS.items():
        for prior, label in rivals.items():
            if isinstance(prior, kind) and prior != own[keyword]:
                row = _under(base, prior)
                rows.append(row._replace(label=label or row.label))
    return rows


def as_list(values: Any) -> list[Any]:
    """One value or several, as a list."""
    several = isinstance(values, Iterable) and not isinstance(values, str) and not is_distribution(values)
    return list(values) if several else [values]


def _under(base: Specification, prior: Any) -> Variant:
    parts = as_list(prior)
    if any(map(is_distribution, parts)):
        raise InputError(
            "A distribution among priors must say which parameter it is for: wrap it in "
            "bayes_ur.priors.NuDistribution or bayes_ur.priors.RhoDistribution."
        )
    given: dict[str, Any] = {name: part for name, kind in PRIORS.items() for part in parts if isinstance(part, kind)}
    if not parts or len(given) < len(parts):
        raise InputError(
            "Each of priors must be a prior from bayes_ur.priors, such as UniformNu(50), or a tuple of priors for "
            f"different parameters, not {prior!r}."
        )
    model = specify(**base.keywords() | given)
    return Variant("; ".join(str(model.keywords()[name]) for name in given), model)
