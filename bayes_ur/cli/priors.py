"""What `fit` and `sensitivity` share: priors written as text, the sampler's options, and their notes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from bayes_ur.cli.options import option
from bayes_ur.cli.output import one_screen
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import Doubt

if TYPE_CHECKING:
    from bayes_ur.models.posterior.result import Posterior

NU_PRIORS = "uniform:UPPER[,LOWER], exponential:MEAN, gamma:SHAPE,RATE or fixed:VALUE"
PACF_PRIORS = "uniform:LOWER or beta:A,B[,LOWER]"


@dataclass(frozen=True)
class Sampling:
    """The keywords of `fit` that do not name a prior."""

    resolution: Annotated[float | None, option("STEP", "The step in which the series is recorded; bounds σ.")] = None
    draws: Annotated[int | None, option("N", "Draws of each chain. Default: 2500.")] = None
    tune: Annotated[int | None, option("N", "Tuning steps of each chain. Default: 500.")] = None
    chains: Annotated[int | None, option("N", "Default: 4.")] = None
    target_accept: Annotated[float | None, option("P", "Raise it against divergences. Default: 0.9.")] = None

    def keywords(self) -> dict[str, Any]:
        """Those that were given."""
        return {name: value for name, value in vars(self).items() if value is not None}


def parse_prior(text: str, family: str) -> Any:
    """A prior of the family "Nu" or "Pacf", from text such as "gamma:2,0.1"."""
    from bayes_ur.models import priors

    name, _, arguments = text.partition(":")
    try:
        numbers = [float(number) for number in arguments.split(",")] if arguments else []
        return getattr(priors, name.strip().capitalize() + family)(*numbers)
    except InputError:
        raise
    except (AttributeError, TypeError, ValueError):
        forms = NU_PRIORS if family == "Nu" else PACF_PRIORS
        raise InputError(f"--{family.lower()}-prior takes {forms}, not {text!r}.") from None


def heading(post: "Posterior", level: float, notes: Sequence[str]) -> dict[str, Any]:
    """The keys with which every result in the JSON starts."""
    sample = post._sample
    span = {"series": sample.name, "n": sample.n, "start": sample.label(0), "end": sample.label(-1)}
    return {**span, "order": post.order, "trend": post.trend, "level": level, "seed": post.seed, "notes": list(notes)}


def unwarned(notes: Sequence[str]) -> list[str]:
    """The notes to print with a table: all, but for those that the same screen has just shown as warnings."""
    return [note for note in notes if not (isinstance(note, Doubt) and one_screen())]
