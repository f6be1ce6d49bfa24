"""The choices that define a posterior, and those that only steer its sampler, each checked once."""

import operator
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeVar

from bayes_ur.core.arrays import Floats
from bayes_ur.core.checks import check_count, check_number
from bayes_ur.core.errors import InputError
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample
from bayes_ur.models.components.base import Part, Variable
from bayes_ur.models.components.dynamics import Pacf, Regression
from bayes_ur.models.components.registry import ROBUST
from bayes_ur.models.components.shocks import Normal
from bayes_ur.models.draws import Draws
from bayes_ur.models.laws import Law, fixed
from bayes_ur.models.persistence import Persistence

_MOST_DRAWS = 10_000_000
_OFF = Part()
AnyPart = TypeVar("AnyPart", bound=Part)


@dataclass(frozen=True)
class Specification:
    """A model, composed of parts. `robust` says that it started from the robust model's parts and priors."""

    dynamics: Pacf | Regression
    shocks: Normal
    volatility: Part = _OFF
    moving_average: Part = _OFF
    observation: Part = _OFF
    start: Part = _OFF
    breaks: Part = _OFF
    path: Part = _OFF
    resolution: float | None = None
    robust: bool = False

    @property
    def parts(self) -> tuple[Part, ...]:
        """Those that are on, in the order in which they act in a period."""
        before, after = (self.start, self.breaks, self.shocks, self.volatility), (self.moving_average, self.observation)
        return tuple(filter(None, (*before, self.path, self.dynamics, *after)))

    @property
    def further_parts(self) -> tuple[Part, ...]:
        """Those beyond the autoregression and its shocks."""
        slots = (self.volatility, self.moving_average, self.observation, self.start, self.breaks, self.path)
        return tuple(filter(None, slots))

    @property
    def features(self) -> tuple[Part, ...]:
        """The parts that allow for some feature of a series, and can be switched off."""
        return tuple(part for part in (self.shocks, *self.further_parts) if part.words)

    def require(self, kind: type[AnyPart]) -> AnyPart:
        """Its part of this kind, or an error that says how to add one."""
        if not isinstance(part := getattr(self, kind.slot), kind):
            raise InputError(kind.absence)
        return part

    @property
    def remembers(self) -> bool:
        """Whether a period depends on more than the last `order` values, so that the series must be filtered."""
        return any(part.remembers for part in self.parts)

    @property
    def method(self) -> str:
        """The name of its interval."""
        if self.path:
            return "varying"
        departures = [name for name in (self.dynamics.name, self.shocks.name) if name in ("regression", "gaussian")]
        return "bayes_robust" if self.robust else "_".join(["bayes", *departures])

    @property
    def traits(self) -> Traits:
        """What its parts resist, and what misleads them."""
        return reduce(operator.or_, (part.traits for part in self.parts))

    @property
    def variables(self) -> dict[str, Variable]:
        """The parameters that its parts name."""
        return {variable.name: variable for part in self.parts for variable in part.variables}

    @property
    def laws(self) -> dict[str, Law]:
        """The priors of its scalar parameters."""
        return {name: law for part in self.parts for name, law in part.laws().items()}

    def watched(self, draws: Draws) -> list[Floats]:
        """The quantities whose chains must agree, ρ first."""
        return [draws.rho, draws["sigma"], *(values for part in self.parts for values in part.watched(draws))]

    def estimates(self, name: str) -> bool:
        """Whether it has this scalar parameter, and does not fix it."""
        return name in self.laws and not self.laws[name].is_fixed

    def persistence(self, sample: Sample) -> Persistence | None:
        """The prior on persistence, if it is a proper one."""
        return self.dynamics.persistence(sample, self.laws.get("theta", fixed(0.0)))

    def sampler(self, **given: Any) -> "Sampler":
        """The settings that were given, and this model's defaults for those that are None."""
        defaults: dict[str, Any] = {"open_ended": given.get("draws") is None}
        if self.remembers:
            defaults |= {"draws": 400, "tune": 150}
        for part in self.parts:
            defaults |= part.sampler_defaults
        return Sampler(**defaults | {name: value for name, value in given.items() if value is not None})

    def keywords(self) -> dict[str, Any]:
        """The keywords of `specify` that give this model."""
        off = {kind.switch.keyword: kind.switch.off for kind in ROBUST}
        own = {name: value for part in self.parts for name, value in part.keywords().items()}
        return off | own | {"resolution": self.resolution, "robust": self.robust}

    def options(self) -> dict[str, Any]:
        """The priors in words and the parts that were switched, for a result's `options`."""
        usual = {"likelihood": ("student_t", "gaussian"), "parametrisation": ("pacf", "regression")}
        return {
            name: str(value) if name.endswith("_prior") else value
            for name, value in self.keywords().items()
            if value not in usual.get(name, (None,) if self.robust else (None, False, "constant"))
        }

    def __str__(self) -> str:
        further = ", ".join(map(str, self.further_parts))
        return "; ".join(filter(None, [str(self.shocks), further, str(self.dynamics)]))


@dataclass(frozen=True)
class Sampler:
    """How NUTS runs. The draws do not depend on `cores` or `progress`."""

    draws: int = 2500
    tune: int = 500
    chains: int = 4
    target_accept: float = 0.9
    cores: int | None = None
    progress: bool | None = None
    open_ended: bool = False  # whether the chains may go on past `draws`, or stop short if the draws are very costly

    def __post_init__(self) -> None:
        chains = check_count("chains", self.chains, 1, 1000)
        checked = {
            "chains": chains,
            "draws": check_count("draws", self.draws, 10, _MOST_DRAWS // chains),
            "tune": check_count("tune", self.tune, 10, _MOST_DRAWS // chains),
            "target_accept": check_number("target_accept", self.target_accept, 0, 1),
            "cores": None if self.cores is None else check_count("cores", self.cores, 1, 1000),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.progress not in (None, True, False):
            raise InputError(f"progress must be True, False or None, not {self.progress!r}.")
