"""A first partial autocorrelation that moves along a smooth path, and ρ with it."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy import special

from bayes_ur.core.arrays import Floats
from bayes_ur.core.dates.index import plain_labels
from bayes_ur.core.sample import Sample
from bayes_ur.models.components.base import Named, Part, Switch, Variable
from bayes_ur.models.laws import Law
from bayes_ur.models.path import WAVES, first_pacf_path, rho_path, uncut_path, waves
from bayes_ur.models.priors import OmegaPrior


@dataclass(frozen=True)
class HalfNormal(Law):
    """The size of a Normal(0, scale)."""

    scale: float

    def log_density(self, x: Any) -> Floats:
        return self._within(x, -((x / self.scale) ** 2) / 2 - math.log(self.scale * math.sqrt(math.pi / 2)))

    def quantile(self, share: Any) -> Floats:
        return self.scale * special.ndtri((1 + share) / 2)

    def variable(self, name: str) -> Any:
        import pymc as pm

        return pm.HalfNormal(name, self.scale)


@dataclass(frozen=True)
class RhoPath(Part):
    """φ₁ follows the path of `models.path`, whose sd is about ω. `wave` holds the weights z of its cosines."""

    prior: OmegaPrior

    slot, switch = "path", Switch("varying")
    prior_keyword, prior_kind = "omega_prior", OmegaPrior
    variables = (Variable("omega", "size of the changes ω"), Variable("wave", dimension="wave_number"))
    remembers = True
    # The evidence for a change counts the few draws in ω's lower tail, and the cut at a unit root needs short steps.
    sampler_defaults: ClassVar[Named] = {"draws": 1000, "target_accept": 0.95}

    def laws(self) -> dict[str, Law]:
        return {"omega": HalfNormal(0, math.inf, self.prior.scale)}

    def rival_priors(self, *, few: bool) -> dict[Any, str]:
        return {OmegaPrior(scale): "" for scale in (0.15, 0.3, 0.6)}

    def graph(self) -> dict[str, Any]:
        import pymc as pm

        pm.modelcontext(None).add_coord("wave_number", np.arange(1, WAVES + 1))
        return super().graph() | {"wave": pm.Normal("wave", dims="wave_number")}

    def name_results(self, named: Named, sample: Sample) -> None:
        import pymc as pm

        pm.modelcontext(None).add_coord("date", plain_labels(sample.index).tolist())
        pm.Deterministic("central_rho", named["rho"])
        pm.Deterministic("rho", rho_path(named, sample.length), dims="date")

    def moves(self, named: Named, length: int) -> Any:
        return first_pacf_path(named, waves(length)) - named["pacf"][..., :1]

    def watched(self, draws: Named) -> list[Floats]:
        """ω, and the path at two dates for each cosine. It is taken before the cut, where it has no ties."""
        return [draws["omega"], *uncut_path(draws, waves(2 * WAVES)).T]

    def __str__(self) -> str:
        return f"a path for ρ with {self.prior}"
