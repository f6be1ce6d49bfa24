"""The law of the shocks: normal, Student's t, or Jones and Faddy's skew t."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from scipy.special import gammaln

from bayes_ur.core.arrays import Floats
from bayes_ur.core.notes import Doubt
from bayes_ur.core.records.traits import Traits
from bayes_ur.core.sample import Sample
from bayes_ur.models.components.base import Fitted, Named, Part, Paths, Switch, Variable, excludes_zero, signed
from bayes_ur.models.laws import MOST_SKEW, Law, TanhStudent
from bayes_ur.models.priors import ExponentialNu, FixedNu, GammaNu, NuPrior, SkewPrior, UniformNu

LOWEST_SKEWED_NU = 2.0  # below it a skewed shock may have no mean to be moved to zero
_HEAVY = 10.0  # tails are called heavy when ν is nine times as likely to lie below this as above


@dataclass(frozen=True)
class Normal(Part):
    """Normal shocks. The other laws extend it."""

    name: ClassVar[str] = "gaussian"

    def keywords(self) -> dict[str, Any]:
        return {"likelihood": self.name}

    def draw(self, draws: Named, size: int, rng: np.random.Generator) -> Floats:
        """A row of `size` standardised shocks for each draw."""
        return rng.standard_normal((len(draws["sigma"]), size))

    def distribution(self, variables: Named, skewed: Any, mean: Any, scale: Any) -> tuple[Any, dict[str, Any]]:
        """A PyMC distribution and its parameters. `skewed` is 0 for the first errors, which are symmetric."""
        import pymc as pm

        return pm.Normal, {"mu": mean, "sigma": scale}

    def step(self, paths: Paths, draws: Named, rng: np.random.Generator) -> None:
        paths.shock = self.draw(draws, 1, rng)[:, 0]

    def __str__(self) -> str:
        return "Gaussian errors"


@dataclass(frozen=True)
class StudentT(Normal):
    """Student's t, whose ν is the weight of the tails."""

    nu_prior: NuPrior

    name = "student_t"
    prior_keyword = "nu_prior"
    prior_kind: ClassVar[type] = NuPrior
    variables: ClassVar[tuple[Variable, ...]] = (Variable("nu", neutral=np.inf),)
    traits = Traits.RESISTS_TAILS | Traits.MISLED_BY_SKEW

    def keywords(self) -> dict[str, Any]:
        return super().keywords() | {"nu_prior": self.nu_prior}

    def laws(self) -> dict[str, Law]:
        return {"nu": self.nu_prior.law}

    def doubts(self, sample: Sample) -> tuple[Doubt, ...]:
        return self.nu_prior.doubts()

    def rival_priors(self, *, few: bool) -> dict[Any, str]:
        many = (*map(UniformNu, (5, 10, 50, 100)), ExponentialNu(), GammaNu(), FixedNu(4))
        return dict.fromkeys([UniformNu(50, 2)] if few else many, "")

    def draw(self, draws: Named, size: int, rng: np.random.Generator) -> Floats:
        return rng.standard_t(draws["nu"][:, None], (len(draws["sigma"]), size))

    def distribution(self, variables: Named, skewed: Any, mean: Any, scale: Any) -> tuple[Any, dict[str, Any]]:
        import pymc as pm

        return pm.StudentT, {"nu": variables["nu"], "mu": mean, "sigma": scale}

    def findings(self, fit: Fitted) -> dict[str, str]:
        law, nu = self.nu_prior.law, fit.draws["nu"]
        if law.is_fixed or law.upper <= 1.5 * _HEAVY or np.quantile(nu, 0.9) > _HEAVY:
            return {}
        return {"heavy tails": f"heavy tails (ν = {np.median(nu):.1f})"}

    def __str__(self) -> str:
        return f"Student-t errors, {self.nu_prior}"


@dataclass(frozen=True)
class SkewT(StudentT):
    """Jones and Faddy's (2003) skew t, with a = ν/2/(1 − λ) and b = ν/2/(1 + λ), moved to a mean of zero."""

    skew_prior: SkewPrior

    name, switch = "skew_t", Switch("likelihood", "skew_t", "student_t")
    prior_keyword, prior_kind = "skew_prior", SkewPrior
    words, finding = "skew", "skewness"
    variables = (*StudentT.variables, Variable("skew", "skew λ", neutral=0.0))
    traits = Traits.RESISTS_TAILS | Traits.ALLOWS_SKEW

    def keywords(self) -> dict[str, Any]:
        return super().keywords() | {"skew_prior": self.skew_prior}

    def laws(self) -> dict[str, Law]:
        nu, prior = self.nu_prior.law, self.skew_prior
        return {
            "nu": replace(nu, lower=max(nu.lower, LOWEST_SKEWED_NU)),
            "skew": TanhStudent(-MOST_SKEW, MOST_SKEW, prior.degrees_of_freedom, prior.scale),
        }

    def rival_priors(self, *, few: bool) -> dict[Any, str]:
        return super().rival_priors(few=few) | {SkewPrior(scale=1): ""}

    def draw(self, draws: Named, size: int, rng: np.random.Generator) -> Floats:
        a, b, mean, width = _skew_t(draws["nu"][:, None], draws["skew"][:, None], gammaln)
        ratio = np.sqrt(rng.gamma(a, size=(len(a), size)) / rng.gamma(b, size=(len(b), size)))
        return (np.sqrt(a + b) * (ratio - 1 / ratio) / 2 - mean) / width

    def distribution(self, variables: Named, skewed: Any, mean: Any, scale: Any) -> tuple[Any, dict[str, Any]]:
        import pymc as pm
        import pytensor.tensor as pt

        a, b, own_mean, width = _skew_t(variables["nu"], skewed * variables["skew"], pt.gammaln)
        return pm.SkewStudentT, {"a": a, "b": b, "mu": mean - scale * own_mean / width, "sigma": scale / width}

    def findings(self, fit: Fitted) -> dict[str, str]:
        found, skew = super().findings(fit), float(np.median(fit.draws["skew"]))
        if excludes_zero(fit.draws["skew"]):
            found[self.finding] = f"shocks skewed {'upwards' if skew > 0 else 'downwards'} (λ = {signed(skew)})"
        return found

    def __str__(self) -> str:
        cut = f" above {LOWEST_SKEWED_NU:g}" * (self.nu_prior.law.lower < LOWEST_SKEWED_NU)
        return f"Skew-t errors, {self.nu_prior}{cut}"


def _skew_t(nu: Any, skew: Any, log_gamma: Any) -> tuple[Any, Any, Any, Any]:
    """The shapes a and b, the mean, and the width k by which the law is divided. It takes arrays and tensors."""
    a, b = nu / 2 / (1 - skew), nu / 2 / (1 + skew)
    mean = (a - b) * np.sqrt(a + b) / 2 * np.exp(log_gamma(a - 0.5) + log_gamma(b - 0.5) - log_gamma(a) - log_gamma(b))
    return a, b, mean, (a + b + 1) ** 2 / ((2 * a + 1) * (2 * b + 1))
