"""The PyMC model that NUTS samples: one flat vector of coordinates, and the density as a PyTensor Op."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from pytensor.gradient import DisconnectedType, grad_not_implemented
from pytensor.graph.basic import Apply
from pytensor.graph.op import Op
from pytensor.graph.replace import clone_replace
from pytensor.link.numba.dispatch import numba_funcify
from pytensor.link.numba.dispatch.basic import numba_njit

from bayes_ur.core.arrays import Floats
from bayes_ur.models.fast.coordinates import GRADIENT
from bayes_ur.models.fast.entry import evaluate, linked


class LogDensity(Op):
    """From a point and a layout's data to the log density and its gradient, which one pass of a kernel gives."""

    __props__ = ("kernel",)

    def __init__(self, kernel: str) -> None:
        self.kernel = kernel  # the name of its module

    def make_node(self, point: Any, data: Any) -> Apply:  # type: ignore[override]
        point, data = pt.as_tensor(point), pt.as_tensor(data)
        return Apply(self, [point, data], [pt.dscalar(), point.type()])

    def perform(self, node: Apply, inputs: Any, outputs: Any) -> None:  # type: ignore[override]
        values, gradients, _ = evaluate(self.kernel, inputs[0][None], inputs[1], GRADIENT)
        outputs[0][0], outputs[1][0] = values.reshape(()), gradients[0]

    def pullback(self, inputs: Any, outputs: Any, cotangents: Any) -> list[Any]:
        if not isinstance(cotangents[1].type, DisconnectedType):
            raise NotImplementedError("The density has no second derivative.")
        return [cotangents[0] * outputs[1], grad_not_implemented(self, 1, inputs[1])]

    if not hasattr(Op, "pullback"):  # its name before PyTensor 3
        L_op = pullback  # type: ignore[assignment]


@numba_funcify.register(LogDensity)
def _numba_log_density(op: LogDensity, **_: Any) -> Any:
    rows = linked(op.kernel)

    def value_and_gradient(point: Floats, data: Floats) -> tuple[Floats, Floats]:
        point, data, size = np.ascontiguousarray(point), np.ascontiguousarray(data), len(point)
        value, gradient, natural = np.empty(()), np.empty(size), np.empty(size)
        if not rows(1, size, GRADIENT, point.ctypes, data.ctypes, value.ctypes, gradient.ctypes, natural.ctypes):
            value[()] = np.nan
        return value, gradient

    return numba_njit(value_and_gradient)


def sampled_model(kernel: str, size: int, data: Floats) -> pm.Model:
    """The model for points of this size. Neither the size nor the data is a constant of its log density."""
    with pm.Model() as model:
        point = pm.Flat("point", shape=(pm.Data("size", np.array(size)),))
        pm.Potential("density", LogDensity(kernel)(point, pm.Data("data", data))[0])  # type: ignore[index]
    return model


def compiled_density(kernel: str) -> Any:
    """The model's log density and gradient, compiled by PyTensor to a Numba function of a point and the data."""
    model = sampled_model(kernel, 1, np.zeros(1))
    (point,), data, logp = model.value_vars, pt.dvector("data"), model.logp()
    inputs = {model["data"]: data, model["size"]: point.shape[0].astype(model["size"].dtype)}
    outputs = clone_replace([logp, pt.grad(logp, point)], inputs)  # type: ignore[list-item]
    return pytensor.function([point, data], outputs, mode="NUMBA").vm.jit_fn  # type: ignore[attr-defined]
