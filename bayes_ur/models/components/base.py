"""What a part of a model can say and do. Summaries, pictures, forecasts, saving and sensitivity studies ask it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample
from bayes_ur.models.history import History
from bayes_ur.models.laws import Law
from bayes_ur.render.tables import Block

Named = Mapping[str, Any]  # parameters by name: arrays with a row for each draw, or PyMC variables
Figures = dict[str, Callable[[], Any]]  # each picture's caption, and the function that draws it
FEW_DRAWS, MANY_DRAWS = 200, 2000  # to filter the series with: for a finding, and for a table by date


class Variable(NamedTuple):
    """A parameter in the posterior group. One that has `words` is shown in the table of a fit.

    `neutral` is the value at which it has no effect, which is what a model without its part has.
    """

    name: str
    words: str = ""
    neutral: float | None = None
    dimension: str | None = None
    in_units: bool = False  # of the series


class Switch(NamedTuple):
    """A keyword of `fit`, with the value that turns a part on and the one that turns it off."""

    keyword: str
    on: Any = True
    off: Any = False


@dataclass
class Paths:
    """A simulated future for each draw, as it passes through the parts in one period.

    `lags` holds u, latest first, and `previous` the u before this period's.
    """

    lags: Floats
    variance: Floats
    mean: Floats
    shock: Floats
    previous: Floats
    value: Floats


@dataclass(frozen=True)
class Fitted:
    """A posterior, as the parts read it. `histories(most)` filters the series with at most that many of the draws."""

    sample: Sample
    draws: Named  # of the standardised series
    idata: Any
    level: float
    histories: Callable[[int], Iterator[History]]

    def average(self, quantity: Callable[[History], Floats], most: int = MANY_DRAWS) -> Floats:
        """The posterior mean of a quantity in each period."""
        sums, counts = zip(*((quantity(some).sum(axis=0), len(some.u)) for some in self.histories(most)), strict=True)
        return np.sum(sums, axis=0) / sum(counts)


@dataclass(frozen=True)
class Part:
    """A part owns its keyword, prior, parameters, words, pictures, share of the PyMC graph and step in a simulation.

    This class itself is the part that is switched off, and is false. A part that has a prior keeps it as `prior`.
    """

    slot: ClassVar[str]  # its field of `Specification`
    switch: ClassVar[Switch]
    prior_keyword: ClassVar[str] = ""
    prior_kind: ClassVar[type]
    variables: ClassVar[tuple[Variable, ...]] = ()
    traits: ClassVar[Traits] = Traits.NONE
    remembers: ClassVar[bool] = False  # whether a period depends on more than the last `order` values
    sampler_defaults: ClassVar[Mapping[str, Any]] = {}  # where it needs others than the rest of its model
    words: ClassVar[str] = ""  # what it adds to a model; a sensitivity study then has a row without it
    finding: ClassVar[str] = ""  # the key of `findings` under which the data ask for it
    absence: ClassVar[str] = ""  # the error for asking a model without this part for its results

    def __bool__(self) -> bool:
        return type(self) is not Part

    def __str__(self) -> str:
        return self.words

    def keywords(self) -> dict[str, Any]:
        """The keywords of `fit` that give this part."""
        prior = {self.prior_keyword: vars(self)["prior"]} if self.prior_keyword else {}
        return {self.switch.keyword: self.switch.on} | prior

    def laws(self) -> dict[str, Law]:
        """The prior of each of its scalar parameters that has one of its own."""
        return {}

    def dependent_laws(self, named: Named) -> dict[str, Law]:
        """The priors that depend on the parameters of `laws`, given these arrays or tensors of them."""
        return {}

    def rival_priors(self, *, few: bool) -> dict[Any, str]:
        """The priors that a sensitivity study tries by default, `few` if fits are slow. A label may be left empty."""
        return {}

    def graph(self) -> dict[str, Any]:
        """Its variables in the current PyMC model."""
        found = {name: law.lower if law.is_fixed else law.variable(name) for name, law in self.laws().items()}
        return found | {name: law.variable(name) for name, law in self.dependent_laws(found).items()}

    def name_results(self, named: Named, sample: Sample) -> None:
        """Add to the current PyMC model what it derives from all of the variables."""

    def next_variance(self, named: Named, variance: Any, shock: Any) -> Any:
        """The variance v of the next period, after this standardised shock. It takes arrays and tensors."""
        return variance

    def moves(self, named: Named, length: int) -> Any:
        """How far it moves φ₁ in each period, or None if it holds φ₁ constant. It takes arrays and tensors."""
        return None

    def mean(self, draws: Named, times: np.ndarray) -> Floats | float:
        """What it adds to each draw's mean at these positions."""
        return 0.0

    def step(self, paths: Paths, draws: Named, rng: np.random.Generator) -> None:
        """Do its share of one simulated period."""

    def watched(self, draws: Named) -> list[Floats]:
        """The quantities whose chains must agree."""
        return [draws[name] for name, law in self.laws().items() if not law.is_fixed]

    def doubts(self, sample: Sample) -> tuple[Doubt, ...]:
        """Where it does not suit the series."""
        return ()

    def findings(self, fit: Fitted) -> dict[str, str]:
        """What the data asked of this part, if anything: the feature's name, and a phrase on it."""
        return {}

    def entries(self, fit: Fitted) -> dict[str, Any]:
        """What it adds to the result's `to_dict`."""
        return {}

    def dated_entries(self, fit: Fitted) -> dict[str, Any]:
        """Its tables by date in the result's `to_records`."""
        return {}

    def blocks(self, fit: Fitted) -> list[Block]:
        """What it adds to the result's page. The first block is a paragraph, which `print` shows too."""
        return []

    def panels(self, fit: Fitted) -> dict[str, Any]:
        """Its bands by date, under their axis labels, for the picture of a ρ that varies."""
        return {}

    def figures(self, fit: Fitted) -> Figures:
        """Its pictures in the report."""
        return {}


def excludes_zero(values: Floats) -> bool:
    """Whether the central 95% of the draws lie on one side of zero."""
    lower, upper = np.quantile(values, [0.025, 0.975])
    return bool(lower > 0 or upper < 0)


def signed(value: float) -> str:
    """Two decimals, with a true minus sign."""
    return f"{value:.2f}".replace("-", "−")
