"""The priors. They are plain records: changing one compiles nothing.

>>> import bayes_ur as bu
>>> bu.priors.GammaNu(), bu.priors.UniformPacf(lower=0.5)
(GammaNu(shape=2.0, rate=0.1), UniformPacf(lower=0.5))
"""

from bayes_ur.models.breaks.prior import BreakPrior
from bayes_ur.models.priors.distributions import NuDistribution, RhoDistribution
from bayes_ur.models.priors.nu import ExponentialNu, FixedNu, GammaNu, NuPrior, UniformNu
from bayes_ur.models.priors.pacf import ArcsinePacf, BetaPacf, BetaRho, HalfLife, PacfPrior, UniformPacf, UniformRho
from bayes_ur.models.priors.parts import OmegaPrior, OutlierPrior, SkewPrior, ThetaPrior, VolatilityPrior
from bayes_ur.models.priors.pool import PoolPrior

__all__ = [
    "ArcsinePacf",
    "BetaPacf",
    "BetaRho",
    "BreakPrior",
    "ExponentialNu",
    "FixedNu",
    "GammaNu",
    "HalfLife",
    "NuDistribution",
    "NuPrior",
    "OmegaPrior",
    "OutlierPrior",
    "PacfPrior",
    "PoolPrior",
    "RhoDistribution",
    "SkewPrior",
    "ThetaPrior",
    "UniformNu",
    "UniformPacf",
    "UniformRho",
    "VolatilityPrior",
]
