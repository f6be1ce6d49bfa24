"""The coordinates in which PyMC's samplers move a variable, where its own would leave a funnel.

The free variables of a model are those of the posterior group, so that PyMC can read a posterior's draws. All
standardising is therefore done here. Each method gets the variable's parameters at the end of its `inputs`.
"""

from typing import Any

import pytensor.tensor as pt
from pymc.logprob.transforms import Transform


class Standardised(Transform):
    """The value is centre + spread·z. The spread is a number, or an upper triangular matrix."""

    name = "standardised"

    def backward(self, value: Any, *inputs: Any) -> Any:
        centre, spread = inputs[-2:]
        return centre + (spread @ value if spread.ndim == 2 else spread * value)

    def forward(self, value: Any, *inputs: Any) -> Any:
        centre, spread = inputs[-2:]
        return pt.linalg.solve_triangular(spread, value - centre) if spread.ndim == 2 else (value - centre) / spread

    def log_jac_det(self, value: Any, *inputs: Any) -> Any:
        spread = inputs[-1]
        return pt.log(pt.abs(pt.diag(spread))).sum() if spread.ndim == 2 else pt.log(spread) + pt.zeros_like(value)


class StandardisedLog(Transform):
    """The value is exp(spread·z)."""

    name = "standardised"

    def backward(self, value: Any, *inputs: Any) -> Any:
        return pt.exp(inputs[-1] * value)

    def forward(self, value: Any, *inputs: Any) -> Any:
        return pt.log(value) / inputs[-1]

    def log_jac_det(self, value: Any, *inputs: Any) -> Any:
        return pt.log(inputs[-1]) + inputs[-1] * value
