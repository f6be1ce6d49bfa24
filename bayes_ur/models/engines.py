"""The samplers. Each turns a model into named draws, and says what the posterior is where no draw lies."""

from bayes_ur.core.sample import Sample
from bayes_ur.models.fast.nuts import Nuts
from bayes_ur.models.gibbs import Gibbs
from bayes_ur.models.specification import Specification


def engine_for(sample: Sample, model: Specification, sigma_floor: float) -> Nuts | Gibbs:
    """The sampler of this model. `sigma_floor` is in the units of the series."""
    return (Gibbs if model.breaks else Nuts)(sample, model, sigma_floor / sample.scale)
