"""The record of a Bayes factor."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Evidence:
    """How the data weigh a `hypothesis` against an `alternative`. The errors are Monte Carlo standard errors."""

    hypothesis: str
    alternative: str
    bayes_factor: float
    bayes_factor_error: float
    prior_probability: float

    @property
    def probability(self) -> float:
        """The posterior probability of the hypothesis."""
        weight = self.prior_probability * self.bayes_factor
        return weight / (weight + 1 - self.prior_probability)

    @property
    def probability_error(self) -> float:
        """The Monte Carlo error of `probability`."""
        prior = self.prior_probability
        return self.bayes_factor_error * prior * (1 - prior) / (prior * self.bayes_factor + 1 - prior) ** 2

    def to_dict(self) -> dict[str, Any]:
        """The evidence as plain data."""
        return asdict(self) | {"probability": self.probability, "probability_error": self.probability_error}

    def __repr__(self) -> str:
        return (
            f"Bayes factor for {self.hypothesis} against {self.alternative}: {self.bayes_factor:.3g} "
            f"(Monte Carlo error {self.bayes_factor_error:.2g}); probability {self.probability:.3g}, "
            f"from a prior one of {self.prior_probability:g}"
        )
